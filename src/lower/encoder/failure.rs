//! The ways in which posting a model can fail.

use crate::engine::Conflict;

/// Why a model has no engine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It has no solution.
    Infeasible,
    /// It has a number that the engine can't hold. The text says which.
    TooLarge(&'static str),
}

impl From<Conflict> for Failure {
    fn from(_: Conflict) -> Self {
        Self::Infeasible
    }
}

pub type Posted<T = ()> = Result<T, Failure>;
