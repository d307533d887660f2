//! A forward cost from a greedy packing. A clique of incompatible features loses all but one of
//! them, and a cycle of ψ at least one. Each feature's cost is split among the groups that hold it.

use super::closure::Closure;
use super::forward_cost::{Evidence, Group};
use crate::graph::Bits;

pub(super) struct Packing<const W: usize> {
    /// By feature: what no group has charged for yet.
    residues: Vec<i64>,
    /// The open features with a residue.
    unspent: Bits<W>,
    order: Vec<(usize, usize)>,
    /// By distance, the features that a search for a cycle has reached.
    layers: Vec<Bits<W>>,
}

impl<const W: usize> Packing<W> {
    pub fn new() -> Self {
        Self { residues: Vec::new(), unspent: Bits::EMPTY, order: Vec::new(), layers: Vec::new() }
    }

    pub fn pack(
        &mut self,
        open: Bits<W>,
        costs: &[i64],
        closure: &Closure<W>,
        groups: &mut Vec<Group<W>>,
    ) {
        self.residues.clear();
        self.residues.extend_from_slice(costs);
        self.unspent = open.iter().filter(|&feature| costs[feature] > 0).collect();

        // The features with the fewest incompatible ones go first, since they have the fewest
        // cliques to choose from.
        let mut order = std::mem::take(&mut self.order);
        order.clear();
        order.extend(self.unspent.iter().map(|it| ((closure.incompatible(it) & open).len(), it)));
        order.sort_unstable();
        for &(_, feature) in &order {
            while let Some(clique) = self.clique_around(feature, closure) {
                groups.push(self.charge(clique, clique.len() - 1));
            }
        }
        // Short cycles go first. Every cycle charges for one loss, and a short one uses up the
        // weight of fewer features.
        for longest in [3, 4, usize::MAX] {
            for &(_, feature) in &order {
                while let Some(cycle) = self.cycle_through(feature, longest, closure) {
                    groups.push(self.charge(cycle, 1));
                }
            }
        }
        self.order = order;
    }

    fn charge(&mut self, members: Bits<W>, losses: usize) -> Group<W> {
        let charge = members.iter().map(|member| self.residues[member]).min().unwrap_or(0);
        for member in members.iter() {
            self.residues[member] -= charge;
            if self.residues[member] == 0 {
                self.unspent.remove(member);
            }
        }
        Group { members, losses, charge, evidence: Evidence::AllPairs }
    }

    fn clique_around(&self, feature: usize, closure: &Closure<W>) -> Option<Bits<W>> {
        let mut candidates = closure.incompatible(feature) & self.unspent;
        if !self.unspent.contains(feature) || candidates.is_empty() {
            return None;
        }
        let mut clique = Bits::single(feature);
        while let Some(next) = candidates.iter().max_by_key(|&candidate| {
            ((closure.incompatible(candidate) & candidates).len(), self.residues[candidate])
        }) {
            clique.insert(next);
            candidates = candidates & closure.incompatible(next);
        }
        Some(clique)
    }

    /// A shortest cycle, unless it has more than `longest` features.
    fn cycle_through(
        &mut self,
        feature: usize,
        longest: usize,
        closure: &Closure<W>,
    ) -> Option<Bits<W>> {
        let closing = closure.predecessors[feature] & self.unspent;
        if !self.unspent.contains(feature) || closing.is_empty() {
            return None;
        }
        let mut layer = Bits::single(feature);
        let mut unvisited = self.unspent - layer;
        self.layers.clear();
        while (layer & closing).is_empty() {
            let reached = layer.iter().fold(Bits::EMPTY, |all, it| all | closure.successors[it]);
            layer = reached & unvisited;
            unvisited = unvisited - layer;
            self.layers.push(layer);
            if layer.is_empty() || self.layers.len() >= longest {
                return None;
            }
        }
        let (mut cycle, mut next) = (Bits::single(feature), feature);
        for &layer in self.layers.iter().rev() {
            next =
                (layer & closure.predecessors[next]).iter().max_by_key(|&it| self.residues[it])?;
            cycle.insert(next);
        }
        Some(cycle)
    }
}
