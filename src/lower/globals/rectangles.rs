//! Rectangles that don't overlap. Each is a task along either axis.

use super::scheduling::{cumulative, has_modest_energy, horizon, order, separate, sequence};
use crate::engine::{Int, Lit, State};
use crate::graph::pairs;
use crate::lower::encoder::{Encoder, Encoding, Posted};
use crate::model::globals::Rectangle;
use crate::propagators::{Rectangles, Task};

/// A **stack** is a set of rectangles that surely overlap on one axis, and so must follow one
/// another on the other, like tasks on a machine. Stacks get a machine's filters only if a
/// rectangle is in at most 20 of them on average. A higher limit filters more, but wakes more
/// propagators for each move.
const MOST_STACKS_PER_RECTANGLE: usize = 20;

pub fn no_overlap(
    encoder: &mut Encoder,
    encoding: Encoding,
    rectangles: &[Rectangle],
    is_strict: bool,
) -> Posted {
    let side = |it: &Rectangle, axis: usize| Task {
        start: encoder.int(it.origin[axis]),
        duration: encoder.int(it.size[axis]),
        usage: encoder.int(it.size[1 - axis]),
        present: Lit::TRUE,
    };
    let sides: Vec<[Task; 2]> = rectangles.iter().map(|it| [side(it, 0), side(it, 1)]).collect();
    let tasks = [0, 1].map(|axis| sides.iter().map(|it| it[axis]).collect::<Box<[Task]>>());
    let has_sizes = sides.iter().flatten().all(|it| encoder.bounds(it.duration).0 >= 0);
    let is_modest =
        tasks.iter().all(|tasks| has_modest_energy(&encoder.engine.state, tasks, Int::constant(1)));
    if encoding.is_lean() && has_sizes && is_modest {
        // A rectangle keeps others away only once both coordinates are fixed, so search should fix
        // them one rectangle at a time.
        encoder.fix_first(sides.iter().flatten().map(|task| task.start));
        encoder.engine.post(Rectangles { tasks: tasks.clone(), is_strict });
    } else {
        separate_pairs(encoder, &sides, is_strict)?;
    }
    // Seen along either axis, the rectangles are tasks that share the other axis's extent.
    if sides.len() > 2 && has_sizes {
        for axis in [0, 1] {
            // Each stack on the other axis is a machine on this one.
            let stacks = if encoding.is_lean() {
                Vec::new()
            } else {
                find_stacks(&encoder.engine.state, &tasks[1 - axis])
            };
            for stack in stacks {
                let alone = |&it: &usize| Task { usage: Int::constant(1), ..sides[it][axis] };
                sequence(encoder, encoding, &stack.iter().map(alone).collect::<Vec<_>>(), None);
            }
            let (first, last) = horizon(&encoder.engine.state, sides.iter().map(|it| it[1 - axis]));
            if let Ok(extent @ ..=Int::LIMIT) = i64::try_from(last - first) {
                cumulative(
                    encoder,
                    encoding,
                    sides.iter().map(|it| it[axis]).collect(),
                    Int::constant(extent),
                )?;
            }
        }
    }
    Ok(())
}

/// For each pair, one rectangle is left of, right of, above or below the other.
fn separate_pairs(encoder: &mut Encoder, sides: &[[Task; 2]], is_strict: bool) -> Posted {
    for [b, a] in pairs(sides) {
        let is_solid = |it: &Task| is_strict || encoder.bounds(it.duration).0 > 0;
        let only_axis =
            (0..2).find(|&it| always_overlap(&encoder.engine.state, a[1 - it], b[1 - it]));
        if let Some(axis) = only_axis.filter(|_| a.iter().chain(&b).all(is_solid)) {
            order(encoder, a[axis], b[axis], true)?;
            continue;
        }
        let ways = [(a[0], b[0]), (b[0], a[0]), (a[1], b[1]), (b[1], a[1])];
        let flat = ways.iter().filter(|_| !is_strict).map(|it| it.0.duration.equals(0));
        separate(encoder, &ways.map(|(a, b)| (a.start, a.duration, b.start)), flat.collect())?;
    }
    Ok(())
}

/// Whether no solution has one of two tasks after the other.
fn always_overlap(state: &State, a: Task, b: Task) -> bool {
    let [a, b] = [a, b].map(|task| compulsory_part(state, task));
    a.0 < b.1 && b.0 < a.1
}

/// The latest start and the earliest end.
fn compulsory_part(state: &State, task: Task) -> (i128, i128) {
    let (first, last) = state.bounds(task.start);
    (last.into(), i128::from(first) + i128::from(state.bounds(task.duration).0))
}

/// The maximal sets of tasks whose compulsory parts share a point. Returns none at all if they are
/// too large together.
fn find_stacks(state: &State, tasks: &[Task]) -> Vec<Vec<usize>> {
    let parts = tasks.iter().map(|&task| compulsory_part(state, task)).zip(0..);
    let events = |((start, end), task)| [(start, true, task), (end, false, task)];
    let mut events: Vec<_> = parts.filter(|(part, _)| part.0 < part.1).flat_map(events).collect();
    events.sort_unstable();
    let (mut stacks, mut open, mut has_grown) = (Vec::new(), Vec::new(), false);
    let mut room = MOST_STACKS_PER_RECTANGLE * tasks.len();
    for (_, starts, task) in events {
        if starts {
            open.push(task);
        } else {
            if has_grown {
                let Some(left) = room.checked_sub(open.len()) else { return Vec::new() };
                room = left;
                stacks.push(open.clone());
            }
            open.retain(|&it| it != task);
        }
        has_grown = starts;
    }
    stacks
}
