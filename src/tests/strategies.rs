//! The portfolio, its threads and the model's own meta-search, on random optimisation models.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::harness::{Record, brute_force, check_run, seeds};
use super::long_runs::{project, tour};
use super::sketch::Sketch;
use super::whole_models::{knotted_model, mixed_model};
use crate::model::globals::{Scheduling, Task};
use crate::model::*;
use crate::search::{self, Gap, Observer, Options, Statistics, Status, Strategy};

fn free(seed: u64) -> Options {
    Options { free_search: true, seed, ..Options::default() }
}

fn only(strategy: Strategy, seed: u64) -> Options {
    let others = Strategy::NAMED.iter().map(|it| it.1).filter(|&it| it != strategy);
    Options { disabled: others.collect(), ..free(seed) }
}

/// Five tasks of which some are optional or vary in length, on two resources.
fn tasks(sketch: &mut Sketch) {
    let tasks = sketch.several(5..=5, |it| {
        let varies = it.rng.u8(..5) == 0;
        let duration = if varies { IntSet::range(0, 2) } else { IntSet::single(it.rng.i64(1..=2)) };
        let present = if it.rng.u8(..6) == 0 { IntSet::boolean() } else { IntSet::single(1) };
        let domains = [IntSet::range(0, 4), duration, present, IntSet::single(it.rng.i64(1..=2))];
        let [start, duration, present, usage] = domains.map(|each| it.model.add_variable(each));
        (Task { start, duration, present }, usage)
    });
    let machine = tasks.iter().step_by(2).map(|it| it.0).collect();
    let (is_strict, capacity) = (sketch.rng.bool(), sketch.constant(3));
    sketch.post(Scheduling::Disjunctive { tasks: machine, is_strict }.into());
    sketch.post(Scheduling::Cumulative { tasks: tasks.into(), capacity }.into());
}

/// A model with a weighted sum for its objective, and all its solutions.
pub fn optimisation(seed: u64) -> (Model, Vec<Assignment>) {
    let mut sketch = Sketch::new(seed);
    [mixed_model, knotted_model, tasks][seed as usize % 3](&mut sketch);
    let variables: Vec<VarId> = sketch.model.variables().collect();
    let mut terms: Vec<_> = variables.iter().map(|&it| (sketch.rng.i64(-4..=9), it)).collect();
    let constant = sketch.rng.i64(-9..=9);
    let mut solutions = brute_force(&sketch.model);
    for solution in &mut solutions {
        let sum: i64 = terms.iter().map(|&(weight, it)| weight * solution[it]).sum();
        solution.0.push(sum - constant);
    }
    sketch.model.search = sketch.random_search();
    let objective = sketch.model.add_variable(IntSet::range(-100_000, 100_000));
    terms.push((-1, objective));
    let definition = Linear::new(terms, Comparison::Equal, constant);
    sketch.post(Constraint::Holds(Condition::Linear(definition)));
    sketch.model.goal = sketch.pick(&[Goal::Minimize, Goal::Maximize])(objective);
    sketch.model.outputs = variables;
    (sketch.model, solutions)
}

/// Too large for brute force.
pub fn large(seed: u64) -> Model {
    let mut sketch = Sketch::new(seed);
    let cost = sketch.model.add_variable(IntSet::range(0, 10_000));
    [project, tour][seed as usize % 2](&mut sketch, cost);
    Model { goal: Goal::Minimize(cost), ..sketch.model }
}

pub fn record(model: &Model, options: &Options) -> (Status, Record) {
    let mut record = Record::default();
    (search::solve(model, options, &mut record).unwrap(), record)
}

#[test]
fn each_strategy_alone_matches_brute_force() {
    let mut finds = vec![0; Strategy::NAMED.len()];
    for seed in seeds().step_by(2) {
        let (model, solutions) = optimisation(seed);
        for (&(_, strategy), finds) in Strategy::NAMED.iter().zip(&mut finds) {
            let record = check_run(&model, &solutions, &only(strategy, seed), seed % 4 == 0);
            *finds += record.finders.iter().filter(|&&it| it == Some(strategy)).count();
        }
    }
    for (&(name, strategy), finds) in Strategy::NAMED.iter().zip(finds) {
        assert!(finds > 0 || strategy == Strategy::Steps, "{name} never found a solution");
    }
}

