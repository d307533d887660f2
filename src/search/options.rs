//! What a user may ask of a search.

use std::sync::Arc;
use std::time::Instant;

use crate::engine::Basis;
use crate::model::VarId;
use crate::propagators::ForwardCost;
use crate::sharing::Gap;
use crate::sharing::ranks::Ticket;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Make the model's annotation one strategy among others.
    pub free_search: bool,
    /// How many workers search; 0 counts as 1.
    pub threads: usize,
    /// Workers advance in rounds, so that the run repeats exactly.
    pub deterministic: bool,
    /// This process's place among the ranks, if the search is shared with other processes.
    pub ticket: Option<Arc<Ticket>>,
    /// The names of the strategies that are turned off.
    pub disabled: Vec<String>,
    /// Stop once the incumbent is this close to the bound.
    pub gap: Gap,
    /// Optimise by cut levels, in place of the annotation's steps of one or the portfolio.
    pub cut_levels: Option<CutLevels>,
    /// In bytes, for the whole process. Near it, the search drops clauses and workers. Stopping at
    /// the limit is the caller's job.
    pub memory_limit: Option<u64>,
    /// When the caller will stop the search, so that a series can share out its time.
    pub deadline: Option<Instant>,
    /// Go on after the first solution of a satisfaction problem.
    pub all_solutions: bool,
    /// How many other optimal solutions to list after the first.
    pub more_optima: u64,
    /// Search the model as it is written.
    pub no_presolve: bool,
    pub lp: LpMode,
    pub seed: u64,
    pub forward_cost: ForwardCost,
    pub sbds: Sbds,
    /// Use only the symmetries that the model declares.
    pub no_symmetry_detection: bool,
    /// When listing all solutions, allow symmetric copies to be left out.
    pub skip_symmetric: bool,
    /// Values from a solution: the search stops at the first inference that cuts it off.
    pub known_solution: Option<Vec<(VarId, i64)>>,
}

impl Options {
    pub fn allows(&self, strategy: &str) -> bool {
        !self.disabled.iter().any(|name| name == strategy)
    }

    /// The options for a helper search, such as one that looks for a ray. It gets the same threads,
    /// seed and memory, and defaults for all else.
    pub fn for_side_search(&self) -> Self {
        let &Self { threads, deterministic, seed, memory_limit, .. } = self;
        Self { threads, deterministic, seed, memory_limit, ..Self::default() }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct CutLevels {
    pub mode: CutMode,
    /// The objective to ask for first.
    pub start: Option<i64>,
    /// The worst objective that is acceptable.
    pub limit: Option<i64>,
}

/// How the next cut is chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CutMode {
    /// Bisects between the last target and the best level that is still possible.
    Binary,
    /// If a solution overshoots the next target, goes on from the solution's own level.
    Eager,
    /// After a failure, falls back to the best level so far, or else to the limit.
    Pessimistic,
}

/// When the linear relaxation is used.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LpMode {
    /// With a share of the work that follows how useful it has been.
    #[default]
    Auto,
    Off,
    /// At every node, whatever it costs.
    Full,
    /// At every node, but only if the model isn't too large for it. No flag asks for this.
    Always,
}

/// Which nogood of each conflict is mapped through the symmetries, if any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sbds {
    /// The clause that was learnt.
    #[default]
    FirstUip,
    /// The decisions that led to the conflict.
    Choice,
    Off,
}

impl Sbds {
    /// `None` if no nogood is mapped.
    pub fn basis(self) -> Option<Basis> {
        match self {
            Self::FirstUip => Some(Basis::FirstUip),
            Self::Choice => Some(Basis::Decisions),
            Self::Off => None,
        }
    }
}
