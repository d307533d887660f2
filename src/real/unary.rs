//! The functions of one real, and their shapes.

use std::f64::consts::{FRAC_PI_2, LN_2, LN_10};

use ordered_float::OrderedFloat;
use smallvec::SmallVec;

use super::interval::Interval;
use super::ordinal::{from_ordinal, to_ordinal};

/// Beyond this, the multiples of π/2 are too inexact to cut a periodic function at.
const FURTHEST_PERIOD: f64 = 1e6;
/// This many consecutive quarters of a period, at either end of a long interval, include a whole
/// period.
const QUARTERS: i64 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unary {
    /// With an exponent other than 0 and 1. A negative base needs a whole one.
    Power(OrderedFloat<f64>),
    Exp,
    Ln,
    Log2,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Asinh,
    Acosh,
    Atanh,
}

/// A stretch on which a function is monotone, and either convex or concave.
#[derive(Clone, Copy)]
struct Piece {
    function: Unary,
    span: Interval,
    /// A point well inside the whole monotone stretch, which the span may be only an end of. The
    /// piece's direction and curvature are read there.
    inside: f64,
}

impl Unary {
    pub const SQUARE: Self = Self::Power(OrderedFloat(2.0));
    pub const RECIPROCAL: Self = Self::Power(OrderedFloat(-1.0));
    pub const SQUARE_ROOT: Self = Self::Power(OrderedFloat(0.5));

    /// It isn't finite where the function is undefined, or overflows.
    pub fn apply(self, x: f64) -> f64 {
        match self {
            Self::Power(OrderedFloat(2.0)) => x * x,
            Self::Power(exponent) => x.powf(*exponent),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Log2 => x.log2(),
            Self::Log10 => x.log10(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
            Self::Asin => x.asin(),
            Self::Acos => x.acos(),
            Self::Atan => x.atan(),
            Self::Sinh => x.sinh(),
            Self::Cosh => x.cosh(),
            Self::Tanh => x.tanh(),
            Self::Acosh if x < 1.0 => f64::NAN,
            // The library's formulas overflow long before their results do.
            Self::Asinh | Self::Acosh if x.abs() > 1e150 => (x.abs().ln() + LN_2).copysign(x),
            Self::Asinh => x.asinh(),
            Self::Acosh => (x - 1.0 + ((x - 1.0) * (x + 1.0)).sqrt()).ln_1p(),
            Self::Atanh => 0.5 * (x.ln_1p() - (-x).ln_1p()),
        }
    }

    pub fn slope(self, x: f64) -> f64 {
        match self {
            Self::Power(exponent) => *exponent * x.powf(*exponent - 1.0),
            Self::Exp => x.exp(),
            Self::Ln => x.recip(),
            Self::Log2 => (x * LN_2).recip(),
            Self::Log10 => (x * LN_10).recip(),
            Self::Sin => x.cos(),
            Self::Cos => -x.sin(),
            Self::Tan => x.cos().powi(-2),
            Self::Asin => ((1.0 - x) * (1.0 + x)).sqrt().recip(),
            Self::Acos => -Self::Asin.slope(x),
            Self::Atan => (1.0 + x * x).recip(),
            Self::Sinh => x.cosh(),
            Self::Cosh => x.sinh(),
            Self::Tanh => x.cosh().powi(-2),
            Self::Asinh => x.hypot(1.0).recip(),
            Self::Acosh => ((x - 1.0) * (x + 1.0)).sqrt().recip(),
            Self::Atanh => ((1.0 - x) * (1.0 + x)).recip(),
        }
    }

    /// Where it is defined, with the poles.
    pub fn domain(self) -> Interval {
        match self {
            Self::Power(exponent) if exponent.fract() != 0.0 => Interval::NOT_NEGATIVE,
            Self::Ln | Self::Log2 | Self::Log10 => Interval::NOT_NEGATIVE,
            Self::Asin | Self::Acos | Self::Atanh => Interval::new(-1.0, 1.0),
            Self::Acosh => Interval::at_least(1.0),
            _ => Interval::ALL,
        }
    }

    /// The parts of the operand and of the result that can be in a solution.
    pub fn narrow(self, operand: Interval, result: Interval) -> (Interval, Interval) {
        let Some(pieces) = self.pieces(operand.padded()) else {
            let range = if self == Self::Tan { Interval::ALL } else { Interval::new(-1.0, 1.0) };
            return (operand, result.meet(range));
        };
        let (wanted, mut found) = (result.padded(), (Interval::EMPTY, Interval::EMPTY));
        for piece in pieces {
            let image = piece.image();
            if !image.meet(wanted).is_empty() {
                found = (found.0.hull(piece.preimage(wanted)), found.1.hull(image));
            }
        }
        (operand.meet(found.0), result.meet(found.1))
    }

    /// Whether it is convex all over an interval, or else concave. `None` if it is neither.
    pub fn is_convex_on(self, operand: Interval) -> Option<bool> {
        let pieces = self.pieces(operand)?;
        let is_convex = pieces.first()?.is_convex();
        let is_smooth = pieces.len() == 1 || !self.has_poles();
        (is_smooth && pieces.iter().all(|it| it.is_convex() == is_convex)).then_some(is_convex)
    }

    /// Whether it is defined and rises all over an interval, or else falls. `None` if neither. A
    /// pole may lie at an end.
    pub fn is_rising_on(self, operand: Interval) -> Option<bool> {
        // A periodic function's turning point lies between two doubles, so pad the interval to
        // include it.
        let is_periodic = matches!(self, Self::Sin | Self::Cos | Self::Tan);
        let pieces = self.pieces(if is_periodic { operand.padded() } else { operand })?;
        let is_rising = pieces.first()?.is_rising();
        let is_whole =
            operand.meet(self.domain()) == operand && (pieces.len() == 1 || !self.has_poles());
        (is_whole && pieces.iter().all(|it| it.is_rising() == is_rising)).then_some(is_rising)
    }

    /// Whether it falls up to zero, and rises from there.
    pub fn is_least_at_zero(self) -> bool {
        matches!(self, Self::Power(exponent) if *exponent > 0.0 && *exponent % 2.0 == 0.0)
            || self == Self::Cosh
    }

    /// A point within the interval at which the curvature changes, or the function has a pole.
    pub fn bend_within(self, operand: Interval) -> Option<f64> {
        let pieces = self.pieces(operand)?;
        let bends =
            |pair: &&[Piece]| self.has_poles() || pair[0].is_convex() != pair[1].is_convex();
        let is_whole = pieces.len() < QUARTERS as usize;
        pieces.windows(2).find(bends).map(|pair| pair[0].span.high).filter(|_| is_whole)
    }

    fn has_poles(self) -> bool {
        matches!(self, Self::Tan | Self::Power(OrderedFloat(..0.0)))
    }

    /// Cuts an interval into pieces, in ascending order. If it spans many periods, only those at
    /// its ends are returned. Returns `None` if it is too far out to find the turning points.
    fn pieces(self, operand: Interval) -> Option<SmallVec<[Piece; 2]>> {
        let operand = operand.meet(self.domain());
        let piece =
            |whole: Interval, inside| Piece { function: self, span: operand.meet(whole), inside };
        let mut pieces: SmallVec<_> = match self {
            _ if operand.is_empty() => SmallVec::new(),
            Self::Sin | Self::Cos | Self::Tan if operand.magnitude() > FURTHEST_PERIOD => {
                return None;
            }
            Self::Sin | Self::Cos | Self::Tan => {
                let [first, last] =
                    [operand.low, operand.high].map(|it| (it / FRAC_PI_2).floor() as i64);
                let ends = (first - 1..=(last + 1).min(first + QUARTERS))
                    .chain((last - QUARTERS).max(first + QUARTERS + 1)..=last + 1);
                let at = |quarter: f64| quarter * FRAC_PI_2;
                let quarter = |it: f64| piece(Interval::new(at(it), at(it + 1.0)), at(it + 0.5));
                ends.map(|it| quarter(it as f64)).collect()
            }
            Self::Acosh => [piece(Interval::ALL, 2.0)].into_iter().collect(),
            Self::Exp => [piece(Interval::ALL, 0.5)].into_iter().collect(),
            _ if self.domain().low == 0.0 => [piece(Interval::ALL, 0.5)].into_iter().collect(),
            _ => [piece(Interval::at_most(0.0), -0.5), piece(Interval::at_least(0.0), 0.5)].into(),
        };
        // A piece that only touches the interval adds nothing to its neighbour.
        pieces
            .retain(|it| !it.span.is_empty() && (it.span.width() > 0.0 || operand.width() == 0.0));
        Some(pieces)
    }
}

impl Piece {
    fn is_rising(self) -> bool {
        self.function.slope(self.inside).is_sign_positive()
    }

