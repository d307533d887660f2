//! Finding which of a run's assumptions are to blame for a refutation.

use super::Worker;
use super::run::{Outcome, Run};
use crate::engine::Atom;
use crate::sharing::Stop;

impl Worker<'_> {
    /// After [`Outcome::Refuted`]: the indices of assumptions that can't all hold, in order.
    pub fn core(&mut self, assumptions: &[Atom], refuted: usize) -> Vec<usize> {
        let levels = self.solver.engine.levels_behind(!assumptions[refuted]);
        let decided = levels.into_iter().rev().map(|level| self.solver.assumed.decided_at(level));
        decided.chain([refuted]).collect()
    }

    /// A trace needs a source for a fact that follows from a core. So a traced worker refutes its negation,
    /// which the nogoods behind the core mostly do at once.
    pub fn derive_if_traced(&mut self, fact: Atom) -> Result<(), Stop> {
        while self.engine().state.is_traced() && !self.engine_at_root().state.holds(fact) {
            self.attempt(Run::plain(&[!fact], u64::MAX))?;
        }
        Ok(())
    }

    /// Makes a core smaller, by trying to refute it without each member in turn, starting from the
    /// last. Each try is one `run`, and a member stays if that doesn't end in a refutation. It
    /// stops once the ticks reach the `deadline`. Like the result, `core` has indices into the
    /// run's assumptions.
    pub fn shrink_core(
        &mut self,
        mut core: Vec<usize>,
        run: Run,
        deadline: u64,
    ) -> Result<Vec<usize>, Stop> {
        let mut needed = Vec::new();
        while core.len() + needed.len() > 1
            && self.ticks() < deadline
            && let Some(candidate) = core.pop()
        {
            let others = [&needed[..], &core].concat();
            let assumptions: Vec<Atom> = others.iter().map(|&it| run.assumptions[it]).collect();
            match self.attempt(Run { assumptions: &assumptions, ..run })? {
                Outcome::Refuted(refuted) => {
                    let smaller = self.core(&assumptions, refuted);
                    let (old, new) =
                        smaller.split_at(smaller.partition_point(|&it| it < needed.len()));
                    [needed, core] =
                        [old, new].map(|part| part.iter().map(|&it| others[it]).collect());
                }
                _ => needed.push(candidate),
            }
        }
        core.extend(needed);
        Ok(core)
    }
}
