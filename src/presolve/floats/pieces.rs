//! Taking piecewise linear constraints apart, into rows that Booleans switch.

use std::sync::Arc;

use num_traits::One;

use super::multiples::Rewriter;
use crate::model::Relation::{self, AtMost, Equal, Less, NotEqual};
use crate::model::{
    Comparison, Condition, FloatConstraint, FloatSum, FloatTest, Guard, IntSet, Linear, Rounding,
    VarId, ordinals,
};
use crate::real::{Binary, Fraction, Interval, ROOM, Reading, Unary, nearest, to_real};

/// Beyond this, an exponent is as good as unbounded, and an integer for it would keep proofs away.
const HIGHEST_EXPONENT: f64 = 1e9;

fn equation(terms: impl IntoIterator<Item = (f64, VarId)>, bound: f64) -> FloatConstraint {
    FloatConstraint::Test(Guard::Always, FloatTest::Sum(FloatSum::new(terms, Equal, bound)))
}

impl Rewriter {
    /// An operation with a constant or a repeated operand, as what it comes to.
    pub(super) fn simplified(&self, constraint: FloatConstraint) -> FloatConstraint {
        let FloatConstraint::Binary { operation, left, right, result } = constraint else {
            return constraint;
        };
        let unary = |function| FloatConstraint::Unary { function, operand: left, result };
        let constant = |it: VarId| self.fixed(it).map(|value| nearest(&Reading::of(value).value));
        match (operation, constant(left), constant(right)) {
            (Binary::Times, Some(factor), _) => equation([(factor, right), (-1.0, result)], 0.0),
            (Binary::Times, _, Some(factor)) => equation([(factor, left), (-1.0, result)], 0.0),
            (Binary::Times, ..) if left == right => unary(Unary::SQUARE),
            (Binary::Divide, _, Some(divisor)) if divisor != 0.0 => {
                equation([(1.0, left), (-divisor, result)], 0.0)
            }
            (Binary::Power, _, Some(0.0)) => equation([(1.0, result)], 1.0),
            (Binary::Power, _, Some(1.0)) => equation([(1.0, left), (-1.0, result)], 0.0),
            (Binary::Power, _, Some(exponent)) => unary(Unary::Power(exponent.into())),
            _ => constraint,
        }
    }

    pub(super) fn decompose(&mut self, constraint: FloatConstraint) {
        match constraint {
            FloatConstraint::Test(guard, FloatTest::Sum(sum)) => self.post_sum(guard, sum),
            FloatConstraint::Test(guard, FloatTest::In(variable, set)) => {
                self.post_membership(guard, variable, &set)
            }
            FloatConstraint::Absolute { operand, result } => {
                self.maximum(&[(1.0, operand), (-1.0, operand)], (1.0, result))
            }
            FloatConstraint::Extremum { is_maximum, terms, result } => {
                let sign = if is_maximum { 1.0 } else { -1.0 };
                self.maximum(&Vec::from_iter(terms.iter().map(|&it| (sign, it))), (sign, result));
            }
            FloatConstraint::Element { index, array, result } => {
                self.element(index, &array, result)
            }
            FloatConstraint::Rounding { mode, operand, result } => {
                self.rounding(mode, operand, result)
            }
            FloatConstraint::Unary { function, operand, result } => {
                if function == Unary::SQUARE {
                    // Intervals would leave room below zero.
                    self.compare(Guard::Always, [(-1.0, result)], AtMost, 0.0);
                }
                self.keep_defined(function, operand);
                self.post_function(constraint);
            }
            FloatConstraint::Binary { operation: Binary::Power, left, right, result }
                if self.model.interval(left).low < 0.0 && self.has_gaps_as_exponent(right) =>
            {
                self.signed_power(left, right, result)
            }
            FloatConstraint::Binary { operation, right, .. } => {
                if operation == Binary::Divide && self.model.interval(right).contains(0.0) {
                    self.compare(Guard::Always, [(1.0, right)], NotEqual, 0.0);
                }
                self.post_function(constraint);
            }
        }
    }

    fn compare(
        &mut self,
        guard: Guard,
        terms: impl IntoIterator<Item = (f64, VarId)>,
        relation: Relation,
        bound: f64,
    ) {
        self.post_sum(guard, FloatSum::new(terms, relation, bound));
    }

    /// A continuous operand may come as near to a pole as it likes, so no row keeps it away.
    fn keep_defined(&mut self, function: Unary, operand: VarId) {
        let Interval { low, high } = function.domain();
        for (sign, end) in [(-1.0, -low), (1.0, high)].into_iter().filter(|it| it.1.is_finite()) {
            self.compare(Guard::Always, [(sign, operand)], AtMost, end);
        }
        for pole in [-1.0, 0.0, 1.0].into_iter().filter(|&it| function.apply(it).is_infinite()) {
            if !self.is_continuous(operand) {
                self.compare(Guard::Always, [(1.0, operand)], NotEqual, pole);
            }
        }
    }

    /// Whether it has whole values to choose from, and others between them.
    fn has_gaps_as_exponent(&self, exponent: VarId) -> bool {
        let is_whole = self.multiples.get(&exponent).is_some_and(|it| it.unit == Fraction::one());
        !is_whole && self.model.interval(exponent).magnitude() <= HIGHEST_EXPONENT
    }

