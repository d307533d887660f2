//! Hands what the search finds to the caller's functions, and stops it at the caller's limits.

use std::ops::ControlFlow;
use std::time::Instant;

use super::{Options, Progress, Solution};
use crate::flatzinc::Problem;
use crate::model::{Assignment, Number};
use crate::sharing::{Observer, Statistics};

pub(super) struct Callback<'a, S, P> {
    problem: &'a Problem,
    options: &'a Options,
    started: Instant,
    on_solution: S,
    on_progress: P,
    /// The best solution on the way to one of several answers.
    held: Option<Assignment>,
    pub progress: Progress,
    pub statistics: Statistics,
    /// How often the search has told of its progress, which is a measure of its work.
    pub reports: u64,
}

impl<'a, S, P> Callback<'a, S, P>
where
    S: FnMut(&Solution) -> ControlFlow<()>,
    P: FnMut(&Progress) -> ControlFlow<()>,
{
    pub fn new(problem: &'a Problem, options: &'a Options, on_solution: S, on_progress: P) -> Self {
        let (started, (held, progress, statistics, reports)) = (Instant::now(), Default::default());
        Self {
            problem,
            options,
            started,
            on_solution,
            on_progress,
            held,
            progress,
            statistics,
            reports,
        }
    }
}

impl<S, P> Observer for Callback<'_, S, P>
where
    S: FnMut(&Solution) -> ControlFlow<()> + Send,
    P: FnMut(&Progress) -> ControlFlow<()> + Send,
{
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        let solution = Solution { problem: self.problem, values };
        self.progress.solutions += 1;
        self.progress.objective = solution.float_objective();
        match self.problem.model.has_several_answers() {
            true => self.held = Some(values.clone()),
            false => (self.on_solution)(&solution)?,
        }
        self.progress(statistics)
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        (self.statistics, self.reports) = (*statistics, self.reports + 1);
        let real = |bound| Number::new(bound, self.problem.model.has_float_objective()).real();
        self.progress = Progress {
            bound: statistics.objective_bound.map(real),
            nodes: statistics.decisions,
            failures: statistics.conflicts,
            elapsed: self.started.elapsed(),
            ..self.progress
        };
        (self.on_progress)(&self.progress)?;
        let is_late = self.options.time_limit.is_some_and(|limit| self.progress.elapsed >= limit);
        match is_late || self.options.cancel.is_cancelled() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        }
    }

    fn keep_latest(&mut self) -> ControlFlow<()> {
        match &self.held.take() {
            Some(values) => (self.on_solution)(&Solution { problem: self.problem, values }),
            None => ControlFlow::Continue(()),
        }
    }
}
