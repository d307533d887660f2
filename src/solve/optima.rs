//! Listing the other optimal solutions, once one is proved optimal.

use std::ops::ControlFlow;

use super::objectives::keep_optimal;
use super::series::{Series, Stage};
use crate::model::{Assignment, Goal, Model, VarId};
use crate::search::Options;
use crate::sharing::{Observer, SolveError, Status};

/// Floats that differ by less than this part are the same, however fine the tolerance.
const LEAST_DIFFERENCE: f64 = 1e-9;

struct Others<'a> {
    model: &'a Model,
    first: &'a Assignment,
    wanted: u64,
}

impl Stage for Others<'_> {
    fn is_news(&self, values: &Assignment) -> bool {
        let Self { model, first, .. } = *self;
        let differs = |&it: &VarId| match model.is_float(it) {
            true => {
                let (old, new) = (model.real(it, first), model.real(it, values));
                let part = model.floats.precision.tolerance.max(LEAST_DIFFERENCE);
                (old - new).abs() > part * old.abs().max(1.0)
            }
            false => first[it] != values[it],
        };
        self.wanted > 0 && model.outputs.iter().any(differs)
    }

    fn note(&mut self, _: &Assignment, observer: &mut dyn Observer) -> ControlFlow<()> {
        self.wanted -= 1;
        observer.keep_latest()
    }

    fn is_over(&self) -> bool {
        self.wanted == 0
    }
}

/// The observer's latest solution is `first`. The search is exhausted once it has as many as it wants.
pub(super) fn list(
    (model, goals): (&Model, &[Goal]),
    first: &Assignment,
    options: &Options,
    series: &mut Series,
) -> Result<Status, SolveError> {
    if options.more_optima == 0 {
        return Ok(Status::Exhausted);
    } else if series.keep_latest().is_break() {
        return Ok(Status::Incomplete);
    }
    let mut optima = Model { goal: Goal::Satisfy, objectives: None, ..model.clone() };
    goals.iter().for_each(|&goal| keep_optimal(&mut optima, goal, first));
    let others = &mut Others { model, first, wanted: options.more_optima };
    let options = &Options { all_solutions: true, cut_levels: None, ..options.clone() };
    let status = series.search(&optima, options, others)?.announce();
    Ok(if others.is_over() { Status::Exhausted } else { status })
}
