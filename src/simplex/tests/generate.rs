//! Seeded random problems, built around a point so that many of them are feasible.

use fastrand::Rng;

use super::INF;
use super::checked::{Bounds, Checked};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Bounded columns, as in a relaxation of integers.
    Boxed,
    /// Also free and one-sided columns.
    Open,
    /// Coefficients and costs of at most one, and rows that are tight at the point.
    Degenerate,
    /// Rows and columns multiplied by up to a thousand, either way.
    BadlyScaled,
}

pub const KINDS: [Kind; 4] = [Kind::Boxed, Kind::Open, Kind::Degenerate, Kind::BadlyScaled];

pub struct Generator {
    pub random: Rng,
    /// Whether all bounds keep the point.
    is_feasible: bool,
    kind: Kind,
    /// By column: the point's value before scaling, and the factor on the column's coefficients.
    columns: Vec<(f64, f64)>,
}

impl Generator {
    pub fn new(kind: Kind, seed: u64) -> Self {
        Self { random: Rng::with_seed(seed), is_feasible: false, kind, columns: Vec::new() }
    }

    pub fn feasible(kind: Kind, seed: u64) -> Self {
        Self { is_feasible: true, ..Self::new(kind, seed) }
    }

    pub fn problem(&mut self, rows: usize, columns: usize) -> Checked {
        let mut lp = Checked::default();
        (0..columns).for_each(|_| self.add_column(&mut lp));
        (0..rows).for_each(|_| self.add_row(&mut lp));
        lp
    }

    fn add_column(&mut self, lp: &mut Checked) {
        let (column, value, scale) = (self.columns.len(), self.integer(), self.scale());
        self.columns.push((value, scale));
        lp.add_column(self.integer() * scale, self.column_bounds(column));
    }

    fn add_row(&mut self, lp: &mut Checked) {
        let (scale, mut activity, mut terms) = (self.scale(), 0.0, Vec::new());
        for _ in 0..self.random.usize(0..8) {
            let column = self.random.usize(..self.columns.len());
            if terms.iter().all(|&(other, _)| other != column) {
                let (coefficient, (value, column_scale)) = (self.integer(), self.columns[column]);
                terms.push((column, coefficient * scale * column_scale));
                activity += coefficient * value;
            }
        }
        let (lower, upper) = self.bounds_near(activity, true);
        lp.add_row(terms, (lower * scale, upper * scale));
    }

    /// Makes one change of any kind.
    pub fn change(&mut self, lp: &mut Checked) {
        let column = self.random.usize(..self.columns.len());
        let row = self.random.usize(..lp.rows.len().max(1));
        match self.random.usize(..24) {
            0 => self.add_column(lp),
            1 | 2 => (0..self.random.usize(1..4)).for_each(|_| self.add_row(lp)),
            3 => {
                let keep: Vec<_> = lp.rows.iter().map(|_| self.random.usize(..6) > 0).collect();
                lp.retain_rows(&keep);
            }
            4 => lp.set_cost(column, self.integer() * self.columns[column].1),
            5 | 6 if row < lp.rows.len() => {
                let at_point = |&(column, a): &(usize, f64)| {
                    a * self.columns[column].0 / self.columns[column].1
                };
                let activity = lp.rows[row].0.iter().map(at_point).sum();
                let (lower, upper) = self.bounds_near(0.0, true);
                let unit = lp.rows[row].0.iter().map(|&(at, a)| (a / self.columns[at].1).abs());
                let unit = unit.fold(0.0, f64::max);
                let bound = |x: f64| if x.is_finite() { x.mul_add(unit, activity) } else { x };
                lp.set_row_bounds(row, (bound(lower), bound(upper)));
            }
            _ => lp.set_column_bounds(column, self.column_bounds(column)),
        }
    }

    fn column_bounds(&mut self, column: usize) -> Bounds {
        let (value, scale) = self.columns[column];
        let (lower, upper) = self.bounds_near(value, self.kind != Kind::Boxed);
        (lower / scale, upper / scale)
    }

    /// Bounds around a value. Unless the problem has to be feasible, one pair in 25 may miss it.
    fn bounds_near(&mut self, value: f64, may_be_open: bool) -> Bounds {
        let misses = !self.is_feasible && self.random.usize(..25) == 0;
        let value = value + if misses { self.integer() } else { 0.0 };
        let (lower, upper) = (value - self.integer().abs(), value + self.integer().abs());
        match self.random.usize(..if may_be_open { 12 } else { 7 }) {
            0 => (value, value),
            1..7 => (lower, upper),
            7 | 8 => (lower, INF),
            9 | 10 => (-INF, upper),
            _ => (-INF, INF),
        }
    }

    fn integer(&mut self) -> f64 {
        let most = if self.kind == Kind::Degenerate { 1 } else { 9 };
        self.random.i32(-most..=most).into()
    }

    fn scale(&mut self) -> f64 {
        if self.kind == Kind::BadlyScaled { 10f64.powi(self.random.i32(-3..=3)) } else { 1.0 }
    }
}
