//! Symmetries: what is found, and that mapping nogoods through them loses nothing.

mod models;

use std::collections::BTreeSet;

use super::harness::{brute_force, check_run, encodings_for, record, seeds};
use super::sketch::Sketch;
use super::{builtins, globals};
use crate::engine::Basis;
use crate::lower::{Lowered, lower};
use crate::model::*;
use crate::search::{Options, Sbds};
use crate::sharing::Status;
use crate::symmetry::{self, Findings, Images, Settings, check_symmetries};
use models::{GENERATORS, declare, differ, singles, variables};

fn find(model: &Model, detects: bool) -> Findings {
    symmetry::find(model, Settings { detects, keeps_outputs: false })
}

fn descriptions(model: &Model) -> Vec<String> {
    let model = Model { outputs: model.variables().collect(), ..model.clone() };
    find(&model, true).describe(&model, |it| format!("x{}", it.index())).collect()
}

fn pigeonhole(pigeons: usize) -> Model {
    let mut model = Model::default();
    let holes = variables(&mut model, pigeons, 1, pigeons as i64 - 1);
    let pairs =
        holes.iter().enumerate().flat_map(|(at, &b)| holes[..at].iter().map(move |&a| (a, b)));
    model.constraints.extend(pairs.map(|(a, b)| differ(a, b)));
    model
}

/// Runs every mode against brute force, and returns how many images propagated.
fn check_every_mode(generate: impl Fn(&mut Sketch)) -> u64 {
    let mut images = 0;
    for seed in seeds().step_by(2) {
        let mut sketch = Sketch::new(seed);
        generate(&mut sketch);
        sketch.model.outputs = sketch.model.variables().collect();
        let solutions = brute_force(&sketch.model);
        for sbds in [Sbds::FirstUip, Sbds::FirstUip, Sbds::Choice, Sbds::Off] {
            let mut model = Model { search: sketch.random_search(), ..sketch.model.clone() };
            let mut one_in = |count: u8| sketch.rng.u8(..count) == 0;
            let (is_declared, no_presolve, free_search) = (one_in(2), one_in(3), one_in(3));
            let no_symmetry_detection = is_declared && one_in(2);
            model.symmetries.retain(|_| is_declared);
            let options = Options {
                all_solutions: true,
                sbds,
                no_symmetry_detection,
                no_presolve,
                free_search,
                threads: if one_in(3) { 3 } else { 1 },
                seed,
                ..Options::default()
            };
            images += check_run(&model, &solutions, &options, encodings_for(seed))
                .statistics
                .images_propagated;
        }
    }
    images
}

#[test]
fn symmetric_models_match_brute_force() {
    let images = check_every_mode(|sketch| sketch.pick(GENERATORS)(sketch));
    assert!(images > seeds().end, "{images} images don't exercise the mapping");
}

#[test]
fn false_annotations_change_nothing() {
    check_every_mode(|sketch| {
        sketch.pick(GENERATORS)(sketch);
        let (a, b) = (VarId::new(sketch.rng.usize(..3)), VarId::new(sketch.rng.usize(..3)));
        let flaw = match sketch.rng.u8(..3) {
            0 => models::difference(a, b, sketch.comparison(), sketch.rng.i64(0..=1)),
            1 => Condition::In(a, IntSet::single(sketch.rng.i64(0..=3)).complement()),
            _ => return sketch.model.goal = sketch.pick(&[Goal::Minimize, Goal::Maximize])(a),
        };
        sketch.post(Constraint::Holds(flaw));
    });
}

#[test]
fn true_annotations_are_confirmed_and_false_ones_are_not() {
    for (seed, generate) in (0..40).zip(GENERATORS.iter().cycle()) {
        let mut sketch = Sketch::new(seed);
        generate(&mut sketch);
        assert_eq!(find(&sketch.model, false).unconfirmed, [""; 0], "{:?}", sketch.model);
    }
    let mut model = pigeonhole(4);
    let pigeons: Vec<VarId> = model.variables().collect();
    declare(&mut model, singles(&pigeons));
    declare(&mut model, Claim::Values { variables: pigeons.clone(), values: IntSet::range(1, 3) });
    model.goal = Goal::Minimize(pigeons[0]);
    assert_eq!(find(&model, false).unconfirmed.len(), 2);
}

#[test]
fn a_claim_is_taken_at_its_word() {
    let mut model = pigeonhole(4);
    let [a, b] = [0, 1].map(VarId::new);
    declare(&mut model, Claim::Pairs(vec![((a, 1), (b, 1)), ((b, 1), (a, 1))]));
    assert_eq!(find(&model, false).unconfirmed.len(), 1, "only one value changes hands");

    let mut model = pigeonhole(3);
    model.constraints.truncate(1);
    declare(&mut model, singles(&[a, b]));
    assert_eq!(descriptions(&model).len(), 2, "what is declared isn't detected again");
}

