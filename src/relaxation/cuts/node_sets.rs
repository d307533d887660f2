//! Shared by the separators on graphs: minimum cuts that find the sets of nodes whose inequalities
//! are violated.
//!
//! In the formulas, `x(E(S))` adds up the LP values of the edges within a set `S`, and `y(S)` those
//! of its nodes.

use super::{EPSILON, Edge, Found, LEAST_VIOLATION, Point};
use crate::graph::{FlowNetwork, UnionFind};
use crate::relaxation::row::{Affine, Row};

/// The support graph of an LP solution: the edges that have a positive value.
pub(super) struct Support {
    pub nodes: usize,
    /// Each edge as its two ends and its value.
    pub edges: Vec<(usize, usize, f64)>,
}

impl Support {
    pub fn new(nodes: usize, edges: &[Edge], point: &Point, found: &mut Found) -> Self {
        found.spend(nodes + edges.len());
        let edges = edges.iter().map(|edge| (edge.from, edge.to, point.fraction(edge.chosen)));
        Self { nodes, edges: edges.filter(|edge| edge.2 > EPSILON).collect() }
    }

    /// The connected components that a set of nodes falls into, ignoring the edges' directions.
    pub fn components(&self, set: &[usize], found: &mut Found) -> Vec<Vec<usize>> {
        found.spend(self.nodes + self.edges.len());
        let is_in = membership(self.nodes, set);
        let mut parts = UnionFind::new(self.nodes);
        for &(from, to, _) in self.edges.iter().filter(|edge| is_in[edge.0] && is_in[edge.1]) {
            parts.join(from, to);
        }
        let mut members: Vec<_> = set.iter().map(|&node| (parts.find(node), node)).collect();
        members.sort_unstable();
        members
            .chunk_by(|a, b| a.0 == b.0)
            .map(|part| part.iter().map(|it| it.1).collect())
            .collect()
    }

    /// Finds sets `S` that hold more edges than a forest could: `x(E(S)) > y(S) - y(k)` for some
    /// node `k` of `S` (Padberg and Wolsey, *Trees and Cuts*). `chosen` has the values `y`. The
    /// result may include sets that aren't violated.
    pub fn crowded_sets(&self, chosen: &[f64], found: &mut Found) -> Vec<Vec<usize>> {
        // y(S) - x(E(S)) is half the cut around S, plus each node's value less half its degree.
        let prices: Vec<f64> =
            chosen.iter().zip(self.degrees()).map(|(y, it)| y - it / 2.0).collect();
        let deadline = found.deadline();
        let (mut network, cheapest) = self.cheapest_set(&prices, found);
        let mut sets = self.components(&cheapest, found);
        let mut is_covered = membership(self.nodes, &cheapest);
        network.keep();
        // Force each node into the set in turn. The extra flow that this allows is how much dearer
        // the cheapest set with that node is, so a small flow means a violated set.
        for node in descending(chosen) {
            let (demand, sources) = (chosen[node] - LEAST_VIOLATION, [node, self.nodes]);
            if !is_covered[node]
                && let Some(side) =
                    network.cut_below(demand, &sources, self.nodes + 1, &mut found.ticks, deadline)
            {
                let set: Vec<usize> = side.iter().copied().filter(|&it| it < self.nodes).collect();
                let parts = self.components(&set, found).into_iter();
                for part in parts.filter(|part| part.contains(&node)) {
                    part.iter().for_each(|&member| is_covered[member] = true);
                    sets.push(part);
                }
            }
            network.undo();
        }
        sets
    }

    pub fn degrees(&self) -> Vec<f64> {
        let mut degrees = vec![0.0; self.nodes];
        for &(from, to, value) in &self.edges {
            degrees[from] += value;
            degrees[to] += value;
        }
        degrees
    }

    /// Finds the smallest set that minimises the prices of its nodes plus half the cut around it.
    /// Also returns the network with its maximum flow, in which the last two nodes are the source
    /// and the sink.
    pub fn cheapest_set(&self, prices: &[f64], found: &mut Found) -> (FlowNetwork, Vec<usize>) {
        let (source, sink) = (self.nodes, self.nodes + 1);
        let mut network = FlowNetwork::new(self.nodes + 2);
        for &(from, to, value) in &self.edges {
            network.connect(from, to, value / 2.0, value / 2.0);
        }
        for (node, &price) in prices.iter().enumerate() {
            network.connect(source, node, (-price).max(0.0), 0.0);
            network.connect(node, sink, price.max(0.0), 0.0);
        }
        let deadline = found.deadline();
        let side = network.cut_below(f64::INFINITY, &[source], sink, &mut found.ticks, deadline);
        let set = side.into_iter().flatten().copied().filter(|&node| node != source).collect();
        (network, set)
    }
}

/// For each node that can't send its demand to the sink, finds the node's side of a minimum cut.
/// The greatest demands are tried first. A node inside a set that has been found is skipped, which
/// saves its flow computation.
pub(super) fn starved_sets(
    network: &mut FlowNetwork,
    demands: &[f64],
    sink: usize,
    found: &mut Found,
) -> Vec<Vec<usize>> {
    let mut sets = Vec::new();
    let mut is_covered = vec![false; demands.len()];
    let deadline = found.deadline();
    for node in descending(demands).into_iter().filter(|&node| node != sink) {
        let demand = demands[node] - LEAST_VIOLATION;
        if !is_covered[node]
            && let Some(set) = network.cut_below(demand, &[node], sink, &mut found.ticks, deadline)
        {
            set.iter().for_each(|&member| is_covered[member] = true);
            sets.push(set.to_vec());
        }
        network.undo();
    }
    sets
}

fn descending(values: &[f64]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    order
}

/// The node with the greatest value, or the first such if there is a tie.
pub(super) fn greatest(nodes: impl IntoIterator<Item = usize>, values: &[f64]) -> Option<usize> {
    nodes.into_iter().min_by(|&a, &b| values[b].total_cmp(&values[a]))
}

/// By node: whether it is in the set.
pub(super) fn membership(nodes: usize, set: &[usize]) -> Vec<bool> {
    let mut is_in = vec![false; nodes];
    set.iter().for_each(|&node| is_in[node] = true);
    is_in
}

/// By node: the terms that add up its edges. `ends` says at which nodes an edge counts.
pub(super) fn incident<const N: usize>(
    nodes: usize,
    edges: &[Edge],
    ends: impl Fn(&Edge) -> [usize; N],
) -> Vec<Vec<(i64, Affine)>> {
    let mut terms = vec![Vec::new(); nodes];
    for edge in edges {
        ends(edge).into_iter().for_each(|node| terms[node].push((1, edge.chosen)));
    }
    terms
}

/// The row `a ≤ b`.
pub(super) fn implication(a: Affine, b: Affine) -> Option<Row> {
    Row::new([(1, a), (-1, b)], None, Some(0))
}

/// Leaves out the rows that overflowed, and those that constants satisfy.
pub(super) fn useful(rows: impl IntoIterator<Item = Option<Row>>) -> Vec<Row> {
    let says_something = |row: &Row| !row.terms.is_empty() || row.violation(&[]) > 0.0;
    rows.into_iter().flatten().filter(says_something).collect()
}
