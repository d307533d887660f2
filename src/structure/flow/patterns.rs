//! What a flow keeps of the constraints that call for moves of their own.

use std::sync::Arc;

use super::formula::Node;
use crate::model::{IntSet, Literal};

/// Booleans of which at most one is true, as one integer decision: the label of the true one, or 0.
pub struct Choice {
    pub node: Node,
    /// Each literal with its label. They are in the order of their variables.
    pub options: Vec<(i64, Literal)>,
    pub is_optional: bool,
}

impl Choice {
    pub fn domain(&self) -> IntSet {
        self.options.iter().map(|option| option.0).chain(self.is_optional.then_some(0)).collect()
    }
}

/// Nodes that an automaton has to accept.
#[derive(Clone)]
pub struct Word {
    pub letters: Box<[Node]>,
    pub machine: Arc<Machine>,
}

/// A deterministic automaton on classes of values. States and classes count from 0.
#[derive(PartialEq, Eq, Hash)]
pub struct Machine {
    /// Ascending. A value's class is the number of these that it reaches.
    pub breakpoints: Arc<[i64]>,
    /// For each state, the next state for each class. `None` if no accepted word goes on that way.
    pub transitions: Vec<Option<u32>>,
    pub start: u32,
    pub is_accepting: Vec<bool>,
}

impl Machine {
    pub fn classes(&self) -> usize {
        self.breakpoints.len() + 1
    }

    pub fn class(&self, value: i64) -> usize {
        self.breakpoints.partition_point(|&it| it <= value)
    }

    pub fn next(&self, state: u32, value: i64) -> Option<u32> {
        self.transitions[state as usize * self.classes() + self.class(value)]
    }
}

/// Nodes that each name another position.
#[derive(Clone, PartialEq, Eq)]
pub struct Permutation {
    pub nodes: Box<[Node]>,
    /// The value that names the first position.
    pub first: i64,
}

/// The successors of a `circuit` or a `subcircuit`.
#[derive(Clone)]
pub struct Tour {
    pub successors: Box<[Node]>,
    /// The value that names the first place.
    pub first: i64,
    /// Whether a place may stay out, as its own successor.
    pub is_partial: bool,
    /// It is 0 while the successors form a tour.
    pub penalty: Node,
}

/// A `cumulative`, a `disjunctive`, or a `diffn` whose rectangles all have a height of 1.
pub struct Resource {
    pub demands: Vec<Demand>,
    pub capacity: Node,
    /// It is 0 while the capacity is kept to.
    pub penalty: Node,
}

#[derive(Clone, Copy)]
pub struct Demand {
    pub start: Node,
    pub duration: Node,
    pub usage: Node,
    pub present: Node,
    /// Each of its values has the capacity to itself. Only a `diffn` has more than one.
    pub lane: Node,
}
