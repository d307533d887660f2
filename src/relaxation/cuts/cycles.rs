//! Cycle inequalities for `soft_prec` and for acyclic subgraphs, separated by shortest paths.
//!
//! No cycle may be kept whole. Each step along a cycle gets a *doubt*: a linear expression that is
//! 0 or 1 in a solution, such as `1 - chosen` for a soft arc. If all doubts were 0 the whole cycle
//! would be kept, so they add up to at least 1. With the doubts' LP values as lengths, a violated
//! inequality is a cycle that is shorter than 1.

use super::inequality::Inequality;
use super::node_sets::{implication, useful};
use super::{Edge, Found, LEAST_VIOLATION, Point, Separator};
use crate::graph::ShortestPaths;
use crate::relaxation::row::{Affine, Row};

/// Path lengths are integers, and a doubt of 1 has this length. Each step costs 1 more, so that
/// among cycles with equal doubts the one with the fewest arcs wins.
const UNIT: f64 = 1e6;
const ONE: Affine = Affine::constant(1);

pub struct Cycles {
    /// By node: whether it is kept.
    nodes: Vec<Affine>,
    /// By node: its arcs, each as its head and, if it is soft, whether it is chosen.
    arcs: Vec<Vec<(usize, Option<Affine>)>>,
    rows: Vec<Row>,
    /// The node at which the last call ran out of ticks. The next call starts there, so that every
    /// node is searched from in the end.
    next_start: usize,
}

impl Cycles {
    /// A hard arc is in force when both its ends are kept. A soft arc is in force when it is
    /// chosen, and can only be chosen if both its ends are kept.
    pub fn new(nodes: Vec<Affine>, hard: &[(usize, usize)], soft: &[Edge]) -> Self {
        let mut arcs = vec![Vec::new(); nodes.len()];
        hard.iter().for_each(|&(from, to)| arcs[from].push((to, None)));
        soft.iter().for_each(|arc| arcs[arc.from].push((arc.to, Some(arc.chosen))));
        let ends = soft
            .iter()
            .flat_map(|arc| [arc.from, arc.to].map(|end| implication(arc.chosen, nodes[end])));
        let mut sorted = hard.to_vec();
        sorted.sort_unstable();
        let mutual = hard.iter().filter(|&&(a, b)| a <= b && sorted.binary_search(&(b, a)).is_ok());
        let exclusions =
            mutual.map(|&(a, b)| Row::new([(1, nodes[a]), (1, nodes[b])], None, Some(1)));
        let rows = useful(ends.chain(exclusions));
        Self { nodes, arcs, rows, next_start: 0 }
    }

    /// The chosen arcs form no cycle, and their heads are chosen.
    pub fn acyclic(nodes: &[Affine], arcs: &[Edge]) -> Self {
        let rows = useful(arcs.iter().map(|arc| implication(arc.chosen, nodes[arc.to])));
        Self { rows, ..Self::new(vec![ONE; nodes.len()], &[], arcs) }
    }

    /// The rows that the LP needs besides the cuts: a chosen soft arc has its ends kept, and two
    /// nodes with a hard arc each way aren't both kept.
    pub fn rows(&self) -> Vec<Row> {
        self.rows.clone()
    }

    /// The doubt of the step that leaves `node`, as the first operand minus the second.
    ///
    /// If a soft arc led here, its own doubt already covers the case that this node is dropped. The
    /// node is then *vouched for*, and the step counts from `kept` and not from 1, which is
    /// stronger.
    fn doubt(&self, node: usize, is_vouched_for: bool, soft: Option<Affine>) -> [Affine; 2] {
        let kept = self.nodes[node];
        [if is_vouched_for { kept } else { ONE }, soft.unwrap_or(kept)]
    }
}

impl Separator for Cycles {
    fn separate(&mut self, point: &Point, found: &mut Found) {
        let count = self.nodes.len();
        // The search runs on states: `2 * node` after a hard arc, and `2 * node + 1` after a soft
        // one. It names an arc by its index in `self.arcs[node]`.
        let after = |(to, soft): (usize, Option<Affine>)| 2 * to + usize::from(soft.is_some());
        let mut paths = ShortestPaths::new(2 * count);
        let limit = (UNIT * (1.0 - LEAST_VIOLATION)) as u64;
        let deadline = found.deadline();
        for start in (self.next_start..count).chain(0..self.next_start) {
            if found.ticks >= deadline {
                self.next_start = start;
                return;
            }
            let this = &*self;
            let steps = |state: usize| {
                found.spend(1 + this.arcs[state / 2].len());
                this.arcs[state / 2].iter().enumerate().map(move |(place, &arc)| {
                    let [a, b] = this.doubt(state / 2, state % 2 == 1, arc.1);
                    (after(arc), place, 1 + (UNIT * (point.fraction(a) - point.fraction(b))) as u64)
                })
            };
            if let Some(cycle) = paths.find(2 * start, |state| state / 2 == start, limit, steps) {
                let mut state = 2 * start;
                let terms = cycle.into_iter().flat_map(|place| {
                    let arc = self.arcs[state / 2][place];
                    let [a, b] = self.doubt(state / 2, state % 2 == 1, arc.1);
                    state = after(arc);
                    [(-1, a), (1, b)]
                });
                found.offer(Inequality::new(terms, -1), point);
            }
        }
    }
}
