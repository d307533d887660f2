//! Mixed-integer rounding of a sum of rows (Marchand and Wolsey, *Aggregation and Mixed Integer
//! Rounding to Solve MIPs*). On a row of the tableau it gives Gomory's cut.
//!
//! Each column and each row is first replaced by its distance from a bound, which is never negative.
//! The equation is then divided, rounded, and written over the columns again. All of this is in
//! floating point, so the cut is weakened by as much as the rounding errors can add up to.

use crate::real::{Interval, NOISE, ROOM};
use crate::relaxation::float_row::FloatRow;

/// The fraction of the divided bound has to be at least this far from 0 and from 1. Near 0 the cut
/// would be shallow, and near 1 it would magnify the equation's errors.
pub(super) const LEAST_FRACTION: f64 = 0.02;
/// A demand of 3 behind a big-M of 500 leaves the fraction 0.994, and gives a strong cut. So
/// fractions up to 0.999 are allowed if no integer can pass ±1,000. Within that range the cut's
/// [`SAFETY`] covers the magnified errors of the integers' coefficients too.
const LARGEST_NARROW_FRACTION: f64 = 0.999;
const NARROW: f64 = 1e3;
/// At most this many of the integers' coefficients are tried as divisors, each in a pass over the sum.
const MOST_DIVISORS: usize = 8;
/// A term whose coefficient is below this part of the largest is replaced by its bound. Lowering
/// this keeps cuts a little deeper, and scales the simplex's matrix worse.
const LEAST_COEFFICIENT: f64 = 1e-6;
/// A cut is weakened by this part of all numbers that went into it, times the most that rounding
/// can magnify their errors.
const SAFETY: f64 = 4.0 * ROOM;
/// A coefficient that keeps at least this part of what went into it has lost at most four bits. It
/// is then about as exact as a model's constant, which every certificate allows for.
const KEPT_PART: f64 = 1.0 / 16.0;
/// Whole numbers below this are added and multiplied without error.
const LARGEST_WHOLE: f64 = (1_u64 << 53) as f64;
/// Values closer than this count as equal. It only steers the search for a cut, and no cut's
/// validity rests on it.
pub(super) const EPSILON: f64 = 1e-6;

/// `factor · integer + constant`, as a bound on a continuous column.
#[derive(Clone, Copy)]
pub(super) struct VariableBound {
    pub integer: u32,
    pub factor: f64,
    pub constant: f64,
    /// The size of the numbers that the constant was computed from. They may have cancelled, as the
    /// offset of an integer near 1e8 does, and its error is relative to this.
    pub magnitude: f64,
}

/// The root's rows and bounds, and a point to cut off.
pub(super) struct Setting<'a> {
    pub rows: &'a [FloatRow],
    /// The point. This and the rest are by column.
    pub values: &'a [f64],
    pub is_integer: Vec<bool>,
    bounds: Vec<Interval>,
    /// The distances from the nearest lower and the nearest upper bound, variable or not.
    nearest: Vec<[Option<Distance>; 2]>,
}

/// A column's coefficient in a sum of rows.
#[derive(Clone, Copy)]
struct Term {
    column: u32,
    coefficient: f64,
    /// The sum of the absolute values that went into it. Its rounding error is relative to this.
    parts: f64,
    /// Whether those were all products of whole numbers, which doubles and the model have exactly.
    is_whole: bool,
}

/// A linear form in the making. Terms are appended, and have to be gathered before they are read.
#[derive(Clone, Default)]
pub(super) struct Sum {
    terms: Vec<Term>,
    constant: f64,
    /// The sum of the absolute values that went into the constant.
    magnitude: f64,
}

impl Sum {
    /// Adds multiples of rows.
    pub fn add_rows(&mut self, rows: &[FloatRow], multipliers: &[(usize, f64)]) {
        multipliers.iter().for_each(|&(row, multiplier)| self.add_row(&rows[row], multiplier));
        self.gather();
    }

    /// The columns that haven't cancelled, with their coefficients.
    pub fn terms(&self) -> impl Iterator<Item = (u32, f64)> {
        let left = self.terms.iter().filter(|it| it.coefficient.abs() > NOISE * it.parts);
        left.map(|it| (it.column, it.coefficient))
    }

    fn add_row(&mut self, row: &FloatRow, multiplier: f64) {
        let is_whole = |number: f64| f64::from(number as i32) == number;
        self.terms.extend(row.terms.iter().map(|&(column, it)| Term {
            column,
            coefficient: multiplier * it,
            parts: (multiplier * it).abs(),
            is_whole: is_whole(multiplier) && is_whole(it),
        }));
    }

