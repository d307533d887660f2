//! From floating-point multipliers to one exact inequality.
//!
//! The multipliers are scaled by a power of two and rounded, and the integer rows are added up with
//! them. Any multipliers give a valid inequality, so the simplex's errors can only weaken it.

use crate::relaxation::program::Costs;
use crate::relaxation::row::{Affine, Row};

/// The scale is chosen so that no coefficient of the sum passes 2^61, which leaves a margin in 64
/// bits for rounding the multipliers.
const LARGEST_COEFFICIENT: f64 = (1_u64 << 61) as f64;
/// The largest multiplier is scaled to at most 2^44, and so is the objective's multiplier of 1.
/// Further bits would be the simplex's rounding errors. Fewer would weaken the inequality.
const LARGEST_MULTIPLIER: f64 = (1_u64 << 44) as f64;

/// `Σ coefficient · column ≤ bound`.
#[derive(Default)]
pub(super) struct Combination {
    /// By column.
    pub coefficients: Vec<i64>,
    pub bound: i128,
    /// The power of two that the multipliers were multiplied by.
    pub scale: f64,
}

impl Combination {
    /// The least value that it leaves an operand, within the columns' `bounds`.
    pub fn least(&self, operand: Affine, bounds: &[(i64, i64)]) -> Option<i64> {
        let own = *self.coefficients.get(operand.column as usize)?;
        (own.signum() * operand.scale.signum() == -1).then_some(())?;
        let mut others = self
            .coefficients
            .iter()
            .zip(bounds)
            .zip(0..)
            .filter(|it| *it.0.0 != 0 && it.1 != operand.column);
        let room = others.try_fold(self.bound, |room, ((&weight, &(low, high)), _)| {
            room.checked_sub(i128::from(weight) * i128::from(if weight > 0 { low } else { high }))
        })?;
        let furthest =
            room.div_euclid(own.unsigned_abs().into()).checked_mul(own.signum().into())?;
        furthest
            .checked_mul(operand.scale.into())?
            .checked_add(operand.offset.into())?
            .try_into()
            .ok()
    }

    /// Adds up rows, each at its lower bound if its multiplier is positive and else at its upper,
    /// and with `costs` also the objective's definition. Returns the nonzeros that it touched, or
    /// `None` on overflow.
    pub fn set<'a>(
        &mut self,
        multipliers: impl Iterator<Item = (&'a Row, f64)> + Clone,
        costs: Option<&Costs>,
    ) -> Option<usize> {
        self.scale = scale(multipliers.clone(), costs)?;
        self.coefficients.fill(0);
        self.bound = 0;
        let mut touched = self.coefficients.len();
        if let Some(Costs { cost, weights, constant }) = costs {
            // Σ weights + constant ≤ cost.
            let scale = self.scale as i64;
            self.add(weights, scale, i128::from(cost.offset) - i128::from(*constant))?;
            self.add(&[(cost.column, -cost.scale)][..usize::from(cost.scale != 0)], scale, 0)?;
            touched += weights.len();
        }
        for (row, multiplier) in multipliers {
            if let Some((multiplier, side)) = self.rounded(row, multiplier) {
                self.add(&row.terms, multiplier.checked_neg()?, side.into())?;
                touched += 2 * row.terms.len();
            }
        }
        Some(touched)
    }

    /// A row's multiplier as an integer, and the bound that it takes. `None` if the row is left out.
    pub fn rounded(&self, row: &Row, multiplier: f64) -> Option<(i64, i64)> {
        let multiplier = (multiplier * self.scale).round() as i64;
        let side = if multiplier > 0 { row.lower } else { row.upper };
        Some((multiplier, side.filter(|_| multiplier != 0)?))
    }

    fn add(&mut self, terms: &[(u32, i64)], multiplier: i64, bound: i128) -> Option<()> {
        for &(column, coefficient) in terms {
            let sum = &mut self.coefficients[column as usize];
            *sum = sum.checked_add(coefficient.checked_mul(multiplier)?)?;
        }
        self.bound = self.bound.checked_add(bound.checked_mul(multiplier.into())?)?;
        Some(())
    }
}

/// The factor for the multipliers before they are rounded to integers: the largest power of two at
/// which nothing overflows. The `costs` are multiplied by it too and must stay integers, so with
/// them a factor below 1 gives `None`.
fn scale<'a>(
    multipliers: impl Iterator<Item = (&'a Row, f64)>,
    costs: Option<&Costs>,
) -> Option<f64> {
    let largest_of = |terms: &[(u32, i64)]| terms.iter().map(|it| it.1.unsigned_abs()).max();
    let (mut largest, mut total) = (0.0_f64, 0.0);
    if let Some(costs) = costs {
        largest = 1.0;
        total = largest_of(&costs.weights).unwrap_or(0) as f64 + costs.cost.scale.abs() as f64;
    }
    for (row, multiplier) in multipliers {
        largest = largest.max(multiplier.abs());
        total += multiplier.abs() * largest_of(&row.terms).unwrap_or(0) as f64;
    }
    let limit = (LARGEST_COEFFICIENT / total).min(LARGEST_MULTIPLIER / largest);
    // Clearing the mantissa rounds down to a power of two.
    let scale = f64::from_bits(limit.to_bits() & !((1 << (f64::MANTISSA_DIGITS - 1)) - 1));
    (scale.is_normal() && (costs.is_none() || scale >= 1.0)).then_some(scale)
}
