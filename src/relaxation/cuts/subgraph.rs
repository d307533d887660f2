//! Cut sets for connected subgraphs, trees and paths.
//!
//! Undirected trees get the generalised subtour inequalities, which are as strong as directed cut
//! sets and need no columns for orientations (Goemans and Myung, *A Catalog of Steiner Tree
//! Formulations*).

use super::inequality::Inequality;
use super::node_sets::{
    Support, greatest, implication, incident, membership, starved_sets, useful,
};
use super::{Edge, Found, Point, Separator};
use crate::graph::FlowNetwork;
use crate::relaxation::row::{Affine, Row};

#[derive(Clone)]
pub enum Shape {
    Reachable,
    Tree,
    /// By node: whether the path ends there.
    Path {
        sinks: Vec<Affine>,
    },
}

/// The root reaches all chosen nodes by chosen edges, whose ends are chosen.
#[derive(Clone)]
pub struct SubgraphCuts {
    /// By node: whether it is chosen.
    pub nodes: Vec<Affine>,
    pub edges: Vec<Edge>,
    /// By node: whether it is the root.
    pub roots: Vec<Affine>,
    pub is_directed: bool,
    pub shape: Shape,
}

impl SubgraphCuts {
    fn is_tree(&self) -> bool {
        !matches!(self.shape, Shape::Reachable)
    }

    /// The rows that the LP needs besides the cuts. A chosen edge has chosen ends, there are enough
    /// edges for the nodes, there is one root, and each chosen node has the degree that it needs.
    pub fn rows(&self) -> Vec<Row> {
        let count = self.nodes.len();
        let mut rows = Vec::new();
        for edge in &self.edges {
            rows.extend([edge.from, edge.to].map(|end| implication(edge.chosen, self.nodes[end])));
        }
        let edges = self.edges.iter().map(|edge| (1, edge.chosen));
        let nodes = self.nodes.iter().map(|&node| (-1, node));
        rows.push(Row::new(edges.chain(nodes), Some(-1), self.is_tree().then_some(-1)));

        let sinks = if let Shape::Path { sinks } = &self.shape { Some(sinks) } else { None };
        for ends in [Some(&self.roots), sinks].into_iter().flatten() {
            rows.push(Row::new(ends.iter().map(|&end| (1, end)), Some(1), Some(1)));
            rows.extend(ends.iter().zip(&self.nodes).map(|(&end, &node)| implication(end, node)));
        }

        // A chosen node needs an edge towards the root unless it is the root. On a path, it also
        // needs one towards the sink unless it is the sink.
        let mut degrees = |edges: Vec<Vec<_>>, ends: &[&Vec<Affine>], is_exact: bool| {
            for (node, mut terms) in edges.into_iter().enumerate() {
                terms.extend(ends.iter().flat_map(|it| [(1, it[node]), (-1, self.nodes[node])]));
                rows.push(Row::new(terms, Some(0), is_exact.then_some(0)));
            }
        };
        if self.is_directed {
            degrees(incident(count, &self.edges, |it| [it.to]), &[&self.roots], self.is_tree());
            if let Some(sinks) = sinks {
                degrees(incident(count, &self.edges, |it| [it.from]), &[sinks], true);
            }
        } else {
            let ends: Vec<_> = [Some(&self.roots), sinks].into_iter().flatten().collect();
            degrees(incident(count, &self.edges, |it| [it.from, it.to]), &ends, sinks.is_some());
        }
        useful(rows)
    }

    /// A term with `factor` for each edge that `wanted` accepts. That is told whether the edge's
    /// tail and its head are in the set.
    fn edges_where(
        &self,
        is_in: &[bool],
        factor: i128,
        wanted: impl Fn(bool, bool) -> bool,
    ) -> impl Iterator<Item = (i128, Affine)> {
        let edges = self.edges.iter().filter(move |edge| wanted(is_in[edge.from], is_in[edge.to]));
        edges.map(move |edge| (factor, edge.chosen))
    }

    /// The subtour inequality of a tree, `x(E(S)) ≤ y(S) - y(witness)`: a set holds fewer chosen
    /// edges than chosen nodes. The witness can be any node of the set.
    fn subtour(&self, set: &[usize], is_in: &[bool], witness: usize) -> Option<Inequality> {
        let nodes = set.iter().filter(|&&node| node != witness).map(|&node| (-1, self.nodes[node]));
        Inequality::new(self.edges_where(is_in, 1, |from, to| from && to).chain(nodes), 0)
    }

