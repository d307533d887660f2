//! Several objectives, as a series of stages that each have one.
//!
//! A stage is a whole search of a model of its own, so it has the portfolio, the threads, and the
//! symmetries that hold for its objective.

use std::ops::ControlFlow;

use super::floats;
use crate::model::{
    Assignment, Condition, Constraint, Goal, Guard, IntSet, Model, Objectives, SearchStep, VarId,
};
use crate::real::{ROOM, from_ordinal, to_ordinal};
use crate::search::{Options, Tuning};
use crate::sharing::{Observer, SolveError, Statistics, Status};

pub(super) fn solve(
    model: &Model,
    objectives: &Objectives,
    (options, tuning): (&Options, Tuning),
    observer: &mut dyn Observer,
) -> Result<Status, SolveError> {
    let options = Options { gap: Default::default(), cut_levels: None, ..options.clone() };
    let mut region = Model { objectives: None, ..model.clone() };
    let variables = model.domains.len();
    let (spent, latest) = Default::default();
    let mut stages =
        Stages { observer, variables, incumbent: None, goal: Goal::Satisfy, spent, latest };
    match objectives {
        Objectives::Lexicographic(goals) => stages.optimise(&region, goals, &options, tuning),
        Objectives::Pareto(goals) => loop {
            region.floats.precision = model.floats.precision.for_fronts();
            // The lexicographic optimum of what no known point dominates is the next point.
            let status = stages.optimise(&region, goals, &options, tuning)?;
            let Some(point) = stages.incumbent.take().filter(|_| status == Status::Exhausted)
            else {
                return Ok(status);
            };
            if stages.observer.pareto_point().is_break() {
                return Ok(Status::Incomplete);
            }
            exclude_dominated(&mut region, goals, &point);
        },
    }
}

fn objective(goal: Goal) -> VarId {
    goal.objective().expect("each of several goals has an objective")
}

/// From now on, some objective has to beat the point's. The first one no longer can.
fn exclude_dominated(region: &mut Model, goals: &[Goal], point: &Assignment) {
    let better = |goal: Goal, region: &Model| region.values_beating(goal, point[objective(goal)]);
    region.restrict(objective(goals[0]), &better(goals[0], region).complement());
    let mut wins = Vec::new();
    for &goal in &goals[1..] {
        let wins_here = region.add_variable(IntSet::boolean()).into();
        region.constraints.push(region.membership(
            Guard::Iff(wins_here),
            objective(goal),
            better(goal, region),
        ));
        wins.push(wins_here);
    }
    region.constraints.push(Constraint::Holds(Condition::Any(wins.into())));
    region.symmetries.clear();
}

/// Shows the observer one search, in which each solution beats the last.
struct Stages<'a> {
    observer: &'a mut dyn Observer,
    /// How many variables the observer's model has. Pareto search adds its own after those.
    variables: usize,
    incumbent: Option<Assignment>,
    goal: Goal,
    /// The work of the stages that have ended.
    spent: Statistics,
    /// The same with the current stage's, as it last reported.
    latest: Statistics,
}

impl Stages<'_> {
    fn optimise(
        &mut self,
        region: &Model,
        goals: &[Goal],
        options: &Options,
        tuning: Tuning,
    ) -> Result<Status, SolveError> {
        let mut stage = region.clone();
        for &goal in goals {
            (stage.goal, self.goal, self.spent) = (goal, goal, self.latest);
            stage.search = region.search.clone();
            if let Some(incumbent) = &self.incumbent {
                keep_as_good(&mut stage, goal, incumbent);
                let hints = hints(&stage, incumbent);
                stage.search.steps.insert(0, SearchStep::WarmStart(hints));
            }
            let verdict = floats::search(&stage, options, tuning, &[], self)?;
            let (has_found, status) = (verdict.incumbent.is_some(), verdict.announce());
            if self.incumbent.is_some() && !has_found && status == Status::Exhausted {
                log::warn!(
                    "nothing is proved: the earlier goals are reached only within the tolerance"
                );
                return Ok(Status::Incomplete);
            }
            let Some(incumbent) = self.incumbent.as_ref().filter(|_| status == Status::Exhausted)
            else {
                return Ok(status);
            };
            match stage.is_float(objective(goal)) {
                true => keep_as_good(&mut stage, goal, incumbent),
                false => {
                    stage.restrict(objective(goal), &IntSet::single(incumbent[objective(goal)]))
                }
            }
            // A declared symmetry that can't be confirmed would be warned of again at each stage.
            stage.symmetries.clear();
        }
        Ok(Status::Exhausted)
    }

    /// A stage starts from the solution that the last one ended with.
    fn is_better(&self, values: &Assignment) -> bool {
        let cost = |it: &Assignment| self.goal.sign() * it[objective(self.goal)];
        self.incumbent.as_ref().is_none_or(|incumbent| cost(values) < cost(incumbent))
    }

    fn total(&mut self, statistics: &Statistics) -> Statistics {
        let own = Statistics { objective_bound: None, ..*statistics };
        let symmetry_time = self.spent.symmetry_time + own.symmetry_time;
        self.latest = Statistics { symmetry_time, ..own.add_search(&self.spent) };
        self.latest
    }
}

/// Keeps the objective as good as in a solution. A float gets room for its last digits.
fn keep_as_good(stage: &mut Model, goal: Goal, solution: &Assignment) {
    let mut value = solution[objective(goal)];
    if stage.is_float(objective(goal)) {
        let cost = from_ordinal(goal.sign() * value);
        value = goal.sign() * to_ordinal(cost + ROOM * cost.abs().max(1.0));
    }
    stage.restrict(objective(goal), &goal.values_as_good_as(value));
}

/// Enough to find the solution again. A hint on a hidden Boolean would keep presolve from it.
fn hints(model: &Model, solution: &Assignment) -> Vec<(VarId, i64)> {
    let integers = model.variables().filter(|&it| model.domain(it).size() > 2);
    model.observed_variables().chain(integers).map(|it| (it, solution[it])).collect()
}

impl Observer for Stages<'_> {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        let total = self.total(statistics);
        if !self.is_better(values) {
            return self.observer.progress(&total);
        }
        self.incumbent = Some(values.clone());
        self.observer.solution(&Assignment(values.0[..self.variables].to_vec()), &total)
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        let total = self.total(statistics);
        self.observer.progress(&total)
    }

    fn preview(&mut self, values: &Assignment) {
        if self.is_better(values) {
            self.observer.preview(&Assignment(values.0[..self.variables].to_vec()));
        }
    }

    fn name(&self, variable: VarId) -> Option<String> {
        self.observer.name(variable)
    }
}
