//! Gomory's mixed-integer cuts, derived exactly.
//!
//! A row of the tableau is a weighted sum of the LP's rows, but the simplex knows it only in
//! floating point. So we turn the weights into fractions, add up the integer rows again with those,
//! and apply mixed-integer rounding to that sum.

use super::aggregation::{Aggregation, Side};
use super::mir::Equation;
use super::{Found, Point};
use crate::relaxation::row::Row;

/// The largest common denominator that is tried when the multipliers are turned into fractions. A
/// higher limit recovers more of them exactly, but gives cuts with larger coefficients.
const LARGEST_DENOMINATOR: f64 = (1 << 24) as f64;
/// A denominator is accepted if it brings a multiplier this close to an integer.
const FRACTION_ERROR: f64 = 1e-7;
/// If there is no common denominator, the multipliers are rounded to multiples of one over this.
/// The cut is valid all the same, since any multipliers give a valid sum.
const FINE_DENOMINATOR: f64 = (1_u64 << 44) as f64;
/// The same in a traced search, whose cuts have to stay smaller.
const TRACED_DENOMINATOR: f64 = (1 << 20) as f64;
/// A multiplier above this means that the basis is nearly singular, and no cut is tried.
const LARGEST_MULTIPLIER: f64 = 1e9;

/// Looks for one cut from one row of the tableau. The multipliers add their rows up to that tableau
/// row, in which the basic column or slack has a coefficient of 1 or -1.
pub fn gomory(multipliers: &[(&Row, f64)], point: &Point, found: &mut Found) {
    found.spend(multipliers.len());
    if !multipliers.iter().all(|it| it.1.abs() <= LARGEST_MULTIPLIER) {
        return;
    }
    // With the true fractions, the other basic columns cancel exactly and the coefficients stay
    // small.
    let denominator = common_denominator(multipliers).unwrap_or(if found.is_traced {
        TRACED_DENOMINATOR
    } else {
        FINE_DENOMINATOR
    });
    let sides = multipliers.iter().filter_map(|&(row, multiplier)| {
        let multiplier = Some((multiplier * denominator).round() as i128).filter(|&it| it != 0)?;
        let side = Side::nearest(row, point.values)?;
        Some((side.oriented(multiplier), side))
    });
    let aggregation = Aggregation::new(sides.collect(), point);
    if let Some(equation) = aggregation.and_then(|it| Equation::new(&it, point, found)) {
        equation.round_near(denominator as i128, point, found);
    }
}

fn common_denominator(multipliers: &[(&Row, f64)]) -> Option<f64> {
    multipliers.iter().try_fold(1.0, |common, &(_, multiplier)| {
        Some(common * denominator(multiplier * common, LARGEST_DENOMINATOR / common)?)
    })
}

/// Expands a value as a continued fraction, and returns the first denominator up to `largest` that
/// makes it nearly an integer.
fn denominator(value: f64, largest: f64) -> Option<f64> {
    let (mut previous, mut current, mut rest) = (0.0, 1.0, value);
    while current <= largest {
        if (value * current - (value * current).round()).abs() < FRACTION_ERROR {
            return Some(current);
        }
        rest = 1.0 / (rest - rest.floor());
        (previous, current) = (current, rest.floor() * current + previous);
    }
    None
}
