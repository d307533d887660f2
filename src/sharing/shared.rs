//! All that the workers of a search have in common: results, short nogoods and open subtrees.
//!
//! Solutions are compared and reported under one lock, so they never interleave, and each is
//! better than the last.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};

use super::ending::{SolveError, Stop};
use super::inboxes::Inboxes;
use super::lock::lock;
use super::memory::Gauge;
use super::news::News;
use super::observer::Observer;
use super::results::{Conclusion, Results, Settings, Solution, Start};
use super::rounds::{Mail, Reply, Rounds};
use super::statistics::Statistics;
use super::subtrees::Subtrees;
use super::techniques::{StrategyId, Techniques};
use crate::model::{Assignment, Goal};

/// Who takes part in a search, and how they keep in step.
#[derive(Clone, Copy)]
pub struct Seating {
    /// How many workers this process has. They have the first seats.
    pub workers: usize,
    /// How many other ranks it talks to. Each has a seat too.
    pub neighbours: usize,
    /// The number of its first worker among those of all ranks.
    pub first_number: usize,
    /// The length of a round, or `None` if the workers race.
    pub ticks_per_round: Option<u64>,
}

impl Seating {
    pub const ALONE: Self =
        Self { workers: 1, neighbours: 0, first_number: 0, ticks_per_round: None };

    pub(super) fn seats(self) -> usize {
        self.workers + self.neighbours
    }
}

pub struct Shared<'a> {
    pub(super) seating: Seating,
    results: Mutex<Results<'a>>,
    /// This and the next are copies from the results. Workers read them at every node, so they are
    /// kept outside the lock.
    is_over: AtomicBool,
    incumbent_cost: AtomicI64,
    pub(super) inboxes: Inboxes,
    pub(super) subtrees: Subtrees,
    rounds: Rounds,
}

impl<'a> Shared<'a> {
    pub fn new(
        settings: Settings,
        gauge: Gauge,
        seating: Seating,
        observer: &'a mut dyn Observer,
    ) -> Self {
        Self {
            results: Mutex::new(Results::new(settings, gauge, seating.seats(), observer)),
            seating,
            is_over: AtomicBool::new(false),
            incumbent_cost: AtomicI64::new(i64::MAX),
            inboxes: Inboxes::new(seating.seats()),
            subtrees: Subtrees::new(seating.workers),
            rounds: Rounds::new(seating.workers),
        }
    }

    /// Takes over from an earlier search, before any worker has begun.
    pub fn resume(&self, start: &Start) {
        let mut results = lock(&self.results);
        self.incumbent_cost.store(start.incumbent.cost, Ordering::Relaxed);
        results.incumbent = Some(Arc::clone(&start.incumbent));
        (results.dual_bound, results.undecided) = (start.dual_bound, start.undecided);
        (results.earlier_work, results.latest_strategy) = (start.work, start.work.strategy);
    }

    pub(super) fn goal(&self) -> Goal {
        lock(&self.results).settings.goal
    }

    pub(super) fn is_over(&self) -> bool {
        self.is_over.load(Ordering::Relaxed)
    }

    /// `i64::MAX` while there is no solution.
    pub(super) fn incumbent_cost(&self) -> i64 {
        self.incumbent_cost.load(Ordering::Relaxed)
    }

    pub fn incumbent(&self) -> Option<Arc<Solution>> {
        lock(&self.results).incumbent.clone()
    }

    /// The incumbent, and a dual bound that holds for all better ones.
    pub(super) fn bounds(&self) -> (Option<Arc<Solution>>, Option<i64>) {
        let results = lock(&self.results);
        (results.incumbent.clone(), results.dual_bound)
    }

    pub(super) fn pool(&self) -> Vec<Arc<Solution>> {
        lock(&self.results).pool.clone()
    }

