//! The strategy `bisection`: asks for a cost halfway between the dual bound and the incumbent.
//!
//! A solution or a refutation halves the gap. Targets near the optimum are the hardest, so each
//! gets a budget of conflicts, and later targets avoid the range in which the budget wasn't enough.

use super::subsolver::{Started, Subsolver};
use crate::engine::Int;
use crate::search::branching::Brancher;
use crate::search::worker::{Outcome, Run, Worker};
use crate::sharing::Stop;

/// Once less than 1/16 of the cost's range is untried on either side of the undecided targets, we
/// start again with a larger budget. A larger divisor tries more targets with each budget.
const SMALLEST_PART: u64 = 16;
/// The budget then grows by a quarter. A larger divisor makes it grow more slowly.
const BUDGET_GROWTH_DIVISOR: u64 = 4;

pub(super) struct Bisection {
    cost: Int,
    conflicts: u64,
    /// The lowest and the highest target that the budget couldn't decide.
    undecided: Option<(i64, i64)>,
}

impl Bisection {
    pub fn start(worker: &Worker) -> Started<'static> {
        Some(Box::new(Self {
            // A float's values are ordinals, whose midpoint may be nowhere near halfway.
            cost: worker.cost().filter(|_| !worker.job().model.has_float_objective())?,
            conflicts: worker.job().tuning.restart_scale,
            undecided: None,
        }))
    }

    /// The next target: the middle of the untried range below the undecided targets, or of the one
    /// above them if that is wider.
    fn target(&mut self, low: i64, high: i64) -> i64 {
        if let Some((first, last)) = self.undecided {
            let stretches = [(low, high.min(first - 1)), (low.max(last + 1), high)];
            let width = |&(from, to): &(i64, i64)| i128::from(to) - i128::from(from);
            let (from, to) = stretches.into_iter().max_by_key(width).unwrap_or_default();
            // Narrowing the stretches further would gain little.
            if from <= to && to.abs_diff(from) >= high.abs_diff(low) / SMALLEST_PART {
                return from.midpoint(to);
            }
            self.undecided = None;
            self.conflicts += self.conflicts.div_ceil(BUDGET_GROWTH_DIVISOR);
        }
        low.midpoint(high)
    }
}

impl Subsolver for Bisection {
    fn is_ready(&self, worker: &Worker) -> bool {
        worker.has_incumbent()
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        let (low, high) = worker.engine().state.bounds(self.cost);
        let target = self.target(low, high);
        let is_relaxed = worker.lp().is_strong() && worker.can_afford_lp();
        let brancher = if is_relaxed { Brancher::PseudoCosts } else { Brancher::Activity };
        let assumptions = &[self.cost.at_most(target)];
        let run = Run { assumptions, takes_steps: false, ..Run::new(brancher, self.conflicts) };
        match worker.attempt(run)? {
            Outcome::OutOfConflicts => {
                let (first, last) = self.undecided.unwrap_or((target, target));
                self.undecided = Some((first.min(target), last.max(target)));
            }
            // If the only assumption is refuted, its negation already holds at the root.
            Outcome::Refuted(_) | Outcome::Solved => worker.note_effect_if(true),
            Outcome::Overtaken => {}
        }
        Ok(())
    }
}
