//! What a worker has achieved, for its statistics and for sharing its time among strategies.

use crate::sharing::{StrategyId, Techniques};

/// How much of the cost's range this worker itself has cut off.
#[derive(Clone, Copy, Default)]
pub struct Gains {
    /// By better solutions.
    pub from_above: f64,
    /// By raising the dual bound.
    pub from_below: f64,
}

#[derive(Default)]
pub(super) struct Progress {
    /// The one that has the credit for what is found.
    pub strategy: Option<StrategyId>,
    /// Those that have had an effect, apart from the ones with counters of their own.
    pub techniques: Techniques,
    /// Since the strategy's turn began.
    pub gains: Gains,
    pub restarts: u64,
    /// The ticks of a run that finds a solution, as a moving average.
    pub ticks_to_solution: u64,
}
