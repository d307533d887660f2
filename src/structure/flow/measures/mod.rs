//! Numbers that are read off all operands of a global at once. Most are degrees of violation.

mod graphs;
mod sequences;
mod tasks;

pub use graphs::{BadTrees, Intransitive, OnCycles, Subtours, Unfounded, Unreached};
pub use sequences::{
    Chain, EqualPairs, FirstExtremum, Lexicographic, NearestRow, SetOrder, ValuesTaken,
};
pub use tasks::{Overlaps, Overload};

/// A function of many operands that is never negative. It has to take any values without a panic,
/// since a defined operand may stray from its domain. Its value only matters when none does.
pub trait Measure: Send + Sync {
    fn total(&self, operands: &[i64]) -> i64;

    /// The part of the total that one operand has a hand in, if that is cheaper to find. The rest
    /// must not depend on this operand. The total is then kept up to date by differences, and the
    /// search knows which operands to blame.
    fn part(&self, _operands: &[i64], _position: usize) -> Option<i64> {
        None
    }

    /// How long a call takes, in units of about 10 ns.
    fn work(&self, operands: &[i64]) -> usize {
        operands.len() / 2
    }
}
