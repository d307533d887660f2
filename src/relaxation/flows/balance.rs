//! Sums of rows, and cuts in the making, with a bound on their rounding errors.

use super::network::{Network, Side, Switch};
use crate::real::{Interval, NOISE, ROOM, is_whole};
use crate::relaxation::any_row::AnyRow;
use crate::relaxation::float_row::FloatRow;
use crate::relaxation::row::{Affine, Row};

/// While all numbers that went into a sum stay below this, whole ones are exact, and the errors of
/// others add up to far less than 1.
const LARGEST_EXACT: f64 = (1_u64 << 38) as f64;

/// `Σ terms ≥ bound`, but for the [error](Self::error).
#[derive(Default)]
pub(super) struct Balance {
    /// Ascending by column.
    pub terms: Vec<(u32, f64)>,
    pub bound: f64,
    /// The size of all numbers that went into it, anywhere within the bounds. A whole coefficient that
    /// only meets whole ones is exact, and doesn't count. So a stock needs no upper bound to cancel.
    magnitude: f64,
}

impl Balance {
    pub fn add(&mut self, side: &Side, multiplier: f64, bounds: &[Interval]) {
        let is_exact = |it: f64| is_whole(it) && it.abs() < LARGEST_EXACT;
        let mut note = |[a, b, factor]: [f64; 3], reach: f64| {
            let (product, is_sure) =
                (b * factor, [a, b, factor, b * factor].into_iter().all(is_exact));
            self.magnitude += if is_sure { 0.0 } else { (a.abs() + product.abs()) * reach };
            a + product
        };
        self.bound = note([self.bound, side.bound, multiplier], 1.0);
        for &(column, coefficient) in &side.terms {
            let at = self.terms.binary_search_by_key(&column, |it| it.0).unwrap_or_else(|at| {
                self.terms.insert(at, (column, 0.0));
                at
            });
            let sum = note(
                [self.terms[at].1, coefficient, multiplier],
                bounds[column as usize].magnitude(),
            );
            if sum.abs() > NOISE * self.terms[at].1.abs() {
                self.terms[at].1 = sum;
            } else {
                self.terms.remove(at);
            }
        }
        self.magnitude += multiplier
            * (side.magnitude - side.bound.abs()).max(0.0)
            * f64::from(!is_whole(side.bound));
    }

    /// It may be infinite.
    pub fn error(&self) -> f64 {
        ROOM * self.magnitude
    }
}

/// A constant from which others are subtracted. Its [least value](Self::least) allows for rounding.
pub(super) struct Remainder {
    value: f64,
    magnitude: f64,
    is_exact: bool,
}

impl Remainder {
    pub fn new(value: f64) -> Self {
        Self { value, magnitude: value.abs(), is_exact: is_whole(value) }
    }

    pub fn subtract(&mut self, factor: f64, amount: f64) {
        if amount != 0.0 {
            self.value -= factor * amount;
            self.magnitude += (factor * amount).abs();
            self.is_exact &= is_whole(factor) && is_whole(amount);
        }
    }

    /// `None` if it isn't finite.
    pub fn least(&self) -> Option<f64> {
        let is_exact = self.is_exact && self.magnitude < LARGEST_EXACT;
        Some(self.value - if is_exact { 0.0 } else { ROOM * self.magnitude })
            .filter(|it| it.is_finite())
    }
}

/// `Σ terms ≥ bound`.
pub(super) struct Cut {
    terms: Vec<(u32, f64)>,
    pub bound: Remainder,
}

impl Cut {
    pub fn new(bound: f64) -> Self {
        Self { terms: Vec::new(), bound: Remainder::new(bound) }
    }

    /// Adds `weight · (column − origin)` on the left.
    pub fn add(&mut self, weight: f64, column: u32, origin: f64) {
        self.terms.push((column, weight));
        self.bound.subtract(-weight, origin);
    }

    pub fn add_switch(&mut self, weight: f64, switch: Switch) {
        match switch.is_negated {
            true => self.add(-weight, switch.column, 1.0),
            false => self.add(weight, switch.column, 0.0),
        }
    }

    pub fn finish(self, network: &Network) -> Option<AnyRow> {
        let bound = self.bound.least()?;
        let is_whole_term = |&(column, it): &(u32, f64)| {
            network.is_integer[column as usize] && is_whole(it) && it.abs() < LARGEST_EXACT
        };
        if self.bound.is_exact
            && self.bound.magnitude < LARGEST_EXACT
            && self.terms.iter().all(is_whole_term)
        {
            let terms = self.terms.iter().map(|&(column, it)| (-it as i64, Affine::column(column)));
            return Row::new(terms, None, Some(-bound as i64)).map(AnyRow::from);
        }
        // The coefficients of Booleans are differences, whose errors are relative to the bound's parts.
        let booleans = self.terms.iter().filter(|it| network.is_boolean(it.0)).map(|it| it.1.abs());
        let error = ROOM * (self.bound.magnitude + booleans.sum::<f64>());
        let terms = self.terms.iter().map(|&(column, it)| (column, -it)).collect();
        let row = FloatRow::new(terms, Interval::at_most(error - bound));
        (network.takes_floats && error.is_finite()).then(|| AnyRow::Float(Box::new(row)))
    }
}
