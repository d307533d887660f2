//! A strategy without an engine: its proposals reach the engines, and their solutions reach it.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use fastrand::Rng;

use super::harness::{
    PACKET_PERIOD, Record, check_answer, encodings_for, free, run_scripted, sample, seeds,
    strategies,
};
use super::models::optimisation;
use super::ranks::on_ranks;
use crate::local::script::Script;
use crate::model::*;
use crate::search::{LpMode, Options, Strategy, Tuning};
use crate::sharing::{Observer, SolveError, Statistics, Status};
use crate::solve;

/// Proposes solutions at random, good and bad, and damages half of them.
pub fn unreliable(solutions: &[Assignment], seed: u64) -> Script {
    let (solutions, calls) = (solutions.to_vec(), AtomicU64::new(seed << 32));
    Script::new(move |_| {
        let mut rng = Rng::with_seed(calls.fetch_add(1, Ordering::Relaxed));
        let mut values = rng.choice(&solutions)?.clone();
        let index = rng.usize(..values.0.len());
        match rng.u8(..8) {
            0 => values.0.truncate(index),
            1 => values.0[index] = rng.choice([i64::MIN, i64::MAX])?,
            // In most models, the last variable is the objective.
            2 => *values.0.last_mut()? += rng.i64(-50..=50),
            3 => values.0[index] += 1,
            _ => {}
        }
        Some(values)
    })
}

/// Adds 64 Booleans in two equations with huge coefficients, which hold unless `waiver` is true.
/// No search finds their solution in years. Returns it, as the lock's key.
fn add_lock(model: &mut Model, waiver: VarId, rng: &mut Rng) -> Vec<Pair> {
    let key: Vec<Pair> =
        (0..64).map(|_| (model.add_variable(IntSet::boolean()), rng.i64(0..=1))).collect();
    for _ in 0..2 {
        let terms: Vec<_> = key.iter().map(|it| (rng.i64(1..1 << 40), it.0)).collect();
        let total = terms.iter().zip(&key).map(|(term, pair)| term.0 * pair.1).sum();
        let sum = Condition::Linear(Linear::new(terms, Comparison::Equal, total));
        model.constraints.push(Constraint::Implies(!Literal::from(waiver), sum));
    }
    key
}

/// A model whose optimum takes three moves, and the script that makes the first and the last:
///
/// 1. The script opens the first lock, at a cost of 4.
/// 2. An engine lowers `easy` from 3 to 0. It keeps the lock open only if the proposal guides it.
/// 3. The script hears of that, and opens the second lock, for a cost of 0.
fn relay_race() -> (Model, Script) {
    let (mut model, mut rng) = (Model::default(), Rng::with_seed(0));
    let [cost, easy, waiver, never] =
        [4, 3, 1, 0].map(|high| model.add_variable(IntSet::range(0, high)));
    let keys = [never, waiver].map(|it| add_lock(&mut model, it, &mut rng));
    let sum = Linear::new([(1, easy), (1, waiver), (-1, cost)], Comparison::Equal, 0);
    model.constraints.push(Constraint::Holds(Condition::Linear(sum)));
    // Otherwise presolve would fix `easy` at 0.
    let hurdle = Linear::new([(1, easy), (-1, waiver)], Comparison::NotEqual, 1);
    model.constraints.push(Constraint::Holds(Condition::Linear(hurdle)));
    (model.goal, model.outputs) = (Goal::Minimize(cost), model.variables().collect());
    let blank = Assignment(vec![0; model.domains.len()]);
    let script = Script::new(move |incumbent| {
        let (mut values, key, settings) = match incumbent {
            None => (blank.clone(), &keys[0], [(cost, 4), (easy, 3), (waiver, 1)]),
            Some(it) if it[cost] == 1 => {
                (it.clone(), &keys[1], [(cost, 0), (easy, 0), (waiver, 0)])
            }
            Some(_) => return None,
        };
        key.iter().chain(&settings).for_each(|&(variable, value)| values[variable] = value);
        Some(values)
    });
    (model, script)
}

/// Ends a search that would otherwise go on for ever, because a solution got lost on its way.
struct Impatient(Record, Instant);

impl Observer for Impatient {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        self.0.solution(values, statistics)
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        self.0.progress(statistics)?;
        match self.1.elapsed() < Duration::from_secs(120) {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    }
}

fn run(model: &Model, options: &Options, script: Script) -> (Result<Status, SolveError>, Record) {
    let tuning = Tuning { script: Some(script), packet_period: PACKET_PERIOD, ..Tuning::default() };
    let mut observer = Impatient(Record::default(), Instant::now());
    (solve::solve_audited(model, options, tuning, &[], &mut observer), observer.0)
}

