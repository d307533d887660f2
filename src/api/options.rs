//! How to search, and when to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::{Error, Value};
use crate::model::Precision;
use crate::search;
use crate::sharing::Gap;

/// Start from [`Options::default`], and set the fields that you need.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Go on after the first solution of a satisfaction problem.
    pub all_solutions: bool,
    /// Run the portfolio of strategies, in place of following the search annotation.
    pub free_search: bool,
    /// How many threads search, from 1 to 64. The default is 1.
    pub threads: usize,
    /// Make several threads wait for each other, so that their run repeats exactly.
    pub deterministic: bool,
    /// With one thread, or if `deterministic`, the same seed gives the same solutions in the same order.
    pub seed: u64,
    /// Counts from the call of [`Problem::solve`](crate::Problem::solve), and acts as `cancel` does.
    pub time_limit: Option<Duration>,
    /// Keep a clone, to stop the search from elsewhere.
    pub cancel: Cancel,
    /// By how much a solution may miss a constraint on floats, from 0 to 1. The default is 1e-6.
    pub float_tolerance: f64,
    /// A solution with a float objective is optimal once none is better by this part of the
    /// objective, or of 1 if that is more. From 0 to 1; the default is 1e-6.
    pub float_gap: f64,
    /// Stop once the objective is within this distance of the bound. The default is 0.
    pub absolute_gap: f64,
    /// Stop once [`Progress::gap`](crate::Progress::gap) is at most this. The default is 0.
    pub relative_gap: f64,
    /// Values to try first, by the names and in the shapes of [`Solution::value`](crate::Solution::value).
    /// They needn't be a solution.
    pub warm_start: Vec<(String, Value)>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            all_solutions: false,
            free_search: false,
            threads: 1,
            deterministic: false,
            seed: 0,
            time_limit: None,
            cancel: Cancel::default(),
            float_tolerance: Precision::default().tolerance,
            float_gap: Precision::default().gap,
            absolute_gap: 0.0,
            relative_gap: 0.0,
            warm_start: Vec::new(),
        }
    }
}

impl Options {
    /// Fails if a field is out of its range.
    pub(super) fn checked_precision(&self) -> Result<Precision, Error> {
        if ![self.float_tolerance, self.float_gap].iter().all(|it| Precision::RANGE.contains(it)) {
            return Err(Error("`float_tolerance` and `float_gap` must be from 0 to 1".into()));
        } else if !(self.absolute_gap >= 0.0 && self.relative_gap >= 0.0) {
            return Err(Error("`absolute_gap` and `relative_gap` must be at least 0".into()));
        }
        Ok(Precision::new(self.float_tolerance, self.float_gap))
    }

    pub(super) fn for_search(&self) -> search::Options {
        let &Self { all_solutions, free_search, threads, deterministic, seed, .. } = self;
        search::Options {
            all_solutions,
            free_search,
            threads,
            deterministic,
            seed,
            gap: Gap { absolute: self.absolute_gap, relative: self.relative_gap },
            deadline: self.time_limit.and_then(|it| Instant::now().checked_add(it)),
            ..Default::default()
        }
    }
}

/// Stops the searches that have a clone of it in their [`Options`].
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// Searches stop at their next check, and later ones at their first. They check every few
    /// milliseconds, but not while they presolve and set up, nor within one round of propagation.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
