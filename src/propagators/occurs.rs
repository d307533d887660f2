//! Every required value is taken by a source of its own: the Occurs constraint of Bessiere,
//! Hebrard, Hnich, Kiziltan and Walsh, *The Range Constraint: Algorithms and Implementation*.
//! Each inference is explained by one Hall set of values.

use super::possible;
use crate::engine::{Atom, Change, Conflict, Lit, Priority, Propagator, State, Subscriptions};
use crate::graph::{Matching, Traversal, strong_components};

/// A source or a value, with its arcs to the other kind.
pub struct Vertex {
    /// Whether the source counts, or whether the value is required.
    pub lit: Lit,
    /// An arc is true if its source counts and takes its value.
    pub arcs: Vec<(usize, Lit)>,
}

pub struct Occurs {
    values: Vec<Vertex>,
    sources: Vec<Vertex>,
    /// Of required values to sources, kept from one run to the next.
    matching: Matching,
    hall_set: Traversal,
}

impl Occurs {
    pub fn new(values: Vec<Vertex>, sources: Vec<Vertex>) -> Self {
        let (matching, hall_set) =
            (Matching::new(values.len(), sources.len()), Traversal::new(values.len()));
        Self { values, sources, matching, hall_set }
    }

    fn repair_matching(&mut self, state: &mut State) -> Result<(), Conflict> {
        for (value, vertex) in self.values.iter().enumerate() {
            let partner = self.matching.of_left[value];
            if !state.is_true(vertex.lit)
                || !possible(&vertex.arcs, state).any(|it| Some(it) == partner)
            {
                self.matching.unmatch(value);
            }
        }
        for value in (0..self.values.len()).filter(|&it| state.is_true(self.values[it].lit)) {
            if self.matching.of_left[value].is_none()
                && let Err(crowd) =
                    self.matching.augment(value, |it| possible(&self.values[it].arcs, state))
            {
                self.hall_set.explore(crowd.iter().copied(), |_| std::iter::empty());
                return state.fail(self.explain_hall_set());
            }
        }
        Ok(())
    }

    /// The reason for a Hall set: its values are required, and have no sources left but those
    /// matched to them.
    fn explain_hall_set(&self) -> Vec<Atom> {
        let is_outside = |source: usize| {
            !self.matching.of_right[source].is_some_and(|it| self.hall_set.contains(it))
        };
        let mut reason = Vec::new();
        for vertex in self.hall_set.reached.iter().map(|&value| &self.values[value]) {
            reason.push(vertex.lit.into());
            reason.extend(
                vertex.arcs.iter().filter(|arc| is_outside(arc.0)).map(|arc| Atom::from(!arc.1)),
            );
        }
        reason
    }
}

impl Propagator for Occurs {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        for value in &self.values {
            on.change(Change::True(value.lit));
            value.arcs.iter().for_each(|arc| on.change(Change::True(!arc.1)));
        }
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.repair_matching(state)?;
        // In the graph, a required value has an arc to the owner of each source that could take it.
        // One extra node owns all free sources and has an arc to every value, so the values that
        // can reach a free source are in its component.
        let (spare, matching) = (self.values.len(), &self.matching);
        let owner = |source: usize| matching.of_right[source].unwrap_or(spare);
        let components = strong_components(spare + 1, |node| {
            let required = self.values.get(node).filter(|_| matching.of_left[node].is_some());
            let owners =
                required.into_iter().flat_map(|vertex| possible(&vertex.arcs, state)).map(owner);
            owners.chain(0..if node == spare { spare } else { 0 })
        });
        let pairs = (0..spare)
            .filter_map(|value| Some((components[value], value, matching.of_left[value]?)));
        let mut pairs: Vec<_> = pairs.collect();
        state.spend(spare + pairs.iter().map(|it| 2 * self.values[it.1].arcs.len()).sum::<usize>());
        pairs.retain(|&(component, _, source)| {
            let Vertex { lit, .. } = self.sources[source];
            let strays = || {
                possible(&self.sources[source].arcs, state).any(|it| components[it] != component)
            };
            component != components[spare] && (!state.is_true(lit) || strays())
        });
        pairs.sort_unstable();

        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            let arcs =
                |value: usize| possible(&self.values[value].arcs, state).map(|it| (owner(it), it));
            self.hall_set.explore([group[0].1], arcs);
            let reason = self.explain_hall_set();
            let lits = group.iter().map(|it| &self.sources[it.2]).flat_map(|source| {
                let strays = source.arcs.iter().filter(|arc| !self.hall_set.contains(arc.0));
                strays.map(|arc| !arc.1).chain([source.lit])
            });
            state.imply_all(lits, reason)?;
        }
        Ok(())
    }
}
