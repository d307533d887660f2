//! Time-tabling where overloads add up: the compulsory parts raise each cost, and a task can't
//! start where it would add more than the cost has left. The same holds for a total of all overloads.

use super::load::{Load, Part, Piece};
use super::periods::SoftResource;
use crate::engine::{Atom, Conflict, Int, Priority, Propagator, State, Subscriptions};
use crate::propagators::pace::Pace;
use crate::propagators::scheduling::task::{Task, Window};

pub struct OverloadTimetable {
    resource: SoftResource,
    windows: Vec<Window>,
    load: Load,
    pace: Pace,
}

/// A variable that is the sum of the overloads on some pieces.
struct Budget<'a> {
    cost: Int,
    pieces: &'a [Piece],
    tasks: &'a [Task],
    windows: &'a [Window],
}

impl OverloadTimetable {
    pub fn new(resource: SoftResource) -> Self {
        Self { resource, windows: Vec::new(), load: Load::default(), pace: Pace::default() }
    }
}

impl Budget<'_> {
    fn propagate(&self, pace: &Pace, state: &mut State) -> Result<(), Conflict> {
        let overload: i64 = self.pieces.iter().map(Piece::overload).sum();
        if overload > state.lower(self.cost) {
            state.imply(self.cost.at_least(overload), self.explain(|_| false))?;
        }
        let ceiling = state.upper(self.cost);
        let (first, last) = (self.pieces[0].start, self.pieces[self.pieces.len() - 1].end);
        for window in self.windows {
            let is_near = window.earliest_start < last && first < window.earliest_end();
            if !is_near
                || window.earliest_start == window.latest_start
                || window.usage * window.duration <= ceiling - overload
                || !pace.allows_push(self.tasks[window.task].start, state)
            {
                continue;
            }
            let start = self.first_affordable_start(window, ceiling - overload);
            let inferred = window.starts_from(start, self.tasks);
            if !state.holds(inferred) {
                let reach = window.earliest_start..start - 1 + window.duration;
                let mut reason = self.explain(|piece| {
                    piece.start < reach.end && reach.start < piece.end && rate(window, piece) > 0
                });
                reason.extend(window.size_reason(self.tasks));
                reason.push(window.starts_from(reach.start, self.tasks));
                reason.push(self.cost.at_most(ceiling));
                state.imply(inferred, reason)?;
            }
        }
        Ok(())
    }

    /// Slides the task from one piece's end to the next, so the time doesn't follow the horizon.
    fn first_affordable_start(&self, window: &Window, slack: i64) -> i64 {
        let (mut start, mut added) = (window.earliest_start, 0);
        let mut time = start;
        while time < window.earliest_end() {
            let (rate, until) = self.rate_from(time, window);
            added += rate * (until.min(window.earliest_end()) - time);
            time = until;
        }
        while added > slack && start <= window.latest_start {
            let (leaving, tail_until) = self.rate_from(start, window);
            let (entering, head_until) = self.rate_from(start + window.duration, window);
            let mut step = tail_until.min(head_until.saturating_sub(window.duration)) - start;
            if leaving > entering {
                step = step.min((added - slack - 1) / (leaving - entering) + 1);
            }
            added += step * (entering - leaving);
            start += step;
        }
        start.min(window.latest_start + 1)
    }

    /// What the task adds for each time unit from `time` on, and until when.
    fn rate_from(&self, time: i64, window: &Window) -> (i64, i64) {
        match self.pieces.get(self.pieces.partition_point(|piece| piece.end <= time)) {
            Some(piece) if piece.start <= time => (rate(window, piece), piece.end),
            Some(piece) => (0, piece.start),
            None => (0, i64::MAX),
        }
    }

    /// The compulsory parts on the overloaded pieces, and on those that `matter` besides.
    fn explain(&self, matter: impl Fn(&Piece) -> bool) -> Vec<Atom> {
        let pieces: Vec<Piece> =
            self.pieces.iter().copied().filter(|piece| piece.excess > 0 || matter(piece)).collect();
        let parts = self.windows.iter().map(|window| (window, Part::on_pieces(window, &pieces)));
        (parts.filter(|(_, part)| part.energy > 0))
            .flat_map(|(window, part)| window.placement_reason(part.from, part.to, self.tasks))
            .collect()
    }
}

/// The overload that a task would add to a piece for each time unit.
fn rate(window: &Window, piece: &Piece) -> i64 {
    let is_counted = window.latest_start <= piece.start && piece.end <= window.earliest_end();
    if is_counted { 0 } else { (piece.excess + window.usage).clamp(0, window.usage) }
}

impl Propagator for OverloadTimetable {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.resource.subscribe(on);
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Self { resource, windows, load, pace } = self;
        pace.count_run(state);
        state.spend(resource.tasks.len() * (12 + resource.periods.len()));
        resource.in_both_directions(windows, state, |resource, windows, state| {
            load.build_compulsory(windows, &resource.periods);
            let periods = resource.periods.iter().enumerate();
            let costs = periods.map(|(index, it)| (it.cost, load.of_periods(index..index + 1)));
            let total = resource.sums_periods.then_some((resource.total, &load.pieces[..]));
            costs.chain(total).try_for_each(|(cost, pieces)| {
                Budget { cost, pieces, tasks: &resource.tasks, windows }.propagate(pace, state)
            })
        })
    }
}
