//! Several searches in a row, which the observer sees as one.
//!
//! Each stage is a whole search of a model of its own. So it has the portfolio, the threads, and the
//! symmetries that hold for its objective.

use std::ops::ControlFlow;

use super::floats;
use super::unbounded::Verdict;
use crate::model::{Assignment, Goal, Model, SearchStep, VarId};
use crate::real::{ROOM, from_ordinal, to_ordinal};
use crate::search::{Options, Tuning};
use crate::sharing::{Observer, SolveError, Statistics};

/// What one search of a series does with its solutions.
pub(super) trait Stage: Send {
    /// Whether the observer should hear of this solution.
    fn is_news(&self, values: &Assignment) -> bool;

    /// Takes a solution that the observer has just heard of.
    fn note(&mut self, values: &Assignment, observer: &mut dyn Observer) -> ControlFlow<()>;

    /// Whether its bound is that of the model's own objective.
    fn has_the_bound(&self) -> bool {
        false
    }

    /// Whether to go on to the next stage.
    fn is_over(&self) -> bool {
        false
    }
}

pub(super) struct Series<'a> {
    observer: &'a mut dyn Observer,
    tuning: Tuning,
    /// How many variables the observer's model has. A stage adds its own after those.
    variables: usize,
    /// The work of the stages that have ended.
    spent: Statistics,
    /// The same with the current stage's, as it last reported.
    latest: Statistics,
    /// Whether the observer has asked to stop.
    pub is_halted: bool,
}

impl<'a> Series<'a> {
    pub fn new(model: &Model, tuning: Tuning, observer: &'a mut dyn Observer) -> Self {
        let (spent, latest, is_halted) = Default::default();
        Self { observer, tuning, variables: model.domains.len(), spent, latest, is_halted }
    }

    pub fn search(
        &mut self,
        model: &Model,
        options: &Options,
        stage: &mut dyn Stage,
    ) -> Result<Verdict, SolveError> {
        self.spent = self.latest;
        floats::search(model, options, self.tuning, &[], &mut Running { series: self, stage })
    }

    /// See [`Observer::keep_latest`].
    pub fn keep_latest(&mut self) -> ControlFlow<()> {
        self.observer.keep_latest()
    }
}

struct Running<'a, 'b> {
    series: &'a mut Series<'b>,
    stage: &'a mut dyn Stage,
}

impl Running<'_, '_> {
    fn total(&mut self, own: &Statistics) -> Statistics {
        let Series { spent, latest, .. } = self.series;
        let objective_bound =
            if self.stage.has_the_bound() { own.objective_bound } else { spent.objective_bound };
        let symmetry_time = spent.symmetry_time + own.symmetry_time;
        *latest = Statistics { objective_bound, symmetry_time, ..own.add_search(spent) };
        *latest
    }

    fn shortened(&self, values: &Assignment) -> Assignment {
        Assignment(values.0[..self.series.variables].to_vec())
    }

    fn go_on(&mut self, instruction: ControlFlow<()>) -> ControlFlow<()> {
        self.series.is_halted |= instruction.is_break();
        if self.stage.is_over() { ControlFlow::Break(()) } else { instruction }
    }
}

impl Observer for Running<'_, '_> {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        if !self.stage.is_news(values) {
            return self.progress(statistics);
        }
        let (total, shown) = (self.total(statistics), self.shortened(values));
        let heard = self.series.observer.solution(&shown, &total);
        let noted = self.stage.note(values, self.series.observer);
        self.go_on(if heard.is_break() { heard } else { noted })
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        let total = self.total(statistics);
        let instruction = self.series.observer.progress(&total);
        self.go_on(instruction)
    }

    fn preview(&mut self, values: &Assignment) {
        if self.stage.is_news(values) {
            let shown = self.shortened(values);
            self.series.observer.preview(&shown);
        }
    }

    fn name(&self, variable: VarId) -> Option<String> {
        self.series.observer.name(variable)
    }
}

pub(super) fn objective(goal: Goal) -> VarId {
    goal.objective().expect("a goal of a series has an objective")
}

/// Keeps the objective as good as in a solution. A float gets room for its last digits.
pub(super) fn keep_as_good(stage: &mut Model, goal: Goal, solution: &Assignment) {
    let mut value = solution[objective(goal)];
    if stage.is_float(objective(goal)) {
        let cost = from_ordinal(goal.sign() * value);
        value = goal.sign() * to_ordinal(cost + ROOM * cost.abs().max(1.0));
    }
    stage.restrict(objective(goal), &goal.values_as_good_as(value));
}

/// Enough hints to find the solution again. One on a hidden Boolean would keep presolve from it.
pub(super) fn warm_start(model: &Model, solution: &Assignment) -> SearchStep {
    let integers = model.variables().filter(|&it| model.domain(it).size() > 2);
    let hinted = model.observed_variables().chain(integers);
    SearchStep::WarmStart(hinted.map(|it| (it, solution[it])).collect())
}
