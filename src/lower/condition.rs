//! The constraints that can be reified. A full reification is two halves.

use super::plan::Encoding;
use super::sum::Sum;
use super::{Lowering, Posted};
use crate::engine::{Atom, Int, Lit};
use crate::model::{Comparison, Condition, IntSet, Linear};
use crate::relaxation::Level;

/// A stretch of up to so many values is excluded value by value, which makes holes.
const MOST_HOLES: u64 = 32;

impl Lowering<'_> {
    /// `lit → condition` if `holds`, and else `lit → ¬condition`.
    pub(super) fn implies(&mut self, lit: Lit, condition: &Condition, holds: bool) -> Posted {
        if self.engine.state.is_false(lit) {
            return Ok(());
        }
        match condition {
            Condition::Linear(linear) => {
                let sum = self.linear_sum(linear)?;
                match (linear.comparison, holds) {
                    (Comparison::AtMost, true) => self.at_most(lit, sum),
                    (Comparison::AtMost, false) => self.at_most(lit, sum.negated().strict()),
                    (Comparison::Equal, true)
                        if self.encoding == Encoding::Domains && lit == Lit::TRUE =>
                    {
                        self.equal_on_domains(sum)
                    }
                    (Comparison::Equal, true) | (Comparison::NotEqual, false) => {
                        self.equal(lit, sum)
                    }
                    _ => self.not_equal(lit, sum),
                }
            }
            Condition::Any(literals) | Condition::All(literals) => {
                let lits = self.lits(literals);
                let mut wanted = lits.iter().map(|each| each.negated_if(!holds));
                if matches!(condition, Condition::Any(_)) == holds {
                    self.relaxed_clause(Level::Second, wanted.chain([!lit]))
                } else {
                    wanted.try_for_each(|each| self.relaxed_clause(Level::Second, [!lit, each]))
                }
            }
            Condition::Odd(literals) => {
                let lits = self.lits(literals);
                let (left, right) = self.parity_pair(&lits)?;
                self.agree_if(lit, left, right.negated_if(holds))
            }
            Condition::In(variable, set) if holds => self.within(lit, self.int(*variable), set),
            Condition::In(variable, set) => {
                self.within(lit, self.int(*variable), &set.complement())
            }
            Condition::Table(variables, rows) if holds => {
                self.listed_table(lit, &self.ints(variables), rows)
            }
            Condition::Table(variables, rows) => self.forbid_rows(lit, &self.ints(variables), rows),
            Condition::Member(variable, set) => self.member(lit, self.int(*variable), *set, holds),
            &Condition::Sets(left, comparison, right) if self.is_lean => {
                self.pending_sets.add_comparison(lit, (left, comparison, right), holds);
                Ok(())
            }
            Condition::Sets(left, comparison, right) => {
                let truth = self.compare_sets(*left, *comparison, *right)?;
                self.clause([!lit, truth.negated_if(!holds)])
            }
        }
    }

    /// `lit ↔ condition`. The special cases are those whose halves would share helper variables.
    pub(super) fn equivalent(&mut self, lit: Lit, condition: &Condition) -> Posted {
        match condition {
            Condition::Linear(linear) if linear.comparison != Comparison::AtMost => {
                let is_equal = lit.negated_if(linear.comparison == Comparison::NotEqual);
                self.equal_exactly_if(is_equal, self.linear_sum(linear)?)
            }
            Condition::Odd(literals) => {
                let lits = self.lits(literals);
                let (left, right) = self.parity_pair(&lits)?;
                self.agree_if(lit, left, !right)?;
                self.agree_if(!lit, left, right)
            }
            Condition::Sets(left, comparison, right) if !self.is_lean => {
                let truth = self.compare_sets(*left, *comparison, *right)?;
                self.agree_if(Lit::TRUE, lit, truth)
            }
            _ => {
                self.implies(lit, condition, true)?;
                self.implies(!lit, condition, false)
            }
        }
    }

    /// `condition → int ∈ set`.
    pub(super) fn within(&mut self, condition: Lit, int: Int, set: &IntSet) -> Posted {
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

    pub(super) fn linear_sum(&self, linear: &Linear) -> Posted<Sum> {
        let terms = linear.terms.iter().map(|&(factor, variable)| (factor, self.int(variable)));
        self.sum(terms, linear.bound)
    }
}
