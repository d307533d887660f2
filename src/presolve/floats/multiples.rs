//! Floats as whole multiples of a unit, and exact sums of those.

use dashu::rational::RBig;
use hashbrown::HashMap;
use num_integer::Integer;
use num_traits::{CheckedDiv, CheckedMul, One, Zero};

use crate::model::{Comparison, Condition, Constraint, IntSet, Linear, Model, VarId};
use crate::real::{
    Fraction, Interval, ROOM, Reading, from_ordinal, nearest, recover_fraction, to_real, widened,
};

/// With a finer unit, or larger coefficients, integers would serve worse than floats do.
const LARGEST_DENOMINATOR: i128 = 1_000_000_000;
const LARGEST_COEFFICIENT: i128 = 1 << 53;
/// A count with bounds stays within this.
const LARGEST_COUNT: f64 = (1_u64 << 60) as f64;

/// `unit · count`, where the unit is positive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Multiple {
    pub unit: Fraction,
    pub count: VarId,
}

impl Multiple {
    pub fn real(self, count: i64) -> f64 {
        count as f64 * *self.unit.numer() as f64 / *self.unit.denom() as f64
    }
}

/// `unit · Σ terms`.
pub(super) struct ExactSum {
    pub unit: Fraction,
    pub terms: Vec<(i64, VarId)>,
}

impl ExactSum {
    /// With the largest unit that serves. `None` if that is too fine.
    pub fn new(terms: impl IntoIterator<Item = (Fraction, Multiple)>) -> Option<Self> {
        let weigh =
            |(factor, it): (Fraction, Multiple)| Some((factor.checked_mul(&it.unit)?, it.count));
        let weighted: Vec<_> = terms.into_iter().map(weigh).collect::<Option<_>>()?;
        let unit = common_unit(weighted.iter().map(|it| it.0))?;
        let terms = weighted.iter().map(|&(weight, count)| Some((units_in(weight, unit)?, count)));
        Some(Self { unit, terms: terms.collect::<Option<_>>()? })
    }
}

/// The largest fraction of which all are whole multiples.
pub(super) fn common_unit(fractions: impl IntoIterator<Item = Fraction>) -> Option<Fraction> {
    let (mut numerator, mut denominator) = (0, 1);
    for fraction in fractions {
        numerator = fraction.numer().gcd(&numerator);
        denominator = fraction.denom().min(&(LARGEST_DENOMINATOR + 1)).lcm(&denominator);
        if denominator > LARGEST_DENOMINATOR {
            return None;
        }
    }
    Some(if numerator == 0 { Fraction::one() } else { Fraction::new(numerator, denominator) })
}

/// Of a whole multiple of the unit.
pub(super) fn units_in(fraction: Fraction, unit: Fraction) -> Option<i64> {
    let count = fraction.checked_div(&unit)?.to_integer();
    (count.abs() <= LARGEST_COEFFICIENT).then_some(count as i64)
}

/// The counts next below and above a number, which are the same if it is a multiple of the unit.
/// One that is uncertain counts as a multiple if it is within `room` of one.
pub(super) fn counts_around(number: &Reading, room: f64, unit: Fraction) -> (i128, i128) {
    let count = &number.value / widened(unit);
    let offset = nearest(&(&count - RBig::from(count.round()))).abs() * to_real(unit);
    let ends = match !number.is_certain && room > 0.0 && offset <= room {
        true => [count.round(), count.round()],
        false => [count.floor(), count.ceil()],
    };
    let far = if count < RBig::ZERO { -i128::MAX } else { i128::MAX };
    ends.map(|end| i128::try_from(end).unwrap_or(far)).into()
}

/// A model that is being rewritten.
pub(super) struct Rewriter {
    pub model: Model,
    /// By float.
    pub multiples: HashMap<VarId, Multiple>,
    constants: HashMap<i64, VarId>,
}

impl Rewriter {
    pub fn new(model: Model) -> Self {
        Self { model, multiples: HashMap::new(), constants: HashMap::new() }
    }

    pub fn constant(&mut self, value: i64) -> VarId {
        *self
            .constants
            .entry(value)
            .or_insert_with(|| self.model.add_variable(IntSet::single(value)))
    }

    pub fn require(&mut self, condition: Condition) {
        self.model.constraints.push(Constraint::Holds(condition));
    }

    /// Whether it is a float that may take any value of its domain, as far as is known.
    pub fn is_continuous(&self, variable: VarId) -> bool {
        self.model.is_float(variable)
            && !self.multiples.contains_key(&variable)
            && self.model.domain(variable).fixed().is_none()
    }

    /// The value of a constant, unless it has become a multiple.
    pub fn fixed(&self, variable: VarId) -> Option<f64> {
        self.model
            .fixed_real(variable)
            .filter(|_| self.model.is_float(variable) && !self.multiples.contains_key(&variable))
    }

