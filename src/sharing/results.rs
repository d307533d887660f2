//! What a search has achieved so far: its incumbent, its dual bound and its counts of work.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::ending::{SolveError, Status, Stop};
use super::memory::Gauge;
use super::observer::Observer;
use super::statistics::{Gap, Statistics};
use super::techniques::StrategyId;
use crate::engine::Snapshot;
use crate::model::{Assignment, Goal, Number, Pair};
use crate::reach::Reach;

/// The pool keeps the 4 best solutions, for stalled neighbourhoods to start from. A larger one
/// gives more variety, from worse solutions.
const POOL_SIZE: usize = 4;

#[derive(Debug, Serialize, Deserialize)]
pub struct Solution {
    /// By variable of the original model.
    pub values: Assignment,
    /// The values of the variables that every worker's engine has, if an engine found it.
    pub snapshot: Option<Arc<Snapshot>>,
    /// What is minimised: the objective or its negation, or 0 without one.
    pub cost: i64,
    /// The strategy that found it.
    pub finder: Option<StrategyId>,
}

/// What a search that has ended leaves to its caller.
pub struct Conclusion {
    pub status: Status,
    /// The best solution. A search that lists all solutions has none.
    pub incumbent: Option<Assignment>,
    /// Whether there is no better solution.
    pub is_proved: bool,
    /// Whether the search came to its end only by passing over floats that it couldn't decide.
    pub is_undecided: bool,
    /// If it has ended only to start again: the variables to fix, and what it has reached.
    pub restart: Option<(Vec<Pair>, Start)>,
}

/// What a search takes over from one of a larger model.
pub struct Start {
    pub incumbent: Arc<Solution>,
    pub(super) dual_bound: Option<i64>,
    pub(super) undecided: Option<i64>,
    pub(super) work: Statistics,
}

/// What has to be known of a search to judge and report its results.
#[derive(Clone, Copy)]
pub struct Settings {
    pub goal: Goal,
    /// The search stops once the incumbent is this close to the bound.
    pub gap: Gap,
    pub reach: Reach,
    pub symmetry_time: Duration,
}

pub(super) struct Results<'a> {
    pub settings: Settings,
    pub observer: &'a mut dyn Observer,
    pub incumbent: Option<Arc<Solution>>,
    /// The best that any worker has held back for the end of a round.
    pub previewed: Option<Arc<Solution>>,
    /// The best few solutions that were offered, best first, including those that lost a race to a
    /// better one. It stays empty for a lone worker.
    pub pool: Vec<Arc<Solution>>,
    /// No solution that is better than the incumbent costs less.
    pub dual_bound: Option<i64>,
    /// The least cost that may hide where floats were passed over undecided.
    pub undecided: Option<i64>,
    /// The strategy that last improved the incumbent or the dual bound.
    pub latest_strategy: Option<StrategyId>,
    /// Each seat's latest statistics.
    pub work: Vec<Statistics>,
    /// Those of the searches that this one has taken over from.
    pub earlier_work: Statistics,
    pub gauge: Gauge,
    /// `None` while the search goes on.
    pub ending: Option<Stop>,
}

impl<'a> Results<'a> {
    pub fn new(
        settings: Settings,
        gauge: Gauge,
        seats: usize,
        observer: &'a mut dyn Observer,
    ) -> Self {
        let work = vec![Statistics::default(); seats];
        let (incumbent, dual_bound, undecided, latest_strategy, ending) = Default::default();
        Self {
            settings,
            observer,
            incumbent,
            previewed: None,
            pool: Vec::new(),
            dual_bound,
            undecided,
            latest_strategy,
            work,
            earlier_work: Statistics::default(),
            gauge,
            ending,
        }
    }

