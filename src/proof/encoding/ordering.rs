//! Constraints on the order of values, and on places in an array.

use super::encoder::{Encoder, vars};
use super::sum::{Lit, Sum};
use crate::model::globals::Ordered;

impl Encoder<'_> {
    pub fn ordered(&mut self, constraint: &Ordered) {
        match constraint {
            Ordered::Lexicographic { left, right, is_strict } => {
                let mut is_tied = Lit::TRUE;
                for (&left, &right) in left.iter().zip(right) {
                    self.at_most(is_tied, left, right);
                    let stays_tied = self.is_at_most(right, left);
                    is_tied = self.all([is_tied, stays_tied]);
                }
                let may_tie = left.len() + usize::from(*is_strict) <= right.len();
                self.clause(is_tied, [Lit::constant(may_tie)]);
            }
            Ordered::PrecedeChain { chain, variables } => {
                for pair in chain.windows(2) {
                    let mut has_occurred = Lit::FALSE;
                    for &variable in variables {
                        self.clause(self.takes(variable, pair[1]), [has_occurred]);
                        has_occurred = self.any([has_occurred, self.takes(variable, pair[0])]);
                    }
                }
            }
            Ordered::SequentialChain { variables } => {
                let mut highest = self.int(0, 0);
                for (&variable, count) in variables.iter().zip(1..) {
                    self.at_most(Lit::TRUE, variable, Sum::from(highest) + 1);
                    let next = self.int(0, count);
                    self.extremum(1, &[highest, variable.into()], next);
                    highest = next;
                }
            }
            &Ordered::Extremum { ref terms, index, is_maximum } => {
                let (sign, array) = (if is_maximum { 1 } else { -1 }, vars(&terms.variables));
                let best = self.new_extremum(sign, &array);
                let places = self.places(index, terms.first, array.len());
                for ((term, is_chosen), place) in
                    array.into_iter().zip(places).zip(i128::from(terms.first)..)
                {
                    let lag = (Sum::from(best) - term) * sign.into();
                    self.at_most(is_chosen, lag.clone(), 0);
                    self.at_most(!self.variables.at_most(index.into(), place), 1, lag);
                }
            }
        }
    }
}
