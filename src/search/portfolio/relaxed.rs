//! The strategies that branch on the linear relaxation. They have turns while it has credit.

use super::subsolver::{Started, Subsolver};
use crate::search::branching::{Brancher, Dive};
use crate::search::runs::Runs;
use crate::search::solver::{Run, Solver};
use crate::sharing::Stop;

/// A dive gets one part in so many of a restart's conflicts.
const DIVE_DIVISOR: u64 = 10;
const DIVES: [Dive; 4] = [Dive::Up, Dive::Nearest, Dive::Cheapest, Dive::Guided];

/// The Luby unit of `lp-branching`, in multiples of the tuning's `restart_scale`. Each restart has
/// to solve the LPs on the way down again, so a lower one spends more of the time on that.
const BRANCHING_SCALE: u64 = 4;

/// Branch and bound by pseudo-costs.
pub(super) fn branching(solver: &Solver) -> Started<'static> {
    let scale = BRANCHING_SCALE * solver.job.tuning.restart_scale;
    Some(Box::new(Relaxed(Runs::luby(Brancher::PseudoCosts, scale))))
}

/// Branching by conflict activity, towards the LP's solution.
pub(super) fn guided(solver: &Solver) -> Started<'static> {
    Some(Box::new(Relaxed(Runs::luby(Brancher::Guided, solver.job.tuning.restart_scale))))
}

pub(super) fn diving() -> Started<'static> {
    Some(Box::new(Diving::default()))
}

/// Notes the strategy whose turn it is, if its work makes a decision. That may also end the search.
fn noting(
    solver: &mut Solver,
    work: impl FnOnce(&mut Solver) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let earlier = solver.engine.counters.decisions;
    let outcome = work(solver);
    if solver.engine.counters.decisions > earlier {
        solver.progress.note_effect();
    }
    outcome
}

/// Complete search.
struct Relaxed<'a>(Runs<'a>);

impl Subsolver for Relaxed<'_> {
    fn is_ready(&self, solver: &Solver) -> bool {
        solver.can_afford_lp()
    }

    fn step(&mut self, solver: &mut Solver) -> Result<(), Stop> {
        noting(solver, |solver| self.0.attempt(solver))
    }
}

/// Short runs that round one column after another, by each rule in turn.
#[derive(Default)]
struct Diving {
    dives: usize,
}

impl Subsolver for Diving {
    fn is_ready(&self, solver: &Solver) -> bool {
        solver.can_afford_lp()
    }

    fn step(&mut self, solver: &mut Solver) -> Result<(), Stop> {
        let brancher = Brancher::Dive(DIVES[self.dives % DIVES.len()]);
        self.dives += 1;
        let conflicts = solver.job.tuning.restart_scale.div_ceil(DIVE_DIVISOR);
        let run = Run { takes_steps: false, ..Run::new(brancher, conflicts) };
        noting(solver, |solver| solver.attempt(run).map(drop))
    }
}
