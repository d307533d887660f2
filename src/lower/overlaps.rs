//! Posting all sized intersections as one propagator on bit sets.

use hashbrown::{HashMap, HashSet};

use super::encoder::{Encoder, Lean, Posted};
use super::sets::{aligned, has};
use crate::engine::Lit;
use crate::model::{Model, VarId};
use crate::propagators::{Overlap, Overlaps};
use crate::structure::{SizedIntersection, universe};

/// Returns the intersections' own variables. Search fixes those last, since the sets decide them.
pub fn post(
    encoder: &mut Encoder,
    model: &Model,
    found: &[SizedIntersection],
) -> Posted<HashSet<VarId>> {
    let universe = universe(found, model);
    let (mut numbers, mut sets, mut overlaps) = (HashMap::new(), Vec::new(), Vec::new());
    for &SizedIntersection { sets: pair, common, size, .. } in found {
        let mut members = Vec::new();
        for [a, b, both] in aligned(encoder, model, [pair[0], pair[1], common]) {
            // An element that is already decided in some way gets plain clauses.
            if [a, b, both].contains(&Lit::FALSE) || both == Lit::TRUE {
                encoder.define_all(both, &[a, b])?;
            }
            members.extend((![a, b].contains(&Lit::FALSE)).then_some([a, b, both]));
        }
        let pair = pair.map(|set| {
            *numbers.entry(set).or_insert_with(|| {
                sets.push(
                    universe.values().map(|element| has(encoder, model, set, element)).collect(),
                );
                sets.len() - 1
            })
        });
        overlaps.push(Overlap { sets: pair, members: members.into(), size: encoder.int(size) });
    }
    if !overlaps.is_empty() {
        encoder.note(Lean::Overlaps);
        encoder.engine.post(Overlaps::new(sets.into(), overlaps.into(), &encoder.engine.state));
    }
    Ok(found.iter().flat_map(|it| it.own_variables(model)).collect())
}
