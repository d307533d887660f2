//! All different, on domains, by a matching and its components (Régin, *A Filtering Algorithm for
//! Constraints of Difference in CSPs*). Each inference is explained by one Hall set.

use crate::engine::{Atom, Change, Conflict, Int, Lit, Priority, Propagator, State, Subscriptions};
use crate::graph::{Matching, Traversal, strong_components};
use crate::propagators::possible;

pub struct DifferentDomains {
    ints: Box<[Int]>,
    /// All values, ascending.
    values: Box<[i64]>,
    /// By variable: the indices of its values, each with its literal.
    options: Box<[Vec<(usize, Lit)>]>,
    /// Matches variables to values. Backtracking only adds values, so it needs no undoing.
    matching: Matching,
    hall_set: Traversal,
}

impl DifferentDomains {
    pub fn new(ints: Box<[Int]>, values: Box<[i64]>, options: Box<[Vec<(usize, Lit)>]>) -> Self {
        let (matching, hall_set) =
            (Matching::new(ints.len(), values.len()), Traversal::new(ints.len()));
        Self { ints, values, options, matching, hall_set }
    }

    fn repair_matching(&mut self, state: &mut State) -> Result<(), Conflict> {
        for variable in 0..self.ints.len() {
            let partner = self.matching.of_left[variable];
            if !possible(&self.options[variable], state).any(|value| Some(value) == partner) {
                self.matching.unmatch(variable);
            }
        }
        for variable in 0..self.ints.len() {
            if self.matching.of_left[variable].is_none()
                && let Err(crowd) =
                    self.matching.augment(variable, |it| possible(&self.options[it], state))
            {
                let crowd = crowd.to_vec();
                let reason = self.confinement(&crowd, state);
                return state.fail(reason);
            }
        }
        Ok(())
    }

    /// The reason for a Hall set: the atoms that confine its variables to the values matched to
    /// them.
    fn confinement(&self, variables: &[usize], state: &State) -> Vec<Atom> {
        let mut held: Vec<usize> =
            variables.iter().filter_map(|&it| self.matching.of_left[it]).collect();
        held.sort_unstable();
        let (Some(&first), Some(&last)) = (held.first(), held.last()) else { return Vec::new() };
        let mut reason = Vec::new();
        for &variable in variables {
            let int = self.ints[variable];
            // The bounds may not yet reflect the values that this run has removed, so widen them to
            // include the matched values.
            let low = state.lower(int).min(self.values[first]);
            let high = state.upper(int).max(self.values[last]);
            reason.extend([int.at_least(low), int.at_most(high)]);
            let between = self.options[variable]
                .iter()
                .filter(|it| (low..=high).contains(&self.values[it.0]));
            let holes = between.filter(|it| held.binary_search(&it.0).is_err());
            reason.extend(holes.map(|&(_, lit)| Atom::from(!lit)));
        }
        reason
    }
}

impl Propagator for DifferentDomains {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.ints.iter().for_each(|&int| on.change(Change::Domain(int)));
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.spend(3 * self.options.iter().map(Vec::len).sum::<usize>());
        self.repair_matching(state)?;

        // In the graph, a variable has an arc to the owner of each value that it could take. One
        // extra node owns all free values and has an arc to every variable, so the variables that
        // can reach a free value are in its component. An arc between two components is in no
        // matching.
        let spare = self.ints.len();
        let owner = |value: usize| self.matching.of_right[value].unwrap_or(spare);
        let components = strong_components(spare + 1, |node| {
            let options = self.options.get(node).map_or(&[][..], Vec::as_slice);
            possible(options, state).map(owner).chain(0..if node == spare { spare } else { 0 })
        });
        let mut removals = Vec::new();
        for (variable, options) in self.options.iter().enumerate() {
            let is_closed = |it: &&(usize, Lit)| components[owner(it.0)] != components[variable];
            let closed = options.iter().filter(|it| !state.is_false(it.1)).filter(is_closed);
            removals
                .extend(closed.map(|&(value, lit)| (components[owner(value)], owner(value), lit)));
        }
        removals.sort_unstable();
        for group in removals.chunk_by(|a, b| a.0 == b.0) {
            let arcs =
                |it: usize| possible(&self.options[it], state).map(|value| (owner(value), value));
            self.hall_set.explore([group[0].1], arcs);
            let reason = self.confinement(&self.hall_set.reached, state);
            state.imply_all(group.iter().map(|it| !it.2), reason)?;
        }
        Ok(())
    }
}
