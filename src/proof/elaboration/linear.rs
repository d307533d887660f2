//! Proves the rows of the linear relaxation, and the sums of core-guided search.
//!
//! The trace only states the relaxation's rows. Each is a row of the encoding, scaled and with the root's
//! bounds put in, or it ties an integer to its own literals. So its source is found by its terms.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use num_integer::Integer;

use super::hint::{Hint, Inequality};
use super::prover::Prover;
use super::store::Store;
use crate::proof::encoding::{Encoding, Lit, Relation, Sum, Term};

/// A row is tried with up to 3 multipliers, where its coefficients aren't all in one ratio to the claim's.
const MOST_RATIOS: usize = 3;

/// By term: the rows that have it, as a term or as their guard.
pub type Occurrences = HashMap<Term, Vec<u32>>;

fn occurrences(Encoding { rows, starts, .. }: &Encoding) -> Occurrences {
    let mut occurrences = Occurrences::new();
    for (row, index) in rows[..starts[starts.len() - 1]].iter().zip(0..) {
        let guard = (row.guard != Lit::TRUE).then(|| Term::Is(row.guard.positive()));
        for term in row.sum.terms.iter().map(|it| it.1).chain(guard) {
            occurrences.entry(term).or_default().push(index);
        }
    }
    occurrences
}

impl Prover<'_> {
    /// Proves that a sum is at least 0, if `refute` succeeds on the opposite.
    pub fn prove_inequality(
        &mut self,
        sum: Sum,
        store: &mut Store,
        refute: impl FnOnce(&mut Self, &Inequality, &mut Store) -> bool,
    ) -> Option<Hint> {
        let shortfall = -store.variables.range(&sum).0;
        let (flag, [holds, fails]) = self.flag(sum);
        if shortfall <= 0 {
            return Some(holds.hint);
        }
        let unit = store.prove(vec![!flag], |it| {
            it.refute_by(&fails, self.encoding) || refute(self, &fails, it)
        })?;
        Some(Hint::Sum([(1, holds.hint), (shortfall, Hint::Lemma(unit))].into()))
    }

    /// The rows that have all of some terms.
    pub fn rows_with(&mut self, terms: impl Iterator<Item = Term>) -> Vec<usize> {
        let occurrences = self.occurrences.get_or_insert_with(|| occurrences(self.encoding));
        let lists = Vec::from_iter(terms.map(|it| occurrences.get(&it).map_or(&[][..], |it| it)));
        let shortest = lists.iter().copied().min_by_key(|it| it.len()).unwrap_or_default();
        let common =
            shortest.iter().filter(|row| lists.iter().all(|it| it.binary_search(row).is_ok()));
        common.map(|&it| it as usize).collect()
    }

    pub fn prove_claim(&mut self, claim: Sum, store: &mut Store) -> Option<Hint> {
        let claim = self.evidence.vocabulary.spell_out(claim);
        let rows = self.rows_with(claim.terms.iter().map(|it| it.1));
        if let Some(&same) = rows.iter().find(|&&it| *self.row(it).sum == claim) {
            return Some(Hint::Row(same));
        }
        self.prove_inequality(claim.clone(), store, |prover, opposite, store| {
            if claim.terms.iter().all(|it| it.1.var() == claim.terms[0].1.var())
                && prover.refute_stretches(&claim, opposite, store)
            {
                return true;
            }
            let is_source = |row: usize| {
                let (guard, row) = (prover.encoding.rows[row].guard, prover.row(row));
                // Where the guard is false, a big-M row holds by the bounds alone.
                store.derive(guard, |it| it.refute_by(opposite, prover.encoding))
                    && prover.refute_in_ratio(&claim, opposite, (&row, guard), store)
            };
            rows.into_iter().any(is_source)
                || prover
                    .objective()
                    .iter()
                    .flatten()
                    .any(|it| prover.refute_in_ratio(&claim, opposite, (it, Lit::TRUE), store))
        })
    }

    /// The cost less the sum that it was unfolded into is at least 0, and at most 0.
    fn objective(&mut self) -> [Option<Inequality>; 2] {
        let equations = &self.evidence.cost_equations;
        [1, -1].map(|sign| {
            let side = |&(constraint, factor): &(usize, i128)| {
                (
                    factor.abs(),
                    self.row(self.encoding.starts[constraint] + usize::from(sign * factor < 0)),
                )
            };
            let parts = Vec::from_iter(equations.iter().filter(|it| it.1 != 0).map(side));
            self.add_up(&parts).filter(|_| !parts.is_empty())
        })
    }

    /// Adds a row to the opposite of a claim, with multipliers that cancel a term.
    pub fn refute_in_ratio(
        &self,
        claim: &Sum,
        opposite: &Inequality,
        (row, guard): (&Inequality, Lit),
        store: &mut Store,
    ) -> bool {
        let ratio = |&(own, term): &(i128, Term)| {
            let theirs =
                row.sum.terms[row.sum.terms.binary_search_by_key(&term, |it| it.1).ok()?].0;
            let common = own.gcd(&theirs) * own.signum();
            (own.signum() == theirs.signum() && term != Term::Is(guard.positive()))
                .then(|| (theirs / common, own / common))
        };
        // A term that is fixed by now needn't cancel, so its ratio comes last.
        let ranked = claim.terms.iter().filter_map(|it| Some((!store.is_open(it.1), ratio(it)?)));
        let ratios = BTreeSet::from_iter(ranked).into_iter().map(|it| it.1);
        ratios.take(MOST_RATIOS).chain([(1, 1)]).any(|(own, theirs)| {
            let sum = self.add_up(&[(own, opposite.clone()), (theirs, row.clone())]);
            sum.is_some_and(|it| store.refute_by(&it, self.encoding))
        })
    }

    /// For a claim on one integer: goes through the stretches on which none of its literals changes.
    fn refute_stretches(&self, claim: &Sum, opposite: &Inequality, store: &mut Store) -> bool {
        let lits = claim
            .terms
            .iter()
            .filter_map(|it| if let Term::Is(lit) = it.1 { Some(lit) } else { None });
        let mut starts = Vec::from_iter(
            lits.flat_map(|it| [it.value, it.value + i64::from(it.relation == Relation::Equal)]),
        );
        starts.sort_unstable();
        let refute = |store: &mut Store| store.refute_by(opposite, self.encoding);
        starts
            .into_iter()
            .all(|it| store.derive(store.variables.at_least(claim.terms[0].1.var(), it), refute))
            && refute(store)
    }
}
