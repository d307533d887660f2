//! The conflicts that a neighbourhood may take.

use crate::search::worker::{Outcome, Worker};

/// A neighbourhood starts with half of the tuning's `restart_scale`, which is 50 conflicts. A
/// larger divisor searches more neighbourhoods, and they adapt to be smaller.
const DIVISOR: u64 = 2;
/// The budget grows by one conflict for every 4 neighbourhoods in a row without a solution. Their
/// size grows with it, so even a portfolio of nothing but neighbourhoods ends in a proof. Raising
/// this keeps them small and quick for longer.
const FAILURES_PER_CONFLICT: u64 = 4;

#[derive(Default)]
pub(super) struct Budget {
    failures: u64,
}

impl Budget {
    pub fn conflicts(&self, worker: &Worker) -> u64 {
        worker.job().tuning.restart_scale.div_ceil(DIVISOR) + self.failures / FAILURES_PER_CONFLICT
    }

    /// Whether it has failed often enough in a row to suspect a local optimum.
    pub fn is_stalled(&self, worker: &Worker) -> bool {
        self.failures >= worker.job().tuning.stalling_failures
    }

    pub fn note(&mut self, outcome: Outcome) {
        self.failures = if outcome == Outcome::Solved { 0 } else { self.failures + 1 };
    }
}