    /// An integer, a float that has become a multiple, or a constant that is a simple fraction.
    pub fn multiple(&mut self, variable: VarId) -> Option<Multiple> {
        if !self.model.is_float(variable) {
            return Some(Multiple { unit: Fraction::one(), count: variable });
        }
        let Some(value) = self.fixed(variable) else {
            return self.multiples.get(&variable).copied();
        };
        let fraction = recover_fraction(value)?;
        let unit = common_unit([fraction])?;
        Some(Multiple { unit, count: self.constant(units_in(fraction, unit)?) })
    }

    /// A new integer for values within an interval. `None` if its bounds are too far out.
    pub fn new_count(&mut self, values: Interval) -> Option<VarId> {
        let end = |value: f64| match value {
            f64::INFINITY => Some(IntSet::NO_UPPER),
            _ => {
                (value.abs() <= LARGEST_COUNT).then(|| (value + ROOM * value.abs()).floor() as i64)
            }
        };
        Some(self.model.add_variable(IntSet::range(-end(-values.low)?, end(values.high)?)))
    }

    /// A sum as one multiple, with a new integer unless it has one term.
    pub fn total(&mut self, ExactSum { unit, mut terms }: ExactSum) -> Option<Multiple> {
        terms.retain(|term| term.0 != 0);
        if let [(1, count)] = terms[..] {
            return Some(Multiple { unit, count });
        }
        let least = |sign: f64| {
            let lows = terms
                .iter()
                .map(|&(weight, it)| self.model.interval(it).least_multiple(sign * weight as f64));
            lows.clone().sum::<f64>() - ROOM * lows.map(f64::abs).sum::<f64>()
        };
        let count = self.new_count(Interval::new(least(1.0), -least(-1.0)))?;
        terms.push((-1, count));
        self.require(Condition::Linear(Linear::new(terms, Comparison::Equal, 0)));
        Some(Multiple { unit, count })
    }

    /// The count of a multiple in a unit that divides its own.
    pub fn count_in(&mut self, multiple: Multiple, unit: Fraction) -> Option<VarId> {
        let factor = units_in(multiple.unit, unit)?;
        match self.model.domain(multiple.count).fixed() {
            Some(value) => Some(
                self.constant(value.checked_mul(factor).filter(|it| it.unsigned_abs() < 1 << 60)?),
            ),
            None => {
                Some(self.total(ExactSum { unit, terms: vec![(factor, multiple.count)] })?.count)
            }
        }
    }

    /// Says that a variable equals a multiple. A continuous one becomes that.
    pub fn bind(&mut self, variable: VarId, multiple: Multiple) -> Option<()> {
        if self.is_continuous(variable) {
            let counts = self.counts_in(self.model.domain(variable), multiple)?;
            self.model.restrict(multiple.count, &counts);
            self.multiples.insert(variable, multiple);
            return Some(());
        }
        let difference = ExactSum::new([
            (Fraction::one(), self.multiple(variable)?),
            (-Fraction::one(), multiple),
        ])?;
        self.require(Condition::Linear(Linear::new(difference.terms, Comparison::Equal, 0)));
        Some(())
    }

    /// The counts whose multiples are in a set of floats. `None` if the set has an end beyond the
    /// integers, on a side where the count has no bound.
    pub fn counts_in(&self, ordinals: &IntSet, multiple: Multiple) -> Option<IntSet> {
        let Multiple { unit, count } = multiple;
        let counts = self.model.interval(count);
        let is_out_of_reach = |end: f64| {
            let bound = if end > 0.0 { counts.high } else { counts.low };
            bound.is_infinite() && end.abs() < f64::MAX && end.abs() > LARGEST_COUNT * to_real(unit)
        };
        let mut ranges = Vec::new();
        for &(low, high) in ordinals.ranges() {
            let ends = [low, high].map(from_ordinal);
            if ends.into_iter().any(is_out_of_reach) {
                return None;
            }
            // The compiler computes bounds, so an end may share the rounding of the other end.
            let magnitude =
                ends.iter().filter(|it| it.is_finite()).fold(1.0, |most, it| it.abs().max(most));
            let [low, high] = ends.map(|end| {
                let reading = Reading::of(end.clamp(f64::MIN, f64::MAX));
                counts_around(&reading, self.room_at(end, magnitude), unit)
            });
            let limit = i128::from(IntSet::NO_UPPER);
            ranges.push((
                low.1.clamp(-limit, limit - 1) as i64,
                high.0.clamp(1 - limit, limit) as i64,
            ));
        }
        Some(IntSet::from_ranges(ranges))
    }

    /// How far rounding may have moved a bound that was computed from numbers of this magnitude,
    /// as far as a solution's check allows.
    pub fn room_at(&self, bound: f64, magnitude: f64) -> f64 {
        (ROOM * magnitude).min(self.model.floats.precision.tolerance / 2.0 + ROOM * bound.abs())
    }

    /// A multiple that is always 1.
    pub fn one(&mut self) -> Multiple {
        Multiple { unit: Fraction::one(), count: self.constant(1) }
    }
}

pub(super) fn nonzero(fraction: Fraction) -> Option<Fraction> {
    (!fraction.is_zero()).then_some(fraction)
}
