//! The checks that every constraint goes through. A new constraint adds only a generator.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Duration;

use super::proofs::{check_encoding, check_proofs, wants_only_proofs};
use super::sketch::Sketch;
use crate::engine::ReductionSchedule;
use crate::local::check_local_search;
use crate::local::script::Script;
use crate::lower::{self, Encodings, Settings};
use crate::model::{Assignment, Constraint, Goal, Model, VarId};
use crate::search::{LpMode, Options, Sbds, Strategy, Tuning};
use crate::sharing::{Observer, SolveError, Statistics, Status, StrategyId, Techniques};
use crate::solve;
use crate::symmetry::check_symmetries;

/// Each witness has to be lowered on an engine of its own, so a larger set of solutions is sampled.
const MOST_WITNESSES: usize = 150;
/// The errors that are added to the LP's duals, one for each seed in turn. No such error may make
/// an inference wrong.
const DUAL_NOISES: [f64; 3] = [0.0, 1e-4, 1.5];
/// Short enough for ranks to talk before a small model is solved.
pub const PACKET_PERIOD: Duration = Duration::from_micros(200);

pub const ENCODINGS: [Encodings; 3] =
    [Encodings::BySize, Encodings::Propagators, Encodings::Largest];

/// The encodings for a seed. Half of all seeds get the usual ones.
pub fn encodings_for(seed: u64) -> Encodings {
    let drawn = fastrand::Rng::with_seed(seed).usize(..2 * (ENCODINGS.len() - 1));
    ENCODINGS.get(drawn).copied().unwrap_or(Encodings::BySize)
}

/// The seeds that each generator gets. `LAZULI_TEST_SEEDS` asks for more, or for a range of them.
pub fn seeds() -> std::ops::Range<u64> {
    let asked = std::env::var("LAZULI_TEST_SEEDS").unwrap_or_else(|_| "200".into());
    let (first, end) = asked.split_once("..").unwrap_or(("0", &asked));
    first.parse().expect("a number")..end.parse().expect("a number")
}

#[derive(Default)]
pub struct Record {
    pub solutions: Vec<Assignment>,
    /// By solution.
    pub finders: Vec<Option<StrategyId>>,
    pub bounds: Vec<i64>,
    pub statistics: Statistics,
}

impl Observer for Record {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        self.finders.push(statistics.strategy);
        self.solutions.push(values.clone());
        ControlFlow::Continue(())
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        self.statistics = *statistics;
        self.bounds.extend(statistics.objective_bound);
        ControlFlow::Continue(())
    }
}

pub fn record(model: &Model, options: &Options) -> (Status, Record) {
    let mut record = Record::default();
    (solve::solve(model, options, &mut record).unwrap(), record)
}

pub fn free(seed: u64) -> Options {
    Options { free_search: true, seed, ..Options::default() }
}

/// One strategy on one thread, with no presolve, no symmetry and no relaxation.
pub fn plainest() -> Options {
    Options {
        free_search: true,
        no_presolve: true,
        sbds: Sbds::Off,
        lp: LpMode::Off,
        disabled: strategies(|it| it != "stable"),
        ..Options::default()
    }
}

/// For a model beyond brute force: checks a run's optimum, and audits it against the solutions that the
/// plainest search finds. Returns the techniques that have acted.
pub fn check_optimum(
    model: &Model,
    optimum: Option<i64>,
    options: &Options,
    encodings: Encodings,
) -> Techniques {
    let seed = options.seed;
    let witnesses = record(model, &Options { seed, ..plainest() }).1.solutions;
    let (status, run) = run_audited(&witnesses, model, options, encodings);
    let best = run.solutions.last().map(|it| it[model.goal.objective().unwrap()]);
    assert_eq!((status, best), (Ok(Status::Exhausted), optimum), "seed {seed}");
    run.statistics.techniques
}

/// The names of the strategies that pass a test, for turning them off.
pub fn strategies(mut test: impl FnMut(&str) -> bool) -> Vec<String> {
    Strategy::all().map(|it| it.1.name).filter(|name| test(name)).map(String::from).collect()
}

/// Every solution, in lexicographic order.
pub fn brute_force(model: &Model) -> Vec<Assignment> {
    let mut decided_at = vec![Vec::new(); model.domains.len() + 1];
    for constraint in &model.constraints {
        let last = model.operands(constraint).iter().map(|it| it.index() + 1).max();
        decided_at[last.unwrap_or(0)].push(constraint);
    }
    let mut solutions = Vec::new();
    complete(&mut Assignment(Vec::new()), model, &decided_at, &mut solutions);
    solutions
}

