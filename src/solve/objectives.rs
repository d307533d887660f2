//! Several objectives, as a series of stages that each have one.

use std::ops::ControlFlow;

use super::series::{Series, Stage, keep_as_good, objective, warm_start};
use crate::model::{Assignment, Condition, Constraint, Goal, Guard, IntSet, Model};
use crate::search::Options;
use crate::sharing::{Observer, SolveError, Status};

/// Shows only the solutions that beat the last, also where that is from an earlier stage.
struct Improving {
    goal: Goal,
    incumbent: Option<Assignment>,
    is_only_goal: bool,
}

impl Stage for Improving {
    fn is_news(&self, values: &Assignment) -> bool {
        let cost = |it: &Assignment| self.goal.sign() * it[objective(self.goal)];
        self.incumbent.as_ref().is_none_or(|incumbent| cost(values) < cost(incumbent))
    }

    fn note(&mut self, values: &Assignment, _: &mut dyn Observer) -> ControlFlow<()> {
        self.incumbent = Some(values.clone());
        ControlFlow::Continue(())
    }

    fn has_the_bound(&self) -> bool {
        self.is_only_goal
    }
}

/// How a series of goals has ended.
pub(super) enum Climb {
    Optimum(Assignment),
    Short(Status),
}

/// Optimises each goal in turn, among the optima of those before it.
pub(super) fn climb(
    region: &Model,
    goals: &[Goal],
    options: &Options,
    series: &mut Series,
) -> Result<Climb, SolveError> {
    let (mut stage, mut best) = (Model { objectives: None, ..region.clone() }, None);
    let is_only_goal = region.objectives.is_none();
    let options = &match is_only_goal {
        true => options.clone(),
        false => Options { gap: Default::default(), cut_levels: None, ..options.clone() },
    };
    for &goal in goals {
        (stage.goal, stage.search) = (goal, region.search.clone());
        if let Some(incumbent) = &best {
            keep_as_good(&mut stage, goal, incumbent);
            stage.search.steps.insert(0, warm_start(&stage, incumbent));
        }
        let mut improving = Improving { goal, incumbent: best, is_only_goal };
        let verdict = series.search(&stage, options, &mut improving)?;
        let (has_found, status) = (verdict.incumbent.is_some(), verdict.announce());
        best = improving.incumbent;
        if best.is_some() && !has_found && status == Status::Exhausted {
            log::warn!(
                "nothing is proved: the earlier goals are reached only within the tolerance"
            );
            return Ok(Climb::Short(Status::Incomplete));
        }
        let Some(incumbent) = best.as_ref().filter(|_| status == Status::Exhausted) else {
            return Ok(Climb::Short(status));
        };
        keep_optimal(&mut stage, goal, incumbent);
    }
    Ok(Climb::Optimum(best.expect("there is a goal")))
}

pub(super) fn keep_optimal(stage: &mut Model, goal: Goal, optimum: &Assignment) {
    match stage.is_float(objective(goal)) {
        true => keep_as_good(stage, goal, optimum),
        false => stage.restrict(objective(goal), &IntSet::single(optimum[objective(goal)])),
    }
    // A declared symmetry that can't be confirmed would be warned of again at each stage.
    stage.symmetries.clear();
}

pub(super) fn pareto_front(
    model: &Model,
    goals: &[Goal],
    options: &Options,
    series: &mut Series,
) -> Result<Status, SolveError> {
    let mut region = model.clone();
    region.floats.precision = model.floats.precision.for_fronts();
    loop {
        // The lexicographic optimum of what no known point dominates is the next point.
        let point = match climb(&region, goals, options, series)? {
            Climb::Optimum(point) => point,
            Climb::Short(status) => return Ok(status),
        };
        if series.keep_latest().is_break() {
            return Ok(Status::Incomplete);
        }
        exclude_dominated(&mut region, goals, &point);
    }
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
