//! A cost is no more than the tasks that can reach its period could cause. Where its lower bound
//! can't do without a task, that task is drawn to the period.

use super::load::{Load, Piece};
use super::periods::SoftResource;
use crate::engine::{
    Atom, Cell, Change, Conflict, Int, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::notes::Notes;
use crate::propagators::pace::Pace;
use crate::propagators::scheduling::task::Task;

/// All that a task might occupy.
#[derive(Clone, Copy)]
struct Reach {
    earliest_start: i64,
    latest_start: i64,
    duration: i64,
    usage: i64,
}

impl Reach {
    /// `lower` reads lower bounds, now or in the past.
    fn new(task: &Task, capacity: i64, lower: impl Fn(Int) -> i64) -> Self {
        let duration = -lower(-task.duration);
        let usage = if duration == 0 { 0 } else { (-lower(-task.usage)).min(capacity) };
        let (earliest_start, latest_start) = (lower(task.start), -lower(-task.start));
        Self { earliest_start, latest_start, duration, usage }
    }

    fn end(&self) -> i64 {
        self.latest_start + self.duration
    }

    fn covers(&self, piece: &Piece) -> bool {
        self.earliest_start <= piece.start && piece.end <= self.end()
    }
}

/// The period of an inference, and the task if it was one's.
type Note = (usize, Option<usize>);

/// What a cost's lower bound asks of a task.
struct Demand {
    starts_by: i64,
    /// Its last time unit is no earlier than this.
    lasts_until: i64,
    usage: i64,
}

pub struct OverloadReach {
    resource: SoftResource,
    reaches: Vec<Reach>,
    load: Load,
    notes: Notes<Note>,
    pace: Pace,
    /// Whether below the root it waits until all tasks are fixed, as on a large resource.
    is_patient: bool,
    /// How many of the first tasks are known to be fixed.
    fixed: Option<Cell>,
}

impl OverloadReach {
    pub fn new(resource: SoftResource, is_patient: bool) -> Self {
        let (reaches, load, pace, fixed) = Default::default();
        Self { resource, reaches, load, notes: Notes::new(), pace, is_patient, fixed }
    }

    fn has_open_task(&self, state: &mut State) -> bool {
        let (cell, tasks) = (self.fixed.expect("it has subscribed"), &self.resource.tasks);
        let is_fixed = |task: &&Task| {
            [task.start, task.duration, task.usage].iter().all(|&it| state.fixed(it).is_some())
        };
        let known = state.get(cell) as usize;
        let count = known + tasks[known..].iter().take_while(is_fixed).count();
        state.set(cell, count as i64);
        count < tasks.len()
    }

    fn propagate_period(&mut self, period: usize, state: &mut State) -> Result<(), Conflict> {
        let (cost, pieces) =
            (self.resource.periods[period].cost, self.load.of_periods(period..period + 1));
        let most = self.resource.cost_of(pieces);
        self.notes.imply(cost.at_most(most), (period, None), state)?;
        let floor = state.lower(cost);
        if floor == 0 {
            return Ok(());
        }
        state.spend(self.reaches.len());
        let span = pieces[0].start..pieces[pieces.len() - 1].end;
        for (index, (reach, task)) in self.reaches.iter().zip(&self.resource.tasks).enumerate() {
            if reach.end() <= span.start || span.end <= reach.earliest_start {
                continue;
            }
            let demand = match self.resource.sums_times {
                true => demand_of_sum(reach, pieces, most - floor),
                false => demand_of_peak(reach, pieces, floor),
            };
            let Some(Demand { starts_by, lasts_until, usage }) = demand else { continue };
            if self.pace.allows_push(task.start, state) {
                let inferences = [
                    task.start.at_most(starts_by),
                    task.start.at_least(lasts_until + 1 - reach.duration),
                    task.duration.at_least((lasts_until + 1 - reach.latest_start).max(1)),
                    task.usage.at_least(usage),
                ];
                for atom in inferences {
                    self.notes.imply(atom, (period, Some(index)), state)?;
                }
            }
        }
        Ok(())
    }
}

/// A task is needed if every piece that could reach the `floor` falls short without it.
fn demand_of_peak(reach: &Reach, pieces: &[Piece], floor: i64) -> Option<Demand> {
    let mut demand = Demand { starts_by: i64::MIN, lasts_until: i64::MAX, usage: reach.usage };
    for piece in pieces.iter().filter(|piece| piece.excess >= floor) {
        demand.usage = demand.usage.min(floor - (piece.excess - reach.usage));
        if demand.usage <= 0 || !reach.covers(piece) {
            return None;
        }
        demand.starts_by = piece.end - 1;
        demand.lasts_until = demand.lasts_until.min(piece.start);
    }
    Some(demand)
}

/// A task is needed if the overloads that would go with it are more than can be spared.
fn demand_of_sum(reach: &Reach, pieces: &[Piece], spare: i64) -> Option<Demand> {
    /// The piece in which the losses pass `spare`, and how much of it the task may miss.
    fn last_straw<'a>(
        pieces: impl Iterator<Item = &'a Piece>,
        usage: i64,
        mut spare: i64,
    ) -> Option<(&'a Piece, i64)> {
        for piece in pieces {
            let rate = piece.excess.clamp(0, usage);
            if rate * (piece.end - piece.start) > spare {
                return Some((piece, spare / rate));
            }
            spare -= rate * (piece.end - piece.start);
        }
        None
    }
    let covered = pieces.iter().filter(|piece| reach.covers(piece));
    let (early, missed_early) = last_straw(covered.clone(), reach.usage, spare)?;
    let (late, missed_late) = last_straw(covered.rev(), reach.usage, spare)?;
    let (starts_by, lasts_until) = (early.start + missed_early, late.end - 1 - missed_late);
    Some(Demand { starts_by, lasts_until, usage: 1 })
}

