//! Subtour elimination for `circuit` and `subcircuit` (Dantzig, Fulkerson and Johnson, *Solution of
//! a Large-Scale Traveling-Salesman Problem*).
//!
//! If the tour visits a node inside a set and one outside it, then a chosen arc leaves the set. A set
//! whose load needs several vehicles is left by that many.

use super::capacity::{Cluster, underserved};
use super::inequality::Inequality;
use super::node_sets::{Support, greatest, membership, starved_sets};
use super::{EPSILON, Edge, Found, LEAST_VIOLATION, Point, Separator};
use crate::graph::{FlowNetwork, UnionFind};
use crate::relaxation::row::Affine;
use crate::structure::Load;

pub struct Subtours {
    arcs: Vec<Edge>,
    /// By node: the arcs that leave it, each as its head and its operand.
    leaving: Vec<Vec<(usize, Affine)>>,
    loads: Vec<Load>,
}

impl Subtours {
    /// Of the given arcs, exactly one chosen arc leaves each node and one enters it. A node whose
    /// loop is chosen isn't visited.
    pub fn new(nodes: usize, arcs: Vec<Edge>) -> Self {
        let mut leaving = vec![Vec::new(); nodes];
        arcs.iter().for_each(|arc| leaving[arc.from].push((arc.to, arc.chosen)));
        Self { arcs, leaving, loads: Vec::new() }
    }

    /// Only a tour that visits every node may have loads.
    pub fn with_loads(self, loads: Vec<Load>) -> Self {
        Self { loads, ..self }
    }

    fn offer_capacity(&self, cluster: &Cluster, point: &Point, found: &mut Found) -> Option<()> {
        let (is_in, exits) =
            (membership(self.leaving.len(), &cluster.places), i128::from(cluster.exits));
        let mut inside =
            Inequality { terms: Vec::new(), upper: cluster.places.len() as i128 - exits };
        let mut across = Inequality { terms: Vec::new(), upper: -exits };
        for &(to, chosen) in cluster.places.iter().flat_map(|&node| &self.leaving[node]) {
            if is_in[to] { inside.add(1, chosen)? } else { across.add(-1, chosen)? }
        }
        found.spend(self.leaving.len());
        found.offer_sparser([Some(inside), Some(across)], point).then_some(())
    }

    /// Offers a set's cut, written over the arcs within it or over those that leave it, whichever
    /// are fewer. Returns `None` if the cut isn't violated.
    fn offer(&self, set: &[usize], visits: &[f64], point: &Point, found: &mut Found) -> Option<()> {
        let nodes = self.leaving.len();
        let mut is_in = membership(nodes, set);
        if 2 * set.len() > nodes {
            is_in.iter_mut().for_each(|is_in| *is_in = !*is_in);
        }
        let side = |wanted: bool| (0..nodes).filter(|&it| is_in[it] == wanted).collect::<Vec<_>>();
        let set = side(true);
        let mut inside = Inequality { terms: Vec::new(), upper: set.len() as i128 - 1 };
        let mut across = Inequality { terms: Vec::new(), upper: -1 };
        for &(to, chosen) in set.iter().flat_map(|&node| &self.leaving[node]) {
            if is_in[to] { inside.add(1, chosen)? } else { across.add(-1, chosen)? }
        }
        for witness in [greatest(set, visits)?, greatest(side(false), visits)?] {
            for &(_, skipped) in self.leaving[witness].iter().filter(|arc| arc.0 == witness) {
                inside.add(-1, skipped)?;
                across.add(-1, skipped)?;
            }
        }
        found.spend(nodes);
        found.offer_sparser([Some(inside), Some(across)], point).then_some(())
    }
}

