//! Long chains of equations `total[i] = total[i - 1] + step[i]`.
//!
//! On exact bounds, fixing one step moves all later totals, so one dive fills the trail with n²/2
//! events. Here the rows between totals lag: they let a bound fall behind by a part of its domain,
//! and so move it only log n times. A few checkpoints stay exact, by a sum of all the steps from
//! each to the next, so that a limit on the last total still acts at once.

use super::Lowering;
use super::sum::Sum;
use crate::engine::{Base, Int, Lit};
use crate::propagators::{LinearAtMost, Term};
use crate::structure::Link;

/// Fixing a step costs an event for each checkpoint. With fewer, failures are noticed later.
const CHECKPOINTS: usize = 16;

impl Lowering<'_> {
    /// Before any constraint: notes the totals of the long chains, and posts their checkpoints.
    pub(super) fn post_running_totals(&mut self) {
        let fewest = self.plan.fewest_lagging_links;
        for chain in self.structure.chains.iter().filter(|it| it.len() >= fewest) {
            for total in chain.iter().flat_map(|link| link.totals) {
                if let Base::Var(var) = self.int(total).base {
                    self.running_totals.insert(var.integer());
                }
            }
            for stretch in chain.chunks(chain.len().div_ceil(CHECKPOINTS).max(2)) {
                let Some(sum) = self.added_up(stretch) else { continue };
                for half in [sum.negated(), sum] {
                    let state = &self.engine.state;
                    let linear = LinearAtMost::new(Lit::TRUE, &half.terms, half.bound, state);
                    self.engine.post(linear);
                }
            }
        }
    }

    /// Whether a sum would carry pushes from one running total to another.
    pub(super) fn joins_running_totals(&self, sum: &Sum) -> bool {
        let is_total = |term: &&Term| matches!(term.base, Base::Var(var) if self.running_totals.contains(&var.integer()));
        !self.running_totals.is_empty() && sum.terms.iter().filter(is_total).count() >= 2
    }

    /// The sum of successive links, in which the inner totals cancel. `None` if it overflows.
    fn added_up(&self, links: &[Link]) -> Option<Sum> {
        let (mut terms, mut bound) = (Vec::new(), 0_i128);
        for link in links {
            let sum = self.linear_sum(link.equation.of(self.model).as_equation()?).ok()?;
            let sign = link.sign * links[0].sign;
            terms.extend(sum.terms.iter().map(|it| (sign * it.coefficient, Int::from(it.base))));
            bound = bound.checked_add(i128::from(sign) * sum.bound)?;
        }
        self.sum(terms, bound.try_into().ok()?).ok()
    }
}
