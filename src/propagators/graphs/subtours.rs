//! Subtour prevention: a chain of successors may not close into a cycle that leaves out a node
//! which has to be on the circuit (the check and prevent rules of Francis and Stuckey, *Explaining
//! Circuit Propagation*).

use super::network::{Link, Network};
use crate::engine::{Atom, Cell, Conflict, Lit, Priority, Propagator, State, Subscriptions};

const NO_LINK: i64 = -1;

/// Other constraints give each node one successor and one predecessor. No link is a loop.
pub struct NoSubtour {
    network: Network,
    /// By node: whether it is on the circuit.
    nodes: Vec<Lit>,
    /// By node: the true link that leaves it, and the one that enters it.
    known: Vec<[Cell; 2]>,
    /// By node: the last walk that passed it.
    passed_in: Vec<u64>,
    walk: u64,
    chain: Vec<Atom>,
    /// The links that became true.
    tags: Vec<u32>,
}

impl NoSubtour {
    pub fn new(network: Network, nodes: Vec<Lit>) -> Self {
        let (known, chain, tags) = Default::default();
        Self { network, passed_in: vec![0; nodes.len()], nodes, known, walk: 0, chain, tags }
    }

    /// Follows the true links from `node`, forwards (0) or backwards (1), and adds them to the
    /// chain. Returns the last node, and whether the chain has closed into a cycle.
    fn follow(&mut self, mut node: usize, direction: usize, state: &State) -> (usize, bool) {
        while let Ok(link) = usize::try_from(state.get(self.known[node][direction])) {
            let Link { from, to, lit } = self.network.links[link];
            self.chain.push(lit.into());
            node = [to, from][direction];
            if std::mem::replace(&mut self.passed_in[node], self.walk) == self.walk {
                return (node, true);
            }
        }
        (node, false)
    }

    fn prevent(&mut self, node: usize, state: &mut State) -> Result<(), Conflict> {
        self.walk += 1;
        self.passed_in[node] = self.walk;
        self.chain.clear();
        let (end, is_cycle) = self.follow(node, 0, state);
        state.spend(self.chain.len());
        if is_cycle {
            let others = (0..self.nodes.len()).filter(|&it| self.passed_in[it] != self.walk);
            return state.imply_all(others.map(|it| !self.nodes[it]), self.chain.iter().copied());
        }
        let (start, _) = self.follow(node, 1, state);
        let is_left_out =
            |&it: &usize| self.passed_in[it] != self.walk && state.is_true(self.nodes[it]);
        let leaving = &self.network.leaving[end];
        if let Ok(closing) = leaving.binary_search_by_key(&start, |arc| arc.neighbour)
            && let Some(left_out) = (0..self.nodes.len()).find(is_left_out)
        {
            let reason = self.chain.iter().copied().chain([self.nodes[left_out].into()]);
            state.imply((!leaving[closing].lit).into(), reason)?;
        }
        Ok(())
    }
}

impl Propagator for NoSubtour {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        debug_assert!(
            self.network.leaving.iter().all(|it| it.is_sorted_by_key(|arc| arc.neighbour))
        );
        self.known =
            self.nodes.iter().map(|_| [on.new_cell(NO_LINK), on.new_cell(NO_LINK)]).collect();
        self.network.tag_true_links(on);
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.take_tags(&mut self.tags);
        self.tags.retain(|&link| state.is_true(self.network.links[link as usize].lit));
        for &link in &self.tags {
            let Link { from, to, .. } = self.network.links[link as usize];
            state.set(self.known[from][0], link.into());
            state.set(self.known[to][1], link.into());
        }
        let first_walk = self.walk + 1;
        for index in 0..self.tags.len() {
            let node = self.network.links[self.tags[index] as usize].from;
            if self.passed_in[node] < first_walk {
                self.prevent(node, state)?;
            }
        }
        Ok(())
    }
}
