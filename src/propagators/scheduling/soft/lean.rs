//! [Lean](crate::propagators::lean) `soft_cumulative`, for thousands of tasks. The compulsory parts
//! raise each cost. Where a cost is a sum of overloads, a prompted task is also moved to the first
//! start that all costs can afford.

use super::budget::Budget;
use super::periods::SoftResource;
use crate::engine::{Atom, Conflict, Int, Past, Priority, Propagator, State, Subscriptions};
use crate::propagators::lean::Inbox;
use crate::propagators::notes::Notes;
use crate::propagators::scheduling::parts::CompulsoryParts;
use crate::propagators::scheduling::profile::{Profile, Segment};
use crate::propagators::scheduling::task::Window;

#[derive(Clone, Copy)]
enum Rule {
    /// The cost of this period was raised.
    Cost(usize),
    /// A task's start was moved on one side: 0 forwards, and 1 backwards.
    Affords(usize, usize),
}

pub struct LeanOverloads {
    /// In forward and in mirrored time.
    sides: [SoftResource; 2],
    parts: CompulsoryParts,
    profile: Profile,
    notes: Notes<Rule>,
}

impl LeanOverloads {
    pub fn new(resource: SoftResource) -> Self {
        let (parts, mut mirrored) = (CompulsoryParts::new(resource.tasks.len()), resource.clone());
        mirrored.mirror();
        Self {
            sides: [resource, mirrored],
            parts,
            profile: Profile::default(),
            notes: Notes::new(),
        }
    }

    fn raise_cost(&mut self, at: usize, state: &mut State) -> Result<(), Conflict> {
        let resource = &self.sides[0];
        let period = &resource.periods[at..=at];
        let later = self.parts.profile.after(period[0].start).iter().copied();
        self.profile.build_excess(later.take_while(|it| it.start < period[0].end), period);
        state.spend(self.profile.segments.len());
        let cost = resource.cost_of(&self.profile.segments);
        self.notes.imply(period[0].cost.at_least(cost), Rule::Cost(at), state)
    }

    fn answer(&mut self, task: usize, side: usize, state: &mut State) -> Result<(), Conflict> {
        let resource = &self.sides[side];
        let window = Window::of_consumer(&resource.tasks, task, |it| state.lower(it));
        let Some(window) = window.filter(|it| it.earliest_start < it.latest_start) else {
            return Ok(());
        };
        let (window, first) = (window.oriented(side), resource.periods[0].start);
        self.parts.without(task, |others| {
            self.profile.build_excess(others.oriented_after(first, side), &resource.periods);
        });
        state.spend(self.profile.segments.len());
        let (limit, upper) = (window.latest_start + 1, |it| state.upper(it));
        let start = slide(window, limit, resource, &self.profile, upper, |_, _, _| ());
        let inferred = window.starts_from(start, &resource.tasks);
        self.notes.imply(inferred, Rule::Affords(task, side), state)
    }

    fn explain_cost(&mut self, at: usize, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let SoftResource { tasks, periods, sums_times, .. } = &self.sides[0];
        let (windows, cost) = (Window::with_past_parts(tasks, 0, None, past), periods[at].cost);
        self.profile.build_excess(windows.iter().map(Window::compulsory_part), &periods[at..=at]);
        past.spend(self.profile.segments.len());
        let mut segments = &self.profile.segments[..];
        let moment;
        if !sums_times {
            let peak = segments.iter().find(|it| it.height >= cost.needed_lower(needed));
            let peak = *peak.expect("a cost has risen to a segment's overload");
            moment = [Segment { end: peak.start + 1, ..peak }];
            segments = &moment;
        }
        reason.extend(Budget { cost, segments }.explain_overload(tasks, &windows));
    }
}

/// The first start at which no budget is exceeded, given the other tasks' `profile`, or else the
/// `limit`. For each push on the way, `pushes` gets the budget, the window before it, and the new
/// start.
fn slide(
    mut window: Window,
    limit: i64,
    resource: &SoftResource,
    profile: &Profile,
    upper: impl Fn(Int) -> i64,
    mut pushes: impl FnMut(Budget, &Window, i64),
) -> i64 {
    while window.earliest_start < limit {
        // Give the window no compulsory part, because the profile has none of this task's load.
        window.latest_start = limit.max(window.earliest_end());
        let periods = resource.periods_over(window.earliest_start, window.earliest_end());
        let push = Budget::over(periods, resource, profile).find_map(|budget| {
            let start = match upper(budget.cost) - budget.overload() {
                ..0 => limit,
                slack => budget.first_affordable_start(&window, slack).min(limit),
            };
            (start > window.earliest_start).then_some((budget, start))
        });
        let Some((budget, start)) = push else { break };
        pushes(budget, &window, start);
        window.earliest_start = start;
    }
    window.earliest_start
}

impl Propagator for LeanOverloads {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.notes.attach(on);
        self.parts.attach(on);
        for (index, task) in self.sides[0].tasks.iter().enumerate() {
            task.changes().into_iter().for_each(|change| Inbox::watch(on, index, change));
            // Where costs are peaks, the ordinary time-table moves the tasks.
            if self.sides[0].sums_times {
                Inbox::answer_for(on, index, task.start);
            }
        }
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.parts.restore(state);
        let (inbox, resource, mut touched) = (Inbox::read(state), &self.sides[0], Vec::new());
        for task in inbox.changed() {
            if let Some(window) = Window::of_consumer(&resource.tasks, task, |it| state.lower(it))
                && self.parts.update(window, state).is_some()
            {
                touched.extend(resource.periods_over(window.latest_start, window.earliest_end()));
            }
        }
        // A negative ideal is overloaded without any task.
        if state.level() == 0 {
            touched.extend(0..resource.periods.len());
        }
        touched.sort_unstable();
        touched.dedup();
        touched.into_iter().try_for_each(|period| self.raise_cost(period, state))?;
        inbox.prompted().try_for_each(|(task, side)| self.answer(task, side, state))
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (task, side) = match self.notes.get(payload) {
            Rule::Cost(period) => return self.explain_cost(period, needed, past, reason),
            Rule::Affords(task, side) => (task, side),
        };
        let (resource, upper) = (&self.sides[side], |it| past.upper(it));
        let tasks = &resource.tasks[..];
        let window = Window::new(tasks, task, |it| past.lower(it)).oriented(side);
        let others = Window::with_past_parts(tasks, side, Some(task), past);
        self.profile.build_excess(others.iter().map(Window::compulsory_part), &resource.periods);
        past.spend(self.profile.segments.len());
        reason.extend(window.size_reason(tasks));
        reason.push(window.starts_from(window.earliest_start, tasks));
        let limit = window.needed_start(needed, tasks);
        slide(window, limit, resource, &self.profile, upper, |budget, moved, start| {
            past.spend(others.len() + budget.segments.len());
            reason.extend(budget.explain_push(moved, start, tasks, &others));
            reason.push(budget.cost.at_most(upper(budget.cost)));
        });
    }
}
