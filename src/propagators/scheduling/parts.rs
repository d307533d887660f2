//! Keeps the profile of the tasks' compulsory parts up to date as search goes down and back up.

use super::profile::{Profile, Segment};
use super::task::Window;
use crate::engine::{State, Subscriptions};
use crate::propagators::notes::Stack;

/// Lowering only uses this where neither times nor loads can overflow.
pub(super) struct CompulsoryParts {
    pub profile: Profile,
    /// By task: the part that the profile has of it. Without a part, the height is zero.
    parts: Vec<Segment>,
    /// The parts that tasks had before, to be put back after backtracking.
    replaced: Stack<(usize, Segment)>,
}

impl CompulsoryParts {
    pub fn new(tasks: usize) -> Self {
        let parts = vec![Segment::default(); tasks];
        Self { profile: Profile::flat(), parts, replaced: Stack::new() }
    }

    pub fn attach(&mut self, on: &mut Subscriptions) {
        self.replaced.attach(on);
    }

    /// How many times the load changes.
    pub fn step_count(&self) -> usize {
        self.profile.segments.len() - 1
    }

    /// Takes back the changes that backtracking has undone. Each run must start with this.
    pub fn restore(&mut self, state: &State) {
        while let Some((task, part)) = self.replaced.pop_undone(state) {
            self.replace(task, part);
        }
    }

    /// Records a task's compulsory part, from its window in forward time. If the part has grown,
    /// returns the profile's highest segment within it.
    pub fn update(&mut self, window: Window, state: &mut State) -> Option<Segment> {
        let (part, old) = (window.compulsory_part(), self.parts[window.task]);
        if part.start >= part.end || part == old {
            return None;
        }
        state.spend(10 + self.step_count() / 64);
        self.replaced.push_above_root((window.task, old), state);
        self.replace(window.task, part)
    }

    /// Lets `read` see the profile of all tasks but one.
    pub fn without<T>(&mut self, task: usize, read: impl FnOnce(&Profile) -> T) -> T {
        let own = self.parts[task];
        self.replace(task, Segment::default());
        let result = read(&self.profile);
        self.replace(task, own);
        result
    }

    /// Returns the profile's highest segment within the new part.
    fn replace(&mut self, task: usize, part: Segment) -> Option<Segment> {
        let old = std::mem::replace(&mut self.parts[task], part);
        self.profile.add(Segment { height: -old.height, ..old });
        self.profile.add(part)
    }
}