/// Tries every value of the next variable. `decided_at` has the constraints by how many variables
/// they need.
fn complete(
    values: &mut Assignment,
    model: &Model,
    decided_at: &[Vec<&Constraint>],
    solutions: &mut Vec<Assignment>,
) {
    if !decided_at[values.0.len()].iter().all(|constraint| constraint.holds(model, values)) {
        return;
    }
    let Some(domain) = model.domains.get(values.0.len()) else {
        return solutions.push(values.clone());
    };
    for value in domain.values() {
        values.0.push(value);
        complete(values, model, decided_at, solutions);
        values.0.pop();
    }
}

/// Compares the solver with brute force on the generator's models, and audits every inference.
pub fn check_against_brute_force(generate: impl Fn(&mut Sketch)) {
    check_with_options(&Options::default(), generate);
}

pub fn check_with_options(options: &Options, generate: impl Fn(&mut Sketch)) {
    let mut satisfiable = 0;
    for seed in seeds() {
        let mut sketch = Sketch::new(seed);
        generate(&mut sketch);
        sketch.model.outputs = sketch.model.variables().collect();
        let solutions = brute_force(&sketch.model);
        satisfiable += u64::from(!solutions.is_empty());
        check_proofs(&sketch.model, &solutions, seed);
        if wants_only_proofs() {
            continue;
        }
        check_encoding(&sketch.model, &solutions, seed);
        check_symmetries(&sketch.model, &solutions);
        check_local_search(&sketch.model, &solutions, seed);
        let unsimplified = ENCODINGS.map(|encodings| (encodings, true));
        for (encodings, no_presolve) in
            unsimplified.into_iter().chain([(sketch.pick(&ENCODINGS), false)])
        {
            sketch.model.search = sketch.random_search();
            let lp = if no_presolve { LpMode::Off } else { LpMode::Auto };
            let options = Options { all_solutions: true, no_presolve, lp, seed, ..options.clone() };
            check_run(&sketch.model, &solutions, &options, encodings);
        }
        check_relaxation(sketch, &solutions, Options { seed, ..options.clone() });
    }
    assert!(5 * satisfiable >= seeds().end, "only {satisfiable} of the models have a solution");
}

/// Optimises a variable with the relaxation at every node. The audit checks each row and cut.
fn check_relaxation(mut sketch: Sketch, solutions: &[Assignment], options: Options) {
    let Some(objective) = sketch.rng.choice(sketch.model.outputs.clone()) else { return };
    let goal = sketch.pick(&[Goal::Minimize, Goal::Maximize]);
    sketch.model.goal = goal(objective);
    let [no_presolve, free_search] = [(); 2].map(|()| sketch.rng.bool());
    let encodings = sketch.pick(&ENCODINGS);
    let options = Options { lp: LpMode::Full, no_presolve, free_search, ..options };
    check_run(&sketch.model, solutions, &options, encodings);
}

/// Checks one run against the model's solutions, with a tiny clause database and many restarts.
pub fn check_run(
    model: &Model,
    solutions: &[Assignment],
    options: &Options,
    encodings: Encodings,
) -> Record {
    check_run_against(&sample(solutions), model, solutions, options, encodings)
}

/// As many of the solutions as a run can be audited against.
pub fn sample(solutions: &[Assignment]) -> Vec<Assignment> {
    solutions.iter().step_by(solutions.len().div_ceil(MOST_WITNESSES).max(1)).cloned().collect()
}

pub fn run_audited(
    witnesses: &[Assignment],
    model: &Model,
    options: &Options,
    encodings: Encodings,
) -> (Result<Status, SolveError>, Record) {
    run_scripted(witnesses, model, options, encodings, None)
}

/// A tiny clause database, many restarts and short turns, so that small models meet all of a search.
pub fn restless(seed: u64, encodings: Encodings) -> Tuning {
    Tuning {
        lowering: Settings { encodings, ..Settings::default() },
        reductions: ReductionSchedule { interval: 2, growth: 1 },
        runs_before_creep_check: 8,
        least_deferred_width: 3,
        restart_scale: 1,
        ticks_per_turn: 200,
        ticks_before_plateaus: 0,
        ticks_per_round: 300,
        packet_period: PACKET_PERIOD,
        stalling_failures: 1,
        small_neighbourhood: 0.5,
        // Three runs of four take any model for linear, so that those reductions meet all constraints.
        linear_part: if seed % 4 == 3 { 0.9 } else { 0.0 },
        shrinking: (0.1, 1),
        dual_noise: DUAL_NOISES[seed as usize % DUAL_NOISES.len()],
        ..Tuning::default()
    }
}

