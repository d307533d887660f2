//! Finding the weighted sum behind an objective's defining equalities.

use std::collections::{BTreeMap, VecDeque};

use crate::model::{Comparison, Condition, Constraint, Goal, Linear, Model, VarId};

/// The variables and weights that the goal minimises, or none if there is no objective.
pub(super) fn cost_terms(model: &Model) -> Vec<(i64, VarId)> {
    let Some(objective) = model.goal.objective() else { return Vec::new() };
    // By variable: the equalities in which it has a coefficient of 1 or -1.
    let mut equalities: Vec<Vec<(i64, &Linear)>> = vec![Vec::new(); model.domains.len()];
    for constraint in &model.constraints {
        if let Constraint::Holds(Condition::Linear(linear)) = constraint
            && linear.comparison == Comparison::Equal
        {
            let units = linear.terms.iter().filter(|term| term.0.unsigned_abs() == 1);
            units.for_each(|&(sign, variable)| equalities[variable.index()].push((sign, linear)));
        }
    }

    let sign: i64 = if matches!(model.goal, Goal::Minimize(_)) { 1 } else { -1 };
    let mut weights = BTreeMap::from([(objective, sign)]);
    let mut used = hashbrown::HashSet::new();
    let mut pending = VecDeque::from([objective]);
    while let Some(variable) = pending.pop_front() {
        // With a choice of equalities, none of them is the variable's definition.
        let mut unused = equalities[variable.index()]
            .iter()
            .filter(|it| !used.contains(&std::ptr::from_ref(it.1)));
        let (Some(&(sign, linear)), None) = (unused.next(), unused.next()) else { continue };
        let Some(&weight) =
            weights.get(&variable).filter(|_| is_defined_by(variable, linear, model))
        else {
            continue;
        };
        let substituted = linear.terms.iter().map(|&(factor, term)| {
            let change = factor.checked_mul(sign)?.checked_mul(weight)?;
            Some((term, weights.get(&term).unwrap_or(&0).checked_sub(change)?))
        });
        let Some(substituted) = substituted.collect::<Option<Vec<_>>>() else { continue };
        used.insert(std::ptr::from_ref(linear));
        pending.extend(
            substituted.iter().map(|term| term.0).filter(|term| !weights.contains_key(term)),
        );
        weights.extend(substituted);
    }
    weights
        .into_iter()
        .filter(|&(_, weight)| weight != 0)
        .map(|(it, weight)| (weight, it))
        .collect()
}

/// A total varies at least as much as each of its parts, and a part seldom as much as the total.
fn is_defined_by(variable: VarId, linear: &Linear, model: &Model) -> bool {
    let width = |it: VarId| model.domain(it).bounds().map_or(0, |(low, high)| high.abs_diff(low));
    width(variable) > 1 && linear.terms.iter().all(|term| width(term.1) <= width(variable))
}
