//! The rows and the separators of the constraints that aren't linear.

use super::Builder;
use crate::engine::{Int, Lit};
use crate::propagators::Link;
use crate::relaxation::cuts::{
    self, Cycles, DistinctSums, Edge, Energy, ForestCuts, Separator, Shape, SubgraphCuts, Subtours,
};
use crate::relaxation::outline::{CutSource, Level, Subgraph};
use crate::relaxation::row::{Affine, Row};

/// A square is bounded from below by at most this many secants, spread evenly over the domain. More
/// of them follow the parabola more closely on a wide domain, at one row each.
const SECANTS: i64 = 16;

impl Builder<'_> {
    pub fn add_cut_source(&mut self, source: &CutSource) {
        match source {
            CutSource::Element { entries, result } => self.element(entries, *result),
            CutSource::Maximum { terms, result } => self.maximum(terms, *result),
            &CutSource::Product { left, right, result } if left == right => {
                self.square(left, result);
            }
            &CutSource::Product { left, right, result } => self.product(left, right, result),
            CutSource::AllDifferent(ints) => {
                // Sum cuts only help if other rows use the integers as numbers. If none does, their
                // values are just labels.
                if ints.iter().filter(|it| self.columns.number(it.base).is_some()).count() > 1 {
                    let operands = self.affines(ints);
                    self.separator(Vec::new(), DistinctSums { operands });
                }
            }
            CutSource::Cumulative { tasks, capacity } => {
                let task = |it: &crate::propagators::Task| cuts::Task {
                    start: self.affine(it.start),
                    duration: self.affine(it.duration),
                    usage: self.affine(it.usage),
                    present: self.affine(it.present),
                };
                let tasks = tasks.iter().map(task).collect();
                let capacity = self.affine(*capacity);
                self.separator(Vec::new(), Energy { tasks, capacity });
            }
            CutSource::Circuit { nodes, arcs, loads } => {
                let subtours = Subtours::new(*nodes, self.edges(arcs)).with_loads(loads.clone());
                self.separator(Vec::new(), subtours);
            }
            CutSource::Subgraph(subgraph) => self.subgraph(subgraph),
            CutSource::Forest { nodes, edges, resources, trees } => {
                let (edges, trees) = (self.edges(edges), self.affine(*trees));
                let forest = ForestCuts::new(*nodes, edges, resources.clone(), trees);
                self.separator(forest.rows(), forest);
            }
            CutSource::Precedences { kept, hard, soft } => {
                let cycles = Cycles::new(self.affines(kept), hard, &self.edges(soft));
                self.separator(cycles.rows(), cycles);
            }
            CutSource::Acyclic { nodes, arcs } => {
                let cycles = Cycles::acyclic(&self.affines(nodes), &self.edges(arcs));
                self.separator(cycles.rows(), cycles);
            }
        }
    }

    fn element(&mut self, entries: &[(Lit, Int)], result: Int) {
        let state = self.state;
        self.equal(entries.iter().map(|&(selector, _)| (1, selector.into())), 1);
        for sign in [1, -1] {
            let signed = |int: Int| if sign == 1 { int } else { -int };
            let floors = entries.iter().map(|&(it, entry)| (state.lower(signed(entry)), it.into()));
            self.add(floors.chain([(-sign, result)]), None, Some(0));
            if self.has_room(Level::Second, 3 * entries.len()) {
                for &(selector, entry) in entries {
                    self.at_most(selector, [(sign, entry), (-sign, result)], 0);
                }
            }
        }
    }

    /// Bounds the result from above: it exceeds the greatest lower bound of the terms by at most
    /// the sum of what each term exceeds its own lower bound by.
    fn maximum(&mut self, terms: &[Int], result: Int) {
        let lows = terms.iter().map(|&term| i128::from(self.state.lower(term)));
        let bound = lows.clone().max().unwrap_or(0) - lows.sum::<i128>();
        if self.has_room(Level::Second, terms.len()) {
            self.at_most(Lit::TRUE, terms.iter().map(|&it| (-1, it)).chain([(1, result)]), bound);
        }
    }

    /// Adds McCormick's envelope. `(x - x_low) · (y - y_low) ≥ 0` is linear in `x`, `y` and their
    /// product, and each of the four corners of the bounds gives one such row.
    fn product(&mut self, left: Int, right: Int, result: Int) {
        if !self.has_room(Level::Second, 12) {
            return;
        }
        for (x, z) in [(left, result), (-left, -result)] {
            for (y, z) in [(right, z), (-right, -z)] {
                let (x_low, y_low) = (self.state.lower(x), self.state.lower(y));
                let corner = i128::from(x_low) * i128::from(y_low);
                self.at_most(Lit::TRUE, [(y_low, x), (x_low, y), (-1, z)], corner);
            }
        }
    }

    /// Bounds a square from above by `(x - low) · (x - high) ≤ 0`, and from below by secants
    /// `(x - a) · (x - a - 1) ≥ 0`, which hold because no integer lies between `a` and `a + 1`.
    fn square(&mut self, base: Int, result: Int) -> Option<()> {
        let (low, high) = self.state.bounds(base);
        self.has_room(Level::Second, 2 * SECANTS as usize).then_some(())?;
        let span = i128::from(low) * i128::from(high);
        self.at_most(Lit::TRUE, [(-low.checked_add(high)?, base), (1, result)], -span);
        for a in (low..high).step_by((high.checked_sub(low)? / SECANTS + 1) as usize) {
            let slope = a.checked_mul(2)?.checked_add(1)?;
            let intercept = i128::from(a) * i128::from(a + 1);
            self.at_most(Lit::TRUE, [(slope, base), (-1, result)], intercept);
        }
        Some(())
    }

    fn subgraph(&mut self, subgraph: &Subgraph) {
        let shape = match &subgraph.sinks {
            Some(sinks) => Shape::Path { sinks: self.affines(sinks) },
            None if subgraph.is_tree => Shape::Tree,
            None => Shape::Reachable,
        };
        let cuts = SubgraphCuts {
            nodes: self.affines(&subgraph.nodes),
            edges: self.edges(&subgraph.edges),
            roots: self.affines(&subgraph.roots),
            is_directed: subgraph.is_directed,
            shape,
        };
        self.separator(cuts.rows(), cuts);
    }

    fn separator(&mut self, rows: Vec<Row>, separator: impl Separator + 'static) {
        for row in rows {
            self.add_row(row);
        }
        self.separators.push(Box::new(separator));
    }

    fn affines<T: Into<Int> + Copy>(&mut self, operands: &[T]) -> Vec<Affine> {
        operands.iter().map(|&operand| self.affine(operand)).collect()
    }

    fn edges(&mut self, links: &[Link]) -> Vec<Edge> {
        let possible = links.iter().filter(|link| !self.state.is_false(link.lit));
        let links: Vec<&Link> = possible.collect();
        links
            .iter()
            .map(|it| Edge { from: it.from, to: it.to, chosen: self.affine(it.lit) })
            .collect()
    }
}
