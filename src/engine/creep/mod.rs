//! Cuts short a *creep*: a cycle of inequalities that push each other's bounds in small steps.
//!
//! Over wide domains, `x + z < y` and `y < x` with `z ≥ 0` would take for ever to fail, one step at
//! a time. Their sum fails at once.

mod period;

use std::collections::BTreeMap;

use super::trace::{self, Expression, Fact, Operand, Source, Tracer};
use super::{Atom, Base, Conflict, Engine, Inequality, IntVar, PropagatorId, State, saturate};

/// The sum is tried from this many different pushes on the cycle, since rounding makes the result
/// depend on where it starts. More starts cut more creeps, at the price of one sum each.
const STARTS: usize = 4;
/// Nothing more is added to a sum that has over this many terms and conditions. A higher limit
/// follows longer cycles, with more work and longer reasons.
const MOST_TERMS: usize = 256;
/// A traced sum stays below 2^80, so that a proof has room to multiply it.
const LARGEST_TRACED: i128 = 1 << 80;

/// A variable whose lower bound was raised, and the propagator that raised it.
pub(super) type Push = (IntVar, PropagatorId);

/// `Σ coefficient · variable ≤ bound` under the conditions. The coefficients are positive.
#[derive(Default)]
struct Cut {
    terms: BTreeMap<IntVar, i128>,
    bound: i128,
    conditions: Vec<Atom>,
    /// Where the trace has it, if there is one.
    source: Source,
}

impl Cut {
    /// Returns `None` if a condition doesn't hold. Here and below, `None` also stands for an
    /// overflow.
    fn new(inequality: Inequality, state: &State) -> Option<Self> {
        let Inequality { terms, bound, conditions } = inequality;
        let mut cut = Self { terms: BTreeMap::new(), bound, conditions, source: Source::default() };
        for (coefficient, int) in terms {
            let constant = match int.base {
                Base::Var(var) => {
                    cut.add_term(var, i128::from(coefficient) * i128::from(int.scale))?;
                    int.offset
                }
                Base::Lit(_) => {
                    cut.conditions.push(int.at_least(state.lower(int)));
                    state.lower(int)
                }
            };
            cut.bound = cut.bound.checked_sub(i128::from(coefficient) * i128::from(constant))?;
        }
        cut.conditions.iter().all(|&atom| state.holds(atom)).then_some(cut)
    }

    fn add_term(&mut self, var: IntVar, coefficient: i128) -> Option<()> {
        let (same, opposite) = (self.terms.remove(&var), self.terms.remove(&-var));
        let sum = coefficient.checked_add(same.unwrap_or(0) - opposite.unwrap_or(0))?;
        if sum != 0 {
            self.terms.insert(if sum > 0 { var } else { -var }, sum.abs());
        }
        Some(())
    }

    /// Adds the multiple of `other` that cancels `var`, and rounds (a Chvátal-Gomory cut).
    fn eliminate(&mut self, var: IntVar, other: Self, state: &State) -> Option<()> {
        let (mine, theirs) = (*self.terms.get(&var)?, *other.terms.get(&-var)?);
        for coefficient in self.terms.values_mut() {
            *coefficient = coefficient.checked_mul(theirs)?;
        }
        for (var, coefficient) in other.terms {
            self.add_term(var, coefficient.checked_mul(mine)?)?;
        }
        self.bound = self.bound.checked_mul(theirs)?.checked_add(other.bound.checked_mul(mine)?)?;
        for condition in other.conditions {
            if !self.conditions.contains(&condition) {
                self.conditions.push(condition);
            }
        }
        let divisor = self.terms.values().fold(0, |common, &each| num_integer::gcd(common, each));
        if divisor > 1 {
            self.terms.values_mut().for_each(|coefficient| *coefficient /= divisor);
            self.bound = self.bound.div_euclid(divisor);
        }
        let parts = [(theirs, self.source), (mine, other.source)];
        self.trace(state, |it| {
            trace::Cut::Quotient(it.add(Fact::Combination(parts.into())), divisor.max(1))
        })
    }