#[test]
fn the_portfolio_matches_brute_force_on_any_number_of_threads() {
    for seed in seeds().step_by(2) {
        let (model, solutions) = optimisation(seed);
        for threads in [1, 2, 8] {
            let options =
                Options { threads, free_search: seed % 4 == 0 || threads == 1, ..free(seed) };
            check_run(&model, &solutions, &options, seed % 8 < 4);
        }
    }
}

#[test]
fn threads_list_each_solution_once() {
    for seed in seeds().step_by(2) {
        let (mut model, solutions) = optimisation(seed);
        model.goal = Goal::Satisfy;
        model.outputs.truncate(2 + seed as usize % 7);
        for threads in [2, 8] {
            let options =
                Options { threads, all_solutions: true, free_search: seed % 4 == 0, ..free(seed) };
            check_run(&model, &solutions, &options, true);
        }
    }
}

/// These runs are long enough for the workers to meet.
#[test]
fn threads_agree_on_the_optimum_of_larger_models() {
    for seed in seeds().step_by(25) {
        let model = large(seed);
        let optimum = Vec::from_iter(record(&model, &free(seed)).1.solutions.pop());
        for threads in [2, 8] {
            check_run(&model, &optimum, &Options { threads, ..free(seed) }, true);
        }
    }
}

/// A kept order and the search's own choice make a cycle, which must not be walked round.
#[test]
fn schedule_neighbourhoods_cope_with_a_wide_horizon() {
    let mut sketch = Sketch::new(0);
    let (duration, present) = (sketch.constant(3), sketch.constant(1));
    let starts = sketch.several(5..=5, |it| it.model.add_variable(IntSet::range(0, 1 << 40)));
    let tasks = starts.iter().map(|&start| Task { start, duration, present }).collect();
    sketch.post(Scheduling::Disjunctive { tasks, is_strict: true }.into());
    let inversions = sketch.model.add_variable(IntSet::range(0, 10));
    let mut terms = vec![(-1, inversions)];
    for (index, &later) in starts.iter().enumerate() {
        for &earlier in &starts[..index] {
            let is_inverted = sketch.model.add_variable(IntSet::boolean());
            let test = Linear::new([(1, later), (-1, earlier)], Comparison::AtMost, -1);
            sketch.post(Constraint::Equivalent(is_inverted.into(), Condition::Linear(test)));
            terms.push((1, is_inverted));
        }
    }
    sketch.post(Constraint::Holds(Condition::Linear(Linear::new(terms, Comparison::Equal, 0))));
    for goal in [Goal::Minimize, Goal::Maximize] {
        sketch.model.goal = goal(inversions);
        let options = Options { sbds: search::Sbds::OFF, ..only(Strategy::ScheduleLns, 0) };
        let (status, run) = record(&sketch.model, &options);
        let expected = if sketch.model.goal == Goal::Minimize(inversions) { 0 } else { 10 };
        assert_eq!((status, run.statistics.objective_bound), (Status::Exhausted, Some(expected)));
    }
}

#[test]
fn variables_without_bounds_stay_near_zero() {
    let mut model = Model { domains: vec![IntSet::unbounded(); 2], ..Model::default() };
    let less = Linear::new([(1, VarId::new(0)), (-1, VarId::new(1))], Comparison::AtMost, -1);
    model.constraints.push(Constraint::Holds(Condition::Linear(less)));
    for seed in 0..8 {
        let solutions = record(&model, &only(Strategy::Diverse, seed)).1.solutions;
        assert!(solutions[0].0.iter().all(|value| value.abs() <= 1), "{solutions:?}");
    }
}

#[test]
fn threads_share_a_long_enumeration() {
    let mut model = Model { domains: vec![IntSet::range(1, 6); 6], ..Model::default() };
    model.outputs = model.variables().collect();
    let options = Options { threads: 4, all_solutions: true, ..Options::default() };
    check_run(&model, &brute_force(&model), &options, true);
}

