//! `alternative` and `span`: a main task that stands for one or for all of some optional tasks.
//!
//! Each is read as a few sums, implications and extrema. Those propagate all that the bounds allow, and
//! presolve and local search then see the same choice as in a model that spells it out.

use super::globals::tasks;
use super::{Arguments, Cause, Row};
use crate::model::Comparison::{self, AtMost, Equal};
use crate::model::globals::Task;
use crate::model::{Condition, Constraint, IntSet, Linear, Literal, VarId};

/// Two times within this can be added. Any other counts as unbounded.
const FARTHEST: u64 = 1 << 61;

pub(super) const ROWS: &[Row] =
    &[Row::Several("lazuli_alternative", 6, alternative), Row::Several("lazuli_span", 6, span)];

fn main_task(args: &mut Arguments) -> Result<Task, Cause> {
    Ok(Task { start: args.variable(3)?, duration: args.variable(4)?, present: args.boolean(5)? })
}

/// Compares a sum with 0.
fn sum(terms: impl IntoIterator<Item = (i64, VarId)>, comparison: Comparison) -> Condition {
    Condition::Linear(Linear::new(Box::from_iter(terms), comparison, 0))
}

fn equal_if(premise: VarId, a: VarId, b: VarId) -> Constraint {
    Constraint::Implies(premise.into(), sum([(1, a), (-1, b)], Equal))
}

fn empty_if_absent(task: Task) -> Constraint {
    Constraint::Implies(!Literal::from(task.present), sum([(1, task.duration)], Equal))
}

fn bounds(variable: VarId, args: &Arguments) -> Option<(i64, i64)> {
    let bounds = args.domain(variable).bounds();
    bounds.filter(|it| it.0.unsigned_abs().max(it.1.unsigned_abs()) < FARTHEST)
}

/// The smallest range that holds the values of all these variables.
fn hull(variables: &[VarId], args: &Arguments) -> Option<(i64, i64)> {
    let ranges = variables.iter().map(|&it| bounds(it, args));
    ranges.reduce(|a, b| a.zip(b).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))))?
}

fn within(range: Option<(i64, i64)>, args: &mut Arguments) -> VarId {
    args.add_variable(range.map_or_else(IntSet::unbounded, |it| IntSet::range(it.0, it.1)))
}

/// If the main task is present, it equals the one task that is. Otherwise none is.
fn alternative(args: &mut Arguments) -> Result<Vec<Constraint>, Cause> {
    let (tasks, main) = (tasks(args)?, main_task(args)?);
    let chosen = tasks.iter().map(|it| (1, it.present)).chain([(-1, main.present)]);
    let mut constraints = vec![Constraint::Holds(sum(chosen, Equal))];
    constraints.extend(tasks.iter().map(|it| equal_if(it.present, it.start, main.start)));

    let least = tasks.iter().map(|it| Some((bounds(it.duration, args)?.0, it.present)));
    let least: Option<Vec<_>> = least.chain([Some((-1, main.duration))]).collect();
    let are_rigid = tasks.iter().all(|it| args.domain(it.duration).fixed().is_some());
    if !are_rigid || least.is_none() {
        constraints.push(empty_if_absent(main));
        constraints.extend(tasks.iter().map(|it| equal_if(it.present, it.duration, main.duration)));
    }
    // As an inequality it is implied, and bounds the duration before the choice is made.
    let comparison = if are_rigid { Equal } else { AtMost };
    constraints.extend(least.map(|terms| Constraint::Holds(sum(terms, comparison))));
    Ok(constraints)
}

/// The main task is present if any task is, and then lasts from their first start to their last end.
fn span(args: &mut Arguments) -> Result<Vec<Constraint>, Cause> {
    let (tasks, main) = (tasks(args)?, main_task(args)?);
    let any = Condition::Any(tasks.iter().map(|it| it.present.into()).collect());
    let mut constraints =
        vec![Constraint::Equivalent(main.present.into(), any), empty_if_absent(main)];
    if tasks.is_empty() {
        return Ok(constraints);
    }
    let mut ends = Vec::new();
    for task in &tasks {
        let both = bounds(task.start, args).zip(bounds(task.duration, args));
        let end = within(both.map(|(a, b)| (a.0 + b.0, a.1 + b.1)), args);
        let terms = [(1, task.start), (1, task.duration), (-1, end)];
        constraints.push(Constraint::Holds(sum(terms, Equal)));
        ends.push(end);
    }
    let starts = Vec::from_iter(tasks.iter().map(|it| it.start));
    let first = extreme_of_present(&starts, &tasks, false, args, &mut constraints);
    let last = extreme_of_present(&ends, &tasks, true, args, &mut constraints);
    let lasts = sum([(1, main.start), (1, main.duration), (-1, last)], Equal);
    constraints.push(equal_if(main.present, main.start, first));
    constraints.push(Constraint::Implies(main.present.into(), lasts));
    Ok(constraints)
}

/// The latest or the earliest of the present tasks' times. An absent task stands in with a time at the
/// opposite extreme of them all.
fn extreme_of_present(
    times: &[VarId],
    tasks: &[Task],
    is_latest: bool,
    args: &mut Arguments,
    constraints: &mut Vec<Constraint>,
) -> VarId {
    let extremum = |is_maximum: bool, terms: Box<[VarId]>, result: VarId| match is_maximum {
        true => Constraint::Maximum { terms, result },
        false => Constraint::Minimum { terms, result },
    };
    let range = hull(times, args);
    let spare = within(range.map(|it| if is_latest { (it.0, it.0) } else { (it.1, it.1) }), args);
    constraints.extend(range.is_none().then(|| extremum(!is_latest, times.into(), spare)));
    let mut terms = Vec::new();
    for (&time, task) in times.iter().zip(tasks) {
        let (array, result) = ([spare, time].into(), within(range, args));
        constraints.push(Constraint::Element { index: task.present, first: 0, array, result });
        terms.push(result);
    }
    let result = within(range, args);
    constraints.push(extremum(is_latest, terms.into(), result));
    result
}
