//! An energy bound on the total cost, across periods.
//!
//! The energy that must fall within a window, less what fits below the ideal, is overload. One unit
//! of the total can pay for only a limited area of overload, which gives a lower bound on the
//! total. As in time-table edge finding, a task is pushed out of a window if it would add more than
//! the total's upper bound can pay for.

use std::cmp::Reverse;
use std::ops::Range;

use super::excess::Part;
use super::periods::{Period, SoftResource};
use crate::engine::{Atom, Change, Conflict, Priority, Propagator, State, Subscriptions};
use crate::propagators::pace::Pace;
use crate::propagators::scheduling::profile::{Profile, Segment};
use crate::propagators::scheduling::task::Window;

pub struct OverloadEnergy {
    resource: SoftResource,
    windows: Vec<Window>,
    sweep: Sweep,
}

/// Prefix sums over all times before `time`, so that a window's sums are the difference of two
/// marks.
#[derive(Clone, Copy, Default)]
struct Mark {
    time: i64,
    /// The period that the time lies in. For the end of a window, it is that of the time just
    /// before.
    period: usize,
    /// The area of the compulsory parts less that of the ideal, and the same where it is positive.
    excess: i64,
    overload: i64,
    /// The overloads that the costs' lower bounds allow, if costs are peaks.
    allowance: i64,
}

#[derive(Default)]
struct Sweep {
    profile: Profile,
    /// By segment: the mark of its start.
    marks: Vec<Mark>,
    /// By period: its cost's lower bound, and the overload before it. The latter has one more.
    floors: Vec<i64>,
    overloads: Vec<i64>,
    floor_sum: i64,
    longest_period: i64,
    /// The tasks that can still move, latest first, each with the mark of its earliest start.
    movable: Vec<(Window, Mark)>,
    ends: Vec<i64>,
    pace: Pace,
}

/// The inequality `total · worth ≥ due` for the window between two marks. `due` is an area of
/// overload, and `worth` the most area that one unit of the total can pay for.
#[derive(Clone, Copy)]
struct Account {
    start: Mark,
    end: Mark,
    due: i64,
    worth: i64,
}

impl OverloadEnergy {
    pub fn new(resource: SoftResource) -> Self {
        Self { resource, windows: Vec::new(), sweep: Sweep::default() }
    }
}

impl Sweep {
    fn prepare(&mut self, resource: &SoftResource, windows: &[Window], state: &State) {
        let periods = &resource.periods;
        self.profile.build_excess(windows.iter().map(Window::compulsory_part), periods);
        self.floors.clear();
        self.floors.extend(periods.iter().map(|period| state.lower(period.cost)));
        self.floor_sum = self.floors.iter().sum();
        self.longest_period = periods.iter().map(|it| it.end - it.start).max().unwrap_or(1);
        self.marks.clear();
        self.overloads.clear();
        let mut mark = Mark { time: periods[0].start, ..Mark::default() };
        for period in 0..periods.len() {
            self.overloads.push(mark.overload);
            mark.period = period;
            for segment in self.profile.during(&periods[period..=period]) {
                self.marks.push(mark);
                mark = self.advance(mark, segment, segment.end, resource);
            }
        }
        self.overloads.push(mark.overload);

        let mut movable = std::mem::take(&mut self.movable);
        movable.clear();
        let can_move = windows.iter().filter(|it| it.earliest_start < it.latest_start);
        movable.extend(
            can_move.map(|&it| (it, self.mark(it.earliest_start, it.earliest_start, resource))),
        );
        movable.sort_unstable_by_key(|(window, _)| Reverse(window.earliest_start));
        self.ends.clear();
        self.ends.extend(movable.iter().map(|(window, _)| window.latest_end()));
        self.ends.sort_unstable();
        self.ends.dedup();
        self.movable = movable;
    }

    fn advance(&self, mark: Mark, segment: &Segment, time: i64, resource: &SoftResource) -> Mark {
        let length = time - mark.time;
        let allowed = if resource.sums_times { 0 } else { self.floors[mark.period] };
        Mark {
            time,
            period: mark.period,
            excess: mark.excess + segment.height * length,
            overload: mark.overload + segment.height.max(0) * length,
            allowance: mark.allowance + allowed * length,
        }
    }

    /// The mark of `time`, reached from the segment that holds `inside`.
    fn mark(&self, time: i64, inside: i64, resource: &SoftResource) -> Mark {
        let segment = self.profile.segments.partition_point(|segment| segment.start <= inside) - 1;
        self.advance(self.marks[segment], &self.profile.segments[segment], time, resource)
    }

    /// The periods whose overloads outside the window count too.
    fn counted_periods(start: Mark, end: Mark, resource: &SoftResource) -> Range<usize> {
        match (resource.sums_times, resource.sums_periods) {
            (true, true) => 0..resource.periods.len(),
            (true, false) => start.period..end.period + 1,
            (false, _) => 0..0,
        }
    }

