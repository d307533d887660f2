//! Numbers that backtracking restores.

use super::State;

/// A number that a propagator or a brancher keeps on the trail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(u32);

#[derive(Clone, Copy)]
pub(in crate::engine) struct Contents {
    pub value: i64,
    /// A cell that drains below this wakes its owner.
    pub threshold: i64,
    saved_in: u64,
}

#[derive(Default)]
pub(in crate::engine) struct Cells {
    contents: Vec<Contents>,
    /// Each with the index of its cell. That takes a whole word, since a shorter one makes the copy unaligned,
    /// which stalls the processor.
    saved: Vec<(usize, Contents)>,
    /// Changes with every decision and backtrack, so that a cell is saved once for each level.
    epoch: u64,
}

impl Cells {
    pub fn add(&mut self, value: i64) -> Cell {
        self.contents.push(Contents { value, threshold: i64::MAX, saved_in: 0 });
        Cell(self.contents.len() as u32 - 1)
    }

    #[inline]
    pub fn edit(&mut self, cell: Cell) -> &mut Contents {
        let contents = &mut self.contents[cell.0 as usize];
        if contents.saved_in != self.epoch {
            self.saved.push((cell.0 as usize, *contents));
            contents.saved_in = self.epoch;
        }
        contents
    }

    /// Starts a level, and returns the mark that undoes it.
    pub(super) fn mark(&mut self) -> usize {
        self.epoch += 1;
        self.saved.len()
    }

    pub(super) fn restore(&mut self, mark: usize) {
        for (index, contents) in self.saved.drain(mark..).rev() {
            self.contents[index] = contents;
        }
        self.epoch += 1;
    }

    /// Forgets what was saved at the root, which is never undone.
    pub(super) fn commit(&mut self) {
        self.saved.clear();
    }
}

impl State {
    #[inline]
    pub fn get(&self, cell: Cell) -> i64 {
        self.cells.contents[cell.0 as usize].value
    }

    pub fn set(&mut self, cell: Cell, value: i64) {
        if self.get(cell) != value {
            self.cells.edit(cell).value = value;
        }
    }

    /// Sets the value below which draining the cell wakes its owner. Backtracking undoes this too.
    #[inline]
    pub fn set_threshold(&mut self, cell: Cell, threshold: i64) {
        if self.cells.contents[cell.0 as usize].threshold != threshold {
            self.cells.edit(cell).threshold = threshold;
        }
    }

    /// A number that stays the same only as long as no decision is made or undone.
    pub fn epoch(&self) -> u64 {
        self.cells.epoch
    }
}