    /// Takes a solution and the seat's statistics, and returns whether the solution is the best so
    /// far. It is an error if the search is over, which it may be because of this solution.
    pub(super) fn offer(
        &self,
        solution: Arc<Solution>,
        seat: usize,
        work: Statistics,
    ) -> Result<bool, Stop> {
        let mut results = self.open_results(seat, work)?;
        results.add_to_pool(&solution);
        if solution.cost >= self.incumbent_cost() {
            return Ok(false);
        }
        self.incumbent_cost.store(solution.cost, Ordering::Relaxed);
        (results.incumbent, results.latest_strategy) =
            (Some(Arc::clone(&solution)), solution.finder);
        let statistics = results.statistics();
        let flow = results.observer.solution(&solution.values, &statistics);
        if let Some(better) = results.previewed.clone().filter(|it| it.cost < solution.cost) {
            results.observer.preview(&better.values);
        }
        let is_enough = results.settings.goal == Goal::Satisfy || results.is_within_gap();
        self.go_on(if is_enough { ControlFlow::Break(()) } else { flow }, results).map(|()| true)
    }

    /// Shows the observer a solution that beats the incumbent, but is held back until its round
    /// ends.
    pub(super) fn preview(&self, solution: &Arc<Solution>) {
        let mut results = lock(&self.results);
        if results.previewed.as_ref().is_none_or(|it| solution.cost < it.cost) {
            results.previewed = Some(Arc::clone(solution));
            results.observer.preview(&solution.values);
        }
    }

    /// Reports one of many solutions of a satisfaction problem.
    pub(super) fn list(
        &self,
        values: &Assignment,
        seat: usize,
        work: Statistics,
    ) -> Result<(), Stop> {
        let mut results = self.open_results(seat, work)?;
        let statistics = results.statistics();
        self.go_on(results.observer.solution(values, &statistics), results)
    }

    /// No solution that is better than the incumbent costs less than `dual_bound`.
    pub(super) fn raise_dual_bound(
        &self,
        dual_bound: i64,
        strategy: Option<StrategyId>,
    ) -> Result<(), Stop> {
        let mut results = lock(&self.results);
        if Some(dual_bound) > results.dual_bound {
            (results.dual_bound, results.latest_strategy) = (Some(dual_bound), strategy);
            if results.is_within_gap() {
                return self.go_on(ControlFlow::Break(()), results);
            }
        }
        Ok(())
    }

    /// A worker is about to pass over floats that it can't decide, where the cost may be this low.
    pub(super) fn note_undecided(&self, cost: i64) {
        let undecided = &mut lock(&self.results).undecided;
        *undecided = Some(undecided.map_or(cost, |earlier| earlier.min(cost)));
    }

    pub(super) fn has_undecided(&self) -> bool {
        lock(&self.results).undecided.is_some()
    }

    pub(super) fn note_work(&self, seat: usize, work: Statistics) {
        lock(&self.results).work[seat] = work;
    }

    /// Looks at the memory in use, and tells the observer.
    pub(super) fn report_progress(&self) -> Result<(), Stop> {
        let mut results = lock(&self.results);
        if self.is_over() {
            return Err(Stop::Halted);
        }
        results.gauge.look();
        let statistics = results.statistics();
        self.go_on(results.observer.progress(&statistics), results)
    }

    /// How often memory has run short.
    pub(super) fn shortages(&self) -> usize {
        lock(&self.results).gauge.shortages
    }

    /// What to tell the rank at this seat. It leaves out nogoods, and the work that came from
    /// there.
    pub(super) fn news_for(&self, seat: usize) -> News {
        let results = lock(&self.results);
        let others = results.work.iter().enumerate().filter(|it| it.0 != seat).map(|it| it.1);
        let nothing = Statistics { strategy: results.latest_strategy, ..Statistics::default() };
        News {
            work: others.fold(nothing, Statistics::add_worker),
            undecided: results.undecided,
            solution: results.incumbent.clone(),
            dual_bound: results.dual_bound,
            nogoods: Vec::new(),
        }
    }

