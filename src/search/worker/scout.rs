//! A second solver for a worker's model, which the incumbent doesn't bound.

use std::sync::Arc;

use super::branchers::Mode;
use super::run::{Outcome, Run};
use super::solver::{Solver, lower_job};
use crate::engine::{Atom, Int, Snapshot, State};
use crate::search::job::Job;
use crate::search::options::{LpMode, Options};
use crate::sharing::Stop;

/// It stands at a solution, and moves to others nearby. Its engine has the same variables as the
/// worker's, so atoms and snapshots mean the same on both. Nothing that it learns leaves it.
pub struct Scout<'a> {
    solver: Solver<'a>,
    place: Arc<Snapshot>,
    /// The assumptions of the latest run.
    assumptions: Vec<Atom>,
    /// Runs end once its ticks pass this. A budget of conflicts isn't enough, because a run can be
    /// long without any.
    pub deadline: u64,
}

impl<'a> Scout<'a> {
    /// The model must have no floats, and `place` must be one of its solutions.
    pub fn new(job: Job<'a>, place: Arc<Snapshot>) -> Result<Self, Stop> {
        let options = &Options { lp: LpMode::Off, ..job.options.clone() };
        let lowered = lower_job(Job { options, ..job })?;
        let mut solver = Solver::new(Job { witnesses: &[], ..job }, lowered, 0);
        solver.branchers.mode = Mode::Free;
        Ok(Self { solver, place, assumptions: Vec::new(), deadline: 0 })
    }

    pub fn state(&self) -> &State {
        &self.solver.engine.state
    }

    /// An integer's value in the solution that it stands at.
    pub fn value(&self, int: Int) -> i64 {
        self.place.value(int, self.state())
    }

    pub fn jump_to(&mut self, place: &Arc<Snapshot>) {
        self.place = Arc::clone(place);
    }

    /// Moves to a nearby solution of the assumptions, if it finds one. It takes the conflicts that
    /// it uses out of `conflicts`.
    ///
    /// Leading assumptions that the last run had too stay in force, and aren't propagated again.
    pub fn go(&mut self, assumptions: &[Atom], conflicts: &mut u64) -> Outcome {
        let solver = &mut self.solver;
        let common = self.assumptions.iter().zip(assumptions).take_while(|(a, b)| a == b).count();
        solver.assumed.keep_first(common, &mut solver.engine);
        self.assumptions.truncate(common);
        self.assumptions.extend_from_slice(&assumptions[common..]);
        solver.engine.state.spend(1 + common / 8);
        solver.branchers.guide = Some(Arc::clone(&self.place));
        let mut run = Run { deadline: self.deadline, ..Run::plain(assumptions, *conflicts) };
        let outcome = solver.descend(&mut run, None).expect("the model has a solution");
        *conflicts = if outcome == Outcome::OutOfConflicts { 0 } else { run.conflicts };
        if outcome == Outcome::Solved {
            self.place = solver.engine.snapshot().into();
            solver.engine.state.spend(solver.engine.state.boolean_count() / 8);
        }
        outcome
    }
}