impl Separator for Subtours {
    fn separate(&mut self, point: &Point, found: &mut Found) {
        let nodes = self.leaving.len();
        let support = Support::new(nodes, &self.arcs, point, found);
        let mut visits = vec![1.0; nodes];
        support.edges.iter().filter(|arc| arc.0 == arc.1).for_each(|arc| visits[arc.0] -= arc.2);
        let visited: Vec<usize> = (0..nodes).filter(|&it| visits[it] > LEAST_VIOLATION).collect();
        let components = support.components(&visited, found);
        let offer = |sets: &[Vec<usize>], found: &mut Found| {
            let deadline = found.deadline();
            let is_cut = |set: &&Vec<usize>| {
                found.ticks < deadline && self.offer(set, &visits, point, found).is_some()
            };
            sets.iter().filter(is_cut).count()
        };
        if components.len() < 2 || offer(&components, found) == 0 {
            offer(&thin_cuts(&support, &visits, found), found);
        }
        for load in &self.loads {
            let (clusters, deadline) = (underserved(&support, load, found), found.deadline());
            for cluster in clusters.iter().filter(|it| it.exits > 1) {
                if found.ticks < deadline {
                    self.offer_capacity(cluster, point, found);
                }
            }
        }
    }
}

/// For a tour through all nodes: the sets that too little leaves, given each arc's ends and value.
pub fn violated_clusters(
    nodes: usize,
    arcs: impl Iterator<Item = (usize, usize, f64)>,
    loads: &[Load],
    ticks: &mut u64,
) -> Vec<Cluster> {
    let (support, found) = (
        Support { nodes, edges: arcs.filter(|it| it.2 > EPSILON).collect() },
        &mut Found::default(),
    );
    let mut clusters = Vec::from_iter(loads.iter().flat_map(|it| underserved(&support, it, found)));
    if clusters.is_empty() {
        let mut sets = support.components(&Vec::from_iter(0..nodes), found);
        if sets.len() < 2 {
            sets = thin_cuts(&support, &vec![1.0; nodes], found);
        }
        // The copies of a depot are alike, so joining up their routes would take many cuts and gain nothing.
        let is_stop = |node: &usize| loads.iter().all(|it| it.demands[*node].is_some());
        for set in sets {
            let is_in = membership(nodes, &set);
            let mut sides = [set, (0..nodes).filter(|&it| !is_in[it]).collect()];
            sides.sort_by_key(Vec::len);
            let side = sides
                .into_iter()
                .find(|it| it.iter().all(is_stop))
                .filter(|it| (1..nodes).contains(&it.len()));
            clusters.extend(side.map(|places| Cluster { places, exits: 1 }));
        }
    }
    *ticks += found.ticks;
    clusters
}

/// Finds violated sets by a minimum cut between the most visited node and each other one. As much
/// flow enters a set as leaves it, so the arcs can be treated as undirected edges.
fn thin_cuts(support: &Support, visits: &[f64], found: &mut Found) -> Vec<Vec<usize>> {
    let Some(root) = greatest(0..support.nodes, visits) else { return Vec::new() };
    let mut edges: Vec<_> =
        support.edges.iter().map(|&(a, b, it)| ((a.min(b), a.max(b)), it)).collect();
    edges.sort_by_key(|edge| edge.0);
    let edges = edges.chunk_by(|a, b| a.0 == b.0);
    let edges: Vec<(_, f64)> =
        edges.map(|it| (it[0].0, it.iter().map(|edge| edge.1).sum())).collect();

    // Contract the edges of value 1, to make the network smaller. If every node is visited, some
    // minimum cut crosses none of them (Padberg and Rinaldi, *An Efficient Algorithm for the
    // Minimum Capacity Cut Problem*).
    let mut groups = UnionFind::new(support.nodes);
    if visits.iter().all(|&visit| visit > 1.0 - EPSILON) {
        for &((a, b), _) in edges.iter().filter(|edge| (edge.1 - 1.0).abs() < EPSILON) {
            groups.join(a, b);
        }
    }
    let group: Vec<usize> = (0..support.nodes).map(|node| groups.find(node)).collect();
    let mut network = FlowNetwork::new(support.nodes);
    for ((a, b), value) in edges {
        network.connect(group[a], group[b], value / 2.0, value / 2.0);
    }
    let demand =
        |node: usize| if group[node] == node { visits[node] + visits[root] - 1.0 } else { 0.0 };
    let demands: Vec<f64> = (0..support.nodes).map(demand).collect();
    let sets = starved_sets(&mut network, &demands, group[root], found);
    let members = |set: &Vec<usize>| {
        let is_in = membership(support.nodes, set);
        (0..support.nodes).filter(|&node| is_in[group[node]]).collect()
    };
    sets.iter().map(members).collect()
}
