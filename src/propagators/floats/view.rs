//! A float or an integer of the engine, read as a real number.

use std::ops::Neg;

use crate::engine::{Atom, Int, State};
use crate::real::{Interval, ROOM, from_ordinal, to_ordinal};

/// An integer's bound beyond this is only the limit of the solver's range, and counts as infinite.
const FAR: i64 = 1 << 61;
/// A float's bound is moved only if that removes at least this fraction of its interval. A lower
/// value prunes a little more, but lets bounds creep for longer.
const WORTHWHILE_PART: f64 = 0.05;
/// Bounds stop moving once an interval's width is below this fraction of its magnitude.
const FINEST_PART: f64 = 1e-10;
/// An interval this narrow isn't split. Around zero, the relative limit alone would allow hundreds
/// more splits.
const NARROWEST: f64 = 1e-30;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Real {
    pub int: Int,
    /// Whether the integer's values are ordinals.
    pub is_float: bool,
}

impl Real {
    /// The number that a value of the integer stands for.
    pub fn number(self, value: i64) -> f64 {
        if self.is_float { from_ordinal(value) } else { value as f64 }
    }

    /// The real lower bound that a lower bound of the integer stands for.
    pub fn bound(self, lower: i64) -> f64 {
        if !self.is_float && lower < -FAR { f64::NEG_INFINITY } else { self.number(lower) }
    }

    /// The present lower bound. A far bound is infinite only until search moves it. After that it
    /// has to count, or splitting would never lead to a conflict, and search would go through
    /// single values.
    pub fn lower(self, state: &State) -> f64 {
        let (lower, upper) = state.bounds(self.int);
        let is_far = !self.is_float && lower < -FAR;
        match is_far && lower < upper && lower == state.at_root().lower(self.int) {
            true => f64::NEG_INFINITY,
            false => self.number(lower),
        }
    }

    pub fn interval(self, state: &State) -> Interval {
        Interval::new(self.lower(state), -(-self).lower(state))
    }

    /// The atom that says its present lower bound.
    pub fn lower_atom(self, state: &State) -> Atom {
        self.int.at_least(state.lower(self.int))
    }

    /// The atom for a real lower bound. One beyond the integers is capped at their last value:
    /// failing there would refute the model only because our integers are too small.
    pub fn at_least(self, value: f64) -> Atom {
        match self.is_float {
            true => self.int.at_least(to_ordinal(value.min(f64::MAX))),
            false => self.int.at_least((value.ceil() as i64).min(Int::LIMIT)),
        }
    }

    pub fn at_most(self, value: f64) -> Atom {
        (-self).at_least(-value)
    }

    /// Whether it is wide enough to be split.
    pub fn can_split(self, state: &State) -> bool {
        let interval @ Interval { low, high } = self.interval(state);
        match self.is_float {
            true if interval.is_bounded() => {
                interval.width() > (ROOM * interval.magnitude()).max(NARROWEST)
            }
            true => low < f64::MAX && high > f64::MIN,
            false => state.fixed(self.int).is_none(),
        }
    }

    /// A decision for one side of `point`. If just one side is bounded, it takes that one whatever
    /// `goes_up` says, since search could go on for ever in the other.
    pub fn split(self, point: f64, goes_up: bool, state: &State) -> Atom {
        let (Interval { low, high }, (least, most)) =
            (self.interval(state), state.bounds(self.int));
        let value = if self.is_float { to_ordinal(point) } else { point.floor() as i64 };
        let goes_up = if low.is_finite() == high.is_finite() { goes_up } else { high.is_finite() };
        self.int.at_most(value.clamp(least, most - 1)).negated_if(goes_up)
    }

    /// Whether a new lower bound fails, or gains enough to be worth an event.
    pub fn is_worth_raising(self, value: f64, state: &State) -> bool {
        let old = self.interval(state);
        if !self.is_float || value <= old.low || value > old.high || old.low == f64::NEG_INFINITY {
            return value > old.low;
        }
        let width = if old.is_bounded() { old.width() } else { old.low.abs().max(1.0) };
        value - old.low >= WORTHWHILE_PART * width && width > FINEST_PART * old.low.abs().max(1e-3)
    }
}

impl Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        Self { int: -self.int, ..self }
    }
}