    fn is_convex(self) -> bool {
        use Unary::*;
        let x = self.inside;
        match self.function {
            Power(exponent) => {
                let is_mirrored = x < 0.0 && *exponent % 2.0 != 0.0;
                (0.0..=1.0).contains(&*exponent) == is_mirrored
            }
            Exp | Cosh => true,
            Ln | Log2 | Log10 | Acosh => false,
            Sin | Cos => self.function.apply(x) < 0.0,
            Tan => x.tan() > 0.0,
            Asin | Sinh | Atanh => x > 0.0,
            Acos | Atan | Tanh | Asinh => x < 0.0,
        }
    }

    /// At a pole, the value is the limit from within the piece.
    fn at(self, x: f64) -> f64 {
        let value = self.function.apply(if x == 0.0 { x.copysign(self.inside) } else { x });
        // The double that stands for a pole of the tangent may lie on either side of it.
        let is_at_pole = self.function == Unary::Tan && value.abs() > 1e8;
        if is_at_pole && (value * self.inside.tan() < 0.0 || self.is_near_end(x)) {
            return f64::INFINITY.copysign(self.inside.tan());
        }
        value
    }

    fn is_near_end(self, x: f64) -> bool {
        let room = 8.0 * f64::EPSILON * x.abs().max(1.0);
        (x - self.inside).abs() > FRAC_PI_2 / 2.0 - room
    }

    fn image(self) -> Interval {
        Interval::enclosing([self.at(self.span.low), self.at(self.span.high)])
    }

    /// The part of the span whose values may be `wanted`. Bisection needs no inverse function.
    fn preimage(self, wanted: Interval) -> Interval {
        let (sign, wanted) = if self.is_rising() { (1.0, wanted) } else { (-1.0, -wanted) };
        let Interval { low, high } = self.span;
        let from = last_where(low, high, |x| sign * self.at(x) < wanted.low);
        let to = last_where(high, low, |x| sign * self.at(x) > wanted.high);
        Interval::enclosing([from, to])
    }
}

/// Bisects from `from` towards `to`, for the last double at which `holds` is true. Returns `from`
/// if it is false even there.
fn last_where(from: f64, to: f64, holds: impl Fn(f64) -> bool) -> f64 {
    if !holds(from) {
        return from;
    }
    let (mut inside, mut outside) = (to_ordinal(from), to_ordinal(to));
    while inside.abs_diff(outside) > 1 {
        let middle = inside.midpoint(outside);
        *if holds(from_ordinal(middle)) { &mut inside } else { &mut outside } = middle;
    }
    from_ordinal(inside)
}
