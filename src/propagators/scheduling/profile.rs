//! A resource's load over time, as a step function.
//!
//! Most propagators build it afresh in each run. The lean ones have too many tasks for that, and
//! add and remove one block at a time.

use super::task::Window;

/// A constant load from `start` up to, but not including, `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Segment {
    pub start: i64,
    pub end: i64,
    /// A sum that would overflow saturates, at a height that no capacity reaches.
    pub height: i64,
}

impl Window {
    /// Where the task runs wherever it starts. If there is no such time, `start >= end`.
    pub fn compulsory_part(&self) -> Segment {
        Segment { start: self.latest_start, end: self.earliest_end(), height: self.usage }
    }
}

#[derive(Default)]
pub(super) struct Profile {
    /// In order of time. They don't overlap.
    pub segments: Vec<Segment>,
    /// Scratch space for `build`: the times at which the load changes, and by how much.
    changes: Vec<(i64, i64)>,
}

impl Profile {
    /// A load of zero at all times, for [`Self::add`] to start from.
    pub fn flat() -> Self {
        let segments = vec![Segment { start: -i64::MAX, end: i64::MAX, height: 0 }];
        Self { segments, changes: Vec::new() }
    }

    /// Adds up some blocks, from the first start to the last end. A new segment begins wherever a
    /// block starts or ends, so each segment lies wholly inside or wholly outside each block.
    pub fn build(&mut self, blocks: impl Iterator<Item = Segment>) {
        self.changes.clear();
        for block in blocks.filter(|block| block.start < block.end) {
            self.changes.push((block.start, block.height));
            self.changes.push((block.end, -block.height));
        }
        // The stable sort takes linear time if the blocks come in a few sorted runs.
        self.changes.sort_by_key(|change| change.0);
        self.segments.clear();
        let mut height = 0_i128;
        for pair in self.changes.windows(2) {
            height += i128::from(pair[0].1);
            if pair[0].0 < pair[1].0 {
                let height = crate::engine::saturate(height);
                self.segments.push(Segment { start: pair[0].0, end: pair[1].0, height });
            }
        }
    }

    /// Adds up the compulsory parts of some tasks, and leaves out the times without load.
    pub fn build_compulsory(&mut self, windows: &[Window]) {
        self.build(windows.iter().map(Window::compulsory_part));
        self.segments.retain(|segment| segment.height > 0);
    }

    /// Adds a block, whose height may be negative, to a profile that began [flat](Self::flat).
    /// Neighbours of equal height are merged. Returns the highest segment within the block.
    pub fn add(&mut self, block: Segment) -> Option<Segment> {
        if block.height == 0 {
            return None;
        }
        let (from, to) = (self.split(block.start), self.split(block.end));
        self.segments[from..to].iter_mut().for_each(|segment| segment.height += block.height);
        let peak = self.segments[from..to].iter().copied().max_by_key(|segment| segment.height);
        for index in [to, from] {
            if self.segments[index].height == self.segments[index - 1].height {
                self.segments[index - 1].end = self.segments.remove(index).end;
            }
        }
        peak
    }

    /// Makes a segment start at `time`, and returns its index.
    fn split(&mut self, time: i64) -> usize {
        self.segments.binary_search_by_key(&time, |it| it.start).unwrap_or_else(|index| {
            self.segments.insert(index, Segment { start: time, ..self.segments[index - 1] });
            self.segments[index - 1].end = time;
            index
        })
    }

    /// The segments that end after `time`.
    pub fn after(&self, time: i64) -> &[Segment] {
        &self.segments[self.segments.partition_point(|segment| segment.end <= time)..]
    }

    /// The segments that start before `time`.
    pub fn before(&self, time: i64) -> &[Segment] {
        &self.segments[..self.segments.partition_point(|segment| segment.start < time)]
    }

    /// The segments that end after `time`: in forward time for side 0, and mirrored for side 1.
    pub fn oriented_after(&self, time: i64, side: usize) -> impl Iterator<Item = Segment> {
        let (forward, backward) =
            if side == 0 { (self.after(time), &[][..]) } else { (&[][..], self.before(-time)) };
        let mirrored = |it: &Segment| Segment { start: -it.end, end: -it.start, ..*it };
        forward.iter().copied().chain(backward.iter().rev().map(mirrored))
    }
}
