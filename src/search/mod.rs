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
mod symmetries;
mod value_choice;
mod variable_choice;

pub use crate::propagators::ForwardCost;
pub use interface::{Observer, Options, Sbds, SolveError, Statistics, Status};

use crate::engine::{RUNS_BEFORE_CREEP_CHECK, ReductionSchedule, Snapshot};
use crate::lower;
use crate::model::{Assignment, Model, Pair};
use crate::presolve::{self, Presolved};
use searcher::Searcher;
use symmetries::Symmetries;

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
    known: &[Vec<Pair>],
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
    known: &[Vec<Pair>],
    observer: &mut dyn Observer,
) -> Result<(Status, Option<Assignment>), SolveError> {
    let presolved = if options.no_presolve {
        Ok(Presolved::unchanged(model))
    } else {
        presolve::presolve(model)
    };
    let Ok(mut presolved) = presolved else { return without_solutions(known, observer) };
    let symmetries = symmetries::prepare(model, &mut presolved, options, observer);
    if !options.no_presolve {
        presolved.reformulate(model);
    }
    log::info!("searching with {} constraints", presolved.model.constraints.len());
    let Some(searcher) = Searcher::new(model, &presolved, &symmetries, options, tuning)? else {
        return without_solutions(known, observer);
    };
    let witnesses = known.iter().map(|values| witness(model, &presolved, tuning, values));
    searcher.run(witnesses.collect::<Result<_, _>>()?, observer)
}

fn without_solutions(
    known: &[Vec<Pair>],
    observer: &mut dyn Observer,
) -> Result<(Status, Option<Assignment>), SolveError> {
    let _ = observer.progress(&Statistics::default());
    if known.is_empty() { Ok((Status::Exhausted, None)) } else { Err(SolveError::NotASolution) }
}

/// Extends a known solution to all that lowering adds, on an engine of its own.
fn witness(
    model: &Model,
    presolved: &Presolved,
    tuning: Tuning,
    values: &[Pair],
) -> Result<Snapshot, SolveError> {
    let (options, symmetries) =
        (Options { free_search: true, ..Options::default() }, Symmetries::default());
    let complete = |values: &[Pair]| {
        let searcher = Searcher::new(model, presolved, &symmetries, &options, tuning)?;
        searcher.and_then(|searcher| searcher.complete(values)).ok_or(SolveError::NotASolution)
    };
    let (snapshot, solution) = complete(values)?;
    if values.len() == model.domains.len() {
        return Ok(snapshot);
    }
    // The engine leaves halved Booleans a choice that the model, and so its symmetries, don't.
    Ok(complete(&model.variables().zip(solution.0).collect::<Vec<_>>())?.0)
}
