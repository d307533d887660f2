//! Constraints on the shape of a graph.
//!
//! Each gives the nodes numbers that rise along the chosen arcs, which no cycle can do.

use super::blocks::{Arc, Pattern};
use super::encoder::{Encoder, vars};
use super::sum::{Lit, Sum, Var};
use crate::model::IntSet;
use crate::model::globals::{Edge, Forest, Graphs, Indexed, Shape, SoftPrecedence, Subgraph};

impl Encoder<'_> {
    pub fn graph(&mut self, constraint: &Graphs) {
        match constraint {
            Graphs::Circuit(successors) => self.circuit(successors),
            Graphs::Subcircuit(successors) => self.subcircuit(successors),
            Graphs::Subgraph(subgraph) => self.subgraph(subgraph),
            Graphs::Forest(forest) => self.forest(forest),
        }
    }

    fn numbers(&mut self, nodes: usize) -> Vec<Var> {
        (0..nodes).map(|_| self.int(0, nodes as i64 - 1)).collect()
    }

    /// Makes the successors a permutation. Returns, at `[i][j]`, whether `j` follows `i`.
    fn permutation(&mut self, Indexed { variables, first }: &Indexed) -> Vec<Vec<Lit>> {
        if !self.has_room(3 * variables.len() as u64, variables.len()) {
            return Vec::new();
        }
        self.all_different(&vars(variables), &IntSet::default(), false);
        variables.iter().map(|&it| self.places(it, *first, variables.len())).collect()
    }

    /// Node 0 has place 0 when the tour leaves it, and the number of nodes when the tour returns.
    fn circuit(&mut self, successors: &Indexed) {
        let follows = self.permutation(successors);
        let count = follows.len() as i64;
        follows.iter().enumerate().for_each(|(node, it)| self.clause(Lit::TRUE, [!it[node]]));
        let places =
            Vec::from_iter((0..count).map(|node| self.int(node.min(1), node.min(1) * (count - 1))));
        let (first, mut arcs) = (self.rows.len(), vec![Vec::new(); follows.len()]);
        for (from, follows) in follows.iter().enumerate() {
            for (to, &chosen) in
                follows.iter().enumerate().filter(|it| it.0 != from && *it.1 != Lit::FALSE)
            {
                arcs[from].push(Arc { to, chosen, row: self.rows.len() });
                let arrival = if to == 0 { Sum::from(count) } else { places[to].into() };
                self.both_ways(chosen, arrival - places[from] - 1);
            }
        }
        self.note(first, Pattern::Circuit(arcs));
    }

    /// The numbers may fall only at the first node that isn't its own successor.
    fn subcircuit(&mut self, successors: &Indexed) {
        let follows = self.permutation(successors);
        let (places, mut are_loops) = (self.numbers(follows.len()), Lit::TRUE);
        for to in 0..follows.len() {
            for from in (0..follows.len()).filter(|&it| it != to) {
                let rises = self.all([follows[from][to], !are_loops]);
                self.at_most(rises, Sum::from(places[from]) + 1, places[to]);
            }
            are_loops = self.all([are_loops, follows[to][to]]);
        }
    }

    /// Gives each node of `needs_parent` a chosen edge from a node whose depth is one less. Returns the
    /// depths.
    fn descend(&mut self, needs_parent: &[Lit], edges: &[Edge], is_directed: bool) -> Vec<Var> {
        let depths = self.numbers(needs_parent.len());
        let mut parents = vec![Vec::new(); needs_parent.len()];
        for edge in edges {
            let directions = [(edge.from, edge.to), (edge.to, edge.from)];
            for (from, to) in directions.into_iter().take(if is_directed { 1 } else { 2 }) {
                let is_parent = self.flag();
                self.clause(is_parent, [self.lit(edge.chosen)]);
                self.both_ways(is_parent, Sum::from(depths[to]) - depths[from] - 1);
                parents[to].push(is_parent);
            }
        }
        for ((&is_needed, parents), &depth) in needs_parent.iter().zip(parents).zip(&depths) {
            self.clause(is_needed, parents);
            self.at_most(!is_needed, depth, 0);
        }
        depths
    }

    fn edge_count(&self, edges: &[Edge]) -> Sum {
        Sum::of(edges.iter().map(|it| it.chosen))
    }

    fn subgraph(&mut self, Subgraph { nodes, edges, is_directed, shape }: &Subgraph) {
        let is_in = Vec::from_iter(nodes.variables.iter().map(|&it| self.lit(it)));
        edges.iter().for_each(|it| self.clause(self.lit(it.chosen), [is_in[it.to]]));
        let (Shape::Reachable { root } | Shape::Tree { root } | Shape::Path { root, .. }) = *shape
        else {
            let arcs = Vec::from_iter(edges.iter().map(|it| (self.lit(it.chosen), it.from, it.to)));
            return self.acyclic(is_in.len(), &arcs);
        };
        edges.iter().for_each(|it| self.clause(self.lit(it.chosen), [is_in[it.from]]));
        let mut needs_parent = Vec::new();
        for (is_root, &is_in) in self.places(root, nodes.first, is_in.len()).into_iter().zip(&is_in)
        {
            self.clause(is_root, [is_in]);
            needs_parent.push(self.all([is_in, !is_root]));
        }
        let depths = self.descend(&needs_parent, edges, *is_directed);
        if !matches!(shape, Shape::Reachable { .. }) {
            self.equal(Lit::TRUE, self.edge_count(edges) + 1, Sum::of(is_in.iter().copied()));
        }
        // A tree is a path if the way to its sink takes all edges.
        if let Shape::Path { sink, .. } = *shape {
            let length = self.int(0, edges.len() as i64);
            self.equal(Lit::TRUE, length, self.edge_count(edges));
            for (node, is_sink) in
                self.places(sink, nodes.first, is_in.len()).into_iter().enumerate()
            {
                self.clause(is_sink, [is_in[node]]);
                self.both_ways(is_sink, Sum::from(depths[node]) - length);
            }
        }
    }

    /// Every node but the roots has a parent, and that takes all edges.
    fn forest(&mut self, Forest { nodes, edges, resources, trees }: &Forest) {
        let may_be_root = |node: usize| resources.as_ref().is_none_or(|it| it[node]);
        let has_parent = Vec::from_iter(
            (0..*nodes).map(|it| if may_be_root(it) { self.flag() } else { Lit::TRUE }),
        );
        self.descend(&has_parent, edges, false);
        self.equal(Lit::TRUE, self.edge_count(edges), Sum::of(has_parent));
        self.equal(Lit::TRUE, self.edge_count(edges) + *trees, *nodes as i64);
        let mut touching = vec![Vec::new(); *nodes];
        for edge in edges {
            [edge.from, edge.to]
                .into_iter()
                .for_each(|it| touching[it].push(self.lit(edge.chosen)));
        }
        touching.into_iter().for_each(|it| self.clause(Lit::constant(resources.is_none()), it));
    }

    /// The arcs, each with its literal, its tail and its head, form no cycle.
    fn acyclic(&mut self, nodes: usize, arcs: &[(Lit, usize, usize)]) {
        let ranks = self.numbers(nodes);
        arcs.iter()
            .for_each(|&(it, from, to)| self.at_most(it, Sum::from(ranks[from]) + 1, ranks[to]));
    }

    pub fn soft_precedence(&mut self, constraint: &SoftPrecedence) {
        let SoftPrecedence { features, hard, soft, before, value } = constraint;
        let (is_kept, count) =
            (Vec::from_iter(features.iter().map(|it| self.lit(it.1))), features.len());
        let mut arcs = Vec::from_iter(
            hard.iter().map(|&(from, to)| (self.all([is_kept[from], is_kept[to]]), from, to)),
        );
        for (_, edge) in soft {
            [edge.from, edge.to]
                .into_iter()
                .for_each(|it| self.clause(self.lit(edge.chosen), [is_kept[it]]));
            arcs.push((self.lit(edge.chosen), edge.from, edge.to));
        }
        self.acyclic(count, &arcs);
        let weights = features.iter().copied().chain(soft.iter().map(|it| (it.0, it.1.chosen)));
        self.equal(
            Lit::TRUE,
            Sum::of(weights.map(|(weight, it)| Sum::from(it) * weight.into())),
            *value,
        );

        let Some(before) = before.as_ref().filter(|it| self.has_room(count as u64, it.len()))
        else {
            return;
        };
        let before = Vec::from_iter(before.iter().map(|&it| self.lit(it)));
        let precedes = |a: usize, b: usize| before[a * count + b];
        for (a, b) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            let needs = [Lit::constant(a != b), is_kept[a], is_kept[b]];
            needs.into_iter().for_each(|it| self.clause(precedes(a, b), [it]));
            (0..count).for_each(|c| self.clause(precedes(a, b), [!precedes(b, c), precedes(a, c)]));
        }
        arcs.iter().for_each(|&(it, from, to)| self.clause(it, [precedes(from, to)]));
        soft.iter()
            .for_each(|(_, it)| self.clause(precedes(it.from, it.to), [self.lit(it.chosen)]));
    }
}
