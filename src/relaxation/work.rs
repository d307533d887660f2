//! Charging the engine's clock for the relaxation's work.

use crate::engine::State;

/// The relaxation runs through arrays where the engine follows pointers, so this many of its steps
/// take as long as one of the engine's ticks.
pub(super) const STEPS_PER_TICK: u64 = 3;

pub fn charge(steps: u64, state: &mut State) {
    state.spend(steps.div_ceil(STEPS_PER_TICK) as usize);
}
