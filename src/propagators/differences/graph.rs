//! The graph of all differences, with its nodes in dependency order.

use std::ops::Range;

use super::Difference;
use crate::engine::{IntVar, Lit, State};

/// A node is the lower bound of a signed variable. Its number is its position in the order.
pub(super) type Node = u32;

/// `condition → to ≥ from + offset`.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub to: IntVar,
    pub condition: Lit,
    pub offset: i64,
}

impl Edge {
    /// Whether a `lower` bound of its source raises its target, or refutes its condition.
    ///
    /// Few edges do, and which test rules one out is hard to predict. So all are made without a branch.
    #[inline]
    pub fn prunes(&self, lower: i64, state: &State) -> bool {
        let (reached, holds) = (lower.saturating_add(self.offset), state.is_true(self.condition));
        let limits = [state.var_upper(self.to), state.var_lower(self.to)];
        (reached > limits[usize::from(holds)]) & !state.is_false(self.condition)
    }
}

pub(super) struct Graph {
    /// By node. Unconditional edges lead to later nodes, unless they are on a cycle.
    pub vars: Vec<IntVar>,
    /// By signed variable.
    nodes: Vec<Node>,
    /// By node: the index of its first edge.
    starts: Vec<u32>,
    pub edges: Vec<Edge>,
    /// By edge.
    pub sources: Vec<Node>,
}

impl Graph {
    /// Each difference makes two edges: one for the lower bounds, and one for the twins'.
    pub fn new(differences: &[Difference]) -> Self {
        let mut edges: Vec<(IntVar, Edge)> = Vec::with_capacity(2 * differences.len());
        for &Difference { condition, from, offset, to } in differences {
            edges.push((from, Edge { to, condition, offset }));
            edges.push((-to, Edge { to: -from, condition, offset }));
        }
        edges.sort_by_key(|&(from, _)| from);
        let size = edges.iter().map(|(from, _)| 2 * from.integer() + 2).max().unwrap_or(0);
        let mut leaving = vec![&edges[..0]; size];
        for group in edges.chunk_by(|a, b| a.0 == b.0) {
            leaving[group[0].0.index()] = group;
        }

        let roots = edges.iter().flat_map(|&(from, edge)| [from, edge.to]);
        let vars = reverse_postorder(roots, &leaving);
        let mut graph =
            Self { vars, nodes: vec![0; size], starts: vec![0], edges: vec![], sources: vec![] };
        for (node, var) in graph.vars.iter().enumerate() {
            graph.nodes[var.index()] = node as Node;
            graph.edges.extend(leaving[var.index()].iter().map(|&(_, edge)| edge));
            graph.sources.resize(graph.edges.len(), node as Node);
            graph.starts.push(graph.edges.len() as u32);
        }
        graph
    }

    #[inline]
    pub fn node(&self, var: IntVar) -> Node {
        self.nodes[var.index()]
    }

    /// The node of a variable that may not be in the graph.
    pub fn find(&self, var: IntVar) -> Option<Node> {
        self.nodes.get(var.index()).copied().filter(|&node| self.vars[node as usize] == var)
    }

    #[inline]
    pub fn leaving(&self, node: Node) -> Range<usize> {
        self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize
    }

    #[inline]
    pub fn source(&self, edge: usize) -> IntVar {
        self.vars[self.sources[edge] as usize]
    }
}

/// A topological order of the unconditional edges, as far as they have one.
fn reverse_postorder(
    roots: impl Iterator<Item = IntVar>,
    leaving: &[&[(IntVar, Edge)]],
) -> Vec<IntVar> {
    let mut is_visited = vec![false; leaving.len()];
    let mut visit = |var: IntVar| !std::mem::replace(&mut is_visited[var.index()], true);
    let (mut order, mut path) = (Vec::new(), Vec::new());
    for root in roots {
        if visit(root) {
            path.push((root, leaving[root.index()].iter()));
        }
        while let Some((var, edges)) = path.last_mut() {
            match edges.find(|(_, edge)| edge.condition == Lit::TRUE && visit(edge.to)) {
                Some((_, edge)) => path.push((edge.to, leaving[edge.to.index()].iter())),
                None => {
                    order.push(*var);
                    path.pop();
                }
            }
        }
    }
    order.reverse();
    order
}
