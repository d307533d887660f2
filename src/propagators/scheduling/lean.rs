//! [Lean](crate::propagators::lean) `cumulative`, for thousands of tasks. The profile is updated
//! one compulsory part at a time. A task is moved only when it is prompted, to the first place
//! where it fits.

use std::cmp::Reverse;

use super::parts::CompulsoryParts;
use super::profile::{Profile, Segment};
use super::task::{Task, Window};
use crate::engine::{Atom, Conflict, Int, Past, Priority, Propagator, State, Subscriptions};
use crate::propagators::lean::Inbox;
use crate::propagators::notes::Notes;

/// Times from the first to the last, both included.
type Stretch = (i64, i64);

#[derive(Clone, Copy)]
enum Rule {
    /// The capacity was raised to the load at this time.
    Capacity(i64),
    /// A task's start was moved on one side: 0 forwards, and 1 backwards.
    Fits(usize, usize),
}

/// Moves a window past the segments that are higher than `room`, but no further than `limit`, and
/// returns its new start. For each such segment, `meets` gets the stretch of it that the reason
/// needs.
fn first_fit(
    window: Window,
    limit: i64,
    room: i64,
    segments: impl Iterator<Item = Segment>,
    mut meets: impl FnMut(Stretch),
) -> i64 {
    let mut earliest = window.earliest_start;
    for Segment { start, end, height } in segments {
        if earliest >= limit || start >= earliest + window.duration {
            break;
        }
        if end > earliest && height > room {
            let last = (limit - 1).clamp(start, end - 1);
            meets(((earliest + window.duration - 1).min(last), last));
            earliest = last + 1;
        }
    }
    earliest
}

/// No single task needs more than the capacity, and neither times nor loads can overflow.
pub struct LeanTimetable {
    tasks: Box<[Task]>,
    capacity: Int,
    parts: CompulsoryParts,
    notes: Notes<Rule>,
}

impl LeanTimetable {
    pub fn new(tasks: Box<[Task]>, capacity: Int) -> Self {
        Self { parts: CompulsoryParts::new(tasks.len()), tasks, capacity, notes: Notes::new() }
    }

    fn update(&mut self, task: usize, state: &mut State) -> Result<(), Conflict> {
        let window = Window::of_consumer(&self.tasks, task, |it| state.lower(it));
        let Some(peak) = window.and_then(|it| self.parts.update(it, state)) else {
            return Ok(());
        };
        self.notes.imply(self.capacity.at_least(peak.height), Rule::Capacity(peak.start), state)
    }

    fn answer(&mut self, task: usize, side: usize, state: &mut State) -> Result<(), Conflict> {
        let Some(window) = Window::of_consumer(&self.tasks, task, |it| state.lower(it)) else {
            return Ok(());
        };
        let (window, room) = (window.oriented(side), state.upper(self.capacity) - window.usage);
        if window.earliest_start == window.latest_start || room < 0 {
            return Ok(());
        }
        state.spend(self.parts.step_count() / 2);
        let (limit, time) = (window.latest_start + 1, window.earliest_start);
        let start = self.parts.without(task, |others| {
            first_fit(window, limit, room, others.oriented_after(time, side), |_| ())
        });
        self.notes.imply(window.starts_from(start, &self.tasks), Rule::Fits(task, side), state)
    }

    /// Adds atoms by which the `windows` use at least `load` throughout some ascending stretches.
    fn explain_load(
        &self,
        windows: &[Window],
        stretches: &[Stretch],
        load: i64,
        past: Past,
        reason: &mut Vec<Atom>,
    ) {
        // Each task comes with the stretch for which the reason uses it, if it does.
        let (mut running, mut named) = (Vec::<(Window, Option<Stretch>)>::new(), Vec::new());
        let mut waiting = windows.iter().peekable();
        for &(first, last) in stretches {
            while let Some(&window) = waiting.next_if(|it| it.latest_start <= first) {
                running.push((window, None));
            }
            named.extend(running.extract_if(.., |it| it.0.earliest_end() <= last));
            running.sort_by_key(|(window, stretch)| (stretch.is_none(), Reverse(window.usage)));
            past.spend(running.len());
            let mut missing = load;
            for (window, stretch) in &mut running {
                if missing > 0 {
                    *stretch = Some((stretch.map_or(first, |it| it.0), last));
                }
                missing -= window.usage;
            }
            debug_assert!(missing <= 0);
        }
        for (window, stretch) in named.into_iter().chain(running) {
            let placement = |(first, last)| {
                window.placement_reason(last + 1 - window.duration, first, &self.tasks)
            };
            reason.extend(stretch.into_iter().flat_map(placement));
        }
    }
}

impl Propagator for LeanTimetable {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.notes.attach(on);
        self.parts.attach(on);
        for (index, task) in self.tasks.iter().enumerate() {
            task.changes().into_iter().for_each(|change| Inbox::watch(on, index, change));
            Inbox::answer_for(on, index, task.start);
        }
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.parts.restore(state);
        let inbox = Inbox::read(state);
        inbox.changed().try_for_each(|task| self.update(task, state))?;
        inbox.prompted().try_for_each(|(task, side)| self.answer(task, side, state))
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (task, side) = match self.notes.get(payload) {
            Rule::Fits(task, side) => (task, side),
            Rule::Capacity(time) => {
                let load = self.capacity.needed_lower(needed);
                return self.explain_load(
                    &Window::with_past_parts(&self.tasks, 0, None, past),
                    &[(time, time)],
                    load,
                    past,
                    reason,
                );
            }
        };
        let window = Window::new(&self.tasks, task, |it| past.lower(it)).oriented(side);
        let others = Window::with_past_parts(&self.tasks, side, Some(task), past);
        let mut profile = Profile::default();
        profile.build_compulsory(&others);
        let (capacity, mut stretches) = (past.upper(self.capacity), Vec::new());
        let (limit, room) = (window.needed_start(needed, &self.tasks), capacity - window.usage);
        first_fit(window, limit, room, profile.segments.into_iter(), |it| stretches.push(it));
        self.explain_load(&others, &stretches, room + 1, past, reason);
        let reaches = stretches.first().map_or(limit, |it| it.0 + 1 - window.duration);
        reason.extend(window.size_reason(&self.tasks));
        reason.extend([window.starts_from(reaches, &self.tasks), self.capacity.at_most(capacity)]);
    }
}
