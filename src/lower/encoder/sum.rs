//! A linear expression compared with a constant, in normal form.

use smallvec::SmallVec;

use super::failure::{Failure, Posted};
use crate::engine::{Base, Int, State};
use crate::propagators::Term;

const TOO_LARGE: Failure =
    Failure::TooLarge("a linear constraint with a coefficient beyond 2^63 or sums beyond 2^125");

/// `Σ terms`, and the `bound` that it is compared with. Views are resolved to their bases, fixed
/// terms are moved into the bound, no base occurs twice, and all coefficients are positive.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Sum {
    pub terms: SmallVec<[Term; 3]>,
    pub bound: i128,
}

impl Sum {
    pub fn new(
        terms: impl IntoIterator<Item = (i64, Int)>,
        bound: i64,
        state: &State,
    ) -> Posted<Self> {
        Self::normalise(terms, bound, state).ok_or(TOO_LARGE)
    }

    fn normalise(
        terms: impl IntoIterator<Item = (i64, Int)>,
        bound: i64,
        state: &State,
    ) -> Option<Self> {
        let mut bound = i128::from(bound);
        let mut signed = SmallVec::<[(Base, i128); 4]>::new();
        for (coefficient, int) in terms {
            // Always pick the same one of a base and its negation, so that `x` and `-x` are merged.
            let (coefficient, int) = match (-int).base < int.base {
                true => (-i128::from(coefficient), -int),
                false => (i128::from(coefficient), int),
            };
            let fixed = state.fixed(int);
            bound = bound.checked_sub(coefficient * i128::from(fixed.unwrap_or(int.offset)))?;
            if fixed.is_none() {
                signed.push((int.base, coefficient * i128::from(int.scale)));
            }
        }
        signed.sort_unstable_by_key(|&(base, _)| base);

        let mut terms = SmallVec::<[Term; 3]>::new();
        for repeats in signed.chunk_by(|a, b| a.0 == b.0) {
            let total = repeats.iter().try_fold(0_i128, |total, each| total.checked_add(each.1))?;
            let int = if total < 0 { -Int::from(repeats[0].0) } else { repeats[0].0.into() };
            let coefficient = i64::try_from(total.checked_abs()?).ok()?;
            bound = bound.checked_sub(i128::from(coefficient) * i128::from(int.offset))?;
            if coefficient != 0 {
                terms.push(Term { coefficient, base: int.base });
            }
        }
        let magnitude = terms.iter().try_fold(bound.checked_abs()?, |sum, term| {
            sum.checked_add(term.lower(state).abs().max(term.upper(state).abs()))
        })?;
        (magnitude < Term::LARGEST_MAGNITUDE).then_some(Self { terms, bound })
    }

    /// Both sides times -1.
    pub fn negated(&self) -> Self {
        let mut bound = -self.bound;
        let negate = |&Term { coefficient, base }: &Term| {
            let int = -Int::from(base);
            bound -= i128::from(coefficient * int.offset);
            Term { coefficient, base: int.base }
        };
        Self { terms: self.terms.iter().map(negate).collect(), bound }
    }

    /// Turns `Σ terms < bound` into `Σ terms ≤ bound - 1`.
    pub fn strict(&self) -> Self {
        Self { terms: self.terms.clone(), bound: self.bound - 1 }
    }

    /// Divides by the coefficients' common divisor, rounding the bound down. Returns whether
    /// that was exact.
    pub fn reduce(&mut self) -> bool {
        let divisor =
            self.terms.iter().fold(0, |gcd, term| num_integer::gcd(gcd, term.coefficient));
        if divisor <= 1 {
            return true;
        }
        self.terms.iter_mut().for_each(|term| term.coefficient /= divisor);
        let is_exact = self.bound % i128::from(divisor) == 0;
        self.bound = self.bound.div_euclid(divisor.into());
        is_exact
    }

    pub fn least(&self, state: &State) -> i128 {
        self.terms.iter().map(|term| term.lower(state)).sum()
    }

    pub fn greatest(&self, state: &State) -> i128 {
        self.terms.iter().map(|term| term.upper(state)).sum()
    }
}
