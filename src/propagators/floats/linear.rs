//! `condition → Σ coefficient · term ≤ bound`, over reals.

use dashu::rational::RBig;

use super::view::Real;
use crate::engine::{
    Atom, Change, Conflict, Lit, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::pace::Pace;
use crate::real::{Interval, Reading, SumLimits};

/// The ticks charged for one term in exact fractions.
const TICKS_PER_EXACT_TERM: usize = 100;
/// A run reads every term, so fixing the integers of a long sum one by one would take the square of its
/// length. Below the root, a sum of over 200 terms therefore waits after a run that has pruned no integer:
/// each time for twice as long, up to 20 ticks for each term. Completion holds the floats to it in any case.
const MOST_EAGER_TERMS: usize = 200;
const TICKS_WAITED_PER_TERM: u64 = 20;
/// It doesn't wait if 8 steps of an integer could use up its slack. The search would run far past that.
const LEAST_STEPS_TO_WAIT: f64 = 8.0;

pub struct FloatAtMost {
    condition: Lit,
    /// Each with a positive coefficient.
    terms: Box<[(f64, Real)]>,
    bound: f64,
    /// Whether the sum has to stay below the bound.
    is_strict: bool,
    /// By term: its least value when the run began. These are copied because two terms may be views
    /// of one variable, so that pruning one would change the other.
    lows: Vec<f64>,
    pace: Pace,
    may_wait: bool,
    /// The largest weight of an integer.
    largest_step: f64,
    /// The length of its last wait, and when that ends, in ticks.
    wait: u64,
    waits_until: u64,
}

impl FloatAtMost {
    pub fn new(
        condition: Lit,
        terms: impl IntoIterator<Item = (f64, Real)>,
        bound: f64,
        is_strict: bool,
    ) -> Self {
        let terms = terms.into_iter().filter(|term| term.0 != 0.0);
        let terms: Box<[(f64, Real)]> = terms
            .map(|(weight, it)| if weight > 0.0 { (weight, it) } else { (-weight, -it) })
            .collect();
        let may_wait =
            terms.len() > MOST_EAGER_TERMS && !is_strict && terms.iter().any(|it| it.1.is_float);
        let largest_step =
            terms.iter().filter(|it| !it.1.is_float).map(|it| it.0).fold(0.0, f64::max);
        Self {
            condition,
            terms,
            bound,
            is_strict,
            lows: Vec::new(),
            pace: Pace::default(),
            may_wait,
            largest_step,
            wait: 0,
            waits_until: 0,
        }
    }

    fn begin_wait(&mut self, ticks: u64, state: &State) {
        if self.may_wait {
            self.wait = ticks.min(TICKS_WAITED_PER_TERM * self.terms.len() as u64);
            self.waits_until = state.ticks() + self.wait;
        }
    }

    /// Whether the sum's least value reaches the bound, computed exactly in the numbers that the
    /// model wrote. If a constant couldn't be recovered for certain, only exact equality counts.
    fn reaches_bound(&self, state: &mut State) -> bool {
        state.spend(TICKS_PER_EXACT_TERM * self.terms.len());
        let Reading { value: mut slack, mut is_certain } = Reading::of(self.bound);
        for &(weight, real) in &self.terms {
            let low = match real.is_float {
                true => Reading::of(real.lower(state)),
                false => Reading { value: state.lower(real.int).into(), is_certain: true },
            };
            let weight = Reading::of(weight);
            slack -= weight.value * low.value;
            is_certain &= weight.is_certain && low.is_certain;
        }
        slack.is_zero() || (is_certain && slack < RBig::ZERO)
    }
}

impl Propagator for FloatAtMost {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        on.change(Change::True(self.condition));
        self.terms.iter().for_each(|term| on.change(Change::Lower(term.1.int)));
        Priority::Linear
    }

    /// A payload is the index of the term that was pruned, or the number of terms for a failure.
    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        if state.is_false(self.condition) || (state.level() > 0 && state.ticks() < self.waits_until)
        {
            return Ok(());
        }
        let mut wait = 2 * std::mem::take(&mut self.wait) + 1;
        state.spend(2 * self.terms.len());
        self.lows.clear();
        self.lows.extend(self.terms.iter().map(|&(weight, it)| weight * it.lower(state)));
        let limits = SumLimits::new(self.lows.iter().copied(), self.bound);
        if limits.is_violated() || (self.is_strict && limits.may_tie() && self.reaches_bound(state))
        {
            return state.imply_lazily((!self.condition).into(), self.terms.len() as u32);
        }
        if !state.is_true(self.condition) {
            self.begin_wait(wait, state);
            return Ok(());
        }
        wait *= u64::from(limits.limit(0.0) >= LEAST_STEPS_TO_WAIT * self.largest_step);
        self.pace.count_run(state);
        for (index, (&(weight, real), &low)) in self.terms.iter().zip(&self.lows).enumerate() {
            let limit = limits.limit(low) / weight;
            if limit < -(-real).lower(state) && self.pace.allows_push(real.int, state) {
                let limit = Interval::at_most(limit).padded().high;
                if (-real).is_worth_raising(-limit, state) {
                    state.imply_lazily(real.at_most(limit), index as u32)?;
                    wait *= u64::from(real.is_float);
                }
            }
        }
        self.begin_wait(wait, state);
        Ok(())
    }

    fn explain(&mut self, payload: u32, _: Atom, past: Past, reason: &mut Vec<Atom>) {
        let pruned = payload as usize;
        reason.extend((pruned < self.terms.len()).then_some(Atom::from(self.condition)));
        let others = self.terms.iter().enumerate().filter(|&(index, _)| index != pruned);
        reason.extend(others.map(|(_, (_, real))| real.int.at_least(past.lower(real.int))));
    }
}
