//! Measures on plain lists of values.

use hashbrown::{HashMap, HashSet};

use super::Measure;
use crate::model::IntSet;

/// How many pairs of operands are equal, unless their value is in the set.
pub struct EqualPairs(pub IntSet);

impl Measure for EqualPairs {
    fn total(&self, operands: &[i64]) -> i64 {
        let mut sorted = Vec::from_iter(operands.iter().filter(|&&it| !self.0.contains(it)));
        sorted.sort_unstable();
        sorted.chunk_by(|a, b| a == b).map(|it| (it.len() * (it.len() - 1) / 2) as i64).sum()
    }

    fn part(&self, operands: &[i64], position: usize) -> Option<i64> {
        let value = operands[position];
        let equal = operands.iter().filter(|&&it| it == value).count() as i64 - 1;
        Some(if self.0.contains(value) { 0 } else { equal })
    }

    fn work(&self, operands: &[i64]) -> usize {
        operands.len() / 4
    }
}

/// How many different values the operands have.
pub struct ValuesTaken;

impl Measure for ValuesTaken {
    fn total(&self, operands: &[i64]) -> i64 {
        HashSet::<i64>::from_iter(operands.iter().copied()).len() as i64
    }

    fn part(&self, operands: &[i64], position: usize) -> Option<i64> {
        Some((operands.iter().filter(|&&it| it == operands[position]).count() == 1).into())
    }
}

/// By how much the first list is too large where it first differs from the second.
pub struct Lexicographic {
    /// The first list's length. The operands are both lists, end to end.
    pub left: usize,
    pub is_strict: bool,
}

impl Measure for Lexicographic {
    fn total(&self, operands: &[i64]) -> i64 {
        let (left, right) = operands.split_at(self.left);
        match left.iter().zip(right).find(|(a, b)| a != b) {
            Some((a, b)) => a.saturating_sub(*b).max(0),
            None => (left.len() + usize::from(self.is_strict) > right.len()).into(),
        }
    }

    fn work(&self, operands: &[i64]) -> usize {
        operands.len() / 4
    }
}

/// 1 unless the first set comes before the second. The operands say for each element in turn whether
/// the first set has it, and whether the second does.
pub struct SetOrder {
    pub is_strict: bool,
}

impl Measure for SetOrder {
    fn total(&self, operands: &[i64]) -> i64 {
        let pairs = operands.as_chunks::<2>().0;
        let set = |side: usize| (0..pairs.len()).filter(move |&it| pairs[it][side] != 0);
        let order = set(0).cmp(set(1));
        i64::from(if self.is_strict { order.is_ge() } else { order.is_gt() })
    }
}

/// How many values of a chain first occur too early. Without one, the chain is 1, 2, 3, and so on.
pub struct Chain(pub Option<Box<[i64]>>);

impl Measure for Chain {
    fn total(&self, operands: &[i64]) -> i64 {
        let Some(chain) = &self.0 else {
            let mut highest = 0;
            let skips = |&&value: &&i64| {
                let earlier = highest;
                highest = highest.max(value);
                value.saturating_sub(1) > earlier
            };
            return operands.iter().filter(skips).count() as i64;
        };
        // Of equal keys, a map keeps the one that it gets last.
        let firsts: HashMap<i64, usize> =
            operands.iter().copied().enumerate().rev().map(|(at, it)| (it, at)).collect();
        let is_early = |pair: &&[i64]| {
            firsts
                .get(&pair[1])
                .is_some_and(|later| firsts.get(&pair[0]).is_none_or(|it| it >= later))
        };
        chain.windows(2).filter(is_early).count() as i64
    }

    fn work(&self, operands: &[i64]) -> usize {
        if self.0.is_some() { operands.len() } else { operands.len() / 4 }
    }
}

/// The position of the first greatest operand, or of the first least.
pub struct FirstExtremum {
    pub is_maximum: bool,
}

impl Measure for FirstExtremum {
    fn total(&self, operands: &[i64]) -> i64 {
        let ranks = operands.iter().map(|&it| if self.is_maximum { !it } else { it });
        ranks.zip(0..).min().map_or(0, |(_, position)| position)
    }
}

/// A table of more than 64 rows is only searched for an exact match, and the distance is then 1.
/// Raising this guides the search better in longer tables, and makes each move slower.
const MOST_ROWS_COMPARED: usize = 64;

/// The fewest operands that have to change for them to be a row of a table.
pub struct NearestRow {
    /// Ascending.
    rows: Vec<Box<[i64]>>,
}

impl NearestRow {
    pub fn new(rows: &[i64], width: usize) -> Self {
        let mut rows = Vec::from_iter(rows.chunks(width).map(Box::from));
        rows.sort_unstable();
        Self { rows }
    }
}

impl Measure for NearestRow {
    fn total(&self, operands: &[i64]) -> i64 {
        if self.rows.len() > MOST_ROWS_COMPARED {
            return self.rows.binary_search_by(|row| (**row).cmp(operands)).is_err().into();
        }
        let distance =
            |row: &[i64]| row.iter().zip(operands).filter(|(a, b)| a != b).count() as i64;
        self.rows.iter().map(|row| distance(row)).min().unwrap_or(1)
    }

    fn work(&self, operands: &[i64]) -> usize {
        let rows = self.rows.len();
        if rows > MOST_ROWS_COMPARED {
            4 * rows.ilog2() as usize
        } else {
            rows * operands.len() / 8
        }
    }
}
