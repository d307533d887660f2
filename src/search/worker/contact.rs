//! What a worker tells the rest of its team, and what it takes from them.

use super::exchange::Exchange;
use super::progress::Progress;
use crate::engine::{Atom, Conflict, Engine, Int};
use crate::sharing::{Link, Solution, Statistics, Stop, Technique};

pub(super) struct Contact<'a> {
    pub link: Link<'a>,
    pub exchange: Exchange,
    pub progress: Progress,
    /// The highest dual bound that the team is known to have.
    pub dual_bound: Option<i64>,
    /// How many shortages of memory this worker has responded to.
    pub shortages: usize,
}

impl Contact<'_> {
    /// Whether any worker has a solution that costs less, or any at all if `cost` is `None`.
    pub fn has_better_than(&self, cost: Option<i64>) -> bool {
        self.link.incumbent_cost() < cost.unwrap_or(i64::MAX)
    }

    /// Offers a checked solution. If it is the best so far, the current turn gets the credit.
    pub fn offer(&mut self, solution: Solution, work: Statistics) -> Result<(), Stop> {
        let gain = match self.link.incumbent_cost() {
            i64::MAX => 1,
            previous => previous.saturating_sub(solution.cost),
        };
        if self.link.offer(solution, work)? {
            self.progress.gains.from_above += gain as f64;
        }
        Ok(())
    }

    /// Adds another worker's nogood at the root.
    pub fn adopt(&mut self, nogood: &[Atom], engine: &mut Engine) -> Result<(), Conflict> {
        let techniques = &mut self.progress.techniques;
        techniques.insert(Technique::SharedClauses);
        if let &[bound @ (Atom::AtLeast(..) | Atom::Lit(_))] = nogood {
            techniques.insert_if(!engine.state.holds(!bound), Technique::SharedBounds);
        }
        engine.adopt_nogood(nogood)
    }

    /// Sends the queued nogoods, and the root's lower bound on the `cost` if that is news.
    pub fn publish(&mut self, cost: Option<Int>, engine: &Engine) -> Result<(), Stop> {
        if !self.exchange.outbox.is_empty() {
            self.link.send(std::mem::take(&mut self.exchange.outbox));
        }
        let Some(cost) = cost else { return Ok(()) };
        let dual_bound = engine.state.at_root().lower(cost);
        if Some(dual_bound) > self.dual_bound {
            let previous = self.dual_bound.replace(dual_bound);
            self.progress.gains.from_below +=
                previous.map_or(0, |it| dual_bound.abs_diff(it)) as f64;
            self.link.raise_dual_bound(dual_bound, self.progress.strategy)?;
        }
        Ok(())
    }

    /// The periodic report, which is also when a worker hears that memory is short. At each
    /// shortage the last half of the workers retire, and the others drop most learnt clauses.
    pub fn report(
        &mut self,
        work: Statistics,
        cost: Option<Int>,
        may_retire: bool,
        engine: &mut Engine,
    ) -> Result<(), Stop> {
        self.exchange.earn(engine.state.ticks());
        self.exchange.export_bounds(engine);
        self.publish(cost, engine)?;
        let shortages = self.link.report(engine.state.ticks(), work)?;
        if std::mem::replace(&mut self.shortages, shortages) < shortages {
            let staying = (self.link.workers() >> shortages.min(8)).max(1);
            if may_retire && self.link.seat() >= staying {
                log::info!("worker {} retires to save memory", self.link.number());
                return Err(Stop::Retired);
            }
            engine.shed_clauses();
        }
        Ok(())
    }
}
