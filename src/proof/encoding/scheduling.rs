//! Constraints on tasks in time and rectangles in the plane.

use super::blocks::{Pattern, Resource};
use super::encoder::{Encoder, vars};
use super::sum::{Lit, Sum, Var};
use crate::model::VarId;
use crate::model::globals::{Aggregate, Scheduling, SoftCumulative, Task};

/// The room between the end of one span and the start of another.
fn gap(start: VarId, length: VarId, next: VarId) -> Sum {
    Sum::from(next) - start - length
}

impl Encoder<'_> {
    pub fn scheduling(&mut self, constraint: &Scheduling) {
        let count = constraint.task_count();
        if !self.has_room(5 * count as u64, count) {
            return;
        }
        match constraint {
            Scheduling::Cumulative { tasks, capacity } => {
                self.cumulative(tasks, (*capacity).into())
            }
            Scheduling::Disjunctive { tasks, is_strict } => {
                tasks.iter().for_each(|it| self.at_most(Lit::TRUE, 0, it.duration));
                let counts = Vec::from_iter(tasks.iter().map(|it| {
                    let is_exempt =
                        if *is_strict { Lit::FALSE } else { self.takes(it.duration, 0) };
                    self.all([self.lit(it.present), !is_exempt])
                }));
                self.keep_apart(&counts, |a, b| {
                    vec![gap(tasks[a].start, tasks[a].duration, tasks[b].start)]
                });
            }
            Scheduling::NoOverlap { rectangles, is_strict } => {
                let counts = Vec::from_iter(rectangles.iter().map(|it| match is_strict {
                    true => Lit::TRUE,
                    false => self.all(it.size.map(|size| !self.takes(size, 0))),
                }));
                self.keep_apart(&counts, |a, b| {
                    let (a, b) = (rectangles[a], rectangles[b]);
                    (0..2).map(|axis| gap(a.origin[axis], a.size[axis], b.origin[axis])).collect()
                });
            }
        }
    }

    /// For each two items that count, one of their `gaps` isn't negative, in one order or the other.
    fn keep_apart(&mut self, counts: &[Lit], gaps: impl Fn(usize, usize) -> Vec<Sum>) {
        for (a, b) in (0..counts.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let both = self.all([counts[a], counts[b]]);
            self.one_holds(both, [gaps(a, b), gaps(b, a)].concat());
        }
    }

    /// The load rises only when a task starts, so it is enough to limit it at those times.
    fn cumulative(&mut self, tasks: &[(Task, VarId)], capacity: Var) {
        let tasks = tasks.iter().map(|&(it, usage)| [it.start, it.duration, usage, it.present]);
        let tasks = Vec::from_iter(tasks.map(|it| it.map(Var::from)));
        for &[_, duration, usage, _] in &tasks {
            [duration, usage, capacity].into_iter().for_each(|it| self.at_most(Lit::TRUE, 0, it));
        }
        let (first, mut later, mut ended, mut loads) =
            (self.rows.len(), Vec::new(), Vec::new(), Vec::new());
        for &[time, ..] in &tasks {
            let (first, mut load, mut rows) = (self.rows.len(), Sum::default(), Vec::new());
            for &[start, duration, usage, present] in &tasks {
                rows.push((self.rows.len(), self.rows.len() + 2));
                let is_later = self.is_at_most(Sum::from(time) + 1, start);
                let has_ended = self.is_at_most(Sum::of([start, duration]), time);
                let runs = self.all([!is_later, !has_ended, self.takes(present, 1)]);
                load = load + self.usage_if(runs, usage);
            }
            self.row(Lit::TRUE, Sum::from(capacity) - load);
            loads.push(first..self.rows.len());
            later.push(rows.iter().map(|it| it.0).collect());
            ended.push(rows.iter().map(|it| it.1).collect());
        }
        self.note(first, Pattern::Cumulative(Resource { tasks, capacity, later, ended, loads }));
    }

    fn usage_if(&mut self, runs: Lit, usage: Var) -> Sum {
        match self.fixed(usage) {
            Some(usage) => Sum::from(runs) * usage.into(),
            None => self.if_true(runs, usage).into(),
        }
    }

    /// Its costs add up the overloads, so it is stated at every time.
    pub fn soft_cumulative(&mut self, constraint: &SoftCumulative) {
        let SoftCumulative { tasks, capacity, boundaries, periods, total, .. } = constraint;
        let (first, last) = (boundaries[0], boundaries[periods.len()]);
        if !self.has_room(last.abs_diff(first), 10 * (tasks.len() + 1)) {
            return;
        }
        for &[start, duration, usage] in tasks {
            [duration, usage].into_iter().for_each(|it| self.at_most(Lit::TRUE, 0, it));
            self.at_most(Lit::TRUE, first, start);
            self.at_most(Lit::TRUE, Sum::of([start, duration]), last);
        }
        for (&(ideal, cost), ends) in periods.iter().zip(boundaries.windows(2)) {
            let overloads =
                (ends[0]..ends[1]).map(|time| self.overload(tasks, time, ideal, *capacity));
            let overloads = Vec::from_iter(overloads);
            self.aggregate(constraint.over_times, &overloads, cost.into());
        }
        let costs = vars(&Vec::from_iter(periods.iter().map(|it| it.1)));
        self.aggregate(constraint.over_periods, &costs, (*total).into());
    }

    /// By how much the load at one time exceeds the ideal, or 0.
    fn overload(&mut self, tasks: &[[VarId; 3]], time: i64, ideal: i64, capacity: i64) -> Var {
        let load = Sum::of(tasks.iter().map(|&[start, duration, usage]| {
            let has_ended = self.is_at_most(Sum::of([start, duration]), time);
            let runs = self.all([self.variables.at_most(start.into(), time), !has_ended]);
            self.usage_if(runs, usage.into())
        }));
        self.at_most(Lit::TRUE, load.clone(), capacity);
        let overload = self.int(0, capacity.saturating_sub(ideal).min(i64::MAX - 1));
        self.at_most(Lit::TRUE, load.clone() - ideal, overload);
        self.at_most(self.variables.at_least(overload, 1), overload, load - ideal);
        overload
    }

    fn aggregate(&mut self, how: Aggregate, parts: &[Var], result: Var) {
        match how {
            Aggregate::Max if !parts.is_empty() => self.extremum(1, parts, result),
            _ => self.equal(Lit::TRUE, Sum::of(parts.iter().copied()), result),
        }
    }
}
