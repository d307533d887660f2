//! Products, quotients, powers, absolute values and extrema.
//!
//! The first three are stated on the operands' magnitudes, and the result's sign beside that.

use super::blocks::Pattern;
use super::encoder::Encoder;
use super::sum::{Lit, Sum, Var};
use crate::model::Operation;

impl Encoder<'_> {
    pub fn arithmetic(&mut self, operation: Operation, left: Var, right: Var, result: Var) {
        let [left_sign, right_sign] = [left, right].map(|it| self.variables.at_most(it, -1));
        let [base, size] = [left, result].map(|it| self.magnitude(it));
        let is_negative = match operation {
            Operation::Times => {
                let factor = self.magnitude(right);
                self.product(base, factor, size);
                self.xor(left_sign, right_sign)
            }
            Operation::Divide => {
                let remainder = self.int(0, self.bounds(base).1);
                self.division(base, right, size, remainder);
                self.xor(left_sign, right_sign)
            }
            Operation::Remainder => {
                let quotient = self.int(0, self.bounds(base).1);
                self.division(base, right, quotient, size);
                left_sign
            }
            Operation::Power => {
                self.power(base, right, size);
                let (low, high) = self.bounds(right);
                let (half, is_odd) = (self.int(low.div_euclid(2), high.div_euclid(2)), self.flag());
                self.equal(Lit::TRUE, right, Sum::from(half) * 2 + is_odd);
                self.all([left_sign, is_odd])
            }
        };
        self.at_most(is_negative, result, 0);
        self.at_most(!is_negative, 0, result);
    }

    /// `result = |operand|`.
    pub fn absolute(&mut self, operand: Var, result: Var) {
        let is_negative = self.variables.at_most(operand, -1);
        for (sign, applies) in [(1, !is_negative), (-1, is_negative)] {
            self.at_most(Lit::TRUE, Sum::from(operand) * sign, result);
            self.at_most(applies, result, Sum::from(operand) * sign);
        }
    }

    fn magnitude(&mut self, var: Var) -> Var {
        let (low, high) = self.bounds(var);
        if low >= 0 {
            return var;
        }
        let magnitude = self.int(0.max(-high), high.max(-low));
        self.absolute(var, magnitude);
        magnitude
    }

    /// `result = x · y` for factors that aren't negative, by long multiplication.
    fn product(&mut self, x: Var, y: Var, result: Var) {
        let [x, y] = if self.variables.bits(x) < self.variables.bits(y) { [y, x] } else { [x, y] };
        let (low, first) = (self.bounds(y).0, self.rows.len());
        let bits = Vec::from_iter((0..self.variables.bits(y)).map(|_| self.int(0, 1)));
        let weighted = |parts: &[Var]| {
            Sum::of(parts.iter().rev().zip(0..).map(|(&it, place)| Sum::from(it) * (1 << place)))
        };
        self.both_ways(Lit::TRUE, weighted(&bits) + low - y);
        let parts = Vec::from_iter(bits.iter().map(|&it| self.if_true(self.takes(it, 1), x)));
        let total = Sum::from(x) * low.into() + weighted(&parts);
        self.both_ways(Lit::TRUE, total - result);
        if bits.len() > 1 {
            self.note(first, Pattern::Product { factors: [x, y], result, bits });
        }
    }

    /// An integer that equals `var`, which isn't negative, if the literal is true, and else 0.
    pub fn if_true(&mut self, lit: Lit, var: Var) -> Var {
        let part = self.int(0, self.bounds(var).1);
        self.at_most(Lit::TRUE, part, var);
        self.at_most(lit, var, part);
        self.at_most(!lit, part, 0);
        part
    }

    /// `dividend = quotient · |divisor| + remainder`, with a remainder below `|divisor|`.
    fn division(&mut self, dividend: Var, divisor: Var, quotient: Var, remainder: Var) {
        let (divisor, multiple) = (self.magnitude(divisor), self.int(0, self.bounds(dividend).1));
        self.product(quotient, divisor, multiple);
        self.equal(Lit::TRUE, dividend, Sum::of([multiple, remainder]));
        self.at_most(Lit::TRUE, Sum::from(remainder) + 1, divisor);
    }

    /// A base that isn't negative is multiplied in once for each step that the exponent has.
    fn power(&mut self, base: Var, exponent: Var, result: Var) {
        let most = self.bounds(result).1.max(1);
        // After this many steps, a base of 2 has passed the result, and 0 and 1 no longer change.
        let steps = self.bounds(exponent).1.min(i64::from(most.ilog2()) + 1);
        let mut power = self.int(1, 1);
        for step in 1..=steps {
            let (factor, next) = (self.int(0, self.bounds(base).1.max(1)), self.int(0, most));
            let is_taken = self.variables.at_least(exponent, step);
            self.equal(is_taken, factor, base);
            self.equal(!is_taken, factor, 1);
            self.product(power, factor, next);
            power = next;
        }
        let is_inverse = self.variables.at_most(exponent, -1);
        self.equal(!is_inverse, result, power);
        self.at_most(is_inverse, 1, base);
        self.equal(is_inverse, result, self.takes(base, 1));
    }

    /// The maximum if `sign` is 1, and the minimum if it is -1.
    pub fn extremum(&mut self, sign: i64, terms: &[Var], result: Var) {
        let lead = |term: Var| (Sum::from(term) - result) * sign.into();
        terms.iter().for_each(|&term| self.at_most(Lit::TRUE, lead(term), 0));
        let first = self.rows.len();
        let reaches = Vec::from_iter(terms.iter().map(|_| self.flag()));
        reaches.iter().zip(terms).for_each(|(&flag, &term)| self.row(flag, lead(term)));
        self.clause(Lit::TRUE, reaches);
        if terms.len() > 1 {
            self.note(first, Pattern::Extremum { sign, terms: terms.into(), result });
        }
    }

    /// A new integer that is the extremum of one or more terms.
    pub fn new_extremum(&mut self, sign: i64, terms: &[Var]) -> Var {
        let bounds = terms.iter().map(|&it| self.bounds(it));
        let (low, high) = bounds.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let result = self.int(low, high);
        self.extremum(sign, terms, result);
        result
    }
}
