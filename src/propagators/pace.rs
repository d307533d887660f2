//! Keeping a bound that no single inequality explains from creeping across a wide domain.

use crate::engine::{Int, State};

/// How often a wide integer is narrowed between two decisions.
const MOST_PUSHES: u32 = 64;
const WIDE: u64 = 1 << 16;

/// Rations the pushes that come from a choice between several terms. The engine can't add those
/// up to refute a cycle, so they stop, and search makes the choice.
#[derive(Default)]
pub(super) struct Pace {
    epoch: u64,
    pushes: u32,
}

impl Pace {
    pub fn allows_push(&mut self, int: Int, state: &State) -> bool {
        if self.epoch != state.epoch() {
            *self = Self { epoch: state.epoch(), pushes: 0 };
        }
        self.pushes = self.pushes.saturating_add(1);
        self.pushes <= MOST_PUSHES || state.upper(int).abs_diff(state.lower(int)) < WIDE
    }
}
