//! Linear inequalities over integer columns, with exact coefficients.

use num_integer::Integer;

use super::float_row::FloatRow;
use crate::engine::{Base, Engine, Expression, Inequality, State};
use crate::real::Interval;

/// `lower ≤ Σ coefficient · column ≤ upper`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Row {
    /// Columns, ascending and distinct, each with a coefficient other than zero.
    pub terms: Box<[(u32, i64)]>,
    pub lower: Option<i64>,
    pub upper: Option<i64>,
}

/// `scale · column + offset`. With a scale of zero it is a constant, and the column is never read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Affine {
    pub column: u32,
    pub scale: i64,
    pub offset: i64,
}

impl Affine {
    pub const fn column(column: u32) -> Self {
        Self { column, scale: 1, offset: 0 }
    }

    pub const fn constant(value: i64) -> Self {
        Self { column: 0, scale: 0, offset: value }
    }

    pub fn value(self, values: &[f64]) -> f64 {
        match self.scale {
            0 => self.offset as f64,
            scale => scale as f64 * values[self.column as usize] + self.offset as f64,
        }
    }

    /// Its least and greatest value, given the columns' bounds.
    pub fn range(self, bounds: &[(i64, i64)]) -> (i128, i128) {
        let (lower, upper) = if self.scale == 0 { (0, 0) } else { bounds[self.column as usize] };
        let at = |value| i128::from(self.scale) * i128::from(value) + i128::from(self.offset);
        (at(lower).min(at(upper)), at(lower).max(at(upper)))
    }
}

impl Row {
    /// Merges the terms of a column, divides by the coefficients' greatest common divisor, and
    /// rounds the bounds inwards, after which they may cross. Returns `None` on overflow.
    pub fn new(
        terms: impl IntoIterator<Item = (i64, Affine)>,
        lower: Option<i64>,
        upper: Option<i64>,
    ) -> Option<Self> {
        let mut constant = 0_i128;
        let mut wide = Vec::new();
        for (coefficient, Affine { column, scale, offset }) in terms {
            constant = constant.checked_add(i128::from(coefficient) * i128::from(offset))?;
            wide.push((column, i128::from(coefficient) * i128::from(scale)));
        }
        merge_columns(&mut wide)?;
        // The quotients must fit in 64 bits, and so must their negations.
        let divisor = wide.iter().fold(0, |divisor, term| term.1.unsigned_abs().gcd(&divisor));
        let divisor = i128::try_from(divisor.max(1)).ok()?;
        let narrow = |value: i128| i64::try_from(value).ok().filter(|&value| value != i64::MIN);
        let side = |bound: Option<i64>, round: fn(&i128, &i128) -> i128| match bound {
            Some(bound) => {
                narrow(round(&i128::from(bound).checked_sub(constant)?, &divisor)).map(Some)
            }
            None => Some(None),
        };
        let terms = wide.iter().map(|&(column, value)| Some((column, narrow(value / divisor)?)));
        Some(Self {
            terms: terms.collect::<Option<_>>()?,
            lower: side(lower, Integer::div_ceil)?,
            upper: side(upper, Integer::div_floor)?,
        })
    }

    /// Its bounds as the simplex takes them.
    pub fn range(&self) -> Interval {
        let low = self.lower.map_or(f64::NEG_INFINITY, |it| it as f64);
        Interval::new(low, self.upper.map_or(f64::INFINITY, |it| it as f64))
    }

    /// A number beyond 2^53 is rounded here by at most 2^-53 of itself, which is far within the room
    /// that every certificate leaves.
    pub fn in_floats(&self) -> FloatRow {
        FloatRow::new(
            self.terms.iter().map(|&(column, it)| (column, it as f64)).collect(),
            self.range(),
        )
    }

