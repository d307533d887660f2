//! Closed intervals of reals. An infinite end means that there is no bound.

use std::ops::{Mul, Neg};

use super::ROOM;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);
    pub const NOT_NEGATIVE: Self = Self::at_least(0.0);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub const fn at_least(low: f64) -> Self {
        Self::new(low, f64::INFINITY)
    }

    pub const fn at_most(high: f64) -> Self {
        Self::new(f64::NEG_INFINITY, high)
    }

    /// An interval around some computed values, with room for their rounding errors. A NaN could be
    /// anything.
    pub fn enclosing(values: impl IntoIterator<Item = f64>) -> Self {
        let each = |it: f64| if it.is_nan() { Self::ALL } else { Self::point(it).padded() };
        values.into_iter().map(each).fold(Self::EMPTY, Self::hull)
    }

    /// Widens the interval by `ROOM`. An end that has overflowed stands for some large real, so a
    /// lower bound of infinity is moved back to the largest double.
    pub fn padded(self) -> Self {
        let below = |it: f64| it.min(f64::MAX) - ROOM * it.min(f64::MAX).abs() - f64::MIN_POSITIVE;
        if self.is_empty() { self } else { Self::new(below(self.low), -below(-self.high)) }
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn is_bounded(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn width(self) -> f64 {
        if self.low == self.high { 0.0 } else { self.high - self.low }
    }

    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn meet(self, other: Self) -> Self {
        let common = Self::new(self.low.max(other.low), self.high.min(other.high));
        if common.is_empty() { Self::EMPTY } else { common }
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// Its nearest point to a value.
    pub fn clamp(self, value: f64) -> f64 {
        value.min(self.high).max(self.low)
    }

    /// The least value of `factor · x`.
    pub fn least_multiple(self, factor: f64) -> f64 {
        match factor {
            0.0 => 0.0,
            _ => factor * if factor > 0.0 { self.low } else { self.high },
        }
    }

    /// A finite point at which to split the interval. If a side is unbounded, repeated splits move
    /// outwards faster and faster.
    pub fn middle(self) -> f64 {
        let beyond = |end: f64| match end {
            ..0.0 => 0.0,
            _ => (end * end + 1.0).max(4.0 * end).min(f64::MAX),
        };
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, true) => self.low.midpoint(self.high),
            (true, false) => beyond(self.low),
            (false, true) => -beyond(-self.high),
            (false, false) => 0.0,
        }
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        // An infinite end is never reached, so zero times it is zero.
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let corners = [self.low, self.high].map(|a| [times(a, other.low), times(a, other.high)]);
        Self::enclosing(corners.into_iter().flatten())
    }
}