    /// States it to the tracer, if there is one. A false condition then adds enough to make any values pass.
    fn trace(&mut self, state: &State, why: impl FnOnce(&mut Tracer) -> trace::Cut) -> Option<()> {
        if state.is_traced() {
            let excess = self.terms.iter().try_fold(-self.bound, |sum, (&var, coefficient)| {
                sum.checked_sub(coefficient.checked_mul(state.root_lower(-var).into())?)
            });
            let excess = excess.filter(|it| it.abs() < LARGEST_TRACED)?.max(1);
            let terms = self.terms.iter().map(|(&var, &it)| (-it, Operand::Int(var)));
            let switches =
                self.conditions.iter().map(|&it| (excess, Operand::Atom(state.resolve(!it))));
            let slack = Expression { terms: terms.chain(switches).collect(), constant: self.bound };
            state.trace(|tracer| {
                let why = why(tracer);
                self.source = tracer.add_cut(slack, why);
            });
        }
        Some(())
    }

    /// The lower bound that the cut gives `target`; `i64::MAX` if it can't hold at all.
    fn lower_bound(&self, target: IntVar, state: &State) -> Option<i64> {
        let room = self.others(target).try_fold(self.bound, |room, var| {
            room.checked_sub(self.terms[&var].checked_mul(state.var_lower(var).into())?)
        })?;
        Some(match self.terms.get(&-target) {
            Some(&coefficient) => saturate(room.div_euclid(coefficient)).saturating_neg(),
            None if room < 0 => i64::MAX,
            None => i64::MIN,
        })
    }

    fn reason(&self, target: IntVar, state: &State) -> Vec<Atom> {
        let bounds = self.others(target).map(|var| var.at_least(state.var_lower(var)));
        bounds.chain(self.conditions.iter().copied()).collect()
    }

    fn others(&self, target: IntVar) -> impl Iterator<Item = IntVar> {
        self.terms.keys().copied().filter(move |&var| var != -target)
    }
}

impl Engine {
    /// Adds up the inequalities behind some recent pushes, and infers what their sum implies.
    pub(super) fn cut_creep(&mut self, pushes: &[Push]) -> Result<(), Conflict> {
        if !self.state.is_traced()
            && let Some(reason) = self.endless_period(pushes)
        {
            return self.state.fail(reason);
        }
        // The latest pushes may be side effects of the cycle and not part of it, so start a quarter
        // of the way back along the chain.
        let chain = self.chain_behind(pushes);
        for &start in chain[chain.len() / 4..].iter().take(STARTS) {
            let mut best = None;
            self.sum_backwards(&pushes[..=start], &mut best);
            if let Some((atom, reason, source)) = best {
                let (inferences, state) = (self.state.inferences, &mut self.state);
                state.trace(|it| it.cite(source));
                state.imply(atom, reason)?;
                state.trace_events(inferences, None);
            }
        }
        Ok(())
    }

    fn cut_behind(&self, (var, propagator): Push) -> Option<Cut> {
        Cut::new(self.propagators[propagator.index()].inequality(var, &self.state)?, &self.state)
    }

    fn traced_cut_behind(&self, push: Push) -> Option<Cut> {
        let mut cut = self.cut_behind(push)?;
        cut.trace(&self.state, |it| trace::Cut::Instance(it.source_of(Some(push.1))))?;
        Some(cut)
    }

    /// The indices of the last push, of the latest push that caused it, of that one's cause, and so
    /// on.
    fn chain_behind(&self, pushes: &[Push]) -> Vec<usize> {
        let cause = |&effect: &usize| {
            let cut = self.cut_behind(pushes[effect])?;
            pushes[..effect].iter().rposition(|(var, _)| cut.terms.contains_key(var))
        };
        std::iter::successors(pushes.len().checked_sub(1), cause).collect()
    }

    /// Starts from the last push's inequality, and adds those of earlier pushes to cancel their
    /// variables. `best` gets the strongest bound that any of these sums implies, with its reason.
    fn sum_backwards(
        &self,
        pushes: &[Push],
        best: &mut Option<(Atom, Vec<Atom>, Source)>,
    ) -> Option<()> {
        let (&(target, propagator), earlier) = pushes.split_last()?;
        let mut cut = self.traced_cut_behind((target, propagator))?;
        let mut to_beat = self.state.var_lower(target);
        for &push in earlier.iter().rev() {
            if !cut.terms.contains_key(&push.0)
                || cut.terms.len() + cut.conditions.len() > MOST_TERMS
            {
                continue;
            }
            cut.eliminate(push.0, self.traced_cut_behind(push)?, &self.state)?;
            let bound = cut.lower_bound(target, &self.state)?;
            if bound > to_beat {
                to_beat = bound;
                *best = Some((target.at_least(bound), cut.reason(target, &self.state), cut.source));
            }
        }
        Some(())
    }
}
