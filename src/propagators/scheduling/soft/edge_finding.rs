//! Overload checking and edge finding on a Θ-Λ-tree, as in section 3.2 of De Clercq's paper. The
//! *area* of a window is the most energy that it can take within the costs' upper bounds. An
//! inference is explained by the tasks and the periods of its window.

use std::cmp::Reverse;

use super::periods::SoftResource;
use crate::engine::{Atom, Conflict, Priority, Propagator, State, Subscriptions};
use crate::propagators::scheduling::task::Window;
use crate::propagators::scheduling::theta_tree::ThetaTree;

pub struct SoftEdgeFinding {
    resource: SoftResource,
    windows: Vec<Window>,
    tree: ThetaTree,
}

impl SoftEdgeFinding {
    pub fn new(resource: SoftResource) -> Self {
        Self { resource, windows: Vec::new(), tree: ThetaTree::default() }
    }
}

/// One run, in one direction of time.
struct Run<'a> {
    resource: &'a SoftResource,
    /// By period: its cost's upper bound, and the area before it. The latter has one more.
    ceilings: Vec<i64>,
    areas: Vec<i64>,
    /// The tree's leaves: the tasks by earliest start, each with the area before that start.
    leaves: Vec<(Window, i64)>,
}

/// The tasks from one leaf on that end by a time, and their energy.
#[derive(Clone, Copy)]
struct Interval {
    leaf: usize,
    end: i64,
    energy: i64,
}

impl<'a> Run<'a> {
    fn new(resource: &'a SoftResource, windows: &[Window], state: &State) -> Self {
        let ceilings = resource.periods.iter().map(|period| state.upper(period.cost)).collect();
        let mut run = Self { resource, ceilings, areas: vec![0], leaves: Vec::new() };
        for (index, period) in resource.periods.iter().enumerate() {
            run.areas.push(run.areas[index] + run.area_within(index, period.end - period.start));
        }
        run.leaves = windows.iter().map(|&it| (it, run.area_missed(it.earliest_start))).collect();
        run.leaves.sort_unstable_by_key(|(window, _)| window.earliest_start);
        run
    }

    /// The most energy that `length` time units of a period can take. As this is concave in the
    /// length, `area_until(end) - area_missed(start)` never falls short of what a window can take.
    fn area_within(&self, period: usize, length: i64) -> i64 {
        let times = if self.resource.sums_times { 1 } else { length };
        let allowed = self.resource.periods[period].ideal * length + self.ceilings[period] * times;
        allowed.min(self.resource.capacity * length)
    }

    fn area_until(&self, end: i64) -> i64 {
        let period = self.resource.periods_over(end - 1, end).start;
        self.areas[period] + self.area_within(period, end - self.resource.periods[period].start)
    }

    fn area_missed(&self, start: i64) -> i64 {
        let period = self.resource.periods_over(start, start + 1).start;
        self.areas[period + 1] - self.area_within(period, self.resource.periods[period].end - start)
    }

    fn find_edges(&self, tree: &mut ThetaTree, state: &mut State) -> Result<(), Conflict> {
        tree.fill(self.leaves.iter().map(|(it, area)| (*area, it.usage * it.duration)));
        let mut by_end: Vec<usize> = (0..self.leaves.len()).collect();
        by_end.sort_unstable_by_key(|&leaf| Reverse(self.leaves[leaf].0.latest_end()));
        for leaf in by_end {
            let end = self.leaves[leaf].0.latest_end();
            let area = self.area_until(end);
            if tree.envelope() > area {
                let overloaded = self.intervals(end).find(|&it| self.spare(it, area) < 0);
                return state.fail(self.explain(overloaded.expect("the envelope has a window")));
            }
            while let (envelope, late) = tree.grey_envelope()
                && envelope > area
            {
                self.push_past(late, end, area, state)?;
                tree.remove(late);
            }
            tree.make_grey(leaf);
        }
        Ok(())
    }

    /// From the shortest to the longest.
    fn intervals(&self, end: i64) -> impl Iterator<Item = Interval> {
        let early =
            self.leaves.iter().enumerate().rev().filter(move |it| it.1.0.earliest_start < end);
        early.scan(0, move |energy, (leaf, (window, _))| {
            *energy += if window.latest_end() <= end { window.usage * window.duration } else { 0 };
            Some(Interval { leaf, end, energy: *energy })
        })
    }

    fn start(&self, interval: Interval) -> i64 {
        self.leaves[interval.leaf].0.earliest_start
    }

    /// `area` is that until the interval's end.
    fn spare(&self, interval: Interval, area: i64) -> i64 {
        area - self.leaves[interval.leaf].1 - interval.energy
    }

    /// Pushes a task that can't end by `end`. It is still running then, so it can start only late
    /// enough to leave the other tasks their energy.
    fn push_past(
        &self,
        leaf: usize,
        end: i64,
        area: i64,
        state: &mut State,
    ) -> Result<(), Conflict> {
        let (window, tasks) = (self.leaves[leaf].0, &self.resource.tasks[..]);
        state.spend(2 * self.leaves.len());
        let pushes = self.intervals(end).filter_map(|interval| {
            let start = end - self.spare(interval, area).div_euclid(window.usage);
            (start > self.start(interval)).then_some((start, interval))
        });
        let Some((start, crowded)) = pushes.max_by_key(|push| push.0) else { return Ok(()) };
        if window.latest_end() <= end || state.holds(window.starts_from(start, tasks)) {
            return Ok(());
        }
        let mut reason = self.explain(crowded);
        reason.extend(window.size_reason(tasks));
        let mut from = end - window.duration;
        if window.earliest_start < from {
            let energy = window.usage * window.duration;
            let mut around = self.intervals(end).filter(|interval| interval.leaf <= leaf);
            let detected = around.find(|&it| self.spare(it, area) < energy);
            let detected = detected.expect("the grey envelope has a window");
            reason.extend(self.explain(detected));
            from = self.start(detected);
        }
        reason.push(window.starts_from(from, tasks));
        state.imply(window.starts_from(start, tasks), reason)
    }

    fn explain(&self, interval: Interval) -> Vec<Atom> {
        let (start, end, resource) = (self.start(interval), interval.end, self.resource);
        let inside = self.leaves[interval.leaf..].iter().filter(|it| it.0.latest_end() <= end);
        let tasks = inside
            .flat_map(|(it, _)| it.placement_reason(start, end - it.duration, &resource.tasks));
        let limit = |period: usize| resource.periods[period].cost.at_most(self.ceilings[period]);
        tasks.chain(resource.periods_over(start, end).map(limit)).collect()
    }
}

impl Propagator for SoftEdgeFinding {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.resource.subscribe(on);
        Priority::Optional
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Self { resource, windows, tree } = self;
        resource.in_both_directions(windows, state, |resource, windows, state| {
            state.spend(24 * windows.len() + resource.periods.len());
            Run::new(resource, windows, state).find_edges(tree, state)
        })
    }
}
