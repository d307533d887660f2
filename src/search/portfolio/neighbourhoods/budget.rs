//! The conflicts that a neighbourhood may take.

use crate::search::worker::{Outcome, Worker};

/// At first it gets one part in so many of a restart's conflicts.
const DIVISOR: u64 = 2;
/// It gains a conflict for so many neighbourhoods in a row that fail. So even a portfolio of
/// nothing but neighbourhoods comes to an end.
const FAILURES_PER_CONFLICT: u64 = 4;

#[derive(Default)]
pub(super) struct Budget {
    failures: u64,
}

impl Budget {
    pub fn conflicts(&self, worker: &Worker) -> u64 {
        worker.job().tuning.restart_scale.div_ceil(DIVISOR) + self.failures / FAILURES_PER_CONFLICT
    }

    pub fn is_stalled(&self, worker: &Worker) -> bool {
        self.failures >= worker.job().tuning.stalling_failures
    }

    pub fn note(&mut self, outcome: Outcome) {
        self.failures = if outcome == Outcome::Solved { 0 } else { self.failures + 1 };
    }
}
