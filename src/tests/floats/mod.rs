//! Models with floats: against exact fractions or wider arithmetic, and around a planted solution.

mod exact;
mod mixed;
mod nested;
mod numbers;
mod planting;
mod ties;

use std::ops::ControlFlow;

use super::harness::{PACKET_PERIOD, Record, seeds};
use super::ranks::on_ranks;
use crate::engine::ReductionSchedule;
use crate::model::{Assignment, Goal, Model, Pair};
use crate::search::{LpMode, Options, Tuning};
use crate::sharing::{Observer, Statistics, Status};
use crate::solve;
use planting::{Kind, Planting};

/// A search of a model with functions is stopped after this many conflicts.
const MOST_CONFLICTS: u64 = 3_000;
/// One seed in this many runs with a second rank.
const SEEDS_PER_RANKED_RUN: u64 = 5;

/// A record of the search, and the number of conflicts at which to stop it.
struct Budgeted(Record, u64);

impl Observer for Budgeted {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        self.0.solution(values, statistics)?;
        if self.0.solutions.len() < 1_000 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        self.0.progress(statistics)?;
        if statistics.conflicts < self.1 {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

fn random_options(seed: u64) -> Options {
    let mut rng = fastrand::Rng::with_seed(seed);
    Options {
        free_search: rng.bool(),
        no_presolve: rng.u8(..4) == 0,
        threads: [1, 1, 2, 3][rng.usize(..4)],
        lp: [LpMode::Off, LpMode::Auto, LpMode::Full][rng.usize(..3)],
        deterministic: rng.bool(),
        seed,
        ..Options::default()
    }
}

/// Solves with every inference audited against the `known` solutions.
fn run_within_budget(
    model: &Model,
    options: &Options,
    known: &[Vec<Pair>],
    conflicts: u64,
    case: &str,
) -> (Status, Record) {
    let tuning = Tuning {
        reductions: ReductionSchedule { interval: 20, growth: 10 },
        restart_scale: 5,
        ticks_per_turn: 2_000,
        ticks_per_round: 3_000,
        packet_period: PACKET_PERIOD,
        stalling_failures: 1,
        linear_part: [0.0, 0.9][options.seed as usize % 2],
        shrinking: (0.1, 1),
        dual_noise: [0.0, 1e-4, 1.5][options.seed as usize % 3],
        ..Tuning::default()
    };
    let run = |options: &Options| {
        let mut observer = Budgeted(Record::default(), conflicts);
        (solve::solve_audited(model, options, tuning, known, &mut observer), observer.0)
    };
    let (status, record) =
        if options.seed.is_multiple_of(SEEDS_PER_RANKED_RUN) && !options.all_solutions {
            let options = &Options { deterministic: false, ..options.clone() };
            on_ranks(&[1, options.threads], options, run, |options| run(options).0)
        } else {
            run(options)
        };
    (status.unwrap_or_else(|error| panic!("{error}, {case}")), record)
}

/// Solves a model with a known solution, which no answer may contradict.
fn check_against(known: &Assignment, model: &Model, options: &Options) -> (Status, Record) {
    let case = format!("seed {}: {options:?}, {model:?}, {known:?}", options.seed);
    assert_eq!(model.check(known), Ok(()), "{case}");
    let pairs = model.variables().zip(known.0.iter().copied()).collect();
    let (status, record) = run_within_budget(model, options, &[pairs], MOST_CONFLICTS, &case);
    assert!(status != Status::Exhausted || !record.solutions.is_empty(), "refuted, {case}");
    if let Some(objective) = model.goal.objective() {
        let cost = |value| {
            model.goal.sign() as f64
                * crate::model::Number::new(value, model.is_float(objective)).real()
        };
        let limit =
            cost(known[objective]) + 2.0 * model.floats.precision.gap_at(cost(known[objective]));
        assert!(record.bounds.iter().all(|&bound| cost(bound) <= limit), "a wrong bound, {case}");
        let best = record.solutions.last().map(|it| cost(it[objective]));
        assert!(status != Status::Exhausted || best <= Some(limit), "a false optimum, {case}");
    }
    (status, record)
}

/// How many of the seeds' models are answered in full.
fn count_answered(kind: Kind) -> u64 {
    let is_answered = |&seed: &u64| {
        let Planting { model, planted, .. } = Planting::random(seed, kind);
        let (status, record) = check_against(&planted, &model, &random_options(seed));
        let is_answered = if model.goal == Goal::Satisfy {
            !record.solutions.is_empty()
        } else {
            status != Status::Incomplete
        };
        assert!(is_answered || kind == Kind::Smooth, "seed {seed} is left open: {model:?}");
        is_answered
    };
    seeds().filter(is_answered).count() as u64
}

#[test]
fn planted_linear_models_are_solved() {
    assert_eq!(count_answered(Kind::Linear), seeds().end);
}

#[test]
fn planted_piecewise_linear_models_are_solved() {
    assert_eq!(count_answered(Kind::Piecewise), seeds().end);
}

#[test]
fn planted_models_with_functions_are_never_refuted_and_mostly_solved() {
    let answered = count_answered(Kind::Smooth);
    assert!(10 * answered >= 9 * seeds().end, "only {answered} are answered");
}
