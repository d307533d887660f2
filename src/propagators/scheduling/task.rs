//! A task's variables, and the window that their bounds leave it.

use crate::engine::{Atom, Change, Int, Lit, Past, State, Subscriptions};

/// Neither the duration nor the usage is ever negative.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: Int,
    pub duration: Int,
    pub usage: Int,
    pub present: Lit,
}

impl Task {
    /// The changes after which the task needs more of the resource, or needs it at more certain
    /// times.
    pub(super) fn changes(&self) -> [Change; 4] {
        let Self { start, duration, usage, present } = *self;
        [
            Change::Bounds(start),
            Change::Lower(duration),
            Change::Lower(usage),
            Change::True(present),
        ]
    }

    pub(super) fn subscribe(&self, on: &mut Subscriptions) {
        self.changes().into_iter().for_each(|change| on.change(change));
    }
}

/// Whose lower bounds a rule raises: the starts', or in mirrored time, the negated ends'.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Mirrored,
}

/// A task as its present bounds leave it: its range of starts, at its shortest duration and lowest
/// usage.
///
/// Mirroring needs times that can't overflow. In forward time, an end that saturates is harmless,
/// because no variable reaches it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    /// The task's index.
    pub task: usize,
    pub direction: Direction,
    pub earliest_start: i64,
    pub latest_start: i64,
    pub duration: i64,
    pub usage: i64,
}

impl Window {
    /// `lower` reads lower bounds, now or in the past.
    #[inline]
    pub fn new(tasks: &[Task], task: usize, lower: impl Fn(Int) -> i64) -> Self {
        let Task { start, duration, usage, .. } = tasks[task];
        Self {
            task,
            direction: Direction::Forward,
            earliest_start: lower(start),
            latest_start: -lower(-start),
            duration: lower(duration),
            usage: lower(usage),
        }
    }

    /// The same, if the task is sure to use the resource.
    pub fn of_consumer(tasks: &[Task], task: usize, lower: impl Fn(Int) -> i64) -> Option<Self> {
        let is_present = lower(tasks[task].present.into()) == 1;
        Some(Self::new(tasks, task, lower))
            .filter(|it| is_present && it.duration > 0 && it.usage > 0)
    }

    /// The windows that had a compulsory part, by latest start.
    pub fn with_past_parts(
        tasks: &[Task],
        side: usize,
        except: Option<usize>,
        past: Past,
    ) -> Vec<Self> {
        let others = (0..tasks.len()).filter(|&task| Some(task) != except);
        let mut windows: Vec<Self> = others
            .filter_map(|task| Self::of_consumer(tasks, task, |it| past.lower(it)))
            .map(|window| window.oriented(side))
            .filter(|it| it.latest_start < it.earliest_end())
            .collect();
        windows.sort_unstable_by_key(|window| window.latest_start);
        // Every caller goes on to add these up into a profile.
        past.spend(2 * tasks.len() + 4 * windows.len());
        windows
    }

    /// Fills `windows` with those of the tasks that are sure to use the resource.
    pub fn collect_consumers(tasks: &[Task], state: &State, windows: &mut Vec<Self>) {
        windows.clear();
        for task in (0..tasks.len()).filter(|&task| state.is_true(tasks[task].present)) {
            let window = Self::new(tasks, task, |int| state.lower(int));
            if window.duration > 0 && window.usage > 0 {
                windows.push(window);
            }
        }
    }

    /// Side 0 is as it is, and side 1 mirrored.
    pub fn oriented(self, side: usize) -> Self {
        if side == 0 { self } else { self.mirrored() }
    }

    /// The earliest start that an explanation is asked for, given the needed atom.
    pub fn needed_start(&self, needed: Atom, tasks: &[Task]) -> i64 {
        match self.direction {
            Direction::Forward => tasks[self.task].start.needed_lower(needed),
            Direction::Mirrored => (-tasks[self.task].start).needed_lower(needed) - self.duration,
        }
    }

    pub fn mirrored(self) -> Self {
        let (earliest_start, latest_start) = (-self.latest_end(), -self.earliest_end());
        Self { direction: Direction::Mirrored, earliest_start, latest_start, ..self }
    }

    #[inline]
    pub fn earliest_end(&self) -> i64 {
        self.earliest_start.saturating_add(self.duration)
    }

    #[inline]
    pub fn latest_end(&self) -> i64 {
        self.latest_start.saturating_add(self.duration)
    }

    /// How long the compulsory part runs before `end`.
    pub fn compulsory_before(&self, end: i64) -> i64 {
        (self.earliest_end().min(end) - self.latest_start).max(0)
    }

    /// How long the task runs within `start..end`, wherever it is placed.
    pub fn least_overlap(&self, start: i64, end: i64) -> i64 {
        let from_either_side = (self.earliest_end() - start).min(end - self.latest_start);
        from_either_side.min(self.duration).min(end - start).max(0)
    }

    pub fn starts_from(&self, time: i64, tasks: &[Task]) -> Atom {
        match self.direction {
            Direction::Forward => tasks[self.task].start.at_least(time),
            Direction::Mirrored => tasks[self.task].start.at_most(-time - self.duration),
        }
    }

    pub fn starts_by(&self, time: i64, tasks: &[Task]) -> Atom {
        !self.starts_from(time + 1, tasks)
    }

    /// The atoms that give the task its size.
    pub fn size_reason(&self, tasks: &[Task]) -> [Atom; 3] {
        let Task { duration, usage, present, .. } = tasks[self.task];
        [present.into(), duration.at_least(self.duration), usage.at_least(self.usage)]
    }

    /// The atoms by which the task has its size and starts within `from..=to`.
    pub fn placement_reason(&self, from: i64, to: i64, tasks: &[Task]) -> [Atom; 5] {
        let [present, duration, usage] = self.size_reason(tasks);
        [present, duration, usage, self.starts_from(from, tasks), self.starts_by(to, tasks)]
    }
}
