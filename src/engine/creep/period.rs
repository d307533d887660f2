//! Refutes a creep that is periodic.
//!
//! `x = 4y + 1` and `x = 2z` have real solutions everywhere, so no sum of them fails. Yet they have
//! no integer solution, and rounding pushes the bounds up for ever.
//!
//! Suppose that some pushes raise the lower bounds from `l` to `l + d`, and that shifting all
//! variables by `d` leaves each of their inequalities unchanged. Then the same pushes raise
//! `l + k·d` to `l + (k + 1)·d` for every integer `k`. The bounds grow without limit, so there is
//! no solution.

use std::collections::BTreeMap;

use super::{Cut, Push};
use crate::engine::{Atom, Engine, IntVar, State};

/// A push counts as part of a creep only if it has happened at least this often. A lower number
/// lets in pushes that have nothing to do with the cycle; a higher one misses long cycles.
const FEWEST_REPEATS: usize = 4;
/// A creep with more distinct pushes isn't replayed, nor is an inequality with more terms. Setting
/// up the replay takes time with the square of this.
const MOST_RULES: usize = 128;

/// The inequality of one push: `divisor · target ≥ Σ coefficient · source - bound`. The target and
/// the sources are indices into a list of lower bounds.
struct Rule {
    target: usize,
    divisor: i128,
    sources: Vec<(i128, usize)>,
    bound: i128,
    conditions: Vec<Atom>,
    /// Whether it has pushed since the checkpoint.
    has_fired: bool,
}

impl Rule {
    /// `None` stands for an overflow, here and below.
    fn sum(&self, value: impl Fn(usize) -> i128) -> Option<i128> {
        let add = |sum: i128, &(coefficient, source): &(i128, usize)| {
            sum.checked_add(coefficient.checked_mul(value(source))?)
        };
        self.sources.iter().try_fold(0, add)
    }

    /// Raises the target's bound in `lower` as far as the rule implies. Returns whether it rose.
    fn apply(&mut self, lower: &mut [i128]) -> Option<bool> {
        let room = self.bound.checked_sub(self.sum(|source| lower[source])?)?;
        let reached = i64::try_from(room.div_euclid(self.divisor).checked_neg()?).ok()?.into();
        let pushes = reached > lower[self.target];
        lower[self.target] = lower[self.target].max(reached);
        self.has_fired |= pushes;
        Some(pushes)
    }
}

/// The inequalities of the repeated pushes, which are run on a copy of the bounds.
#[derive(Default)]
struct Replay {
    vars: Vec<IntVar>,
    rules: Vec<Rule>,
}

impl Replay {
    fn position(&mut self, var: IntVar) -> usize {
        self.vars.iter().position(|&it| it == var).unwrap_or_else(|| {
            self.vars.push(var);
            self.vars.len() - 1
        })
    }

    fn add(&mut self, target: IntVar, cut: Cut) {
        let Some(&divisor) = cut.terms.get(&-target) else { return };
        let sources = cut.others(target).map(|var| (cut.terms[&var], self.position(var))).collect();
        let (target, Cut { bound, conditions, .. }) = (self.position(target), cut);
        self.rules.push(Rule { target, divisor, sources, bound, conditions, has_fired: false });
    }

    /// Runs the rules until the bounds have shifted by a period, and returns the reason for the
    /// failure. This is Brent's cycle detection: each round is compared with a checkpoint, which is
    /// moved after 1, 2, 4, ... rounds.
    fn refutation(&mut self, rounds: usize, state: &State) -> Option<Vec<Atom>> {
        let mut lower: Vec<i128> = self.vars.iter().map(|&it| state.var_lower(it).into()).collect();
        let mut checkpoint = lower.clone();
        for round in 1..=rounds {
            let apply = |any: bool, rule: &mut Rule| Some(rule.apply(&mut lower)? || any);
            self.rules.iter_mut().try_fold(false, apply).filter(|&has_pushed| has_pushed)?;
            let shift = |position: usize| lower[position] - checkpoint[position];
            let is_kept = |it: &Rule| {
                it.sum(shift)
                    .is_some_and(|sum| it.divisor.checked_mul(shift(it.target)) == Some(sum))
            };
            let fired = || self.rules.iter().filter(|rule| rule.has_fired);
            if fired().all(is_kept) {
                // The bounds that move needn't be in the reason. Shifted back by enough periods,
                // they hold in any solution, and the pushes lead on from there.
                let resting = fired().flat_map(|rule| &rule.sources).filter(|it| shift(it.1) == 0);
                let bounds = resting.map(|&(_, it)| self.vars[it].at_least(lower[it] as i64));
                let conditions = fired().flat_map(|rule| rule.conditions.iter().copied());
                let reason: Vec<Atom> = bounds.chain(conditions).collect();
                return reason.iter().all(|&atom| state.holds(atom)).then_some(reason);
            }
            if round.is_power_of_two() {
                checkpoint.clone_from(&lower);
                self.rules.iter_mut().for_each(|rule| rule.has_fired = false);
            }
        }
        None
    }
}

impl Engine {
    /// If some of the pushes would go on for ever, returns the atoms that make them do so.
    pub(super) fn endless_period(&self, pushes: &[Push]) -> Option<Vec<Atom>> {
        let mut repeats = BTreeMap::new();
        for &(var, propagator) in pushes {
            repeats.entry((var, propagator.index())).or_insert((propagator, 0)).1 += 1;
        }
        repeats.retain(|_, &mut (_, count)| count >= FEWEST_REPEATS);
        if repeats.is_empty() || repeats.len() > MOST_RULES {
            return None;
        }
        let mut replay = Replay::default();
        for (&(var, _), &(propagator, _)) in &repeats {
            let cut = self.cut_behind((var, propagator));
            cut.filter(|it| it.terms.len() <= MOST_RULES)
                .into_iter()
                .for_each(|it| replay.add(var, it));
        }
        // This number of rounds makes the replay take about as long as the pushes themselves did.
        replay.refutation(4 * pushes.len() / repeats.len(), &self.state)
    }
}
