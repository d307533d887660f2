//! Cumulative and disjunctive resources.

use crate::engine::{Atom, Int, Lit};
use crate::lower::{Lowering, Posted};
use crate::model::globals::{self, Scheduling};
use crate::propagators::{LeanTimetable, Sequencing, Task, Timetable, TimetableEdgeFinding};
use crate::relaxation::Structure;

/// A machine with more tasks than this gets no literal for the order of each pair.
const MOST_ORDERED_TASKS: u64 = 150;
/// A pointwise explanation says as much about a shorter task as an order literal would.
const SHORTEST_ORDERED_DURATION: i64 = 2;
/// The quadratic filters run on resources with at most so many tasks.
pub(super) const MOST_FILTERED_TASKS: usize = 400;
/// And only where the horizon times all usage is below this, so that energies can't overflow.
pub(super) const LARGEST_ENERGY: u128 = 1 << 58;

impl Lowering<'_> {
    pub(super) fn scheduling(&mut self, constraint: &Scheduling) -> Posted {
        match constraint {
            Scheduling::Cumulative { tasks, capacity } => {
                let lower = |&(task, usage): &(globals::Task, _)| self.task(task, self.int(usage));
                let tasks = tasks.iter().map(lower).collect::<Posted<_>>()?;
                self.cumulative(tasks, self.int(*capacity))
            }
            Scheduling::Disjunctive { tasks, is_strict } => {
                let tasks = tasks.iter().map(|&task| self.task(task, Int::constant(1)));
                let tasks = tasks.collect::<Posted<_>>()?;
                self.disjunctive(tasks, *is_strict)
            }
            Scheduling::NoOverlap { rectangles, is_strict } => {
                self.no_overlap(rectangles, *is_strict)
            }
        }
    }

    fn task(&mut self, task: globals::Task, usage: Int) -> Posted<Task> {
        let (start, duration) = (self.int(task.start), self.int(task.duration));
        self.engine.require(duration.at_least(0))?;
        self.engine.require(usage.at_least(0))?;
        Ok(Task { start, duration, usage, present: self.lit(task.present) })
    }

    pub(super) fn cumulative(&mut self, mut tasks: Vec<Task>, capacity: Int) -> Posted {
        self.clause([capacity.at_least(0), Lit::constant(tasks.is_empty()).into()])?;
        tasks.retain(|task| self.may_consume(task));
        for task in &tasks {
            if self.bounds(task.usage).1 > self.bounds(capacity).0 {
                let lasts = self.engine.literal(task.duration.at_least(1));
                let runs = self.all(&[task.present, lasts])?;
                self.precedes(runs, task.usage, 0, capacity)?;
            }
        }
        let demand: i128 = tasks.iter().map(|task| i128::from(self.bounds(task.usage).1)).sum();
        if tasks.len() < 2 || demand <= self.bounds(capacity).0.into() {
            return Ok(());
        }
        if self.separate_large_tasks(&tasks, capacity)? {
            return Ok(());
        }
        if self.suits_energy_filters(&tasks, capacity) {
            self.engine.post(TimetableEdgeFinding::new(tasks[..].into(), capacity));
            self.outline.structure(tasks.len(), || Structure::Cumulative {
                tasks: tasks.clone(),
                capacity,
            });
        }
        self.timetable(tasks, capacity);
        Ok(())
    }

    fn timetable(&mut self, tasks: Vec<Task>, capacity: Int) {
        match self.is_lean && self.has_modest_energy(&tasks, capacity) {
            true => self.engine.post(LeanTimetable::new(tasks.into(), capacity)),
            false => self.engine.post(Timetable::new(tasks.into(), capacity)),
        }
    }

    /// Long tasks that need more than half of a fixed capacity, whenever they need any, form a machine.
    /// Returns whether that is all of them.
    fn separate_large_tasks(&mut self, tasks: &[Task], capacity: Int) -> Posted<bool> {
        let Some(capacity) = self.engine.state.fixed(capacity) else { return Ok(false) };
        let is_large = |task: &&Task| {
            self.engine.state.value_from(task.usage, 1).is_some_and(|it| it > capacity / 2)
        };
        let is_long = |task: &&Task| self.bounds(task.duration).0 >= SHORTEST_ORDERED_DURATION;
        let mut large: Vec<Task> = tasks.iter().filter(is_large).filter(is_long).copied().collect();
        if large.len() < 2 || !self.fits_clauses(large.len() as u64, MOST_ORDERED_TASKS) {
            return Ok(false);
        }
        for task in &mut large {
            let uses_any = self.engine.literal(task.usage.at_least(1));
            (task.present, task.usage) = (self.all(&[task.present, uses_any])?, Int::constant(1));
        }
        let is_all = large.len() == tasks.len();
        self.disjunctive(large, false).map(|()| is_all)
    }

    fn disjunctive(&mut self, mut tasks: Vec<Task>, is_strict: bool) -> Posted {
        tasks.retain(|task| task.present != Lit::FALSE && (is_strict || self.may_consume(task)));
        let orders_all = self.fits_clauses(tasks.len() as u64, MOST_ORDERED_TASKS);
        // The time-table doesn't see a task without duration.
        let is_unseen = |task: &Task| is_strict && self.bounds(task.duration).0 == 0;
        let needs_order: Vec<bool> =
            tasks.iter().map(|task| orders_all || is_unseen(task)).collect();
        for later in 0..tasks.len() {
            for earlier in (0..later).filter(|&it| needs_order[it] || needs_order[later]) {
                self.order(tasks[earlier], tasks[later], is_strict)?;
            }
        }
        self.sequence(&tasks);
        if !orders_all {
            self.timetable(tasks, Int::constant(1));
        }
        Ok(())
    }

    /// Adds the optional filters of a machine, whose tasks are kept apart by other means.
    pub(super) fn sequence(&mut self, tasks: &[Task]) {
        let capacity = Int::constant(1);
        if tasks.len() > 2 && self.suits_energy_filters(tasks, capacity) {
            self.engine.post(Sequencing::new(tasks.into()));
            let machine = || Structure::Cumulative { tasks: tasks.to_vec(), capacity };
            self.outline.structure(tasks.len(), machine);
        }
    }

    /// One of two tasks goes first. Where both always run, one literal says which.
    pub(super) fn order(&mut self, a: Task, b: Task, is_strict: bool) -> Posted {
        let mut excuses = vec![Atom::from(!a.present), Atom::from(!b.present)];
        if !is_strict {
            excuses.extend([a.duration.at_most(0), b.duration.at_most(0)]);
        }
        excuses.retain(|&excuse| !self.engine.state.holds(!excuse));
        let ways = [(a.start, a.duration, b.start), (b.start, b.duration, a.start)];
        if !excuses.is_empty() {
            return self.separate(&ways, excuses);
        }
        let a_goes_first = self.engine.new_bool();
        for (lit, (start, length, next)) in [a_goes_first, !a_goes_first].into_iter().zip(ways) {
            self.at_most(lit, self.sum([(1, start), (1, length), (-1, next)], 0)?)?;
        }
        Ok(())
    }

    /// Unless an excuse holds, `start + length ≤ next` for one of the ways.
    pub(super) fn separate(&mut self, ways: &[(Int, Int, Int)], mut excuses: Vec<Atom>) -> Posted {
        let sum = |&(start, length, next): &_| self.sum([(1, start), (1, length), (-1, next)], 0);
        let sums = ways.iter().map(sum).collect::<Posted<Vec<_>>>()?;
        if sums.iter().any(|sum| sum.greatest(&self.engine.state) <= sum.bound) {
            return Ok(());
        }
        for sum in sums {
            excuses.push(self.is_at_most(sum)?.into());
        }
        self.clause(excuses)
    }

    pub(super) fn may_consume(&self, task: &Task) -> bool {
        task.present != Lit::FALSE
            && self.bounds(task.duration).1 > 0
            && self.bounds(task.usage).1 > 0
    }

    /// The earliest start and the latest end.
    pub(super) fn horizon(&self, tasks: impl Iterator<Item = Task>) -> (i128, i128) {
        let span = |task: Task| {
            let (first, last) = self.bounds(task.start);
            (i128::from(first), i128::from(last) + i128::from(self.bounds(task.duration).1))
        };
        tasks.map(span).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
    }

    fn suits_energy_filters(&self, tasks: &[Task], capacity: Int) -> bool {
        !self.is_lean
            && tasks.len() <= MOST_FILTERED_TASKS
            && self.has_modest_energy(tasks, capacity)
    }

    pub(super) fn has_modest_energy(&self, tasks: &[Task], capacity: Int) -> bool {
        let (first, last) = self.horizon(tasks.iter().copied());
        let heights = tasks.iter().map(|task| task.usage).chain([capacity]);
        let height: u128 = heights.map(|int| u128::from(self.bounds(int).1.unsigned_abs())).sum();
        let energy = height.saturating_mul(first.unsigned_abs() + last.unsigned_abs());
        energy.max(height) < LARGEST_ENERGY
    }
}
