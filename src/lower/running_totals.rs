//! Long chains of equations `total[i] = total[i - 1] + step[i]`.
//!
//! With exact bounds, fixing one step moves all later totals, so one dive puts n²/2 events on the
//! trail. Here the sums between totals **lag**: they move a bound only by a large part of its domain,
//! and so only about log n times. A few totals are **checkpoints**, which stay exact through one sum
//! of all the steps from each to the next. A limit on the last total therefore still acts at once.

use super::encoder::{Encoder, Sum};
use crate::engine::{Int, Lit};
use crate::model::Model;
use crate::propagators::LinearAtMost;
use crate::structure::Link;

/// A chain gets up to 16 checkpoints. Fixing a step costs an event for each, so more would fill the
/// trail again. With fewer, a failure is noticed later.
const CHECKPOINTS: usize = 16;

/// Makes the chain's totals lag, and posts its checkpoints. It comes before the links are posted.
pub fn post(encoder: &mut Encoder, model: &Model, chain: &[Link]) {
    chain.iter().flat_map(|link| link.totals).for_each(|total| encoder.let_lag(encoder.int(total)));
    for stretch in chain.chunks(chain.len().div_ceil(CHECKPOINTS).max(2)) {
        let Some(sum) = added_up(encoder, model, stretch) else { continue };
        for half in [sum.negated(), sum] {
            let linear =
                LinearAtMost::new(Lit::TRUE, &half.terms, half.bound, &encoder.engine.state);
            encoder.engine.post(linear);
        }
    }
}

/// The sum of successive links, in which the inner totals cancel. `None` if it overflows.
fn added_up(encoder: &Encoder, model: &Model, links: &[Link]) -> Option<Sum> {
    let (mut terms, mut bound) = (Vec::new(), 0_i128);
    for link in links {
        let sum = encoder.linear_sum(link.equation.of(model).as_equation()?).ok()?;
        let sign = link.sign * links[0].sign;
        terms.extend(sum.terms.iter().map(|it| (sign * it.coefficient, Int::from(it.base))));
        bound = bound.checked_add(i128::from(sign) * sum.bound)?;
    }
    encoder.sum(terms, bound.try_into().ok()?).ok()
}
