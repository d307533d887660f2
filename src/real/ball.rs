//! Ball arithmetic: each number carries a bound on its error, so a comparison can tell when it is
//! in doubt.

use std::cmp::Ordering;

use super::function::Function;
use super::narrowing::Binary;
use super::reading::{MOST_DRIFT, is_whole};
use super::unary::Unary;

/// A bound on the relative error of the standard library's functions.
const FUNCTION_ERROR: f64 = 8.0 * f64::EPSILON;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trouble {
    /// An operand is outside its function's domain.
    Undefined,
    /// The numbers have too few digits to tell, or are too large.
    Doubt,
}

/// An arithmetic, in which each number lies within a known distance of the true one.
pub trait Ball: Clone {
    /// A finite constant of a model, by its [reading](super::Reading).
    fn constant(value: f64) -> Self;
    /// A finite value of a solution, [as it is printed](super::as_printed).
    fn printed(value: f64) -> Self;
    fn integer(value: i64) -> Self;
    fn negated(&self) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn over(&self, other: &Self) -> Result<Self, Trouble>;
    fn raised(&self, exponent: &Self) -> Result<Self, Trouble>;
    fn mapped(&self, function: Unary) -> Result<Self, Trouble>;
    fn larger(&self, other: &Self) -> Self;
    fn sign(&self) -> Result<Ordering, Trouble>;
    fn rounded(&self) -> Rounded;

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    /// A unary function leaves the second operand aside.
    fn apply(function: Function, left: &Self, right: &Self) -> Result<Self, Trouble> {
        match function {
            Function::Unary(function) => left.mapped(function),
            Function::Binary(Binary::Times) => Ok(left.times(right)),
            Function::Binary(Binary::Divide) => left.over(right),
            Function::Binary(Binary::Power) => left.raised(right),
        }
    }
}

/// The fast arithmetic, in doubles. It can confirm a tie only between whole numbers, and leaves all
/// others in doubt.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rounded {
    pub value: f64,
    pub error: f64,
}

impl Rounded {
    /// A double with a relative error of `part`. A whole number is taken to be exact.
    fn off_by(value: f64, part: f64) -> Self {
        Self {
            value,
            error: if is_whole(value) { 0.0 } else { part * value.abs() + f64::MIN_POSITIVE },
        }
    }

    /// The result of an operation, with the error that it `inherits` from its operands.
    fn after(operands: [&Self; 2], value: f64, inherits: f64) -> Self {
        match operands.iter().all(|it| it.error == 0.0) {
            true => Self::off_by(value, f64::EPSILON),
            false => {
                Self { value, error: inherits + f64::EPSILON * value.abs() + f64::MIN_POSITIVE }
            }
        }
    }

    /// The least and the greatest value that it may have, rounded outwards. An exact number is
    /// both.
    fn ends(self) -> [f64; 2] {
        match self.error {
            0.0 => [self.value; 2],
            error => [(self.value - error).next_down(), (self.value + error).next_up()],
        }
    }

    /// A function's `value`, with an error that covers the `others`: its values at the ends of the
    /// operands' ranges.
    fn among(value: f64, others: impl IntoIterator<Item = f64>) -> Result<Self, Trouble> {
        let spread: f64 = others.into_iter().map(|it| (it - value).abs()).sum();
        let error = spread + FUNCTION_ERROR * value.abs() + f64::MIN_POSITIVE;
        error.is_finite().then_some(Self { value, error }).ok_or(Trouble::Doubt)
    }
}

impl Ball for Rounded {
    fn constant(value: f64) -> Self {
        Self::off_by(value, MOST_DRIFT)
    }

    fn printed(value: f64) -> Self {
        Self::off_by(value, f64::EPSILON)
    }

    fn integer(value: i64) -> Self {
        Self::off_by(value as f64, f64::EPSILON)
    }

    fn negated(&self) -> Self {
        Self { value: -self.value, ..*self }
    }

    fn plus(&self, other: &Self) -> Self {
        Self::after([self, other], self.value + other.value, self.error + other.error)
    }

    fn times(&self, other: &Self) -> Self {
        let inherits =
            self.error * (other.value.abs() + other.error) + other.error * self.value.abs();
        Self::after([self, other], self.value * other.value, inherits)
    }

    fn over(&self, other: &Self) -> Result<Self, Trouble> {
        if other.sign()? == Ordering::Equal {
            return Err(Trouble::Undefined);
        }
        let value = self.value / other.value;
        if *other == Self::integer(1) || *other == Self::integer(-1) {
            return Ok(Self { value, ..*self });
        }
        let inherits = (self.error + other.error * value.abs()) / (other.value.abs() - other.error);
        Ok(Self { value, error: inherits + f64::EPSILON * value.abs() + f64::MIN_POSITIVE })
    }

    fn raised(&self, exponent: &Self) -> Result<Self, Trouble> {
        if exponent.value <= exponent.error {
            self.sign()?;
        }
        let corners = self.ends().map(|base| exponent.ends().map(|it| base.powf(it)));
        Self::among(self.value.powf(exponent.value), corners.into_iter().flatten())
    }

    fn mapped(&self, function: Unary) -> Result<Self, Trouble> {
        match function {
            Unary::Power(exponent) => self.raised(&Self::constant(*exponent)),
            _ => Self::among(function.apply(self.value), self.ends().map(|it| function.apply(it))),
        }
    }

    fn larger(&self, other: &Self) -> Self {
        Self { value: self.value.max(other.value), error: self.error.max(other.error) }
    }

    fn sign(&self) -> Result<Ordering, Trouble> {
        let is_clear = self.value.abs() > self.error || self.error == 0.0;
        self.value.partial_cmp(&0.0).filter(|_| is_clear).ok_or(Trouble::Doubt)
    }

    fn rounded(&self) -> Rounded {
        *self
    }
}
