//! Choosing each constraint's encoding from the whole model, once for all workers.
//!
//! The plan makes the choices that depend on other constraints or on a shared budget. Finer ones,
//! such as whether a sum is really a clause, are made while posting, from the bounds at that moment.

use std::cmp::Reverse;

use hashbrown::HashSet;

use super::cells::{MOST_CELLS_OF_ONE, cells, set_cells};
use super::encoder::{Encoding, LONG_ARRAY};
use super::settings::Encodings;
use super::store::Store;
use crate::model::{Condition, Constraint, Model, VarId};
use crate::structure::{ConstraintId, SizedIntersection, Structure, numbered, universe};

/// The usual encodings may take 6 million cells together, which is about 1 GB. Beyond that the
/// largest constraints become lean. A higher limit buys pruning with memory.
const MOST_CELLS: u64 = 6_000_000;
/// A constraint of under 5,000 cells stays as it is even then. It would save under 1 MB, and lose
/// most of its pruning.
const LEAST_CELLS: u64 = 5_000;
/// Tests on sets are small and many, so no one of them stands out. They all become lean once they
/// take 3 million cells together. Again, a higher limit buys pruning with memory.
const MOST_SET_CELLS: u64 = 3_000_000;
/// Intersections run on bit sets once they have 10,000 members together. Fewer are better off as
/// clauses, since nogoods can then speak of their members.
const LEAST_MEMBERS: u64 = 10_000;
/// Each of those bit sets has a bit for every element of all the sets, so a higher limit makes every
/// operation on them slower.
const MOST_ELEMENTS: u64 = 1_024;
/// A chain of running totals lags from 512 links on. A dive along a shorter one takes under 15 MB
/// of trail, so it keeps its exact bounds. The memory grows with the square of this limit.
const FEWEST_LINKS: u64 = 512;
/// An objective gets a cost network if it has tables on 10 pairs of variables. With fewer, search
/// needs no help, and the propagator would only add to its work.
const LEAST_PAIRS: u64 = 10;

/// The encodings of one model. It is read together with that model and its [`Structure`].
pub struct Plan {
    /// By constraint.
    encodings: Vec<Encoding>,
    /// Chains of running totals with at least this number of links lag.
    pub(super) fewest_lagging_links: usize,
    pub(super) has_overlaps: bool,
    pub(super) has_cost_network: bool,
    pub(super) store: Store,
}

impl Plan {
    pub fn new(model: &Model, structure: &Structure, rule: Encodings) -> Self {
        let mut encodings = vec![Encoding::Usual; model.constraints.len()];
        let lean = choose_lean(model, rule);
        if !lean.is_empty() {
            log::info!("{} constraints are so large that they get a lean form", lean.len());
        }
        lean.iter().for_each(|id| encodings[id.index()] = Encoding::Lean);
        follow_lean_circuits(model, structure, &mut encodings);
        choose_consistencies(model, rule, &mut encodings);
        let has_overlaps = suit_bit_sets(&structure.intersections, model, rule);
        for id in
            structure.intersections.iter().flat_map(|it| it.constraints).filter(|_| has_overlaps)
        {
            encodings[id.index()] = Encoding::Overlap;
        }
        let pairs = structure.cost_sum.as_ref().map(|sum| sum.pair_count() as u64);
        Self {
            encodings,
            fewest_lagging_links: rule.threshold(FEWEST_LINKS) as usize,
            has_overlaps,
            has_cost_network: pairs.is_some_and(|pairs| pairs >= rule.threshold(LEAST_PAIRS)),
            store: Store::default(),
        }
    }

    pub(super) fn encoding(&self, constraint: ConstraintId) -> Encoding {
        self.encodings[constraint.index()]
    }
}

/// The constraints whose usual encodings would take too much memory.
fn choose_lean(model: &Model, rule: Encodings) -> Vec<ConstraintId> {
    let sized = |size: fn(&Constraint, &Model) -> Option<u64>| -> Vec<(u64, ConstraintId)> {
        numbered(model).filter_map(|(id, it)| Some((size(it, model)?, id))).collect()
    };
    let (mut sizes, mut on_sets) = (sized(cells), sized(set_cells));
    sizes.sort_by_key(|size| Reverse(size.0));
    let mut total = sizes.iter().map(|size| size.0).fold(0, u64::saturating_add);
    let gives_way = |&(cells, _): &(u64, ConstraintId)| {
        let least = if total > MOST_CELLS { LEAST_CELLS } else { MOST_CELLS_OF_ONE };
        total = total.saturating_sub(cells);
        cells >= rule.threshold(least)
    };
    if on_sets.iter().map(|size| size.0).sum::<u64>() < rule.threshold(MOST_SET_CELLS) {
        on_sets.clear();
    }
    sizes.into_iter().take_while(gives_way).chain(on_sets).map(|size| size.1).collect()
}

/// The lookups by a lean circuit's successors would bring back a literal for each arc. With loads,
/// that takes 800 MB for 1,000 stops.
fn follow_lean_circuits(model: &Model, structure: &Structure, encodings: &mut [Encoding]) {
    let lean = structure.circuits.iter().filter(|it| encodings[it.id.index()].is_lean());
    let successors =
        HashSet::<VarId>::from_iter(lean.flat_map(|it| &it.successors.variables).copied());
    for (constraint, encoding) in model.constraints.iter().zip(encodings) {
        if let Constraint::Element { index, array, .. } = constraint
            && successors.contains(index)
        {
            *encoding = if model.are_fixed(array) { Encoding::LongArray } else { Encoding::Lean };
        }
    }
}

/// Marks the lookups in long arrays, and the equations that get domain consistency. The compiler
/// asks for that on every index that it computes. For a long array this would bring back the
/// literals that its encoding avoids, so there the request is ignored.
fn choose_consistencies(model: &Model, rule: Encodings, encodings: &mut [Encoding]) {
    let mut long_indices = HashSet::<VarId>::new();
    for (constraint, encoding) in model.constraints.iter().zip(&mut *encodings) {
        if let Constraint::Element { index, ref array, .. } = *constraint
            && model.domain(index).size() >= rule.threshold(LONG_ARRAY)
            && model.are_fixed(array)
        {
            long_indices.insert(index);
            *encoding = Encoding::LongArray;
        }
    }
    for (constraint, encoding) in model.constraints.iter().zip(encodings) {
        if let Constraint::Holds(condition) | Constraint::Implies(_, condition) = constraint
            && let Condition::Linear(linear) = condition
            && linear.on_domains
            && !linear.terms.iter().any(|term| long_indices.contains(&term.1))
        {
            *encoding = Encoding::Domains;
        }
    }
}

fn suit_bit_sets(intersections: &[SizedIntersection], model: &Model, rule: Encodings) -> bool {
    let members = intersections.iter().map(|it| model.set(it.common).members.len() as u64);
    !intersections.is_empty()
        && members.sum::<u64>() >= rule.threshold(LEAST_MEMBERS)
        && universe(intersections, model).size() <= MOST_ELEMENTS
}
