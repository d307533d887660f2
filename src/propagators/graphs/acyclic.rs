//! The true links form no cycle: a link that would close one is false.

use super::network::{Network, chosen};
use crate::engine::{Atom, Conflict, Priority, Propagator, State, Subscriptions};
use crate::graph::Traversal;

/// No link is a loop.
pub struct Acyclic {
    network: Network,
    /// The nodes that reach the newest link by true links, and those that it reaches.
    behind: Traversal,
    ahead: Traversal,
    /// The links that became true.
    tags: Vec<u32>,
}

impl Acyclic {
    pub fn new(network: Network) -> Self {
        let [behind, ahead] = [(); 2].map(|()| Traversal::new(network.leaving.len()));
        Self { network, behind, ahead, tags: Vec::new() }
    }

    fn forbid_closing(&mut self, newest: usize, state: &mut State) -> Result<(), Conflict> {
        let Network { links, leaving, entering, .. } = &self.network;
        let link = links[newest];
        let is_older = |arc: &(usize, usize)| arc.1 != newest;
        self.behind.explore([link.from], |node| chosen(&entering[node], state).filter(is_older));
        self.ahead.explore([link.to], |node| chosen(&leaving[node], state).filter(is_older));
        if self.ahead.contains(link.from) {
            let cycle = self.ahead.path_from(link.from).chain([newest]);
            return state.fail(cycle.map(|link| links[link].lit.into()));
        }
        for &end in &self.ahead.reached {
            state.spend(leaving[end].len());
            for arc in leaving[end].iter().filter(|arc| arc.link != newest) {
                if self.behind.contains(arc.neighbour) {
                    let path =
                        self.ahead.path_from(end).chain(self.behind.path_from(arc.neighbour));
                    let reason = path.chain([newest]).map(|link| Atom::from(links[link].lit));
                    state.imply((!arc.lit).into(), reason)?;
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Acyclic {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.network.tag_true_links(on);
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.take_tags(&mut self.tags);
        for index in 0..self.tags.len() {
            let link = self.tags[index] as usize;
            if state.is_true(self.network.links[link].lit) {
                self.forbid_closing(link, state)?;
            }
        }
        Ok(())
    }
}
