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
    /// The strategy whose turn it is, which gets the credit for what is found.
    pub strategy: Option<StrategyId>,
    /// The techniques that have had an effect. Those with counters of their own are added from the
    /// counters when statistics are made.
    pub techniques: Techniques,
    /// Since the strategy's turn began.
    pub gains: Gains,
    pub restarts: u64,
    pub local_moves: u64,
    /// The ticks of a run that finds a solution, as a moving average.
    pub ticks_to_solution: u64,
}