    /// The same inequality written over the edges that aren't within the set, by subtracting the
    /// equation `edges = nodes - 1`. This form is sparser for a large set.
    fn subtour_from_outside(&self, is_in: &[bool], witness: usize) -> Option<Inequality> {
        let nodes = (0..is_in.len()).filter(|&node| !is_in[node] || node == witness);
        let edges = self.edges_where(is_in, -1, |from, to| !from || !to);
        Inequality::new(edges.chain(nodes.map(|node| (1, self.nodes[node]))), 1)
    }

    /// The cut-set inequality: if the witness is chosen, then its set contains the root, or a
    /// chosen edge enters the set.
    fn cut_set(&self, set: &[usize], is_in: &[bool], witness: usize) -> Option<Inequality> {
        let enters = |from: bool, to: bool| from != to && (to || !self.is_directed);
        let roots = set.iter().map(|&node| (-1, self.roots[node]));
        let terms = self.edges_where(is_in, -1, enters).chain(roots);
        Inequality::new(terms.chain([(1, self.nodes[witness])]), 0)
    }

    /// In an undirected graph, if a node on each side of a cut is chosen, then so is an edge across
    /// it. This holds wherever the root is.
    fn crossing(&self, is_in: &[bool], witnesses: [usize; 2]) -> Option<Inequality> {
        let edges = self.edges_where(is_in, -1, |from, to| from != to);
        Inequality::new(edges.chain(witnesses.map(|node| (1, self.nodes[node]))), 1)
    }

    /// The support graph with its arcs reversed, and a spare node to serve as the sink. Flow then
    /// runs from a node towards the root, so a minimum cut gives a small set around that node.
    fn network(&self, support: &Support) -> FlowNetwork {
        let mut network = FlowNetwork::new(support.nodes + 1);
        for &(from, to, value) in &support.edges {
            network.connect(to, from, value, if self.is_directed { 0.0 } else { value });
        }
        network
    }

    /// Offers the sparser form of each set's cut. The witness is the node with the greatest LP
    /// value, which makes the cut most violated.
    fn offer(
        &self,
        sets: &[Vec<usize>],
        chosen: &[f64],
        (point, found): (&Point, &mut Found),
        forms: impl Fn(&[usize], &[bool], usize) -> [Option<Inequality>; 2],
    ) {
        let deadline = found.deadline();
        for set in sets {
            if let Some(witness) = greatest(set.iter().copied(), chosen)
                && found.ticks < deadline
            {
                found.spend(self.nodes.len() + 2 * self.edges.len());
                found.offer_sparser(forms(set, &membership(chosen.len(), set), witness), point);
            }
        }
    }
}

impl Separator for SubgraphCuts {
    fn separate(&mut self, point: &Point, found: &mut Found) {
        let count = self.nodes.len();
        let support = Support::new(count, &self.edges, point, found);
        let chosen: Vec<f64> = self.nodes.iter().map(|&node| point.fraction(node)).collect();
        if self.is_tree() && !self.is_directed {
            let sets = support.crowded_sets(&chosen, found);
            return self.offer(&sets, &chosen, (point, found), |set, is_in, witness| {
                [self.subtour(set, is_in, witness), self.subtour_from_outside(is_in, witness)]
            });
        }

        let mut network = self.network(&support);
        let roots: Vec<f64> = self.roots.iter().map(|&root| point.fraction(root)).collect();
        roots.iter().enumerate().for_each(|(node, &root)| network.connect(node, count, root, 0.0));
        let sets = starved_sets(&mut network, &chosen, count, found);
        self.offer(&sets, &chosen, (point, found), |set, is_in, witness| {
            let subtour = self.is_tree().then(|| self.subtour(set, is_in, witness));
            [self.cut_set(set, is_in, witness), subtour.flatten()]
        });

        // If the LP spreads the root over many nodes, most sets contain enough of it to satisfy
        // their cut-set inequality. So also separate between the most chosen node and each other
        // one.
        if !self.is_directed
            && roots.iter().all(|&root| root < 1.0)
            && let Some(anchor) = greatest(0..count, &chosen)
        {
            let demands: Vec<f64> =
                chosen.iter().map(|value| value + chosen[anchor] - 1.0).collect();
            let sets = starved_sets(&mut self.network(&support), &demands, anchor, found);
            self.offer(&sets, &chosen, (point, found), |_, is_in, witness| {
                [self.crossing(is_in, [witness, anchor]), None]
            });
        }
    }
}
