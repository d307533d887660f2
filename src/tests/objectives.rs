//! Cut levels, goal hierarchies and Pareto fronts, on random models.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use super::harness::{brute_force, check_run, encodings_for, record, seeds};
use super::models::{knotted_model, mixed_model, optimisation};
use super::sketch::Sketch;
use crate::model::*;
use crate::search::{CutLevels, CutMode, Options};
use crate::sharing::{Gap, Observer, Statistics, Status};
use crate::solve;

const MODES: [CutMode; 3] = [CutMode::Binary, CutMode::Eager, CutMode::Pessimistic];

fn cost(goal: Goal, values: &Assignment) -> i64 {
    values[goal.objective().unwrap()] * if matches!(goal, Goal::Minimize(_)) { 1 } else { -1 }
}

#[test]
fn cut_levels_match_brute_force_from_any_start() {
    for seed in seeds().step_by(2) {
        let (model, solutions) = optimisation(seed);
        let mut rng = fastrand::Rng::with_seed(seed);
        for mode in MODES {
            let start =
                [None, Some(rng.i64(-50..=150)), Some(i64::MIN), Some(i64::MAX)][rng.usize(..4)];
            let cut_levels = Some(CutLevels { mode, start, limit: None });
            let (free_search, threads) = (rng.bool(), rng.usize(1..=2));
            let options = Options { cut_levels, free_search, threads, ..Options::default() };
            check_run(&model, &solutions, &options, encodings_for(seed));
        }
    }
}

#[test]
fn cut_levels_keep_to_their_limit_and_precision_and_then_claim_nothing() {
    let (mut unmet_limits, mut early_stops) = (0, 0);
    for seed in seeds().step_by(2) {
        let (model, solutions) = optimisation(seed);
        let Some(least) = solutions.iter().map(|it| cost(model.goal, it)).min() else { continue };
        let most = least + fastrand::Rng::with_seed(seed).i64(-8..=24);
        let limit = Some(if matches!(model.goal, Goal::Minimize(_)) { most } else { -most });
        let cut_levels = Some(CutLevels { mode: MODES[seed as usize / 6 % 3], start: None, limit });
        let gap = Gap { absolute: 6.0, relative: 0.0 };
        let (status, run) = record(&model, &Options { cut_levels, gap, ..Options::default() });
        let costs: Vec<i64> = run.solutions.iter().map(|it| cost(model.goal, it)).collect();
        assert!(costs.iter().all(|&cost| cost <= most));
        assert_eq!(costs.is_empty(), most < least);
        assert!(costs.last().is_none_or(|&best| best <= least + 6));
        assert!(status == Status::Incomplete || costs.last() == Some(&least));
        unmet_limits += usize::from(costs.is_empty());
        early_stops += usize::from(status == Status::Incomplete && !costs.is_empty());
    }
    assert!(unmet_limits > 0 && early_stops > 0);
}

/// A model, some goals, and their costs in each solution.
fn with_goals(seed: u64) -> (Model, Vec<Goal>, BTreeSet<Vec<i64>>) {
    let mut sketch = Sketch::new(seed);
    [mixed_model, knotted_model][seed as usize / 2 % 2](&mut sketch);
    let variables: Vec<VarId> = sketch.model.variables().collect();
    let goals = sketch.several(1..=4, |it| {
        it.pick(&[Goal::Minimize, Goal::Maximize])(
            variables[it.rng.usize(..variables.len().min(7))],
        )
    });
    let outcomes = brute_force(&sketch.model).iter().map(|it| costs(&goals, it)).collect();
    if sketch.rng.bool() {
        sketch.model.search = sketch.random_search();
    }
    sketch.model.outputs = variables[..3].into();
    (sketch.model, goals, outcomes)
}

fn costs(goals: &[Goal], values: &Assignment) -> Vec<i64> {
    goals.iter().map(|&goal| cost(goal, values)).collect()
}

pub fn varied_options(seed: u64) -> Options {
    Options {
        free_search: seed.is_multiple_of(3),
        threads: 1 + usize::from(seed.is_multiple_of(5)),
        seed,
        ..Options::default()
    }
}

#[test]
fn a_hierarchy_improves_until_its_lexicographic_optimum() {
    for seed in seeds().step_by(2) {
        let (mut model, goals, outcomes) = with_goals(seed);
        model.objectives = Some(Objectives::Lexicographic(goals.clone()));
        let (status, run) = record(&model, &varied_options(seed));
        assert!(run.solutions.iter().all(|it| model.check(it).is_ok()));
        let found: Vec<_> = run.solutions.iter().map(|it| costs(&goals, it)).collect();
        assert!(found.is_sorted_by(|earlier, later| earlier > later), "{model:?}");
        assert_eq!((status, found.last()), (Status::Exhausted, outcomes.first()), "{model:?}");
    }
}

#[derive(Default)]
pub struct Front {
    latest: Option<Assignment>,
    pub points: Vec<Assignment>,
}

impl Observer for Front {
    fn solution(&mut self, values: &Assignment, _: &Statistics) -> ControlFlow<()> {
        self.latest = Some(values.clone());
        ControlFlow::Continue(())
    }

    fn progress(&mut self, _: &Statistics) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn keep_latest(&mut self) -> ControlFlow<()> {
        self.points.push(self.latest.take().unwrap());
        ControlFlow::Continue(())
    }
}

#[test]
fn each_point_of_a_pareto_front_comes_once() {
    let mut longest = 0;
    for seed in seeds().step_by(2) {
        let (mut model, goals, outcomes) = with_goals(seed);
        model.objectives = Some(Objectives::Pareto(goals.clone()));
        let mut front = Front::default();
        assert_eq!(solve::solve(&model, &varied_options(seed), &mut front), Ok(Status::Exhausted));
        assert!(front.latest.is_none() && front.points.iter().all(|it| model.check(it).is_ok()));
        let dominates = |a: &Vec<i64>, b: &Vec<i64>| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        let expected =
            outcomes.iter().filter(|it| !outcomes.iter().any(|other| dominates(other, it)));
        assert!(front.points.iter().map(|it| costs(&goals, it)).eq(expected.cloned()), "{model:?}");
        longest = front.points.len().max(longest);
    }
    assert!(longest > 3);
}

#[test]
fn every_optimal_solution_comes_once() {
    let mut longest = 0;
    for seed in seeds().step_by(2) {
        let (mut model, goals, outcomes) = with_goals(seed);
        let goals = if seed % 4 == 0 { &goals[..1] } else { &goals[..] };
        match goals {
            &[goal] => model.goal = goal,
            _ => model.objectives = Some(Objectives::Lexicographic(goals.to_vec())),
        }
        let shown = |it: &Assignment| Vec::from_iter(it.of(&model.outputs));
        let is_optimal =
            |it: &&Assignment| costs(goals, it) == outcomes.first().unwrap()[..goals.len()];
        let expected =
            BTreeSet::from_iter(brute_force(&model).iter().filter(is_optimal).map(shown));
        for more_optima in [1, u64::MAX] {
            let (options, mut front) =
                (Options { more_optima, ..varied_options(seed) }, Front::default());
            assert_eq!(solve::solve(&model, &options, &mut front), Ok(Status::Exhausted));
            assert!(front.points.iter().all(|it| model.check(it).is_ok() && is_optimal(&it)));
            let count = expected.len().min(more_optima.saturating_add(1) as usize);
            let found = BTreeSet::from_iter(front.points.iter().map(shown));
            assert_eq!((front.points.len(), found.len()), (count, count), "{model:?}");
        }
        longest = expected.len().max(longest);
    }
    assert!(longest > 3);
}
