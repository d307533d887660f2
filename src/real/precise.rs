//! The slow arithmetic that decides ties: exact fractions, and functions to 120 digits.

use std::cmp::Ordering;
use std::f64::consts::LN_2;

use dashu::base::{Abs, Approximation, BitTest};
use dashu::float::FBig;
use dashu::float::round::mode::HalfEven;
use dashu::rational::RBig;

use super::ball::{Ball, Rounded, Trouble};
use super::reading::{Reading, as_printed, exactly, nearest};
use super::unary::Unary;

type Wide = FBig<HalfEven>;

/// The bits of a function's value. More would tell closer numbers apart, and take longer.
const BITS: usize = 400;
/// A bound on the relative error of a function's value: a few units of its last bit.
const PRECISION: f64 = 1e-119;
/// A number with a larger error can't be used to decide a tie, since too many others would seem
/// equal to it.
const LARGEST_ERROR: f64 = 1e-60;
/// A fraction with more bits is rounded. Otherwise each product in a chain could double the length.
const LONGEST_FRACTION: usize = 8_000;
/// Below this, an operand is too small for the last bit of a value near 1.
const LEAST_OPERAND: f64 = 1e-50;
/// A value with a larger logarithm, of either sign, would take too many bits, and is left unknown.
const LARGEST_LOGARITHM: f64 = 20_000.0;
/// Whole powers up to this are exact.
const HIGHEST_EXACT_POWER: usize = 64;

/// Two of these count as equal if their errors don't tell them apart, as `sqrt(2)²` and 2 do.
#[derive(Clone, Debug, Default)]
pub struct Precise {
    pub value: RBig,
    error: f64,
}

impl From<RBig> for Precise {
    fn from(value: RBig) -> Self {
        Self { value, error: 0.0 }
    }
}

impl Precise {
    pub fn is_exact(&self) -> bool {
        self.error == 0.0
    }

    /// Whether its error is small enough for [`Precise::compare`] to mean something.
    pub fn is_sharp(&self) -> bool {
        self.error <= LARGEST_ERROR
    }

    pub fn compare(&self, other: &Self) -> Ordering {
        let error = self.error + other.error;
        match error > 0.0 && size(&(&self.value - &other.value)) <= error {
            true => Ordering::Equal,
            false => self.value.cmp(&other.value),
        }
    }

    pub fn scaled(&self, factor: &RBig) -> Self {
        let error = if self.is_exact() { 0.0 } else { self.error * size(factor) };
        Self::new(&self.value * factor, error)
    }

    fn new(value: RBig, error: f64) -> Self {
        let (above, below) = (value.numerator().bit_len(), value.denominator().bit_len());
        if above + below <= LONGEST_FRACTION {
            return Self { value, error };
        } else if above.abs_diff(below) as f64 > LARGEST_LOGARITHM / LN_2 {
            return Self { value: RBig::ZERO, error: f64::INFINITY };
        }
        let error = error + PRECISION * size(&value);
        Self { value: fraction(value.to_float(BITS).value()), error }
    }

    /// The whole number that this one can't be told apart from, if any, or else itself. Functions'
    /// domains end at whole numbers, so it matters which side an operand is on.
    fn snapped(&self) -> Self {
        let whole = Self::from(RBig::from(self.value.round()));
        let ties = self.is_sharp() && self.compare(&whole).is_eq();
        if ties { whole } else { self.clone() }
    }

    /// The value of a function that is defined here, and smooth within the error.
    fn image(&self, function: impl Fn(&Wide) -> Wide) -> Result<Self, Trouble> {
        let at = |x: &RBig| fraction(function(&x.to_float(BITS).value()));
        let value = at(&self.value);
        let reach = match self.value.to_float::<HalfEven, 2>(BITS) {
            Approximation::Exact(_) => self.error,
            Approximation::Inexact(..) => self.error + PRECISION * size(&self.value),
        };
        // Estimate the error from a second value nearby. A domain can only end at -1, 0 or 1, so
        // step away from the nearest of those.
        let edge = RBig::from(self.value.round()).clamp(RBig::NEG_ONE, RBig::ONE);
        let step = if self.value < edge { -reach } else { reach };
        let inherits = match reach {
            0.0 => 0.0,
            _ if reach > size(&(&self.value - edge)) => return Err(Trouble::Doubt),
            _ => 2.0 * size(&(at(&(&self.value + exactly(step))) - &value)),
        };
        let error = inherits + PRECISION * size(&value);
        if !error.is_finite() || error > LARGEST_ERROR * size(&value).max(1.0) {
            return Err(Trouble::Doubt);
        }
        Ok(Self { value, error }.snapped())
    }

    fn whole_power(&self, exponent: isize) -> Result<Self, Trouble> {
        let one = Self::integer(1);
        let power = (0..exponent.abs()).fold(one.clone(), |power, _| power.times(self));
        if exponent < 0 { one.over(&power) } else { Ok(power) }
    }
}

impl Ball for Precise {
    fn constant(value: f64) -> Self {
        Reading::of(value).value.into()
    }

    fn printed(value: f64) -> Self {
        as_printed(value).into()
    }

    fn integer(value: i64) -> Self {
        RBig::from(value).into()
    }

