//! A model's constraints on floats as sums, once its integers have the values of a solution.

use std::ops::Range;

use hashbrown::HashMap;

use crate::explain::mus::Definitions;
use crate::model::{
    Assignment, Constraint, FloatConstraint, FloatSum, FloatTest, Guard, Model, Relation, Rounding,
    VarId,
};
use crate::real::{Binary, Interval, from_ordinal};

/// The compiler rounds a bound otherwise than we do, by less than this part.
const ROUNDING: f64 = 1e-9;

pub struct Sums<'a> {
    model: &'a Model,
    values: &'a Assignment,
    /// By variable: whether the integers decide it.
    is_settled: Vec<bool>,
    /// A constraint that says no more than these bounds gets no sum.
    implied: HashMap<VarId, Interval>,
    /// Equations and upper bounds. Those that the user has written have their constraint's position.
    pub all: Vec<(Option<usize>, FloatSum)>,
    pub kinks: Vec<Kink>,
}

/// An absolute value or an extremum. Its sums only say that the result is beyond each operand.
pub struct Kink {
    pub sums: Range<usize>,
    /// The one that is an equation in the solution.
    pub tight: usize,
}

impl<'a> Sums<'a> {
    /// Fails with the first of the constraints that isn't linear in what the integers leave open.
    pub fn new(
        (model, definitions): (&'a Model, &Definitions),
        constraints: &[usize],
        values: &'a Assignment,
        implied: HashMap<VarId, Interval>,
    ) -> Result<Self, usize> {
        let is_settled = |it| !model.is_float(it) || model.domain(it).fixed().is_some();
        let is_settled = model.variables().map(is_settled).collect();
        let mut sums =
            Self { model, values, is_settled, implied, all: Vec::new(), kinks: Vec::new() };
        let floats = Vec::from_iter(constraints.iter().filter_map(|&index| {
            let Constraint::Float(constraint) = &model.constraints[index] else { return None };
            Some((index, &**constraint))
        }));
        while floats.iter().filter(|it| sums.settle(it.0, it.1, definitions)).count() > 0 {}
        for (index, constraint) in floats {
            if model.operands(&model.constraints[index]).iter().any(|&it| sums.is_open(it)) {
                sums.add(index, constraint).ok_or(index)?;
            }
        }
        Ok(sums)
    }

    pub fn is_open(&self, variable: VarId) -> bool {
        !self.is_settled[variable.index()]
    }

    pub fn value(&self, variable: VarId) -> f64 {
        self.model.real(variable, self.values)
    }

    /// Returns whether the constraint computes one more float from settled operands. An equation of the
    /// user's doesn't count, since it has a price.
    fn settle(
        &mut self,
        index: usize,
        constraint: &FloatConstraint,
        definitions: &Definitions,
    ) -> bool {
        let mut open = self.model.operands(&self.model.constraints[index]);
        open.retain(|&it| self.is_open(it));
        let [only] = open[..] else { return false };
        let is_computed = match *constraint {
            FloatConstraint::Test(Guard::Always, FloatTest::Sum(ref sum)) => {
                let is_integer =
                    |it| !self.model.is_float(it) && self.model.fixed_real(it).is_none();
                let is_conversion = sum.relation == Relation::Equal
                    && sum.terms.len() == 2
                    && sum.terms().any(|it| is_integer(it.1));
                is_conversion || definitions.of(only) == Some(index)
            }
            FloatConstraint::Test(..) => false,
            FloatConstraint::Unary { result, .. }
            | FloatConstraint::Binary { result, .. }
            | FloatConstraint::Absolute { result, .. }
            | FloatConstraint::Extremum { result, .. }
            | FloatConstraint::Element { result, .. }
            | FloatConstraint::Rounding { result, .. } => result == only,
        };
        self.is_settled[only.index()] = is_computed;
        is_computed
    }

    fn add(&mut self, index: usize, constraint: &FloatConstraint) -> Option<()> {
        match *constraint {
            FloatConstraint::Test(Guard::If(literal), _) if !self.values.is_true(literal) => {}
            FloatConstraint::Test(Guard::Iff(literal), ref test) => {
                self.add_test(index, test, self.values.is_true(literal));
            }
            FloatConstraint::Test(_, ref test) => self.add_test(index, test, true),
            FloatConstraint::Binary { operation, left, right, result } => {
                let (factor, operand) = match operation {
                    Binary::Times if !self.is_open(left) => (self.value(left), right),
                    Binary::Times if !self.is_open(right) => (self.value(right), left),
                    Binary::Divide if !self.is_open(right) => (self.value(right).recip(), left),
                    _ => return None,
                };
                self.add_equation(result, factor, operand);
            }
            FloatConstraint::Element { index, ref array, result } => {
                self.add_equation(result, 1.0, array[self.values[index] as usize - 1]);
            }
            FloatConstraint::Absolute { operand, result } => {
                self.add_kink([(1.0, operand), (-1.0, operand)].into_iter(), (1.0, result));
            }
            FloatConstraint::Extremum { is_maximum, ref terms, result } => {
                let sign = if is_maximum { 1.0 } else { -1.0 };
                self.add_kink(terms.iter().map(|&it| (sign, it)), (sign, result));
            }
            FloatConstraint::Rounding { mode, operand, result } => {
                let below = match mode {
                    Rounding::Down => 0.0,
                    Rounding::Up => 1.0,
                    Rounding::Nearest => 0.5,
                };
                // A float that holds the result can't move by less than 1 either.
                let whole = self.value(result);
                self.add_range(None, result, (whole, whole));
                self.add_range(None, operand, (whole - below, whole - below + 1.0));
            }
            FloatConstraint::Unary { .. } => return None,
        }
        Some(())
    }

    /// A strict relation counts as its limit. A variable keeps to its stretch of a domain with gaps.
    fn add_test(&mut self, index: usize, test: &FloatTest, is_true: bool) {
        match test {
            FloatTest::Sum(sum) => {
                let sum = if is_true { sum.clone() } else { sum.negation() };
                let relation = match sum.relation {
                    Relation::Equal => Relation::Equal,
                    Relation::NotEqual => return,
                    Relation::AtMost | Relation::Less => Relation::AtMost,
                };
                self.add_sum(Some(index), FloatSum { relation, ..sum });
            }
            FloatTest::In(variable, values) => {
                let values = if is_true { values.clone() } else { values.complement() };
                let nearest = values.nearest(self.values[*variable]);
                let stretch = values.ranges().iter().find(|it| Some(it.1) >= nearest);
                if let Some(&(low, high)) = stretch {
                    self.add_range(Some(index), *variable, (from_ordinal(low), from_ordinal(high)));
                }
            }
        }
    }

    /// Whether the variable's operands alone keep this multiple of it within the bound.
    fn is_implied(&self, factor: f64, variable: VarId, bound: f64) -> bool {
        let room = ROUNDING * bound.abs().max(1.0);
        self.implied
            .get(&variable)
            .is_some_and(|it| (factor * it.low).max(factor * it.high) <= bound + room)
    }

    /// The ends of a variable's domain, which are infinite where they only repeat its operands'.
    pub fn own_bounds(&self, variable: VarId) -> (f64, f64) {
        let interval = self.model.interval(variable);
        let end = |sign: f64, end: f64| match end.abs() >= f64::MAX
            || self.is_implied(sign, variable, sign * end)
        {
            true => sign * f64::INFINITY,
            false => end,
        };
        (end(-1.0, interval.low), end(1.0, interval.high))
    }

    fn add_sum(&mut self, source: Option<usize>, sum: FloatSum) {
        let (constants, variables): (Vec<_>, Vec<_>) =
            sum.terms().partition(|it| self.model.fixed_real(it.1).is_some());
        let bound = *sum.bound - constants.iter().map(|it| it.0 * self.value(it.1)).sum::<f64>();
        if let ([(factor, variable)], Relation::AtMost) = (&variables[..], sum.relation)
            && self.is_implied(*factor, *variable, bound)
        {
            return;
        }
        self.all.push((source, sum));
    }

    fn add_range(&mut self, source: Option<usize>, variable: VarId, (low, high): (f64, f64)) {
        let sides = match low == high {
            true => &[(1.0, Relation::Equal, low)][..],
            false => &[(-1.0, Relation::AtMost, -low), (1.0, Relation::AtMost, high)],
        };
        for &(sign, relation, bound) in sides.iter().filter(|it| it.2.abs() < f64::MAX) {
            self.add_sum(source, FloatSum::new([(sign, variable)], relation, bound));
        }
    }

    fn add_equation(&mut self, result: VarId, factor: f64, operand: VarId) {
        self.all
            .push((None, FloatSum::new([(factor, operand), (-1.0, result)], Relation::Equal, 0.0)));
    }

    /// The `result` is the greatest of the terms.
    fn add_kink(&mut self, terms: impl Iterator<Item = (f64, VarId)>, result: (f64, VarId)) {
        let (first, mut greatest) = (self.all.len(), (f64::NEG_INFINITY, 0));
        for term in terms {
            if term.0 * self.value(term.1) > greatest.0 {
                greatest = (term.0 * self.value(term.1), self.all.len());
            }
            self.all
                .push((None, FloatSum::new([term, (-result.0, result.1)], Relation::AtMost, 0.0)));
        }
        self.kinks.push(Kink { sums: first..self.all.len(), tight: greatest.1 });
    }
}
