//! Finding the weighted sum behind an objective's defining equalities.

use std::collections::{BTreeMap, VecDeque};

use crate::model::{Linear, Model, VarId};
use crate::structure::DefinitionGraph;

/// What the goal minimises, as `Σ weight · variable + constant`. No terms without an objective.
/// That holds in every restored solution, though a later pass may replace its equality.
#[derive(Default)]
pub struct Cost {
    pub terms: Vec<(i64, VarId)>,
    pub constant: i64,
    /// The constraints that were substituted, each with a multiplier. So weighted, their left sides less their
    /// right add up to the cost less this sum.
    pub equations: Vec<(usize, i128)>,
}

pub fn cost(model: &Model) -> Cost {
    let Some(objective) = model.goal.objective() else { return Cost::default() };
    let definitions = DefinitionGraph::new(model);
    let mut weights = BTreeMap::from([(objective, model.goal.sign())]);
    let mut constant: i64 = 0;
    let (mut used, mut equations) = (hashbrown::HashSet::new(), Vec::new());
    let mut pending = VecDeque::from([objective]);
    while let Some(variable) = pending.pop_front() {
        // A variable in several equations is more likely a shared part than a total, so it stays.
        let mut unused = definitions.of(variable, model).filter_map(|it| {
            let (sign, linear) = it.equation()?;
            (sign.unsigned_abs() == 1 && !used.contains(&it.id)).then_some((it.id, sign, linear))
        });
        let (Some((id, sign, linear)), None) = (unused.next(), unused.next()) else { continue };
        let Some(&weight) =
            weights.get(&variable).filter(|_| is_defined_by(variable, linear, model))
        else {
            continue;
        };
        let Some(substituted) = substitute(linear, sign, weight, &weights) else { continue };
        let addend = i128::from(linear.bound) * i128::from(sign) * i128::from(weight);
        let Ok(sum) = i64::try_from(addend + i128::from(constant)) else { continue };
        constant = sum;
        used.insert(id);
        equations.push((id.index(), i128::from(sign) * i128::from(weight)));
        pending.extend(substituted.keys().copied().filter(|term| !weights.contains_key(term)));
        weights.extend(substituted);
    }
    let terms = weights.into_iter().map(|(variable, weight)| (weight, variable));
    Cost { terms: terms.filter(|term| term.0 != 0).collect(), constant, equations }
}

/// The weights of an equality's variables, once the one with this `sign` and `weight` has given way
/// to the others. `None` if they overflow.
fn substitute(
    linear: &Linear,
    sign: i64,
    weight: i64,
    weights: &BTreeMap<VarId, i64>,
) -> Option<BTreeMap<VarId, i64>> {
    let mut substituted = BTreeMap::new();
    // A variable may repeat, if it was merged in the last round.
    for &(factor, term) in &linear.terms {
        let total = substituted.entry(term).or_insert(*weights.get(&term).unwrap_or(&0));
        *total = total.checked_sub(factor.checked_mul(sign)?.checked_mul(weight)?)?;
    }
    Some(substituted)
}

/// A total varies at least as much as each of its parts, and a part seldom as much as the total.
fn is_defined_by(variable: VarId, linear: &Linear, model: &Model) -> bool {
    let width = |it: VarId| model.domain(it).bounds().map_or(0, |(low, high)| high.abs_diff(low));
    width(variable) > 1 && linear.terms.iter().all(|term| width(term.1) <= width(variable))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Comparison, Condition, Constraint, Goal, IntSet};

    #[test]
    fn a_repeated_variable_has_all_its_weights() {
        let mut model = Model { domains: vec![IntSet::boolean(); 2], ..Model::default() };
        let [a, b, total] = [VarId::new(0), VarId::new(1), model.add_variable(IntSet::range(0, 9))];
        let sum = Linear::new([(3, a), (5, a), (1, b), (-1, total)], Comparison::Equal, 2);
        model.constraints.push(Constraint::Holds(Condition::Linear(sum)));
        model.goal = Goal::Maximize(total);
        let Cost { terms, constant, .. } = cost(&model);
        assert_eq!((terms, constant), (vec![(-8, a), (-1, b)], 2));
    }
}
