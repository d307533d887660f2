//! Finds symmetries as the automorphisms of a model's graph.
//!
//! Interchangeable variables, values and rows are recognised first, by swapping two nodes of one
//! colour and seeing what has to move with them. Each member of such a class then gets a colour of
//! its own, its *rank*. That removes those symmetries from the graph, and leaves nauty a much
//! smaller one in which to find the rest.

mod automorphisms;
mod builder;
mod colouring;
mod extension;
mod graph;

pub(super) use builder::build;
pub(super) use graph::Graph;

use super::Budget;
use super::permutation::{Class, Permutation, bijection};
use crate::model::VarId;
use colouring::Colouring;
use extension::Extender;
use graph::{Moves, Node};

/// A node is tried as a member of only this many classes, the latest of its cell. A higher limit
/// finds classes whose members are interleaved with more others, at one failed swap each.
const CLASSES_TRIED: usize = 4;
/// A cell is given up after this many failed swaps, and each successful one allows as many more. A
/// higher limit wastes more work on cells whose nodes only look alike.
const FAILURES_ALLOWED: usize = 8;

pub(super) struct Detector<'a> {
    graph: &'a Graph<'a>,
    colouring: Colouring,
    extender: Extender<'a>,
    /// The members of classes with their ranks, which the colours don't show yet.
    ranks: Vec<(Node, usize)>,
}

impl<'a> Detector<'a> {
    pub fn new(graph: &'a Graph<'a>, budget: &mut Budget) -> Option<Self> {
        let mut colouring = Colouring::new(graph);
        colouring.refine(graph, budget)?;
        Some(Self { graph, colouring, extender: Extender::new(graph), ranks: Vec::new() })
    }

    /// Extends the swaps that the user claims to the whole model, and verifies them. Detection then
    /// doesn't find them again.
    pub fn confirm(&mut self, claimed: &[Permutation], budget: &mut Budget) -> Option<Class> {
        let (mut class, mut ranks) = (Class::new(), Vec::new());
        for (permutation, rank) in claimed.iter().zip(1..) {
            let seeds = self.seeds(permutation)?;
            let moves = self.extender.extend(&seeds, &self.colouring.colours, true, budget)?;
            class.push(self.graph.verify(&moves, budget)?);
            // Each swap ranks the nodes that it moves. The first member is in all swaps, so its
            // colour ends up unlike any other. If there is only one swap, rank just one side of it.
            let ranked = seeds.into_iter().filter(|(from, to)| claimed.len() > 1 || from < to);
            ranks.extend(ranked.map(|(node, _)| (node, rank)));
        }
        self.ranks.extend(ranks);
        Some(class)
    }

    /// The moves of graph nodes that a permutation amounts to. Returns `None` unless it takes whole
    /// variables to variables, and values to values.
    fn seeds(&self, permutation: &Permutation) -> Option<Moves> {
        let node = |variable: VarId| variable.index() as Node;
        let mut seeds: Vec<_> = permutation.links().map(|(a, b)| (node(a), node(b))).collect();
        for (&from, &to) in &permutation.pairs {
            // A variable that hands over one value has to hand over all.
            let mut values = self.graph.model.domain(from.0).values();
            if from.0 != to.0 && !values.all(|it| permutation.pairs.contains_key(&(from.0, it))) {
                return None;
            }
            match (self.graph.value_node(from), self.graph.value_node(to)) {
                (Some(from), Some(to)) => seeds.push((from, to)),
                (None, None) if from.1 == to.1 => {}
                _ => return None,
            }
        }
        bijection(seeds)
    }

    /// Adds what it finds within the budget to `classes`.
    pub fn detect(&mut self, classes: &mut Vec<Class>, budget: &mut Budget) -> Option<()> {
        loop {
            if !self.ranks.is_empty() {
                self.ranks.drain(..).for_each(|(node, rank)| self.colouring.rank(node, rank));
                self.colouring.refine(self.graph, budget)?;
            }
            // Swaps get only half of the budget, so that failures can't leave nothing for nauty.
            let mut share = Budget(budget.0 / 2);
            self.sweep(classes, &mut share);
            budget.spend(budget.0 / 2 - share.0)?;
            if self.ranks.is_empty() {
                break;
            }
        }
        for moves in automorphisms::generators(self.graph, &self.colouring, budget.0 / 2) {
            classes.extend(self.graph.verify(&moves, budget).map(|permutation| vec![permutation]));
        }
        Some(())
    }

    /// Tries swaps in each cell, the smallest cells first. In a matrix, a cell with one node for
    /// each row gives clean swaps of rows. In the cell of all entries, a swap would move a column
    /// too.
    fn sweep(&mut self, classes: &mut Vec<Class>, budget: &mut Budget) {
        let mut cells: Vec<Vec<Node>> = self.colouring.cells().collect();
        cells.sort_unstable_by_key(|cell| (cell.len(), cell[0]));
        let mut is_moved = vec![false; self.graph.labels.len()];
        for cell in cells {
            if budget.0 > 0 && !cell.iter().any(|&node| is_moved[node as usize]) {
                classes.extend(self.split_cell(&cell, &mut is_moved, budget));
            }
        }
    }

    /// Partitions a cell's nodes into classes of interchangeable ones.
    fn split_cell(
        &mut self,
        cell: &[Node],
        is_moved: &mut [bool],
        budget: &mut Budget,
    ) -> Vec<Class> {
        let mut classes: Vec<(Node, Class)> = Vec::new();
        let mut failures_left = FAILURES_ALLOWED;
        'nodes: for &node in cell {
            for (first, class) in classes.iter_mut().rev().take(CLASSES_TRIED) {
                let seeds = Moves::from([(*first, node), (node, *first)]);
                if let Some(moves) =
                    self.extender.extend(&seeds, &self.colouring.colours, false, budget)
                    && let Some(swap) = self.graph.verify(&moves, budget)
                {
                    moves.keys().for_each(|&moved| is_moved[moved as usize] = true);
                    class.push(swap);
                    self.ranks.push((node, class.len()));
                    failures_left += FAILURES_ALLOWED;
                    continue 'nodes;
                }
                failures_left -= 1;
                if failures_left == 0 || budget.0 == 0 {
                    break 'nodes;
                }
            }
            classes.push((node, Class::new()));
        }
        classes.into_iter().map(|(_, class)| class).collect()
    }
}
