//! Optimising by target values: Algorithm 1 of Delgado, Pérez and Rueda, *Implementing an
//! Abstraction Framework for Soft Constraints*.
//!
//! A **level** is the paper's word for a solution's quality, which is our cost negated. A **cut
//! level** is a target: each search asks for a solution at that level or above. The target is an
//! assumption, so the nogoods that are learnt for one still hold for the next.

use std::convert::Infallible;

use super::options::{CutLevels, CutMode};
use super::runs::Runs;
use super::worker::{Outcome, Run, Worker};
use crate::engine::{Int, saturate};
use crate::model::Goal;
use crate::sharing::{Stop, Technique};

/// The current target and its ceiling. They have 128 bits so that no step can overflow.
struct Interval {
    cut: i128,
    /// The least level that was known to be out of reach when the cut last rose.
    upper: i128,
}

pub fn search(plan: CutLevels, worker: &mut Worker) -> Result<Infallible, Stop> {
    let level = -worker.cost().expect("cut levels are only for models with an objective");
    let sign = if matches!(worker.job().model.goal, Goal::Maximize(_)) { 1 } else { -1 };
    let as_level = |objective: i64| sign * i128::from(objective);
    let (bottom, top) = range(level, worker);
    let lowest = plan.limit.map_or(bottom, as_level);
    let start = plan.start.map_or(bottom.max(lowest).midpoint(top), as_level);
    let mut interval = Interval { cut: start, upper: top + 1 };
    let mut runs = Runs::for_cut_levels(worker);
    loop {
        worker.restart()?;
        let (bottom, top) = range(level, worker);
        let incumbent = worker.incumbent_cost().map(|cost| -i128::from(cost));
        if top < lowest {
            log::warn!("no solution has an objective of {} or better", sign * lowest);
            return Err(Stop::Halted);
        }
        if interval.cut > top {
            interval.descend(plan.mode, incumbent.unwrap_or(lowest));
        }
        interval.cut = interval.cut.min(top).max(lowest);
        if let Some(incumbent) = incumbent {
            interval.ascend(plan.mode, incumbent, top);
        }
        interval.cut = interval.cut.max(bottom);
        log::debug!(
            "trying an objective of {}, with the bound at {}",
            sign * interval.cut,
            sign * top
        );
        let assumptions = &[level.at_least(saturate(interval.cut))];
        worker.note_if(true, Technique::CutLevels);
        // If the only assumption is refuted, its negation holds at the root. So the next restart
        // sees the new bound, and there is nothing to note here.
        let mut outcome = Outcome::OutOfConflicts;
        while outcome == Outcome::OutOfConflicts {
            outcome = worker.attempt(Run { assumptions, takes_steps: false, ..runs.next_run() })?;
            runs.note(outcome);
        }
    }
}

fn range(level: Int, worker: &Worker) -> (i128, i128) {
    let (bottom, top) = worker.engine().state.bounds(level);
    (bottom.into(), top.into())
}

impl Interval {
    /// Lowers the target after it was refuted, but not below `safe`: the incumbent's level, or
    /// without an incumbent the lowest level that the user accepts.
    ///
    /// Delgado et al. also lower `upper` here. We don't: the step is `upper - cut`, so a target
    /// that starts near the top would then fall in tiny steps.
    fn descend(&mut self, mode: CutMode, safe: i128) {
        self.cut = match mode {
            CutMode::Binary | CutMode::Eager => (2 * self.cut - self.upper).max(safe),
            CutMode::Pessimistic => safe,
        };
    }

    /// Raises the target until it is above the `incumbent` level. `top` is the best level that is
    /// still possible, and must be above the incumbent.
    fn ascend(&mut self, mode: CutMode, incumbent: i128, top: i128) {
        while self.cut <= incumbent {
            self.upper = top + 1;
            let middle = self.cut.midpoint(self.upper).max(self.cut + 1).min(top);
            self.cut = if mode == CutMode::Eager { middle.max(incumbent) } else { middle };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_mode_moves_the_cut_in_its_own_way() {
        use CutMode::*;
        for (mode, after_failure, after_success) in
            [(Binary, 600, 900), (Eager, 600, 910), (Pessimistic, 100, 900)]
        {
            let mut interval = Interval { cut: 800, upper: 1000 };
            interval.descend(mode, 100);
            assert_eq!(interval.cut, after_failure);
            interval.descend(mode, 100);
            assert_eq!(interval.cut, (2 * after_failure - 1000).max(100));
            let mut interval = Interval { cut: 600, upper: 1000 };
            interval.ascend(mode, 820, 999);
            assert_eq!(interval.cut, after_success);
        }
    }
}
