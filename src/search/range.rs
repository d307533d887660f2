//! Telling a true optimum from the end of the range that unbounded variables are given.

use super::interface::Aside;
use super::{Conclusion, Options, Sbds, SolveError, Status, Tuning};
use crate::engine::Int;
use crate::model::{Assignment, Goal, IntSet, Model, VarId};
use crate::presolve::presolve;

/// An unbounded variable whose value is this large may have been held back by its range.
const SUSPICIOUS_MAGNITUDE: i64 = 1 << 40;

/// An optimum that gets better when unbounded variables get more room was only the range's end.
pub(super) fn confirm_optimum(
    model: &Model,
    mut tuning: Tuning,
    optimum: &Assignment,
    observer: &mut Aside,
) -> Result<Status, SolveError> {
    let (objective, end) = match model.goal {
        Goal::Minimize(it) => (it, IntSet::NO_LOWER),
        Goal::Maximize(it) => (it, IntSet::NO_UPPER),
        Goal::Satisfy => return Ok(Status::Exhausted),
    };
    if !model.variables().any(|variable| is_far_out(variable, model, optimum)) {
        return Ok(Status::Exhausted);
    }
    let is_open_ended = presolve(model).is_ok_and(|presolved| {
        presolved.model.domain(presolved.representative(objective)).contains(end)
    });
    if is_open_ended && optimum[objective] == end.signum() * Int::LIMIT {
        return Ok(Status::Unbounded);
    }
    let mut wider = Model { goal: Goal::Satisfy, search: Default::default(), ..model.clone() };
    wider.restrict(objective, &model.goal.values_ahead_of(optimum[objective], 1));
    tuning.lowering.range = Int::LIMIT;
    let options = Options { sbds: Sbds::OFF, ..Options::default() };
    Ok(match super::search(&wider, &options, tuning, &[], observer)? {
        Conclusion { status, best: None, .. } => status,
        _ if is_open_ended => Status::Unbounded,
        _ => {
            log::warn!("the best solution lies beyond the range of the variables without bounds");
            Status::Incomplete
        }
    })
}

fn is_far_out(variable: VarId, model: &Model, values: &Assignment) -> bool {
    let (low, high) = model.domain(variable).bounds().unwrap_or_default();
    (low == IntSet::NO_LOWER && values[variable] < -SUSPICIOUS_MAGNITUDE)
        || (high == IntSet::NO_UPPER && values[variable] > SUSPICIOUS_MAGNITUDE)
}
