//! Bounds for the variables that the model gives none, since bits can hold only so many values.
//!
//! Each follows from one constraint and the bounds of its other variables, so no solution is lost.

use std::borrow::Cow;

use super::refusal::Refusal;
use crate::model::{
    Comparison, Condition, Constraint, IntSet, Linear, Model, Operation, SetConstraint, VarId,
};

/// A least and a greatest value. Beyond 64 bits, each stands for no bound.
type Interval = (i128, i128);
const ENDLESS: i128 = i128::MAX;

/// The same model, in which every variable has two bounds.
pub fn with_bounds(model: &Model) -> Result<Cow<'_, Model>, Refusal> {
    match () {
        () if model.has_floats() => return Err(Refusal::Floats),
        () if model.objectives.is_some() => return Err(Refusal::SeveralObjectives),
        () if !model.search.hooks.is_empty() => return Err(Refusal::OnRestart),
        () => {}
    }
    let mut bounded = Cow::Borrowed(model);
    while let Some(unbounded) = model.variables().find(|&it| missing(&bounded, it) > 0) {
        let mut has_changed = false;
        // Going both ways finishes a chain of definitions in one round, whichever way it is written.
        for constraint in model.constraints.iter().chain(model.constraints.iter().rev()) {
            for (variable, (low, high)) in consequences(&bounded, constraint) {
                let before = missing(&bounded, variable);
                if before > 0 {
                    let [low, high] =
                        [(low, IntSet::NO_LOWER), (high, IntSet::NO_UPPER)].map(|(it, none)| {
                            if it.abs() < i64::MAX.into() { it as i64 } else { none }
                        });
                    bounded.to_mut().restrict(variable, &IntSet::range(low, high));
                    has_changed |= missing(&bounded, variable) < before;
                }
            }
        }
        if !has_changed {
            return Err(Refusal::Unbounded(unbounded));
        }
    }
    Ok(bounded)
}

fn interval(model: &Model, variable: VarId) -> Interval {
    let (low, high) = model.domain(variable).bounds().unwrap_or_default();
    let widen =
        |it: i64| if it.abs() == i64::MAX { ENDLESS * i128::from(it.signum()) } else { it.into() };
    (widen(low), widen(high))
}

/// How many bounds a variable lacks.
fn missing(model: &Model, variable: VarId) -> usize {
    let (low, high) = interval(model, variable);
    usize::from(low == -ENDLESS) + usize::from(high == ENDLESS)
}

fn hull(intervals: impl Iterator<Item = Interval>) -> Interval {
    intervals.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

fn consequences(model: &Model, constraint: &Constraint) -> Vec<(VarId, Interval)> {
    let of = |&variable: &VarId| interval(model, variable);
    let size = |variable: VarId| of(&variable).0.abs().max(of(&variable).1.abs());
    let within = |size: i128| (-size, size);
    let indices =
        |first: i64, length: usize| (first.into(), i128::from(first) + length as i128 - 1);
    let values =
        |values: &mut dyn Iterator<Item = i64>| hull(values.map(|it| (it.into(), it.into())));
    match *constraint {
        Constraint::Holds(Condition::Linear(ref linear)) => match linear.comparison {
            Comparison::AtMost => by_sum(model, linear, 1),
            Comparison::Equal => [by_sum(model, linear, 1), by_sum(model, linear, -1)].concat(),
            Comparison::NotEqual => Vec::new(),
        },
        Constraint::Holds(Condition::In(variable, ref set)) => {
            vec![(variable, values(&mut set.ranges().iter().flat_map(|it| [it.0, it.1])))]
        }
        Constraint::Holds(Condition::Member(variable, set)) => {
            vec![(variable, values(&mut model.set(set).members.iter().map(|it| it.0)))]
        }
        Constraint::Holds(Condition::Table(ref columns, ref rows)) => {
            let column = |at| values(&mut rows.iter().copied().skip(at).step_by(columns.len()));
            columns.iter().enumerate().map(|(at, &it)| (it, column(at))).collect()
        }
        Constraint::Arithmetic { operation, left, right, result } => match operation {
            Operation::Times => vec![(result, within(size(left).saturating_mul(size(right))))],
            Operation::Divide => vec![(result, within(size(left)))],
            Operation::Remainder => vec![(result, within(size(left).min(size(right))))],
            Operation::Power => {
                let exponent = of(&right).1.clamp(0, 128) as u32;
                vec![(result, within(size(left).max(1).saturating_pow(exponent)))]
            }
        },
        Constraint::Absolute { operand, result } => {
            vec![(result, (0, size(operand))), (operand, within(size(result)))]
        }
        Constraint::Maximum { ref terms, result } | Constraint::Minimum { ref terms, result } => {
            let is_maximum = matches!(constraint, Constraint::Maximum { .. });
            let limit =
                if is_maximum { (-ENDLESS, of(&result).1) } else { (of(&result).0, ENDLESS) };
            terms
                .iter()
                .map(|&it| (it, limit))
                .chain([(result, hull(terms.iter().map(of)))])
                .collect()
        }
        Constraint::Element { index, first, ref array, result } => {
            vec![(index, indices(first, array.len())), (result, hull(array.iter().map(of)))]
        }
        Constraint::Set(SetConstraint::Element { index, first, ref array, .. }) => {
            vec![(index, indices(first, array.len()))]
        }
        Constraint::Set(SetConstraint::Cardinality { set, size }) => {
            vec![(size, (0, model.set(set).members.len() as i128))]
        }
        _ => Vec::new(),
    }
}

/// What `sign · terms ≤ sign · bound` leaves each term, if all others have a least value.
fn by_sum(model: &Model, linear: &Linear, sign: i128) -> Vec<(VarId, Interval)> {
    let terms = linear.terms.iter().filter(|it| it.0 != 0).map(|&(factor, variable)| {
        let (factor, (low, high)) = (sign * i128::from(factor), interval(model, variable));
        let end = if factor > 0 { low } else { high };
        (factor, variable, (end.abs() != ENDLESS).then(|| factor * end))
    });
    let endless = terms.clone().filter(|it| it.2.is_none()).count();
    let slack = terms
        .clone()
        .try_fold(sign * i128::from(linear.bound), |it, term| it.checked_sub(term.2.unwrap_or(0)));
    let bound = |(factor, variable, least): (i128, VarId, Option<i128>)| {
        (endless == usize::from(least.is_none())).then_some(())?;
        let most = slack?.checked_add(least.unwrap_or(0))?.div_euclid(factor.abs()).max(-ENDLESS);
        Some((variable, if factor > 0 { (-ENDLESS, most) } else { (-most, ENDLESS) }))
    };
    terms.filter_map(bound).collect()
}
