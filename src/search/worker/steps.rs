//! Asking for improvements of the objective that double while they succeed.
//!
//! After a solution, the engine only demands a cost that is 1 lower. Where search tends to find the
//! worst solution that is allowed, that takes a run for each unit. So a run's first decision asks
//! for more. It is only a decision: if it is refuted, the dual bound rises and the run goes on.

use crate::engine::{Atom, Int, State};

/// The name of this strategy, which a user can turn off like those that have turns.
pub const STEPS: &str = "steps";

/// If the objective has no finite bounds and over 2^40 values left, steps of 1 would never end, so
/// even an annotated search takes longer ones. Lowering this departs from more annotations.
const ENDLESS_GAP: u64 = 1 << 40;

pub(super) struct ObjectiveSteps {
    cost: Option<Int>,
    /// Whether the cost has finite bounds, declared or derived.
    is_bounded: bool,
    /// Whether the search may depart from the annotation to ask for more than a step of one.
    pub is_allowed: bool,
    /// How far below its upper bound the first decision asks the cost to be.
    length: i64,
    /// The cost's lower bound when this run last asked.
    dual_bound: Option<i64>,
}

impl ObjectiveSteps {
    pub fn new(cost: Option<Int>, is_bounded: bool) -> Self {
        Self { cost, is_bounded, is_allowed: false, length: 0, dual_bound: None }
    }

    /// Doubles the step, or makes it as long as the solution's `gain` if that is more.
    pub fn note_solution(&mut self, gain: i64) {
        (self.length, self.dual_bound) =
            (self.length.saturating_mul(2).saturating_add(1).max(gain), None);
    }

    pub fn note_failure(&mut self) {
        (self.length, self.dual_bound) = (self.length / 2, None);
    }

    /// The decision that asks for a longer step, if one is due. It covers at most half of the
    /// cost's range, and comes straight after the assumptions.
    pub fn decision(&mut self, state: &State) -> Option<Atom> {
        let cost = self.cost?;
        let (low, high) = state.bounds(cost);
        // A risen dual bound means that the last step asked for too much.
        if self.dual_bound.replace(low).is_some_and(|dual_bound| dual_bound < low) {
            self.length /= 2;
        }
        let gap = high.abs_diff(low);
        self.length = self.length.min(gap.div_ceil(2) as i64);
        self.is_allowed |= !self.is_bounded && gap > ENDLESS_GAP && self.length > 0;
        (self.is_allowed && self.length > 0).then(|| cost.at_most(high - self.length))
    }
}
