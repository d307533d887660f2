//! Interval arithmetic over all integers, in which a missing bound stays missing.

use std::ops::{Add, Mul, Neg};

use crate::model::IntSet;

/// Stands for no bound, in either sign.
pub const INFINITE: i128 = i128::MAX;
/// A bound beyond this is weakened, so that the sum of two never overflows.
const HUGE: i128 = 1 << 125;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const ALL: Self = Self { low: -INFINITE, high: INFINITE };
    pub const NATURAL: Self = Self { low: 0, high: INFINITE };

    pub fn new(low: i128, high: i128) -> Self {
        let low = if low < -HUGE { -INFINITE } else { low.min(HUGE) };
        let high = if high > HUGE { INFINITE } else { high.max(-HUGE) };
        Self { low, high }
    }

    pub fn point(value: impl Into<i128> + Copy) -> Self {
        Self::new(value.into(), value.into())
    }

    pub fn within(magnitude: i128) -> Self {
        Self::new(-magnitude, magnitude)
    }

    pub fn around(set: &IntSet) -> Self {
        let (low, high) = set.bounds().unwrap_or((1, 0));
        let low = if low == IntSet::NO_LOWER { -INFINITE } else { low.into() };
        Self::new(low, if high == IntSet::NO_UPPER { INFINITE } else { high.into() })
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn has_zero(self) -> bool {
        self.low <= 0 && 0 <= self.high
    }

    pub fn magnitude(self) -> i128 {
        self.low.abs().max(self.high.abs())
    }

    pub fn meet(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// With all that lies below it.
    pub fn and_below(self) -> Self {
        Self { low: -INFINITE, ..self }
    }

    pub fn abs(self) -> Self {
        Self { low: self.low.max(-self.high).max(0), high: self.magnitude() }
    }

    /// The integers whose multiples by a `factor` other than zero lie in the interval.
    pub fn divided_by(self, factor: i128) -> Self {
        let floor = |it: i128| if it == INFINITE { it } else { it.div_euclid(factor.abs()) };
        let quotients = Self { low: -floor(-self.low), high: floor(self.high) };
        if factor < 0 { -quotients } else { quotients }
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let sum = |a: i128, b: i128| if a.max(b) == INFINITE { INFINITE } else { a + b };
        Self::new(-sum(-self.low, -other.low), sum(self.high, other.high))
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let [a, b] = [other.low, other.high].map(|it| self.low.saturating_mul(it));
        let [c, d] = [other.low, other.high].map(|it| self.high.saturating_mul(it));
        Self::new(a.min(b).min(c).min(d), a.max(b).max(c).max(d))
    }
}
