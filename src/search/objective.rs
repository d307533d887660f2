//! Branch and bound, with steps that grow while they succeed.

use crate::engine::{Atom, Conflict, Engine, Int, State};
use crate::model::Goal;

/// An objective with this much room left could never be walked down one step at a time.
const ENDLESS_GAP: u64 = 1 << 40;

pub(super) struct Objective {
    /// Minimised: the objective, or its negation.
    pub cost: Int,
    is_negated: bool,
    /// Whether the search may depart from the annotation to ask for more than a step of one.
    is_free: bool,
    /// How far below the upper bound the first decision asks the cost to be.
    stride: i64,
    /// The cost's lower bound at the root.
    floor: Option<i64>,
}

impl Objective {
    pub fn new(goal: Goal, ints: &[Int], is_free: bool) -> Option<Self> {
        let objective = ints[goal.objective()?.index()];
        let is_negated = matches!(goal, Goal::Maximize(_));
        let cost = if is_negated { -objective } else { objective };
        Some(Self { cost, is_negated, is_free, stride: 0, floor: None })
    }

    pub fn proven_bound(&self) -> Option<i64> {
        self.floor.map(|floor| if self.is_negated { -floor } else { floor })
    }

    /// At a solution: returns to the root, and forbids all that isn't better.
    pub fn demand_better(&mut self, engine: &mut Engine) -> Result<(), Conflict> {
        let achieved = engine.state.lower(self.cost);
        self.stride = self.stride.saturating_mul(2).saturating_add(1);
        engine.require(self.cost.at_most(achieved - 1))
    }

    pub fn note_restart(&mut self) {
        self.stride /= 4;
    }

    /// At the root, the decision that asks for a longer step, if one is due.
    pub fn probe(&mut self, state: &State) -> Option<Atom> {
        if state.level() > 0 {
            return None;
        }
        let (low, high) = state.bounds(self.cost);
        // A risen floor means that the last probe asked for too much.
        if self.floor.replace(low).is_some_and(|floor| floor < low) {
            self.stride /= 2;
        }
        let gap = high.abs_diff(low);
        self.stride = self.stride.min(gap.div_ceil(2) as i64);
        self.is_free |= gap > ENDLESS_GAP && self.stride > 0;
        (self.is_free && self.stride > 0).then(|| self.cost.at_most(high - self.stride))
    }
}