#[test]
fn one_thread_and_one_seed_repeat_their_solutions() {
    let mut seeds_matter = false;
    for model in (0..4).map(large) {
        let optimum = &Vec::from_iter(record(&model, &free(0)).1.solutions.pop());
        let [first, again, other] =
            [7, 7, 8].map(|seed| check_run(&model, optimum, &free(seed), true));
        assert_eq!(first.solutions, again.solutions);
        assert_eq!(first.statistics.conflicts, again.statistics.conflicts);
        seeds_matter |= first.statistics.conflicts != other.statistics.conflicts;
    }
    assert!(seeds_matter);
}

#[test]
fn a_gap_stops_early_and_claims_nothing() {
    let limits = [Gap { absolute: 60, relative: 0.0 }, Gap { absolute: 0, relative: 0.5 }];
    for gap in limits {
        let mut early_stops = 0;
        for model in (0..6).map(large) {
            let cost = |record: &Record| record.solutions.last().unwrap().0[0];
            let optimum = cost(&record(&model, &free(0)).1);
            let (status, run) = record(&model, &Options { gap, ..free(0) });
            let (best, bound) = (cost(&run), run.statistics.objective_bound.unwrap());
            assert!(bound <= optimum);
            assert!(
                best - bound <= gap.absolute as i64
                    || (best - bound) as f64 <= gap.relative * best as f64
            );
            assert_eq!(status == Status::Exhausted, bound == best);
            early_stops += usize::from(status == Status::Incomplete);
        }
        assert!(early_stops > 0, "{gap:?}");
    }
}

#[test]
fn a_panic_in_any_worker_ends_the_search() {
    /// Panics on the spawned threads, or else on the caller's.
    struct Saboteur(bool, std::thread::ThreadId);

    impl Observer for Saboteur {
        fn solution(&mut self, _: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
            self.progress(statistics)
        }

        fn progress(&mut self, _: &Statistics) -> ControlFlow<()> {
            assert!((std::thread::current().id() == self.1) == self.0, "sabotage");
            ControlFlow::Continue(())
        }
    }

    // It has too many solutions to list.
    let mut model = Model { domains: vec![IntSet::range(0, 1 << 20); 4], ..Model::default() };
    model.outputs = model.variables().collect();
    let options = Options { threads: 8, all_solutions: true, ..Options::default() };
    for on_spawned in [true, false] {
        let observer = &mut Saboteur(on_spawned, std::thread::current().id());
        assert!(
            catch_unwind(AssertUnwindSafe(|| search::solve(&model, &options, observer))).is_err()
        );
    }
}

#[test]
fn relax_and_reconstruct_matches_brute_force() {
    for seed in seeds().step_by(2) {
        let (mut model, solutions) = optimisation(seed);
        let percent = [0, 50, 80, 100, 100][seed as usize % 5];
        model.search.relaxations = vec![Relaxation { variables: model.outputs.clone(), percent }];
        check_run(&model, &solutions, &Options { free_search: seed % 4 == 0, ..free(seed) }, true);
    }
}

#[test]
fn relax_and_reconstruct_keeps_its_variables() {
    // Left to the annotation, `kept` would rise with the objective.
    let mut model = Model { domains: vec![IntSet::range(0, 3); 3], ..Model::default() };
    let [kept, free, total] = [0, 1, 2].map(VarId::new);
    let sum = Linear::new([(1, kept), (1, free), (-1, total)], Comparison::Equal, 0);
    model.constraints.push(Constraint::Holds(Condition::Linear(sum)));
    model.goal = Goal::Maximize(total);
    model.search.steps.push(SearchStep::Integers(Branching {
        variables: vec![free, kept],
        variable_choice: VariableChoice::InputOrder,
        value_choice: ValueChoice::Min,
    }));
    model.search.relaxations.push(Relaxation { variables: vec![kept], percent: 100 });
    let (status, run) = record(&model, &Options::default());
    assert_eq!(status, Status::Exhausted);
    assert_eq!(run.solutions, [0, 1, 2, 3].map(|value| Assignment(vec![0, value, value])));
}