impl Propagator for OverloadReach {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.notes.attach(on);
        self.fixed = Some(on.new_cell(0));
        for task in &self.resource.tasks {
            if self.is_patient {
                [task.duration, task.usage].into_iter().for_each(|it| on.change(Change::Lower(it)));
            }
            on.change(Change::Bounds(task.start));
            on.change(Change::Upper(task.duration));
            on.change(Change::Upper(task.usage));
        }
        self.resource.periods.iter().for_each(|period| on.change(Change::Lower(period.cost)));
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        if self.is_patient && state.level() > 0 && self.has_open_task(state) {
            return Ok(());
        }
        let SoftResource { tasks, capacity, periods, .. } = &self.resource;
        self.pace.count_run(state);
        state.spend(6 * tasks.len() + periods.len());
        self.reaches.clear();
        self.reaches
            .extend(tasks.iter().map(|it| Reach::new(it, *capacity, |int| state.lower(int))));
        self.load
            .build(self.reaches.iter().map(|it| (it.earliest_start, it.end(), it.usage)), periods);
        (0..periods.len()).try_for_each(|period| self.propagate_period(period, state))
    }

    /// For each task, what keeps it out of the period, or out of parts of it.
    fn explain(&mut self, payload: u32, _: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (period, drawn) = self.notes.get(payload);
        let (period, capacity) = (self.resource.periods[period], self.resource.capacity);
        reason.extend(drawn.map(|_| period.cost.at_least(past.lower(period.cost))));
        for (index, task) in self.resource.tasks.iter().enumerate() {
            let reach = Reach::new(task, capacity, |int| past.lower(int));
            let is_short = task.duration.at_most(reach.duration);
            let is_low = task.usage.at_most(past.upper(task.usage));
            let ends_by = |time: i64| [task.start.at_most(time - reach.duration), is_short];
            if drawn == Some(index) {
                reason.extend(ends_by(reach.end()));
                reason.extend([task.start.at_least(reach.earliest_start), is_low]);
            } else if reach.duration == 0 {
                reason.push(is_short);
            } else if reach.earliest_start >= period.end {
                reason.push(task.start.at_least(period.end));
            } else if reach.end() <= period.start {
                reason.extend(ends_by(period.start));
            } else {
                reason.push(is_low);
                if reach.usage > 0 && reach.earliest_start > period.start {
                    reason.push(task.start.at_least(reach.earliest_start));
                }
                if reach.usage > 0 && reach.end() < period.end {
                    reason.extend(ends_by(reach.end()));
                }
            }
        }
    }
}
