//! `condition → result = base ^ exponent`, on bounds, where the power rises with its base.

use num_integer::Roots;

use crate::engine::{Change, Conflict, Int, Lit, Priority, Propagator, State, Subscriptions};

/// The exponent is odd, or the base is never negative.
pub struct Power {
    pub condition: Lit,
    pub base: Int,
    pub exponent: u32,
    pub result: Int,
}

impl Power {
    /// `value ^ exponent` with the sign of `value`. That lets the same code find upper bounds of an
    /// even power, from the negated base and result.
    fn signed_power(&self, value: i64) -> i64 {
        value.signum() * value.abs().saturating_pow(self.exponent)
    }

    /// The least value whose signed power reaches `target`.
    fn ceiling_root(&self, target: i64) -> i64 {
        let root = target.signum() * target.abs().nth_root(self.exponent);
        root + i64::from(self.signed_power(root) < target)
    }
}

impl Propagator for Power {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        on.change(Change::True(self.condition));
        on.change(Change::Bounds(self.base));
        on.change(Change::Bounds(self.result));
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        for (base, result) in [(self.base, self.result), (-self.base, -self.result)] {
            let low = state.lower(base);
            let reached = result.at_least(self.signed_power(low));
            if state.holds(!reached) {
                state.imply((!self.condition).into(), [base.at_least(low), !reached])?;
            }
            if state.is_true(self.condition) {
                state.imply(reached, [self.condition.into(), base.at_least(low)])?;
                let root = self.ceiling_root(state.lower(result));
                let above_last = result.at_least(self.signed_power(root - 1) + 1);
                state.imply(base.at_least(root), [self.condition.into(), above_last])?;
            }
        }
        Ok(())
    }
}
