//! Mixed-integer rounding of a sum of rows (Marchand and Wolsey, *Aggregation and Mixed Integer
//! Rounding to Solve MIPs*). On a row of the tableau it gives Gomory's cut.

use std::collections::BTreeMap;

use crate::real::{Interval, NOISE, ROOM};
use crate::relaxation::float_row::FloatRow;

/// The right-hand side's fraction keeps this far from an integer, where errors would be magnified.
pub(super) const LEAST_FRACTION: f64 = 0.02;
/// So many of the integers' coefficients are tried as divisors.
const MOST_DIVISORS: usize = 8;
/// A coefficient below this part of the largest gives way to its column's bound.
const LEAST_COEFFICIENT: f64 = 1e-6;
/// A cut is weakened by this part of all numbers that went into it.
const SAFETY: f64 = 4.0 * ROOM / LEAST_FRACTION;
/// A coefficient with this part of its parts left is about as exact as a model's constant, which
/// every certificate allows for.
const KEPT_PART: f64 = 1.0 / 16.0;
pub(super) const EPSILON: f64 = 1e-6;

/// `factor · integer + constant`, as a bound on a continuous column.
#[derive(Clone, Copy)]
pub(super) struct VariableBound {
    pub integer: u32,
    pub factor: f64,
    pub constant: f64,
}

/// The root's rows and bounds, and a point to cut off.
pub(super) struct Setting<'a> {
    pub rows: &'a [FloatRow],
    /// By column, like the rest.
    pub values: &'a [f64],
    pub bounds: Vec<Interval>,
    pub is_integer: Vec<bool>,
    /// The lower and the upper one that are nearest to the point.
    pub variable_bounds: Vec<[Option<VariableBound>; 2]>,
}

/// A sum of columns, each with its coefficient and the sum of that one's parts without their signs.
#[derive(Clone, Default)]
pub(super) struct Sum {
    terms: BTreeMap<u32, (f64, f64)>,
    constant: f64,
    /// Of the constant's parts.
    magnitude: f64,
}

impl Sum {
    fn add_term(&mut self, column: u32, coefficient: f64) {
        let (sum, parts) = self.terms.entry(column).or_default();
        (*sum, *parts) = (*sum + coefficient, *parts + coefficient.abs());
    }

    fn add_constant(&mut self, constant: f64) {
        (self.constant, self.magnitude) =
            (self.constant + constant, self.magnitude + constant.abs());
    }

    pub fn add_row(&mut self, row: &FloatRow, multiplier: f64) {
        row.terms.iter().for_each(|&(column, it)| self.add_term(column, multiplier * it));
    }

    /// Those that haven't cancelled.
    pub fn terms(&self) -> impl Iterator<Item = (u32, f64)> {
        self.terms
            .iter()
            .filter(|(_, it)| it.0.abs() > NOISE * it.1)
            .map(|(&column, it)| (column, it.0))
    }

    /// The most that the digits which its coefficients have lost by cancelling may be worth. The
    /// point says nothing of that, since a cut has to hold far from it too.
    fn loss_within(&self, bounds: &[Interval]) -> f64 {
        let cancelled = self.terms.iter().filter(|(_, it)| it.0.abs() < KEPT_PART * it.1);
        let loss = |(&column, &(sum, parts)): (&u32, &(f64, f64))| {
            let dropped = if sum.abs() > NOISE * parts { 0.0 } else { sum.abs() };
            (dropped + 2.0 * f64::EPSILON * parts) * bounds[column as usize].magnitude()
        };
        cancelled.map(loss).sum()
    }

    fn magnitude_at(&self, values: &[f64]) -> f64 {
        self.magnitude
            + self
                .terms
                .iter()
                .map(|(&column, it)| it.1 * (1.0 + values[column as usize].abs()))
                .sum::<f64>()
    }
}

/// Something that is never negative: `sign · (quantity − its bound)`.
#[derive(Clone, Copy)]
struct Distance {
    of: Quantity,
    sign: f64,
    bound: f64,
    /// At the point.
    value: f64,
}

#[derive(Clone, Copy)]
enum Quantity {
    Column(u32),
    /// A column, less the integer's part of a variable bound.
    Beside(u32, VariableBound),
    Row(usize),
}

