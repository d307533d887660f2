//! The portfolio's strategies and the model's own neighbourhoods, on one thread.

use super::harness::{Record, check_run, encodings_for, free, record, seeds, strategies};
use super::models::{large, optimisation};
use super::sketch::Sketch;
use crate::lower::Encodings;
use crate::model::globals::{Scheduling, Task};
use crate::model::*;
use crate::search::{self, Family, LpMode, Options, Strategy};
use crate::sharing::{Gap, Status};

fn only(name: &str, seed: u64) -> Options {
    let needs_lp = Strategy::all().any(|(_, it)| it.name == name && it.family == Family::Lp);
    let lp = if needs_lp { LpMode::Full } else { LpMode::Off };
    Options { disabled: strategies(|it| it != name), lp, ..free(seed) }
}

#[test]
fn each_strategy_alone_matches_brute_force() {
    let mut finders = Vec::new();
    for seed in seeds().step_by(2) {
        let (model, solutions) = optimisation(seed);
        for (id, Strategy { name, .. }) in Strategy::all() {
            let record = check_run(&model, &solutions, &only(name, seed), encodings_for(seed));
            finders.extend(record.finders.contains(&Some(id)).then_some(*name));
        }
    }
    // These models have no tours, and the first three of these never find a solution.
    let idle = ["steps", "lp-pricing", "workloads", "lns-routes", "routes", "scripted"];
    assert_eq!(strategies(|name| !finders.contains(&name)), idle);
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
        let options = Options { sbds: search::Sbds::Off, ..only("lns-schedule", 0) };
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
        let solutions = record(&model, &only("diverse", seed)).1.solutions;
        assert!(solutions[0].0.iter().all(|value| value.abs() <= 1), "{solutions:?}");
    }
}

#[test]
fn one_thread_and_one_seed_repeat_their_solutions() {
    let mut seeds_matter = false;
    for model in (0..4).map(large) {
        let optimum = &Vec::from_iter(record(&model, &free(0)).1.solutions.pop());
        let [first, again, other] =
            [7, 7, 8].map(|seed| check_run(&model, optimum, &free(seed), Encodings::BySize));
        assert_eq!(first.solutions, again.solutions);
        assert_eq!(first.statistics.conflicts, again.statistics.conflicts);
        seeds_matter |= first.statistics.conflicts != other.statistics.conflicts;
    }
    assert!(seeds_matter);
}

#[test]
fn a_gap_stops_early_and_claims_nothing() {
    let limits = [Gap { absolute: 60.0, relative: 0.0 }, Gap { absolute: 0.0, relative: 0.5 }];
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
fn relax_and_reconstruct_matches_brute_force() {
    for seed in seeds().step_by(2) {
        let (mut model, solutions) = optimisation(seed);
        let percent = [0, 50, 80, 100, 100][seed as usize % 5];
        model.search.neighbourhoods =
            vec![RelaxAndReconstruct { variables: model.outputs.clone(), percent }];
        check_run(
            &model,
            &solutions,
            &Options { free_search: seed % 4 == 0, ..free(seed) },
            encodings_for(seed),
        );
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
    model.search.neighbourhoods.push(RelaxAndReconstruct { variables: vec![kept], percent: 100 });
    let (status, run) = record(&model, &Options::default());
    assert_eq!(status, Status::Exhausted);
    assert_eq!(run.solutions, [0, 1, 2, 3].map(|value| Assignment(vec![0, value, value])));
}
