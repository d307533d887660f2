//! Constraints on tasks in time and rectangles in the plane.

use super::family::Family;
use crate::model::{Assignment, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Scheduling {
    /// Tasks, each with its usage, never use more than the capacity together. Durations and
    /// usages aren't negative, and neither is the capacity if there is a task.
    Cumulative { tasks: Box<[(Task, VarId)]>, capacity: VarId },
    /// Of two tasks, one ends before the other starts. Unless `is_strict`, a task without
    /// duration is exempt. Durations aren't negative.
    Disjunctive { tasks: Box<[Task]>, is_strict: bool },
    /// Of two rectangles, one ends before the other starts on some axis. Unless `is_strict`, a
    /// rectangle with a side of zero is exempt.
    NoOverlap { rectangles: Box<[Rectangle]>, is_strict: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Task {
    pub start: VarId,
    pub duration: VarId,
    /// A task that isn't present constrains nothing.
    pub present: VarId,
}

/// By axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rectangle {
    pub origin: [VarId; 2],
    pub size: [VarId; 2],
}

impl Task {
    fn variables_mut(&mut self) -> [&mut VarId; 3] {
        [&mut self.start, &mut self.duration, &mut self.present]
    }
}

impl Scheduling {
    /// A rectangle counts as one.
    pub fn task_count(&self) -> usize {
        match self {
            Self::Cumulative { tasks, .. } => tasks.len(),
            Self::Disjunctive { tasks, .. } => tasks.len(),
            Self::NoOverlap { rectangles, .. } => rectangles.len(),
        }
    }
}

impl Family for Scheduling {
    fn holds(&self, values: &Assignment) -> bool {
        let span = |start: VarId, length: VarId| {
            (i128::from(values[start]), i128::from(values[start]) + i128::from(values[length]))
        };
        match self {
            Self::Cumulative { tasks, capacity } => {
                let mut changes = Vec::new();
                for &(task, usage) in tasks {
                    if values[task.duration] < 0 || values[usage] < 0 || values[*capacity] < 0 {
                        return false;
                    }
                    let (start, end) = span(task.start, task.duration);
                    let height = i128::from(values[usage] * values[task.present]);
                    changes.extend([(start, height), (end, -height)]);
                }
                changes.sort_unstable();
                let mut load = 0;
                changes.into_iter().all(|(_, change)| {
                    load += change;
                    load <= values[*capacity].into()
                })
            }
            Self::Disjunctive { tasks, is_strict } => {
                let mut spans: Vec<_> = (tasks.iter().filter(|task| values[task.present] != 0))
                    .map(|task| span(task.start, task.duration))
                    .filter(|(start, end)| *is_strict || start != end)
                    .collect();
                spans.sort_unstable();
                tasks.iter().all(|task| values[task.duration] >= 0)
                    && spans.windows(2).all(|pair| pair[0].1 <= pair[1].0)
            }
            Self::NoOverlap { rectangles, is_strict } => {
                let spans: Vec<_> = (rectangles.iter())
                    .map(|it| [0, 1].map(|axis| span(it.origin[axis], it.size[axis])))
                    .filter(|spans| *is_strict || spans.iter().all(|(start, end)| start != end))
                    .collect();
                spans.iter().enumerate().all(|(index, a)| {
                    spans[..index]
                        .iter()
                        .all(|b| a.iter().zip(b).any(|(a, b)| a.1 <= b.0 || b.1 <= a.0))
                })
            }
        }
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Cumulative { tasks, capacity } => {
                let tasks = tasks.iter_mut();
                let operands =
                    tasks.flat_map(|(task, usage)| task.variables_mut().into_iter().chain([usage]));
                operands.chain([capacity]).for_each(visit);
            }
            Self::Disjunctive { tasks, .. } => {
                tasks.iter_mut().flat_map(Task::variables_mut).for_each(visit);
            }
            Self::NoOverlap { rectangles, .. } => {
                let operands =
                    rectangles.iter_mut().flat_map(|it| it.origin.iter_mut().chain(&mut it.size));
                operands.for_each(visit);
            }
        }
    }

    fn largest_constant(&self) -> i128 {
        0
    }

    /// All but the starts.
    fn added_operands(&self) -> Option<Vec<VarId>> {
        Some(match self {
            Self::Cumulative { tasks, .. } => {
                tasks.iter().flat_map(|&(task, usage)| [task.duration, usage]).collect()
            }
            Self::Disjunctive { tasks, .. } => tasks.iter().map(|task| task.duration).collect(),
            Self::NoOverlap { rectangles, .. } => {
                rectangles.iter().flat_map(|it| it.size).collect()
            }
        })
    }
}
