//! Cuts for `proper_forest`, in which each tree has at least two nodes, and for `resource_forest`,
//! in which each tree contains a resource.

use super::inequality::Inequality;
use super::node_sets::{Support, incident, membership, useful};
use super::zero_half::zero_half;
use super::{Edge, Found, Point, Separator};
use crate::relaxation::row::{Affine, Row};

pub struct ForestCuts {
    nodes: usize,
    edges: Vec<Edge>,
    /// By node: whether it is a resource. This is `None` for a proper forest.
    resources: Option<Vec<bool>>,
    trees: Affine,
    /// For each node that isn't a resource, the row that says that it has a chosen edge.
    degrees: Vec<Row>,
}

impl ForestCuts {
    pub fn new(
        nodes: usize,
        edges: Vec<Edge>,
        resources: Option<Vec<bool>>,
        trees: Affine,
    ) -> Self {
        let degrees = incident(nodes, &edges, |edge| [edge.from, edge.to]).into_iter().enumerate();
        let degrees = degrees.filter(|&(node, _)| resources.as_ref().is_none_or(|it| !it[node]));
        let degrees = useful(degrees.map(|(_, terms)| Row::new(terms, Some(1), None)));
        Self { nodes, edges, resources, trees, degrees }
    }

    /// The rows that the LP needs besides the cuts: `edges + trees = nodes`, and the degree rows.
    pub fn rows(&self) -> Vec<Row> {
        let terms = self.edges.iter().map(|edge| (1, edge.chosen)).chain([(1, self.trees)]);
        let nodes = Some(self.nodes as i64);
        let mut rows = useful([Row::new(terms, nodes, nodes)]);
        rows.extend(self.degrees.iter().cloned());
        rows
    }

    /// Offers `sign · Σ chosen ≤ bound` over the edges of some kind. Since `edges + trees = nodes`,
    /// the same cut can be written over all the other edges, and the sparser form is used.
    fn offer(
        &self,
        is_of_kind: impl Fn(&Edge) -> bool,
        (sign, bound): (i128, i128),
        point: &Point,
        found: &mut Found,
    ) {
        let own = self.edges.iter().filter(|edge| is_of_kind(edge)).map(|it| (sign, it.chosen));
        let others = self.edges.iter().filter(|edge| !is_of_kind(edge)).map(|edge| edge.chosen);
        let others = others.chain([self.trees]).map(|operand| (-sign, operand));
        let rest = bound - sign * self.nodes as i128;
        found.offer_sparser([Inequality::new(own, bound), Inequality::new(others, rest)], point);
    }
}

impl Separator for ForestCuts {
    fn separate(&mut self, point: &Point, found: &mut Found) {
        let support = Support::new(self.nodes, &self.edges, point, found);
        let sets = support.crowded_sets(&vec![1.0; self.nodes], found);
        let deadline = found.deadline();
        for set in sets {
            if found.ticks < deadline {
                let is_in = membership(self.nodes, &set);
                let is_inside = |edge: &Edge| is_in[edge.from] && is_in[edge.to];
                self.offer(is_inside, (1, set.len() as i128 - 1), point, found);
            }
        }

        let Some(resources) = &self.resources else {
            // Every node has an edge, so an odd set of `k` nodes touches at least `(k + 1) / 2`
            // edges. These are the zero-half cuts of the degree rows.
            return zero_half(&self.degrees.iter().collect::<Vec<_>>(), point, found);
        };
        // Each node that isn't a resource has an edge of its own, the first on its path to a
        // resource. So a set of `k` such nodes touches at least `k` edges. The edges that touch a
        // set are half the sum of its degrees plus half the cut around it, which a minimum cut can
        // minimise.
        let price = |(degree, &is_resource): (f64, _)| {
            if is_resource { f64::MAX } else { degree / 2.0 - 1.0 }
        };
        let prices: Vec<f64> = support.degrees().into_iter().zip(resources).map(price).collect();
        let (_, mut cheapest) = support.cheapest_set(&prices, found);
        cheapest.retain(|&node| !resources[node]);
        let deadline = found.deadline();
        for set in support.components(&cheapest, found) {
            if found.ticks < deadline {
                let is_in = membership(self.nodes, &set);
                let touches = |edge: &Edge| is_in[edge.from] || is_in[edge.to];
                self.offer(touches, (-1, -(set.len() as i128)), point, found);
            }
        }
    }
}
