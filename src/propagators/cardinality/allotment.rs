//! A maximum matching of variables to values, where each value has a capacity, and the minimum cuts
//! that prove it maximum.
//!
//! In the residual graph, a variable has an arc to each of its possible values, and a value has one
//! to each variable that is matched to it. The variables are the first nodes, and the values
//! follow.

use crate::engine::{Atom, Lit, State};
use crate::graph::{Traversal, strong_components};

pub(super) struct Arcs {
    /// By variable, and by value: its arcs, each as the index of the other end and a literal.
    pub of_variable: Vec<Vec<(usize, Lit)>>,
    pub of_value: Vec<Vec<(usize, Lit)>>,
    pub count: usize,
}

impl Arcs {
    pub fn new(of_variable: Vec<Vec<(usize, Lit)>>, values: usize) -> Self {
        let mut of_value = vec![Vec::new(); values];
        for (variable, arcs) in of_variable.iter().enumerate() {
            arcs.iter().for_each(|&(value, lit)| of_value[value].push((variable, lit)));
        }
        Self { count: of_variable.iter().map(Vec::len).sum(), of_variable, of_value }
    }
}

struct Matching {
    /// By variable: its value. Backtracking only adds arcs, so this needs no undoing.
    partners: Vec<Option<usize>>,
    /// By value.
    capacities: Vec<i64>,
    loads: Vec<i64>,
}

impl Matching {
    fn successors(&self, node: usize, arcs: &Arcs, state: &State) -> impl Iterator<Item = usize> {
        let first_value = self.partners.len();
        let value = node.checked_sub(first_value);
        let own = value.map_or_else(|| &arcs.of_variable[node], |value| &arcs.of_value[value]);
        own.iter().filter_map(move |&(other, lit)| match value {
            None => (!state.is_false(lit)).then_some(first_value + other),
            Some(_) => (self.partners[other] == value).then_some(other),
        })
    }

    fn has_room(&self, node: usize) -> bool {
        node.checked_sub(self.partners.len()).is_some_and(|it| self.loads[it] < self.capacities[it])
    }

    fn unmatched(&self) -> impl Iterator<Item = usize> {
        (0..self.partners.len()).filter(|&variable| self.partners[variable].is_none())
    }

    fn assign(&mut self, variable: usize, value: Option<usize>) {
        if let Some(old) = std::mem::replace(&mut self.partners[variable], value) {
            self.loads[old] -= 1;
        }
        value.into_iter().for_each(|value| self.loads[value] += 1);
    }
}

pub(super) struct Allotment {
    matching: Matching,
    traversal: Traversal,
    /// By variable: whether some maximum matching leaves it out.
    is_spare: Vec<bool>,
    /// By node.
    components: Vec<usize>,
}

impl Allotment {
    pub fn new(capacities: Vec<i64>, arcs: &Arcs) -> Self {
        let (variables, values) = (arcs.of_variable.len(), capacities.len());
        let matching =
            Matching { partners: vec![None; variables], capacities, loads: vec![0; values] };
        let traversal = Traversal::new(variables + values);
        Self { matching, traversal, is_spare: Vec::new(), components: Vec::new() }
    }

    /// Makes the matching a maximum one again, and returns its size.
    pub fn repair(&mut self, arcs: &Arcs, state: &State) -> i64 {
        for (variable, own) in arcs.of_variable.iter().enumerate() {
            let partner = self.matching.partners[variable];
            if own.iter().any(|&(value, lit)| Some(value) == partner && state.is_false(lit)) {
                self.matching.assign(variable, None);
            }
            // Most paths have one step, and need no search.
            if self.matching.partners[variable].is_none() {
                let free = self
                    .matching
                    .successors(variable, arcs, state)
                    .find(|&it| self.matching.has_room(it));
                self.matching.assign(variable, free.map(|node| node - arcs.of_variable.len()));
            }
        }
        while self.augment(arcs, state) {}
        self.matching.loads.iter().sum()
    }

    /// Follows one path from an unmatched variable to a value with room, if there is one.
    fn augment(&mut self, arcs: &Arcs, state: &State) -> bool {
        self.explore(None, arcs, state);
        let Some(&end) = self.traversal.reached.iter().find(|&&it| self.matching.has_room(it))
        else {
            return false;
        };
        let path: Vec<usize> = [end].into_iter().chain(self.traversal.path_from(end)).collect();
        for step in path.chunks(2) {
            self.matching.assign(step[1], Some(step[0] - arcs.of_variable.len()));
        }
        true
    }

    /// Explores the residual graph from the unmatched variables, and from the `chosen` value if
    /// any.
    fn explore(&mut self, chosen: Option<usize>, arcs: &Arcs, state: &State) {
        let matching = &self.matching;
        let sources = matching.unmatched().chain(chosen.map(|it| arcs.of_variable.len() + it));
        let steps = |node| matching.successors(node, arcs, state).map(move |next| (next, node));
        self.traversal.explore(sources, steps);
    }

    /// Prepares [`Allotment::loss`].
    pub fn classify(&mut self, arcs: &Arcs, state: &State) {
        self.explore(None, arcs, state);
        let (matching, variables) = (&self.matching, arcs.of_variable.len());
        self.is_spare = (0..variables).map(|it| self.traversal.contains(it)).collect();
        // Using a value's spare capacity frees any other variable's place. One extra node stands
        // for that, with arcs from the values that have room, and to all variables.
        let hub = variables + arcs.of_value.len();
        self.components = strong_components(hub + 1, |node| {
            let own = (node < hub).then(|| matching.successors(node, arcs, state));
            let beyond = match node == hub {
                true => 0..variables,
                false => hub..hub + usize::from(matching.has_room(node)),
            };
            own.into_iter().flatten().chain(beyond)
        });
    }

    /// If giving `value` to `variable` would make the maximum matching one smaller, returns the
    /// value's component.
    pub fn loss(&self, variable: usize, value: usize) -> Option<usize> {
        let component = self.components[self.is_spare.len() + value];
        (!self.is_spare[variable] && self.components[variable] != component).then_some(component)
    }

    /// Explains why no matching is larger: the variables that the unmatched ones reach are confined
    /// to values that are full. With a `chosen` value, this also explains the
    /// [loss](Allotment::loss) of any variable that takes it.
    pub fn explain(
        &mut self,
        chosen: Option<usize>,
        arcs: &Arcs,
        state: &State,
        reason: &mut Vec<Atom>,
    ) {
        self.explore(chosen, arcs, state);
        let is_outside =
            |arc: &&(usize, Lit)| !self.traversal.contains(arcs.of_variable.len() + arc.0);
        for own in self.traversal.reached.iter().filter_map(|&it| arcs.of_variable.get(it)) {
            let outside = own.iter().filter(is_outside);
            match own.iter().find(|arc| state.is_true(arc.1)) {
                Some(taken) if outside.clone().count() > 1 => reason.push(taken.1.into()),
                _ => reason.extend(outside.map(|arc| Atom::from(!arc.1))),
            }
        }
    }
}
