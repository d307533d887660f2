//! Models too large for brute force, on which the solver learns, reduces and backs off for real.

use super::harness::{Record, check_run, seeds};
use super::sketch::Sketch;
use crate::model::globals::{Counting, Graphs, Indexed, Scheduling, Task};
use crate::model::*;
use crate::search::{self, Options, Status};

fn post_linear(sketch: &mut Sketch, terms: &[(i64, VarId)], comparison: Comparison, bound: i64) {
    sketch.post(Constraint::Holds(Condition::Linear(Linear::new(terms, comparison, bound))));
}

/// Weighted starts on a cumulative resource, with a machine for every other task.
pub fn project(sketch: &mut Sketch, cost: VarId) {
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
pub fn tour(sketch: &mut Sketch, cost: VarId) {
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

/// Every setting has to reach the same optimum, and may never cut off the first one's solution.
#[test]
fn all_settings_agree_on_the_optimum() {
    let mut conflicts = 0;
    for seed in seeds().step_by(16).flat_map(|seed| [seed, seed + 1]) {
        let mut sketch = Sketch::new(seed);
        let cost = sketch.model.add_variable(IntSet::range(0, 10_000));
        [project, tour][seed as usize % 2](&mut sketch, cost);
        sketch.model.goal = Goal::Minimize(cost);
        let mut first = Record::default();
        assert_eq!(
            search::solve(&sketch.model, &Options::default(), &mut first),
            Ok(Status::Exhausted)
        );
        let optimum = &first.solutions[first.solutions.len() - 1..];
        for (prefer_clauses, no_presolve) in [(false, true), (true, false)] {
            sketch.model.search = sketch.random_search();
            let options = Options { free_search: true, no_presolve, seed, ..Options::default() };
            conflicts +=
                check_run(&sketch.model, optimum, &options, prefer_clauses).statistics.conflicts;
        }
    }
    assert!(conflicts > 10 * seeds().end, "{conflicts} conflicts make no long run");
}
