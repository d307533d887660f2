//! Choosing where to split the range of a function's operand.

use crate::engine::{Atom, State};
use crate::nonlinear::envelopes::Curve;
use crate::propagators::Real;
use crate::real::ROOM;

/// Once all values of an argument are beyond this, no split would tell more.
const OVERFLOW: f64 = 1e300;
/// A split leaves each side at least this part of the interval.
const LEAST_SIDE: f64 = 0.25;

/// Splits the widest operand of the function that the `relaxed` point misses most.
pub(super) fn split(curves: &[Curve], relaxed: Option<&[f64]>, state: &State) -> Option<Atom> {
    let has_overflowed = |real: &Real| real.interval(state).clamp(0.0).abs() > OVERFLOW;
    if curves.iter().flat_map(|curve| &curve.reals).any(has_overflowed) {
        return None;
    }
    let root_width = |real: Real| {
        -real.bound(state.at_root().lower(-real.int)) - real.bound(state.at_root().lower(real.int))
    };
    let openness = |real: Real| match (real.interval(state), root_width(real)) {
        (interval, _) if !interval.is_bounded() => f64::MAX,
        (interval, whole) => interval.width() / whole.min(interval.magnitude().max(1.0) * 1e3),
    };
    let candidates = curves.iter().flat_map(|curve| [0, 1].map(|argument| (curve, argument)));
    let score = |&(curve, argument): &(&Curve, usize)| {
        let miss = relaxed.map_or(1.0, |it| curve.miss(it).0.min(f64::MAX) + ROOM);
        miss.sqrt() * openness(curve.reals[argument]).sqrt().sqrt()
    };
    let (curve, argument) = candidates
        .filter(|it| it.0.reals[it.1].can_split(state))
        .max_by(|a, b| score(a).total_cmp(&score(b)))?;
    let (real, interval) = (curve.reals[argument], curve.reals[argument].interval(state));
    let value = relaxed.map_or(interval.middle(), |it| curve.operands[argument].value(it));
    let side = LEAST_SIDE * interval.width();
    let point = if side.is_finite() {
        value.clamp(interval.low + side, interval.high - side)
    } else {
        interval.middle()
    };
    let bend = curve.as_unary(state).and_then(|(function, _)| function.bend_within(interval));
    let point = bend.filter(|it| interval.low < *it && *it < interval.high).unwrap_or(point);
    Some(real.split(point, value > point, state))
}
