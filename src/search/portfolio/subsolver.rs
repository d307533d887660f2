//! What the portfolio asks of each strategy.

use crate::search::worker::{Gains, Worker};
use crate::sharing::Stop;

/// A strategy at work. The portfolio calls it step by step, until its turn is used up.
pub trait Subsolver {
    /// Whether its steps need the engine at the root, and up to date with the team.
    fn uses_engine(&self) -> bool {
        true
    }

    /// Whether it has anything to work on. It gets no turn while it hasn't.
    fn is_ready(&self, _solver: &Worker) -> bool {
        true
    }

    /// One short piece of work, such as a run or a neighbourhood.
    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop>;
}

/// A strategy that has been set up, or `None` if it doesn't apply to the model.
pub type Started<'a> = Option<Box<dyn Subsolver + 'a>>;

/// What a strategy has done in one turn.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub ticks: u64,
    /// With the work of taking in a solution before it, which served all strategies.
    pub all_ticks: u64,
    pub gains: Gains,
    /// The distance that it has left between the cost's bounds.
    pub gap: u64,
    pub nogoods: u64,
    /// The sum of their LBDs.
    pub lbds: u64,
}
