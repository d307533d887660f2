//! Linear inequalities. Each becomes clauses if it can, a difference if it has the form `x + c ≤
//! y`, and otherwise a propagator of its own.

use super::Encoder;
use super::failure::{Failure, Posted};
use super::sum::Sum;
use crate::engine::{Atom, Base, Int, Lit, saturate};
use crate::model::Linear;
use crate::propagators::{Difference, LinearAtMost, Term};

impl Encoder {
    pub fn sum(&self, terms: impl IntoIterator<Item = (i64, Int)>, bound: i64) -> Posted<Sum> {
        Sum::new(terms, bound, &self.engine.state)
    }

    /// `condition → smaller + gap ≤ larger`.
    pub fn precedes(&mut self, condition: Lit, smaller: Int, gap: i64, larger: Int) -> Posted {
        self.at_most(condition, self.sum([(1, smaller), (-1, larger)], -gap)?)
    }

    /// A new integer whose domain is the range of the sum of the terms, cut to `low..=high`. It is
    /// not yet tied to the sum.
    pub fn new_within(
        &mut self,
        terms: impl IntoIterator<Item = (i64, Int)>,
        low: i64,
        high: i64,
    ) -> Posted<Int> {
        let (sum, state) = (self.sum(terms, 0)?, &self.engine.state);
        let low = (sum.least(state) - sum.bound).max(low.into());
        let high = (sum.greatest(state) - sum.bound).min(high.into());
        if low > high {
            Err(Failure::Infeasible)
        } else if high.max(-low) > Int::LIMIT.into() {
            Err(Failure::TooLarge("a sum beyond 2^63"))
        } else {
            Ok(self.engine.new_int(low as i64, high as i64))
        }
    }

    /// An integer that equals the sum of two.
    pub fn plus(&mut self, a: Int, b: Int) -> Posted<Int> {
        if let Some(&total) = self.sums.totals.get(&[a, b]) {
            return Ok(total);
        }
        let total = self.new_within([(1, a), (1, b)], i64::MIN, i64::MAX)?;
        let sum = self.sum([(1, a), (1, b), (-1, total)], 0)?;
        self.at_most(Lit::TRUE, sum.negated())?;
        self.at_most(Lit::TRUE, sum)?;
        self.sums.totals.insert([a, b], total);
        Ok(total)
    }

    /// A literal that is true exactly if the sum is at most its bound.
    pub fn is_at_most(&mut self, sum: Sum) -> Posted<Lit> {
        let state = &self.engine.state;
        if sum.greatest(state) <= sum.bound || sum.least(state) > sum.bound {
            return Ok(Lit::constant(sum.greatest(state) <= sum.bound));
        }
        if let [term] = sum.terms[..] {
            return Ok(self.engine.literal(term_at_most(term, sum.bound)));
        }
        if let Some(&lit) = self.sums.truths.get(&sum) {
            return Ok(lit);
        }
        let lit = self.engine.new_bool();
        self.sums.truths.insert(sum.clone(), lit);
        self.at_most(!lit, sum.negated().strict())?;
        self.at_most(lit, sum)?;
        Ok(lit)
    }

    /// `condition → sum ≤ bound`.
    pub fn at_most(&mut self, condition: Lit, mut sum: Sum) -> Posted {
        let state = &self.engine.state;
        let excess = sum.greatest(state) - sum.bound;
        if excess <= 0 || state.is_false(condition) {
            return Ok(());
        }
        let unless = Atom::from(!condition);
        if sum.least(state) > sum.bound {
            return self.clause([unless]);
        }
        // If the condition is the literal of this very bound, the inequality is a tautology, and
        // would be a useless row in the relaxation.
        let is_own_bound = matches!(sum.terms[..], [term] if state.meaning(condition) == state.resolve(term_at_most(term, sum.bound)));
        if !is_own_bound {
            self.outline.sum(condition, &sum.terms, sum.bound);
        }
        // If lowering any one term from its upper bound is enough, the inequality is a clause.
        if sum.terms.iter().all(|term| i128::from(term.coefficient) >= excess) {
            let steps_down = |term: &Term| !term.base.at_least(state.upper(term.base.into()));
            let atoms: Vec<Atom> = sum.terms.iter().map(steps_down).collect();
            return self.clause(atoms.into_iter().chain([unless]));
        }
        if let Some(lits) = exclusive_lits(&sum).filter(|_| state.is_true(condition)) {
            return self.at_most_one(&lits);
        }
        sum.reduce();
        match sum.terms[..] {
            _ if condition == Lit::TRUE && self.joins_running_totals(&sum) => {
                let linear = LinearAtMost::new(condition, &sum.terms, sum.bound, state);
                self.engine.post(linear.lagging());
                Ok(())
            }
            [term] => self.clause([unless, term_at_most(term, sum.bound)]),
            // An integer and a Boolean: the integer has one bound for each value of the Boolean.
            [term, Term { coefficient, base: Base::Lit(lit) }] => {
                let if_true = term_at_most(term, sum.bound - i128::from(coefficient));
                self.clause([unless, term_at_most(term, sum.bound)])?;
                self.clause([unless, (!lit).into(), if_true])
            }
            // All differences share one propagator, and a trace needs one for each source.
            [
                Term { coefficient: 1, base: Base::Var(from) },
                Term { coefficient: 1, base: Base::Var(other) },
            ] if sum.bound.abs() <= Int::LIMIT.into() && !state.is_traced() => {
                let offset = -sum.bound as i64;
                self.sums.differences.push(Difference { condition, from, offset, to: -other });
                Ok(())
            }
            _ => {
                let linear =
                    LinearAtMost::new(condition, &sum.terms, sum.bound, &self.engine.state);
                self.engine.post(linear);
                Ok(())
            }
        }
    }

    pub fn linear_sum(&self, linear: &Linear) -> Posted<Sum> {
        let terms = linear.terms.iter().map(|&(factor, variable)| (factor, self.int(variable)));
        self.sum(terms, linear.bound)
    }

    /// From now on, unconditional sums between this running total and another one lag.
    pub fn let_lag(&mut self, total: Int) {
        if let Base::Var(var) = total.base {
            self.sums.running_totals.insert(var.integer());
        }
    }

    /// Whether a sum would carry pushes from one running total to another.
    fn joins_running_totals(&self, sum: &Sum) -> bool {
        let totals = &self.sums.running_totals;
        let is_total =
            |term: &&Term| matches!(term.base, Base::Var(var) if totals.contains(&var.integer()));
        !totals.is_empty() && sum.terms.iter().filter(is_total).count() >= 2
    }
}

fn term_at_most(term: Term, bound: i128) -> Atom {
    !term.base.at_least(saturate(bound.div_euclid(term.coefficient.into()) + 1))
}

/// The sum's literals, if its bound says just that at most one of them is true.
fn exclusive_lits(sum: &Sum) -> Option<Vec<Lit>> {
    let excludes_others = |term: &Term| match (term.base, i128::from(term.coefficient)) {
        (Base::Lit(lit), weight) if weight <= sum.bound && sum.bound < 2 * weight => Some(lit),
        _ => None,
    };
    sum.terms.iter().map(excludes_others).collect()
}
