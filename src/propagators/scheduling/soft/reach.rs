//! Upper bounds on the costs: a period's cost is at most what all the tasks that can reach it could
//! cause together. Conversely, if its lower bound can't be met without some task, that task is
//! drawn into the period.

use super::periods::SoftResource;
use crate::engine::{
    Atom, Cell, Change, Conflict, Int, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::notes::Notes;
use crate::propagators::pace::Pace;
use crate::propagators::scheduling::profile::{Profile, Segment};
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

    fn covers(&self, segment: &Segment) -> bool {
        self.earliest_start <= segment.start && segment.end <= self.end()
    }
}

/// The period of an inference, and the task if the inference was about one and not about the cost.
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
    profile: Profile,
    notes: Notes<Note>,
    pace: Pace,
    /// Whether below the root it waits until all tasks are fixed, as on a large resource.
    is_patient: bool,
    /// How many of the first tasks are known to be fixed.
    fixed: Option<Cell>,
}

impl OverloadReach {
    pub fn new(resource: SoftResource, is_patient: bool) -> Self {
        let (reaches, profile, pace, fixed) = Default::default();
        Self { resource, reaches, profile, notes: Notes::new(), pace, is_patient, fixed }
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
        let cost = self.resource.periods[period].cost;
        let segments = self.profile.during(&self.resource.periods[period..=period]);
        let most = self.resource.cost_of(segments);
        self.notes.imply(cost.at_most(most), (period, None), state)?;
        let floor = state.lower(cost);
        if floor == 0 {
            return Ok(());
        }
        state.spend(self.reaches.len());
        let span = segments[0].start..segments[segments.len() - 1].end;
        for (index, (reach, task)) in self.reaches.iter().zip(&self.resource.tasks).enumerate() {
            if reach.end() <= span.start || span.end <= reach.earliest_start {
                continue;
            }
            let demand = match self.resource.sums_times {
                true => demand_of_sum(reach, segments, most - floor),
                false => demand_of_peak(reach, segments, floor),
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

/// A task is needed if every segment that could reach the `floor` falls short without it.
fn demand_of_peak(reach: &Reach, segments: &[Segment], floor: i64) -> Option<Demand> {
    let mut demand = Demand { starts_by: i64::MIN, lasts_until: i64::MAX, usage: reach.usage };
    for segment in segments.iter().filter(|segment| segment.height >= floor) {
        demand.usage = demand.usage.min(floor - (segment.height - reach.usage));
        if demand.usage <= 0 || !reach.covers(segment) {
            return None;
        }
        demand.starts_by = segment.end - 1;
        demand.lasts_until = demand.lasts_until.min(segment.start);
    }
    Some(demand)
}

/// A task is needed if, without it, the period would lose more overload than it can `spare`.
fn demand_of_sum(reach: &Reach, segments: &[Segment], spare: i64) -> Option<Demand> {
    /// The segment in which the lost overload first exceeds `spare`, and how many time units of
    /// that segment the task may still miss.
    fn last_straw<'a>(
        segments: impl Iterator<Item = &'a Segment>,
        usage: i64,
        mut spare: i64,
    ) -> Option<(&'a Segment, i64)> {
        for segment in segments {
            let rate = segment.height.clamp(0, usage);
            if rate * (segment.end - segment.start) > spare {
                return Some((segment, spare / rate));
            }
            spare -= rate * (segment.end - segment.start);
        }
        None
    }
    let covered = segments.iter().filter(|segment| reach.covers(segment));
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
        let block =
            |it: &Reach| Segment { start: it.earliest_start, end: it.end(), height: it.usage };
        self.profile.build_excess(self.reaches.iter().map(block), periods);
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
