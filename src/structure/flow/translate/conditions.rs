//! Each condition as the comparison of one sum with zero.

use super::Translator;
use crate::model::{Comparison, Condition, Operation};
use crate::structure::flow::draft::{distance, truths};
use crate::structure::flow::formula::{Outer, Sum};

/// `sum  comparison  0`.
pub(super) struct Test {
    pub sum: Sum,
    pub comparison: Comparison,
}

impl Test {
    /// 1 if it holds and 0 if not, or the other way round.
    pub fn truth(self, is_negated: bool) -> Sum {
        match (self.comparison, is_negated) {
            (Comparison::AtMost, false) => self.sum.then(Outer::IsAtMostZero),
            (Comparison::AtMost, true) => self.sum.times(-1).plus(1).then(Outer::IsAtMostZero),
            (Comparison::Equal, false) | (Comparison::NotEqual, true) => {
                self.sum.then(Outer::IsZero)
            }
            _ => self.sum.then(Outer::IsNotZero),
        }
    }
}

impl Translator<'_, '_> {
    pub(super) fn test(&mut self, condition: &Condition) -> Test {
        let at_least = |least: usize, sum: Sum| sum.times(-1).plus(least as i64);
        let sum = match *condition {
            Condition::Linear(ref linear) => {
                let terms = linear.terms.iter().map(|&(weight, it)| (weight, it.into()));
                let sum = Sum::new(terms, linear.bound.wrapping_neg());
                return Test { sum, comparison: linear.comparison };
            }
            Condition::Any(ref literals) => at_least(1, truths(literals.iter().copied())),
            Condition::All(ref literals) => {
                at_least(literals.len(), truths(literals.iter().copied()))
            }
            Condition::Odd(ref literals) => {
                let parity =
                    truths(literals.iter().copied()).then(Outer::By(Operation::Remainder, 2));
                at_least(1, Sum::of(self.draft.add(parity), 0))
            }
            Condition::In(variable, ref set) => {
                Sum::of(self.draft.add(distance(variable.into(), set)), 0)
            }
            Condition::Member(variable, set) => {
                let is_member = self.member(variable, &self.draft.model.set(set).members);
                at_least(1, Sum::of(self.draft.add(is_member), 0))
            }
            Condition::Sets(left, comparison, right) => self.compare_sets(left, comparison, right),
            Condition::Table(ref columns, ref rows) => {
                let distance = self.distance_to_table(columns, rows);
                Sum::of(self.draft.add(distance), 0)
            }
        };
        Test { sum, comparison: Comparison::AtMost }
    }
}
