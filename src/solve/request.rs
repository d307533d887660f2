//! Solving a model, with one objective or several.

use super::objectives::{self, Climb};
use super::series::Series;
use super::unbounded::Verdict;
use super::{diversity, floats, optima};
use crate::model::{Goal, Model, Objectives, Pair};
use crate::search::{Options, Tuning};
use crate::sharing::{Observer, SolveError, Status};

/// The stack that the thread which calls [`solve`] needs. Only the part that is used takes memory.
pub const STACK_BYTES: usize = 256 << 20;

/// How a run ended: with a status, or with a message for the user.
pub type Ending = Result<Status, String>;

/// Tells the observer of every solution, and returns once all threads have ended.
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
    let own_goal = [model.goal];
    let goals = match &model.objectives {
        Some(Objectives::Pareto(goals)) => {
            let series = &mut Series::new(model, tuning, observer);
            return objectives::pareto_front(model, goals, options, series);
        }
        Some(Objectives::Diverse(wishes)) => {
            return diversity::search(
                model,
                wishes,
                options,
                &mut Series::new(model, tuning, observer),
            );
        }
        Some(Objectives::Lexicographic(goals)) => &goals[..],
        None if options.more_optima > 0 && model.goal != Goal::Satisfy => &own_goal,
        None => {
            return floats::search(model, options, tuning, known, observer).map(Verdict::announce);
        }
    };
    let series = &mut Series::new(model, tuning, observer);
    match objectives::climb(model, goals, options, series)? {
        Climb::Optimum(first) => optima::list((model, goals), &first, options, series),
        Climb::Short(status) => Ok(status),
    }
}
