//! Rectangles that don't overlap. Each is a task along either axis.

use crate::engine::{Int, Lit};
use crate::graph::pairs;
use crate::lower::{Lowering, Posted};
use crate::model::globals::Rectangle;
use crate::propagators::{Rectangles, Task};

/// The stacks of an axis are filtered only if a rectangle is in so many of them on average.
const MOST_STACKS_PER_RECTANGLE: usize = 20;

impl Lowering<'_> {
    pub(super) fn no_overlap(&mut self, rectangles: &[Rectangle], is_strict: bool) -> Posted {
        let side = |it: &Rectangle, axis: usize| Task {
            start: self.int(it.origin[axis]),
            duration: self.int(it.size[axis]),
            usage: self.int(it.size[1 - axis]),
            present: Lit::TRUE,
        };
        let sides: Vec<[Task; 2]> =
            rectangles.iter().map(|it| [side(it, 0), side(it, 1)]).collect();
        let tasks = [0, 1].map(|axis| sides.iter().map(|it| it[axis]).collect::<Box<[Task]>>());
        let has_sizes = sides.iter().flatten().all(|it| self.bounds(it.duration).0 >= 0);
        let is_modest = tasks.iter().all(|tasks| self.has_modest_energy(tasks, Int::constant(1)));
        if self.is_lean && has_sizes && is_modest {
            // Only a rectangle with both its coordinates keeps any other away.
            self.first_ints.extend(sides.iter().flatten().map(|task| task.start));
            self.engine.post(Rectangles { tasks: tasks.clone(), is_strict });
        } else {
            self.separate_pairs(&sides, is_strict)?;
        }
        // Seen along either axis, the rectangles are tasks that share the other axis's extent.
        if sides.len() > 2 && has_sizes {
            for axis in [0, 1] {
                // Those that surely overlap on the other axis even share a machine.
                let stacks = if self.is_lean { Vec::new() } else { self.stacks(&tasks[1 - axis]) };
                for stack in stacks {
                    let alone = |&it: &usize| Task { usage: Int::constant(1), ..sides[it][axis] };
                    self.sequence(&stack.iter().map(alone).collect::<Vec<_>>());
                }
                let (first, last) = self.horizon(sides.iter().map(|it| it[1 - axis]));
                if let Ok(extent @ ..=Int::LIMIT) = i64::try_from(last - first) {
                    self.cumulative(
                        sides.iter().map(|it| it[axis]).collect(),
                        Int::constant(extent),
                    )?;
                }
            }
        }
        Ok(())
    }

    fn separate_pairs(&mut self, sides: &[[Task; 2]], is_strict: bool) -> Posted {
        for [b, a] in pairs(sides) {
            let is_solid = |it: &Task| is_strict || self.bounds(it.duration).0 > 0;
            let only_axis = (0..2).find(|&it| self.always_overlap(a[1 - it], b[1 - it]));
            if let Some(axis) = only_axis.filter(|_| a.iter().chain(&b).all(is_solid)) {
                self.order(a[axis], b[axis], true)?;
                continue;
            }
            let ways = [(a[0], b[0]), (b[0], a[0]), (a[1], b[1]), (b[1], a[1])];
            let flat = ways.iter().filter(|_| !is_strict).map(|it| it.0.duration.equals(0));
            self.separate(&ways.map(|(a, b)| (a.start, a.duration, b.start)), flat.collect())?;
        }
        Ok(())
    }

    /// Whether no solution has one of two tasks after the other.
    fn always_overlap(&self, a: Task, b: Task) -> bool {
        let [a, b] = [a, b].map(|task| self.compulsory_part(task));
        a.0 < b.1 && b.0 < a.1
    }

    /// The latest start and the earliest end.
    fn compulsory_part(&self, task: Task) -> (i128, i128) {
        let (first, last) = self.bounds(task.start);
        (last.into(), i128::from(first) + i128::from(self.bounds(task.duration).0))
    }

    /// The maximal sets of tasks whose compulsory parts share a point. None if they are too many.
    fn stacks(&self, tasks: &[Task]) -> Vec<Vec<usize>> {
        let parts = tasks.iter().map(|&task| self.compulsory_part(task)).zip(0..);
        let events = |((start, end), task)| [(start, true, task), (end, false, task)];
        let mut events: Vec<_> =
            parts.filter(|(part, _)| part.0 < part.1).flat_map(events).collect();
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
}
