//! Rows that a huge multiple of a Boolean switches off, as in `x - y <= 1e9 * (1 - b)`.
//!
//! In doubles, the big-M takes most of the other numbers' digits. So the row is posted without it,
//! under the condition that it stands for. The relaxation then finds the least big-M by itself.

use dashu::rational::RBig;

use super::multiples::Rewriter;
use crate::model::{Condition, FloatSum, Guard, IntSet, Literal, Relation, VarId};
use crate::real::{ROOM, Reading, nearest, to_digits};

/// A coefficient is a big-M from this many times the row's smallest, or 1 if that is more. A
/// smaller one costs too few digits to matter, and may be part of a good relaxation as it is.
const LEAST_BIG_M: f64 = 1e5;
/// A row with more of them is a budget, and switches nothing.
const MOST_SWITCHES: usize = 4;
/// The compiler has added the big-M to the row's constant, and printed the sum with 16 digits. That
/// may have moved it by this part.
const FOLDING_ERROR: f64 = 5e-16 + f64::EPSILON / 2.0;

impl Rewriter {
    /// Posts the row for the case that every switch is on. Returns whether the rest of it has been
    /// posted too, or can't fail.
    pub(super) fn post_switched(&mut self, guard: Guard, sum: &FloatSum) -> bool {
        let outer = match (guard, sum.relation) {
            (Guard::Iff(_), _) | (_, Relation::Equal | Relation::NotEqual) => return false,
            (Guard::Always, _) => None,
            (Guard::If(literal), _) => Some(literal),
        };
        let smallest = sum.terms().map(|term| term.0.abs()).fold(f64::INFINITY, f64::min).max(1.0);
        let (switches, rest): (Vec<_>, Vec<_>) = sum.terms().partition(|&(weight, it)| {
            weight.abs() >= LEAST_BIG_M * smallest && self.is_boolean(it)
        });
        if switches.is_empty() || switches.len() > MOST_SWITCHES {
            return false;
        }
        // The rest of the row, when the terms with these coefficients are all that count.
        let without = |weights: Vec<f64>| {
            let bound = Reading::of(*sum.bound);
            // One that ends in whole cents, and has digits to spare, has lost none.
            let is_whole = bound.is_certain
                || (to_digits(*sum.bound, 15) == *sum.bound
                    && (&bound.value * RBig::from(100)).is_int());
            let error = if is_whole { 0.0 } else { FOLDING_ERROR * sum.bound.abs() };
            let left = weights.iter().fold(bound.value, |left, &it| left - Reading::of(it).value);
            let room = if sum.relation == Relation::AtMost { error } else { 0.0 };
            FloatSum::new(rest.iter().copied(), sum.relation, nearest(&left) + room)
        };
        let weights = || switches.iter().map(|term| term.0);
        let tightest = without(weights().filter(|&it| it > 0.0).collect());
        let loosest = without(weights().filter(|&it| it < 0.0).collect());
        if !tightest.bound.is_finite() || !loosest.bound.is_finite() {
            return false;
        }
        let least_m = weights().map(f64::abs).fold(f64::INFINITY, f64::min);
        let is_off_with_any = self.most_of(&rest) < *tightest.bound + (1.0 - ROOM) * least_m;

        let is_on =
            |&(weight, variable): &(f64, VarId)| Literal { variable, negated: weight < 0.0 };
        let condition = self.conjunction(switches.iter().map(is_on).chain(outer).collect());
        self.post_sum(Guard::If(condition), tightest);
        if switches.len() == 1 && !is_off_with_any {
            self.post_sum(guard, loosest);
        }
        switches.len() == 1 || is_off_with_any
    }

    fn is_boolean(&self, variable: VarId) -> bool {
        !self.model.is_float(variable) && *self.model.domain(variable) == IntSet::boolean()
    }

    /// No value of the sum is larger.
    fn most_of(&self, terms: &[(f64, VarId)]) -> f64 {
        let highs =
            terms.iter().map(|&(weight, it)| -self.model.interval(it).least_multiple(-weight));
        highs.map(|high| high + ROOM * high.abs()).sum()
    }

    fn conjunction(&mut self, literals: Vec<Literal>) -> Literal {
        if let [literal] = literals[..] {
            return literal;
        }
        let all = self.new_literal();
        self.post_condition(Guard::Iff(all), Condition::All(literals.into()));
        all
    }
}
