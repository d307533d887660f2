//! A second engine for a worker's model, on which the cost has no bound from the incumbent.

use super::Worker;
use super::assumptions::Assumed;
use super::run::{Outcome, Run};
use crate::engine::{Atom, Engine, Snapshot};
use crate::lower::Lowered;
use crate::search::branching::FreeSearch;
use crate::search::{Job, LpMode, Options};
use crate::sharing::Stop;

/// It has the same variables as the worker's engine, so their atoms and snapshots mean the same.
/// Nothing that it learns leaves it.
pub struct Scout {
    pub engine: Engine,
    free: FreeSearch,
    assumed: Assumed,
    /// Those of the latest run.
    assumptions: Vec<Atom>,
    /// Runs end at these ticks, since neither decisions nor refuted assumptions need to conflict.
    pub deadline: u64,
}

impl Scout {
    /// For a model without floats, which is known to have a solution.
    pub fn new(worker: &Worker) -> Result<Self, Stop> {
        let options = &Options { lp: LpMode::Off, ..worker.job.options.clone() };
        let Lowered { mut engine, order, .. } = Worker::lower(Job { options, ..worker.job })?;
        engine.seal();
        let tuning = &worker.job.tuning;
        engine.reductions = tuning.reductions;
        Ok(Self {
            free: FreeSearch::new(&order, worker.cost, std::iter::empty(), tuning, &mut engine),
            assumed: Assumed::new(&mut engine),
            engine,
            assumptions: Vec::new(),
            deadline: 0,
        })
    }

    /// Searches by activity, towards the `guide`. The assumptions that the last run began with too
    /// stay in force.
    pub fn descend(&mut self, run: &mut Run, guide: &Snapshot) -> Outcome {
        let engine = &mut self.engine;
        let common =
            self.assumptions.iter().zip(run.assumptions).take_while(|(a, b)| a == b).count();
        self.assumed.keep_first(common, engine);
        self.assumptions.truncate(common);
        self.assumptions.extend_from_slice(&run.assumptions[common..]);
        engine.state.spend(1 + common / 8);
        let mut prompt_has_failed = false;
        loop {
            if std::mem::take(&mut prompt_has_failed) || engine.propagate().is_err() {
                engine.analyse().expect("the model has a solution");
                engine.backjump();
                run.conflicts = run.conflicts.saturating_sub(1);
                continue;
            }
            if run.conflicts == 0 || engine.state.ticks() > self.deadline {
                run.conflicts = 0;
                return Outcome::OutOfConflicts;
            }
            match self.assumed.decide_next(run, engine) {
                Err(index) => return Outcome::Refuted(index),
                Ok(true) => continue,
                Ok(false) => {}
            }
            let Some(decision) = self.free.next_decision(Some(guide), engine) else {
                return Outcome::Solved;
            };
            match engine.prompt(decision) {
                Ok(false) => engine.decide(decision),
                has_moved => prompt_has_failed = has_moved.is_err(),
            }
        }
    }
}
