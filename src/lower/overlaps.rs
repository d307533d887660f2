//! Posting all sized intersections as one propagator on bit sets.

use hashbrown::{HashMap, HashSet};

use super::{Lean, Lowering, Posted};
use crate::engine::Lit;
use crate::model::VarId;
use crate::propagators::{Overlap, Overlaps};
use crate::structure::{SizedIntersection, universe};

impl Lowering<'_> {
    /// Returns the variables that get their values last.
    pub(super) fn post_overlaps(&mut self) -> Posted<HashSet<VarId>> {
        let found = if self.plan.has_overlaps { &self.structure.intersections[..] } else { &[] };
        let universe = universe(found, self.model);
        let (mut numbers, mut sets, mut overlaps) = (HashMap::new(), Vec::new(), Vec::new());
        for &SizedIntersection { sets: pair, common, size, .. } in found {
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
