//! Branching, restarts, enumeration and optimisation.

mod annotation;
mod enumeration;
mod free;
mod interface;
mod objective;
mod probing;
mod range;
mod restarts;
mod schedule;
mod searcher;
mod value_choice;
mod variable_choice;

pub use crate::propagators::ForwardCost;
pub use interface::{Observer, Options, SolveError, Statistics, Status};

use crate::engine::{RUNS_BEFORE_CREEP_CHECK, ReductionSchedule};
use crate::lower;
use crate::model::{Assignment, Model, VarId};
use crate::presolve::{self, Presolved};
use searcher::Searcher;

/// What users have no reason to set, and tests vary.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub lowering: lower::Settings,
    pub reductions: ReductionSchedule,
    pub runs_before_creep_check: u64,
    /// Free search restarts after this many conflicts, times the Luby sequence.
    pub restart_scale: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            lowering: Default::default(),
            reductions: Default::default(),
            runs_before_creep_check: RUNS_BEFORE_CREEP_CHECK,
            restart_scale: 100,
        }
    }
}

/// Searches on the calling thread, and tells the observer of every solution.
pub fn solve(
    model: &Model,
    options: &Options,
    observer: &mut dyn Observer,
) -> Result<Status, SolveError> {
    let known = options.known_solution.as_slice();
    solve_audited(model, options, Tuning::default(), known, observer)
}

/// Also checks that no inference cuts off any of the `known` solutions, which may be partial.
pub fn solve_audited(
    model: &Model,
    options: &Options,
    tuning: Tuning,
    known: &[Vec<(VarId, i64)>],
    observer: &mut dyn Observer,
) -> Result<Status, SolveError> {
    match search(model, options, tuning, known, observer)? {
        (Status::Exhausted, Some(optimum)) => {
            range::confirm_optimum(model, tuning, &optimum, observer)
        }
        (status, _) => Ok(status),
    }
}

/// How the search ended, and its last solution.
fn search(
    model: &Model,
    options: &Options,
    tuning: Tuning,
    known: &[Vec<(VarId, i64)>],
    observer: &mut dyn Observer,
) -> Result<(Status, Option<Assignment>), SolveError> {
    let presolved = if options.no_presolve {
        Ok(Presolved::unchanged(model))
    } else {
        presolve::presolve(model)
    };
    if let Ok(presolved) = &presolved {
        log::info!("searching with {} constraints", presolved.model.constraints.len());
    }
    let prepare = |options: &Options| match &presolved {
        Ok(presolved) => Searcher::new(model, presolved, options, tuning),
        Err(presolve::Infeasible) => Ok(None),
    };
    // A known solution is extended to all that lowering adds, on an engine of its own.
    let complete = |values: &Vec<_>| {
        let searcher = prepare(&Options { free_search: true, ..Options::default() })?;
        searcher.and_then(|searcher| searcher.complete(values)).ok_or(SolveError::NotASolution)
    };
    let witnesses = known.iter().map(complete).collect::<Result<Vec<_>, _>>()?;
    match prepare(options)? {
        Some(searcher) => searcher.run(witnesses, observer),
        None => {
            let _ = observer.progress(&Statistics::default());
            Ok((Status::Exhausted, None))
        }
    }
}
