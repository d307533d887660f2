//! `condition → Σ coefficient · base ≤ bound`, on bounds.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::MOST_CHEAP_TERMS;
use super::sum_reasons::{SumReasons, Term};
use crate::engine::{
    Atom, Cell, Change, Conflict, Inequality, IntVar, Lit, Past, Priority, Propagator, State,
    Subscriptions, saturate,
};

/// A sum runs in `i64` if its terms' ranges add up to no more than this, and so does its slack.
const NARROW_SPAN: i128 = 1 << 61;
/// The payload for the inference that the condition is false. Others are indices of terms.
const VIOLATED: u32 = u32::MAX;
/// A lagging bound may be behind by the domain's width divided by this. A larger divisor keeps it
/// nearer to exact, with more events: across 10,000 values it moves 32 times with 4, and 140 times
/// with 16.
const LAG_DIVISOR: i64 = 4;

/// No base occurs twice, and the terms' magnitudes add up to less than 2^126.
///
/// With `LAGS`, a bound is moved below the root only if that removes over a quarter of its domain.
/// A violation is still always noticed.
pub struct LinearAtMost<const LAGS: bool = false> {
    condition: Lit,
    /// Each with how far it could vary at the root, widest first, so that a scan can stop early. Most sums are
    /// short, and holding their terms in place saves a cache miss in each run.
    terms: SmallVec<[(Term, i64); 3]>,
    bound: i128,
    /// The bound less the terms' lower bounds, kept by the engine. Absent if it needs 128 bits.
    slack: Option<Cell>,
    reasons: SumReasons,
}

impl LinearAtMost {
    pub fn new(condition: Lit, terms: &[Term], bound: i128, state: &State) -> Self {
        let span = |term: Term| saturate(term.upper(state) - term.lower(state));
        let mut terms: SmallVec<_> = terms.iter().map(|&term| (term, span(term))).collect();
        terms.sort_by_key(|&(_, span)| Reverse(span));
        Self { condition, terms, bound, slack: None, reasons: SumReasons::default() }
    }

    pub fn lagging(self) -> LinearAtMost<true> {
        let Self { condition, terms, bound, slack, reasons } = self;
        LinearAtMost { condition, terms, bound, slack, reasons }
    }
}

impl<const LAGS: bool> LinearAtMost<LAGS> {
    /// A term with `steps` steps between its bounds is pruned once the slack allows fewer than this
    /// many.
    fn demanded(steps: i64, state: &State) -> i64 {
        if LAGS && state.level() > 0 { steps - steps / LAG_DIVISOR } else { steps }
    }

    fn wide_slack(&self, state: &State) -> i128 {
        self.bound - self.terms.iter().map(|(term, _)| term.lower(state)).sum::<i128>()
    }

    /// Prunes the terms. Returns the threshold for the slack: until it falls below that, there is
    /// nothing more to prune.
    fn prune(&self, slack: i64, state: &mut State) -> Result<i64, Conflict> {
        let mut widest = 0;
        for (index, &(Term { coefficient, base }, span)) in self.terms.iter().enumerate() {
            if span <= slack {
                state.spend(index);
                return Ok(widest.max(span));
            }
            let (low, high) = state.bounds(base.into());
            let mut steps = high - low;
            if coefficient * Self::demanded(steps, state) > slack {
                steps = if coefficient > slack { 0 } else { slack / coefficient };
                state.imply_lazily(!base.at_least(low + steps + 1), index as u32)?;
            }
            widest = widest.max(coefficient * Self::demanded(steps, state));
        }
        state.spend(self.terms.len());
        Ok(widest)
    }

    fn propagate_wide(&self, state: &mut State) -> Result<(), Conflict> {
        state.spend(2 * self.terms.len());
        let slack = self.wide_slack(state);
        if slack < 0 {
            return state.imply_lazily((!self.condition).into(), VIOLATED);
        }
        if state.is_true(self.condition) {
            for (index, &(term, _)) in self.terms.iter().enumerate() {
                if term.upper(state) - term.lower(state) > slack {
                    let high = (term.lower(state) + slack).div_euclid(term.coefficient.into());
                    state.imply_lazily(!term.base.at_least(saturate(high + 1)), index as u32)?;
                }
            }
        }
        Ok(())
    }
}

impl<const LAGS: bool> Propagator for LinearAtMost<LAGS> {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        on.change(Change::True(self.condition));
        let span: i128 = self.terms.iter().map(|&(_, span)| i128::from(span)).sum();
        let slack = self.wide_slack(on.state());
        if span <= NARROW_SPAN && slack.abs() <= NARROW_SPAN {
            let cell = *self.slack.insert(on.new_cell(slack as i64));
            self.terms.iter().for_each(|(term, _)| on.drain(cell, term.coefficient, term.base));
        } else {
            self.terms.iter().for_each(|(term, _)| on.change(Change::Lower(term.base.into())));
        }
        if self.terms.len() <= MOST_CHEAP_TERMS { Priority::Cheap } else { Priority::Linear }
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let Some(cell) = self.slack else { return self.propagate_wide(state) };
        let slack = state.get(cell);
        let threshold = if slack < 0 || state.is_false(self.condition) {
            state.imply_lazily((!self.condition).into(), VIOLATED)?;
            i64::MIN
        } else if state.is_true(self.condition) {
            self.prune(slack, state)?
        } else {
            0
        };
        state.set_threshold(cell, threshold);
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let terms = self.terms.iter().map(|term| term.0);
        self.reasons.explain(terms, self.bound, (payload as usize, needed), past, reason);
        if payload != VIOLATED {
            reason.push(self.condition.into());
        }
    }

    fn inequality(&self, _pushed: IntVar, _state: &State) -> Option<Inequality> {
        let terms = self.terms.iter().map(|(term, _)| (term.coefficient, term.base.into()));
        let conditions = vec![self.condition.into()];
        Some(Inequality { terms: terms.collect(), bound: self.bound, conditions })
    }
}
