//! What a caller gives to a search, and what it gets back.

use std::ops::ControlFlow;
use std::time::Duration;

use crate::engine::Basis;
use crate::model::{Assignment, VarId, Violation};
use crate::propagators::ForwardCost;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Alternate the model's annotation with activity-based search.
    pub free_search: bool,
    /// Go on after the first solution of a satisfaction problem.
    pub all_solutions: bool,
    /// Search the model as it is written.
    pub no_presolve: bool,
    pub seed: u64,
    pub forward_cost: ForwardCost,
    pub sbds: Sbds,
    /// Use only the symmetries that the model declares.
    pub no_symmetry_detection: bool,
    /// Of all solutions, symmetric copies may be left out.
    pub skip_symmetric: bool,
    /// Values from a solution: the search stops at the first inference that cuts it off.
    pub known_solution: Option<Vec<(VarId, i64)>>,
}

/// Which nogood of each conflict is mapped through the symmetries, if any.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sbds(pub(super) Option<Basis>);

impl Sbds {
    pub const FIRST_UIP: Self = Self(Some(Basis::FirstUip));
    pub const CHOICE: Self = Self(Some(Basis::Decisions));
    pub const OFF: Self = Self(None);
}

impl Default for Sbds {
    fn default() -> Self {
        Self::FIRST_UIP
    }
}

/// Hears of a search's results, and may stop it by returning `Break`.
pub trait Observer {
    /// A checked solution: a new one, or a strictly better one if there is an objective.
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()>;

    /// Called when the search begins, every few milliseconds of work, and when it ends.
    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()>;

    /// What the log should call a printed variable.
    fn name(&self, _variable: VarId) -> Option<String> {
        None
    }
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Nothing is left: the last solution is optimal, all were found, or there is none.
    Exhausted,
    /// The objective improves for as long as the variables' range lets it.
    Unbounded,
    /// Stopped without a proof: by the observer, or at the one solution that was asked for.
    Incomplete,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub decisions: u64,
    pub conflicts: u64,
    pub restarts: u64,
    /// Runs of propagators.
    pub propagations: u64,
    /// Clauses learnt, deleted ones included.
    pub nogoods: u64,
    /// Conflicts that undid more than one decision.
    pub backjumps: u64,
    pub peak_depth: u64,
    pub int_variables: u64,
    pub bool_variables: u64,
    pub propagators: u64,
    /// Nogoods that could be put in terms of what the symmetries apply to.
    pub nogoods_mapped: u64,
    /// Their images that were unit or false.
    pub images_propagated: u64,
    /// Spent on finding and confirming symmetries.
    pub symmetry_time: Duration,
    /// No solution has a better objective than this.
    pub objective_bound: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SolveError {
    #[error("the model is too large: it has {0}")]
    TooLarge(&'static str),
    #[error("the known solution is not a solution of the model")]
    NotASolution,
    #[error("internal error: the known solution is cut off by {0}")]
    CutOff(String),
    #[error("internal error: an assignment that passed for a solution breaks {0}")]
    WrongSolution(#[from] Violation),
}
