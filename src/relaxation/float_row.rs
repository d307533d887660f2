//! Linear inequalities with floating-point coefficients, over integer and continuous columns.

use smallvec::SmallVec;

use crate::engine::{Atom, State};
use crate::real::{Interval, ROOM};
use crate::simplex::Simplex;

/// If coefficients add up to less than 2^-50 of their absolute values, they have cancelled, and the
/// rest is the rounding of doubles. With a higher limit, constants that differ in their 15th digit
/// would pass for equal.
pub(super) const CANCELLED: f64 = 4.0 * f64::EPSILON;

/// `conditions → Σ coefficient · column ∈ range`.
#[derive(Clone)]
pub struct FloatRow {
    /// Ascending by column.
    pub terms: Box<[(u32, f64)]>,
    pub range: Interval,
    pub conditions: SmallVec<[Atom; 1]>,
    /// Whether the sum has to stay below the range's upper end.
    pub is_strict: bool,
    /// The size of the numbers that the range was computed from. Its rounding error is relative to
    /// this, and not to the range's own ends, which may be small by cancellation.
    pub magnitude: f64,
}

impl FloatRow {
    /// A row without conditions. It adds up the terms of each column, and drops those that cancel.
    pub fn new(mut terms: Vec<(u32, f64)>, range: Interval) -> Self {
        terms.sort_by_key(|term| term.0);
        let gathered = terms.chunk_by(|a, b| a.0 == b.0).filter_map(|terms| {
            let weights = terms.iter().map(|term| term.1);
            let (sum, parts) = (weights.clone().sum::<f64>(), weights.map(f64::abs).sum::<f64>());
            (sum.abs() > CANCELLED * parts || !parts.is_finite()).then_some((terms[0].0, sum))
        });
        let ends = [range.low, range.high].into_iter().filter(|end| end.is_finite());
        let magnitude = ends.fold(0.0, |most, end| end.abs().max(most));
        Self {
            terms: gathered.collect(),
            range,
            conditions: SmallVec::new(),
            is_strict: false,
            magnitude,
        }
    }

    /// Whether all its conditions hold.
    pub fn is_active(&self, state: &State) -> bool {
        self.conditions.iter().all(|&atom| state.holds(atom))
    }

    pub fn is_equation(&self) -> bool {
        self.range.low == self.range.high
    }

    pub fn activity(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, it)| it * values[column as usize]).sum()
    }

    /// How far the activity lies outside the range; negative inside.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        (self.range.low - activity).max(activity - self.range.high)
    }

    /// The size of all numbers in the row at a point, to which the error of a violation is
    /// relative.
    pub fn magnitude_at(&self, values: &[f64]) -> f64 {
        self.magnitude
            + self
                .terms
                .iter()
                .map(|&(column, it)| (it * values[column as usize]).abs())
                .sum::<f64>()
    }

    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt()
    }

    pub fn add_to(&self, simplex: &mut Simplex, range: Interval) {
        let terms = self.terms.iter().map(|&(column, it)| (column as usize, it));
        simplex.add_row(terms, range.low, range.high);
    }

    /// The range to give the simplex, which knows no strict inequality. A strict bound is moved in
    /// by `margin`, or by the row's rounding error if that is more. A margin of 0 leaves it in
    /// place.
    pub fn range_with(&self, margin: f64) -> Interval {
        let keeps_away = self.is_strict && margin > 0.0;
        let margin = if keeps_away { margin.max(ROOM * self.magnitude) } else { 0.0 };
        Interval::new(self.range.low, self.range.high - margin)
    }
}
