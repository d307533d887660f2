//! MiniZinc's `on_restart` meta-search (Dekker, Garcia de la Banda, Schutt, Stuckey and Tack,
//! *Solver-Independent Large Neighbourhood Search*).
//!
//! A **hook** is a variable that is set anew for each run: to the last run's status, a value of the
//! last solution, or a random number. We set them by assumptions, so all that is learnt stays
//! valid. A run ends at its first solution.

use std::convert::Infallible;

use hashbrown::HashSet;

use super::runs::Runs;
use super::worker::{Outcome, Run, Worker, lower_job};
use crate::engine::{Atom, Int};
use crate::lower::Lowered;
use crate::model::{Assignment, RestartHook, VarId};
use crate::sharing::Stop;

/// What `status()` says of the previous run, by MiniZinc's numbers.
#[derive(Clone, Copy)]
enum RunStatus {
    Start = 1,
    Unknown,
    Unsatisfiable,
    Satisfied,
    Optimal,
}

struct MetaSearch<'a> {
    /// In the order in which they are assumed. The status and the random numbers come first, since
    /// they decide which of the last solution's values the model keeps.
    hooks: Vec<&'a RestartHook>,
    status: RunStatus,
    solution: Option<Assignment>,
    /// The outputs of the solutions that were reported, if all are wanted.
    listed: HashSet<Vec<i64>>,
    /// A second engine that never learns, for reading `last_val` and `complete`. The model's author
    /// expects those to follow from propagating the assumptions. On the worker's engine, a learnt
    /// clause may refute the run before they are set, or set variables that the model wouldn't.
    shadow: Lowered,
}

pub fn search(worker: &mut Worker) -> Result<Infallible, Stop> {
    let mut runs = Runs::as_annotated(worker.job());
    let mut meta = MetaSearch::new(worker)?;
    loop {
        let mut assumptions = meta.assumptions(worker);
        let (mut is_complete, dual_bound) = meta.propagate(&assumptions, worker);
        assumptions.extend(runs.kept_values(worker));
        worker.restart()?;
        let outcome = worker.descend(&mut Run { assumptions: &assumptions, ..runs.next_run() })?;
        worker.last_values().note(&meta.shadow.engine.state);
        runs.note(outcome);
        meta.status = match outcome {
            Outcome::Solved => {
                is_complete |= meta.take_solution(worker)?;
                let cost = worker.cost().map(|cost| worker.engine().state.lower(cost));
                if cost.is_some() && cost == dual_bound {
                    RunStatus::Optimal
                } else {
                    RunStatus::Satisfied
                }
            }
            Outcome::Refuted(_) => RunStatus::Unsatisfiable,
            Outcome::OutOfConflicts | Outcome::Overtaken => RunStatus::Unknown,
        };
        if is_complete {
            // Without a solution, `Completed` would be printed as a claim that there is none.
            return Err(if meta.solution.is_some() { Stop::Completed } else { Stop::Halted });
        }
    }
}

impl<'a> MetaSearch<'a> {
    fn new(worker: &mut Worker<'a>) -> Result<Self, Stop> {
        let mut hooks: Vec<_> = worker.job().model.search.hooks.iter().collect();
        hooks.sort_by_key(|hook| match hook {
            RestartHook::Status(_) => 0,
            RestartHook::Solution { .. } => 2,
            _ => 1,
        });
        for hook in &hooks {
            if let RestartHook::LastValue { of, .. } = **hook {
                let int = worker.int(of);
                let least = worker.engine().state.lower(int);
                worker.last_values().0.push((int, least));
            }
        }
        let mut shadow = lower_job(worker.job())?;
        shadow.engine.propagate()?;
        Ok(Self { hooks, status: RunStatus::Start, solution: None, listed: HashSet::new(), shadow })
    }

    /// The atoms that set the hooks for the next run. `sol` is left free until there is a solution,
    /// and `last_val` in the first run.
    fn assumptions(&self, worker: &mut Worker) -> Vec<Atom> {
        let has_run = !matches!(self.status, RunStatus::Start);
        let last_values: Vec<i64> = worker.last_values().0.iter().map(|it| it.1).collect();
        let mut last_values = last_values.into_iter().filter(|_| has_run);
        let setting = |hook: &&RestartHook| -> Option<(VarId, i64)> {
            Some(match **hook {
                RestartHook::Status(result) => (result, self.status as i64),
                RestartHook::Uniform { low, high, result } => {
                    (result, worker.context().rng.i64(low..=high))
                }
                RestartHook::LastValue { result, .. } => (result, last_values.next()?),
                RestartHook::Solution { of, result } => (result, self.solution.as_ref()?[of]),
                RestartHook::Complete(_) => return None,
            })
        };
        let settings: Vec<_> = self.hooks.iter().filter_map(setting).collect();
        // Bounds mean the same on both engines, and need no literals.
        let bounds = |(variable, value)| {
            let int: Int = worker.int(variable);
            [int.at_least(value), int.at_most(value)]
        };
        settings.into_iter().flat_map(bounds).collect()
    }

    /// Makes the assumptions on the shadow. Returns whether they complete the search, and the
    /// least cost that they allow.
    fn propagate(&mut self, assumptions: &[Atom], worker: &Worker) -> (bool, Option<i64>) {
        let engine = &mut self.shadow.engine;
        engine.backtrack(0);
        for &atom in assumptions {
            if engine.state.holds(!atom) {
                break;
            }
            if !engine.state.holds(atom) {
                engine.decide(atom);
                if engine.propagate().is_err() {
                    break;
                }
            }
        }
        let state = &engine.state;
        let mut markers = worker.job().model.search.markers();
        (
            markers.any(|it| state.lower(worker.int(it)) == 1),
            worker.cost().map(|it| state.lower(it)),
        )
    }

    /// Reports the solution that the solver stands at. Returns whether it completes the search.
    fn take_solution(&mut self, worker: &mut Worker) -> Result<bool, Stop> {
        let (model, values) = (worker.job().model, worker.checked_values()?);
        if !worker.lists_solutions() {
            worker.offer_solution(values.clone())?;
        } else if self.listed.insert(values.of(&model.outputs).collect()) {
            worker.list(&values)?;
        }
        let values = self.solution.insert(values);
        Ok(model.search.markers().any(|marker| values[marker] == 1))
    }
}
