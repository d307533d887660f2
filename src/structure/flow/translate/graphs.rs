//! Constraints on graphs: tours, subgraphs, precedences and rules of activation.
//!
//! What can be said of each edge or node is a row of its own. Only the rest, such as being
//! connected, is measured on the whole graph.

use std::sync::Arc;

use super::{Translator, measured, nodes};
use crate::graph::strong_components;
use crate::model::VarId;
use crate::model::globals::{
    Activation, Conditional, Edge, Graphs, Indexed, Shape, SoftPrecedence, Subgraph,
};
use crate::structure::flow::formula::{Node, Outer, Sum};
use crate::structure::flow::measures::{
    BadTrees, Intransitive, OnCycles, Subtours, Unfounded, Unreached,
};
use crate::structure::flow::patterns::Tour;

fn ends(edges: &[Edge]) -> Vec<(usize, usize)> {
    edges.iter().map(|edge| (edge.from, edge.to)).collect()
}

fn chosen(edges: &[Edge]) -> Vec<Node> {
    edges.iter().map(|edge| edge.chosen.into()).collect()
}

impl Translator<'_, '_> {
    pub(super) fn graphs(&mut self, constraint: &Graphs) {
        match constraint {
            Graphs::Circuit(successors) => self.tour(successors, false),
            Graphs::Subcircuit(successors) => self.tour(successors, true),
            Graphs::Subgraph(subgraph) => self.subgraph(subgraph),
            Graphs::Forest(forest) => {
                let (edges, resources) = (ends(&forest.edges), forest.resources.clone());
                let measure = BadTrees { nodes: forest.nodes, edges, resources };
                self.draft.penalise(measured(measure, chosen(&forest.edges)));
                // Without cycles, each edge joins two trees.
                let trees = Sum::total(chosen(&forest.edges)).times(-1).plus(forest.nodes as i64);
                self.draft.equate(forest.trees, trees);
            }
        }
    }

    fn tour(&mut self, &Indexed { ref variables, first }: &Indexed, is_partial: bool) {
        variables.iter().for_each(|it| self.draft.variables[it.index()].is_successor = true);
        let penalty = self.draft.add(measured(Subtours { first, is_partial }, nodes(variables)));
        self.draft.penalties.push(penalty);
        self.draft.distinct.push(nodes(variables));
        self.draft.tours.push(Tour { successors: nodes(variables), first, is_partial, penalty });
    }

    fn require_implication(&mut self, condition: impl Into<Node>, consequence: impl Into<Node>) {
        self.draft.require_at_most_zero(Sum::difference(condition, consequence));
    }

    fn both(&mut self, a: VarId, b: VarId) -> Node {
        self.draft.add(Sum::of(a, -1).with(1, b).then(Outer::Positive))
    }

    fn subgraph(&mut self, Subgraph { nodes: places, edges, is_directed, shape }: &Subgraph) {
        let (is_in, count) = (nodes(&places.variables), places.variables.len());
        edges.iter().for_each(|edge| self.require_implication(edge.chosen, is_in[edge.to]));
        let (Shape::Reachable { root } | Shape::Tree { root } | Shape::Path { root, .. }) = *shape
        else {
            let measure = OnCycles { nodes: count, arcs: ends(edges) };
            return self.draft.penalise(measured(measure, chosen(edges)));
        };
        edges.iter().for_each(|edge| self.require_implication(edge.chosen, is_in[edge.from]));
        self.require_chosen(root, places);
        let measure = Unreached::new(count, &ends(edges), *is_directed, places.first);
        self.draft
            .penalise(measured(measure, [&is_in[..], &chosen(edges), &[root.into()]].concat()));
        if !matches!(shape, Shape::Reachable { .. }) {
            let terms =
                chosen(edges).into_iter().map(|it| (1, it)).chain(is_in.iter().map(|&it| (-1, it)));
            self.draft.require_zero(Sum::new(terms, 1));
        }
        let Shape::Path { sink, .. } = *shape else { return };
        self.require_chosen(sink, places);
        // A tree is a path if it doesn't branch. Being an end takes the place of an edge.
        let mut degrees = vec![Sum::new([], if *is_directed { -1 } else { -2 }); count];
        for edge in edges {
            degrees[edge.from].terms.push((1, edge.chosen.into()));
            degrees[edge.to].terms.extend((!is_directed).then_some((1, edge.chosen.into())));
        }
        for (mut degree, place) in degrees.into_iter().zip(places.first..) {
            for end in [sink].into_iter().chain((!is_directed).then_some(root)) {
                degree.terms.push((1, self.draft.add(Sum::of(end, -place).then(Outer::IsZero))));
            }
            self.draft.require_at_most_zero(degree);
        }
    }