fn with_only(names: &[&str]) -> Options {
    Options { disabled: strategies(|it| !names.contains(&it)), lp: LpMode::Off, ..free(0) }
}

/// The proof shows that the last proposal has bounded an engine.
fn assert_finished((status, record): &(Result<Status, SolveError>, Record), runner: &str) {
    assert_eq!(*status, Ok(Status::Exhausted));
    let finders = record.finders.iter().map(|it| it.and_then(Strategy::name_of).unwrap());
    let legs: Vec<_> = record.solutions.iter().map(|it| it.0[0]).zip(finders).collect();
    let [(4, "scripted"), middle @ .., (0, "scripted")] = &legs[..] else { panic!("{legs:?}") };
    assert!(middle.iter().all(|it| it.1 == runner) && middle.contains(&(1, runner)), "{legs:?}");
}

#[test]
fn a_proposal_guides_the_neighbourhoods_and_bounds_the_engine() {
    let (model, script) = relay_race();
    for name in ["lns-random", "lns-graph"] {
        assert_finished(&run(&model, &with_only(&["scripted", name]), script), name);
    }
}

/// Of two workers, the first falls back on `stable`, and the second runs nothing but the script.
#[test]
fn solutions_flow_both_ways_between_threads_and_ranks() {
    let ((model, script), options) = (relay_race(), with_only(&["scripted"]));
    let on_threads = |deterministic| {
        let run = run(&model, &Options { threads: 2, deterministic, ..options.clone() }, script);
        assert_finished(&run, "stable");
        (run.1.solutions, Statistics { symmetry_time: Duration::ZERO, ..run.1.statistics })
    };
    on_threads(false);
    assert_eq!(on_threads(true), on_threads(true));
    let leads = |options: &Options| run(&model, options, script);
    assert_finished(&on_ranks(&[1, 1], &options, leads, |options| leads(options).0), "stable");
}

#[test]
fn a_proposal_solves_a_satisfaction_problem() {
    let (mut model, script) = relay_race();
    model.goal = Goal::Satisfy;
    for (threads, deterministic) in [(1, false), (2, false), (2, true)] {
        let options = Options { threads, deterministic, ..with_only(&["scripted", "stable"]) };
        assert_eq!(run(&model, &options, script).1.solutions.len(), 1);
    }
}

#[test]
fn a_proposer_that_is_always_wrong_loses_its_turns() {
    static CALLS: AtomicU64 = AtomicU64::new(0);
    let (model, solutions) = optimisation(0);
    let mut too_good = solutions[0].clone();
    too_good[model.goal.objective().unwrap()] = -model.goal.sign() * 100_000;
    let script = Script::new(move |_| {
        CALLS.fetch_add(1, Ordering::Relaxed);
        Some(too_good.clone())
    });
    let run = run(&model, &with_only(&["scripted"]), script);
    let record = check_answer(run, &model, &solutions, "a wrong objective");
    assert!(!record.finders.contains(&Some(Strategy::id("scripted"))));
    assert_eq!(CALLS.load(Ordering::Relaxed), 20);
}

#[test]
fn each_strategy_goes_on_from_a_proposal() {
    for seed in seeds().step_by(4) {
        let (model, solutions) = optimisation(seed);
        let Some(first) = solutions.first().cloned() else { continue };
        for (_, Strategy { name, .. }) in Strategy::all() {
            let first = first.clone();
            // Empty proposals are refused, so in the end it gives way even if it is alone.
            let is_first = AtomicU64::new(1);
            let script = Script::new(move |_| match is_first.swap(0, Ordering::Relaxed) {
                1 => Some(first.clone()),
                _ => Some(Assignment(Vec::new())),
            });
            let options = Options { lp: LpMode::Auto, seed, ..with_only(&["scripted", name]) };
            let run = run_scripted(
                &sample(&solutions),
                &model,
                &options,
                encodings_for(seed),
                Some(script),
            );
            check_answer(run, &model, &solutions, &format!("{name}, seed {seed}"));
        }
    }
}

#[test]
fn a_proposal_may_lie_beyond_the_range_that_the_engine_searches() {
    let mut model = Model::default();
    let x = model.add_variable(IntSet::range(IntSet::NO_LOWER, 0));
    (model.goal, model.outputs) = (Goal::Minimize(x), vec![x]);
    let values = [i64::MIN, -i64::MAX, -(1 << 62) - 5];
    let calls = AtomicU64::new(0);
    let script = Script::new(move |_| {
        let call = calls.fetch_add(1, Ordering::Relaxed) as usize;
        Some(Assignment(values.get(call).into_iter().copied().collect()))
    });
    let (status, record) = run(&model, &with_only(&["scripted"]), script);
    assert_eq!((status, record.solutions[0][x]), (Ok(Status::Unbounded), values[2]));
}
