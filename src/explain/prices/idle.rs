//! What the compiler has added to a model, and would take prices from the user's constraints.

use hashbrown::{HashMap, HashSet};

use crate::explain::case::Case;
use crate::flatzinc::Problem;
use crate::model::{Assignment, Condition, Constraint, Literal, Model, VarId};
use crate::reach::Bounds;
use crate::real::{Interval, from_ordinal};

/// For each float that stands for an expression: the bounds that follow from those of its operands. The
/// compiler states them, and would state others if the operands' changed.
pub fn implied_bounds(
    Problem { model, origins, .. }: &Problem,
    case: &Case,
) -> HashMap<VarId, Interval> {
    let definitions = origins.constraints.iter().filter(|it| it.0.len() == 1);
    let defined =
        Vec::from_iter(definitions.filter_map(|(made, it)| Some((it.defines?, made.start))));
    let mut free = Model {
        domains: model.domains.clone(),
        floats: model.floats.clone(),
        sets: model.sets.clone(),
        ..Model::default()
    };
    let floats = Vec::from_iter(defined.iter().map(|it| it.0).filter(|&it| model.is_float(it)));
    floats.iter().for_each(|&it| free.domains[it.index()] = model.all_values(it));
    let constraints = Vec::from_iter(defined.iter().map(|it| &case.model.constraints[it.1]));
    let Some(bounds) = Bounds::derive(&free, &constraints) else { return HashMap::new() };
    let real = |end: i128| from_ordinal(end.clamp((-i64::MAX).into(), i64::MAX.into()) as i64);
    floats
        .into_iter()
        .map(|it| (it, Interval::new(real(bounds.of(it).low), real(bounds.of(it).high))))
        .collect()
}

/// Drops the tests whose outcome doesn't matter, such as the side of a disjunction that is false. Their
/// Booleans are fixed like all others, so they would otherwise have to stay false.
pub fn drop_idle_tests(constraints: &mut Vec<usize>, case: &Case, values: &Assignment) {
    let model = &case.model;
    let mut uses: HashMap<VarId, Vec<usize>> = HashMap::new();
    for &index in constraints.iter() {
        for variable in model.operands(&model.constraints[index]) {
            let is_test = case.definitions.of(variable).is_some_and(|it| it != index)
                && !model.is_float(variable);
            uses.entry(variable).or_default().extend(is_test.then_some(index));
        }
    }
    let mut open = Vec::from_iter(
        uses.keys().copied().filter(|&it| !model.is_float(it) && case.definitions.of(it).is_some()),
    );
    open.sort_unstable();
    let (mut idle, mut dropped) = (HashSet::new(), HashSet::new());
    loop {
        let count = open.len();
        open.retain(|&variable| {
            let serves = |it: &Literal| it.variable != variable && !idle.contains(&it.variable) && values.is_true(*it);
            let does_without = |index: &usize| {
                dropped.contains(index)
                    || matches!(&model.constraints[*index], Constraint::Holds(Condition::Any(all)) if all.iter().any(serves))
            };
            let is_idle = uses[&variable].iter().all(does_without);
            if is_idle {
                idle.insert(variable);
                dropped.extend(case.definitions.of(variable));
            }
            !is_idle
        });
        if open.len() == count {
            return constraints.retain(|it| !dropped.contains(it));
        }
    }
}
