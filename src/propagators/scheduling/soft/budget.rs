//! A *budget* is a cost variable that adds up overloads. This finds where a task can start without
//! adding more than its upper bound allows.

use std::ops::Range;

use super::excess::Part;
use super::periods::SoftResource;
use crate::engine::{Atom, Int};
use crate::propagators::scheduling::profile::{Profile, Segment};
use crate::propagators::scheduling::task::{Task, Window};

/// The cost is the sum of the overloads on the segments.
#[derive(Clone, Copy)]
pub(super) struct Budget<'a> {
    pub cost: Int,
    pub segments: &'a [Segment],
}

impl<'a> Budget<'a> {
    /// The budgets of some periods, followed by that of the total if it is a sum too.
    pub fn over(
        periods: Range<usize>,
        resource: &SoftResource,
        profile: &'a Profile,
    ) -> impl Iterator<Item = Self> {
        let of_period = |at: usize| Self {
            cost: resource.periods[at].cost,
            segments: profile.during(&resource.periods[at..=at]),
        };
        let total = Self { cost: resource.total, segments: &profile.segments };
        periods.map(of_period).chain(resource.sums_periods.then_some(total))
    }

    pub fn overload(&self) -> i64 {
        self.segments.iter().map(Segment::overload).sum()
    }

    /// The first start at which a task adds no more than `slack` to the overload. The task slides
    /// from one segment's end to the next, so the work doesn't depend on the length of the horizon.
    pub fn first_affordable_start(&self, window: &Window, slack: i64) -> i64 {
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

    /// The overload that the task would add for each time unit from `time` on, and the time until
    /// which that rate holds.
    fn rate_from(&self, time: i64, window: &Window) -> (i64, i64) {
        match self.segments.get(self.segments.partition_point(|segment| segment.end <= time)) {
            Some(segment) if segment.start <= time => (rate(window, segment), segment.end),
            Some(segment) => (0, segment.start),
            None => (0, i64::MAX),
        }
    }

    /// The compulsory parts of the `windows` that cause the overload.
    pub fn explain_overload(&self, tasks: &[Task], windows: &[Window]) -> Vec<Atom> {
        self.explain(|_| false, tasks, windows)
    }

    /// The compulsory parts that cause the overload, and those that make each of a window's starts
    /// before `start` too dear.
    pub fn explain_push(
        &self,
        window: &Window,
        start: i64,
        tasks: &[Task],
        windows: &[Window],
    ) -> Vec<Atom> {
        let reach = window.earliest_start..start - 1 + window.duration;
        let matters = |segment: &Segment| {
            segment.start < reach.end && reach.start < segment.end && rate(window, segment) > 0
        };
        self.explain(matters, tasks, windows)
    }

    /// The compulsory parts on the overloaded segments, and on those that `matter` besides.
    fn explain(
        &self,
        matter: impl Fn(&Segment) -> bool,
        tasks: &[Task],
        windows: &[Window],
    ) -> Vec<Atom> {
        let segments: Vec<Segment> = self
            .segments
            .iter()
            .copied()
            .filter(|segment| segment.height > 0 || matter(segment))
            .collect();
        let parts = windows.iter().map(|window| (window, Part::on_segments(window, &segments)));
        (parts.filter(|(_, part)| part.energy > 0))
            .flat_map(|(window, part)| window.placement_reason(part.from, part.to, tasks))
            .collect()
    }
}

/// The overload that a task would add to a segment for each time unit.
fn rate(window: &Window, segment: &Segment) -> i64 {
    let is_counted = window.latest_start <= segment.start && segment.end <= window.earliest_end();
    if is_counted { 0 } else { (segment.height + window.usage).clamp(0, window.usage) }
}