/// `Σ coefficient · distance = bound`.
struct Equation {
    integers: Vec<(f64, Distance)>,
    continuous: Vec<(f64, Distance)>,
    bound: f64,
    magnitude: f64,
    /// By how much it may be wrong, anywhere within the bounds.
    loss: f64,
}

impl Setting<'_> {
    /// From a column's value to its nearest bound, variable or not.
    pub fn slack(&self, column: u32) -> f64 {
        self.nearest(column).map_or(f64::INFINITY, |it| it.value)
    }

    /// The deepest cut from the `sum` of these `rows` with their multipliers.
    pub fn round(&self, sum: &Sum, rows: &[(usize, f64)]) -> Option<FloatRow> {
        let mut equation = self.equation(sum.clone(), rows)?;
        let mut divisors: Vec<f64> = Vec::new();
        for (coefficient, _) in
            equation.integers.iter().filter(|it| it.1.value > EPSILON && it.0.abs() > EPSILON)
        {
            if divisors.len() < MOST_DIVISORS
                && divisors.iter().all(|it| (it - coefficient.abs()).abs() > EPSILON * it)
            {
                divisors.push(coefficient.abs());
            }
        }
        let best = |equation: &Equation, divisors: &mut dyn Iterator<Item = f64>| {
            divisors.map(|it| (equation.efficacy(it), it)).max_by(|a, b| a.0.total_cmp(&b.0))
        };
        let (_, divisor) = best(&equation, &mut divisors.iter().flat_map(|&it| [it, -it]))?;
        let (mut efficacy, divisor) =
            best(&equation, &mut [8.0, 4.0, 2.0, 1.0].into_iter().map(|it| divisor / it))?;
        for index in 0..equation.integers.len() {
            let (_, Distance { of: Quantity::Column(column), value, .. }) =
                equation.integers[index]
            else {
                continue;
            };
            let width = self.bounds[column as usize].width();
            if value > EPSILON && width.is_finite() {
                equation.complement(index, width);
                match equation.efficacy(divisor) {
                    better if better > efficacy => efficacy = better,
                    _ => equation.complement(index, width),
                }
            }
        }
        (efficacy > EPSILON).then(|| self.cut(&equation, divisor))?
    }

    fn nearest(&self, column: u32) -> Option<Distance> {
        let (value, Interval { low, high }) =
            (self.values[column as usize], self.bounds[column as usize]);
        let variable = self.variable_bounds[column as usize]
            .into_iter()
            .zip([1.0, -1.0])
            .filter_map(|(bound, sign)| {
                let bound = bound?;
                let value = sign
                    * (value - bound.factor * self.values[bound.integer as usize] - bound.constant);
                Some(Distance {
                    of: Quantity::Beside(column, bound),
                    sign,
                    bound: bound.constant,
                    value,
                })
            });
        let simple = [(1.0, low), (-1.0, high)].map(|(sign, bound)| Distance {
            of: Quantity::Column(column),
            sign,
            bound,
            value: sign * (value - bound),
        });
        // A variable bound wins a tie, as it brings in an integer to round.
        let key = |it: &Distance| {
            it.value + if matches!(it.of, Quantity::Column(_)) { EPSILON } else { 0.0 }
        };
        variable
            .chain(simple)
            .filter(|it| it.bound.is_finite())
            .min_by(|a, b| key(a).total_cmp(&key(b)))
    }

    /// The sum less its rows is zero. `None` if a column of it has no bound.
    fn equation(&self, mut sum: Sum, rows: &[(usize, f64)]) -> Option<Equation> {
        let (mut continuous, mut integers) = (Vec::new(), Vec::new());
        for &(index, multiplier) in rows {
            let (row, activity) = (&self.rows[index], self.rows[index].activity(self.values));
            let is_low = activity - row.range.low <= row.range.high - activity;
            let (sign, bound) = if is_low { (1.0, row.range.low) } else { (-1.0, row.range.high) };
            sum.add_constant(-multiplier * bound);
            sum.magnitude += multiplier.abs() * row.magnitude;
            let distance = Distance {
                of: Quantity::Row(index),
                sign,
                bound,
                value: sign * (activity - bound),
            };
            continuous.extend((!row.is_equation()).then_some((-multiplier * sign, distance)));
        }
        for is_integer in [false, true] {
            for (column, coefficient) in Vec::from_iter(
                sum.terms().filter(|it| self.is_integer[it.0 as usize] == is_integer),
            ) {
                let distance = self.nearest(column)?;
                sum.add_constant(coefficient * distance.bound);
                if let Quantity::Beside(_, bound) = distance.of {
                    sum.add_term(bound.integer, coefficient * bound.factor);
                }
                if self.bounds[column as usize].width() > 0.0
                    || matches!(distance.of, Quantity::Beside(..))
                {
                    if is_integer { &mut integers } else { &mut continuous }
                        .push((coefficient * distance.sign, distance));
                }
            }
        }
        Some(Equation {
            integers,
            continuous,
            bound: -sum.constant,
            magnitude: sum.magnitude_at(self.values),
            loss: sum.loss_within(&self.bounds),
        })
    }

    /// The rounded equation, over the columns.
    fn cut(&self, equation: &Equation, divisor: f64) -> Option<FloatRow> {
        let (terms, bound) = equation.rounded(divisor)?;
        let mut sum = Sum::default();
        for (coefficient, Distance { of, sign, bound, .. }) in terms.filter(|term| term.0 != 0.0) {
            let weight = coefficient * sign;
            sum.add_constant(-weight * bound);
            match of {
                Quantity::Column(column) => sum.add_term(column, weight),
                Quantity::Row(index) => sum.add_row(&self.rows[index], weight),
                Quantity::Beside(column, bound) => {
                    sum.add_term(column, weight);
                    sum.add_term(bound.integer, -weight * bound.factor);
                }
            }
        }
        let magnitude = equation.magnitude / divisor.abs() + sum.magnitude_at(self.values);
        let largest = sum.terms().fold(0.0, |most, term| term.1.abs().max(most));
        let (kept, small): (Vec<_>, Vec<_>) =
            sum.terms().partition(|term| term.1.abs() >= LEAST_COEFFICIENT * largest);
        let least: f64 =
            small.iter().map(|&(column, it)| self.bounds[column as usize].least_multiple(it)).sum();
        let loss = equation.loss / (LEAST_FRACTION * divisor.abs()) + sum.loss_within(&self.bounds);
        let bound = bound - sum.constant - least + SAFETY * (magnitude + least.abs()) + loss;
        (bound.is_finite() && !kept.is_empty())
            .then(|| FloatRow::new(kept, Interval::at_most(bound)))
    }
}

