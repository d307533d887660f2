//! Linear rows, functions and lookups of floats. Each gets a propagator on bounds, and is also
//! recorded in the system from which the floats get their final values.

use super::encoder::{Encoder, Lean};
use super::store::Store;
use crate::engine::Lit;
use crate::model::{FloatConstraint, FloatSum, FloatTest, Guard, Model, Relation, VarId};
use crate::propagators::{ConstantElement, FloatAtMost, FloatFunction, Lookup, Real};
use crate::real::Interval;
use crate::relaxation::{RealRow, System};

pub struct Floats<'a> {
    model: &'a Model,
    store: &'a Store,
    system: System,
}

impl<'a> Floats<'a> {
    pub fn new(encoder: &Encoder, model: &'a Model, store: &'a Store) -> Self {
        let with_interval = |&it: &VarId| (real(encoder, model, it), model.interval(it));
        let floats = model.floats.variables.iter().map(with_interval).collect();
        Self { model, store, system: System { floats, ..System::default() } }
    }

    pub fn finish(self) -> System {
        self.system
    }

    pub fn post(&mut self, encoder: &mut Encoder, constraint: &FloatConstraint) {
        if let Some((function, arguments)) = constraint.as_function() {
            let arguments = arguments.map(|it| real(encoder, self.model, it));
            encoder.engine.post(FloatFunction::new(function, arguments));
            return self.system.functions.push((function, arguments));
        }
        if let FloatConstraint::Element { index, ref array, result } = *constraint {
            return self.lookup(encoder, index, array, result);
        }
        let FloatConstraint::Test(guard, FloatTest::Sum(sum)) = constraint else {
            unreachable!("presolve leaves only rows, functions and lookups of floats")
        };
        let lit = match *guard {
            Guard::Always => Lit::TRUE,
            Guard::If(literal) | Guard::Iff(literal) => encoder.lit(literal),
        };
        self.row(encoder, lit, sum);
        if matches!(guard, Guard::Iff(_)) {
            self.row(encoder, !lit, &sum.negation());
        }
    }

    /// The engine holds a float as its ordinal, an integer in the same order. So the propagator for
    /// long arrays of integers works unchanged.
    fn lookup(&mut self, encoder: &mut Encoder, index: VarId, array: &[VarId], result: VarId) {
        let array = self.store.constant_array(array, self.model);
        let array = array.expect("presolve leaves only lookups in constants");
        let lookup = Lookup { index: encoder.int(index), first: 1, result: encoder.int(result) };
        encoder.note(Lean::LongArray);
        encoder.engine.post(ConstantElement::new(array, lookup));
        self.system.entries.push(lookup.result);
    }

    /// `condition → sum`.
    fn row(&mut self, encoder: &mut Encoder, condition: Lit, sum: &FloatSum) {
        if condition == Lit::FALSE {
            return;
        }
        let terms: Vec<_> =
            sum.terms().map(|(weight, it)| (weight, real(encoder, self.model, it))).collect();
        let (bound, is_strict) = (*sum.bound, sum.relation == Relation::Less);
        encoder.engine.post(FloatAtMost::new(condition, terms.iter().copied(), bound, is_strict));
        let mut range = Interval::at_most(bound);
        if sum.relation == Relation::Equal {
            let negated = terms.iter().map(|&(weight, it)| (-weight, it));
            encoder.engine.post(FloatAtMost::new(condition, negated, -bound, false));
            range.low = bound;
        }
        self.system.rows.push(RealRow { condition, terms, range, is_strict });
    }
}

fn real(encoder: &Encoder, model: &Model, variable: VarId) -> Real {
    Real { int: encoder.int(variable), is_float: model.is_float(variable) }
}
