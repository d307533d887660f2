//! Constraints that list what they allow: by an automaton or by a diagram.

use std::sync::Arc;

use super::family::{Family, largest};
use crate::model::{Assignment, IntSet, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Extensional {
    /// The automaton accepts the variables. With `cost`, the costs of its transitions, laid out
    /// like those, add up to the variable.
    Regular { variables: Box<[VarId]>, automaton: Automaton, cost: Option<(Arc<[i64]>, VarId)> },
    /// The variables spell a path from node 1 to node 0. No two edges of a node share a value.
    Diagram { variables: Box<[VarId]>, edges: Box<[DiagramEdge]> },
}

/// A deterministic automaton. States count from 1, and 0 rejects.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Automaton {
    /// In ascending order.
    pub symbols: Box<[i64]>,
    /// For each state, the next state for each symbol.
    pub transitions: Arc<[i64]>,
    pub start: i64,
    pub accepting: IntSet,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DiagramEdge {
    pub from: i64,
    pub label: IntSet,
    pub to: i64,
}

impl Automaton {
    pub fn state_count(&self) -> usize {
        self.transitions.len() / self.symbols.len()
    }

    /// Each symbol that a state doesn't reject, with the next state and the transition's number.
    pub fn leaving(&self, state: i64) -> impl Iterator<Item = (i64, i64, usize)> {
        let cells = self.symbols.iter().zip((state - 1) as usize * self.symbols.len()..);
        cells.map(|(&symbol, cell)| (symbol, self.transitions[cell], cell)).filter(|it| it.1 > 0)
    }

    /// The last state on a word, and the transitions that lead there.
    fn run(&self, word: impl Iterator<Item = i64>) -> Option<(i64, Vec<usize>)> {
        let (mut state, mut taken) = (self.start, Vec::new());
        for symbol in word {
            let row = usize::try_from(state - 1).ok()? * self.symbols.len();
            let transition = row + self.symbols.binary_search(&symbol).ok()?;
            state = self.transitions[transition];
            taken.push(transition);
        }
        Some((state, taken))
    }
}

impl Family for Extensional {
    fn holds(&self, values: &Assignment) -> bool {
        match self {
            Self::Regular { variables, automaton, cost } => {
                let Some((last, taken)) = automaton.run(values.of(variables)) else { return false };
                let adds_up = |(costs, total): &(Arc<[i64]>, VarId)| {
                    let paid: i128 = taken.iter().map(|&step| i128::from(costs[step])).sum();
                    paid == values[*total].into()
                };
                last > 0 && automaton.accepting.contains(last) && cost.as_ref().is_none_or(adds_up)
            }
            Self::Diagram { variables, edges } => {
                let follow = |node: i64, value: i64| {
                    let mut leaving = edges.iter().filter(|edge| edge.from == node);
                    leaving.find(|edge| edge.label.contains(value)).map(|edge| edge.to)
                };
                values.of(variables).try_fold(1, follow) == Some(0)
            }
        }
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        let (variables, other) = match self {
            Self::Regular { variables, cost, .. } => (variables, cost.as_mut().map(|it| &mut it.1)),
            Self::Diagram { variables, .. } => (variables, None),
        };
        variables.iter_mut().chain(other).for_each(visit);
    }

    fn largest_constant(&self) -> i128 {
        match self {
            Self::Regular { variables, automaton, cost } => {
                let step = cost.as_ref().map_or(0, |it| largest(it.0.iter().copied()));
                largest(automaton.symbols.iter().copied()).max(step * variables.len() as i128)
            }
            Self::Diagram { edges, .. } => {
                edges.iter().map(|edge| edge.label.largest_end()).max().unwrap_or(0)
            }
        }
    }
}
