//! Making an integer of the engine for each variable of the model.
//!
//! A view shares its source's domain. The constraint that defines it is still posted later, and
//! then turns out to be trivially true. So a view that would overflow can simply be left out.

use super::encoder::{Failure, Posted};
use crate::engine::{Engine, Int};
use crate::model::{IntSet, Model};
use crate::structure::{Transform, Views};

/// Returns the integers by variable.
pub fn create(
    engine: &mut Engine,
    model: &Model,
    views: &Views,
    implicit_bound: i64,
) -> Posted<Vec<Int>> {
    let mut ints = vec![Int::constant(0); model.domains.len()];
    for (variable, view) in views.in_order() {
        let domain = model.domain(variable);
        let int = match view.and_then(|it| apply(engine, it.transform, ints[it.source.index()])) {
            Some(view) => view,
            None => match bounds(domain, implicit_bound)? {
                (low, high) if model.is_float(variable) => engine.new_passive_int(low, high),
                (low, high) => engine.new_int(low, high),
            },
        };
        let (low, high) = engine.state.bounds(int);
        if !matches!(domain.ranges(), [(from, to)] if *from <= low && high <= *to) {
            engine.restrict(int, domain.ranges())?;
        }
        ints[variable.index()] = int;
    }
    Ok(ints)
}

/// `None` if the view's values could overflow.
fn apply(engine: &mut Engine, transform: Transform, source: Int) -> Option<Int> {
    let atom = match transform {
        Transform::Affine { factor, addend } => return engine.state.view(source, factor, addend),
        Transform::AtMost { value, negated } => source.at_most(value).negated_if(negated),
        Transform::Equals { value, negated } => source.equals(value).negated_if(negated),
    };
    Some(engine.literal(atom).into())
}

/// A domain's bounds. A missing one is put at `±implicit`, or at the engine's limit if the domain
/// begins beyond that.
fn bounds(domain: &IntSet, implicit: i64) -> Posted<(i64, i64)> {
    let ([first, ..], [.., last]) = (domain.ranges(), domain.ranges()) else {
        return Err(Failure::Infeasible);
    };
    let reach = |nearest: i64| if nearest < implicit { implicit } else { Int::LIMIT };
    let low = if first.0 == IntSet::NO_LOWER { -reach(-first.1) } else { first.0 };
    let high = if last.1 == IntSet::NO_UPPER { reach(last.0) } else { last.1 };
    if low <= high { Ok((low, high)) } else { Err(Failure::TooLarge("a value of 2^63 - 1")) }
}