    fn negated(&self) -> Self {
        Self { value: -&self.value, error: self.error }
    }

    fn plus(&self, other: &Self) -> Self {
        Self::new(&self.value + &other.value, self.error + other.error)
    }

    fn times(&self, other: &Self) -> Self {
        let part = |a: &Self, b: &Self| match a.is_exact() {
            true => 0.0,
            false => a.error * (size(&b.value) + b.error),
        };
        let product = Self::new(&self.value * &other.value, part(self, other) + part(other, self));
        if self.is_exact() || other.is_exact() { product } else { product.snapped() }
    }

    fn over(&self, other: &Self) -> Result<Self, Trouble> {
        if other.sign()?.is_eq() {
            return Err(Trouble::Undefined);
        }
        let value = RBig::ONE / &other.value;
        let error = match other.is_exact() {
            true => 0.0,
            false => other.error * size(&value) / (size(&other.value) - other.error),
        };
        Ok(self.times(&Self { value, error }))
    }

    fn raised(&self, exponent: &Self) -> Result<Self, Trouble> {
        let exponent = exponent.snapped();
        let whole =
            (exponent.is_exact() && exponent.value.is_int()).then(|| exponent.value.round());
        let small = whole.as_ref().and_then(|it| isize::try_from(it).ok());
        if let Some(small) = small.filter(|it| it.unsigned_abs() <= HIGHEST_EXACT_POWER) {
            return self.whole_power(small);
        }
        let magnitude = |base: &Self| base.mapped(Unary::Ln)?.times(&exponent).mapped(Unary::Exp);
        match (self.sign()?, whole) {
            (Ordering::Equal, _) if exponent.sign()?.is_gt() => Ok(Self::default()),
            (Ordering::Equal, _) | (Ordering::Less, None) => Err(Trouble::Undefined),
            (Ordering::Less, Some(whole)) if whole.bit(0) => {
                Ok(magnitude(&self.negated())?.negated())
            }
            (Ordering::Less, Some(_)) => magnitude(&self.negated()),
            (Ordering::Greater, _) if exponent.value == exactly(0.5) && exponent.is_exact() => {
                self.snapped().image(Wide::sqrt)
            }
            (Ordering::Greater, _) => magnitude(self),
        }
    }

    fn mapped(&self, function: Unary) -> Result<Self, Trouble> {
        use Unary::*;
        let operand = self.snapped();
        operand.sign()?;
        let (x, one) = (&operand.value, &RBig::ONE);
        let is_defined = match function {
            Ln | Log2 | Log10 => *x > RBig::ZERO,
            Asin | Acos => x.clone().abs() <= *one,
            Atanh => x.clone().abs() < *one,
            Acosh => x >= one,
            Exp | Sinh | Cosh | Tanh if size(x) > LARGEST_LOGARITHM => return Err(Trouble::Doubt),
            _ => true,
        };
        if !is_defined {
            return Err(Trouble::Undefined);
        }
        let image = operand.image(match function {
            Power(exponent) => return operand.raised(&Self::constant(*exponent)),
            Exp => Wide::exp,
            Ln => Wide::ln,
            Log2 => Wide::log2,
            Log10 => Wide::log10,
            Sin => Wide::sin,
            Cos => Wide::cos,
            Tan => Wide::tan,
            Asin => Wide::asin,
            Acos => Wide::acos,
            Atan => Wide::atan,
            Sinh => Wide::sinh,
            Cosh => Wide::cosh,
            Tanh => Wide::tanh,
            Asinh => Wide::asinh,
            Acosh => Wide::acosh,
            Atanh => Wide::atanh,
        })?;
        // In these cases the true value is irrational. It may still be so near a whole number that
        // the last bit can't tell, and must not pass for exact then.
        let is_irrational = match function {
            _ if x.is_zero() => false,
            Tanh => true,
            Log2 | Log10 => operand.is_exact() && image.value.is_zero() && x != one,
            _ => (operand.is_exact() && x != one) || size(x) < LEAST_OPERAND,
        };
        if is_irrational && image.is_exact() && image.value.is_int() {
            Err(Trouble::Doubt)
        } else {
            Ok(image)
        }
    }

    fn larger(&self, other: &Self) -> Self {
        let larger = if self.value >= other.value { self } else { other };
        match self.compare(other) {
            Ordering::Less | Ordering::Greater if other.is_sharp() && self.is_sharp() => {
                larger.clone()
            }
            _ => Self { error: self.error + other.error, ..larger.clone() },
        }
    }

    fn sign(&self) -> Result<Ordering, Trouble> {
        let is_clear = self.is_sharp() || size(&self.value) > self.error;
        is_clear.then(|| self.compare(&Self::default())).ok_or(Trouble::Doubt)
    }

    fn rounded(&self) -> Rounded {
        let value = if self.error.is_finite() { nearest(&self.snapped().value) } else { f64::NAN };
        Rounded { value, error: self.error + f64::EPSILON * value.abs() }
    }
}

fn size(value: &RBig) -> f64 {
    value.to_f64_fast().abs()
}

fn fraction(value: Wide) -> RBig {
    RBig::try_from(value).unwrap_or_default()
}
