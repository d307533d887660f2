//! Weighted sums of rows in exact integers, which the rounding cuts start from.
//!
//! Each row is first made an equation by an integer slack, so it can be added with either sign.

use num_integer::Integer;

use super::Point;
use super::inequality::Inequality;
use crate::relaxation::row::Row;

/// One bound of a row, as the equation `sign · terms + slack = bound` with `slack ≥ 0`.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub row: &'a Row,
    sign: i128,
    pub bound: i128,
    /// The slack's value at the point that is being separated.
    pub slack: f64,
    /// The row's Euclidean norm.
    pub norm: f64,
}

impl<'a> Side<'a> {
    /// A side for each bound that the row has.
    pub fn both(row: &'a Row, values: &[f64]) -> impl Iterator<Item = Self> + use<'a> {
        let (activity, norm) = (row.activity(values), row.norm());
        [(1, row.upper), (-1, row.lower)].into_iter().filter_map(move |(sign, bound)| {
            let bound = sign * i128::from(bound?);
            let slack = (bound as f64 - sign as f64 * activity).max(0.0);
            Some(Self { row, sign, bound, slack, norm })
        })
    }

    /// The side with the least slack at the point.
    pub fn nearest(row: &'a Row, values: &[f64]) -> Option<Self> {
        Self::both(row, values).min_by(|a, b| a.slack.total_cmp(&b.slack))
    }

    pub fn is_equality(&self) -> bool {
        self.row.lower == self.row.upper
    }

    pub fn terms(self) -> impl Iterator<Item = (u32, i128)> {
        self.row.terms.iter().map(move |&(column, value)| (column, self.sign * i128::from(value)))
    }

    pub fn inequality(self) -> Inequality {
        Inequality { terms: self.terms().collect(), upper: self.bound }
    }

    /// Adds `multiplier` times the terms to the left of `sum`, and as many times the bound to its
    /// right. Returns `None` on overflow.
    pub fn add_to(self, sum: &mut Inequality, multiplier: i128) -> Option<()> {
        for (column, coefficient) in self.terms() {
            sum.terms.push((column, coefficient.checked_mul(multiplier)?));
        }
        sum.upper = sum.upper.checked_add(self.bound.checked_mul(multiplier)?)?;
        Some(())
    }

    /// Converts a multiplier of the row into one of this side. A lower bound's side is the row
    /// negated.
    pub fn oriented(self, multiplier: i128) -> i128 {
        self.sign * multiplier
    }
}

/// A weighted sum of rows, as the equation `sum.terms + Σ multiplier · slack = sum.upper`.
#[derive(Clone)]
pub(super) struct Aggregation<'a> {
    /// Its columns are ascending, distinct and not fixed.
    pub sum: Inequality,
    /// The rows that were added, each with its multiplier.
    pub sides: Vec<(i128, Side<'a>)>,
}

impl<'a> Aggregation<'a> {
    pub fn new(sides: Vec<(i128, Side<'a>)>, point: &Point) -> Option<Self> {
        let mut sum = Inequality::default();
        sides.iter().try_for_each(|&(multiplier, side)| side.add_to(&mut sum, multiplier))?;
        sum.merge(point.bounds)?;
        Some(Self { sum, sides })
    }

    /// How many nonzeros its rows have.
    pub fn size(&self) -> usize {
        self.sides.iter().map(|(_, side)| side.row.terms.len()).sum()
    }

    /// Cancels each of the `columns`, which are distinct, by adding a multiple of the row that
    /// comes with it. The whole sum is scaled up so that all multipliers stay integers.
    pub fn eliminate(&self, columns: &[(u32, Side<'a>)], point: &Point) -> Option<Self> {
        let mut ratios = Vec::new();
        let mut scale = 1_i128;
        for &(column, side) in columns {
            let place = self.sum.terms.binary_search_by_key(&column, |term| term.0).ok()?;
            let ours = self.sum.terms[place].1;
            let theirs = side.terms().find(|term| term.0 == column)?.1;
            let common = ours.gcd(&theirs) * theirs.signum();
            let denominator = theirs / common;
            scale = scale.checked_mul(denominator / denominator.gcd(&scale))?;
            ratios.push((-ours / common, denominator, side));
        }
        let ours = self.sides.iter().map(|&(multiplier, side)| (multiplier, 1, side));
        let sides = ours.chain(ratios).map(|(numerator, denominator, side)| {
            Some((numerator.checked_mul(scale / denominator)?, side))
        });
        Self::new(sides.collect::<Option<_>>()?, point)
    }
}
