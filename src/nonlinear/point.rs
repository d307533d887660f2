//! Judging values of the columns as a solution, and tidying their last digits.

use super::envelopes::Curve;
use crate::engine::State;
use crate::real::{Interval, NOISE, ROOM, to_digits};
use crate::relaxation::FloatRow;
use crate::relaxation::continuous::program::{Column, Operand};
use crate::simplex::Simplex;

/// Pairs of a number of digits and the relative change that rounding to them may cause. Each is tried
/// in turn, and kept if the solution gets no worse.
const TIDY_FORMS: [(usize, f64); 5] = [(12, 1e-14), (9, 1e-13), (7, 1e-10), (6, 1e-8), (4, 1e-5)];
/// Missing something by this part of its numbers is rounding. Inferences leave more room than that.
const ROUNDING: f64 = ROOM / 4.0;
/// Missing one row may gain this many times as much on another.
const LEVERAGE: f64 = 1e3;
/// Tidying may add this part to the cost.
const TIDY_COST: f64 = 1e-10;

/// What the values have to satisfy at a node.
#[derive(Clone, Copy)]
pub(super) struct Demands<'a> {
    pub columns: &'a [Column],
    pub rows: &'a [FloatRow],
    pub curves: &'a [Curve],
    pub cost: Option<Operand>,
    pub state: &'a State,
    /// Whether the values are known to be off the strict bounds, even where doubles can't tell.
    pub is_off_ties: bool,
}

impl<'a> Demands<'a> {
    pub fn cost(self, values: &[f64]) -> f64 {
        self.cost.map_or(0.0, |cost| cost.value(values))
    }

    /// Puts floats within their domains, and integers at their values.
    pub fn confine(self, values: &mut [f64]) {
        for (value, column) in values.iter_mut().zip(self.columns) {
            *value = column.allowed(self.state).clamp(*value) + 0.0;
        }
    }

    /// The most by which a row or a function is missed, beyond rounding. A strict row has to hold.
    pub fn miss(self, values: &[f64]) -> f64 {
        self.row_miss(values).max(self.curve_miss(values))
    }

    pub fn curve_miss(self, values: &[f64]) -> f64 {
        let misses = self.curves.iter().map(|curve| curve.miss(values));
        misses.fold(0.0, |most, (miss, magnitude)| (miss - ROUNDING * magnitude).max(most))
    }

    pub fn row_miss(self, values: &[f64]) -> f64 {
        let least = if values.iter().all(|it| it.is_finite()) { 0.0 } else { f64::INFINITY };
        self.active_rows().map(|(_, row)| self.miss_of(row, values)).fold(least, f64::max)
    }

    pub fn miss_of(self, row: &FloatRow, values: &[f64]) -> f64 {
        let (violation, magnitude) = (row.violation(values), row.magnitude_at(values));
        let is_tied = !self.is_off_ties && violation >= -NOISE * magnitude;
        match !magnitude.is_finite()
            || (row.is_strict && (is_tied || violation > ROUNDING * magnitude))
        {
            true => f64::INFINITY,
            false => violation - ROUNDING * magnitude,
        }
    }

    /// Whether a strict row holds by so little that it may owe that to the errors in other rows.
    pub fn is_fragile(self, values: &[f64]) -> bool {
        let (mut error, mut slack) = (0.0_f64, f64::INFINITY);
        for (_, row) in self.active_rows() {
            match row.is_strict {
                true => slack = slack.min(-row.violation(values)),
                false => {
                    error =
                        error.max(row.violation(values) + f64::EPSILON * row.magnitude_at(values))
                }
            }
        }
        slack <= LEVERAGE * error
    }

    pub fn has_strict_row(self) -> bool {
        self.active_rows().any(|(_, row)| row.is_strict)
    }

    /// Each with its index.
    pub fn active_rows(self) -> impl Iterator<Item = (usize, &'a FloatRow)> {
        self.rows.iter().enumerate().filter(|it| it.1.is_active(self.state))
    }

    /// The same solution with short decimals where it has them, such as 35 for 34.99999999.
    pub fn tidied(self, values: Vec<f64>) -> Vec<f64> {
        let (miss, cost) = (self.miss(&values), self.cost(&values));
        let in_form = |values: &[f64], (digits, part): (usize, f64)| {
            let tidy = |&value: &f64| match value {
                _ if value.fract() == 0.0 => value,
                _ if value.abs() <= part => 0.0,
                _ => Some(to_digits(value, digits))
                    .filter(|it| (it - value).abs() <= part * value.abs())
                    .unwrap_or(value),
            };
            let mut tidied: Vec<f64> = values.iter().map(tidy).collect();
            self.confine(&mut tidied);
            tidied
        };
        let is_harmless = |tidied: &Vec<f64>| {
            self.miss(tidied) <= miss && self.cost(tidied) <= cost + TIDY_COST * cost.abs().max(1.0)
        };
        TIDY_FORMS.into_iter().fold(values, |values, form| {
            Some(in_form(&values, form)).filter(is_harmless).unwrap_or(values)
        })
    }

    /// Whether any multiple of a `direction` can be added to a solution, and lowers its cost.
    pub fn is_ray(self, direction: &[f64]) -> bool {
        let is_endless = |step: f64, room: f64, range: Interval| {
            (step <= room || range.high == f64::INFINITY)
                && (step >= -room || range.low == f64::NEG_INFINITY)
        };
        let keeps_row = |row: &FloatRow| {
            is_endless(
                row.activity(direction),
                NOISE * (row.magnitude_at(direction) - row.magnitude),
                row.range,
            )
        };
        let keeps_column = |(&step, column): (&f64, &Column)| {
            step == 0.0 || (column.real.is_float && is_endless(step, 0.0, column.declared))
        };
        let stays = |operand: Operand| operand.open_column().is_none_or(|it| direction[it] == 0.0);
        self.active_rows().all(|it| keeps_row(it.1))
            && direction.iter().zip(self.columns).all(keeps_column)
            && self.curves.iter().flat_map(|curve| curve.operands).all(stays)
            && self.cost.is_some_and(|cost| Operand { offset: 0.0, ..cost }.value(direction) < 0.0)
    }
}

/// After the simplex has found its objective unbounded: the direction, for the first `columns`.
pub(super) fn direction(simplex: &mut Simplex, columns: usize) -> Vec<f64> {
    let (mut steps, mut direction) = (Vec::new(), vec![0.0; columns]);
    simplex.unbounded_direction(&mut steps);
    steps
        .into_iter()
        .filter(|step| step.0 < columns)
        .for_each(|(column, step)| direction[column] = step);
    direction
}
