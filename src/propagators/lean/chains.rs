//! Lean `circuit` and `subcircuit`. The fixed successors form chains, and only each chain's two
//! ends and its length are kept (Caseau and Laburthe, *Solving Small TSPs with Constraints*).

use super::inbox::{Inbox, as_fixed};
use crate::engine::{
    Atom, Cell, Change, Conflict, Int, Past, Priority, Propagator, State, Subscriptions,
};

#[derive(Clone, Copy)]
struct Node {
    is_left: Cell,
    is_entered: Cell,
    /// If the node is an end of a chain: the other end.
    other_end: Cell,
    /// If the node is the head of a chain: how many nodes that has.
    length: Cell,
}

/// Other constraints keep the successors distinct and within the array, and forbid loops where
/// necessary. A payload is the head of the chain, or a node of the cycle, that caused the
/// inference.
pub struct Chains {
    successors: Box<[Int]>,
    /// The index of the first node.
    first: i64,
    allows_loops: bool,
    nodes: Vec<Node>,
}

impl Chains {
    pub fn new(successors: &[Int], first: i64, allows_loops: bool) -> Self {
        Self { successors: successors.into(), first, allows_loops, nodes: Vec::new() }
    }

    fn arc(&self, from: usize, to: usize) -> Atom {
        self.successors[from].equals(self.first + to as i64)
    }

    /// The nodes from `head` on whose successors are fixed, each once.
    fn walk(&self, head: usize, bounds: impl Fn(Int) -> (i64, i64)) -> Vec<usize> {
        let (mut nodes, mut node) = (Vec::new(), head);
        while let (low, high) = bounds(self.successors[node])
            && low == high
            && (node != head || nodes.is_empty())
        {
            nodes.push(node);
            node = (low - self.first) as usize;
        }
        nodes
    }

    fn link(&self, from: usize, to: usize, state: &mut State) -> Result<(), Conflict> {
        let (source, target) = (self.nodes[from], self.nodes[to]);
        if from == to || state.get(source.is_left) == 1 || state.get(target.is_entered) == 1 {
            return Ok(());
        }
        state.set(source.is_left, 1);
        state.set(target.is_entered, 1);
        let [head, tail] = [source, target].map(|it| state.get(it.other_end) as usize);
        if head == to {
            return self.leave_others_out(head, state);
        }
        let length = state.get(self.nodes[head].length) + state.get(target.length);
        state.set(self.nodes[head].other_end, tail as i64);
        state.set(self.nodes[tail].other_end, head as i64);
        state.set(self.nodes[head].length, length);
        if self.allows_loops || length == self.nodes.len() as i64 {
            return Ok(());
        }
        state.imply_lazily(!self.arc(tail, head), head as u32)
    }

    fn leave_others_out(&self, on_cycle: usize, state: &mut State) -> Result<(), Conflict> {
        let mut is_outside = vec![true; self.nodes.len()];
        self.walk(on_cycle, |it| state.bounds(it))
            .into_iter()
            .for_each(|it| is_outside[it] = false);
        state.spend(self.nodes.len());
        let mut others = (0..self.nodes.len()).filter(|&node| is_outside[node]);
        others.try_for_each(|node| state.imply_lazily(self.arc(node, node), on_cycle as u32))
    }
}

impl Propagator for Chains {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        for (node, &successor) in self.successors.iter().enumerate() {
            let [is_left, is_entered, other_end, length] =
                [0, 0, node as i64, 1].map(|it| on.new_cell(it));
            self.nodes.push(Node { is_left, is_entered, other_end, length });
            Inbox::watch(on, node, Change::Fixed(successor));
        }
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        Inbox::read(state).changed().try_for_each(|from| match state.fixed(self.successors[from]) {
            Some(to) => self.link(from, (to - self.first) as usize, state),
            None => Ok(()),
        })
    }

    fn explain(&mut self, payload: u32, _: Atom, past: Past, reason: &mut Vec<Atom>) {
        let chain = self.walk(payload as usize, |it| (past.lower(it), past.upper(it)));
        reason.extend(chain.into_iter().map(|node| as_fixed(self.successors[node], past)));
    }
}
