//! Asking for steps of the objective that grow while they succeed.

use crate::engine::{Atom, Int, State};

/// The name of this strategy, which a user can turn off like those that have turns.
pub const STEPS: &str = "steps";

/// An objective without bounds that has this much room left could never be walked down one step at
/// a time, so even an annotated search takes longer ones.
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

    /// The next step is twice the last, or as long as the `gain` that the solution really made.
    pub fn note_solution(&mut self, gain: i64) {
        (self.length, self.dual_bound) =
            (self.length.saturating_mul(2).saturating_add(1).max(gain), None);
    }

    pub fn note_failure(&mut self) {
        (self.length, self.dual_bound) = (self.length / 2, None);
    }

    /// Before any other decision: the one that asks for a longer step, if one is due.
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
