//! The profile of a soft resource, whose heights are the *excess*: the load less the period's ideal.
//!
//! The ideal of each period enters the profile as a block of negative height. So the segments cover
//! the whole horizon, none spans two periods, and a positive height is an overload.

use super::periods::{Period, SoftResource};
use crate::propagators::scheduling::profile::{Profile, Segment};
use crate::propagators::scheduling::task::Window;

impl Segment {
    /// The area above the ideal.
    pub fn overload(&self) -> i64 {
        self.height.max(0) * (self.end - self.start)
    }
}

impl SoftResource {
    /// The cost of a period that consists of these segments.
    pub(super) fn cost_of(&self, segments: &[Segment]) -> i64 {
        match self.sums_times {
            true => segments.iter().map(Segment::overload).sum(),
            false => segments.iter().fold(0, |most, segment| segment.height.max(most)),
        }
    }
}

impl Profile {
    /// Builds the excess of some blocks within consecutive periods, of which there is at least one.
    pub fn build_excess(&mut self, blocks: impl Iterator<Item = Segment>, periods: &[Period]) {
        let (first, last) = (periods[0].start, periods[periods.len() - 1].end);
        let clip =
            |it: Segment| Segment { start: it.start.max(first), end: it.end.min(last), ..it };
        let ideal = |it: &Period| Segment { start: it.start, end: it.end, height: -it.ideal };
        self.build(blocks.map(clip).chain(periods.iter().map(ideal)));
    }

    /// The segments of some consecutive periods.
    pub fn during(&self, periods: &[Period]) -> &[Segment] {
        let Some((first, last)) = periods.first().zip(periods.last()) else { return &[] };
        let later = self.after(first.start);
        &later[..later.partition_point(|segment| segment.start < last.end)]
    }
}

/// A task's share in an explanation: the `energy` that it is counted with, and the range of starts
/// within which it contributes that much.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub from: i64,
    pub to: i64,
    pub energy: i64,
}

impl Part {
    /// The task's compulsory part on some segments, which are in order.
    pub fn on_segments(window: &Window, segments: &[Segment]) -> Self {
        let mut part = Self { from: i64::MIN, to: i64::MAX, energy: 0 };
        let first = segments.partition_point(|segment| segment.start < window.latest_start);
        for segment in segments[first..].iter().take_while(|it| it.end <= window.earliest_end()) {
            part.add_overlap(window, segment.start, segment.end, segment.end - segment.start);
        }
        part
    }

    /// The task also runs for at least `overlap` within `start..end`.
    pub fn add_overlap(&mut self, window: &Window, start: i64, end: i64, overlap: i64) {
        if overlap > 0 {
            self.from = self.from.max(start + overlap - window.duration);
            self.to = self.to.min(end - overlap);
            self.energy += overlap * window.usage;
        }
    }
}
