//! Solutions that were found without an engine: checking them, and making them an engine's guide.

use std::sync::Arc;

use super::Worker;
use super::run::{Outcome, Run};
use super::solver::Solver;
use crate::engine::Atom;
use crate::model::Assignment;
use crate::search::job::Job;
use crate::sharing::{Solution, Stop};

/// A proposal with floats is given up once 3 of its integers have been freed. Each costs an LP.
const MOST_INTEGERS_FREED: usize = 3;

impl Worker<'_> {
    /// Checks values for the variables of the original model, and offers them to the team if they
    /// are a solution. Returns its cost, or `None` if they aren't one. The engine takes no part,
    /// unless there are continuous floats to find.
    pub fn propose(&mut self, values: Assignment) -> Result<Option<i64>, Stop> {
        let job @ Job { model, .. } = self.job();
        self.spend((model.domains.len() + model.constraints.len()) as u64);
        if model.has_floats() {
            return if job.is_in_range(&values) { self.complete(&values) } else { Ok(None) };
        }
        let Some(solution) = job.checked(values, self.contact.progress.strategy) else {
            return Ok(None);
        };
        self.note_effect_if(true);
        let (cost, work) = (solution.cost, self.solver.statistics(&self.contact.progress));
        self.contact.offer(solution, work)?;
        Ok(Some(cost))
    }

    /// Has the engine find the best floats for a proposal's integers. If they refute an integer, that
    /// is left to the engine too.
    fn complete(&mut self, values: &Assignment) -> Result<Option<i64>, Stop> {
        self.restart()?;
        let (mut assumptions, mut is_solved) = (self.solver.integers_of(values), false);
        for _ in 0..=MOST_INTEGERS_FREED {
            match self.attempt(Run::plain(&assumptions, self.job().tuning.restart_scale))? {
                Outcome::Refuted(index) => _ = assumptions.remove(index),
                outcome => {
                    is_solved = outcome == Outcome::Solved;
                    break;
                }
            }
        }
        self.note_effect_if(is_solved);
        self.restart()?;
        Ok(self.incumbent_cost().filter(|_| is_solved))
    }
}

impl Solver<'_> {
    /// Makes the team's incumbent the guide. Call it at the root, before the engine is told to beat
    /// that solution.
    pub(super) fn follow(&mut self, incumbent: &Solution) -> Result<(), Stop> {
        if incumbent.snapshot.is_some() {
            self.branchers.guide.clone_from(&incumbent.snapshot);
        } else if self.incumbent_cost != Some(incumbent.cost) {
            self.replay(&incumbent.values)?;
        }
        self.incumbent_cost = Some(incumbent.cost);
        Ok(())
    }

    /// A guide also needs values for the variables that presolve and lowering have added. So the
    /// engine finds the solution again, with the model's integers assumed. It can, because it has
    /// only ruled out solutions that are no better than the previous incumbent.
    ///
    /// The run may still fail: by its budget, or because floats pass the check within a tolerance.
    /// The old guide then stays, which costs search some time and nothing else.
    fn replay(&mut self, values: &Assignment) -> Result<(), Stop> {
        let assumptions = self.integers_of(values);
        let mut run = Run {
            assumes_at_once: true,
            ..Run::plain(&assumptions, self.job.tuning.restart_scale)
        };
        if self.descend(&mut run, None)? == Outcome::Solved {
            self.branchers.guide = Some(Arc::new(self.engine.snapshot()));
        }
        self.go_to_root();
        Ok(())
    }

    /// The atoms that give the model's integers their values.
    fn integers_of(&self, values: &Assignment) -> Vec<Atom> {
        let integers =
            self.job.model.variables().filter(|&it| {
                !self.job.model.is_float(it) && self.job.presolved.postsolve.keeps(it)
            });
        integers.flat_map(|it| self.engine.state.fixing(self.int(it), values[it])).collect()
    }
}
