//! Linear constraints with floats: on integers where that is exact, and else as rows.
//!
//! A row is a sum that is at most, below or equal to its bound, always or if a literal is true. An
//! inequality may also hold exactly if its literal does.

use dashu::rational::RBig;

use super::multiples::{ExactSum, Rewriter, counts_around};
use crate::model::{
    Comparison, Condition, Constraint, FloatConstraint, FloatSum, FloatTest, Guard, IntSet, Linear,
    Literal, Relation, VarId, excluded_points, ordinals,
};
use crate::presolve::LARGEST_VALUE;
use crate::real::{
    Interval, ROUNDING_DRIFT, Reading, from_ordinal, nearest, recover_fraction, to_ordinal, to_real,
};

/// The rounding of an uncertain bound is judged as if the variables were no larger than this.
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
        let sum = gathered(sum.sharpened(&self.model).unwrap_or(sum));
        if self.post_exactly(guard, &sum).is_some() {
            return;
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
                let row = FloatSum::new(terms, sum.relation, *sum.bound);
                if !self.post_switched(guard, &row) {
                    self.model.constraints.push(row.guarded(guard));
                }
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
        let points = excluded_points(set);
        // An uncertain end gets room, which would cost the opposite of the test its solutions.
        let is_certain = |end: f64| end.is_infinite() || Reading::of(end).is_certain;
        let mut ends = set.ranges().iter().flat_map(|it| [it.0, it.1]).map(from_ordinal);
        let is_plain =
            points.is_empty() && (!matches!(guard, Guard::Iff(_)) || ends.all(is_certain));
        if let Some(&multiple) = self.multiples.get(&variable).filter(|_| is_plain)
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
        if points.is_empty() {
            return self.post_condition(guard, Condition::Any(within_ranges.into()));
        }
        let is_within = self.new_literal();
        self.post_condition(Guard::Iff(is_within), Condition::Any(within_ranges.into()));
        let differs = points.into_iter().map(|point| self.truth(differs_from(variable, point)));
        let all = differs.chain([is_within]).collect();
        self.post_condition(guard, Condition::All(all));
    }

    /// Puts the single values that domains leave out back in, and returns constraints that
    /// exclude them. As ends of ranges, their neighbours would be read as the values themselves.
    pub(super) fn close_gaps(&mut self) -> Vec<FloatConstraint> {
        let mut exclusions = Vec::new();
        for &variable in &self.model.floats.variables {
            let domain = &mut self.model.domains[variable.index()];
            for point in excluded_points(domain) {
                let ordinal = to_ordinal(point);
                let nearest = domain.ranges().iter().flat_map(|it| [it.0, it.1]);
                let nearest = nearest.min_by_key(|it| it.abs_diff(ordinal)).unwrap_or(ordinal);
                let bridge = (nearest.min(ordinal), nearest.max(ordinal));
                *domain = IntSet::from_ranges(domain.ranges().iter().copied().chain([bridge]));
                let differs = FloatTest::Sum(differs_from(variable, point));
                exclusions.push(FloatConstraint::Test(Guard::Always, differs));
            }
        }
        exclusions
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

    /// Posts the same on integers, if it has only multiples and constants.
    fn post_exactly(&mut self, guard: Guard, sum: &FloatSum) -> Option<()> {
        if sum.terms().any(|term| term.0 != 0.0 && self.is_continuous(term.1)) {
            return None;
        }
        let (mut bound, mut magnitude) = (Reading::of(*sum.bound), sum.bound.abs());
        let (mut terms, mut borrowed) = (Vec::new(), 0.0);
        for (coefficient, variable) in sum.terms().filter(|term| term.0 != 0.0) {
            if let Some(value) = self.fixed(variable) {
                let [weight, constant] = [coefficient, value].map(Reading::of);
                bound.value -= weight.value * constant.value;
                bound.is_certain &= weight.is_certain && constant.is_certain;
                magnitude += (coefficient * value).abs();
            } else {
                terms.push((recover_fraction(coefficient)?, self.multiple(variable)?));
                borrowed += coefficient.abs()
                    * self.model.interval(variable).magnitude().min(TYPICAL_MAGNITUDE);
            }
        }
        let ExactSum { unit, terms } = ExactSum::new(terms).filter(|_| magnitude.is_finite())?;
        let rooms = [ROUNDING_DRIFT * magnitude, self.room_at(*sum.bound, magnitude + borrowed)];
        let [as_written, with_room] = rooms.map(|it| counts_around(&bound, it, unit));
        // Room beyond the constant's own rounding goes only where it admits more, so it never
        // costs a solution.
        let condition = |relation: Relation, sign: i64| {
            let is_strict = matches!(relation, Relation::Less | Relation::NotEqual);
            let (below, above) = if is_strict { as_written } else { with_room };
            let (below, above) = if sign > 0 { (below, above) } else { (-above, -below) };
            let (comparison, bound) = match relation {
                Relation::AtMost => (Comparison::AtMost, below),
                Relation::Less => (Comparison::AtMost, above.checked_sub(1)?),
                Relation::Equal if below != above => return Some(Condition::Any([].into())),
                Relation::NotEqual if below != above => return Some(Condition::All([].into())),
                Relation::Equal => (Comparison::Equal, below),
                Relation::NotEqual => (Comparison::NotEqual, below),
            };
            let bound = i64::try_from(bound).ok().filter(|it| it.unsigned_abs() < LARGEST_VALUE)?;
            let terms = Vec::from_iter(terms.iter().map(|&(weight, it)| (sign * weight, it)));
            Some(Condition::Linear(Linear::new(terms, comparison, bound)))
        };
        let holds = condition(sum.relation, 1)?;
        match guard {
            Guard::Iff(literal) if as_written != with_room => {
                let is_order = matches!(sum.relation, Relation::AtMost | Relation::Less);
                let fails = condition(sum.negation().relation, if is_order { -1 } else { 1 })?;
                self.post_condition(Guard::If(literal), holds);
                self.post_condition(Guard::If(!literal), fails);
            }
            _ => self.post_condition(guard, holds),
        }
        Some(())
    }

    /// Takes an inequality between one variable and a constant as a bound, if a double says the
    /// same. One that leaves the domain a single value or none may be a matter of rounding, and
    /// stays a row.
    fn narrow_domain(&mut self, sum: &FloatSum) -> Option<()> {
        if sum.terms.len() > 2 {
            return None;
        }
        let (open, fixed): (Vec<_>, Vec<_>) =
            sum.terms().partition(|term| self.fixed(term.1).is_none());
        let (&[(coefficient, variable)], Relation::AtMost) = (&open[..], sum.relation) else {
            return None;
        };
        let (weight, constant) = match fixed[..] {
            [] => (1.0, *sum.bound),
            [(weight, constant)] if *sum.bound == 0.0 => (-weight, self.fixed(constant)?),
            _ => return None,
        };
        let [weight, constant, divisor] =
            [weight, constant, coefficient].map(|it| Reading::of(it).value);
        let exact = (!divisor.is_zero()).then(|| weight * constant / divisor)?;
        let end = Some(nearest(&exact)).filter(|&end| {
            end.is_finite() && self.is_continuous(variable) && Reading::of(end).value == exact
        })?;
        let allowed =
            if coefficient > 0.0 { Interval::at_most(end) } else { Interval::at_least(end) };
        let domain = self.model.domain(variable);
        let narrowed = domain.intersection(&ordinals(allowed));
        (domain.ranges().len() == 1 && narrowed.size() > 1)
            .then(|| self.model.domains[variable.index()] = narrowed)
    }
}

fn differs_from(variable: VarId, point: f64) -> FloatSum {
    FloatSum::new([(1.0, variable)], Relation::NotEqual, point)
}

/// With one term for each variable. Added up as doubles, `0.1 + 0.2 - 0.3` would leave one.
fn gathered(sum: FloatSum) -> FloatSum {
    if sum.terms.is_sorted_by(|a, b| a.1 < b.1) {
        return sum;
    }
    let mut terms = Vec::from_iter(sum.terms());
    terms.sort_by_key(|term| term.1);
    if terms.windows(2).all(|pair| pair[0].1 != pair[1].1) {
        return sum;
    }
    let totals = terms.chunk_by(|a, b| a.1 == b.1).map(|terms| {
        let total = terms.iter().fold(RBig::ZERO, |total, term| total + Reading::of(term.0).value);
        (nearest(&total), terms[0].1)
    });
    let totals = Vec::from_iter(totals);
    let is_finite = totals.iter().all(|term| term.0.is_finite());
    if is_finite { FloatSum::new(totals, sum.relation, *sum.bound) } else { sum }
}
