//! A model as a coloured graph, each of whose automorphisms is a symmetry.
//!
//! There is a node for each variable, with the variable's number, one for each value of a family,
//! and one for each term. Labels and roles are numbered, never hashed, so the graph is exact.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::model::{Model, Pair, VarId};
use crate::symmetry::Budget;
use crate::symmetry::families::Families;
use crate::symmetry::permutation::Permutation;
use crate::symmetry::terms::Ceiling;

/// The work of recording the image of one variable or value, here and later in the group.
const WORK_PER_POINT: usize = 40;

pub type Node = u32;
/// The nodes that a permutation moves, each with its image.
pub type Moves = BTreeMap<Node, Node>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Edge {
    pub node: Node,
    /// Even from a term to its operand, and odd on the way back.
    pub role: u32,
}

impl Edge {
    pub fn to_operand(role: u32, node: Node) -> Self {
        Self { node, role: 2 * role }
    }

    pub fn leads_to_operand(&self) -> bool {
        self.role.is_multiple_of(2)
    }
}

pub struct Graph<'a> {
    pub model: &'a Model,
    /// By node.
    pub labels: Vec<u32>,
    /// By node: where its edges start. They are sorted.
    starts: Vec<usize>,
    edges: Vec<Edge>,
    families: Families,
    /// The node of each family's value, and the inverse map.
    value_nodes: HashMap<(usize, i64), Node>,
    values: HashMap<Node, (usize, i64)>,
    /// If the objective is a ceiling: that, and the family of the variables below it.
    pub ceiling: Option<(Ceiling, usize)>,
}

impl<'a> Graph<'a> {
    /// Each node comes with its label and the edges to its operands.
    pub(super) fn new(
        model: &'a Model,
        nodes: &[(u32, impl AsRef<[Edge]>)],
        families: Families,
        value_nodes: HashMap<(usize, i64), Node>,
        ceiling: Option<(Ceiling, usize)>,
    ) -> Self {
        let arcs = (0..nodes.len() as Node).zip(nodes).flat_map(|(node, (_, operands))| {
            let both_ways =
                move |&it: &Edge| [(node, it), (it.node, Edge { node, role: it.role + 1 })];
            operands.as_ref().iter().flat_map(both_ways)
        });
        let mut starts = vec![0; nodes.len() + 1];
        arcs.clone().for_each(|(from, _)| starts[from as usize] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut edges = vec![Edge { node: 0, role: 0 }; starts[nodes.len()]];
        for (from, edge) in arcs.rev() {
            starts[from as usize] -= 1;
            edges[starts[from as usize]] = edge;
        }
        starts.windows(2).for_each(|range| edges[range[0]..range[1]].sort_unstable());
        let labels = nodes.iter().map(|node| node.0).collect();
        let values = value_nodes.iter().map(|(&value, &node)| (node, value)).collect();
        Self { model, labels, starts, edges, families, value_nodes, values, ceiling }
    }

    pub fn edges(&self, node: Node) -> &[Edge] {
        &self.edges[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    /// The node of a variable's value, unless the variable is rigid.
    pub fn value_node(&self, (variable, value): Pair) -> Option<Node> {
        self.value_nodes.get(&(self.families.of(variable)?, value)).copied()
    }

    /// The symmetry that a permutation of nodes stands for, if it is an automorphism. Every
    /// symmetry from the graph passes through this check, however it was found.
    pub fn verify(&self, moves: &Moves, budget: &mut Budget) -> Option<Permutation> {
        let images: HashMap<Node, Node> = moves.iter().map(|(&from, &to)| (from, to)).collect();
        let mut mapped = Vec::new();
        for (&from, &to) in moves {
            budget.spend(8 + 4 * self.edges(from).len())?;
            let image = |it: &Edge| Edge { node: *images.get(&it.node).unwrap_or(&it.node), ..*it };
            mapped.clear();
            mapped.extend(self.edges(from).iter().map(image));
            mapped.sort_unstable();
            if self.labels[from as usize] != self.labels[to as usize] || mapped != self.edges(to) {
                return None;
            }
        }
        let permutation = self.permutation(moves);
        let points = |&variable: &VarId| {
            self.families.of(variable).map_or(1, |_| self.model.domain(variable).size() as usize)
        };
        let points: usize = permutation.variables.keys().map(points).sum();
        budget.spend(WORK_PER_POINT * (points + permutation.pairs.len()))?;
        Some(permutation)
    }

    fn permutation(&self, moves: &Moves) -> Permutation {
        let variable = |node: &Node| VarId::new(*node as usize);
        let of_variables = moves.range(..self.model.domains.len() as Node);
        let variables = of_variables.map(|(from, to)| (variable(from), variable(to))).collect();
        let mut permutation = Permutation { variables, ..Permutation::default() };
        let of_values =
            moves.iter().filter_map(|(from, to)| self.values.get(from).zip(self.values.get(to)));
        for (&(family, value), &(_, renamed)) in of_values.filter(|(from, to)| from.1 != to.1) {
            for &member in &self.families.all[family].members {
                if self.model.domain(member).contains(value) {
                    let image = (permutation.of_variable(member), renamed);
                    permutation.pairs.insert((member, value), image);
                }
            }
            if self.ceiling.is_some_and(|(_, capped)| capped == family) {
                permutation.levels.insert(value, renamed);
            }
        }
        permutation
    }
}
