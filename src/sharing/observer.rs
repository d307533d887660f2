//! Whoever hears of a search's results: the command line, the API, or an enclosing search.

use std::ops::ControlFlow;

use super::statistics::Statistics;
use crate::model::{Assignment, VarId};

/// Hears of a search's results, and may stop it by returning `Break`. Any worker may call it, but
/// only one at a time.
pub trait Observer: Send {
    /// A checked solution: a new one, or a strictly better one if there is an objective.
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()>;

    /// Called when the search begins, every few milliseconds of work, and when it ends.
    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()>;

    /// A checked solution that beats all so far, but is held back until its round ends. Keep it in
    /// case the run is stopped from outside before then. The next [`Observer::solution`] replaces
    /// it.
    fn preview(&mut self, _values: &Assignment) {}

    /// The latest solution is one of several answers, such as a point of the Pareto front. Those that
    /// follow don't replace it.
    fn keep_latest(&mut self) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// What the log should call a printed variable.
    fn name(&self, _variable: VarId) -> Option<String> {
        None
    }
}

/// For a search whose caller wants only the result.
pub struct Unobserved;

impl Observer for Unobserved {
    fn solution(&mut self, _: &Assignment, _: &Statistics) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn progress(&mut self, _: &Statistics) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }
}

/// The observer of a helper search that the user shouldn't see. It stops at the first solution. The
/// real observer can still cancel it, and is shown the main search's statistics, with the helper's
/// rounds added so that a limit on rounds applies.
pub struct Muted<'a> {
    observer: &'a mut dyn Observer,
    pub shown: Statistics,
    /// The rounds of the current helper search that have been added so far.
    rounds: u64,
}

impl<'a> Muted<'a> {
    pub fn new(observer: &'a mut dyn Observer, shown: Statistics) -> Self {
        Self { observer, shown, rounds: 0 }
    }
}

impl Observer for Muted<'_> {
    fn solution(&mut self, _: &Assignment, _: &Statistics) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    fn progress(&mut self, own: &Statistics) -> ControlFlow<()> {
        let rounds = own.rounds.saturating_sub(std::mem::replace(&mut self.rounds, own.rounds));
        self.shown = self.shown.add_search(&Statistics { rounds, ..Statistics::default() });
        self.observer.progress(&self.shown)
    }
}
