//! Time-tabling where overloads add up: the compulsory parts raise each cost, and a task can't
//! start where it would add more than the cost has left. The same holds for a total of all overloads.

use super::budget::Budget;
use super::periods::SoftResource;
use crate::engine::{Conflict, Priority, Propagator, State, Subscriptions};
use crate::propagators::pace::Pace;
use crate::propagators::scheduling::profile::Profile;
use crate::propagators::scheduling::task::{Task, Window};

pub struct OverloadTimetable {
    resource: SoftResource,
    windows: Vec<Window>,
    profile: Profile,
    pace: Pace,
}

impl OverloadTimetable {
    pub fn new(resource: SoftResource) -> Self {
        Self { resource, windows: Vec::new(), profile: Profile::default(), pace: Pace::default() }
    }
}

fn propagate_budget(
    budget: Budget,
    tasks: &[Task],
    windows: &[Window],
    pace: &Pace,
    state: &mut State,
) -> Result<(), Conflict> {
    let overload = budget.overload();
    if overload > state.lower(budget.cost) {
        state.imply(budget.cost.at_least(overload), budget.explain_overload(tasks, windows))?;
    }
    let ceiling = state.upper(budget.cost);
    let (first, last) = (budget.segments[0].start, budget.segments[budget.segments.len() - 1].end);
    for window in windows {
        let is_near = window.earliest_start < last && first < window.earliest_end();
        if !is_near
            || window.earliest_start == window.latest_start
            || window.usage * window.duration <= ceiling - overload
            || !pace.allows_push(tasks[window.task].start, state)
        {
            continue;
        }
        let start = budget.first_affordable_start(window, ceiling - overload);
        let inferred = window.starts_from(start, tasks);
        if !state.holds(inferred) {
            let mut reason = budget.explain_push(window, start, tasks, windows);
            reason.extend(window.size_reason(tasks));
            reason.push(window.starts_from(window.earliest_start, tasks));
            reason.push(budget.cost.at_most(ceiling));
            state.imply(inferred, reason)?;
        }
    }
    Ok(())
}

impl Propagator for OverloadTimetable {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.resource.subscribe(on);
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Self { resource, windows, profile, pace } = self;
        pace.count_run(state);
        state.spend(resource.tasks.len() * (12 + resource.periods.len()));
        resource.in_both_directions(windows, state, |resource, windows, state| {
            profile.build_excess(windows.iter().map(Window::compulsory_part), &resource.periods);
            Budget::over(0..resource.periods.len(), resource, profile)
                .try_for_each(|it| propagate_budget(it, &resource.tasks, windows, pace, state))
        })
    }
}
