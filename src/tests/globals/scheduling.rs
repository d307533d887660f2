//! Cumulative resources, machines and rectangles.

use std::ops::RangeInclusive;

use crate::lower::{Lowered, lower};
use crate::model::globals::{Rectangle, Scheduling, Task};
use crate::model::{Comparison, Condition, Constraint, IntSet, Linear, Model, VarId};
use crate::tests::harness::check_against_brute_force;
use crate::tests::sketch::Sketch;

/// Mostly a constant, so that brute force can afford more tasks.
pub fn size(sketch: &mut Sketch, range: RangeInclusive<i64>) -> VarId {
    if sketch.rng.u8(..5) == 0 {
        return sketch.int(range);
    }
    let value = sketch.rng.i64(range.clone()).max(sketch.rng.i64(range));
    sketch.constant(value)
}

fn task(sketch: &mut Sketch) -> Task {
    let (earliest, slack) = (sketch.rng.i64(-2..=2), sketch.rng.i64(1..=6));
    let present = if sketch.rng.u8(..6) == 0 { sketch.boolean() } else { sketch.constant(1) };
    Task { start: sketch.int(earliest..=earliest + slack), duration: size(sketch, 0..=3), present }
}

pub fn cumulative(sketch: &mut Sketch) {
    let tasks = sketch.several(0..=4, |it| (task(it), size(it, 0..=2))).into();
    let capacity = size(sketch, 0..=3);
    sketch.post(Scheduling::Cumulative { tasks, capacity }.into());
}

pub fn disjunctive(sketch: &mut Sketch) {
    let (tasks, is_strict) = (sketch.several(0..=4, task).into(), sketch.rng.bool());
    sketch.post(Scheduling::Disjunctive { tasks, is_strict }.into());
}

/// Rigid tasks, each given by its earliest and latest start, its duration and its usage.
fn rigid_tasks(model: &mut Model, tasks: &[[i64; 4]]) -> Box<[(Task, VarId)]> {
    let mut draw = |&[earliest, latest, duration, usage]: &[i64; 4]| {
        let start = model.add_variable(IntSet::range(earliest, latest));
        let [duration, usage, present] =
            [duration, usage, 1].map(|it| model.add_variable(IntSet::single(it)));
        (Task { start, duration, present }, usage)
    };
    tasks.iter().map(&mut draw).collect()
}

/// The first task's earliest start after propagation; on a machine if there is no capacity.
fn earliest_start(tasks: &[[i64; 4]], capacity: Option<i64>) -> Option<i64> {
    let mut model = Model::default();
    let tasks = rigid_tasks(&mut model, tasks);
    let constraint = match capacity {
        Some(it) => {
            Scheduling::Cumulative { tasks, capacity: model.add_variable(IntSet::single(it)) }
        }
        None => Scheduling::Disjunctive {
            tasks: tasks.iter().map(|it| it.0).collect(),
            is_strict: true,
        },
    };
    model.constraints.push(constraint.into());
    let Lowered { mut engine, ints, .. } = lower(&model, Default::default()).ok()?;
    engine.propagate().ok().map(|()| engine.state.lower(ints[0]))
}

#[test]
fn cumulative_resources() {
    check_against_brute_force(cumulative);
}

#[test]
fn machines() {
    check_against_brute_force(disjunctive);
}

#[test]
fn crowded_resources() {
    check_against_brute_force(|sketch| {
        let capacity = sketch.rng.i64(1..=3);
        let tasks = sketch.several(4..=5, |it| {
            let (earliest, duration) = (it.rng.i64(0..=3), it.rng.i64(1..=3));
            [earliest, it.rng.i64(6..=10) - duration, duration, it.rng.i64(1..=capacity)]
        });
        let tasks = rigid_tasks(&mut sketch.model, &tasks);
        let constraint = match capacity {
            1 => Scheduling::Disjunctive {
                tasks: tasks.iter().map(|it| it.0).collect(),
                is_strict: true,
            },
            _ => Scheduling::Cumulative { tasks, capacity: sketch.constant(capacity) },
        };
        sketch.post(constraint.into());
    });
}

