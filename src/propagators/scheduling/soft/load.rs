//! The sweep: a profile over the whole horizon, cut at the periods' boundaries.

use super::periods::{Period, SoftResource};
use crate::propagators::scheduling::task::Window;

/// A stretch of one period, without its end, in which the height doesn't change.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub start: i64,
    pub end: i64,
    /// The height less the ideal.
    pub excess: i64,
}

impl Piece {
    pub fn overload(&self) -> i64 {
        self.excess.max(0) * (self.end - self.start)
    }
}

impl SoftResource {
    /// Of the period that has these pieces.
    pub(super) fn cost_of(&self, pieces: &[Piece]) -> i64 {
        match self.sums_times {
            true => pieces.iter().map(Piece::overload).sum(),
            false => pieces.iter().fold(0, |most, piece| piece.excess.max(most)),
        }
    }
}

#[derive(Default)]
pub(super) struct Load {
    pub pieces: Vec<Piece>,
    /// By period, and one more: its first piece.
    firsts: Vec<usize>,
    changes: Vec<(i64, i64)>,
}

impl Load {
    /// Each block is a start, an end and a height.
    pub fn build(&mut self, blocks: impl Iterator<Item = (i64, i64, i64)>, periods: &[Period]) {
        self.changes.clear();
        for (start, end, height) in blocks.filter(|block| block.0 < block.1) {
            self.changes.extend([(start, height), (end, -height)]);
        }
        self.changes.sort_unstable_by_key(|change| change.0);
        self.pieces.clear();
        self.firsts.clear();
        let (mut changes, mut height) = (self.changes.iter().peekable(), 0);
        for period in periods {
            self.firsts.push(self.pieces.len());
            let mut start = period.start;
            while start < period.end {
                while let Some(change) = changes.next_if(|change| change.0 <= start) {
                    height += change.1;
                }
                let end = changes.peek().map_or(period.end, |change| change.0.min(period.end));
                self.pieces.push(Piece { start, end, excess: height - period.ideal });
                start = end;
            }
        }
        self.firsts.push(self.pieces.len());
    }

    pub fn build_compulsory(&mut self, windows: &[Window], periods: &[Period]) {
        self.build(
            windows.iter().map(|it| (it.latest_start, it.earliest_end(), it.usage)),
            periods,
        );
    }

    pub fn of_periods(&self, periods: std::ops::Range<usize>) -> &[Piece] {
        &self.pieces[self.firsts[periods.start]..self.firsts[periods.end]]
    }
}

/// The starts at which a task still does its part in an explanation.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub from: i64,
    pub to: i64,
    pub energy: i64,
}

impl Part {
    /// The task's compulsory part on some pieces, which are in order.
    pub fn on_pieces(window: &Window, pieces: &[Piece]) -> Self {
        let mut part = Self { from: i64::MIN, to: i64::MAX, energy: 0 };
        let first = pieces.partition_point(|piece| piece.start < window.latest_start);
        for piece in pieces[first..].iter().take_while(|it| it.end <= window.earliest_end()) {
            part.add_overlap(window, piece.start, piece.end, piece.end - piece.start);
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
