//! The number of trees in a spanning forest (Beldiceanu, Katriel and Lorca, *Undirected Forest
//! Constraints*). Another propagator keeps the links free of cycles.

mod most_proper;
mod most_with_resources;
mod parts;

pub use most_proper::MostProperTrees;
pub use most_with_resources::MostResourceTrees;

use super::network::{Network, possible};
use crate::engine::{Atom, Change, Conflict, Int, Priority, Propagator, State, Subscriptions};
use crate::graph::bridges;
use parts::Parts;

/// The paper's MINTREE: there are at least as many trees as connected components. This also
/// requires the bridges whose loss would leave too many trees, or a tree without a resource. Each
/// inference is explained by a cut.
pub struct FewestTrees {
    pub network: Network,
    /// By node: whether it is a resource, if each tree needs one.
    pub resources: Option<Vec<bool>>,
    pub trees: Int,
}

impl FewestTrees {
    fn is_supplied(&self, nodes: &[usize]) -> bool {
        self.resources.as_ref().is_none_or(|resources| nodes.iter().any(|&node| resources[node]))
    }

    /// The false links between a set of nodes and the rest.
    fn boundary(&self, nodes: &[usize], state: &State) -> Vec<Atom> {
        let inside: hashbrown::HashSet<usize> = nodes.iter().copied().collect();
        let arcs = nodes.iter().flat_map(|&node| &self.network.leaving[node]);
        let crossing =
            arcs.filter(|arc| state.is_false(arc.lit) && !inside.contains(&arc.neighbour));
        crossing.map(|arc| Atom::from(!arc.lit)).collect()
    }
}

impl Propagator for FewestTrees {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.network.links.iter().for_each(|link| on.change(Change::True(!link.lit)));
        on.change(Change::Upper(self.trees));
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let nodes = self.network.leaving.len();
        state.spend(2 * (nodes + self.network.links.len()));
        let components = Parts::new(&self.network, |_, link| !state.is_false(link.lit));
        let fewest = components.count() as i64;
        let mut cut: Vec<Atom> = components.cut(&self.network, state, |_| true).collect();
        state.imply(self.trees.at_least(fewest), cut.iter().copied())?;
        let is_at_fewest = state.upper(self.trees) == fewest;
        if !is_at_fewest && self.resources.is_none() {
            return Ok(());
        }
        cut.push(self.trees.at_most(fewest));

        // Start each search at a resource. The side of a bridge that may lack one is then always
        // the far side.
        let mut roots: Vec<usize> = (0..nodes).collect();
        roots.sort_by_key(|&node| !self.is_supplied(&[node]));
        let (order, trees, bridges) =
            bridges(nodes, roots, |node| possible(&self.network.leaving[node], state));
        if let Some(tree) =
            trees.into_iter().find(|tree| !self.is_supplied(&order[tree.start..=tree.start]))
        {
            return state.fail(self.boundary(&order[tree], state));
        }
        for bridge in bridges {
            let (lit, beyond) = (self.network.links[bridge.edge].lit, &order[bridge.beyond]);
            if state.is_open(lit) && !self.is_supplied(beyond) {
                state.imply(lit.into(), self.boundary(beyond, state))?;
            } else if state.is_open(lit) && is_at_fewest {
                state.imply(
                    lit.into(),
                    self.boundary(beyond, state).into_iter().chain(cut.iter().copied()),
                )?;
            }
        }
        Ok(())
    }
}