    pub(super) fn ending(&self) -> Option<Stop> {
        lock(&self.results).ending.clone()
    }

    /// Takes in the news from a seat. An error means only that the search is over.
    pub(super) fn take_in(&self, news: News, seat: usize) -> Result<(), Stop> {
        let News { work, undecided, solution, dual_bound, nogoods } = news;
        self.note_work(seat, work);
        undecided.into_iter().for_each(|cost| self.note_undecided(cost));
        solution.into_iter().try_for_each(|it| self.offer(it, seat, work).map(drop))?;
        dual_bound.into_iter().try_for_each(|it| self.raise_dual_bound(it, work.strategy))?;
        self.inboxes.send(nogoods, seat);
        Ok(())
    }

    pub(super) fn meet(&self, seat: usize, meeting: u64, mail: Mail) -> Result<Reply, Stop> {
        self.rounds.meet((seat, meeting, mail), || self.is_over(), |mails| self.deliver(mails))
    }

    /// Holds a meeting. Endings are taken in last, so that none cuts off another worker's solutions
    /// from the same round.
    fn deliver(&self, mails: Vec<(usize, Mail)>) -> Vec<Reply> {
        let (mut endings, mut idle) = (Vec::new(), Vec::new());
        for (seat, Mail { news, listed, spare, is_idle, ending }) in mails {
            let work = news.work;
            self.take_in(news, seat).ok();
            listed.iter().try_for_each(|values| self.list(values, seat, work)).ok();
            spare.into_iter().for_each(|subtree| self.subtrees.give(subtree));
            endings.extend(ending);
            idle.push(is_idle);
        }
        let subtrees = self.subtrees.deal(idle.iter().filter(|&&it| it).count());
        endings.extend(subtrees.is_none().then_some(Stop::Exhausted));
        // A worker that has only given up must not hide another's proof.
        endings.sort_by_key(|stop| (matches!(stop, Stop::Shrunk(_)), matches!(stop, Stop::Halted)));
        endings.into_iter().for_each(|stop| self.close(stop, lock(&self.results)));
        self.report_progress().ok();
        let mut subtrees = subtrees.unwrap_or_default();
        idle.into_iter().map(|is_idle| if is_idle { subtrees.pop() } else { None }).collect()
    }

    pub fn end(&self, stop: Stop) {
        self.close(stop, lock(&self.results));
        self.rounds.wake_all();
    }

    /// The techniques that have had an effect in any worker.
    pub fn techniques(&self) -> Techniques {
        lock(&self.results).statistics().techniques
    }

    /// The search's result. Call it after all workers have ended.
    pub fn conclude(&self) -> Result<Conclusion, SolveError> {
        lock(&self.results).conclude()
    }

    /// Takes a worker's statistics, and gives access to the results unless the search is over.
    fn open_results(
        &self,
        seat: usize,
        work: Statistics,
    ) -> Result<MutexGuard<'_, Results<'a>>, Stop> {
        let mut results = lock(&self.results);
        results.work[seat] = work;
        if self.is_over() { Err(Stop::Halted) } else { Ok(results) }
    }

    fn go_on(&self, flow: ControlFlow<()>, results: MutexGuard<Results>) -> Result<(), Stop> {
        if flow.is_break() {
            self.close(Stop::Halted, results);
            return Err(Stop::Halted);
        }
        Ok(())
    }

    /// The first ending counts, unless a later one is the first error. Retiring ends nothing.
    fn close(&self, stop: Stop, mut results: MutexGuard<Results>) {
        match (&results.ending, &stop) {
            (_, Stop::Retired) => return,
            (Some(Stop::Failed(_)), _) => {}
            (None, _) | (_, Stop::Failed(_)) => results.ending = Some(stop),
            _ => {}
        }
        self.is_over.store(true, Ordering::Relaxed);
        self.subtrees.close();
    }
}
