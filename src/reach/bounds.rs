//! The bounds that hold in every solution over all integers. Those of the engine don't serve, as
//! they may follow from the ends of its range.

use super::constants::{confined_operands, largest_constant};
use super::floats;
use super::interval::{INFINITE, Interval};
use crate::model::{Comparison, Condition, Constraint, Linear, Model, Operation, VarId};

const MOST_SWEEPS: usize = 64;
/// A base of 2 or more takes any greater exponent beyond every finite bound.
pub const LARGEST_EXPONENT: i128 = 127;

pub struct Bounds {
    /// By variable.
    intervals: Vec<Interval>,
    /// Whether the latest sweep has changed the number of bits in some bound.
    has_progressed: bool,
    has_failed: bool,
}

impl Bounds {
    /// Propagates the `constraints` over the model's domains. `None` if there is no solution.
    pub fn derive(model: &Model, constraints: &[&Constraint]) -> Option<Self> {
        let intervals: Vec<_> = model.domains.iter().map(Interval::around).collect();
        let has_failed = intervals.iter().any(|it| it.is_empty());
        let mut bounds = Self { intervals, has_progressed: true, has_failed };
        for constraint in constraints {
            let confined = confined_operands(constraint, model);
            if !confined.is_empty() {
                let reach = Interval::within(largest_constant(constraint, model));
                confined.into_iter().for_each(|operand| bounds.narrow(operand, reach));
            }
        }
        for _ in 0..MOST_SWEEPS {
            if !bounds.has_failed && std::mem::take(&mut bounds.has_progressed) {
                let there_and_back = constraints.iter().chain(constraints.iter().rev());
                there_and_back.for_each(|constraint| bounds.propagate(constraint, model));
            }
        }
        (!bounds.has_failed).then_some(bounds)
    }

    pub fn of(&self, variable: VarId) -> Interval {
        self.intervals[variable.index()]
    }

    fn narrow(&mut self, variable: VarId, allowed: Interval) {
        let (old, new) = (self.of(variable), self.of(variable).meet(allowed));
        if new.is_empty() {
            self.has_failed = true;
            return;
        }
        let size = |it: Interval| [it.low, it.high].map(|it| (it < 0, it.abs().leading_zeros()));
        self.has_progressed |= size(old) != size(new);
        self.intervals[variable.index()] = new;
    }

    fn propagate(&mut self, constraint: &Constraint, model: &Model) {
        match *constraint {
            Constraint::Holds(Condition::Linear(ref linear)) => self.linear(linear),
            Constraint::Holds(Condition::In(variable, ref set)) => {
                self.narrow(variable, Interval::around(set));
            }
            Constraint::Arithmetic { operation, left, right, result } => match operation {
                Operation::Times => self.product(left, right, result),
                Operation::Divide => self.quotient(left, right, result),
                Operation::Remainder => {
                    self.narrow(result, self.of(left).hull(Interval::point(0)));
                    self.narrow(result, Interval::within(self.of(right).magnitude()));
                }
                Operation::Power => self.power(left, right, result),
            },
            Constraint::Absolute { operand, result } => {
                self.narrow(result, self.of(operand).abs());
                self.narrow(operand, Interval::within(self.of(result).high));
            }
            Constraint::Maximum { ref terms, result } => self.extremum(terms, result, |it| it),
            Constraint::Minimum { ref terms, result } => self.extremum(terms, result, |it| -it),
            Constraint::Element { ref array, result, .. } => {
                let entries = array.iter().map(|&it| self.of(it)).reduce(Interval::hull);
                self.narrow(result, entries.unwrap_or(Interval::ALL));
            }
            Constraint::Float(ref constraint) => {
                for (variable, allowed) in floats::narrow(constraint, model, &self.intervals) {
                    // The bits of an ordinal say nothing of its float's size.
                    self.has_progressed |= floats::gains_bound(self.of(variable), allowed);
                    self.narrow(variable, allowed);
                }
            }
            _ => {}
        }
    }

    fn linear(&mut self, Linear { terms, comparison, bound, .. }: &Linear) {
        let mut room = match comparison {
            Comparison::Equal => Interval::point(*bound),
            Comparison::AtMost => Interval::point(*bound).and_below(),
            Comparison::NotEqual => return,
        };
        // By term: the sum of those after it.
        let mut later = vec![Interval::point(0); terms.len()];
        for (index, &(factor, variable)) in terms.iter().enumerate().skip(1).rev() {
            later[index - 1] = later[index] + Interval::point(factor) * self.of(variable);
        }
        for (&(factor, variable), later) in terms.iter().zip(later).filter(|it| it.0.0 != 0) {
            self.narrow(variable, (room + -later).divided_by(factor.into()));
            room = room + -(Interval::point(factor) * self.of(variable));
        }
    }

    fn product(&mut self, left: VarId, right: VarId, result: VarId) {
        if left == right {
            self.narrow(result, self.of(left).abs() * self.of(left).abs());
            let high = self.of(result).high;
            if (0..INFINITE).contains(&high) {
                self.narrow(left, Interval::within(high.isqrt()));
            }
            return;
        }
        self.narrow(result, self.of(left) * self.of(right));
        for (factor, other) in [(left, right), (right, left)] {
            if !self.of(other).has_zero() || !self.of(result).has_zero() {
                let reach = Interval::within(self.of(result).magnitude());
                self.narrow(factor, reach.divided_by(self.of(other).abs().low.max(1)));
            }
        }
    }

    fn quotient(&mut self, dividend: VarId, divisor: VarId, result: VarId) {
        let signs = self.of(divisor).meet(Interval::within(1)).hull(Interval::point(0));
        self.narrow(result, self.of(dividend) * signs);
        let above = self.of(result).abs() + Interval::point(1);
        self.narrow(dividend, Interval::within((above * self.of(divisor).abs()).high));
    }

    fn power(&mut self, base: VarId, exponent: VarId, result: VarId) {
        let (bases, exponents) = (self.of(base), self.of(exponent));
        let greatest = exponents.high.clamp(0, LARGEST_EXPONENT) as u32;
        self.narrow(result, Interval::within(bases.magnitude().max(1).saturating_pow(greatest)));
        if bases.low >= 0 || (exponents.low == exponents.high && exponents.low % 2 == 0) {
            self.narrow(result, Interval::NATURAL);
        }
        let reach = self.of(result).magnitude();
        if exponents.low >= 1 {
            self.narrow(base, Interval::within(reach));
        }
        if bases.abs().low >= 2 && reach != INFINITE {
            self.narrow(exponent, Interval::point(LARGEST_EXPONENT).and_below());
        }
    }

    /// A maximum, of the intervals as `orient` turns them.
    fn extremum(&mut self, terms: &[VarId], result: VarId, orient: fn(Interval) -> Interval) {
        let greater =
            |a: Interval, b: Interval| Interval::new(a.low.max(b.low), a.high.max(b.high));
        let greatest = terms.iter().map(|&term| orient(self.of(term))).reduce(greater);
        self.narrow(result, orient(greatest.unwrap_or(Interval::ALL)));
        let allowed = orient(orient(self.of(result)).and_below());
        terms.iter().for_each(|&term| self.narrow(term, allowed));
    }
}
