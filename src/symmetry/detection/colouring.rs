//! Colour refinement: nodes of different colours are never symmetric.
//!
//! Colours are hashes. A collision can only hide a symmetry, since each one is verified.

use super::graph::{Graph, Node};
use crate::symmetry::Budget;

/// Refinement stops after this many rounds, since a long chain would take one for each link.
/// Stopping early is safe: it leaves larger cells, and so more candidates that fail verification.
const MOST_ROUNDS: usize = 24;
const WORK_PER_NODE: usize = 12;

pub fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xd1b5_4a32_d192_ed03);
    (product as u64 ^ (product >> 64) as u64).wrapping_mul(0xff51_afd7_ed55_8ccd)
}

pub struct Colouring {
    /// By node.
    pub colours: Vec<u64>,
    /// The nodes that share their colour with another, as sorted pairs of a colour and a node.
    shared: Vec<(u64, Node)>,
}

impl Colouring {
    /// Variables that no constraint mentions are left out of the cells.
    pub fn new(graph: &Graph) -> Self {
        let colours = graph.labels.iter().map(|&label| mix(label.into(), 0)).collect();
        let nodes = (0..graph.labels.len() as Node).filter(|&node| !graph.edges(node).is_empty());
        Self { colours, shared: nodes.map(|node| (0, node)).collect() }
    }

    /// Recolours a node by its rank, to set it apart from the nodes of its colour with other ranks.
    pub fn rank(&mut self, node: Node, rank: usize) {
        self.colours[node as usize] = mix(self.colours[node as usize], rank as u64);
    }

    /// The sets of two or more nodes that had one colour at the last refinement.
    pub fn cells(&self) -> impl Iterator<Item = Vec<Node>> {
        let cells = self.shared.chunk_by(|a, b| a.0 == b.0);
        cells.map(|cell| cell.iter().map(|entry| entry.1).collect())
    }

    /// Splits cells until all nodes of a cell see the same colours around them.
    pub fn refine(&mut self, graph: &Graph, budget: &mut Budget) -> Option<()> {
        let mut cells = None;
        for _ in 0..MOST_ROUNDS {
            budget.spend(WORK_PER_NODE * self.shared.len())?;
            self.shared.iter_mut().for_each(|entry| entry.0 = self.colours[entry.1 as usize]);
            self.shared.sort_unstable();
            let parts = self.shared.chunk_by(|a, b| a.0 == b.0);
            if cells == Some(parts.clone().count()) {
                break;
            }
            let parts = parts.filter(|part| part.len() > 1);
            cells = Some(parts.clone().count());
            self.shared = parts.flatten().copied().collect();
            let mut recoloured = Vec::with_capacity(self.shared.len());
            for &(colour, node) in &self.shared {
                budget.spend(graph.edges(node).len())?;
                let around = graph.edges(node).iter();
                let around = around.map(|it| mix(self.colours[it.node as usize], it.role.into()));
                recoloured.push((node, mix(colour, around.fold(0, u64::wrapping_add))));
            }
            recoloured.into_iter().for_each(|(node, colour)| self.colours[node as usize] = colour);
        }
        Some(())
    }
}
