//! A lazy reason that scans a whole large constraint must be charged for that, even if it is short.

use std::sync::Arc;

use crate::engine::{Atom, Base, Engine, Int, Lit};
use crate::propagators::{
    Layer, LeanTimetable, LinearAtMost, Paths, Rectangles, Step, Task, Term, Timetable,
};

const SIZE: usize = 1000;

/// The ticks for analysing a conflict on `inferred`, which the posted constraint infers from the
/// decision. If it is lean, it is asked about the lower bound of `prompted`.
fn analysis_ticks(
    mut engine: Engine,
    decision: Atom,
    prompted: Option<Int>,
    inferred: Atom,
) -> usize {
    engine.propagate().unwrap();
    engine.decide(decision);
    engine.propagate().unwrap();
    if let Some(int) = prompted {
        engine.prompt(int.at_most(engine.state.lower(int))).unwrap();
    }
    assert!(engine.state.holds(inferred));
    engine.state.fail([decision, inferred]).unwrap_err();
    let before = engine.state.ticks();
    engine.analyse().unwrap();
    assert_eq!(engine.nogood().len(), 1);
    (engine.state.ticks() - before) as usize
}

fn task(start: Int) -> Task {
    Task { start, duration: Int::constant(5), usage: Int::constant(1), present: Lit::TRUE }
}

/// Two tasks that compete for the first times, and many that are out of their way.
fn tasks(engine: &mut Engine) -> Box<[Task]> {
    let rivals = [engine.new_int(0, 20), engine.new_int(0, 20)];
    let others = (0..SIZE as i64).map(|index| Int::constant(100 + 5 * index));
    rivals.into_iter().chain(others).map(task).collect()
}

/// The first task is put at 0, which moves the second.
fn ticks_for_push(post: impl FnOnce(&mut Engine, Box<[Task]>)) -> usize {
    let mut engine = Engine::new();
    let tasks = tasks(&mut engine);
    let (first, second) = (tasks[0].start, tasks[1].start);
    post(&mut engine, tasks);
    analysis_ticks(engine, first.at_most(0), Some(second), second.at_least(5))
}

#[test]
fn a_time_table_pays_for_every_task() {
    let capacity = Int::constant(1);
    let full = ticks_for_push(|engine, tasks| engine.post(Timetable::new(tasks, capacity)));
    let lean = ticks_for_push(|engine, tasks| engine.post(LeanTimetable::new(tasks, capacity)));
    assert!(full >= SIZE / 2 && lean >= SIZE, "{full} and {lean}");
}

#[test]
fn a_sweep_pays_for_every_rectangle() {
    let ticks = ticks_for_push(|engine, along| {
        let flat = Task { duration: Int::constant(1), usage: Int::constant(5), ..along[0] };
        let across = vec![Task { start: Int::constant(0), ..flat }; along.len()].into();
        engine.post(Rectangles { tasks: [along, across], is_strict: true });
    });
    assert!(ticks >= SIZE, "{ticks}");
}

#[test]
fn a_sum_pays_for_every_term() {
    let mut engine = Engine::new();
    let lits: Vec<Lit> = (0..SIZE).map(|_| engine.new_bool()).collect();
    let terms =
        Vec::from_iter(lits.iter().map(|&lit| Term { coefficient: 1, base: Base::Lit(lit) }));
    engine.post(LinearAtMost::new(Lit::TRUE, &terms, 1, &engine.state));
    let ticks = analysis_ticks(engine, lits[0].into(), None, (!lits[1]).into());
    assert!(ticks >= SIZE / 4, "{ticks}");
}

/// Each value is its own cost. The `alphabet` has that many values, but each variable can take only
/// the first two.
fn ticks_for_path(alphabet: i64) -> usize {
    let mut engine = Engine::new();
    let ints: Vec<Int> = (0..SIZE).map(|_| engine.new_int(0, 1)).collect();
    let total = engine.new_int(0, SIZE as i64);
    let steps = (0..alphabet).map(|cost| (cost, [Step { from: 0, to: 0, cost }].into()));
    let layer = Arc::new(Layer { widths: [1, 1], steps: steps.collect() });
    engine.post(Paths::new(&ints, vec![layer; SIZE].into(), (0, |_| true), total));
    analysis_ticks(engine, ints[0].at_least(1), None, total.at_least(1))
}

#[test]
fn a_path_pays_for_every_layer_but_not_for_the_values_that_the_root_lacks() {
    assert!(ticks_for_path(2) >= 2 * SIZE);
    assert_eq!(ticks_for_path(1000), ticks_for_path(2));
}
