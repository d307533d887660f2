//! Proves the general cuts of the linear relaxation, and those that end a creep, each by refuting its opposite.

use num_integer::Integer;

use super::hint::{Hint, Inequality};
use super::prover::Prover;
use super::store::Store;
use crate::engine::{Cut, Expression, Operand, Rounding, Source};
use crate::proof::encoding::{Lit, Sum, Term};

/// The literal that says that a term is at the end where it adds most.
fn is_at_best((factor, term): (i128, Term), store: &Store) -> Lit {
    let best = store.best_values(factor, term)[0];
    match term {
        Term::Is(lit) => lit.negated_if(best == 0),
        Term::Int(var) if factor > 0 => store.variables.at_least(var, best),
        Term::Int(var) => store.variables.at_most(var, best),
    }
}

impl Prover<'_> {
    pub fn prove_cut(&mut self, stated: &Expression, cut: &Cut, store: &mut Store) -> Option<Hint> {
        let vocabulary = &self.evidence.vocabulary;
        let claim = vocabulary.sum(stated);
        // Two columns may be one literal and its negation here, so the terms are not merged.
        let alone = |&(factor, operand): &(i128, Operand)| {
            vocabulary.sum(&Expression { terms: vec![(-factor, operand)], constant: 0 }).terms
        };
        let terms = Vec::from_iter(stated.terms.iter().flat_map(alone));
        self.prove_inequality(claim.clone(), store, |prover, opposite, store| match *cut {
            Cut::Rounding(ref rounding) => prover
                .split(rounding, opposite)
                .is_some_and(|it| store.refute_by(&it, prover.encoding)),
            // The opposite holds a term whose coefficient was tightened at one end, where nothing has changed.
            Cut::Quotient(source, divisor) => {
                let sum = prover.combine(&[(1, source)], [(divisor, opposite.clone())]);
                sum.is_some_and(|it| {
                    store.refute_by(&it, prover.encoding)
                        || store.propagate(opposite, prover.encoding)
                        || store.refute_by(&it, prover.encoding)
                })
            }
            Cut::Cover(source) => prover
                .inequality(source)
                .is_some_and(|it| prover.refute_packing(&terms, opposite, &it, store)),
            Cut::Instance(source) => prover.refute_instance(&claim, opposite, source, store),
            Cut::Clique => prover.refute_pairs(&terms, opposite, store),
        })
    }

    /// The opposite makes the conditions true, and those settle which row of the constraint applies.
    fn refute_instance(
        &mut self,
        claim: &Sum,
        opposite: &Inequality,
        source: Source,
        store: &mut Store,
    ) -> bool {
        let rows = match source {
            Source::Row(row) => row as usize..row as usize + 1,
            Source::Global(block) => self.encoding.blocks[block as usize].rows.clone(),
            _ => {
                let sides = self.both_sides(source);
                return store.propagate(opposite, self.encoding)
                    || sides
                        .iter()
                        .any(|it| self.refute_in_ratio(claim, opposite, (it, Lit::TRUE), store));
            }
        };
        store.propagate(opposite, self.encoding)
            || self.refute_guards(rows.clone(), store)
            || store.propagate(&self.row(rows.end - 1), self.encoding)
            || rows.into_iter().any(|index| {
                let (guard, row) = (self.encoding.rows[index].guard, self.row(index));
                store.holds(guard) && self.refute_in_ratio(claim, opposite, (&row, guard), store)
            })
    }

    /// Rounding the bits would give another cut than rounding the integers. So we argue by the split behind
    /// the cut: its opposite forces one side of that, and can't hold there.
    fn split(
        &mut self,
        Rounding { before, divisor, after, factor }: &Rounding,
        opposite: &Inequality,
    ) -> Option<Inequality> {
        let Inequality { sum, hint } = self.combine(before, [(1, opposite.clone())])?;
        // Only the flag's coefficient isn't a multiple of the divisor, and that is positive.
        let terms = sum.terms.iter().map(|it| (Integer::div_ceil(&it.0, divisor), it.1)).collect();
        let sum = Sum { terms, constant: sum.constant.div_euclid(*divisor) }.into();
        let side = Inequality { sum, hint: Hint::Quotient(hint.into(), *divisor) };
        self.combine(after, [(1, opposite.clone()), (*factor, side)])
    }

    /// Branch and bound, to show that no items with enough profit fit the knapsack. Once all open ones have a
    /// profit of 1, the fractional bound is exact.
    fn refute_packing(
        &self,
        items: &[(i128, Term)],
        profit: &Inequality,
        knapsack: &Inequality,
        store: &mut Store,
    ) -> bool {
        let weight = |term: Term| {
            knapsack
                .sum
                .terms
                .binary_search_by_key(&term, |it| it.1)
                .map_or(0, |it| knapsack.sum.terms[it].0.abs())
        };
        loop {
            if store.refute_by(profit, self.encoding) || store.refute_by(knapsack, self.encoding) {
                return true;
            }
            // The dearest items are left out, for as long as the profit allows. The next one sets the price.
            let mut open = Vec::from_iter(
                items
                    .iter()
                    .filter(|it| store.is_open(it.1))
                    .map(|&(it, term)| (it.abs(), weight(term))),
            );
            open.sort_by(|a, b| (b.1 * a.0).cmp(&(a.1 * b.0)));
            let mut spare = store.greatest(&profit.sum);
            let critical = open.into_iter().find(|it| {
                spare -= it.0;
                spare < 0
            });
            let bound = critical.filter(|it| it.1 > 0).and_then(|(gain, weight)| {
                self.add_up(&[(weight, profit.clone()), (gain, knapsack.clone())])
            });
            if bound.is_some_and(|it| store.refute_by(&it, self.encoding)) {
                return true;
            }
            let Some(&item) = items.iter().find(|it| it.0.abs() > 1 && store.is_open(it.1)) else {
                return false;
            };
            if !store.derive(!is_at_best(item, store), |it| {
                self.refute_packing(items, profit, knapsack, it)
            }) {
                return false;
            }
        }
    }

    /// Each literal of a clique rules out all later ones, by a row that has both.
    fn refute_pairs(
        &mut self,
        terms: &[(i128, Term)],
        opposite: &Inequality,
        store: &mut Store,
    ) -> bool {
        let lits = Vec::from_iter(terms.iter().map(|&it| (it.1, is_at_best(it, store))));
        for (index, &(term, lit)) in lits.iter().enumerate() {
            store.derive(!lit, |store| {
                for &(other_term, other) in &lits[index + 1..] {
                    store.derive(!other, |store| {
                        let rows = self.rows_with([term, other_term].into_iter());
                        rows.into_iter().any(|it| store.refute_by(&self.row(it), self.encoding))
                    });
                }
                store.refute_by(opposite, self.encoding)
            });
        }
        store.refute_by(opposite, self.encoding)
    }
}
