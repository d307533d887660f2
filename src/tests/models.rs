//! Random models of many constraints, for the tests of whole searches.

use super::harness::brute_force;
use super::sketch::Sketch;
use super::{builtins, globals};
use crate::model::globals::{Counting, Graphs, Indexed, Scheduling, Task};
use crate::model::*;

/// Draws constraints until few solutions are left, but never one that leaves none.
pub fn mixed_model(sketch: &mut Sketch) {
    sketch.ints(5..=5, -1..=3);
    sketch.ints(2..=2, 0..=1);
    (sketch.reuse, sketch.views) = (0.95, 0.05);
    for _ in 0..10 {
        let before = sketch.model.clone();
        let generators =
            if sketch.rng.u8(..3) == 0 { globals::GENERATORS } else { builtins::GENERATORS };
        sketch.pick(generators)(sketch);
        if sketch.model.domains.len() > 15 || brute_force(&sketch.model).is_empty() {
            sketch.model = before;
        }
    }
}

/// Many tight linear constraints on few variables, which takes real conflict analysis.
pub fn knotted_model(sketch: &mut Sketch) {
    let variables: Vec<_> =
        (0..7).map(|_| sketch.model.add_variable(IntSet::range(0, 4))).collect();
    for _ in 0..18 {
        let tests = sketch.several(2..=2, |sketch| {
            let terms =
                sketch.several(2..=3, |it| (it.pick(&[-2, -1, -1, 1, 1, 3]), it.pick(&variables)));
            Condition::Linear(Linear::new(terms, sketch.comparison(), sketch.rng.i64(-2..=2)))
        });
        let switch = Literal::from(sketch.model.add_variable(IntSet::boolean()));
        sketch.post(Constraint::Equivalent(switch, tests[0].clone()));
        sketch.post(Constraint::Implies(!switch, tests[1].clone()));
    }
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

fn post_linear(sketch: &mut Sketch, terms: &[(i64, VarId)], comparison: Comparison, bound: i64) {
    sketch.post(Constraint::Holds(Condition::Linear(Linear::new(terms, comparison, bound))));
}

/// Weighted starts on a cumulative resource, with a machine for every other task.
fn project(sketch: &mut Sketch, cost: VarId) {
    let present = sketch.constant(1);
    let tasks = sketch.several(8..=8, |it| {
        let [duration, usage] =
            [it.rng.i64(1..=6), it.rng.i64(1..=4)].map(|size| it.constant(size));
        (Task { start: it.model.add_variable(IntSet::range(0, 40)), duration, present }, usage)
    });
    let mut terms: Vec<_> = tasks.iter().map(|it| (sketch.rng.i64(1..=5), it.0.start)).collect();
    terms.push((-1, cost));
    post_linear(sketch, &terms, Comparison::Equal, 0);
    let machine = tasks.iter().step_by(2).map(|it| it.0).collect();
    sketch.post(Scheduling::Disjunctive { tasks: machine, is_strict: true }.into());
    let capacity = sketch.constant(5);
    sketch.post(Scheduling::Cumulative { tasks: tasks.into(), capacity }.into());
}

/// A cheapest tour.
fn tour(sketch: &mut Sketch, cost: VarId) {
    let variables = sketch.several(10..=10, |it| it.model.add_variable(IntSet::range(0, 9)));
    let mut terms = vec![(-1, cost)];
    for &index in &variables {
        let distances = sketch.several(10..=10, |it| it.rng.i64(1..=50));
        let array = distances.into_iter().map(|distance| sketch.constant(distance)).collect();
        let result = sketch.model.add_variable(IntSet::range(0, 50));
        sketch.post(Constraint::Element { index, first: 0, array, result });
        terms.push((1, result));
    }
    post_linear(sketch, &terms, Comparison::Equal, 0);
    let (except, on_domains) = (IntSet::default(), true);
    sketch.post(
        Counting::AllDifferent { variables: variables[..].into(), except, on_domains }.into(),
    );
    sketch.post(Graphs::Circuit(Indexed { variables: variables.into(), first: 0 }).into());
}

/// Too large for brute force.
pub fn large(seed: u64) -> Model {
    large_sketch(seed).model
}

pub fn large_sketch(seed: u64) -> Sketch {
    let mut sketch = Sketch::new(seed);
    let cost = sketch.model.add_variable(IntSet::range(0, 10_000));
    [project, tour][seed as usize % 2](&mut sketch, cost);
    sketch.model.goal = Goal::Minimize(cost);
    sketch
}
