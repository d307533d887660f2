//! Linear constraints with floats: on integers where that is exact, and else as rows.
//!
//! A row is a sum that is at most, below or equal to its bound, always or if a literal is true. An
//! inequality may also hold exactly if its literal does.

use num_traits::{CheckedMul, CheckedSub};

use super::multiples::{ExactSum, Rewriter, counts_around};
use crate::model::{
    Comparison, Condition, Constraint, FloatSum, Guard, IntSet, Linear, Literal, Relation, VarId,
    ordinals,
};
use crate::presolve::LARGEST_VALUE;
use crate::real::{Interval, from_ordinal, recover_fraction, to_real};

/// The rounding of a bound is judged as if the variables were no larger than this.
const TYPICAL_MAGNITUDE: f64 = 16.0;

impl Rewriter {
    pub(super) fn new_literal(&mut self) -> Literal {
        self.model.add_variable(IntSet::boolean()).into()
    }

    pub(super) fn post_condition(&mut self, guard: Guard, condition: Condition) {
        self.model.constraints.push(match guard {
            Guard::Always => Constraint::Holds(condition),
            Guard::If(literal) => Constraint::Implies(literal, condition),
            Guard::Iff(literal) => Constraint::Equivalent(literal, condition),
        });
    }

    pub(super) fn post_sum(&mut self, guard: Guard, sum: FloatSum) {
        if let Some(condition) = self.exactly(&sum) {
            return self.post_condition(guard, condition);
        }
        if guard == Guard::Always && self.narrow_domain(&sum).is_some() {
            return;
        }
        match (sum.relation, guard) {
            (Relation::NotEqual, _) | (Relation::Equal, Guard::Iff(_)) => {
                let at_most = FloatSum { relation: Relation::AtMost, ..sum.clone() };
                let sides = [sum.mirrored(Relation::AtMost), at_most].map(|it| self.truth(it));
                self.post_condition(
                    guard,
                    match sum.relation {
                        Relation::Equal => Condition::All(sides.into()),
                        _ => Condition::Any(sides.map(|it| !it).into()),
                    },
                );
            }
            _ => {
                let count =
                    |(coefficient, variable): (f64, VarId)| match self.multiples.get(&variable) {
                        Some(multiple) => (coefficient * to_real(multiple.unit), multiple.count),
                        None => (coefficient, variable),
                    };
                let terms = sum.terms().filter(|term| term.0 != 0.0).map(count);
                self.model
                    .constraints
                    .push(FloatSum::new(terms, sum.relation, *sum.bound).guarded(guard));
            }
        }
    }

    /// A literal that is true exactly if the sum is in its relation.
    pub(super) fn truth(&mut self, sum: FloatSum) -> Literal {
        let literal = self.new_literal();
        self.post_sum(Guard::Iff(literal), sum);
        literal
    }

    pub(super) fn post_membership(&mut self, guard: Guard, variable: VarId, set: &IntSet) {
        if let Some(&multiple) = self.multiples.get(&variable)
            && let Some(counts) = self.counts_in(set, multiple)
        {
            return self.post_condition(guard, Condition::In(multiple.count, counts));
        }
        let mut within_ranges = Vec::new();
        for &(low, high) in set.ranges() {
            let ends = [(-1.0, -from_ordinal(low)), (1.0, from_ordinal(high))]
                .into_iter()
                .filter(|end| end.1.is_finite());
            let sides = ends
                .map(|(sign, end)| {
                    self.truth(FloatSum::new([(sign, variable)], Relation::AtMost, end))
                })
                .collect();
            let is_within = self.new_literal();
            self.post_condition(Guard::Iff(is_within), Condition::All(sides));
            within_ranges.push(is_within);
        }
        self.post_condition(guard, Condition::Any(within_ranges.into()));
    }

