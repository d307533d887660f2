//! Keeping an integer within a set of values, or within the indices of an array.

use super::Encoder;
use super::failure::Posted;
use crate::engine::{Atom, Base, Int, Lit};
use crate::model::IntSet;
use crate::model::globals::Indexed;

/// A gap of up to 32 values is excluded value by value, which makes holes that other constraints
/// can see. A wider gap takes one clause on bounds. A higher limit prunes more, with more literals.
const MOST_HOLES: u64 = 32;

impl Encoder {
    /// Whether an integer has three or more values, and the constraints so far have given most of
    /// those a literal.
    pub fn has_value_literals(&self, int: Int) -> bool {
        matches!(int.base, Base::Var(_)) && self.engine.state.is_value_encoded(int.base)
    }

    /// `condition → int ∈ set`.
    pub fn within(&mut self, condition: Lit, int: Int, set: &IntSet) -> Posted {
        if self.engine.state.is_true(condition) {
            return Ok(self.engine.restrict(int, set.ranges())?);
        }
        let unless = Atom::from(!condition);
        let (low, high) = self.bounds(int);
        let hull = IntSet::range(low, high);
        let mut makes_holes = false;
        for &(from, to) in set.complement().intersection(&hull).ranges() {
            if low < from && to < high && self.fits_clauses(to.abs_diff(from) + 1, MOST_HOLES) {
                makes_holes = true;
                (from..=to).try_for_each(|value| self.clause([unless, int.differs_from(value)]))?;
            } else {
                self.clause([unless, int.at_most(from - 1), int.at_least(to + 1)])?;
            }
        }
        // Bounds alone would miss that holes have taken all of the set's values.
        let allowed = set.intersection(&hull);
        if self.fits_clauses(allowed.size(), MOST_HOLES) && (makes_holes || allowed.size() == 1) {
            self.clause(allowed.values().map(|value| int.equals(value)).chain([unless]))?;
        }
        Ok(())
    }

    pub fn keep_within(&mut self, index: Int, first: i64, length: usize) -> Posted {
        let last = first.saturating_add(length as i64 - 1);
        self.within(Lit::TRUE, index, &IntSet::range(first, last))
    }

    /// Keeps `index` within an array, and returns its values with the positions that they name.
    pub fn positions(
        &mut self,
        index: Int,
        first: i64,
        length: usize,
    ) -> Posted<Vec<(i64, usize)>> {
        self.keep_within(index, first, length)?;
        let values = self.engine.state.values(index);
        Ok(values.map(|value| (value, (value - first) as usize)).collect())
    }

    /// Keeps `index` within an array, and returns for each position whether it names it.
    pub fn selectors(&mut self, index: Int, array: &Indexed) -> Posted<Vec<Lit>> {
        let mut selectors = vec![Lit::FALSE; array.variables.len()];
        for (value, position) in self.positions(index, array.first, selectors.len())? {
            selectors[position] = self.takes(index, value);
        }
        Ok(selectors)
    }

    /// `int` takes a value that is paired with a true literal.
    pub fn require_support(&mut self, int: Int, mut supports: Vec<(i64, Lit)>) -> Posted {
        supports.sort_unstable();
        self.within(Lit::TRUE, int, &supports.iter().map(|it| it.0).collect::<IntSet>())?;
        supports.chunk_by(|a, b| a.0 == b.0).try_for_each(|group| {
            let lits = group.iter().map(|it| Atom::from(it.1));
            self.clause(lits.chain([int.differs_from(group[0].0)]))
        })
    }
}
