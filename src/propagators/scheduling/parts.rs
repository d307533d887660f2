//! The tasks' compulsory parts and their load, kept up to date one part at a time.

use super::profile::Segment;
use super::task::Window;
use crate::engine::{State, Subscriptions};
use crate::propagators::notes::Stack;

const NO_PART: Segment = Segment { start: 0, end: 0, height: 0 };

/// A time at which the load changes, and the load from then on.
type Step = (i64, i64);

/// Neither times nor loads can overflow.
pub(super) struct CompulsoryParts {
    /// Ascending.
    steps: Vec<Step>,
    /// By task: the part that is in the steps.
    parts: Vec<Segment>,
    /// The parts that tasks had before.
    replaced: Stack<(usize, Segment)>,
}

impl CompulsoryParts {
    pub fn new(tasks: usize) -> Self {
        Self { steps: Vec::new(), parts: vec![NO_PART; tasks], replaced: Stack::new() }
    }

    pub fn attach(&mut self, on: &mut Subscriptions) {
        self.replaced.attach(on);
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    /// Takes back what backtracking has undone. Each run starts with this.
    pub fn restore(&mut self, state: &State) {
        while let Some((task, part)) = self.replaced.pop_undone(state) {
            self.replace(task, part);
        }
    }

    /// Takes in a forward window. If its part has grown, returns the highest step within that.
    pub fn update(&mut self, window: Window, state: &mut State) -> Option<Step> {
        let (start, end) = (window.latest_start, window.earliest_end());
        let (part, old) = (Segment { start, end, height: window.usage }, self.parts[window.task]);
        if start >= end || part == old {
            return None;
        }
        state.spend(10 + self.steps.len() / 64);
        self.replaced.push_above_root((window.task, old), state);
        self.replace(window.task, part)
    }

    /// Reads the load of all other tasks.
    pub fn without<T>(&mut self, task: usize, read: impl FnOnce(&Self) -> T) -> T {
        let own = self.parts[task];
        self.replace(task, NO_PART);
        let result = read(self);
        self.replace(task, own);
        result
    }

    /// The segments that end after `time`, in order.
    pub fn after(&self, time: i64) -> impl Iterator<Item = Segment> {
        let from = self.steps.partition_point(|step| step.0 <= time).saturating_sub(1);
        let segment = |it: &[Step]| Segment { start: it[0].0, end: it[1].0, height: it[0].1 };
        self.steps[from..].windows(2).map(segment)
    }

    /// The same in mirrored time.
    pub fn mirrored_after(&self, time: i64) -> impl Iterator<Item = Segment> {
        let to = self.steps.len().min(self.steps.partition_point(|step| step.0 < -time) + 1);
        let segment = |it: &[Step]| Segment { start: -it[1].0, end: -it[0].0, height: it[0].1 };
        self.steps[..to].windows(2).rev().map(segment)
    }

    /// Returns the highest step within the new part.
    fn replace(&mut self, task: usize, part: Segment) -> Option<Step> {
        let old = std::mem::replace(&mut self.parts[task], part);
        self.add(old, -1);
        self.add(part, 1)
    }

    /// Adds a multiple of a part. Returns the highest step within it.
    fn add(&mut self, part: Segment, sign: i64) -> Option<Step> {
        if part.height == 0 {
            return None;
        }
        let (from, to) = (self.split(part.start), self.split(part.end));
        self.steps[from..to].iter_mut().for_each(|step| step.1 += sign * part.height);
        let peak = self.steps[from..to].iter().copied().max_by_key(|step| step.1);
        for index in [to, from] {
            if self.steps[index].1 == self.load_before(index) {
                self.steps.remove(index);
            }
        }
        peak
    }

    fn split(&mut self, time: i64) -> usize {
        self.steps.binary_search_by_key(&time, |step| step.0).unwrap_or_else(|index| {
            self.steps.insert(index, (time, self.load_before(index)));
            index
        })
    }

    fn load_before(&self, index: usize) -> i64 {
        index.checked_sub(1).map_or(0, |earlier| self.steps[earlier].1)
    }
}
