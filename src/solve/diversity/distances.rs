//! The distances to earlier solutions, as variables of a model. Each is an integer if it can be.

use crate::model::{
    Assignment, Comparison, Condition, Constraint, Distance, Diversity, FloatConstraint, FloatSum,
    Guard, IntSet, Linear, Metric, Model, Relation, Summary, VarId, ordinals,
};
use crate::real::Interval;

/// Floats differ if they are this many tolerances apart, so that no tolerance can make up a difference.
const TOLERANCES_APART: f64 = 1_000.0;
/// Doubles hold every integer up to this.
const LARGEST_EXACT: f64 = (1_u64 << 53) as f64;

/// Makes every solution differ from the `earlier` ones, and returns how much it does.
pub(super) fn score(diversity: &Diversity, earlier: &[Assignment], model: &mut Model) -> VarId {
    let mut by_measure = vec![Vec::new(); diversity.measures.len()];
    for solution in earlier {
        let mut own = Vec::new();
        for (measure, distances) in diversity.measures.iter().zip(&mut by_measure) {
            let distance = distance(measure, solution, model);
            limit(distance, measure.limits, model);
            own.push(distance);
            distances.push(distance);
        }
        let total = summary(Summary::Sum, &own, model);
        limit(total, (resolution(0.0, model).min(1.0), f64::INFINITY), model);
    }
    let weighted = |(measure, distances): (&Distance, &Vec<VarId>)| {
        let aggregate = summary(diversity.aggregator, distances, model);
        sum(&[(measure.weight, aggregate)], model)
    };
    let weighted = Vec::from_iter(diversity.measures.iter().zip(&by_measure).map(weighted));
    summary(diversity.combinator, &weighted, model)
}

fn resolution(value: f64, model: &Model) -> f64 {
    TOLERANCES_APART * model.floats.precision.tolerance * value.abs().max(1.0)
}

fn distance(measure: &Distance, solution: &Assignment, model: &mut Model) -> VarId {
    let part = |&variable: &VarId| {
        let (is_float, old) = (model.is_float(variable), IntSet::single(solution[variable]));
        if measure.metric == Metric::Manhattan {
            let old = if is_float { model.add_float(old) } else { model.add_variable(old) };
            let ways = [1.0, -1.0].map(|sign| sum(&[(sign, variable), (-sign, old)], model));
            let part = summary(Summary::Greatest, &ways, model);
            limit(part, (0.0, f64::INFINITY), model);
            return part;
        }
        let value = model.real(variable, solution);
        let room = resolution(value, model);
        let same = if is_float { ordinals(Interval::new(value - room, value + room)) } else { old };
        let others = same.complement().intersection(&model.all_values(variable));
        let differs = model.add_variable(IntSet::boolean());
        model.constraints.push(model.membership(Guard::Iff(differs.into()), variable, others));
        differs
    };
    let parts = Vec::from_iter(measure.variables.iter().map(part));
    summary(Summary::Sum, &parts, model)
}

fn limit(variable: VarId, (low, high): (f64, f64), model: &mut Model) {
    let values = match model.is_float(variable) {
        true => ordinals(Interval::new(low, high)),
        false => IntSet::range((low.ceil() as i64).max(IntSet::NO_LOWER), high.floor() as i64),
    };
    model.restrict(variable, &values);
}

/// A new variable, with those of the bounds that are sure.
fn result(is_float: bool, (low, high): (f64, f64), model: &mut Model) -> VarId {
    if is_float {
        // Rounding in the bounds must not cut a value off.
        let room = 1.0 + low.abs().max(high.abs()) / 1e6;
        let is_finite = room.is_finite();
        let interval =
            if is_finite { Interval::new(low - room, high + room) } else { Interval::ALL };
        return model.add_float(ordinals(interval));
    }
    let end = |it: f64, none| if it.abs() < LARGEST_EXACT { it as i64 } else { none };
    model.add_variable(IntSet::range(end(low, IntSet::NO_LOWER), end(high, IntSet::NO_UPPER)))
}

fn sum(terms: &[(f64, VarId)], model: &mut Model) -> VarId {
    if let [(1.0, only)] = *terms {
        return only;
    }
    let is_whole = |factor: f64| factor.fract() == 0.0 && factor.abs() < LARGEST_EXACT;
    let is_float = terms.iter().any(|&(factor, it)| !is_whole(factor) || model.is_float(it));
    let (mut low, mut high, mut size) = (0.0, 0.0, 0.0);
    for &(factor, variable) in terms.iter().filter(|it| it.0 != 0.0) {
        let interval = model.interval(variable);
        let (one, other) = (factor * interval.low, factor * interval.high);
        (low, high) = (low + one.min(other), high + one.max(other));
        size += one.abs().max(other.abs());
    }
    let bounds =
        if size < LARGEST_EXACT { (low, high) } else { (f64::NEG_INFINITY, f64::INFINITY) };
    let total = result(is_float, bounds, model);
    let terms = terms.iter().copied().chain([(-1.0, total)]);
    model.constraints.push(match is_float {
        true => FloatSum::new(terms, Relation::Equal, 0.0).guarded(Guard::Always),
        false => {
            let terms = Box::from_iter(terms.map(|(factor, it)| (factor as i64, it)));
            Constraint::Holds(Condition::Linear(Linear::new(terms, Comparison::Equal, 0)))
        }
    });
    total
}

fn summary(method: Summary, terms: &[VarId], model: &mut Model) -> VarId {
    if method == Summary::Sum || terms.len() == 1 {
        return sum(&Vec::from_iter(terms.iter().map(|&it| (1.0, it))), model);
    }
    let is_maximum = method == Summary::Greatest;
    let extreme = if is_maximum { f64::max } else { f64::min };
    let intervals = terms.iter().map(|&it| model.interval(it)).map(|it| (it.low, it.high));
    let bounds =
        intervals.reduce(|a, b| (extreme(a.0, b.0), extreme(a.1, b.1))).unwrap_or_default();
    let is_float = terms.iter().any(|&it| model.is_float(it));
    let result = result(is_float, bounds, model);
    model.constraints.push(match (is_float, is_maximum) {
        (true, _) => FloatConstraint::Extremum { is_maximum, terms: terms.into(), result }.into(),
        (false, true) => Constraint::Maximum { terms: terms.into(), result },
        (false, false) => Constraint::Minimum { terms: terms.into(), result },
    });
    result
}
