//! Shorthands for writing whole models.

use std::ops::RangeInclusive;

use crate::model::globals::Task;
use crate::model::*;
use crate::tests::sketch::Sketch;

/// Rows of variables, all of one length, that the model treats alike.
pub type Rows = Vec<Vec<VarId>>;

pub struct Draft {
    pub sketch: Sketch,
    /// Whether the model may be beyond brute force.
    pub is_large: bool,
}

impl Draft {
    /// A size from the range that suits the model.
    pub fn size(&mut self, small: RangeInclusive<usize>, large: RangeInclusive<usize>) -> usize {
        self.sketch.rng.usize(if self.is_large { large } else { small })
    }

    pub fn number(&mut self, range: RangeInclusive<i64>) -> i64 {
        self.sketch.rng.i64(range)
    }

    pub fn numbers(&mut self, count: usize, range: RangeInclusive<i64>) -> Vec<i64> {
        (0..count).map(|_| self.number(range.clone())).collect()
    }

    pub fn one_in(&mut self, count: u8) -> bool {
        self.sketch.rng.u8(..count) == 0
    }

    pub fn variable(&mut self, range: RangeInclusive<i64>) -> VarId {
        self.sketch.model.add_variable(IntSet::range(*range.start(), *range.end()))
    }

    pub fn variables(&mut self, count: usize, range: RangeInclusive<i64>) -> Vec<VarId> {
        (0..count).map(|_| self.variable(range.clone())).collect()
    }

    pub fn post(&mut self, constraint: impl Into<Constraint>) {
        self.sketch.post(constraint.into());
    }

    pub fn require(&mut self, terms: &[(i64, VarId)], comparison: Comparison, bound: i64) {
        self.post(Constraint::Holds(linear(terms, comparison, bound)));
    }

    /// A new Boolean for the truth of a condition.
    pub fn reify(&mut self, condition: Condition) -> VarId {
        let truth = self.variable(0..=1);
        self.post(Constraint::Equivalent(truth.into(), condition));
        truth
    }

    /// For each of the values: whether the variable takes it.
    pub fn indicators(&mut self, variable: VarId, values: RangeInclusive<i64>) -> Vec<VarId> {
        values.map(|value| self.reify(linear(&[(1, variable)], Comparison::Equal, value))).collect()
    }

    /// A new variable for a sum.
    pub fn total(&mut self, terms: &[(i64, VarId)]) -> VarId {
        let (mut least, mut greatest) = (0, 0);
        for &(weight, variable) in terms {
            let (low, high) = self.sketch.model.domain(variable).bounds().unwrap();
            least += (weight * low).min(weight * high);
            greatest += (weight * low).max(weight * high);
        }
        let total = self.variable(least..=greatest);
        self.require(&[terms, &[(-1, total)]].concat(), Comparison::Equal, 0);
        total
    }

    /// A task whose start equals the operation's if it is present, and is 0 otherwise.
    pub fn optional_task(&mut self, operation: VarId, duration: i64, present: VarId) -> Task {
        let (_, latest) = self.sketch.model.domain(operation).bounds().unwrap();
        let (start, is_there) = (self.variable(0..=latest), Literal::from(present));
        self.post(Constraint::Implies(
            is_there,
            linear(&[(1, start), (-1, operation)], Comparison::Equal, 0),
        ));
        self.post(Constraint::Implies(!is_there, linear(&[(1, start)], Comparison::Equal, 0)));
        Task { start, duration: self.sketch.constant(duration), present }
    }

    /// The set of those numbers from 1 on whose Booleans are true.
    pub fn set(&mut self, members: &[VarId]) -> SetId {
        let members = (1..).zip(members.iter().copied()).collect();
        self.sketch.model.add_set(SetVariable { members })
    }

    /// Two sets over the numbers `1..=elements` share no more than `most` of them.
    pub fn limit_overlap(&mut self, [left, right]: [SetId; 2], elements: usize, most: i64) {
        let members = self.variables(elements, 0..=1);
        let (result, operation) = (self.set(&members), SetOperation::Intersection);
        let size = self.variable(0..=most);
        self.post(Constraint::Set(SetConstraint::Combine { operation, left, right, result }));
        self.post(Constraint::Set(SetConstraint::Cardinality { set: result, size }));
    }

    /// A new variable for the entry of a constant array, whose indices start at 0.
    pub fn look_up(&mut self, index: VarId, entries: &[i64]) -> VarId {
        let array = entries.iter().map(|&entry| self.sketch.constant(entry)).collect();
        let result = self.sketch.model.add_variable(entries.iter().copied().collect());
        self.post(Constraint::Element { index, first: 0, array, result });
        result
    }
}

pub fn linear(terms: &[(i64, VarId)], comparison: Comparison, bound: i64) -> Condition {
    Condition::Linear(Linear::new(terms, comparison, bound))
}

pub fn weighted(weights: &[i64], variables: &[VarId]) -> Vec<(i64, VarId)> {
    weights.iter().copied().zip(variables.iter().copied()).collect()
}

/// Every variable with the same weight.
pub fn times(weight: i64, variables: &[VarId]) -> Vec<(i64, VarId)> {
    variables.iter().map(|&variable| (weight, variable)).collect()
}

pub fn column(rows: &[Vec<VarId>], index: usize) -> Vec<VarId> {
    rows.iter().map(|row| row[index]).collect()
}
