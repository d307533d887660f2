//! Globals that are written out pair by pair.

use super::*;
use crate::graph::pairs;

#[test]
fn pigeons_that_differ_pair_by_pair_are_counted() {
    let (mut model, pigeons) = model_with([(1, 11); 12]);
    let differ = |[x, y]: [VarId; 2]| Constraint::Holds(linear(&[(1, x), (-1, y)], NotEqual, 0));
    model.constraints = pairs(&pigeons).map(differ).collect();
    assert_eq!(root_bounds(&model, pigeons[0]), None);
}

pub(super) fn disequalities(sketch: &mut Sketch) {
    let ints = sketch.several(4..=5, |it| it.model.add_variable(IntSet::range(0, 3)));
    for [x, y] in pairs(&ints) {
        let offset = i64::from(sketch.rng.u8(..8) == 0);
        sketch.post(Constraint::Holds(linear(&[(1, x), (-1, y)], NotEqual, offset)));
    }
}

#[test]
fn cliques_of_disequalities_match_brute_force() {
    check_step(Step::Disequalities, disequalities);
}

/// Says by a clause that one of two tasks, each a start and a duration, ends before the other starts.
pub fn keep_apart(tasks: [(VarId, i64); 2], sketch: &mut Sketch) {
    let mut precedes = |(start, duration): (VarId, i64), next: VarId| {
        let (variable, negated) =
            (sketch.model.add_variable(IntSet::boolean()), sketch.rng.u8(..4) == 0);
        let test = match negated {
            true => linear(&[(1, next), (-1, start)], AtMost, duration - 1),
            false => linear(&[(1, start), (-1, next)], AtMost, -duration),
        };
        sketch.post(Constraint::Equivalent(variable.into(), test));
        Literal { variable, negated }
    };
    let ways = [precedes(tasks[0], tasks[1].0), precedes(tasks[1], tasks[0].0)];
    sketch.post(Constraint::Holds(Condition::Any(ways.into())));
}

#[test]
fn tasks_that_are_apart_pair_by_pair_overload_their_machine() {
    let mut sketch = Sketch::new(0);
    let tasks = sketch.several(9..=9, |it| (it.model.add_variable(IntSet::range(0, 23)), 3));
    pairs(&tasks).for_each(|pair| keep_apart(pair, &mut sketch));
    assert_eq!(root_bounds(&sketch.model, tasks[0].0), None);
}

pub(super) fn disjunctions(sketch: &mut Sketch) {
    let task = |it: &mut Sketch| (it.model.add_variable(IntSet::range(0, 5)), it.rng.i64(1..=2));
    let tasks = sketch.several(4..=4, task);
    for [(start, duration), other] in pairs(&tasks) {
        let setup = sketch.pick(&[-1, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]);
        keep_apart([(start, duration + setup), other], sketch);
    }
}

#[test]
fn cliques_of_disjunctions_match_brute_force() {
    check_step(Step::Disjunctions, disjunctions);
}
