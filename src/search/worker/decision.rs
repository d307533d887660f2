//! Choosing a run's next decision, once its assumptions hold.

use super::Worker;
use super::mode::Branchers;
use super::run::Run;
use crate::engine::{Atom, Engine};
use crate::relaxation::Relaxation;
use crate::search::branching::Brancher;
use crate::search::lp::Advice;

impl Worker<'_> {
    /// The atom to decide, and whether the annotation chose it. `None` at a solution.
    pub(super) fn next_decision(&mut self, run: &Run, advice: Advice) -> Option<(Atom, bool)> {
        let (state, Branchers { steps, annotation, relaxed, free }) =
            (&mut self.engine.state, &mut self.branchers);
        if run.takes_steps
            && state.level() == self.assumed.levels()
            && let Some(cost) = self.cost
            && let Some(step) = steps.decision(cost, self.job.has_bounded_cost(), state)
        {
            return Some((step, false));
        }
        let chosen = match (run.brancher, self.mode.diverse()) {
            (Brancher::Annotation, _) => match annotation.next_decision(state) {
                Some(decision) => return Some((decision, true)),
                None => None,
            },
            (Brancher::Diverse, Some(diverse)) => {
                // A wrong value of a narrow integer may take for ever to refute over wide ones, so
                // every other diverse run starts with those.
                if diverse.starts_wide
                    && let Some(half) = free.splitting.split(None, state)
                {
                    return Some((half, false));
                }
                diverse.next_decision(state)
            }
            (Brancher::PseudoCosts | Brancher::Dive(_) | Brancher::Guided, _) => {
                let incumbent = self.incumbent.as_ref().map(|it| &it.snapshot);
                let choose = |relaxation: &mut dyn Relaxation, engine: &mut Engine| match run
                    .brancher
                {
                    _ if advice == Advice::Branch => relaxed.complete(&engine.state),
                    Brancher::PseudoCosts => relaxed.by_pseudo_costs(relaxation, &mut engine.state),
                    Brancher::Dive(rule) => {
                        relaxed.dive(rule, relaxation, incumbent, &mut engine.state, &mut self.rng)
                    }
                    _ => relaxed.guide(
                        free.next_decision(incumbent, engine),
                        relaxation,
                        &mut engine.state,
                    ),
                };
                match self.lp.work(&mut self.engine, choose).flatten() {
                    Some(decision) => return Some((decision, false)),
                    None => None,
                }
            }
            (Brancher::Diverse | Brancher::Activity, _) => None,
        };
        let guide = self.incumbent.as_ref().filter(|_| self.mode.is_free()).map(|it| &it.snapshot);
        let decision = chosen.or_else(|| free.next_decision(guide, &mut self.engine))?;
        let split = free.splitting.replace(decision, guide, &mut self.engine.state);
        let images = self.images.as_ref().filter(|_| chosen.is_none());
        let assignment = || images?.assignment(decision, &self.engine.state);
        Some((split.or_else(assignment).unwrap_or(decision), false))
    }
}
