//! A graph of optional edges, with each node's edges at hand.

use crate::engine::{Change, Lit, State, Subscriptions};

/// An edge that is there if its literal is true.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub lit: Lit,
}

/// A link, as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub neighbour: usize,
    pub link: usize,
    pub lit: Lit,
}

#[derive(Clone, Debug)]
pub struct Network {
    pub(super) links: Vec<Link>,
    pub(super) is_directed: bool,
    /// By node. An undirected link leaves and enters both of its ends.
    pub(super) leaving: Vec<Vec<Arc>>,
    pub(super) entering: Vec<Vec<Arc>>,
}

impl Network {
    pub fn new(nodes: usize, links: Vec<Link>, is_directed: bool) -> Self {
        let (mut leaving, mut entering) = (vec![Vec::new(); nodes], vec![Vec::new(); nodes]);
        for (link, &Link { from, to, lit }) in links.iter().enumerate() {
            for (from, to) in
                [(from, to), (to, from)].into_iter().take(if is_directed { 1 } else { 2 })
            {
                leaving[from].push(Arc { neighbour: to, link, lit });
                entering[to].push(Arc { neighbour: from, link, lit });
            }
        }
        Self { links, is_directed, leaving, entering }
    }

    /// Subscribes to each link's becoming true, with its index as the tag.
    pub(super) fn tag_true_links(&self, on: &mut Subscriptions) {
        self.links.iter().zip(0..).for_each(|(link, tag)| on.tagged(Change::True(link.lit), tag));
    }

    pub fn reversed(&self) -> Self {
        let links = self.links.iter().map(|&link| Link { from: link.to, to: link.from, ..link });
        Self::new(self.leaving.len(), links.collect(), self.is_directed)
    }
}

/// The neighbours and links of the arcs that aren't ruled out.
pub(super) fn possible(arcs: &[Arc], state: &State) -> impl Iterator<Item = (usize, usize)> {
    arcs.iter().filter(|arc| !state.is_false(arc.lit)).map(|arc| (arc.neighbour, arc.link))
}

/// The neighbours and links of the true arcs.
pub(super) fn chosen(arcs: &[Arc], state: &State) -> impl Iterator<Item = (usize, usize)> {
    arcs.iter().filter(|arc| state.is_true(arc.lit)).map(|arc| (arc.neighbour, arc.link))
}
