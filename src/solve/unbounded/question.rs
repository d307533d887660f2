//! A search on the side, for whether a satisfaction problem has a solution.

use crate::engine::Int;
use crate::model::{Assignment, Model};
use crate::search::{Options, Tuning};
use crate::sharing::{Conclusion, Observer, SolveError};
use crate::solve::stages::{Contract, Prepared};
use crate::solve::team;

pub enum Answer {
    Satisfied(Assignment),
    Refuted,
    /// By the observer.
    Stopped,
    TooLarge,
}

/// Searches over all 64 bits, with the resources of the `options`.
pub fn ask(
    question: &Model,
    options: &Options,
    mut tuning: Tuning,
    observer: &mut dyn Observer,
) -> Result<Answer, SolveError> {
    let options = &options.for_side_search();
    tuning.lowering.implicit_bound = Int::LIMIT;
    let Some(prepared) =
        Prepared::new(question, Contract::EverySolution, options, tuning, observer)
    else {
        return Ok(Answer::Refuted);
    };
    match team::search(prepared.job(options), &[], observer) {
        Ok(Conclusion { incumbent: Some(solution), .. }) => Ok(Answer::Satisfied(solution)),
        Ok(Conclusion { is_proved: true, .. }) => Ok(Answer::Refuted),
        Ok(Conclusion { is_undecided: true, .. }) => Ok(Answer::TooLarge),
        Ok(_) => Ok(Answer::Stopped),
        Err(SolveError::TooLarge(_)) => Ok(Answer::TooLarge),
        Err(error) => Err(error),
    }
}