    fn require_chosen(&mut self, index: VarId, places: &Indexed) {
        self.require_index(index, places.first, places.variables.len());
        let is_in = self.lookup(index.into(), places.first, nodes(&places.variables));
        let is_in = self.draft.add(is_in);
        self.draft.penalise(Sum::of(is_in, 0).then(Outer::IsZero));
    }

    pub(super) fn soft_precedence(&mut self, constraint: &SoftPrecedence) {
        let SoftPrecedence { features, hard, soft, before, value } = constraint;
        let (count, kept) = (features.len(), |feature: usize| features[feature].1);
        let mut arcs = hard.to_vec();
        let mut in_force = Vec::from_iter(hard.iter().map(|&(a, b)| self.both(kept(a), kept(b))));
        for &(_, Edge { from, to, chosen }) in soft {
            [from, to].into_iter().for_each(|it| self.require_implication(chosen, kept(it)));
            arcs.push((from, to));
            in_force.push(chosen.into());
        }
        let weighted = features.iter().copied().chain(soft.iter().map(|it| (it.0, it.1.chosen)));
        self.draft.equate(*value, Sum::new(weighted.map(|(weight, it)| (weight, it.into())), 0));
        self.draft.penalise(measured(OnCycles { nodes: count, arcs }, &in_force[..]));
        let Some(before) = before else { return };
        self.afford(count.pow(3) / 16);
        for (cell, &precedes) in before.iter().enumerate() {
            let (a, b) = (cell / count, cell % count);
            [a, b].into_iter().for_each(|it| self.require_implication(precedes, kept(it)));
            if a == b {
                self.draft.require_at_most_zero(Sum::of(precedes, 0));
            }
        }
        for (&(a, b), is_in_force) in hard.iter().zip(in_force) {
            self.require_implication(is_in_force, before[a * count + b]);
        }
        for (_, edge) in soft {
            self.draft.equate(edge.chosen, Sum::of(before[edge.from * count + edge.to], 0));
        }
        self.draft.penalise(measured(Intransitive { count }, nodes(before)));
    }

    pub(super) fn conditional(&mut self, constraint: &Conditional) {
        match *constraint {
            Conditional::Activity { ref active, ref rules } => self.activity(active, rules),
            Conditional::LevelTable { row, column, width, ref levels, level } => {
                self.require_index(row, 0, levels.len() / width);
                self.require_index(column, 0, width);
                if !levels.is_empty() && self.afford(levels.len() / 8) {
                    let table: Arc<[i64]> = levels.iter().map(|&it| it.into()).collect();
                    let cell = Sum::of(column, 0).with(width as i64, row);
                    self.draft.equate(level, cell.then(Outer::Table(table)));
                }
            }
        }
    }

    /// A Boolean is active if one of its rules fires. That alone would let Booleans on a cycle of
    /// rules keep each other active, so those also have to be founded.
    fn activity(&mut self, active: &[VarId], rules: &[Activation]) {
        let mut sources = vec![Vec::new(); active.len()];
        rules.iter().for_each(|rule| sources[rule.target].extend(&rule.sources));
        let components = strong_components(active.len(), |it| sources[it].iter().copied());
        // By target: its rules, and those of them that have no source on a cycle with it.
        let (mut firing, mut founding) =
            (vec![Vec::new(); active.len()], vec![Vec::new(); active.len()]);
        let (mut cyclic, mut conditions) = (Vec::new(), Vec::new());
        for rule in rules {
            let needs = rule.sources.iter().map(|&it| active[it]).chain([rule.condition]);
            let all = Sum::total(needs.map(Node::from)).plus(-(rule.sources.len() as i64));
            let fires = self.draft.add(all.then(Outer::Positive));
            firing[rule.target].push(fires);
            if rule.sources.iter().any(|&it| components[it] == components[rule.target]) {
                cyclic.push((rule.sources.clone(), rule.target));
                conditions.push(rule.condition.into());
            } else {
                founding[rule.target].push(fires);
            }
        }
        for (&variable, rules) in active.iter().zip(firing) {
            self.draft.equate(variable, Sum::total(rules).then(Outer::IsNotZero));
        }
        if !cyclic.is_empty() {
            let founded = founding.into_iter().map(|it| Sum::total(it).then(Outer::IsNotZero));
            let founded = Vec::from_iter(founded.map(|it| self.draft.add(it)));
            let operands = [&nodes(active)[..], &founded, &conditions].concat();
            self.draft
                .penalise(measured(Unfounded { count: active.len(), rules: cyclic }, operands));
        }
    }
}
