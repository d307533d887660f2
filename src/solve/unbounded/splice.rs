//! Shows the observer one search, where a second one goes on beyond the range of the first.

use std::ops::ControlFlow;

use hashbrown::HashSet;

use crate::model::{Assignment, Model, VarId};
use crate::sharing::{Observer, Statistics};

/// An enumeration that prints more values than this is too long to be remembered.
const MOST_REMEMBERED_VALUES: usize = 1 << 22;

pub struct Splice<'a> {
    pub observer: &'a mut dyn Observer,
    model: &'a Model,
    /// The outputs of the solutions so far, for as long as they are remembered.
    pub listed: Option<HashSet<Vec<i64>>>,
    /// The largest magnitude of any of those values.
    pub largest_listed: u64,
    pub has_solution: bool,
    /// The work of the first search, once that has ended.
    pub spent: Option<Statistics>,
    pub latest: Statistics,
}

impl<'a> Splice<'a> {
    pub fn new(observer: &'a mut dyn Observer, model: &'a Model) -> Self {
        let (listed, largest_listed, has_solution, spent, latest) = Default::default();
        Self { observer, model, listed, largest_listed, has_solution, spent, latest }
    }

    fn total(&mut self, statistics: &Statistics) -> Statistics {
        self.latest = self.spent.map_or(*statistics, |spent| spent.add_search(statistics));
        self.latest
    }

    fn is_new(&mut self, values: &Assignment) -> bool {
        let outputs = values.of(&self.model.outputs);
        let Some(listed) = &mut self.listed else { return true };
        let (outputs, is_first_search) = (outputs.collect(), self.spent.is_none());
        if listed.len() * self.model.outputs.len() < MOST_REMEMBERED_VALUES {
            return listed.insert(outputs) || is_first_search;
        }
        if is_first_search {
            self.listed = None;
            return true;
        }
        !listed.contains(&outputs)
    }
}

impl Observer for Splice<'_> {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        let total = self.total(statistics);
        if !self.is_new(values) {
            return self.observer.progress(&total);
        }
        let magnitudes = values.of(&self.model.outputs).map(i64::unsigned_abs);
        self.largest_listed = magnitudes.fold(self.largest_listed, u64::max);
        self.has_solution = true;
        self.observer.solution(values, &total)
    }

    fn progress(&mut self, statistics: &Statistics) -> ControlFlow<()> {
        let total = self.total(statistics);
        self.observer.progress(&total)
    }

    fn preview(&mut self, values: &Assignment) {
        self.observer.preview(values);
    }

    fn name(&self, variable: VarId) -> Option<String> {
        self.observer.name(variable)
    }
}
