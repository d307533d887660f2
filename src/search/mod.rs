//! Branching, restarts, enumeration and optimisation.

mod annotation;
mod enumeration;
mod free;
mod interface;
mod objective;
mod restarts;
mod schedule;
mod searcher;
mod value_choice;
mod variable_choice;

use std::ops::ControlFlow;

pub use interface::{Observer, Options, SolveError, Statistics, Status};

use crate::engine::{Int, ReductionSchedule, Snapshot};
use crate::lower::{self, Failure};
use crate::model::{Assignment, Goal, IntSet, Model, VarId};
use searcher::Searcher;

/// An unbounded variable whose value is this large may have been held back by its range.
const SUSPICIOUS_MAGNITUDE: i64 = 1 << 40;

/// What users have no reason to set, and tests vary.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub lowering: lower::Settings,
    pub reductions: ReductionSchedule,
    /// Free search restarts after this many conflicts, times the Luby sequence.
    pub restart_scale: u64,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { lowering: Default::default(), reductions: Default::default(), restart_scale: 100 }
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
    let witnesses = known.iter().map(|values| complete(model, tuning, values));
    let witnesses = witnesses.collect::<Result<Vec<_>, _>>()?;
    let Some(mut searcher) = prepare(model, options, tuning)? else {
        let _ = observer.progress(&Statistics::default());
        return Ok(Status::Exhausted);
    };
    searcher.engine.audit_against(witnesses);
    let status = searcher.run(observer)?;
    match (status, searcher.into_last_solution()) {
        (Status::Exhausted, Some(optimum)) if may_be_held_back(model, &optimum) => {
            confirm_in_wider_range(model, tuning, &optimum, observer)
        }
        _ => Ok(status),
    }
}

/// `None` if lowering alone shows that there is no solution.
fn prepare<'a>(
    model: &'a Model,
    options: &Options,
    tuning: Tuning,
) -> Result<Option<Searcher<'a>>, SolveError> {
    match lower::lower(model, tuning.lowering) {
        Ok(lowered) => Ok(Some(Searcher::new(model, lowered, options, tuning))),
        Err(Failure::Infeasible) => Ok(None),
        Err(Failure::TooLarge(what)) => Err(SolveError::TooLarge(what)),
    }
}

/// Extends a known solution to all the variables that lowering makes, on an engine of its own.
fn complete(
    model: &Model,
    tuning: Tuning,
    values: &[(VarId, i64)],
) -> Result<Snapshot, SolveError> {
    let options = Options { free_search: true, ..Options::default() };
    let searcher = prepare(model, &options, tuning)?;
    searcher.and_then(|searcher| searcher.complete(values)).ok_or(SolveError::NotASolution)
}

fn may_be_held_back(model: &Model, optimum: &Assignment) -> bool {
    let is_far_out = |variable: VarId| {
        let (low, high) = model.domain(variable).bounds().unwrap_or_default();
        (low == IntSet::NO_LOWER && optimum[variable] < -SUSPICIOUS_MAGNITUDE)
            || (high == IntSet::NO_UPPER && optimum[variable] > SUSPICIOUS_MAGNITUDE)
    };
    model.goal != Goal::Satisfy && model.variables().any(is_far_out)
}

/// An optimum that gets better when unbounded variables get more room was only the range's end.
fn confirm_in_wider_range(
    model: &Model,
    mut tuning: Tuning,
    optimum: &Assignment,
    observer: &mut dyn Observer,
) -> Result<Status, SolveError> {
    let (objective, better, end) = match model.goal {
        Goal::Minimize(it) => {
            (it, IntSet::range(IntSet::NO_LOWER, optimum[it] - 1), IntSet::NO_LOWER)
        }
        Goal::Maximize(it) => {
            (it, IntSet::range(optimum[it] + 1, IntSet::NO_UPPER), IntSet::NO_UPPER)
        }
        Goal::Satisfy => return Ok(Status::Exhausted),
    };
    let is_open_ended = model.domain(objective).contains(end);
    if is_open_ended && optimum[objective] == end.signum() * Int::LIMIT {
        return Ok(Status::Unbounded);
    }
    let mut wider = Model { goal: Goal::Satisfy, ..model.clone() };
    wider.domains[objective.index()] = model.domain(objective).intersection(&better);
    tuning.lowering.range = Int::LIMIT;
    let options = Options { free_search: true, ..Options::default() };
    let Some(mut searcher) = prepare(&wider, &options, tuning)? else {
        return Ok(Status::Exhausted);
    };
    let status = searcher.run(&mut Silent(observer))?;
    Ok(match searcher.into_last_solution() {
        None => status,
        Some(_) if is_open_ended => Status::Unbounded,
        Some(_) => {
            log::warn!("the best solution lies beyond the range of the variables without bounds");
            Status::Incomplete
        }
    })
}

/// Keeps a side search's solutions from the observer.
struct Silent<'a>(&'a mut dyn Observer);

impl Observer for Silent<'_> {
    fn solution(&mut self, _: &Assignment, _: &Statistics) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        self.0.progress(statistics)
    }
}
