//! Every true node can be reached along true links. Each inference is explained by one cut.

use std::cell::Cell;

use super::network::{Network, possible};
use crate::engine::{Atom, Change, Conflict, Lit, Priority, Propagator, State, Subscriptions};
use crate::graph::{Traversal, bridges};

/// Most arcs of a dense graph are false, and are passed over by reading one byte.
const ARCS_PER_TICK: usize = 8;

/// Where the paths start.
pub enum Sources {
    /// By node: whether it is a root.
    Roots(Vec<Lit>),
    /// Every true node reaches every other, so any of them will do as the root.
    Anywhere,
}

pub struct Reachable {
    network: Network,
    /// By node.
    nodes: Vec<Lit>,
    sources: Sources,
    reached: Traversal,
    /// The nodes that can reach one that isn't reached.
    stranded: Traversal,
}

impl Reachable {
    pub fn new(network: Network, nodes: Vec<Lit>, sources: Sources) -> Self {
        let [reached, stranded] = [(); 2].map(|()| Traversal::new(nodes.len()));
        Self { network, nodes, sources, reached, stranded }
    }

    /// The false links into the stranded nodes, other than `open`.
    fn cut(&self, open: Option<usize>) -> impl Iterator<Item = Atom> {
        let arcs = self.stranded.reached.iter().flat_map(|&node| &self.network.entering[node]);
        let crossing =
            arcs.filter(move |it| !self.stranded.contains(it.neighbour) && Some(it.link) != open);
        crossing.map(|arc| Atom::from(!arc.lit))
    }

    /// Whether the tree of the last traversal, even one from another branch, still reaches every
    /// node that isn't false. If so, there is nothing to prune.
    fn paths_stand(&self, is_source: impl Fn(usize) -> bool, state: &State) -> bool {
        (0..self.nodes.len()).all(|node| match self.reached.edge_to(node) {
            _ if !self.reached.contains(node) => state.is_false(self.nodes[node]),
            Some(link) => !state.is_false(self.network.links[link].lit),
            None => is_source(node),
        })
    }

    /// Requires a path from a source to each true node.
    fn require_paths(&mut self, anchor: Option<usize>, state: &mut State) -> Result<(), Conflict> {
        state.spend(self.nodes.len());
        let is_source = |node: usize| match &self.sources {
            Sources::Roots(roots) => !state.is_false(roots[node]),
            Sources::Anywhere => Some(node) == anchor,
        };
        if self.paths_stand(is_source, state) {
            return Ok(());
        }
        let scanned = Cell::new(0);
        let arcs = |node: usize| {
            scanned.update(|it| it + self.network.leaving[node].len());
            possible(&self.network.leaving[node], state)
        };
        self.reached.explore((0..self.nodes.len()).filter(|&node| is_source(node)), arcs);
        state.spend(scanned.get() / ARCS_PER_TICK);
        self.drop_unreached(anchor, state)
    }

    fn drop_unreached(&mut self, anchor: Option<usize>, state: &mut State) -> Result<(), Conflict> {
        for node in 0..self.nodes.len() {
            if self.reached.contains(node) || state.is_false(self.nodes[node]) {
                continue;
            }
            self.stranded.explore([node], |it| possible(&self.network.entering[it], state));
            let mut reason: Vec<Atom> = self.cut(None).collect();
            reason.extend(anchor.map(|anchor| Atom::from(self.nodes[anchor])));
            if let Sources::Roots(roots) = &self.sources {
                reason.extend(self.stranded.reached.iter().map(|&it| Atom::from(!roots[it])));
            }
            state.spend(reason.len());
            state.imply_all(self.stranded.reached.iter().map(|&it| !self.nodes[it]), reason)?;
        }
        Ok(())
    }

    /// In an undirected graph, requires each bridge between the anchor and another true node.
    fn require_bridges(&mut self, anchor: usize, state: &mut State) -> Result<(), Conflict> {
        state.spend(self.network.links.len());
        let arcs = |node: usize| possible(&self.network.leaving[node], state);
        let (order, _, bridges) = bridges(self.nodes.len(), [anchor], arcs);
        for bridge in bridges {
            let (lit, beyond) = (self.network.links[bridge.edge].lit, &order[bridge.beyond]);
            if state.is_open(lit)
                && let Some(&far) = beyond.iter().find(|&&node| state.is_true(self.nodes[node]))
            {
                self.stranded.explore(beyond.iter().copied(), |_| std::iter::empty());
                let ends = [anchor, far].map(|node| Atom::from(self.nodes[node]));
                state.imply(lit.into(), self.cut(Some(bridge.edge)).chain(ends))?;
            }
        }
        Ok(())
    }
}

impl Propagator for Reachable {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.network.links.iter().for_each(|link| on.change(Change::True(!link.lit)));
        match &self.sources {
            Sources::Roots(roots) => roots.iter().for_each(|&root| on.change(Change::True(!root))),
            Sources::Anywhere => self.nodes.iter().for_each(|&node| on.change(Change::True(node))),
        }
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        if let Sources::Roots(_) = self.sources {
            return self.require_paths(None, state);
        }
        let Some(anchor) = self.nodes.iter().position(|&node| state.is_true(node)) else {
            return Ok(());
        };
        self.require_paths(Some(anchor), state)?;
        if self.network.is_directed { Ok(()) } else { self.require_bridges(anchor, state) }
    }
}
