//! The ways in which a worker, and a whole search, can end.

use crate::engine::Conflict;
use crate::model::{Pair, Violation};

/// Why a worker ends.
#[derive(Clone, Debug)]
pub enum Stop {
    /// Nothing is left to search.
    Exhausted,
    /// The model calls its meta-search complete, which proves nothing.
    Completed,
    /// Floats can improve the objective without end.
    Unbounded,
    /// The search was told to stop, or has found all that was asked for.
    Halted,
    /// This worker stops to save memory, and the others go on.
    Retired,
    /// These variables have these values in every better solution, which is worth a new start.
    Shrunk(Vec<Pair>),
    Failed(SolveError),
}

// A conflict that gets this far happened at the root, so nothing is left to search.
impl From<Conflict> for Stop {
    fn from(_: Conflict) -> Self {
        Self::Exhausted
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Nothing is left: the last solution is optimal, all were found, or there is none.
    Exhausted,
    /// The objective improves for as long as the variables' range lets it.
    Unbounded,
    /// Stopped without a proof: by the observer, within the gap, at the cut levels' limit, or at
    /// the one solution that was asked for.
    Incomplete,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SolveError {
    #[error("the model is too large: it has {0}")]
    TooLarge(&'static str),
    #[error("cannot start a thread: {0}")]
    NoThread(String),
    #[error("rank {0} has failed: {1}")]
    OnRank(usize, String),
    #[error("the known solution is not a solution of the model")]
    NotASolution,
    #[error("internal error: the known solution is cut off by {0}")]
    CutOff(String),
    #[error("internal error: the model has a solution after all")]
    FalseRefutation,
    #[error(
        "internal error: the search for a proof has found a solution that the verdict ruled out"
    )]
    FalseVerdict,
    #[error("internal error: an assignment that passed for a solution breaks {0}")]
    WrongSolution(#[from] Violation),
}
