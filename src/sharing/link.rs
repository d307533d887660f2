//! A worker's connection to what is shared.
//!
//! It hides whether the workers race or advance in deterministic rounds. In rounds it holds the
//! worker's news back until the round ends, while showing the worker its own news at once.

use std::sync::Arc;

use super::ending::Stop;
use super::inboxes::Nogood;
use super::news::News;
use super::results::Solution;
use super::rounds::{Clock, Mail};
use super::shared::Shared;
use super::statistics::Statistics;
use super::techniques::StrategyId;
use crate::engine::Atom;
use crate::model::{Assignment, Goal};

/// A racing worker reports every 500,000 ticks, which is a few milliseconds. Lowering this passes
/// nogoods and bounds on sooner, but takes the shared lock more often.
const TICKS_PER_REPORT: u64 = 500_000;

pub struct Link<'a> {
    shared: &'a Shared<'a>,
    /// The worker's place among those of this process.
    seat: usize,
    timing: Timing,
}

enum Timing {
    /// News is passed on at once.
    Free { next_report: u64 },
    /// News is held back until the round ends.
    InRounds(Clock, Box<Mail>),
}

impl<'a> Link<'a> {
    pub fn new(shared: &'a Shared<'a>, seat: usize) -> Self {
        let timing = match shared.seating.ticks_per_round {
            Some(ticks) => Timing::InRounds(Clock::new(ticks), Box::default()),
            None => Timing::Free { next_report: 0 },
        };
        Self { shared, seat, timing }
    }

    pub fn seat(&self) -> usize {
        self.seat
    }

    /// The worker's number among those of all machines.
    pub fn number(&self) -> usize {
        self.shared.seating.first_number + self.seat
    }

    /// How many workers this process has.
    pub fn workers(&self) -> usize {
        self.shared.seating.workers
    }

    /// How many seats receive its nogoods: the other workers, and the neighbouring ranks.
    pub fn listeners(&self) -> usize {
        self.shared.seating.seats() - 1
    }

    pub fn is_over(&self) -> bool {
        self.shared.is_over()
    }

    /// `i64::MAX` while there is no solution.
    pub fn incumbent_cost(&self) -> i64 {
        self.held_solution().map_or(self.shared.incumbent_cost(), |it| it.cost)
    }

    /// The incumbent, and a dual bound that holds for all better ones.
    pub fn bounds(&self) -> (Option<Arc<Solution>>, Option<i64>) {
        let (incumbent, dual_bound) = self.shared.bounds();
        let held = self.held_news().and_then(|news| news.dual_bound);
        (self.held_solution().cloned().or(incumbent), dual_bound.max(held))
    }

    /// The best few solutions, of which the first is the incumbent.
    pub fn pool(&self) -> Vec<Arc<Solution>> {
        self.shared.pool()
    }

    /// Offers a checked solution, and returns whether it is the best that this worker knows of.
    pub fn offer(&mut self, solution: Solution, work: Statistics) -> Result<bool, Stop> {
        let (is_best, solution) = (solution.cost < self.incumbent_cost(), Arc::new(solution));
        let Timing::InRounds(_, mail) = &mut self.timing else {
            return self.shared.offer(solution, self.seat, work);
        };
        if is_best {
            self.shared.preview(&solution);
            mail.news.solution = Some(solution);
        }
        if self.shared.goal() == Goal::Satisfy { Err(Stop::Halted) } else { Ok(is_best) }
    }

    /// Reports one of many solutions of a satisfaction problem.
    pub fn list(&mut self, values: &Assignment, work: Statistics) -> Result<(), Stop> {
        match &mut self.timing {
            Timing::Free { .. } => self.shared.list(values, self.seat, work)?,
            Timing::InRounds(_, mail) => mail.listed.push(values.clone()),
        }
        Ok(())
    }

    /// No solution that is better than the incumbent costs less than `dual_bound`.
    pub fn raise_dual_bound(
        &mut self,
        dual_bound: i64,
        by: Option<StrategyId>,
    ) -> Result<(), Stop> {
        match self.held_news_mut() {
            Some(news) => news.dual_bound = news.dual_bound.max(Some(dual_bound)),
            None => self.shared.raise_dual_bound(dual_bound, by)?,
        }
        Ok(())
    }

