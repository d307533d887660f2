//! What a worker shares with the others, and takes from them.

use super::Worker;
use crate::engine::{Atom, Conflict};
use crate::model::Assignment;
use crate::sharing::{Solution, SolveError, Stop, Technique};

impl Worker<'_> {
    /// Returns to the root, and brings it up to date with what the workers share.
    pub fn restart(&mut self) -> Result<(), Stop> {
        self.engine.backtrack(0);
        self.assumed.reset(&mut self.engine);
        let nogoods = self.link.receive();
        let (incumbent, dual_bound) = self.link.bounds();
        self.incumbent = incumbent;
        self.branchers.relaxed.note_cost(None);
        self.lp.note_restart(self.incumbent_cost(), self.engine.state.ticks());
        if let Some(cost) = self.cost {
            if let Some(incumbent) = &self.incumbent {
                self.branchers.annotation.drop_warm_starts();
                let model = self.job.model;
                self.engine.require(cost.at_most(model.cutoff(model.goal, incumbent.cost)))?;
            }
            if let Some(dual_bound) = dual_bound {
                self.engine.deduce(cost.at_least(dual_bound))?;
            }
            self.exchange.dual_bound = dual_bound;
        }
        nogoods.iter().try_for_each(|nogood| self.adopt(nogood))?;
        self.propagate()?;
        self.publish()
    }

    fn adopt(&mut self, nogood: &[Atom]) -> Result<(), Conflict> {
        let techniques = &mut self.progress.techniques;
        techniques.insert(Technique::SharedClauses);
        if let &[bound @ (Atom::AtLeast(..) | Atom::Lit(_))] = nogood {
            techniques.insert_if(!self.engine.state.holds(!bound), Technique::SharedBounds);
        }
        self.engine.adopt_nogood(nogood)
    }

    /// Returns to the root, and adds a fact that holds in every better solution.
    pub fn deduce(&mut self, fact: Atom) -> Result<(), Conflict> {
        self.engine.backtrack(0);
        if !self.engine.state.holds(fact) {
            self.exchange.export(&[!fact], &self.engine);
            self.engine.deduce(fact)?;
        }
        Ok(())
    }

    /// The solution that the engine stands at, as values of the original model.
    pub fn checked_values(&self) -> Result<Assignment, Stop> {
        let values = self.job.presolved.restore(self.solved_values());
        self.job.model.check(&values).map_err(|it| Stop::Failed(SolveError::WrongSolution(it)))?;
        Ok(values)
    }

    /// By how much the solution that the engine stands at beats the incumbent, if there is one.
    pub(super) fn improvement(&self) -> Option<i64> {
        Some(self.incumbent.as_ref()?.cost.saturating_sub(self.solved_value(self.cost?)))
    }

    /// Takes the [checked values](Worker::checked_values).
    pub fn offer_solution(&mut self, values: Assignment) -> Result<(), Stop> {
        let cost = self.cost.map_or(0, |cost| self.solved_value(cost));
        let (snapshot, finder) = (self.engine.snapshot(), self.progress.strategy);
        if self.link.offer(Solution { values, snapshot, cost, finder }, self.statistics())? {
            self.progress.gains.from_above += self.improvement().unwrap_or(1) as f64;
        }
        Ok(())
    }

    pub fn list(&mut self, values: &Assignment) -> Result<(), Stop> {
        self.link.list(values, self.statistics())
    }

    pub(super) fn is_overtaken(&self) -> bool {
        self.link.incumbent_cost()
            < self.incumbent.as_ref().map_or(i64::MAX, |incumbent| incumbent.cost)
    }

    /// Reports every few milliseconds of work, and stops as soon as the search is over.
    #[inline]
    pub fn keep_in_touch(&mut self) -> Result<(), Stop> {
        if self.link.is_over() || self.engine.audit_finding().is_some() {
            return Err(Stop::Halted);
        }
        if self.link.is_report_due(self.engine.state.ticks()) {
            self.exchange.earn(self.engine.state.ticks());
            self.exchange.export_bounds(&self.engine);
            self.publish()?;
            let shortages = self.link.report(self.engine.state.ticks(), self.statistics())?;
            if std::mem::replace(&mut self.exchange.shortages, shortages) < shortages {
                self.economise(shortages)?;
            }
        }
        Ok(())
    }

    pub fn is_short_of_memory(&self) -> bool {
        self.exchange.shortages > 0
    }

    /// Each shortage of memory costs most learnt clauses, and the last half of the workers. One
    /// that is listing solutions has to stay, as nobody else knows how far it has got.
    fn economise(&mut self, shortages: usize) -> Result<(), Stop> {
        let staying = (self.link.workers() >> shortages.min(8)).max(1);
        if self.link.seat() >= staying && self.enumeration.is_none() {
            log::info!("worker {} retires to save memory", self.number());
            return Err(Stop::Retired);
        }
        self.engine.shed_clauses();
        Ok(())
    }

    fn publish(&mut self) -> Result<(), Stop> {
        if !self.exchange.outbox.is_empty() {
            self.link.send(std::mem::take(&mut self.exchange.outbox));
        }
        let Some(cost) = self.cost else { return Ok(()) };
        let dual_bound = self.engine.state.at_root().lower(cost);
        if Some(dual_bound) > self.exchange.dual_bound {
            let previous = self.exchange.dual_bound.replace(dual_bound);
            self.progress.gains.from_below +=
                previous.map_or(0, |it| dual_bound.abs_diff(it)) as f64;
            self.link.raise_dual_bound(dual_bound, self.progress.strategy)?;
        }
        Ok(())
    }
}
