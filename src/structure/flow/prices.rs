//! What a value adds to the cost, given the decisions that have been made so far.
//!
//! The cost is a sum of terms, and a term is **known** once all decisions behind it are made. A value's
//! price is the sum of the terms that it makes known. For a successor, that is the length of its arc.
//! For a facility's place, it is its traffic with the facilities that are placed already.

use super::Flow;
use super::formula::{Formula, Node, Outer, Sum};

pub struct Prices<'a> {
    flow: &'a Flow,
    /// These are by node. A term of the cost has its weight, and any other node 0.
    weights: Vec<f64>,
    /// Only nodes that lead to a term are listed.
    readers: Vec<Vec<Node>>,
    unknown_inputs: Vec<u32>,
    values: Vec<i64>,
    /// The known nodes, in the order in which they became so.
    known: Vec<Node>,
    /// The operands that it has read.
    pub work: usize,
}

impl<'a> Prices<'a> {
    /// `None` unless the cost has several terms. With one, all would rest on the last decision.
    pub fn new(flow: &'a Flow) -> Option<Self> {
        let count = flow.formulas.len();
        let mut weights = vec![0.0; count];
        weights[flow.cost?.index()] = 1.0;
        for &node in flow.order.iter().rev() {
            if let Formula::Sum(Sum { terms, outer: Outer::Identity, .. }) = flow.formula(node) {
                let outer = std::mem::take(&mut weights[node.index()]);
                terms
                    .iter()
                    .for_each(|&(weight, term)| weights[term.index()] += outer * weight as f64);
            }
        }
        let terms = flow.order.iter().copied().filter(|it| weights[it.index()] != 0.0);
        terms.clone().nth(1)?;
        let (matters, mut readers) = (flow.ancestors(terms), vec![Vec::new(); count]);
        let (mut unknown_inputs, mut constants) = (vec![0; count], Vec::new());
        for &node in flow.order.iter().filter(|it| matters[it.index()]) {
            for input in flow.formula(node).inputs() {
                readers[input.index()].push(node);
                unknown_inputs[node.index()] += 1;
            }
            constants.extend(flow.formula(node).constant().map(|value| (node, value)));
        }
        let (values, known) = (vec![0; count], Vec::new());
        let mut prices =
            Self { flow, weights, readers, unknown_inputs, values, known, work: count };
        constants.into_iter().for_each(|(node, value)| _ = prices.decide(node, value));
        Some(prices)
    }

    /// Whether any term of the cost depends on the decision.
    pub fn matters(&self, decision: Node) -> bool {
        self.weights[decision.index()] != 0.0 || !self.readers[decision.index()].is_empty()
    }

    /// Makes a decision that hasn't been made, and returns its price.
    pub fn decide(&mut self, decision: Node, value: i64) -> f64 {
        let (mut next, mut price) = (self.known.len(), 0.0);
        self.values[decision.index()] = value;
        self.known.push(decision);
        while let Some(&node) = self.known.get(next) {
            price += self.weights[node.index()] * self.values[node.index()] as f64;
            self.work += 1 + self.readers[node.index()].len();
            for &reader in &self.readers[node.index()] {
                self.unknown_inputs[reader.index()] -= 1;
                if self.unknown_inputs[reader.index()] == 0 {
                    let (formulas, values, work) =
                        (&self.flow.formulas, &self.values, std::cell::Cell::new(0));
                    let value = |input: Node| {
                        work.set(work.get() + 1);
                        values[input.index()]
                    };
                    self.values[reader.index()] =
                        formulas[reader.index()].evaluate(formulas, value);
                    self.work += work.get();
                    self.known.push(reader);
                }
            }
            next += 1;
        }
        price
    }

    /// A point to come back to.
    pub fn mark(&self) -> usize {
        self.known.len()
    }

    /// Takes back the decisions that were made since the mark.
    pub fn undo(&mut self, mark: usize) {
        for node in self.known.drain(mark..) {
            self.readers[node.index()].iter().for_each(|it| self.unknown_inputs[it.index()] += 1);
        }
    }

    pub fn price(&mut self, decision: Node, value: i64) -> f64 {
        let mark = self.mark();
        let price = self.decide(decision, value);
        self.undo(mark);
        price
    }
}