    pub fn add_to_pool(&mut self, solution: &Arc<Solution>) {
        let is_known =
            |it: &Arc<Solution>| it.cost == solution.cost && it.values == solution.values;
        if self.work.len() > 1 && !self.pool.iter().any(is_known) {
            let place = self.pool.partition_point(|it| it.cost <= solution.cost);
            self.pool.insert(place, Arc::clone(solution));
            self.pool.truncate(POOL_SIZE);
        }
    }

    fn incumbent_cost(&self) -> Option<i64> {
        self.incumbent.as_ref().map(|incumbent| incumbent.cost)
    }

    /// The dual bound that may be reported. The engine's own holds only within the range that
    /// unbounded variables are given, and only outside the nodes that were left undecided.
    fn true_dual_bound(&self) -> Option<i64> {
        self.settings
            .reach
            .true_dual_bound(self.dual_bound?.min(self.undecided.unwrap_or(i64::MAX)))
    }

    /// Whether the user's gap has been reached. A gap of zero doesn't count: the proof is then one
    /// step away, and stopping would lose it.
    pub fn is_within_gap(&self) -> bool {
        self.incumbent_cost().zip(self.true_dual_bound()).is_some_and(|(cost, bound)| {
            bound < cost
                && Gap::between(Number::Int(cost), Number::Int(bound)).is_within(self.settings.gap)
        })
    }

    /// The statistics of all workers together.
    pub fn statistics(&self) -> Statistics {
        let incumbent_cost = self.incumbent_cost().unwrap_or(i64::MAX);
        let bound = self.true_dual_bound().map(|bound| bound.min(incumbent_cost));
        let objective_bound = match self.settings.goal {
            Goal::Satisfy => None,
            Goal::Minimize(_) => bound,
            Goal::Maximize(_) => bound.map(|bound| -bound),
        };
        let common = Statistics {
            symmetry_time: self.settings.symmetry_time,
            objective_bound,
            strategy: self.latest_strategy,
            ..Statistics::default()
        };
        self.work.iter().fold(common, Statistics::add_worker).add_search(&self.earlier_work)
    }

    /// Works out what has been proved, and gives the observer the final statistics.
    pub fn conclude(&mut self) -> Result<Conclusion, SolveError> {
        let is_exhausted = matches!(self.ending, Some(Stop::Exhausted));
        let matters = |hidden: i64| self.incumbent_cost().is_none_or(|cost| hidden < cost);
        let is_undecided = is_exhausted && self.undecided.is_some_and(matters);
        let is_proved = is_exhausted && !is_undecided;
        if is_proved {
            self.dual_bound = self.incumbent_cost();
        }
        let statistics = self.statistics();
        let is_wanted = self.observer.progress(&statistics).is_continue();
        let status = match self.ending.clone() {
            _ if is_undecided => Status::Incomplete,
            Some(Stop::Unbounded) => Status::Unbounded,
            Some(Stop::Exhausted | Stop::Completed) => Status::Exhausted,
            Some(Stop::Halted | Stop::Retired | Stop::Shrunk(_)) | None => Status::Incomplete,
            Some(Stop::Failed(error)) => return Err(error),
        };
        let incumbent = self.incumbent.as_ref().map(|incumbent| incumbent.values.clone());
        let restart = self.restart(statistics).filter(|_| is_wanted);
        Ok(Conclusion { status, incumbent, is_proved, is_undecided, restart })
    }

    /// Another worker may have improved the incumbent since the variables were listed.
    fn restart(&self, work: Statistics) -> Option<(Vec<Pair>, Start)> {
        let (Some(Stop::Shrunk(fixed)), Some(best)) = (&self.ending, &self.incumbent) else {
            return None;
        };
        let fixed = fixed.iter().copied().filter(|it| best.values[it.0] == it.1).collect();
        // The next engine has other variables.
        let incumbent =
            Arc::new(Solution { values: best.values.clone(), snapshot: None, ..**best });
        Some((
            fixed,
            Start { incumbent, dual_bound: self.dual_bound, undecided: self.undecided, work },
        ))
    }
}
