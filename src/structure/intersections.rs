//! Intersections of sets that a model makes only to limit their sizes, as in `card(a ∩ b) ≤ 1`.

use hashbrown::{HashMap, HashSet};

use super::numbering::{ConstraintId, numbered};
use crate::model::{Constraint, IntSet, Model, SetConstraint, SetId, SetOperation, VarId};

/// `size = |sets[0] ∩ sets[1]|`, where `common` is the intersection. The size may be anything from 0
/// to its limit, and no other constraint reads it or the members of `common`.
pub struct SizedIntersection {
    pub sets: [SetId; 2],
    pub common: SetId,
    pub size: VarId,
    /// The intersection and the cardinality that say this.
    pub constraints: [ConstraintId; 2],
}

impl SizedIntersection {
    /// The size, and the members of the intersection.
    pub fn own_variables(&self, model: &Model) -> impl Iterator<Item = VarId> {
        model.set(self.common).members.iter().map(|member| member.1).chain([self.size])
    }
}

pub(super) fn find(model: &Model) -> Vec<SizedIntersection> {
    let (mut sources, mut found) = (HashMap::new(), Vec::new());
    for (id, constraint) in numbered(model) {
        if let Constraint::Set(SetConstraint::Combine { operation, left, right, result }) =
            *constraint
            && operation == SetOperation::Intersection
        {
            sources.insert(result, ([left, right], id));
        }
    }
    for (id, constraint) in numbered(model) {
        if let Constraint::Set(SetConstraint::Cardinality { set: common, size }) = *constraint
            && matches!(model.domain(size).ranges(), [(..=0, _)])
            && let Some((sets, source)) = sources.remove(&common)
        {
            found.push(SizedIntersection { sets, common, size, constraints: [source, id] });
        }
    }
    if !found.is_empty() {
        let used = used_elsewhere(&found, model);
        let is_private = |it: VarId| !used[it.index()] || model.domain(it).fixed().is_some();
        found.retain(|it| it.own_variables(model).all(is_private));
    }
    found
}

/// By variable: whether another constraint, an intersected set or the objective depends on it.
fn used_elsewhere(found: &[SizedIntersection], model: &Model) -> Vec<bool> {
    let own: HashSet<ConstraintId> = found.iter().flat_map(|it| it.constraints).collect();
    let others = numbered(model).filter(|(id, _)| !own.contains(id));
    let sets = found.iter().flat_map(|it| it.sets).flat_map(|set| &model.set(set).members);
    let mut used = vec![false; model.domains.len()];
    (others.flat_map(|(_, constraint)| model.operands(constraint)))
        .chain(sets.map(|member| member.1))
        .chain(model.goal.objective())
        .for_each(|variable| used[variable.index()] = true);
    used
}

/// The elements that any of the intersected sets may hold.
pub fn universe(intersections: &[SizedIntersection], model: &Model) -> IntSet {
    let sets: HashSet<SetId> = intersections.iter().flat_map(|it| it.sets).collect();
    sets.into_iter().flat_map(|set| &model.set(set).members).map(|member| member.0).collect()
}
