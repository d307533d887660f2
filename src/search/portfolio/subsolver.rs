//! What the portfolio asks of each strategy.

use crate::search::runs::Runs;
use crate::search::solver::{Gains, Solver};
use crate::sharing::Stop;

/// A strategy at work. The portfolio calls it step by step, until its turn is used up.
pub(super) trait Subsolver {
    /// Whether it has anything to work on, at the root.
    fn is_ready(&self, _solver: &Solver) -> bool {
        true
    }

    /// One short piece of work.
    fn step(&mut self, solver: &mut Solver) -> Result<(), Stop>;
}

/// What a strategy has done in one turn.
#[derive(Clone, Copy)]
pub(super) struct Turn {
    pub ticks: u64,
    pub gains: Gains,
    pub nogoods: u64,
    /// The sum of their LBDs.
    pub lbds: u64,
}

impl Subsolver for Runs<'_> {
    fn step(&mut self, solver: &mut Solver) -> Result<(), Stop> {
        self.attempt(solver)
    }
}

/// Runs in random orders, which give up their turns once there is a solution.
pub(super) struct Diverse<'a>(pub Runs<'a>);

impl Subsolver for Diverse<'_> {
    fn is_ready(&self, solver: &Solver) -> bool {
        solver.incumbent.is_none()
    }

    fn step(&mut self, solver: &mut Solver) -> Result<(), Stop> {
        self.0.attempt(solver)
    }
}
