//! Saying one of a model's inequalities with floats. The integers keep their solutions, and the
//! floats' values follow from those, so brute force on the integers is still the oracle.

use crate::model::Relation::{AtMost, Equal};
use crate::model::*;
use crate::real::{Interval, Unary, to_ordinal};
use crate::tests::sketch::Sketch;

/// What a unit of the integers' sum is worth in floats.
const RATE: f64 = 0.3;
/// How far the float bound lies above the integer one: well over the tolerance, and under the rate.
const MARGIN: f64 = 0.1;
/// No sum of the structured models comes near it.
const REACH: f64 = 1e4;

type Terms = Vec<(f64, VarId)>;

struct Restatement<'a> {
    model: &'a mut Model,
    solutions: &'a mut [Assignment],
}

impl Restatement<'_> {
    fn require(&mut self, terms: Terms, relation: Relation, bound: f64) {
        self.model.constraints.push(FloatSum::new(terms, relation, bound).guarded(Guard::Always));
    }

    /// A new float, and its value in each solution.
    fn float(&mut self, value: impl Fn(&Model, &Assignment) -> f64) -> VarId {
        for solution in &mut *self.solutions {
            solution.0.push(to_ordinal(value(self.model, solution)));
        }
        self.model.add_float(ordinals(Interval::new(-REACH, REACH)))
    }

    /// A new float with `Σ terms + constant  relation  float`.
    fn cap(&mut self, terms: &[(f64, VarId)], constant: f64, relation: Relation) -> VarId {
        let float = self.float(|model, values| {
            terms.iter().map(|&(weight, it)| weight * model.real(it, values)).sum::<f64>()
                + constant
        });
        self.require([terms, &[(-1.0, float)]].concat(), relation, -constant);
        float
    }

    /// `terms ≤ bound`, on a float that the integers define.
    fn by_multiple(&mut self, terms: &[(f64, VarId)], bound: f64) {
        let total = self.cap(terms, 0.0, Equal);
        self.require(vec![(1.0, total)], AtMost, bound);
    }

    /// The same on two continuous floats, each of which covers half of the terms.
    fn by_rows(&mut self, terms: &[(f64, VarId)], bound: f64, has_function: bool) {
        let (first, second) = terms.split_at(terms.len() / 2);
        let halves = [first, second].map(|half| self.cap(half, 0.0, AtMost));
        if !has_function {
            return self.require(halves.map(|it| (1.0, it)).into(), AtMost, bound);
        }
        let operand = self.cap(&halves.map(|it| (0.1, it)), -0.1 * bound, Equal);
        let result = self.float(|model, values| model.real(operand, values).exp());
        self.model
            .constraints
            .push(FloatConstraint::Unary { function: Unary::Exp, operand, result }.into());
        // An interval would take a plain bound back through the function at once.
        self.require(vec![(1.0, result), (1.0, operand)], AtMost, 1.0);
    }
}

/// Restates up to two inequalities, and extends the solutions to the new floats.
pub fn restate_in_floats(sketch: &mut Sketch, solutions: &mut [Assignment]) {
    let Sketch { model, rng, .. } = sketch;
    let mut restatement = Restatement { model, solutions };
    for is_continuous in [false, true] {
        let constraints = &mut restatement.model.constraints;
        let inequalities = constraints.iter().enumerate().filter_map(|(number, it)| match it {
            Constraint::Holds(Condition::Linear(sum)) if sum.comparison == Comparison::AtMost => {
                Some((number, sum.clone()))
            }
            _ => None,
        });
        let chosen = rng.choice(Vec::from_iter(inequalities));
        let Some((number, sum)) = chosen.filter(|_| rng.u8(..3) == 0) else { continue };
        constraints.remove(number);
        let terms: Terms = sum.terms.iter().map(|&(it, term)| (RATE * it as f64, term)).collect();
        let bound = RATE * sum.bound as f64 + MARGIN;
        match is_continuous {
            true => restatement.by_rows(&terms, bound, rng.bool()),
            false => restatement.by_multiple(&terms, bound),
        }
    }
}
