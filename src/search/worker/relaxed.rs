//! The LP's part in the search loop: whether to solve it at a node, and how to branch on it.

use fastrand::Rng;

use super::branchers::{Branchers, Mode};
use super::run::Run;
use crate::engine::{Atom, Engine};
use crate::search::branching::{Branch, Brancher, RelaxedSearch};
use crate::search::lp::{Advice, Demand, Lp};

/// A worker's LP, and the brancher that reads its solutions.
pub(super) struct RelaxedNodes {
    pub lp: Lp,
    search: RelaxedSearch,
    /// The decision at which a run has paused.
    pub paused_at: Option<Branch>,
}

impl RelaxedNodes {
    pub fn new(lp: Lp) -> Self {
        Self { lp, search: RelaxedSearch::default(), paused_at: None }
    }

    /// Whether the run solves the LP at present.
    #[inline]
    pub fn serves(&mut self, run: &Run, mode: &Mode, ticks: u64) -> bool {
        let demand = match mode {
            _ if run.brancher.needs_relaxation() => Demand::Always,
            _ if !run.may_relax => Demand::None,
            Mode::Portfolio(_) => Demand::IfStrong,
            Mode::Annotation | Mode::Free => Demand::InSpells,
        };
        self.lp.serves(demand, ticks)
    }

    /// Solves the LP at a fixpoint. If its credit has run out, the run loses its conflicts and
    /// ends.
    pub fn solve(&mut self, run: &mut Run, engine: &mut Engine, rng: &mut Rng) -> Advice {
        if self.search.is_completing(&engine.state) {
            return Advice::Branch;
        }
        let advice = self.lp.solve(run.brancher.needs_relaxation(), engine, rng);
        match advice {
            Advice::BranchOnSolution => {
                self.search.note_cost(self.lp.relaxation().map(|it| it.solution().cost));
            }
            Advice::GiveUp => run.conflicts = 0,
            Advice::Propagate | Advice::Branch => {}
        }
        advice
    }

    /// The decision of a `brancher` that needs the LP, or `None` to leave it to the others.
    pub fn decide(
        &mut self,
        (brancher, advice): (Brancher, Advice),
        Branchers { guide, free, .. }: &mut Branchers,
        engine: &mut Engine,
        rng: &mut Rng,
    ) -> Option<Atom> {
        let (search, guide) = (&mut self.search, guide.as_deref());
        self.lp.work(engine, |relaxation, engine| match brancher {
            _ if advice == Advice::Branch => search.complete(&engine.state),
            Brancher::PseudoCosts => search.by_pseudo_costs(relaxation, &mut engine.state),
            Brancher::Dive(rule, pace) => {
                search.dive((rule, pace), relaxation, guide, &mut engine.state, rng)
            }
            _ => search.guide(free.next_decision(guide, engine), relaxation, &mut engine.state),
        })?
    }

    /// Keeps a decision for later, unless it is a step to an integral solution. Returns whether it does.
    pub fn pause(&mut self, atom: Atom, advice: Advice) -> bool {
        let pauses = advice == Advice::Branch || !self.search.is_integral();
        self.paused_at =
            pauses.then(|| self.search.pseudo_costs.put_off(atom, self.lp.relaxation_mut()));
        pauses
    }

    /// A run is about to solve the node that this branch leads to.
    pub fn enter_node(&mut self, branch: Option<Branch>) {
        self.search.note_cost(None);
        if let Some((branch, relaxation)) = branch.zip(self.lp.relaxation_mut()) {
            self.search.pseudo_costs.take_up(branch, relaxation);
        }
        self.lp.note_decision();
    }

    /// For the pseudo-costs, a conflict counts as raising the LP's cost to the incumbent's.
    pub fn note_conflict(&mut self, was_in_use: bool, incumbent_cost: Option<f64>, ticks: u64) {
        self.search.note_cost(incumbent_cost);
        self.lp.note_conflict(was_in_use, ticks);
    }

    pub fn note_restart(&mut self, incumbent_cost: Option<f64>, ticks: u64) {
        self.search.note_cost(None);
        self.lp.note_restart(incumbent_cost, ticks);
    }
}
