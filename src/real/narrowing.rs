//! Narrowing the intervals of a sum's terms, and of the operands of a product, quotient or power.

use super::ROOM;
use super::interval::Interval;
use super::unary::Unary;

/// What `Σ terms ≤ bound` leaves for each term.
pub struct SumLimits {
    /// The bound minus the least values of the terms that are bounded below.
    slack: f64,
    room: f64,
    unbounded_terms: usize,
}

impl SumLimits {
    /// Takes each term's least value.
    pub fn new(lows: impl Iterator<Item = f64>, bound: f64) -> Self {
        let (mut slack, mut magnitude, mut unbounded_terms, mut count) =
            (bound, bound.abs(), 0, 0.0);
        for low in lows {
            count += 1.0;
            if low.is_finite() {
                (slack, magnitude) = (slack - low, magnitude + low.abs());
            } else {
                unbounded_terms += 1;
            }
        }
        if !magnitude.is_finite() {
            unbounded_terms = usize::MAX;
        }
        Self { slack, room: (ROOM + count * f64::EPSILON) * magnitude, unbounded_terms }
    }

    /// Whether the sum must exceed the bound.
    pub fn is_violated(&self) -> bool {
        self.unbounded_terms == 0 && self.slack < -self.room
    }

    /// Whether its least value is so near the bound that doubles can't tell which is less.
    pub fn may_tie(&self) -> bool {
        self.unbounded_terms == 0 && self.slack.abs() <= self.room
    }

    /// The upper bound that the sum implies for a term whose least value is `low`.
    pub fn limit(&self, low: f64) -> f64 {
        match (self.unbounded_terms, low.is_finite()) {
            (0, _) => self.slack + low + self.room,
            (1, false) => self.slack + self.room,
            _ => f64::INFINITY,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Binary {
    Times,
    Divide,
    Power,
}

impl Binary {
    /// It isn't finite where the operation is undefined, or overflows.
    pub fn apply(self, left: f64, right: f64) -> f64 {
        match self {
            Self::Times => left * right,
            Self::Divide => left / right,
            Self::Power => left.powf(right),
        }
    }

    /// The derivatives by the two operands.
    pub fn slopes(self, left: f64, right: f64) -> [f64; 2] {
        match self {
            Self::Times => [right, left],
            Self::Divide => [right.recip(), -left / (right * right)],
            Self::Power => [right * left.powf(right - 1.0), left.powf(right) * left.ln()],
        }
    }

    /// The parts of the two operands and of the result that can be in a solution.
    pub fn narrow(self, [left, right, result]: [Interval; 3]) -> [Interval; 3] {
        match self {
            Self::Times => narrow_product([left, right, result]),
            Self::Divide => {
                let [result, right, left] = narrow_product([result, right, left]);
                [left, right, result]
            }
            Self::Power => narrow_power([left, right, result]),
        }
    }
}

fn narrow_product([left, right, result]: [Interval; 3]) -> [Interval; 3] {
    let result = result.meet(left.padded() * right.padded());
    let left = factor(left, right, result);
    [left, factor(right, left, result), result]
}

/// The values of a factor, from `within`, that give the `product` with the `other`.
fn factor(within: Interval, other: Interval, product: Interval) -> Interval {
    let (other, product) = (other.padded(), product.padded());
    if other.contains(0.0) && product.contains(0.0) {
        return within;
    }
    let reciprocals = |side: Interval| match side.meet(Interval::NOT_NEGATIVE) {
        side if side.is_empty() => side,
        side => Interval::enclosing([side.high.abs().recip(), side.low.abs().recip()])
            .meet(Interval::NOT_NEGATIVE),
    };
    let by_side = [reciprocals(other), -reciprocals(-other)].map(|it| within.meet(product * it));
    by_side[0].hull(by_side[1])
}

/// A power of a positive base is `exp(exponent · ln(base))`. Others have only their magnitude.
fn narrow_power([base, exponent, result]: [Interval; 3]) -> [Interval; 3] {
    let magnitudes = base.meet(Interval::NOT_NEGATIVE).hull((-base).meet(Interval::NOT_NEGATIVE));
    let (_, logarithm) = Unary::Ln.narrow(magnitudes, Interval::ALL);
    if base.low <= 0.0 {
        let (_, powers) = Unary::Exp.narrow(logarithm * exponent.padded(), Interval::ALL);
        let least = if base.low < 0.0 { -powers.high } else { 0.0 };
        return [base, exponent, result.meet(Interval::new(least, powers.high).padded())];
    }
    let (product, result) = Unary::Exp.narrow(logarithm * exponent.padded(), result);
    let [logarithm, exponent, _] = narrow_product([logarithm, exponent, product]);
    [Unary::Ln.narrow(base, logarithm).0, exponent, result]
}
