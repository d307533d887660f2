//! One integer's literals of one kind, sorted by their values.

use std::ops::Range;

use crate::engine::{IntVar, Lit};

#[derive(Default)]
pub(super) struct LiteralTable {
    pub entries: Vec<(i64, Lit)>,
}

impl LiteralTable {
    /// How many entries are below `value`. Takes constant time where the table is dense.
    #[inline]
    pub fn rank(&self, value: i64) -> usize {
        let (Some(first), Some(last)) = (self.entries.first(), self.entries.last()) else {
            return 0;
        };
        if value <= first.0 {
            return 0;
        }
        if value > last.0 {
            return self.entries.len();
        }
        let guess = value.abs_diff(first.0) as usize;
        match self.entries.get(guess) {
            Some(entry) if entry.0 == value => guess,
            _ => self.entries.partition_point(|entry| entry.0 < value),
        }
    }

    #[inline]
    pub fn get(&self, value: i64) -> Option<Lit> {
        self.entries.get(self.rank(value)).filter(|entry| entry.0 == value).map(|entry| entry.1)
    }

    pub fn insert(&mut self, value: i64, lit: Lit) {
        self.entries.insert(self.rank(value), (value, lit));
    }

    /// For a table of value literals, when the bound of `side` rises from `old` to `new`: the entries that it
    /// passes, and the literal of the value that it reaches.
    #[inline]
    pub fn crossing(&self, side: IntVar, old: i64, new: i64) -> (Range<usize>, Option<Lit>) {
        let (passed, next, value) = if side.is_twin() {
            let end = self.rank(1 - old);
            let start = end - self.entries[..end].iter().rev().take_while(|it| it.0 > -new).count();
            (start..end, start.wrapping_sub(1), -new)
        } else {
            let start = self.rank(old);
            let end = start + self.entries[start..].iter().take_while(|it| it.0 < new).count();
            (start..end, end, new)
        };
        (passed, self.entries.get(next).filter(|it| it.0 == value).map(|it| it.1))
    }

    /// For a table of value literals: the least value of `side`, from `from` on, that has one.
    pub fn next_value(&self, side: IntVar, from: i64) -> Option<i64> {
        if side.is_twin() {
            Some(-self.entries[self.rank(1 - from).checked_sub(1)?].0)
        } else {
            self.entries.get(self.rank(from)).map(|entry| entry.0)
        }
    }

    /// For a table of bound literals: the `nth` literal `side ≥ value`, counted from the weakest.
    #[inline]
    pub fn nth_bound(&self, side: IntVar, nth: u32) -> Option<(i64, Lit)> {
        if side.is_twin() {
            let (value, lit) = self.entries[self.entries.len().checked_sub(nth as usize + 1)?];
            Some((1 - value, !lit))
        } else {
            self.entries.get(nth as usize).copied()
        }
    }
}