    fn add_term(&mut self, column: u32, coefficient: f64) {
        self.terms.push(Term { column, coefficient, parts: coefficient.abs(), is_whole: false });
    }

    fn add_constant(&mut self, constant: f64) {
        (self.constant, self.magnitude) =
            (self.constant + constant, self.magnitude + constant.abs());
    }

    /// Sorts the terms, and adds up those of one column.
    fn gather(&mut self) {
        self.terms.sort_by_key(|term| term.column);
        self.terms.dedup_by(|term, kept| {
            if term.column == kept.column {
                kept.coefficient += term.coefficient;
                kept.parts += term.parts;
                kept.is_whole &= term.is_whole;
            }
            term.column == kept.column
        });
    }

    /// The most that the sum can be wrong by, anywhere within the bounds, because coefficients have
    /// lost digits by cancelling. The point says nothing of that, since a cut has to hold far from
    /// it too. It is infinite if such a column has no bound, and there is then no cut.
    ///
    /// Whole numbers cancel without any error. That lets a flow or a stock that has no upper bound
    /// drop out of a sum of balances.
    fn loss_within(&self, bounds: &[Interval]) -> f64 {
        let is_gone = |it: &Term| it.is_whole && it.parts < LARGEST_WHOLE && it.coefficient == 0.0;
        let has_lost_digits =
            |it: &&Term| it.coefficient.abs() < KEPT_PART * it.parts && !is_gone(it);
        let loss = |&Term { column, coefficient, parts, .. }: &Term| {
            let dropped = if coefficient.abs() > NOISE * parts { 0.0 } else { coefficient.abs() };
            (dropped + 2.0 * f64::EPSILON * parts) * bounds[column as usize].magnitude()
        };
        self.terms.iter().filter(has_lost_digits).map(loss).sum()
    }

    fn magnitude_at(&self, values: &[f64]) -> f64 {
        let terms = self.terms.iter().map(|it| it.parts * (1.0 + values[it.column as usize].abs()));
        self.magnitude + terms.sum::<f64>()
    }
}

/// Something that is never negative: `sign · (quantity − its bound)`.
#[derive(Clone, Copy)]
struct Distance {
    of: Quantity,
    sign: f64,
    bound: f64,
    /// The distance at the point.
    value: f64,
}

#[derive(Clone, Copy)]
enum Quantity {
    Column(u32),
    /// A continuous column, less the `factor · integer` of one of its variable bounds.
    Beside(u32, VariableBound),
    Row(usize),
}

/// `Σ coefficient · distance = bound`.
struct Equation {
    integers: Vec<(f64, Distance)>,
    continuous: Vec<(f64, Distance)>,
    bound: f64,
    /// The size of all numbers that went into it, at the point.
    magnitude: f64,
    /// By how much cancelled coefficients may make it wrong, anywhere within the bounds.
    loss: f64,
    /// A divisor is rejected if the fractional part of `bound / divisor` is above this.
    largest_fraction: f64,
}

impl<'a> Setting<'a> {
    pub fn new(
        rows: &'a [FloatRow],
        values: &'a [f64],
        bounds: Vec<Interval>,
        is_integer: Vec<bool>,
    ) -> Self {
        let distances = |(column, &Interval { low, high }): (u32, &Interval)| {
            [(1.0, low), (-1.0, high)].map(|(sign, bound): (f64, f64)| {
                let (of, value) =
                    (Quantity::Column(column), sign * (values[column as usize] - bound));
                bound.is_finite().then_some(Distance { of, sign, bound, value })
            })
        };
        let nearest = (0..).zip(&bounds).map(distances).collect();
        Self { rows, values, is_integer, bounds, nearest }
    }

    /// Takes a variable bound of a continuous column, if it is nearer than the known bound on its side.
    pub fn offer_bound(&mut self, column: u32, is_upper: bool, bound: VariableBound) {
        let sign = if is_upper { -1.0 } else { 1.0 };
        let at_point = bound.factor * self.values[bound.integer as usize] + bound.constant;
        let value = sign * (self.values[column as usize] - at_point);
        let offered =
            Distance { of: Quantity::Beside(column, bound), sign, bound: bound.constant, value };
        let known = &mut self.nearest[column as usize][usize::from(is_upper)];
        // A variable bound wins a tie with a constant bound, as it brings in an integer to round.
        let edge =
            |known: Distance| if matches!(known.of, Quantity::Column(_)) { EPSILON } else { 0.0 };
        if value.is_finite() && known.is_none_or(|known| value < known.value + edge(known)) {
            *known = Some(offered);
        }
    }

