//! Arguments by cases, for the constraints whose rows propagate enough once a case is chosen.

use std::ops::Range;

use super::prover::Prover;
use super::store::Store;
use crate::proof::encoding::{Row, Var};

/// Each case propagates its rows this many times before it is split. A bound can't creep then, and
/// that is enough to carry one through a product and back.
const SWEEPS: usize = 3;

impl Prover<'_> {
    /// Rules out the guard of each row that can't hold, until one of those is true or none is left.
    pub fn refute_guards(&mut self, rows: Range<usize>, store: &mut Store) -> bool {
        let all = &self.encoding.rows;
        let is_broken = |&index: &usize, store: &Store| store.greatest(&all[index].sum) < 0;
        // If a true guard fails, the other cases needn't be looked at.
        let mut chosen =
            rows.clone().filter(|it| store.holds(all[*it].guard) && is_broken(it, store));
        for index in chosen.next().map_or(rows, |it| it..it + 1) {
            let Row { guard, .. } = all[index];
            if !store.is_refuted() && !store.holds(!guard) && is_broken(&index, store) {
                store.derive(!guard, |it| it.refute_by(&self.row(index), self.encoding));
            }
        }
        store.is_refuted()
    }

    /// Propagates the rows, and tries the values of the variables in turn.
    pub fn refute_values(
        &mut self,
        rows: Range<usize>,
        variables: &[Var],
        store: &mut Store,
    ) -> bool {
        loop {
            for _ in 0..SWEEPS {
                let mark = store.mark();
                if rows.clone().any(|it| store.propagate(&self.row(it), self.encoding)) {
                    return true;
                } else if store.mark() == mark {
                    break;
                }
            }
            let Some(&open) = variables.iter().find(|&&it| store.low(it) < store.high(it)) else {
                return rows.clone().any(|it| store.refute_by(&self.row(it), self.encoding));
            };
            let is_higher = !store.variables.at_most(open, store.low(open));
            if !store.derive(is_higher, |it| self.refute_values(rows.clone(), variables, it)) {
                return false;
            }
        }
    }
}
