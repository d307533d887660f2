//! Continuous floats as whole numbers of a small unit, so that a search on integers can see their
//! rows and their cost.
//!
//! This is only approximate, and leaves out nonlinear functions. So of such a search's result only the
//! integers are used. The LP then finds the floats that go with them.

use crate::model::{
    Comparison, Condition, Constraint, FloatConstraint, FloatSum, FloatTest, Guard, IntSet, Linear,
    Model, Relation, VarId,
};

/// A float counts in thousandths, and so do a row's coefficients unless they are whole. That is exact
/// for most data. A finer unit would leave large values too little room in 64 bits.
const PARTS: f64 = 1e3;
/// Bounds beyond this many units count as none.
const LARGEST: f64 = 1e15;

/// How many units make 1 of a variable. The objective has finer ones, so that its coefficient is
/// still 1 when its equation has been scaled, and the equation can define it.
pub fn units(variable: VarId, model: &Model) -> f64 {
    match model.is_float(variable) {
        false => 1.0,
        true if model.goal.objective() == Some(variable) => PARTS * PARTS,
        true => PARTS,
    }
}

/// The model with integers in place of its floats.
pub fn in_fixed_point(model: &Model) -> Model {
    let mut whole = Model { floats: Default::default(), ..model.clone() };
    for &float in &model.floats.variables {
        let interval = model.interval(float);
        let end = |end: f64, none: i64| match (end * units(float, model)).round() {
            it if it.abs() < LARGEST => it as i64,
            _ => none,
        };
        let (low, high) =
            (end(interval.low, IntSet::NO_LOWER), end(interval.high, IntSet::NO_UPPER));
        whole.domains[float.index()] = IntSet::range(low, high);
    }
    for constraint in model.float_constraints() {
        let FloatConstraint::Test(guard, FloatTest::Sum(sum)) = constraint else { continue };
        let condition = Condition::Linear(linear(sum, model, &mut whole));
        whole.constraints.push(match *guard {
            Guard::Always => Constraint::Holds(condition),
            Guard::If(literal) => Constraint::Implies(literal, condition),
            Guard::Iff(literal) => Constraint::Equivalent(literal, condition),
        });
    }
    whole
}

fn linear(sum: &FloatSum, model: &Model, whole: &mut Model) -> Linear {
    let per_unit = sum.terms().map(|(weight, it)| (weight * PARTS / units(it, model), it));
    let is_exact = per_unit.clone().all(|term| term.0.fract() == 0.0 || !model.is_float(term.1));
    let scale = if is_exact { 1.0 } else { PARTS };
    let mut terms =
        Vec::from_iter(per_unit.map(|(weight, it)| ((weight * scale).round() as i64, it)));
    let bound = (*sum.bound * PARTS * scale).round() as i64;
    // Whole numbers may be unable to meet an equation, so it gets half a step of leeway.
    let steps =
        terms.iter().filter(|term| model.is_float(term.1)).map(|term| term.0.saturating_abs());
    if let Some(step @ 2..) = steps.min().filter(|_| sum.relation == Relation::Equal) {
        terms.push((1, whole.add_variable(IntSet::range(-step / 2, step / 2))));
    }
    match sum.relation {
        Relation::AtMost => Linear::new(terms, Comparison::AtMost, bound),
        Relation::Less => Linear::new(terms, Comparison::AtMost, bound.saturating_sub(1)),
        Relation::Equal => Linear::new(terms, Comparison::Equal, bound),
        Relation::NotEqual => Linear::new(terms, Comparison::NotEqual, bound),
    }
}
