//! The argument for `all_different`: some variables have fewer values between them than they need.
//!
//! Each of them takes at least one value, and each value is taken at most once. The sum of those can't
//! hold (Elffers, Gocht, McCreesh and Nordström, *Justifying All Differences Using Pseudo-Boolean Reasoning*).

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::hint::{Hint, Inequality, Lemma};
use super::prover::Prover;
use super::store::Store;
use crate::graph::Matching;
use crate::proof::encoding::{Lit, Relation, Sum, Var};

impl Prover<'_> {
    pub fn refute_all_different(
        &mut self,
        variables: &[Var],
        rows: &BTreeMap<i64, usize>,
        store: &mut Store,
    ) -> bool {
        let Some(&first_row) = rows.values().next() else { return false };
        let known = &*store;
        let options = |index: usize| {
            let var = variables[index];
            let values = rows.range(known.low(var)..=known.high(var));
            values
                .filter(move |it| !known.holds(!known.variables.equals(var, *it.0)))
                .map(|it| it.1 - first_row)
        };
        // The narrowest go first, which tends to find a small crowd, and soon.
        let mut order = Vec::from_iter(0..variables.len());
        order.sort_by_key(|&it| known.high(variables[it]) - known.low(variables[it]));
        let mut matching = Matching::new(variables.len(), rows.len());
        let Some(crowd) = order
            .into_iter()
            .find_map(|it| matching.augment(it, options).err().map(<[usize]>::to_vec))
        else {
            return false;
        };
        let values = BTreeSet::from_iter(crowd.iter().flat_map(|&it| options(it)));
        let mut parts = Vec::from_iter(values.into_iter().map(|it| (1, self.row(first_row + it))));
        parts.extend(crowd.into_iter().map(|it| (1, self.takes_some_value(variables[it], store))));
        self.add_up(&parts).is_some_and(|it| store.refute_by(&it, self.encoding))
    }

    /// A variable within its present bounds takes one of the values between them.
    fn takes_some_value(&mut self, var: Var, store: &Store) -> Inequality {
        let (variables, low, high) = (store.variables, store.low(var), store.high(var));
        let known = self.covers.entry((var, low, high)).or_insert_with(|| {
            let holes = Vec::from_iter((low..=high).map(|it| !variables.equals(var, it)));
            let inner = holes.iter().filter(|it| it.relation == Relation::NotEqual);
            let hints = inner.map(|&it| Hint::Definition(it)).collect();
            let lits: Vec<Lit> =
                [holes, vec![variables.at_least(var, low), variables.at_most(var, high)]].concat();
            let sum = Rc::new(variables.normalise(Sum::of(lits.iter().map(|&it| !it)) - 1));
            Inequality { sum, hint: Hint::Lemma(Lemma::new(lits, hints, true)) }
        });
        known.clone()
    }
}
