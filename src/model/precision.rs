//! How exact the answers to a model with floats have to be.

use std::ops::RangeInclusive;

use crate::real::{DEFAULT_TOLERANCE, ROOM};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Precision {
    /// By how much a solution may miss a constraint.
    pub tolerance: f64,
    /// An optimum may be beaten by this part of its magnitude, or of 1 if that is more.
    pub gap: f64,
}

impl Default for Precision {
    fn default() -> Self {
        Self { tolerance: DEFAULT_TOLERANCE, gap: DEFAULT_TOLERANCE }
    }
}

impl Precision {
    /// What users may ask for.
    pub const RANGE: RangeInclusive<f64> = 0.0..=1.0;

    /// Neither can be finer than the room that inferences leave.
    pub fn new(tolerance: f64, gap: f64) -> Self {
        Self { tolerance: tolerance.max(ROOM), gap: gap.max(ROOM) }
    }

    /// With a gap so wide that no solution can pass for better than itself.
    pub fn for_fronts(self) -> Self {
        Self { gap: self.gap.max(self.tolerance).max(100.0 * ROOM), ..self }
    }

    /// The least improvement on a cost that counts.
    pub fn gap_at(self, cost: f64) -> f64 {
        self.gap * cost.abs().max(1.0)
    }
}
