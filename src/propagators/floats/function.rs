//! `result = function(left, right)`, over reals.

use super::view::Real;
use crate::engine::{Change, Conflict, Priority, Propagator, State, Subscriptions};
use crate::propagators::pace::Pace;
use crate::real::Function;

/// The ticks charged for a run, which is mostly spent in the standard library's functions.
const TICKS_PER_RUN: usize = 60;

pub struct FloatFunction {
    function: Function,
    arguments: [Real; 3],
    pace: Pace,
}

impl FloatFunction {
    pub fn new(function: Function, arguments: [Real; 3]) -> Self {
        Self { function, arguments, pace: Pace::default() }
    }
}

impl Propagator for FloatFunction {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.arguments.iter().for_each(|real| on.change(Change::Bounds(real.int)));
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.spend(TICKS_PER_RUN);
        self.pace.count_run(state);
        let reason = self.arguments.map(|it| [it.lower_atom(state), (-it).lower_atom(state)]);
        let reason = reason.as_flattened().iter().copied();
        let narrowed = self.function.narrow(self.arguments.map(|it| it.interval(state)));
        if narrowed.iter().any(|it| it.is_empty()) {
            return state.fail(reason);
        }
        for (real, interval) in self.arguments.into_iter().zip(narrowed) {
            for (side, low) in [(real, interval.low), (-real, -interval.high)] {
                if self.pace.allows_push(side.int, state) && side.is_worth_raising(low, state) {
                    state.imply(side.at_least(low), reason.clone())?;
                }
            }
        }
        Ok(())
    }
}
