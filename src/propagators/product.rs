//! `result = left · right`, on bounds, for any signs.

use num_integer::Integer;

use super::pace::Pace;
use crate::engine::{
    Base, Change, Conflict, Inequality, Int, IntVar, Priority, Propagator, State, Subscriptions,
};

pub struct Product {
    left: Int,
    right: Int,
    result: Int,
    pace: Pace,
}

impl Product {
    pub fn new(left: Int, right: Int, result: Int) -> Self {
        Self { left, right, result, pace: Pace::default() }
    }

    /// The ways to write the constraint as `z = x · y` with `y ≥ 0`. Each is used only to raise the
    /// lower bounds of `x` and `z`, so the list has `x` with both signs.
    fn orientations(&self, state: &State) -> impl Iterator<Item = [Int; 3]> + use<> {
        let z = self.result;
        let with_sign = |x: Int, y: Int| match state.bounds(y) {
            (0.., _) => Some([[x, y, z], [-x, y, -z]]),
            (_, ..=0) => Some([[-x, -y, z], [x, -y, -z]]),
            _ => None,
        };
        [with_sign(self.left, self.right), with_sign(self.right, self.left)]
            .into_iter()
            .flatten()
            .flatten()
    }

    /// Where both factors may have either sign.
    fn propagate_across_zero(&self, state: &mut State) -> Result<(), Conflict> {
        let (x, y) = (self.left, self.right);
        for (x, z) in [(x, self.result), (-x, -self.result)] {
            let ((x_low, x_high), (y_low, y_high)) = (state.bounds(x), state.bounds(y));
            let corners = [(x_low, y_low), (x_low, y_high), (x_high, y_low), (x_high, y_high)];
            let least =
                corners.into_iter().map(|(a, b)| a.saturating_mul(b)).fold(i64::MAX, i64::min);
            let reason =
                [x.at_least(x_low), x.at_most(x_high), y.at_least(y_low), y.at_most(y_high)];
            state.imply(z.at_least(least), reason)?;

            // If the product isn't zero, no factor is larger in magnitude.
            let (z_low, z_high) = state.bounds(z);
            if z_low > 0 {
                for factor in [x, -x, y, -y] {
                    state.imply(factor.at_most(z_high), [z.at_least(1), z.at_most(z_high)])?;
                }
            }
        }
        Ok(())
    }
}

/// The lower bounds of `z` and `x` in `z = x · y`, where `y ≥ 0`.
fn raise_lower_bounds([x, y, z]: [Int; 3], pace: &Pace, state: &mut State) -> Result<(), Conflict> {
    let (x_low, (y_low, y_high)) = (state.lower(x), state.bounds(y));
    if x_low >= 0 {
        let reason = [x.at_least(x_low), y.at_least(y_low)];
        state.imply(z.at_least(x_low.saturating_mul(y_low)), reason)?;
    } else {
        let reason = [x.at_least(x_low), y.at_least(0), y.at_most(y_high)];
        state.imply(z.at_least(x_low.saturating_mul(y_high)), reason)?;
    }

    let z_low = state.lower(z);
    let divisor = if z_low > 0 { y_high } else { y_low };
    if divisor == 0
        || x_low.saturating_mul(divisor) >= z_low
        || !(y_low == y_high || pace.allows_push(x, state))
    {
        return Ok(());
    }
    let quotient = Integer::div_ceil(&z_low, &divisor);
    let too_small = z.at_least((quotient - 1).saturating_mul(divisor).saturating_add(1));
    if z_low > 0 {
        state.imply(x.at_least(quotient), [too_small, y.at_least(0), y.at_most(y_high)])
    } else {
        state.imply(x.at_least(quotient), [too_small, y.at_least(y_low)])
    }
}

impl Propagator for Product {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        for int in [self.left, self.right, self.result] {
            on.change(Change::Bounds(int));
        }
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.spend(12);
        self.pace.count_run(state);
        let mut orientations = self.orientations(state).peekable();
        if orientations.peek().is_none() {
            return self.propagate_across_zero(state);
        }
        orientations.try_for_each(|orientation| raise_lower_bounds(orientation, &self.pace, state))
    }

    /// With the narrower factor at one of its bounds, the product is linear in the other.
    fn inequality(&self, pushed: IntVar, state: &State) -> Option<Inequality> {
        // A proof would have to go through the bits of the factor for this, so a traced search does without.
        (!state.is_traced()).then_some(())?;
        let is_pushed = |int: Int| int.base == Base::Var(pushed);
        let [x, y, z] = (self.orientations(state))
            .filter(|&[x, _, z]| is_pushed(x) || is_pushed(z))
            .min_by_key(|&[_, y, _]| state.upper(y) - state.lower(y))?;
        // Either `z ≥ factor · x`, or the same for their negations.
        let (x, z) = if is_pushed(z) { (x, z) } else { (-x, -z) };
        let (factor, conditions) = match (state.bounds(x), state.bounds(y)) {
            ((0.., _), (low, _)) => (low, vec![x.at_least(0), y.at_least(low)]),
            ((_, ..=0), (_, high)) => (high, vec![x.at_most(0), y.at_most(high)]),
            (_, (low, high)) => (low, vec![y.at_least(high), y.at_most(low)]),
        };
        Some(Inequality { terms: vec![(factor, x), (1, -z)], bound: 0, conditions })
    }
}
