//! Linear equalities and disequalities.

use num_integer::gcd;

use super::failure::Posted;
use super::sum::Sum;
use super::{Encoder, PairEquality};
use crate::engine::{Atom, Int, Lit, saturate};
use crate::propagators::{LinearNotEqual, Term};
use crate::relaxation::Level;

/// A disequality or conditional equality of two variables becomes clauses on their values if they
/// have at most 64 values together. Those clauses prune holes, which two inequalities can't. A
/// higher limit prunes more, with more literals and clauses.
const MOST_PAIR_VALUES: u64 = 64;
/// The limit is 12 for a conditional equality if nothing else gives either variable literals for
/// its values. Such variables are quantities, about which nogoods on bounds say more. With a higher
/// limit, value literals spread through the model and slow down every conflict.
const MOST_QUANTITY_VALUES: u64 = 12;
/// The limit is 2,048 for an equality that always holds. Models have far fewer of those, so each
/// may take more clauses.
const MOST_CHANNEL_VALUES: u64 = 2048;
/// With over 10,000 values, search can't be left to refute a constraint one value at a time. Such
/// constraints get extra literals or variables that let one nogood do it. A lower limit adds those
/// to more constraints.
const MOST_COUNTED_VALUES: u64 = 10_000;

impl Encoder {
    /// Posts the conditional equalities that have waited. All limits are chosen before any is
    /// posted. Otherwise one equality's value literals would raise the limit of the next, and
    /// spread along a whole chain.
    pub fn post_pair_equalities(&mut self) -> Posted {
        let pairs = std::mem::take(&mut self.sums.pair_equalities);
        let limit = |pair: &PairEquality| {
            let is_categorical = |term: &Term| self.engine.state.is_value_encoded(term.base);
            if pair.sum.terms.iter().any(is_categorical) {
                MOST_PAIR_VALUES
            } else {
                MOST_QUANTITY_VALUES
            }
        };
        let limits: Vec<u64> = pairs.iter().map(limit).collect();
        for (PairEquality { condition, sum, is_exact }, limit) in pairs.into_iter().zip(limits) {
            self.equal_with(condition, sum.clone(), limit)?;
            if is_exact {
                self.not_equal(!condition, sum)?;
            }
        }
        Ok(())
    }

    /// Whether the encoding of a conditional equality depends on the rest of the model.
    fn has_to_wait(&self, condition: Lit, sum: &Sum) -> bool {
        self.engine.state.is_open(condition) && self.small_pair(sum, MOST_PAIR_VALUES).is_some()
    }

    /// `condition → left = right`.
    pub fn same(&mut self, condition: Lit, left: Int, right: Int) -> Posted {
        self.equal(condition, self.sum([(1, left), (-1, right)], 0)?)
    }

    /// A literal that is true exactly if two integers are equal.
    pub fn is_same(&mut self, left: Int, right: Int) -> Posted<Lit> {
        let mut sum = self.sum([(1, left), (-1, right)], 0)?;
        if let Some(atom) = equality_atom(&mut sum) {
            return Ok(self.engine.literal(atom));
        }
        let lit = self.engine.new_bool();
        self.equal_exactly_if(lit, sum)?;
        Ok(lit)
    }

    /// `condition → sum = bound`.
    pub fn equal(&mut self, condition: Lit, sum: Sum) -> Posted {
        if self.has_to_wait(condition, &sum) {
            self.sums.pair_equalities.push(PairEquality { condition, sum, is_exact: false });
            return Ok(());
        }
        let limit = if condition == Lit::TRUE { MOST_CHANNEL_VALUES } else { MOST_QUANTITY_VALUES };
        self.equal_with(condition, sum, limit)
    }

    /// `condition → sum = bound`, where two variables with up to `limit` values together get
    /// clauses on those values.
    fn equal_with(&mut self, condition: Lit, mut sum: Sum, limit: u64) -> Posted {
        let unless = Atom::from(!condition);
        if let Some(atom) = equality_atom(&mut sum) {
            return self.relaxed_clause(Level::Second, [unless, atom]);
        }
        if let Some([first, second]) = self.small_pair(&sum, limit) {
            for (term, other) in [(first, second), (second, first)] {
                for (is_taken, partner) in self.partners(term, other, sum.bound) {
                    self.clause([unless, !is_taken, partner])?;
                }
            }
            self.outline_equality(condition, &sum);
            return Ok(());
        }
        if condition == Lit::TRUE {
            self.state_divisibility(&sum)?;
        }
        self.at_most(condition, sum.negated())?;
        self.at_most(condition, sum)
    }

    /// Tells the relaxation of an equality that is posted as clauses, and so would not reach it as
    /// two inequalities.
    pub fn outline_equality(&mut self, condition: Lit, sum: &Sum) {
        for half in [sum, &sum.negated()] {
            self.outline.sum(condition, &half.terms, half.bound);
        }
    }

