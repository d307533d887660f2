//! Sums that core-guided search adds at the root of an engine that already has its model.

use super::encoder::Sum;
use crate::engine::{Base, Engine, Expression, Int, Lit, State};
use crate::propagators::LinearAtMost;

/// The magnitudes of a sum's terms add up to at most 2^60, so that no total of some of them
/// overflows.
const LARGEST_MAGNITUDE: i128 = 1 << 60;

/// `Σ weight · term + constant`. The weights are positive, no term is fixed, and no two are views
/// of the same variable.
pub struct WeightedSum {
    pub terms: Vec<(i64, Int)>,
    pub constant: i64,
}

impl WeightedSum {
    /// `None` if its values are too large.
    pub fn new(
        terms: impl Iterator<Item = (i64, Int)>,
        constant: i64,
        state: &State,
    ) -> Option<Self> {
        let sum = Sum::new(terms, constant.checked_neg()?, state).ok()?;
        let reaches = sum.terms.iter().map(|it| it.lower(state).abs().max(it.upper(state).abs()));
        (reaches.sum::<i128>() + sum.bound.abs() <= LARGEST_MAGNITUDE).then(|| Self {
            terms: sum.terms.iter().map(|term| (term.coefficient, term.base.into())).collect(),
            constant: -sum.bound as i64,
        })
    }
}

/// A new integer that equals the total of some terms of a [`WeightedSum`].
pub fn post_total(parts: &[Int], engine: &mut Engine) -> Int {
    let low = parts.iter().map(|&part| engine.state.lower(part)).sum();
    let high = parts.iter().map(|&part| engine.state.upper(part)).sum();
    let total = engine.extend(low, high, |values, state| {
        parts.iter().map(|&part| values.value(part, state)).sum()
    });
    if let Base::Var(var) = total.base {
        let (parts, state) = (parts.iter().map(|&part| (1, part)), &engine.state);
        state.trace(|it| it.add_total(var, Expression::new(parts, 0, state), state));
    }
    let terms = parts.iter().map(|&part| (1, part)).chain([(-1, total)]);
    let sum = Sum::new(terms, 0, &engine.state).expect("a weighted sum is far from overflow");
    for half in [sum.negated(), sum] {
        engine.post(LinearAtMost::new(Lit::TRUE, &half.terms, half.bound, &engine.state));
    }
    total
}
