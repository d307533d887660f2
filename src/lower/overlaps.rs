//! Intersections of sets that a model makes only to limit their sizes.

use hashbrown::{HashMap, HashSet};

use super::{Encodings, Lean, Lowering, Posted};
use crate::engine::Lit;
use crate::model::{Constraint, IntSet, Model, SetConstraint, SetId, SetOperation, VarId};
use crate::propagators::{Overlap, Overlaps};

/// While the intersections have fewer members together, those are worth learning about.
const LEAST_MEMBERS: u64 = 10_000;
/// Each set has a bit for every element of them all.
const MOST_ELEMENTS: u64 = 1_024;

/// `size = |sets[0] ∩ sets[1]|`, by way of `common`.
pub(super) struct SizedIntersection {
    sets: [SetId; 2],
    common: SetId,
    size: VarId,
    /// The numbers of the two constraints that say so.
    pub constraints: [usize; 2],
}

impl SizedIntersection {
    fn own_variables(&self, model: &Model) -> impl Iterator<Item = VarId> {
        model.set(self.common).members.iter().map(|member| member.1).chain([self.size])
    }
}

/// None, unless there are many.
pub(super) fn find(model: &Model, encodings: Encodings) -> Vec<SizedIntersection> {
    let (mut sources, mut found) = (HashMap::new(), Vec::new());
    for (index, constraint) in model.constraints.iter().enumerate() {
        if let Constraint::Set(SetConstraint::Combine {
            operation: SetOperation::Intersection,
            left,
            right,
            result,
        }) = *constraint
        {
            sources.insert(result, ([left, right], index));
        }
    }
    for (index, constraint) in model.constraints.iter().enumerate() {
        if let Constraint::Set(SetConstraint::Cardinality { set: common, size }) = *constraint
            && matches!(model.domain(size).ranges(), [(..=0, _)])
            && let Some((sets, source)) = sources.remove(&common)
        {
            found.push(SizedIntersection { sets, common, size, constraints: [source, index] });
        }
    }
    let are_many = |found: &[SizedIntersection]| {
        let members = found.iter().map(|it| model.set(it.common).members.len() as u64).sum();
        !found.is_empty() && encodings.is_large(members, LEAST_MEMBERS)
    };
    if are_many(&found) {
        let used = used_elsewhere(&found, model);
        found.retain(|it| {
            it.own_variables(model)
                .all(|it| !used[it.index()] || model.domain(it).fixed().is_some())
        });
    }
    if !are_many(&found) || universe(&found, model).size() > MOST_ELEMENTS {
        found.clear();
    }
    found
}

/// By variable: whether anything but the intersections would wait for its value.
fn used_elsewhere(found: &[SizedIntersection], model: &Model) -> Vec<bool> {
    let own: HashSet<usize> = found.iter().flat_map(|it| it.constraints).collect();
    let others = model.constraints.iter().enumerate().filter(|(index, _)| !own.contains(index));
    let sets = found.iter().flat_map(|it| it.sets).flat_map(|set| &model.set(set).members);
    let mut used = vec![false; model.domains.len()];
    (others.flat_map(|(_, constraint)| model.operands(constraint)))
        .chain(sets.map(|member| member.1))
        .chain(model.goal.objective())
        .for_each(|variable| used[variable.index()] = true);
    used
}

fn universe(found: &[SizedIntersection], model: &Model) -> IntSet {
    let sets: HashSet<SetId> = found.iter().flat_map(|it| it.sets).collect();
    sets.into_iter().flat_map(|set| &model.set(set).members).map(|member| member.0).collect()
}

impl Lowering<'_> {
    /// Returns the variables that get their values last.
    pub(super) fn post_overlaps(&mut self) -> Posted<HashSet<VarId>> {
        let found = std::mem::take(&mut self.plan.overlaps);
        let universe = universe(&found, self.model);
        let (mut numbers, mut sets, mut overlaps) = (HashMap::new(), Vec::new(), Vec::new());
        for &SizedIntersection { sets: pair, common, size, .. } in &found {
            let mut members = Vec::new();
            for [a, b, both] in self.aligned([pair[0], pair[1], common]) {
                if [a, b, both].contains(&Lit::FALSE) || both == Lit::TRUE {
                    self.define_all(both, &[a, b])?;
                }
                members.extend((![a, b].contains(&Lit::FALSE)).then_some([a, b, both]));
            }
            let pair = pair.map(|set| {
                *numbers.entry(set).or_insert_with(|| {
                    sets.push(universe.values().map(|element| self.has(set, element)).collect());
                    sets.len() - 1
                })
            });
            overlaps.push(Overlap { sets: pair, members: members.into(), size: self.int(size) });
        }
        if !overlaps.is_empty() {
            self.lean.insert(Lean::Overlaps);
            self.engine.post(Overlaps::new(sets.into(), overlaps.into(), &self.engine.state));
        }
        Ok(found.iter().flat_map(|it| it.own_variables(self.model)).collect())
    }
}