    /// A negative base has a power only at whole exponents, which no split of a range would hit.
    /// So integers choose one, and the function is left the base's magnitude.
    fn signed_power(&mut self, base: VarId, exponent: VarId, result: VarId) {
        let [magnitude, power] =
            [(); 2].map(|()| self.model.add_float(ordinals(Interval::NOT_NEGATIVE)));
        let [is_negative, is_odd] = [(); 2].map(|()| self.new_literal());
        let Interval { low, high } = self.model.interval(exponent);
        let [least, most] = [low - 1.0, high + 1.0].map(|it| (it / 2.0).floor() as i64);
        let half = self.model.add_variable(IntSet::range(least, most));
        self.compare(Guard::Iff(is_negative), [(1.0, base)], Less, 0.0);
        for (literal, from, to) in [(is_negative, base, magnitude), (is_odd, result, power)] {
            self.compare(Guard::If(literal), [(1.0, from), (1.0, to)], Equal, 0.0);
            self.compare(Guard::If(!literal), [(1.0, from), (-1.0, to)], Equal, 0.0);
        }
        let parts = [(2.0, half), (1.0, is_odd.variable), (-1.0, exponent)];
        self.compare(Guard::If(is_negative), parts, Equal, 0.0);
        let unused = Linear::new([(1, half), (1, is_odd.variable)], Comparison::AtMost, least);
        self.post_condition(Guard::If(!is_negative), Condition::Linear(unused));
        let operation = Binary::Power;
        self.post_function(FloatConstraint::Binary {
            operation,
            left: magnitude,
            right: exponent,
            result: power,
        });
    }

    /// An argument that has become a multiple is replaced by its count, or by a float tied to that.
    fn post_function(&mut self, mut function: FloatConstraint) {
        function.visit_variables(&mut |argument| {
            let Some(&multiple) = self.multiples.get(argument) else { return };
            if multiple.unit == Fraction::one() {
                *argument = multiple.count;
                return;
            }
            *argument = self.model.add_float(ordinals(Interval::ALL));
            self.compare(
                Guard::Always,
                [(to_real(multiple.unit), multiple.count), (-1.0, *argument)],
                Equal,
                0.0,
            );
        });
        self.model.constraints.push(function.into());
    }

    /// Each term, and the result, comes with its sign.
    fn maximum(&mut self, terms: &[(f64, VarId)], (sign, result): (f64, VarId)) {
        let reaches = match terms.len() {
            2 => [self.new_literal()].into_iter().flat_map(|it| [it, !it]).collect(),
            count => Vec::from_iter((0..count).map(|_| self.new_literal())),
        };
        for (&(factor, term), &reaches) in terms.iter().zip(&reaches) {
            self.compare(Guard::Always, [(factor, term), (-sign, result)], AtMost, 0.0);
            self.compare(Guard::If(reaches), [(sign, result), (-factor, term)], AtMost, 0.0);
        }
        self.require(Condition::Any(reaches.into()));
    }

    /// Constant entries make one row, which the relaxation can use while the index is open.
    fn element(&mut self, index: VarId, array: &Arc<[VarId]>, result: VarId) {
        self.model.restrict(index, &IntSet::range(1, array.len() as i64));
        if self.keep_long_lookup(index, array, result).is_some() {
            return;
        }
        let mut choices = Vec::new();
        for value in self.model.domain(index).clone().values() {
            let is_chosen = self.new_literal();
            let test = Linear::new([(1, index)], Comparison::Equal, value);
            self.post_condition(Guard::Iff(is_chosen), Condition::Linear(test));
            choices.push((is_chosen, array[value as usize - 1]));
        }
        let selectors = Vec::from_iter(choices.iter().map(|it| (1, it.0.variable)));
        self.require(Condition::Linear(Linear::new(selectors, Comparison::Equal, 1)));
        let constants = choices.iter().map(|it| Some((self.fixed(it.1)?, it.0.variable)));
        if let Some(mut terms) = constants.collect::<Option<Vec<_>>>() {
            let rounding = ROOM * terms.iter().map(|term| term.0.abs()).sum::<f64>();
            terms.push((-1.0, result));
            if rounding < self.model.floats.precision.tolerance / 2.0 {
                return self.compare(Guard::Always, terms, Equal, 0.0);
            }
            // Large entries would drown the digits of small ones, so this row only relaxes.
            let sum = FloatSum::new(terms, AtMost, 0.0);
            for side in [sum.mirrored(AtMost), sum].iter().filter(|_| rounding.is_finite()) {
                self.compare(Guard::Always, side.terms(), AtMost, rounding);
            }
        }
        for (is_chosen, entry) in choices {
            self.compare(Guard::If(is_chosen), [(1.0, entry), (-1.0, result)], Equal, 0.0);
        }
    }

    fn rounding(&mut self, mode: Rounding, operand: VarId, result: VarId) {
        // In the direction of the sign, the operand is up to `reach` short of the result, and less
        // than the rest of a step beyond it.
        let cases = match mode {
            Rounding::Down => vec![(Guard::Always, 1.0, 0.0)],
            Rounding::Up => vec![(Guard::Always, -1.0, 0.0)],
            Rounding::Nearest => {
                let is_positive = self.new_literal();
                self.compare(Guard::If(is_positive), [(-1.0, operand)], AtMost, 0.0);
                self.compare(Guard::If(!is_positive), [(1.0, operand)], AtMost, 0.0);
                vec![(Guard::If(is_positive), 1.0, 0.5), (Guard::If(!is_positive), -1.0, 0.5)]
            }
        };
        for (guard, sign, reach) in cases {
            self.compare(guard, [(sign, result), (-sign, operand)], AtMost, reach);
            self.compare(guard, [(sign, operand), (-sign, result)], Less, 1.0 - reach);
        }
    }
}
