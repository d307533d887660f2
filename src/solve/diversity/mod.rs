//! Good solutions that differ. The first is the best, and each later one is as far from those before
//! it as the gap allows. This is the greedy method of Ingmar, Garcia de la Banda, Stuckey and Tack,
//! "Modelling Diversity of Solutions".

mod distances;

use std::ops::ControlFlow;
use std::time::Instant;

use super::series::{Series, Stage, objective, warm_start};
use crate::model::{Assignment, Diversity, Goal, Model, Number};
use crate::real::{ROOM, to_ordinal};
use crate::search::Options;
use crate::sharing::{Observer, SolveError, Status};

/// Under a time limit, the first solution gets half, since all others are measured by its objective.
const FIRST_SHARE: f64 = 0.5;
/// The later ones share the rest evenly. This part of one share is kept in hand for the last to end in.
const SPARE_SHARE: f64 = 0.25;

/// The search for one solution. It ends when its time is up, but not before it has one.
struct Turn {
    deadline: Option<Instant>,
    best: Option<Assignment>,
    is_first: bool,
}

impl Turn {
    fn new(share: f64, is_first: bool, options: &Options) -> Self {
        let now = Instant::now();
        let deadline =
            options.deadline.map(|it| now + (it.saturating_duration_since(now)).mul_f64(share));
        Self { deadline, best: None, is_first }
    }
}

impl Stage for Turn {
    fn is_news(&self, _: &Assignment) -> bool {
        true
    }

    fn note(&mut self, values: &Assignment, _: &mut dyn Observer) -> ControlFlow<()> {
        self.best = Some(values.clone());
        ControlFlow::Continue(())
    }

    fn has_the_bound(&self) -> bool {
        self.is_first
    }

    fn is_over(&self) -> bool {
        self.best.is_some() && self.deadline.is_some_and(|it| Instant::now() >= it)
    }
}

/// With any solution the status is incomplete, since the last one is no optimum.
pub(super) fn search(
    model: &Model,
    diversity: &Diversity,
    options: &Options,
    series: &mut Series,
) -> Result<Status, SolveError> {
    let mut region = Model { objectives: None, ..model.clone() };
    let options = &Options { all_solutions: false, ..options.clone() };
    let mut turn = Turn::new(if diversity.count > 1 { FIRST_SHARE } else { 1.0 }, true, options);
    let status = series.search(&region, options, &mut turn)?.announce();
    let Some(first) = turn.best.filter(|_| status != Status::Unbounded) else { return Ok(status) };
    keep_within(diversity.gap, &first, &mut region);
    // The distances break them.
    region.symmetries.clear();
    let options = &Options { gap: Default::default(), cut_levels: None, ..options.clone() };
    let mut found = vec![first];
    while series.keep_latest().is_continue() && !series.is_halted {
        let left = diversity.count - found.len() as u64;
        if left == 0 {
            break;
        }
        let mut stage = region.clone();
        // The gap makes solutions hard to find. The best one has room for changes, so others are near it.
        stage.search.steps.insert(0, warm_start(&region, &found[0]));
        stage.goal = Goal::Maximize(distances::score(diversity, &found, &mut stage));
        let mut turn = Turn::new(1.0 / (left as f64 + SPARE_SHARE), false, options);
        let status = series.search(&stage, options, &mut turn)?.announce();
        let Some(next) = turn.best else {
            if status == Status::Exhausted {
                log::warn!("no more solutions are within the gap and the limits on distance");
            }
            break;
        };
        found.push(next);
    }
    Ok(Status::Incomplete)
}

fn keep_within(gap: f64, best: &Assignment, region: &mut Model) {
    let goal = region.goal;
    if goal == Goal::Satisfy || gap.is_infinite() {
        return;
    }
    let (variable, sign) = (objective(goal), goal.sign());
    let worst = match Number::new(sign * best[variable], region.is_float(variable)) {
        Number::Float(cost) => to_ordinal(cost + gap * cost.abs() + ROOM * cost.abs().max(1.0)),
        // The room makes up for a decimal such as 0.29, whose double is a little less.
        Number::Int(cost) => cost.saturating_add((gap * (cost as f64).abs() * (1.0 + ROOM)) as i64),
    };
    region.restrict(variable, &goal.values_as_good_as(sign * worst));
}