    /// The worker is about to pass over floats that it can't decide, where the cost may be this
    /// low.
    pub fn note_undecided(&mut self, cost: i64) {
        match self.held_news_mut() {
            Some(news) => news.undecided = Some(news.undecided.map_or(cost, |it| it.min(cost))),
            None => self.shared.note_undecided(cost),
        }
    }

    /// Whether any worker is known to have passed a node over undecided.
    pub fn has_undecided(&mut self) -> bool {
        self.held_news_mut().is_some_and(|it| it.undecided.is_some()) || self.shared.has_undecided()
    }

    pub fn send(&mut self, mut nogoods: Vec<Nogood>) {
        match self.held_news_mut() {
            Some(news) => news.nogoods.append(&mut nogoods),
            None => self.shared.inboxes.send(nogoods, self.seat),
        }
    }

    /// Takes the nogoods that others have sent. One may hold only for solutions that beat a recent
    /// incumbent, so read the [bounds](Self::bounds) after this, and impose them first.
    pub fn receive(&self) -> Vec<Nogood> {
        self.shared.inboxes.receive(self.seat)
    }

    /// Whether another worker has no part of the enumeration to work on.
    pub fn wants_subtree(&self) -> bool {
        let has_given = matches!(&self.timing, Timing::InRounds(_, mail) if mail.spare.is_some());
        self.shared.subtrees.is_wanted() && !has_given
    }

    pub fn give_subtree(&mut self, subtree: Vec<Atom>) {
        match &mut self.timing {
            Timing::Free { .. } => self.shared.subtrees.give(subtree),
            Timing::InRounds(_, mail) => mail.spare = Some(subtree),
        }
    }

    /// Waits for a subtree to list. The error is `Exhausted` also if the search has ended for
    /// another reason, which is harmless because the first ending is the one that counts.
    pub fn take_subtree(&mut self, ticks: u64, work: Statistics) -> Result<Vec<Atom>, Stop> {
        while let Timing::InRounds(clock, mail) = &mut self.timing {
            let mail = Mail { is_idle: true, ..mail.seal(work) };
            if let Some(subtree) = self.shared.meet(self.seat, clock.end_round(ticks), mail)? {
                return Ok(subtree);
            }
        }
        self.shared.subtrees.take().ok_or(Stop::Exhausted)
    }

    #[inline]
    pub fn is_report_due(&self, ticks: u64) -> bool {
        match &self.timing {
            Timing::Free { next_report } => ticks >= *next_report,
            Timing::InRounds(clock, _) => clock.is_round_over(ticks),
        }
    }

    /// Reports the worker's statistics, and in rounds waits for the others. Returns how many times
    /// memory has run short so far.
    pub fn report(&mut self, ticks: u64, work: Statistics) -> Result<usize, Stop> {
        match &mut self.timing {
            Timing::Free { next_report } => {
                *next_report = ticks + TICKS_PER_REPORT;
                self.shared.note_work(self.seat, work);
                self.shared.report_progress()?;
            }
            Timing::InRounds(clock, mail) => {
                self.shared.meet(self.seat, clock.end_round(ticks), mail.seal(work))?;
            }
        }
        Ok(self.shared.shortages())
    }

    /// Ends the search for the reason that this worker has stopped, unless it retires.
    pub fn sign_off(&mut self, stop: Stop, ticks: u64, work: Statistics) {
        match &mut self.timing {
            Timing::InRounds(clock, mail)
                if !self.shared.is_over() && !matches!(stop, Stop::Failed(_)) =>
            {
                let mail = Mail { ending: Some(stop), ..mail.seal(work) };
                self.shared.meet(self.seat, clock.end_round(ticks), mail).ok();
            }
            _ => {
                self.shared.note_work(self.seat, work);
                self.shared.end(stop);
            }
        }
    }

    fn held_news(&self) -> Option<&News> {
        match &self.timing {
            Timing::Free { .. } => None,
            Timing::InRounds(_, mail) => Some(&mail.news),
        }
    }

    fn held_news_mut(&mut self) -> Option<&mut News> {
        match &mut self.timing {
            Timing::Free { .. } => None,
            Timing::InRounds(_, mail) => Some(&mut mail.news),
        }
    }

    /// The solution that this worker is holding back. It beats the shared incumbent, since that
    /// doesn't change within a round.
    fn held_solution(&self) -> Option<&Arc<Solution>> {
        self.held_news()?.solution.as_ref()
    }
}
