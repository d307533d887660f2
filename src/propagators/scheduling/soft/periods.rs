//! The resource, and its periods as seen in either direction of time.

use std::ops::Range;

use crate::engine::{Change, Conflict, Int, State, Subscriptions};
use crate::propagators::scheduling::task::{Task, Window};

#[derive(Clone, Copy, Debug)]
pub struct Period {
    pub start: i64,
    pub end: i64,
    /// At most the capacity.
    pub ideal: i64,
    pub cost: Int,
}

impl Period {
    /// How much of `start..end` lies in the period. The two must overlap.
    pub(super) fn overlap(&self, start: i64, end: i64) -> i64 {
        self.end.min(end) - self.start.max(start)
    }
}

#[derive(Clone)]
pub struct SoftResource {
    /// All are present.
    pub tasks: Box<[Task]>,
    pub capacity: i64,
    /// At least one, in order and without gaps.
    pub periods: Box<[Period]>,
    pub total: Int,
    /// Whether a cost is the sum of its period's overloads, rather than the highest.
    pub sums_times: bool,
    /// Whether the total is the sum of the costs, rather than the highest.
    pub sums_periods: bool,
}

impl SoftResource {
    /// Asks for the changes that let less fit.
    pub(super) fn subscribe(&self, on: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(on));
        self.periods.iter().for_each(|period| on.change(Change::Upper(period.cost)));
        on.change(Change::Upper(self.total));
    }

    /// The periods that overlap `start..end`.
    pub(super) fn periods_over(&self, start: i64, end: i64) -> Range<usize> {
        self.periods.partition_point(|period| period.end <= start)
            ..self.periods.partition_point(|period| period.start < end)
    }

    /// Runs a rule that raises starts, and then runs it in mirrored time, where it lowers ends.
    pub(super) fn in_both_directions(
        &mut self,
        windows: &mut Vec<Window>,
        state: &mut State,
        mut rule: impl FnMut(&Self, &[Window], &mut State) -> Result<(), Conflict>,
    ) -> Result<(), Conflict> {
        Window::collect_consumers(&self.tasks, state, windows);
        rule(self, windows, state)?;
        windows.iter_mut().for_each(|window| *window = window.mirrored());
        self.mirror();
        let outcome = rule(self, windows, state);
        self.mirror();
        outcome
    }

    pub(super) fn mirror(&mut self) {
        self.periods.reverse();
        for period in &mut self.periods {
            (period.start, period.end) = (-period.end, -period.start);
        }
    }
}
