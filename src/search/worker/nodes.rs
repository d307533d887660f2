//! Runs that solve one node of a tree which their strategy keeps.

use super::Worker;
use super::run::{Outcome, Run};
use crate::search::branching::Branch;
use crate::sharing::Stop;

/// What has become of a node.
pub enum Node {
    /// The decision that the run would have taken, and a lower bound on the cost of every better solution
    /// under its assumptions.
    Branches(Branch, i64),
    /// The assumption at this index is false, given the earlier ones.
    Refuted(usize),
    /// The run has ended without either, as when it has found a solution.
    Open,
}

impl Worker<'_> {
    /// Solves the LP under the run's assumptions, and pauses where it would branch. If the LP's solution
    /// needs no branching, it goes on, and reports the solution that it finds.
    ///
    /// The first `kept` assumptions must be those of the last run, and aren't propagated again. `last` is
    /// the branch that the last assumption stands for.
    pub fn solve_node(
        &mut self,
        run: Run,
        kept: usize,
        last: Option<Branch>,
    ) -> Result<Node, Stop> {
        self.solver.assumed.keep_first(kept, &mut self.solver.engine);
        self.solver.relaxed.enter_node(last);
        let mut run = Run { pauses: true, takes_steps: false, ..run };
        match self.descend(&mut run)? {
            Outcome::Refuted(index) => return Ok(Node::Refuted(index)),
            Outcome::Solved => self.offer_solution(self.checked_values()?)?,
            Outcome::OutOfConflicts | Outcome::Overtaken => {}
        }
        let (state, relaxed) = (&self.solver.engine.state, &mut self.solver.relaxed);
        let propagated = self.solver.cost.map(|it| state.lower(it));
        let bound = propagated.max(relaxed.lp.relaxation().map(|it| it.least_cost(state)));
        Ok(relaxed
            .paused_at
            .take()
            .map_or(Node::Open, |it| Node::Branches(it, bound.unwrap_or(i64::MIN))))
    }
}
