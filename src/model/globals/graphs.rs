//! Constraints on the shape of a graph.

use super::Indexed;
use super::family::{Family, largest};
use crate::model::{Assignment, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Graphs {
    /// The successors form one cycle through all nodes, of which there are none or at least two.
    Circuit(Indexed),
    /// The nodes that aren't their own successor form at most one cycle.
    Subcircuit(Indexed),
    Subgraph(Subgraph),
    Forest(Forest),
}

/// The chosen edges, which have no direction, split all nodes into `trees` trees.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Forest {
    pub nodes: usize,
    pub edges: Box<[Edge]>,
    /// By node: whether it is a resource, of which each tree holds one. Without resources, each
    /// tree has at least two nodes.
    pub resources: Option<Box<[bool]>>,
    pub trees: VarId,
}

/// The chosen nodes and edges of a graph have a shape.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Subgraph {
    pub nodes: Indexed,
    pub edges: Box<[Edge]>,
    pub is_directed: bool,
    pub shape: Shape,
}

/// Its ends are positions among the nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub chosen: VarId,
}

/// Roots and sinks are indices of chosen nodes, and a chosen edge has both ends chosen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Reachable {
        root: VarId,
    },
    Tree {
        root: VarId,
    },
    Path {
        root: VarId,
        sink: VarId,
    },
    /// Directed and without cycles. As in MiniZinc's definition, only an edge's head is chosen
    /// with it.
    Acyclic,
}

impl Family for Graphs {
    fn holds(&self, values: &Assignment) -> bool {
        match self {
            Self::Circuit(successors) => {
                cycle_nodes(successors, values) == Some(successors.variables.len())
            }
            Self::Subcircuit(successors) => cycle_nodes(successors, values).is_some(),
            Self::Subgraph(subgraph) => subgraph.holds(values),
            Self::Forest(forest) => forest.holds(values),
        }
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Circuit(successors) | Self::Subcircuit(successors) => {
                successors.variables.iter_mut().for_each(visit);
            }
            Self::Forest(Forest { edges, trees, .. }) => {
                edges.iter_mut().map(|edge| &mut edge.chosen).chain([trees]).for_each(visit);
            }
            Self::Subgraph(Subgraph { nodes, edges, shape, .. }) => {
                let ends = match shape {
                    Shape::Reachable { root } | Shape::Tree { root } => vec![root],
                    Shape::Path { root, sink } => vec![root, sink],
                    Shape::Acyclic => vec![],
                };
                let edges = edges.iter_mut().map(|edge| &mut edge.chosen);
                nodes.variables.iter_mut().chain(edges).chain(ends).for_each(visit);
            }
        }
    }

    fn largest_constant(&self) -> i128 {
        match self {
            Self::Circuit(array) | Self::Subcircuit(array) => largest([array.first]),
            Self::Subgraph(graph) => largest([graph.nodes.first]),
            Self::Forest(forest) => forest.nodes as i128,
        }
    }
}

/// How many nodes aren't their own successor, if those form at most one cycle.
fn cycle_nodes(successors: &Indexed, values: &Assignment) -> Option<usize> {
    let next = values.of(&successors.variables).map(|index| successors.position(index));
    let next: Vec<usize> = next.collect::<Option<_>>()?;
    let moving: Vec<usize> = (0..next.len()).filter(|&node| next[node] != node).collect();
    let Some(&start) = moving.first() else { return Some(0) };
    let walk = std::iter::successors(Some(next[start]), |&node| Some(next[node]));
    let length = walk.take(next.len()).position(|node| node == start)? + 1;
    (length == moving.len()).then_some(length)
}

impl Subgraph {
    fn holds(&self, values: &Assignment) -> bool {
        let is_in: Vec<bool> = values.of(&self.nodes.variables).map(|value| value != 0).collect();
        let edges: Vec<&Edge> = self.edges.iter().filter(|edge| values[edge.chosen] != 0).collect();
        let mut next = vec![Vec::new(); is_in.len()];
        for edge in &edges {
            next[edge.from].push(edge.to);
            if !self.is_directed {
                next[edge.to].push(edge.from);
            }
        }
        let node_count = is_in.iter().filter(|&&is_in| is_in).count();
        let chosen = |index: VarId| self.nodes.position(values[index]).filter(|&node| is_in[node]);
        let spans = |root: VarId| {
            edges.iter().all(|edge| is_in[edge.from] && is_in[edge.to])
                && chosen(root)
                    .is_some_and(|root| depths(root, &next).flatten().count() == node_count)
        };
        let is_tree = |root: VarId| spans(root) && edges.len() + 1 == node_count;
        match self.shape {
            Shape::Reachable { root } => spans(root),
            Shape::Tree { root } => is_tree(root),
            Shape::Path { root, sink } => {
                let depth = || depths(chosen(root)?, &next).nth(chosen(sink)?)?;
                is_tree(root) && depth() == Some(edges.len())
            }
            Shape::Acyclic => edges.iter().all(|edge| is_in[edge.to]) && peels_completely(&next),
        }
    }
}

impl Forest {
    fn holds(&self, values: &Assignment) -> bool {
        let mut trees: Vec<Vec<usize>> = (0..self.nodes).map(|node| vec![node]).collect();
        let mut tree_of: Vec<usize> = (0..self.nodes).collect();
        for edge in self.edges.iter().filter(|edge| values[edge.chosen] != 0) {
            let mut ends = [tree_of[edge.from], tree_of[edge.to]];
            ends.sort_by_key(|&tree| trees[tree].len());
            let [smaller, larger] = ends;
            if smaller == larger {
                return false;
            }
            for node in std::mem::take(&mut trees[smaller]) {
                tree_of[node] = larger;
                trees[larger].push(node);
            }
        }
        trees.retain(|tree| !tree.is_empty());
        let is_valid = |tree: &Vec<usize>| match &self.resources {
            Some(resources) => tree.iter().any(|&node| resources[node]),
            None => tree.len() > 1,
        };
        trees.len() as i64 == values[self.trees] && trees.iter().all(is_valid)
    }
}

/// By node: its distance from the root, if it can be reached.
fn depths(root: usize, next: &[Vec<usize>]) -> impl Iterator<Item = Option<usize>> + use<> {
    let mut depths = vec![None; next.len()];
    let mut frontier = std::collections::VecDeque::from([(root, 0)]);
    while let Some((node, depth)) = frontier.pop_front() {
        if depths[node].is_none() {
            depths[node] = Some(depth);
            frontier.extend(next[node].iter().map(|&child| (child, depth + 1)));
        }
    }
    depths.into_iter()
}

/// Whether taking away nodes without incoming edges leaves nothing.
pub(super) fn peels_completely(next: &[Vec<usize>]) -> bool {
    let mut incoming = vec![0_usize; next.len()];
    next.iter().flatten().for_each(|&node| incoming[node] += 1);
    let mut free: Vec<usize> = (0..next.len()).filter(|&node| incoming[node] == 0).collect();
    while let Some(node) = free.pop() {
        for &child in &next[node] {
            incoming[child] -= 1;
            if incoming[child] == 0 {
                free.push(child);
            }
        }
    }
    incoming.iter().all(|&count| count == 0)
}