    /// `free` is the energy within the window that is in no compulsory part.
    #[inline]
    fn account(&self, start: Mark, end: Mark, free: i64, resource: &SoftResource) -> Account {
        let inside = free + end.excess - start.excess;
        let (due, worth) = match (resource.sums_times, resource.sums_periods) {
            (true, sums_periods) => {
                let counted = Self::counted_periods(start, end, resource);
                let all = self.overloads[counted.end] - self.overloads[counted.start];
                let outside = all - (end.overload - start.overload);
                (inside + outside, if sums_periods { 1 } else { counted.len() as i64 })
            }
            (false, true) => {
                let worth = self.longest_period.min(end.time - start.time);
                (inside - (end.allowance - start.allowance) + worth * self.floor_sum, worth)
            }
            (false, false) => (inside, end.time - start.time),
        };
        Account { start, end, due, worth }
    }

    fn check_windows_to(
        &self,
        time: i64,
        resource: &SoftResource,
        windows: &[Window],
        state: &mut State,
    ) -> Result<(), Conflict> {
        let (total, tasks) = (resource.total, &resource.tasks[..]);
        let (end, ceiling) = (self.mark(time, time - 1, resource), state.upper(total));
        let mut free = 0;
        // The task that would add the most energy to the window if it started at its earliest, with
        // that extra energy, and the overlap that is already counted for it.
        let mut hungriest: Option<(&Window, i64, i64)> = None;
        let first = self.movable.partition_point(|(window, _)| window.earliest_start >= time);
        for (index, (window, start)) in self.movable.iter().enumerate().skip(first) {
            let counted = window.least_overlap(start.time, time);
            free += window.usage * (counted - window.compulsory_before(time));
            let extra = window.usage * (window.duration.min(time - start.time) - counted);
            if extra > hungriest.map_or(0, |it| it.1) {
                hungriest = Some((window, extra, counted));
            }
            if self.movable.get(index + 1).is_some_and(|next| next.1.time == start.time) {
                continue;
            }
            let account = self.account(*start, end, free, resource);
            let Account { due, worth, .. } = account;
            let floor =
                if self.pace.allows_push(total, state) { state.lower(total) } else { ceiling };
            if due > floor * worth {
                let bound = ((due - 1) / worth + 1).min(ceiling + 1);
                let slack = due - (bound - 1) * worth - 1;
                let reason = self.explain(account, slack, None, resource, windows);
                state.imply(total.at_least(bound), reason)?;
            }
            let spare = ceiling * worth - due;
            if let Some((pushed, _, counted)) = hungriest.filter(|it| it.1 > spare) {
                let too_long = counted + spare / pushed.usage + 1;
                let inferred = pushed.starts_from(time - too_long + 1, tasks);
                if !state.holds(inferred) && self.pace.allows_push(tasks[pushed.task].start, state)
                {
                    let slack = (too_long - counted) * pushed.usage - spare - 1;
                    let mut reason =
                        self.explain(account, slack, Some(pushed.task), resource, windows);
                    reason.extend(pushed.size_reason(tasks));
                    reason.push(pushed.starts_from(start.time + too_long - pushed.duration, tasks));
                    reason.push(total.at_most(ceiling));
                    state.imply(inferred, reason)?;
                }
            }
        }
        Ok(())
    }

    /// Explains an account's `due`, less up to `slack`. The energy of the task `except` within the
    /// window is left for the caller to explain.
    fn explain(
        &self,
        Account { start, end, worth, .. }: Account,
        mut slack: i64,
        except: Option<usize>,
        resource: &SoftResource,
        windows: &[Window],
    ) -> Vec<Atom> {
        let mut reason = Vec::new();
        if !resource.sums_times && resource.sums_periods {
            // The cost of a period that overlaps the window for `worth` time units cancels out of
            // the account, so the reason doesn't need its lower bound.
            let is_named = |it: &Period| it.overlap(start.time, end.time) < worth;
            let named = resource.periods.iter().zip(&self.floors).filter(|it| is_named(it.0));
            reason.extend(named.map(|(period, &floor)| period.cost.at_least(floor)));
        }
        let counted =
            self.profile.during(&resource.periods[Self::counted_periods(start, end, resource)]);
        let outside: Vec<Segment> = (counted.iter().filter(|segment| segment.height > 0))
            .flat_map(|&it| {
                [
                    Segment { end: it.end.min(start.time), ..it },
                    Segment { start: it.start.max(end.time), ..it },
                ]
            })
            .filter(|segment| segment.start < segment.end)
            .collect();
        for window in windows {
            let mut part = Part::on_segments(window, &outside);
            if except != Some(window.task) {
                let overlap = window.least_overlap(start.time, end.time);
                part.add_overlap(window, start.time, end.time, overlap);
            }
            if part.energy <= slack {
                slack -= part.energy;
            } else {
                reason.extend(window.placement_reason(part.from, part.to, &resource.tasks));
            }
        }
        reason
    }
}

impl Propagator for OverloadEnergy {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.resource.subscribe(on);
        self.resource.periods.iter().for_each(|period| on.change(Change::Lower(period.cost)));
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Self { resource, windows, sweep } = self;
        sweep.pace.count_run(state);
        resource.in_both_directions(windows, state, |resource, windows, state| {
            sweep.prepare(resource, windows, state);
            state.spend(windows.len() * (8 + sweep.ends.len() / 2));
            sweep
                .ends
                .iter()
                .try_for_each(|&end| sweep.check_windows_to(end, resource, windows, state))
        })
    }
}
