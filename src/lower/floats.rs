//! Rows and functions of floats: each gets a propagator, and a place in the system.

use super::{Lean, Lowering};
use crate::engine::Lit;
use crate::model::{FloatConstraint, FloatSum, FloatTest, Guard, Relation, VarId};
use crate::propagators::{ConstantElement, FloatAtMost, FloatFunction, Lookup, Real};
use crate::real::Interval;
use crate::relaxation::RealRow;

impl Lowering<'_> {
    pub(super) fn note_floats(&mut self) {
        let floats = self.model.floats.variables.iter();
        self.system.floats = floats.map(|&it| (self.real(it), self.model.interval(it))).collect();
    }

    pub(super) fn float_constraint(&mut self, constraint: &FloatConstraint) {
        if let Some((function, arguments)) = constraint.as_function() {
            let arguments = arguments.map(|it| self.real(it));
            self.engine.post(FloatFunction::new(function, arguments));
            return self.system.functions.push((function, arguments));
        }
        if let FloatConstraint::Element { index, ref array, result } = *constraint {
            return self.float_lookup(index, array, result);
        }
        let FloatConstraint::Test(guard, FloatTest::Sum(sum)) = constraint else {
            unreachable!("presolve leaves only rows, functions and lookups of floats")
        };
        let lit = match *guard {
            Guard::Always => Lit::TRUE,
            Guard::If(literal) | Guard::Iff(literal) => self.lit(literal),
        };
        self.row(lit, sum);
        if matches!(guard, Guard::Iff(_)) {
            self.row(!lit, &sum.negation());
        }
    }

    /// Ordinals have the order of their floats, so the propagator for integers serves as it is.
    fn float_lookup(&mut self, index: VarId, array: &[VarId], result: VarId) {
        let array = self.constant_array(array).expect("presolve leaves only lookups in constants");
        let lookup = Lookup { index: self.int(index), first: 1, result: self.int(result) };
        self.lean.insert(Lean::LongArray);
        self.engine.post(ConstantElement::new(array, lookup));
        self.system.entries.push(lookup.result);
    }

    fn real(&self, variable: VarId) -> Real {
        Real { int: self.int(variable), is_float: self.model.is_float(variable) }
    }

    fn row(&mut self, condition: Lit, sum: &FloatSum) {
        if condition == Lit::FALSE {
            return;
        }
        let terms: Vec<_> = sum.terms().map(|(weight, it)| (weight, self.real(it))).collect();
        let (bound, is_strict) = (*sum.bound, sum.relation == Relation::Less);
        self.engine.post(FloatAtMost::new(condition, terms.iter().copied(), bound, is_strict));
        let mut range = Interval::at_most(bound);
        if sum.relation == Relation::Equal {
            let negated = terms.iter().map(|&(weight, it)| (-weight, it));
            self.engine.post(FloatAtMost::new(condition, negated, -bound, false));
            range.low = bound;
        }
        self.system.rows.push(RealRow { condition, terms, range, is_strict });
    }
}
