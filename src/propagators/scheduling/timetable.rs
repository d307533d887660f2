//! Cumulative by its time-table, with pointwise explanations (Schutt, Feydy, Stuckey and Wallace,
//! *Explaining the Cumulative Propagator*).

use std::cmp::Reverse;

use super::profile::{Profile, Segment};
use super::task::{Task, Window};
use crate::engine::{
    Atom, Change, Conflict, Int, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::notes::Notes;
use crate::propagators::pace::Pace;

/// A task is pushed past a segment in hops of its own duration, so that each hop is explained by a
/// single point in time. If that would take more hops than this, it clears the segment in one. A
/// higher limit gives more general nogoods, and more events.
const MOST_HOPS: i64 = 8;

/// What was inferred from the load of the other tasks during `first..=last`.
#[derive(Clone, Copy)]
struct Note {
    rule: Rule,
    first: i64,
    last: i64,
}

#[derive(Clone, Copy)]
enum Rule {
    Capacity,
    StartsAfter(Window),
    EndsBefore(Window),
    Shortened(Window),
    Lowered(Window),
    Absent(Window),
}

/// No single task needs more than the capacity; lowering sees to that.
pub struct Timetable {
    tasks: Box<[Task]>,
    capacity: Int,
    windows: Vec<Window>,
    profile: Profile,
    notes: Notes<Note>,
    pace: Pace,
}

/// The load that the other tasks put on a segment.
fn load_beside(window: &Window, segment: &Segment) -> i64 {
    let is_own = window.latest_start <= segment.start && segment.end <= window.earliest_end();
    segment.height - if is_own { window.usage } else { 0 }
}

impl Timetable {
    pub fn new(tasks: Box<[Task]>, capacity: Int) -> Self {
        Self {
            tasks,
            capacity,
            windows: Vec::new(),
            profile: Profile::default(),
            notes: Notes::new(),
            pace: Pace::default(),
        }
    }

    fn push_start(&mut self, window: Window, room: i64, state: &mut State) -> Result<(), Conflict> {
        let (start, rule) = (self.tasks[window.task].start, Rule::StartsAfter(window));
        let mut earliest = window.earliest_start;
        for segment in self.profile.after(earliest) {
            if segment.start >= earliest.saturating_add(window.duration) {
                break;
            }
            while earliest < segment.end && load_beside(&window, segment) > room {
                let first = (earliest.saturating_add(window.duration)).min(segment.end) - 1;
                let is_far = segment.end.saturating_sub(first) / MOST_HOPS > window.duration;
                let last = if is_far { segment.end - 1 } else { first };
                earliest = last + 1;
                self.notes.imply(start.at_least(earliest), Note { rule, first, last }, state)?;
            }
        }
        Ok(())
    }

    fn push_end(&mut self, window: Window, room: i64, state: &mut State) -> Result<(), Conflict> {
        let (start, rule) = (self.tasks[window.task].start, Rule::EndsBefore(window));
        let mut latest = window.latest_start;
        for segment in self.profile.before(window.latest_end()).iter().rev() {
            if segment.end <= latest {
                break;
            }
            while latest.saturating_add(window.duration) > segment.start
                && load_beside(&window, segment) > room
            {
                let last = latest.max(segment.start);
                let is_far = last.saturating_sub(segment.start) / MOST_HOPS > window.duration;
                let first = if is_far { segment.start } else { last };
                latest = first.saturating_sub(window.duration);
                self.notes.imply(start.at_most(latest), Note { rule, first, last }, state)?;
            }
        }
        Ok(())
    }

    /// Bounds the usage, the duration and the presence by the load from the latest start on.
    fn limit_size(
        &mut self,
        window: Window,
        capacity: i64,
        state: &mut State,
    ) -> Result<(), Conflict> {
        let task = self.tasks[window.task];
        let is_present = state.is_true(task.present);
        let longest_reach = window.earliest_start.saturating_add(state.upper(task.duration));
        for segment in self.profile.after(window.latest_start) {
            let time = segment.start.max(window.latest_start);
            if time >= longest_reach {
                break;
            }
            let note =
                |rule: fn(Window) -> Rule| Note { rule: rule(window), first: time, last: time };
            let room =
                capacity - if is_present { load_beside(&window, segment) } else { segment.height };
            match (is_present, time < window.earliest_end()) {
                (true, true) => {
                    self.notes.imply(task.usage.at_most(room), note(Rule::Lowered), state)?
                }
                _ if window.usage <= room => {}
                (false, true) => {
                    return self.notes.imply((!task.present).into(), note(Rule::Absent), state);
                }
                (true, false) => {
                    let fits = task.duration.at_most(time - window.earliest_start);
                    return self.notes.imply(fits, note(Rule::Shortened), state);
                }
                (false, false) => break,
            }
        }
        Ok(())
    }

    /// Adds atoms by which tasks other than `except` use at least `load` throughout `first..=last`.
    fn explain_load(
        &mut self,
        load: i128,
        note: Note,
        except: Option<usize>,
        past: Past,
        reason: &mut Vec<Atom>,
    ) {
        let Note { first, last, .. } = note;
        let starts_in_time = |&task: &usize| past.upper(self.tasks[task].start) <= first;
        let others =
            (0..self.tasks.len()).filter(|&task| Some(task) != except).filter(starts_in_time);
        let present = others.filter(|&task| past.is_true(self.tasks[task].present));
        self.windows.clear();
        self.windows.extend(
            present
                .map(|task| Window::new(&self.tasks, task, |int| past.lower(int)))
                .filter(|it| it.earliest_end() > last),
        );
        self.windows.sort_unstable_by_key(|window| Reverse(window.usage));
        past.spend(self.tasks.len() / 2 + self.windows.len());
        let mut missing = load;
        for window in &self.windows {
            if missing <= 0 {
                break;
            }
            missing -= i128::from(window.usage);
            let from = (last + 1).saturating_sub(window.duration);
            reason.extend(window.placement_reason(from, first, &self.tasks));
        }
        debug_assert!(missing <= 0);
    }
}

impl Propagator for Timetable {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.notes.attach(on);
        self.tasks.iter().for_each(|task| task.subscribe(on));
        on.change(Change::Upper(self.capacity));
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.pace.count_run(state);
        state.spend(6 * self.tasks.len());
        Window::collect_consumers(&self.tasks, state, &mut self.windows);
        self.profile.build_compulsory(&self.windows);
        let Some(&peak) = self.profile.segments.iter().max_by_key(|it| it.height) else {
            return Ok(());
        };
        let middle = peak.start.midpoint(peak.end - 1);
        let note = Note { rule: Rule::Capacity, first: middle, last: middle };
        self.notes.imply(self.capacity.at_least(peak.height), note, state)?;

        let capacity = state.upper(self.capacity);
        let inferences = state.inferences();
        let mut consumers = 0;
        for index in 0..self.tasks.len() {
            let task = self.tasks[index];
            let known = self.windows.get(consumers).copied().filter(|window| window.task == index);
            consumers += usize::from(known.is_some());
            let highest = state.upper(task.usage);
            if state.is_false(task.present) || highest <= capacity - peak.height {
                continue;
            }
            if !self.pace.allows_push(task.start, state) {
                continue;
            }
            let window =
                known.unwrap_or_else(|| Window::new(&self.tasks, index, |int| state.lower(int)));
            if known.is_some() && window.earliest_start < window.latest_start {
                self.push_start(window, capacity - window.usage, state)?;
                self.push_end(window, capacity - window.usage, state)?;
            }
            // Tasks may share variables. After an inference, a window that was read just now may
            // not match the profile any more, so it is left for the next run.
            let is_rigid = known.is_some()
                && highest == window.usage
                && state.upper(task.duration) == window.duration;
            if !is_rigid && (known.is_some() || state.inferences() == inferences) {
                self.limit_size(window, capacity, state)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let note @ Note { rule, first, last } = self.notes.get(payload);
        let mut window = match rule {
            Rule::Capacity => {
                let load = self.capacity.needed_lower(needed).into();
                return self.explain_load(load, note, None, past, reason);
            }
            Rule::StartsAfter(it)
            | Rule::EndsBefore(it)
            | Rule::Shortened(it)
            | Rule::Lowered(it)
            | Rule::Absent(it) => it,
        };
        let task = self.tasks[window.task];
        let [present, long_enough, high_enough] = window.size_reason(&self.tasks);
        let reaches = task.start.at_least((first + 1).saturating_sub(window.duration));
        let has_started = task.start.at_most(last);
        match rule {
            Rule::StartsAfter(_) => reason.extend([present, long_enough, high_enough, reaches]),
            Rule::EndsBefore(_) => reason.extend([present, long_enough, high_enough, has_started]),
            Rule::Absent(_) => reason.extend([long_enough, high_enough, reaches, has_started]),
            Rule::Shortened(_) => {
                reason.extend([
                    present,
                    high_enough,
                    task.start.at_least(window.earliest_start),
                    has_started,
                ]);
            }
            Rule::Lowered(_) | Rule::Capacity => {
                window.usage = 1 - (-task.usage).needed_lower(needed);
                reason.extend([present, long_enough, reaches, has_started]);
            }
        }
        let capacity = past.upper(self.capacity);
        reason.push(self.capacity.at_most(capacity));
        let load = i128::from(capacity) + 1 - i128::from(window.usage);
        self.explain_load(load, note, Some(window.task), past, reason);
    }
}