#[test]
fn crowded_machines_with_optional_tasks_and_varying_durations() {
    check_against_brute_force(|sketch| {
        let tasks = sketch.several(4..=4, |it| {
            let (earliest, latest) = (it.rng.i64(0..=2), it.rng.i64(3..=6));
            let present = if it.rng.bool() { it.boolean() } else { it.constant(1) };
            Task { start: it.int(earliest..=latest), duration: size(it, 1..=3), present }
        });
        let is_strict = sketch.rng.bool();
        sketch.post(Scheduling::Disjunctive { tasks: tasks.into(), is_strict }.into());
    });
}

#[test]
fn a_time_that_is_zero_while_its_task_is_absent() {
    check_against_brute_force(|sketch| {
        let tasks = sketch.several(2..=4, |it| {
            let first = it.rng.i64(1..=2);
            let start = it.model.add_variable(IntSet::from_ranges([(0, 0), (first, 4)]));
            let present = it.model.add_variable(IntSet::boolean());
            let occurs = Condition::Linear(Linear::new([(1, start)], Comparison::NotEqual, 0));
            it.post(Constraint::Equivalent(present.into(), occurs));
            Task { start, duration: size(it, 1..=2), present }
        });
        sketch.post(Scheduling::Disjunctive { tasks: tasks.into(), is_strict: true }.into());
    });
}

#[test]
fn rectangles() {
    check_against_brute_force(|sketch| {
        let least = sketch.pick(&[-1, 0, 0, 1]);
        let draw = |it: &mut Sketch| Rectangle {
            origin: [(); 2].map(|()| it.int(-1..=1)),
            size: [(); 2].map(|()| size(it, least..=2)),
        };
        let (rectangles, is_strict) = (sketch.several(0..=3, draw).into(), sketch.rng.bool());
        sketch.post(Scheduling::NoOverlap { rectangles, is_strict }.into());
    });
}

#[test]
fn a_long_block_is_passed_in_one_step() {
    let far = 1 << 50;
    assert_eq!(earliest_start(&[[0, 2 * far, 1, 2], [0, 0, far, 2]], Some(3)), Some(far));
}

#[test]
fn energy_finds_what_no_compulsory_part_shows() {
    let crowd = [0, 2, 2, 1];
    assert_eq!(earliest_start(&[[0, 20, 3, 1], crowd, crowd, crowd, crowd], Some(2)), Some(4));
    assert_eq!(earliest_start(&[crowd; 5], Some(2)), None);
}

#[test]
fn a_machine_finds_edges_and_detectable_precedences() {
    assert_eq!(
        earliest_start(&[[0, 30, 4, 1], [1, 7, 3, 1], [1, 7, 3, 1], [1, 7, 3, 1]], None),
        Some(10)
    );
    assert_eq!(earliest_start(&[[14, 30, 5, 1], [0, 14, 11, 1], [1, 17, 10, 1]], None), Some(21));
}

#[test]
fn short_tasks_beside_a_long_block() {
    check_against_brute_force(|sketch| {
        let (length, latest) = (sketch.rng.i64(18..=24), sketch.rng.i64(1..=5));
        let tasks = [[0, 30, 1, 2], [0, latest, length, 2], [0, 3, sketch.rng.i64(1..=2), 1]];
        let (tasks, capacity) = (rigid_tasks(&mut sketch.model, &tasks), sketch.constant(3));
        sketch.post(Scheduling::Cumulative { tasks, capacity }.into());
    });
}

#[test]
fn rectangles_that_hardly_move_on_one_axis() {
    check_against_brute_force(|sketch| {
        let axis = sketch.rng.usize(..2);
        let draw = |it: &mut Sketch| {
            let (first, least) = (it.rng.i64(0..=2), it.pick(&[0, 1, 1, 1]));
            let last = first + it.pick(&[0, 0, 1]);
            let mut origin = [it.int(first..=last), it.int(0..=4)];
            let mut size = [size(it, least..=3), size(it, least..=2)];
            origin.rotate_left(axis);
            size.rotate_left(axis);
            Rectangle { origin, size }
        };
        let (rectangles, is_strict) = (sketch.several(3..=4, draw).into(), sketch.rng.bool());
        sketch.post(Scheduling::NoOverlap { rectangles, is_strict }.into());
    });
}