/// The claim is true, but only a table of all 5^8 combinations would show that.
#[test]
fn a_claim_on_a_small_model_gets_a_small_budget() {
    let mut model = Model::default();
    let digits = variables(&mut model, 8, -2, 2);
    let sum = Linear::new((1..).zip(digits.clone()).collect::<Vec<_>>(), Comparison::NotEqual, 0);
    model.constraints.push(Constraint::Holds(Condition::Linear(sum)));
    let negations = digits.iter().flat_map(|&it| (-2..=2).map(move |v| ((it, v), (it, -v))));
    declare(&mut model, Claim::Pairs(negations.collect()));
    assert_eq!(find(&model, false).unconfirmed.len(), 1);

    // It leaves the next claim a budget of its own.
    let pair = variables(&mut model, 2, 0, 1);
    declare(&mut model, singles(&pair));
    assert_eq!(find(&model, false).unconfirmed.len(), 1);
}

/// Constraints on a few variables with one domain are often symmetric, and often nearly so.
#[test]
fn what_is_detected_takes_solutions_to_solutions() {
    let mut found = 0;
    for seed in 0..10 * seeds().end {
        let mut sketch = Sketch { reuse: 1.0, views: 0.0, ..Sketch::new(seed) };
        variables(&mut sketch.model, 3, 0, 2);
        variables(&mut sketch.model, 2, 0, 1);
        let generate = sketch.pick(&[builtins::GENERATORS, globals::GENERATORS].concat());
        sketch.several(1..=2, generate);
        if sketch.model.domains.iter().map(|it| it.size() as f64).product::<f64>() < 5000.0 {
            found += check_symmetries(&sketch.model, &brute_force(&sketch.model));
        }
    }
    assert!(found as u64 > seeds().end, "{found} symmetries are too few to tell");
}

#[test]
fn sets_values_rows_and_other_symmetries_are_told_apart() {
    let expected =
        ["interchangeable values 1, 2 of x0, x1, x2", "interchangeable variables x0, x1, x2"];
    assert_eq!(descriptions(&pigeonhole(3)), expected);

    let mut model = Model::default();
    for _ in 0..3 {
        let row = variables(&mut model, 2, 0, 5);
        model.constraints.push(Constraint::Holds(models::difference(
            row[0],
            row[1],
            Comparison::AtMost,
            1,
        )));
    }
    assert_eq!(
        descriptions(&model),
        ["interchangeable rows or columns of 2 variables, led by x0, x2, x4"]
    );

    // A directed ring has rotations, and no swap.
    let mut model = Model::default();
    let ring = variables(&mut model, 5, 0, 5);
    let link = |at: usize| models::difference(ring[at], ring[(at + 1) % 5], Comparison::AtMost, 1);
    model.constraints.extend((0..5).map(link).map(Constraint::Holds));
    assert_eq!(descriptions(&model), ["a symmetry of x0, x1, x2, x3, x4"]);
}

/// Once x6 = 1 is refuted: how many images propagate, and whether they leave x6 a value.
fn second_example(basis: Basis) -> (u64, bool) {
    let mut model = Model::default();
    let x = variables(&mut model, 9, 1, 5);
    for b in 1..9 {
        let first_neighbour = if b < 5 { 0 } else { 3 };
        model.constraints.extend((first_neighbour..b).map(|a| differ(x[a], x[b])));
    }
    declare(&mut model, Claim::Values { variables: x, values: IntSet::range(1, 5) });
    let group = find(&model, false).group(&model);
    let Lowered { mut engine, ints, .. } = lower(&model, Default::default()).unwrap();
    let mut images = Images::new(&group, basis, &[], &ints, &engine.state);
    for (&int, value) in ints.iter().zip([1, 2, 3, 4, 5, 1, 2]) {
        engine.propagate().unwrap();
        if engine.state.fixed(int).is_none() {
            engine.decide(int.equals(value));
        }
    }
    while engine.propagate().is_err() {
        engine.analyse().unwrap();
        images.note_nogood(&mut engine);
        engine.backjump();
    }
    assert_eq!(engine.state.values(ints[5]).collect::<Vec<_>>(), [2, 3]);
    let has_value = images.post(&mut engine).is_ok();
    (images.counters.images_propagated, has_value)
}

#[test]
fn the_papers_second_example_needs_the_first_uip() {
    assert_eq!(second_example(Basis::FirstUip), (2, false), "x6 loses both 2 and 3");
    assert_eq!(second_example(Basis::Decisions), (0, true));
}

#[test]
fn thirty_pigeons_take_few_conflicts() {
    let (status, run) = record(&pigeonhole(30), &Options::default());
    assert_eq!((status, run.solutions.len()), (Status::Exhausted, 0));
    assert!(run.statistics.conflicts < 1000, "{:?}", run.statistics);
}

#[test]
fn skipping_symmetric_solutions_leaves_one_of_each_class() {
    let mut skipped = 0;
    for seed in seeds().step_by(4) {
        let mut sketch = Sketch::new(seed);
        sketch.pick(GENERATORS)(&mut sketch);
        let outputs = sketch.model.variables().collect();
        let model = Model { goal: Goal::Satisfy, outputs, ..sketch.model };
        let options = Options {
            all_solutions: true,
            skip_symmetric: true,
            no_presolve: true,
            ..Options::default()
        };
        let (status, run) = record(&model, &options);
        assert_eq!(status, Status::Exhausted);
        let solutions = BTreeSet::from_iter(brute_force(&model));
        assert_eq!(symmetry::count_copies(&model, &run.solutions), solutions.len(), "{model:?}");
        skipped += solutions.len() - run.solutions.len();
    }
    assert!(skipped > 0);
}