    /// If all terms of an equality but one share a divisor, that one's remainder is fixed. In `x +
    /// 4y + 8z = 1`, `x` must be `1 - 4k`. This is stated with a new integer `k`, since search
    /// would never find it out over wide domains.
    fn state_divisibility(&mut self, sum: &Sum) -> Posted {
        let state = &self.engine.state;
        let is_wide = |term: &&Term| self.size(term.base.into()) > MOST_COUNTED_VALUES;
        if sum.terms.len() < 3 || sum.terms.iter().filter(is_wide).count() < 2 {
            return Ok(());
        }
        let mut divisors_after = vec![0; sum.terms.len()];
        for index in (1..sum.terms.len()).rev() {
            divisors_after[index - 1] = gcd(divisors_after[index], sum.terms[index].coefficient);
        }
        let mut divisor_before = 0;
        for (&term, divisor_after) in sum.terms.iter().zip(divisors_after) {
            let divisor = gcd(divisor_before, divisor_after);
            divisor_before = gcd(divisor_before, term.coefficient);
            let quotient = |value: i128| (sum.bound - value) / i128::from(divisor);
            let (low, high) = (quotient(term.upper(state)), quotient(term.lower(state)));
            if divisor > 1 && high.max(-low) <= Int::LIMIT.into() && high - low > 1 {
                let base = self.engine.new_int(low as i64, high as i64).base;
                let terms = [term, Term { coefficient: divisor, base }].into_iter().collect();
                return self.equal(Lit::TRUE, Sum { terms, bound: sum.bound });
            }
        }
        Ok(())
    }

    /// `condition → sum ≠ bound`.
    pub fn not_equal(&mut self, condition: Lit, mut sum: Sum) -> Posted {
        let unless = Atom::from(!condition);
        if let Some(atom) = equality_atom(&mut sum) {
            return self.relaxed_clause(Level::Second, [unless, !atom]);
        }
        let state = &self.engine.state;
        if state.is_false(condition)
            || !(sum.least(state)..=sum.greatest(state)).contains(&sum.bound)
        {
            return Ok(());
        }
        if let Some([first, second]) = self.small_pair(&sum, MOST_PAIR_VALUES) {
            for (is_taken, partner) in self.partners(first, second, sum.bound) {
                self.clause([unless, !is_taken, !partner])?;
            }
            return Ok(());
        }
        if sum.terms.iter().any(|term| self.size(term.base.into()) > MOST_COUNTED_VALUES) {
            let [is_at_most, is_at_least] = self.sides(&sum)?;
            self.clause([!condition, !is_at_most, !is_at_least])?;
        }
        let terms = sum.terms.into_vec().into();
        self.engine.post(LinearNotEqual { condition, terms, bound: sum.bound });
        Ok(())
    }

    /// `lit ↔ sum = bound`.
    pub fn equal_exactly_if(&mut self, lit: Lit, sum: Sum) -> Posted {
        if self.has_to_wait(lit, &sum) {
            self.sums.pair_equalities.push(PairEquality { condition: lit, sum, is_exact: true });
            return Ok(());
        }
        if sum.terms.len() <= 2 || !self.engine.state.is_open(lit) {
            self.equal(lit, sum.clone())?;
            return self.not_equal(!lit, sum);
        }
        // A longer equality is the conjunction of its two inequalities.
        let sides = self.sides(&sum)?;
        self.define_all(lit, &sides)
    }

    /// Literals for `sum ≤ bound` and `sum ≥ bound`.
    fn sides(&mut self, sum: &Sum) -> Posted<[Lit; 2]> {
        let sides = [self.is_at_most(sum.clone())?, self.is_at_most(sum.negated())?];
        self.relaxed_clause(Level::Second, sides)?;
        Ok(sides)
    }

    /// The sum's terms, if there are two and they have at most `limit` values together.
    fn small_pair(&self, sum: &Sum, limit: u64) -> Option<[Term; 2]> {
        let pair: [Term; 2] = sum.terms[..].try_into().ok()?;
        let [first, second] = pair.map(|term| self.size(term.base.into()));
        self.fits_clauses(first.saturating_add(second), limit).then_some(pair)
    }

    /// For each value of `term`: the atom that it takes that value, and the atom that `other` takes
    /// the value which makes the sum equal `bound`.
    fn partners(&self, term: Term, other: Term, bound: i128) -> Vec<(Atom, Atom)> {
        let int = Int::from(term.base);
        let partner = |value: i64| {
            let rest = bound - i128::from(term.coefficient) * i128::from(value);
            (int.equals(value), term_equals(other, rest))
        };
        self.engine.state.values(int).map(partner).collect()
    }
}

/// The one atom that says `sum = bound`, if there is one. A longer sum is divided by the common
/// divisor of its coefficients, and is false if that leaves a remainder.
fn equality_atom(sum: &mut Sum) -> Option<Atom> {
    match sum.terms[..] {
        [] => Some(Lit::constant(sum.bound == 0).into()),
        [term] => Some(term_equals(term, sum.bound)),
        _ => (!sum.reduce()).then_some(Atom::FALSE),
    }
}

fn term_equals(term: Term, value: i128) -> Atom {
    match i128::from(term.coefficient) {
        1 => Int::from(term.base).equals(saturate(value)),
        divisor if value % divisor == 0 => Int::from(term.base).equals(saturate(value / divisor)),
        _ => Atom::FALSE,
    }
}