    /// The distance from a column's value to its nearest bound, variable or not.
    pub fn slack(&self, column: u32) -> f64 {
        self.nearest[column as usize]
            .iter()
            .flatten()
            .fold(f64::INFINITY, |least, it| it.value.min(least))
    }

    /// The deepest cut from the `sum` of these `rows` with their multipliers.
    pub fn round(&self, sum: &Sum, rows: &[(usize, f64)]) -> Option<FloatRow> {
        let rounded = [1.0, -1.0].into_iter().filter_map(|direction| {
            self.best_divisor(self.equation(sum.clone(), rows, direction)?, direction)
        });
        let (_, equation, divisor) = rounded.max_by(|a, b| a.0.total_cmp(&b.0))?;
        self.cut(&equation, divisor)
    }

    /// Tries the coefficients of the integers that are off their bounds, then halves of the best, and
    /// then measuring each such integer from its other bound. Returns the best efficacy, with its
    /// equation and its divisor, whose sign is the `direction`.
    fn best_divisor(&self, mut equation: Equation, direction: f64) -> Option<(f64, Equation, f64)> {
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
        let (_, divisor) = best(&equation, &mut divisors.iter().map(|&it| direction * it))?;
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
        (efficacy > EPSILON).then_some((efficacy, equation, divisor))
    }

    /// The bound to measure a column from: the nearer one. Both are as near for the flow on a closed
    /// arc, with `0 ≤ flow ≤ capacity · 0`. It then takes the one whose distance gets a positive
    /// coefficient, since rounding drops that distance instead of magnifying it.
    fn substitute(&self, column: u32, coefficient: f64) -> Option<Distance> {
        let [low, high] = self.nearest[column as usize];
        let (Some(low), Some(high)) = (low, high) else { return low.or(high) };
        let is_tie = (low.value - high.value).abs() < EPSILON;
        let takes_low = if is_tie { coefficient > 0.0 } else { low.value < high.value };
        Some(if takes_low { low } else { high })
    }

    /// Restates `sum − Σ multiplier · row = 0` over distances, for a divisor with the sign of
    /// `direction`. `None` if a column of it has no bound.
    fn equation(&self, mut sum: Sum, rows: &[(usize, f64)], direction: f64) -> Option<Equation> {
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
            sum.gather();
            for (column, coefficient) in Vec::from_iter(
                sum.terms().filter(|it| self.is_integer[it.0 as usize] == is_integer),
            ) {
                let distance = self.substitute(column, direction * coefficient)?;
                sum.add_constant(coefficient * distance.bound);
                if let Quantity::Beside(_, bound) = distance.of {
                    sum.add_term(bound.integer, coefficient * bound.factor);
                    sum.magnitude += coefficient.abs() * bound.magnitude;
                }
                if self.bounds[column as usize].width() > 0.0
                    || matches!(distance.of, Quantity::Beside(..))
                {
                    if is_integer { &mut integers } else { &mut continuous }
                        .push((coefficient * distance.sign, distance));
                }
            }
        }
        let is_narrow =
            sum.terms.iter().map(|it| it.column as usize).all(|column| {
                !self.is_integer[column] || self.bounds[column].magnitude() <= NARROW
            });
        Some(Equation {
            largest_fraction: if is_narrow {
                LARGEST_NARROW_FRACTION
            } else {
                1.0 - LEAST_FRACTION
            },
            integers,
            continuous,
            bound: -sum.constant,
            magnitude: sum.magnitude_at(self.values),
            loss: sum.loss_within(&self.bounds),
        })
    }

    /// The rounded equation as a row over the columns, weakened to allow for all errors.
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
        sum.gather();
        let magnitude = equation.magnitude / divisor.abs() + sum.magnitude_at(self.values);
        let largest = sum.terms().fold(0.0, |most, term| term.1.abs().max(most));
        let (kept, small): (Vec<_>, Vec<_>) =
            sum.terms().partition(|term| term.1.abs() >= LEAST_COEFFICIENT * largest);
        let least: f64 =
            small.iter().map(|&(column, it)| self.bounds[column as usize].least_multiple(it)).sum();
        // Rounding magnifies each error of the equation by up to `1 / (1 − fraction)`.
        let ratio = equation.bound / divisor;
        let gain = 1.0 / (ratio.ceil() - ratio).min(LEAST_FRACTION);
        let loss = gain * equation.loss / divisor.abs() + sum.loss_within(&self.bounds);
        let bound = bound - sum.constant - least + gain * SAFETY * (magnitude + least.abs()) + loss;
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
        (LEAST_FRACTION..=self.largest_fraction)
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
