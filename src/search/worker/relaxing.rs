//! The linear relaxation's part in the search loop.

use super::Worker;
use super::mode::Mode;
use super::run::Run;
use crate::search::lp::{Advice, Demand};

impl Worker<'_> {
    /// Whether a run that needs the relaxation may start.
    pub fn can_afford_lp(&self) -> bool {
        self.lp.is_affordable(self.engine.state.ticks())
    }

    /// Whether the run solves the relaxation at present.
    #[inline]
    pub(super) fn relaxes(&mut self, run: &Run) -> bool {
        let demand = match self.mode {
            _ if run.brancher.needs_relaxation() => Demand::Always,
            _ if !run.may_relax => Demand::None,
            Mode::Portfolio(_) => Demand::IfStrong,
            Mode::Annotation | Mode::Free => Demand::InSpells,
        };
        self.lp.serves(demand, self.engine.state.ticks())
    }

    /// At a fixpoint. A run that can't be afforded any longer loses its conflicts.
    pub(super) fn relax(&mut self, run: &mut Run) -> Advice {
        if self.branchers.relaxed.is_completing(&self.engine.state) {
            return Advice::Branch;
        }
        let advice =
            self.lp.solve(run.brancher.needs_relaxation(), &mut self.engine, &mut self.rng);
        match advice {
            Advice::BranchOnSolution => {
                self.branchers.relaxed.note_cost(self.lp.relaxation().map(|it| it.solution().cost));
            }
            Advice::GiveUp => run.conflicts = 0,
            Advice::Propagate | Advice::Branch => {}
        }
        advice
    }

    /// One step towards a solved root: going there, or else solving.
    pub(super) fn relax_root(&mut self, run: &mut Run) {
        if self.engine.state.level() > 0 {
            self.engine.backtrack(0);
        } else {
            self.relax(run);
        }
    }

    /// For the pseudo-costs, a conflict takes the cost as far as the incumbent's.
    pub(super) fn note_relaxed_conflict(&mut self, was_in_use: bool) {
        self.branchers.relaxed.note_cost(self.incumbent_cost());
        self.lp.note_conflict(was_in_use, self.engine.state.ticks());
    }
}
