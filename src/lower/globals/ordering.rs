//! Lexicographic order, value precedence, and places in an array.

use hashbrown::HashMap;

use crate::engine::{Atom, Int, Lit};
use crate::lower::{Failure, Lowering, Posted, negated};
use crate::model::IntSet;
use crate::model::globals::Ordered;
use crate::propagators::ValuePrecedence;

impl Lowering<'_> {
    pub(super) fn ordered(&mut self, constraint: &Ordered) -> Posted {
        match constraint {
            Ordered::Lexicographic { left, right, is_strict } => {
                let may_tie = left.len() < right.len() || (left.len() == right.len() && !is_strict);
                self.lexicographic(&self.ints(left), &self.ints(right), may_tie)
            }
            Ordered::PrecedeChain { chain, variables } if self.is_lean => {
                self.lean_chain(chain, &self.ints(variables))
            }
            Ordered::SequentialChain { variables } if self.is_lean => {
                let (ints, last) = (self.ints(variables), variables.len() as i64);
                ints.iter()
                    .zip(1..)
                    .try_for_each(|(int, most)| self.clause([int.at_most(most)]))?;
                self.lean_chain(&Vec::from_iter(1..=last), &ints)
            }
            Ordered::PrecedeChain { chain, variables } => {
                let ints = self.ints(variables);
                chain.windows(2).try_for_each(|pair| self.value_precede(pair[0], pair[1], &ints))
            }
            Ordered::SequentialChain { variables } => self.sequential_chain(&self.ints(variables)),
            Ordered::Extremum { terms, index, is_maximum } => {
                let selectors = self.selectors(self.int(*index), terms)?;
                let ints = self.ints(&terms.variables);
                self.first_greatest(if *is_maximum { ints } else { negated(&ints) }, &selectors)
            }
        }
    }

    /// At each place that all earlier ones tie for, `left` is less, or at most equal with the next
    /// place to decide. `may_tie` says whether all places may tie.
    fn lexicographic(&mut self, left: &[Int], right: &[Int], may_tie: bool) -> Posted {
        let pairs: Vec<_> = left.iter().zip(right).filter(|(a, b)| a != b).collect();
        let mut decides = Lit::TRUE;
        for (place, &(&a, &b)) in pairs.iter().enumerate() {
            let is_last = place + 1 == pairs.len();
            let next = if is_last { Lit::constant(may_tie) } else { self.engine.new_bool() };
            self.precedes(decides, a, 0, b)?;
            let is_less = self.is_at_most(self.sum([(1, a), (-1, b)], -1)?)?;
            if is_last {
                return self.clause([!decides, is_less, next]);
            }
            self.define_all(next, &[decides, !is_less])?;
            decides = next;
        }
        self.clause([Lit::constant(may_tie)])
    }

    fn lean_chain(&mut self, chain: &[i64], ints: &[Int]) -> Posted {
        // A value that comes again would have to precede itself, so the chain ends before it.
        let last_places: HashMap<i64, usize> = chain.iter().copied().zip(0..).collect();
        let end = (0..chain.len()).find(|&place| last_places[&chain[place]] > place);
        let (chain, barred) = chain.split_at(end.unwrap_or(chain.len()));
        let allowed = barred.iter().copied().collect::<IntSet>().complement();
        ints.iter().try_for_each(|&int| self.within(Lit::TRUE, int, &allowed))?;
        self.engine.post(ValuePrecedence::new(ints, chain));
        Ok(())
    }

    fn value_precede(&mut self, earlier: i64, later: i64, ints: &[Int]) -> Posted {
        let mut has_occurred = Lit::FALSE;
        for &int in ints {
            self.clause([Atom::from(has_occurred), int.differs_from(later)])?;
            let occurs = self.engine.literal(int.equals(earlier));
            has_occurred = self.any(&[has_occurred, occurs])?;
        }
        Ok(())
    }

    /// The running maximum rises by at most one (Gange and Stuckey, *Sequential Precede Chain for
    /// Value Symmetry Elimination*).
    fn sequential_chain(&mut self, ints: &[Int]) -> Posted {
        let mut highest = Int::constant(0);
        for &int in ints {
            self.precedes(Lit::TRUE, int, -1, highest)?;
            let (low, high) = self.bounds(highest);
            let next = self.engine.new_int(low, self.bounds(int).1.clamp(high, high + 1));
            self.maximum(vec![highest, int], next)?;
            self.precedes(Lit::TRUE, next, -1, highest)?;
            highest = next;
        }
        Ok(())
    }

    /// The true selector is that of the first greatest term.
    fn first_greatest(&mut self, terms: Vec<Int>, selectors: &[Lit]) -> Posted {
        let bounds = terms.iter().map(|&term| self.bounds(term));
        let (low, high) =
            bounds.reduce(|a, b| (a.0.max(b.0), a.1.max(b.1))).ok_or(Failure::Infeasible)?;
        let greatest = self.engine.new_int(low, high);
        let mut is_taken = Lit::FALSE;
        for (&term, &selector) in terms.iter().zip(selectors) {
            let is_greatest = self.is_at_most(self.sum([(1, greatest), (-1, term)], 0)?)?;
            self.define_all(selector, &[is_greatest, !is_taken])?;
            is_taken = self.any(&[is_taken, is_greatest])?;
        }
        self.maximum(terms, greatest)
    }
}
