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

    /// Drops each member of a core that the others can be refuted without, in one `run` for each,
    /// until the ticks reach the `deadline`. The last members are the first to be tried.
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
