//! The paper's MAXTREE for a proper forest. The most trees possible are those that the true links
//! have begun, plus a maximum matching of the *loose* nodes, which no true link touches yet. Each
//! inference is explained by the true links and by a barrier of the matching.

use super::parts::Parts;
use crate::engine::{Atom, Change, Conflict, Int, Priority, Propagator, State, Subscriptions};
use crate::graph::{GeneralMatching, Label, bridges};
use crate::propagators::graphs::network::possible;
use crate::propagators::graphs::{Link, Network};

pub struct MostProperTrees {
    network: Network,
    trees: Int,
    /// Of the loose nodes. Its pairs are kept from one run to the next.
    matching: GeneralMatching,
    /// By node: whether no true link touches it.
    is_loose: Vec<bool>,
    /// The true links.
    solid: Vec<Atom>,
}

impl MostProperTrees {
    pub fn new(network: Network, trees: Int) -> Self {
        let matching = GeneralMatching::new(network.leaving.len());
        Self { network, trees, matching, is_loose: Vec::new(), solid: Vec::new() }
    }

    fn maximum_trees(&mut self, state: &State) -> i64 {
        let leaving = &self.network.leaving;
        self.is_loose =
            leaving.iter().map(|arcs| !arcs.iter().any(|arc| state.is_true(arc.lit))).collect();
        let solid = self.network.links.iter().filter(|link| state.is_true(link.lit));
        self.solid = solid.map(|link| link.lit.into()).collect();
        let loose: Vec<usize> = (0..leaving.len()).filter(|&node| self.is_loose[node]).collect();
        let begun =
            Parts::new(&self.network, |_, link| state.is_true(link.lit)).count() - loose.len();
        let neighbours = |node: usize| {
            possible(&leaving[node], state).map(|arc| arc.0).filter(|&it| self.is_loose[it])
        };
        (begun + self.matching.maximise(&loose, neighbours)) as i64
    }

    /// Explains the maximum by the Tutte-Berge formula: the true links, and the false ones that
    /// separate the loose nodes once the barrier is removed. `node` is added to the barrier, and
    /// `link` is treated as absent.
    fn explain_most(&self, node: Option<usize>, link: Option<usize>, state: &State) -> Vec<Atom> {
        let counts = |it: usize| {
            self.is_loose[it] && self.matching.labels[it] != Label::Inner && Some(it) != node
        };
        let joins = |index: usize, it: &Link| {
            Some(index) != link && !state.is_false(it.lit) && counts(it.from) && counts(it.to)
        };
        let parts = Parts::new(&self.network, joins);
        parts.cut(&self.network, state, counts).chain(self.solid.iter().copied()).collect()
    }

    fn is_paired_within(&self, node: usize) -> bool {
        self.is_loose[node] && self.matching.labels[node] == Label::Unreached
    }

    /// When the number of trees has to be the maximum, removes the links that would lose one: those
    /// that join two begun trees, those that use up a node which every maximum matching needs, and
    /// those that the Gallai-Edmonds decomposition keeps out of every maximum matching.
    fn remove_wasteful(&self, reason: &[Atom], state: &mut State) -> Result<(), Conflict> {
        for link in &self.network.links {
            let ends = [link.from, link.to];
            let is_free = ends.iter().any(|&end| self.matching.labels[end] == Label::Outer);
            if state.is_open(link.lit)
                && !is_free
                && !ends.iter().all(|&end| self.is_paired_within(end))
            {
                state.imply((!link.lit).into(), reason.iter().copied())?;
            }
        }
        Ok(())
    }

    /// For a node in the perfectly matched part, removes the links that are on no alternating
    /// cycle. With the node taken out, a search from its mate reaches exactly those neighbours as
    /// outer nodes that it could be matched to.
    fn remove_unmatchable(
        &mut self,
        node: usize,
        is_at_most: Atom,
        state: &mut State,
    ) -> Result<(), Conflict> {
        let (leaving, mate) = (&self.network.leaving, self.matching.mates[node]);
        let rivals: Vec<_> = (leaving[node].iter())
            .filter(|arc| {
                state.is_open(arc.lit) && arc.neighbour > node && Some(arc.neighbour) != mate
            })
            .filter(|arc| self.is_paired_within(arc.neighbour))
            .collect();
        let Some(mate) = mate.filter(|_| !rivals.is_empty()) else { return Ok(()) };
        self.matching.mates[mate] = None;
        let remains = |&it: &usize| it != node && self.is_loose[it];
        self.matching
            .search(mate, |it| possible(&leaving[it], state).map(|arc| arc.0).filter(remains));
        self.matching.mates[mate] = Some(node);
        state.spend(self.matching.labelled.len());

        let mut doomed = rivals
            .iter()
            .filter(|arc| self.matching.labels[arc.neighbour] != Label::Outer)
            .peekable();
        let reason = if doomed.peek().is_some() {
            self.explain_most(Some(node), None, state)
        } else {
            Vec::new()
        };
        doomed.try_for_each(|arc| {
            state.imply((!arc.lit).into(), reason.iter().copied().chain([is_at_most]))
        })?;
        self.matching.forget_search();
        Ok(())
    }

    /// If the number of trees can only be the fewest or the most, requires each bridge that every
    /// maximum matching uses, since without it the number could be neither. The paper omits this
    /// case.
    fn require_matched_bridges(&self, most: i64, state: &mut State) -> Result<(), Conflict> {
        let (nodes, fewest) = (self.is_loose.len(), state.lower(self.trees));
        let (_, trees, bridges) =
            bridges(nodes, 0..nodes, |node| possible(&self.network.leaving[node], state));
        for bridge in bridges.iter().filter(|_| trees.len() as i64 == fewest) {
            let Link { from, to, lit } = self.network.links[bridge.edge];
            if state.is_open(lit)
                && self.is_paired_within(from)
                && self.matching.mates[from] == Some(to)
            {
                let parts = Parts::new(&self.network, |index, it| {
                    index != bridge.edge && !state.is_false(it.lit)
                });
                let mut reason = self.explain_most(None, Some(bridge.edge), state);
                reason.extend(parts.cut(&self.network, state, |_| true));
                reason.extend((fewest + 1..most).map(|count| self.trees.differs_from(count)));
                state.imply(lit.into(), reason)?;
            }
        }
        Ok(())
    }
}

impl Propagator for MostProperTrees {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.network.links.iter().for_each(|link| on.change(Change::Fixed(link.lit.into())));
        on.change(Change::Domain(self.trees));
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.spend(3 * (self.network.leaving.len() + self.network.links.len()));
        let most = self.maximum_trees(state);
        let (low, high) = state.bounds(self.trees);
        // Links may share literals with each other and with the number of trees, so one inference
        // can invalidate the matching. After a rule has pruned, the others wait for the next run.
        if most < high {
            return state.imply(self.trees.at_most(most), self.explain_most(None, None, state));
        }
        let inferences = state.inferences();
        if low == most {
            let is_at_most = self.trees.at_least(most);
            let mut reason = self.explain_most(None, None, state);
            reason.push(is_at_most);
            self.remove_wasteful(&reason, state)?;
            for node in 0..self.is_loose.len() {
                if state.inferences() == inferences && self.is_paired_within(node) {
                    self.remove_unmatchable(node, is_at_most, state)?;
                }
            }
        } else if state.value_from(self.trees, low + 1) == Some(most) {
            self.require_matched_bridges(most, state)?;
        }
        Ok(())
    }
}
