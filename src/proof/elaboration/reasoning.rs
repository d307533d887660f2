//! The few ways to reason on a store. Each leaves it refuted if it succeeds, and says whether it has.

use std::rc::Rc;

use super::hint::{Hint, Inequality, Lemma};
use super::store::Store;
use crate::proof::encoding::{Encoding, Lit, Sum, Term};

impl Store<'_> {
    /// Succeeds if all literals of a nogood hold.
    pub fn refute_by_nogood(
        &mut self,
        lits: impl Iterator<Item = Lit> + Clone,
        hint: Hint,
    ) -> bool {
        if !self.is_refuted() && lits.clone().all(|it| self.holds(it)) {
            lits.for_each(|it| self.support(it));
            self.cite(hint);
            self.conclude(Lit::FALSE);
        }
        self.is_refuted()
    }

    pub fn refute_by_lemma(&mut self, lemma: &Rc<Lemma>) -> bool {
        self.refute_by_nogood(lemma.lits.iter().copied(), Hint::Lemma(Rc::clone(lemma)))
    }

    /// The value at which a term adds most to its sum: now, and within its declared bounds.
    pub fn best_values(&self, factor: i128, term: Term) -> [i128; 2] {
        match term {
            Term::Int(var) if factor > 0 => [self.high(var), self.variables.bounds(var).1],
            Term::Int(var) => [self.low(var), self.variables.bounds(var).0],
            Term::Is(lit) if factor > 0 => [(!self.holds(!lit)).into(), 1],
            Term::Is(lit) => [self.holds(lit).into(), 0],
        }
        .map(i128::from)
    }

    pub fn is_open(&self, term: Term) -> bool {
        self.best_values(1, term)[0] != self.best_values(-1, term)[0]
    }

    pub fn greatest(&self, sum: &Sum) -> i128 {
        let parts =
            sum.terms.iter().map(|&(it, term)| it.saturating_mul(self.best_values(it, term)[0]));
        parts.fold(sum.constant, i128::saturating_add)
    }

    /// Succeeds if the sum can't reach 0. Unit propagation carries no bounds between sums of bits, so
    /// the bounds' definitions are added to the inequality, which cancels the bits.
    pub fn refute_by(
        &mut self,
        Inequality { sum, hint }: &Inequality,
        encoding: &Encoding,
    ) -> bool {
        let mut spare = -1 - self.greatest(sum);
        if self.is_refuted() || spare < 0 {
            return self.is_refuted();
        }
        let mut parts = vec![(1, hint.clone())];
        for &(factor, term) in &sum.terms {
            let [now, declared] = self.best_values(factor, term);
            let loss = factor.saturating_mul(declared - now);
            let is_needed = loss > spare;
            spare -= if is_needed { 0 } else { loss };
            match term {
                Term::Is(lit) if is_needed => self.support(lit.negated_if(factor > 0)),
                Term::Int(var) if is_needed => {
                    let bound = if factor > 0 {
                        self.variables.at_most(var, now)
                    } else {
                        self.variables.at_least(var, now)
                    };
                    self.support(bound);
                    parts.push((factor.abs(), Hint::Definition(bound)));
                }
                Term::Int(var) if factor > 0 => {
                    parts.extend(encoding.limits.get(&var).map(|&it| (factor, Hint::Row(it))))
                }
                _ => {}
            }
        }
        self.cite(if parts.len() == 1 { hint.clone() } else { Hint::Sum(parts.into()) });
        self.conclude(Lit::FALSE);
        true
    }

    /// Makes a literal true, if `refute` succeeds on its negation. Returns whether it is true, or the
    /// store refuted.
    pub fn derive(&mut self, lit: Lit, refute: impl FnOnce(&mut Self) -> bool) -> bool {
        if self.is_refuted() || self.holds(lit) {
            return true;
        } else if self.holds(!lit) {
            return refute(self);
        }
        let mark = self.mark();
        self.assume(!lit);
        if !self.is_refuted() && !refute(self) {
            self.undo(mark);
            return false;
        }
        let cone = self.cone(mark);
        let (premises, own) = cone.split_at(cone.partition_point(|&it| it < mark));
        let hints = self.hints_of(own);
        // Mostly one constraint has refuted the assumption itself, and so propagates the literal.
        let draws_on_it = |hint: &Hint| matches!(hint, Hint::Order(it, _) | Hint::Definition(it) if it.var == lit.var);
        let is_direct = own.len() <= 2 && own[0] == mark && !hints.iter().any(draws_on_it);
        self.undo(mark);
        premises.iter().for_each(|&it| self.rely_on(it));
        if is_direct {
            hints.into_iter().for_each(|it| self.cite(it));
        } else {
            let lits = premises.iter().map(|&it| self.lit_at(it)).chain([!lit]).collect();
            self.cite(Hint::Lemma(Lemma::new(lits, hints, false)));
        }
        self.conclude(lit);
        true
    }

    /// Proves that some literals can't all hold, if `refute` succeeds on them. The store stays as it is.
    pub fn prove(
        &mut self,
        lits: Vec<Lit>,
        refute: impl FnOnce(&mut Self) -> bool,
    ) -> Option<Rc<Lemma>> {
        let mark = self.mark();
        lits.iter().for_each(|&it| self.assume(it));
        let lemma = (self.is_refuted() || refute(self)).then(|| {
            let cone = self.cone(0);
            Lemma::new(lits, self.hints_of(&cone), self.is_timeless)
        });
        self.undo(mark);
        lemma
    }

    /// Tightens the bounds of all terms of an inequality.
    pub fn propagate(&mut self, inequality: &Inequality, encoding: &Encoding) -> bool {
        let slack = self.greatest(&inequality.sum);
        for &(factor, term) in inequality.sum.terms.iter().filter(|_| slack >= 0) {
            let (best, steps) = (self.best_values(factor, term)[0], slack / factor.abs());
            let bound = match term {
                Term::Int(var) if factor > 0 => {
                    self.variables.at_least(var, best.saturating_sub(steps))
                }
                Term::Int(var) => self.variables.at_most(var, best + steps.min(u64::MAX.into())),
                Term::Is(lit) if steps == 0 => lit.negated_if(best == 0),
                Term::Is(_) => Lit::TRUE,
            };
            self.derive(bound, |it| it.refute_by(inequality, encoding));
        }
        self.refute_by(inequality, encoding)
    }
}
