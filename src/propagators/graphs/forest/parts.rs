//! A graph's nodes, split into the components of some of its links.

use crate::engine::{Atom, State};
use crate::graph::UnionFind;
use crate::propagators::graphs::{Link, Network};

pub(super) struct Parts {
    /// By node: the least node of its part.
    pub names: Vec<usize>,
}

impl Parts {
    /// `joins` is given each link with its index.
    pub fn new(network: &Network, joins: impl Fn(usize, &Link) -> bool) -> Self {
        let nodes = network.leaving.len();
        let mut parts = UnionFind::new(nodes);
        for (_, link) in
            network.links.iter().enumerate().filter(|&(index, link)| joins(index, link))
        {
            parts.join(link.from, link.to);
        }
        Self { names: (0..nodes).map(|node| parts.find(node)).collect() }
    }

    pub fn count(&self) -> usize {
        self.names.iter().enumerate().filter(|&(node, &name)| node == name).count()
    }

    pub fn separates(&self, link: &Link) -> bool {
        self.names[link.from] != self.names[link.to]
    }

    /// The false links between parts, among the nodes that `counts`.
    pub fn cut(
        &self,
        network: &Network,
        state: &State,
        counts: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = Atom> {
        let crossing = network
            .links
            .iter()
            .filter(move |it| self.separates(it) && counts(it.from) && counts(it.to));
        crossing.filter(|link| state.is_false(link.lit)).map(|link| Atom::from(!link.lit))
    }
}