/// An audited run, in which the strategy `scripted` follows the script.
pub fn run_scripted(
    witnesses: &[Assignment],
    model: &Model,
    options: &Options,
    encodings: Encodings,
    script: Option<Script>,
) -> (Result<Status, SolveError>, Record) {
    let tuning = Tuning { script, ..restless(options.seed, encodings) };
    let known: Vec<Vec<_>> =
        witnesses.iter().map(|it| model.variables().zip(it.0.clone()).collect()).collect();
    let mut record = Record::default();
    (solve::solve_audited(model, options, tuning, &known, &mut record), record)
}

/// As [`check_run`], with a choice of the solutions that each inference is audited against.
pub fn check_run_against(
    witnesses: &[Assignment],
    model: &Model,
    solutions: &[Assignment],
    options: &Options,
    encodings: Encodings,
) -> Record {
    let run = run_audited(witnesses, model, options, encodings);
    check_answer(run, model, solutions, &format!("{options:?}, {encodings:?}, {model:?}"))
}

/// Checks that a run has ended with the optimum, or has listed each solution once.
pub fn check_answer(
    (status, record): (Result<Status, SolveError>, Record),
    model: &Model,
    solutions: &[Assignment],
    case: &str,
) -> Record {
    assert_eq!(status, Ok(Status::Exhausted), "{case}");

    if let Some(objective) = model.goal.objective() {
        let sign = if matches!(model.goal, Goal::Minimize(_)) { 1 } else { -1 };
        let cost = |solution: &Assignment| sign * solution[objective];
        let costs: Vec<i64> = record.solutions.iter().map(cost).collect();
        assert!(costs.is_sorted_by(|earlier, later| earlier > later), "{case}");
        assert_eq!(costs.last().copied(), solutions.iter().map(cost).min(), "{case}");
        let is_valid = |bound| costs.last().is_none_or(|&least| sign * bound <= least);
        assert!(record.bounds.iter().all(is_valid), "{case}");
    } else {
        let shown = |it: &Assignment| model.outputs.iter().map(|&output| it[output]).collect();
        let expected: BTreeSet<Vec<i64>> = solutions.iter().map(shown).collect();
        let mut found: Vec<Vec<i64>> = record.solutions.iter().map(shown).collect();
        found.sort();
        assert_eq!(found, Vec::from_iter(expected), "{case}");
    }
    record
}

/// What a propagator leaves at its fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    /// Every value is in a solution.
    Domain,
    /// Every bound is in a solution, as long as no domain has holes.
    Bounds,
}

/// Checks a claimed consistency along random branches. The operands are distinct variables.
pub fn check_consistency(consistency: Consistency, generate: impl Fn(&mut Sketch)) {
    for seed in seeds() {
        let mut sketch = Sketch { reuse: 0.0, views: 0.0, ..Sketch::new(seed) };
        generate(&mut sketch);
        if consistency == Consistency::Bounds {
            for domain in &mut sketch.model.domains {
                let (low, high) = domain.bounds().expect("a drawn domain has a value");
                *domain = (low..=high).collect();
            }
        }
        let Sketch { model, rng, .. } = &mut sketch;
        let mut solutions = brute_force(model);
        let Ok(lower::Lowered { mut engine, ints, .. }) = lower::lower(model, Settings::default())
        else {
            assert!(solutions.is_empty(), "{model:?}");
            continue;
        };
        while engine.propagate().is_ok() {
            let (state, int) = (&engine.state, |variable: VarId| ints[variable.index()]);
            solutions
                .retain(|values| model.variables().all(|it| state.contains(int(it), values[it])));
            let mut choices = Vec::new();
            for variable in model.variables() {
                let (low, high) = state.bounds(int(variable));
                for value in state.values(int(variable)) {
                    let is_claimed =
                        consistency == Consistency::Domain || value == low || value == high;
                    let is_supported = solutions.iter().any(|values| values[variable] == value);
                    assert!(
                        is_supported || !is_claimed,
                        "{variable:?} = {value}, seed {seed}, {model:?}"
                    );
                    if value < high {
                        choices.push(match consistency {
                            Consistency::Domain => int(variable).differs_from(value),
                            Consistency::Bounds => int(variable).at_most(value),
                        });
                    }
                }
            }
            let Some(choice) = rng.choice(choices) else { break };
            engine.decide(choice.negated_if(rng.u8(..3) == 0));
        }
    }
}