impl Equation {
    /// Measures an integer from its other bound.
    fn complement(&mut self, index: usize, width: f64) {
        let (coefficient, distance) = &mut self.integers[index];
        self.bound -= *coefficient * width;
        self.magnitude += (*coefficient * width).abs();
        let Distance { of, sign, bound, value } = *distance;
        (*coefficient, *distance) = (
            -*coefficient,
            Distance { of, sign: -sign, bound: bound + sign * width, value: width - value },
        );
    }

    /// `Σ terms ≤ bound`. A negative divisor takes the equation's other direction.
    fn rounded(&self, divisor: f64) -> Option<(impl Iterator<Item = (f64, Distance)>, f64)> {
        let bound = self.bound / divisor;
        let fraction = bound - bound.floor();
        let round =
            move |it: f64| it.floor() + (it - it.floor() - fraction).max(0.0) / (1.0 - fraction);
        let integers =
            self.integers.iter().map(move |&(it, distance)| (round(it / divisor), distance));
        let continuous = self
            .continuous
            .iter()
            .map(move |&(it, distance)| ((it / divisor).min(0.0) / (1.0 - fraction), distance));
        (LEAST_FRACTION..=1.0 - LEAST_FRACTION)
            .contains(&fraction)
            .then(|| (integers.chain(continuous), bound.floor()))
    }

    fn efficacy(&self, divisor: f64) -> f64 {
        let Some((terms, bound)) = self.rounded(divisor) else { return f64::NEG_INFINITY };
        let (activity, norm) = terms.fold((0.0, 0.0), |(sum, norm), (it, distance)| {
            (sum + it * distance.value, norm + it * it)
        });
        (activity - bound) / f64::sqrt(norm).max(EPSILON)
    }
}
