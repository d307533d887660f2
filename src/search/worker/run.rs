//! What a strategy asks of a worker, and the answer that it gets.

use crate::engine::{Atom, State};
use crate::search::branching::Brancher;

/// Gives the next decision, which must be open, or `None` to leave it to the run's brancher.
pub type Chooser<'a> = &'a dyn Fn(&mut State) -> Option<Atom>;

/// A search from the root to its first solution.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub brancher: Brancher,
    /// A strategy's own way to decide, which is asked before the brancher.
    pub chooser: Option<Chooser<'a>>,
    /// How many more conflicts it may take.
    pub conflicts: u64,
    /// It also ends once the engine's ticks pass this.
    pub deadline: u64,
    /// These are decided first, in this order. They are decisions and not facts, so the nogoods
    /// that the run learns also hold without them.
    pub assumptions: &'a [Atom],
    /// Whether the assumptions share one level, so that they are propagated together and only once. The run
    /// then learns nothing from refuting them, and has no core.
    pub assumes_at_once: bool,
    /// Whether it may ask the objective to improve by more than the least step. See `steps`.
    pub takes_steps: bool,
    /// Whether the linear relaxation may help a brancher that doesn't need it.
    pub may_relax: bool,
    /// Whether it ends where it would first branch, and leaves that to its strategy.
    pub pauses: bool,
    pub phases: Phases,
}

/// Which value activity-based search tries first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phases {
    /// The guide's. Without a guide, the one that each Boolean had last.
    Guided,
    /// The one that each Boolean had last, whatever the guide's.
    Saved,
    /// The same, after [rephasing](crate::engine::Engine::rephase).
    Reset,
}

impl<'a> Run<'a> {
    pub fn new(brancher: Brancher, conflicts: u64) -> Self {
        let (chooser, deadline, assumptions) = (None, u64::MAX, &[]);
        Self {
            brancher,
            chooser,
            conflicts,
            deadline,
            assumptions,
            assumes_at_once: false,
            takes_steps: true,
            may_relax: true,
            pauses: false,
            phases: Phases::Guided,
        }
    }

    /// A run that only asks whether the assumptions can hold: by activity, with no longer steps of
    /// the objective, and without the LP.
    pub fn plain(assumptions: &'a [Atom], conflicts: u64) -> Self {
        let run = Self::new(Brancher::Activity, conflicts);
        Self { assumptions, takes_steps: false, may_relax: false, ..run }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The engine stands at a solution.
    Solved,
    /// The assumption at this index is false, given the earlier ones.
    Refuted(usize),
    /// It has used up its conflicts or its time, or has paused.
    OutOfConflicts,
    /// Another worker has found a better solution.
    Overtaken,
}

impl Outcome {
    /// Whether the run has answered its question, one way or the other.
    pub fn is_decided(self) -> bool {
        matches!(self, Self::Solved | Self::Refuted(_))
    }
}