    /// Makes each continuous domain one range, and keeps its variable out of the holes by rows.
    pub(super) fn bridge_holes(&mut self) {
        for variable in self.model.floats.variables.clone() {
            let domain = self.model.domain(variable).clone();
            if domain.ranges().len() < 2 || !self.is_continuous(variable) {
                continue;
            }
            self.model.domains[variable.index()] = ordinals(self.model.interval(variable));
            for pair in domain.ranges().windows(2) {
                let is_below = self.new_literal();
                for (literal, sign, end) in
                    [(is_below, 1.0, pair[0].1), (!is_below, -1.0, -pair[1].0)]
                {
                    let end = from_ordinal(end).clamp(f64::MIN, f64::MAX);
                    self.post_sum(
                        Guard::If(literal),
                        FloatSum::new([(sign, variable)], Relation::AtMost, end),
                    );
                }
            }
        }
    }

    /// The same on integers, if it has only multiples and constants.
    fn exactly(&mut self, sum: &FloatSum) -> Option<Condition> {
        if sum.terms().any(|term| term.0 != 0.0 && self.is_continuous(term.1)) {
            return None;
        }
        let (mut bound, mut fraction, mut magnitude) =
            (*sum.bound, recover_fraction(*sum.bound), sum.bound.abs());
        let mut terms = Vec::new();
        for (coefficient, variable) in sum.terms().filter(|term| term.0 != 0.0) {
            if let Some(value) = self.fixed(variable) {
                let product =
                    || recover_fraction(coefficient)?.checked_mul(&recover_fraction(value)?);
                fraction = fraction.and_then(|it| it.checked_sub(&product()?));
                (bound, magnitude) =
                    (bound - coefficient * value, magnitude + (coefficient * value).abs());
            } else {
                terms.push((recover_fraction(coefficient)?, self.multiple(variable)?));
                magnitude += coefficient.abs()
                    * self.model.interval(variable).magnitude().min(TYPICAL_MAGNITUDE);
            }
        }
        let ExactSum { unit, terms } = ExactSum::new(terms)?;
        let (below, above) = counts_around(bound, fraction, self.room_at(bound, magnitude), unit);
        let (comparison, bound) = match sum.relation {
            _ if !magnitude.is_finite() => return None,
            Relation::AtMost => (Comparison::AtMost, below),
            Relation::Less => (Comparison::AtMost, above.checked_sub(1)?),
            Relation::Equal if below != above => return Some(Condition::Any([].into())),
            Relation::NotEqual if below != above => return Some(Condition::All([].into())),
            Relation::Equal => (Comparison::Equal, below),
            Relation::NotEqual => (Comparison::NotEqual, below),
        };
        let bound = i64::try_from(bound).ok().filter(|it| it.unsigned_abs() < LARGEST_VALUE)?;
        Some(Condition::Linear(Linear::new(terms, comparison, bound)))
    }

    /// Takes an inequality between one variable and a constant as a bound. One that leaves the
    /// domain a single value or none may be a matter of rounding, and stays a row.
    fn narrow_domain(&mut self, sum: &FloatSum) -> Option<()> {
        let (open, fixed): (Vec<_>, Vec<_>) =
            sum.terms().partition(|term| self.fixed(term.1).is_none());
        let (&[(coefficient, variable)], Relation::AtMost) = (&open[..], sum.relation) else {
            return None;
        };
        let bound = match fixed[..] {
            [] => *sum.bound,
            [(weight, constant)] if *sum.bound == 0.0 => -weight * self.fixed(constant)?,
            _ => return None,
        };
        let end = Some(bound / coefficient)
            .filter(|it| it.is_finite() && self.is_continuous(variable))?;
        let allowed =
            if coefficient > 0.0 { Interval::at_most(end) } else { Interval::at_least(end) };
        let domain = self.model.domain(variable);
        let narrowed = domain.intersection(&ordinals(allowed));
        (domain.ranges().len() == 1 && narrowed.size() > 1)
            .then(|| self.model.domains[variable.index()] = narrowed)
    }
}