    pub fn activity(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, value)| value as f64 * values[column as usize]).sum()
    }

    /// How far the activity lies beyond a bound, or zero.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        let below = self.lower.map_or(0.0, |lower| lower as f64 - activity);
        let above = self.upper.map_or(0.0, |upper| activity - upper as f64);
        below.max(above).max(0.0)
    }

    /// The distance from the row's plane to values that violate it.
    pub fn efficacy(&self, values: &[f64]) -> f64 {
        self.violation(values) / self.norm().max(1.0)
    }

    /// The coefficients' Euclidean norm.
    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|&(_, value)| value as f64 * value as f64).sum::<f64>().sqrt()
    }

    /// By how much the terms are below the upper bound, or else above the lower. `bases` are by column.
    pub fn slack(&self, is_upper: bool, bases: &[Base], state: &State) -> Expression {
        let (sign, side) = if is_upper { (-1, self.upper) } else { (1, self.lower) };
        let terms =
            self.terms.iter().map(|&(at, it)| (sign * i128::from(it), bases[at as usize].into()));
        Expression::new(terms, -sign * i128::from(side.expect("the row has that bound")), state)
    }

    /// In tests, checks it exactly against the known solutions. `bases` are by column.
    pub fn audit(&self, bases: &[Base], engine: &mut Engine) {
        for (sign, side) in [(-1, self.lower), (1, self.upper)] {
            let Some(side) = side.filter(|_| engine.is_audited()) else { continue };
            let terms = self.terms.iter().map(|&(at, it)| (sign * it, bases[at as usize].into()));
            let (terms, bound) = (terms.collect(), i128::from(sign) * i128::from(side));
            engine.audit_inequality(&Inequality { terms, bound, conditions: Vec::new() });
        }
    }
}

/// Sorts terms by column, adds up those of one column, and drops zeros. Fails on overflow.
pub(super) fn merge_columns(terms: &mut Vec<(u32, i128)>) -> Option<()> {
    let columns = terms.iter().map(|term| term.0 as usize + 1).max().unwrap_or(0);
    if columns < 2 * terms.len() {
        // The terms cover much of the columns, so a dense array is faster than sorting.
        let mut sums = vec![0_i128; columns];
        for (column, coefficient) in terms.drain(..) {
            sums[column as usize] = sums[column as usize].checked_add(coefficient)?;
        }
        terms.extend((0..).zip(sums).filter(|term| term.1 != 0));
        return Some(());
    }
    terms.sort_by_key(|term| term.0);
    let mut fits = true;
    terms.dedup_by(|term, kept| {
        if term.0 == kept.0 {
            let (sum, overflows) = kept.1.overflowing_add(term.1);
            kept.1 = sum;
            fits &= !overflows;
        }
        term.0 == kept.0
    });
    terms.retain(|term| term.1 != 0);
    fits.then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_row_is_merged_divided_and_rounded_inwards() {
        let negated = Affine { column: 0, scale: -1, offset: 1 };
        let [x, y, z] = [0, 1, 2].map(Affine::column);
        let terms = [(6, y), (2, x), (6, negated), (5, z), (-5, z), (3, Affine::constant(1))];
        let row = Row::new(terms, Some(4), Some(8)).unwrap();
        assert_eq!(row, Row { terms: [(0, -2), (1, 3)].into(), lower: Some(-2), upper: Some(-1) });
        let violations = [[0.5, 1.0], [1.0, 0.25], [2.0, 0.0]].map(|it| row.violation(&it));
        assert_eq!(violations, [3.0, 0.0, 2.0]);
    }

    #[test]
    fn a_row_that_overflows_is_refused() {
        let huge = Affine { column: 0, scale: i64::MAX, offset: 0 };
        assert_eq!(Row::new([(2, huge), (1, Affine::column(1))], None, Some(0)), None);
        assert_eq!(Row::new([(i64::MAX, huge); 3], None, Some(0)), None);
        assert_eq!(Row::new([(4, Affine::constant(i64::MAX))], None, Some(0)), None);
    }
}
