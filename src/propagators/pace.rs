//! Stops a nonlinear propagator from creeping across a wide domain.

use crate::engine::{Int, State, WIDE};

/// Between two decisions, a propagator may narrow wide integers in this many runs. A higher limit
/// finishes more propagation that is merely slow, and wastes more time on a true creep.
const MOST_RUNS: u32 = 64;

/// The engine cuts a creep short by adding up the inequalities behind it. Where a push has no such
/// inequality, this limits the pushes instead, and search splits the domain. The propagator must
/// still fail on a wrong full assignment when it isn't allowed to push.
#[derive(Default)]
pub(super) struct Pace {
    epoch: u64,
    runs: u32,
}

impl Pace {
    pub fn count_run(&mut self, state: &State) {
        if self.epoch != state.epoch() {
            *self = Self { epoch: state.epoch(), runs: 0 };
        }
        self.runs = self.runs.saturating_add(1);
    }

    pub fn allows_push(&self, int: Int, state: &State) -> bool {
        self.runs <= MOST_RUNS || state.upper(int).abs_diff(state.lower(int)) < WIDE
    }
}
