//! One propagator for all constraints `condition → from + offset ≤ to`, on bounds.
//!
//! This is Bellman-Ford, in sweeps over a topological order. Each run keeps the tree of its pushes,
//! so it sees a positive cycle as soon as that closes, however wide the domains are.

mod graph;

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use crate::engine::{
    Atom, Base, Change, Conflict, Inequality, IntVar, Lit, Past, Priority, Propagator, State,
    Subscriptions,
};
use graph::{Edge, Graph, Node};

/// `condition → from + offset ≤ to`.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub condition: Lit,
    pub from: IntVar,
    pub offset: i64,
    pub to: IntVar,
}

#[derive(Clone, Copy, Default)]
struct Visit {
    /// The edge that pushed this node last, and the run in which that edge became part of the tree.
    parent: u32,
    child_in: u64,
    /// The last run in which it pushed another node.
    parent_in: u64,
    queued_in: u64,
    /// The epoch and the bound at which its edges were last scanned.
    scanned_at: Option<(u64, i64)>,
}

pub struct Differences {
    graph: Graph,
    /// By node.
    visits: Vec<Visit>,
    run: u64,
    /// The nodes to scan, by sweep and then by rank. The sweep is the upper half of each entry.
    agenda: BinaryHeap<Reverse<u64>>,
    /// The sweep and node that are being scanned.
    front: (u32, Node),
    /// A tag is a node whose bound rose, or the number of nodes plus an edge whose condition became
    /// true.
    tags: Vec<u32>,
}

impl Differences {
    pub fn new(differences: &[Difference]) -> Self {
        let graph = Graph::new(differences);
        let visits = vec![Visit::default(); graph.vars.len()];
        Self { graph, visits, run: 0, agenda: BinaryHeap::new(), front: (0, 0), tags: Vec::new() }
    }

    #[inline]
    fn schedule(&mut self, node: Node) {
        if std::mem::replace(&mut self.visits[node as usize].queued_in, self.run) != self.run {
            let (sweep, current) = self.front;
            let sweep = sweep + u32::from(node < current);
            self.agenda.push(Reverse(u64::from(sweep) << 32 | u64::from(node)));
        }
    }

    fn scan(&mut self, node: Node, state: &mut State) -> Result<(), Conflict> {
        let lower = state.var_lower(self.graph.vars[node as usize]);
        let visit = &mut self.visits[node as usize];
        visit.queued_in = 0;
        visit.scanned_at = Some((state.epoch(), lower));
        state.spend(self.graph.leaving(node).len());
        let Range { mut start, end } = self.graph.leaving(node);
        while let Some(idle) =
            self.graph.edges[start..end].iter().position(|it| it.prunes(lower, state))
        {
            self.prune(start + idle, lower, state)?;
            start += idle + 1;
        }
        Ok(())
    }

    /// The edge must [prune](Edge::prunes).
    fn prune(&mut self, edge: usize, lower: i64, state: &mut State) -> Result<(), Conflict> {
        let Edge { condition, offset, .. } = self.graph.edges[edge];
        if state.is_true(condition) {
            self.push(edge, lower.saturating_add(offset), state)
        } else {
            state.imply_lazily((!condition).into(), 2 * edge as u32 + 1)
        }
    }

    fn push(&mut self, edge: usize, bound: i64, state: &mut State) -> Result<(), Conflict> {
        let to = self.graph.edges[edge].to;
        let target = self.graph.node(to);
        let mut joins_tree = true;
        if self.visits[target as usize].parent_in == self.run {
            let (length, last) = (self.ancestry(edge, target))
                .fold((0, edge), |(length, _), edge| (length + self.offset(edge), edge));
            // A bound that jumps over a hole rises by more than the edge's offset. So pushes can go
            // round a cycle that isn't positive, and that is no conflict.
            joins_tree = self.graph.sources[last] != target;
            if !joins_tree && length > 0 {
                let cycle = self.ancestry(edge, target);
                return state.fail(cycle.map(|edge| self.graph.edges[edge].condition.into()));
            }
        }
        self.visits[self.graph.sources[edge] as usize].parent_in = self.run;
        let visit = &mut self.visits[target as usize];
        (visit.parent, visit.child_in) = (edge as u32, if joins_tree { self.run } else { 0 });
        if !self.graph.leaving(target).is_empty() {
            self.schedule(target);
        }
        state.imply_lazily(to.at_least(bound), 2 * edge as u32)
    }

    fn offset(&self, edge: usize) -> i128 {
        self.graph.edges[edge].offset.into()
    }

    /// `edge`, and the edges of the tree above it, up to `stop` or the tree's root.
    fn ancestry(&self, edge: usize, stop: Node) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(edge), move |&edge| {
            let node = self.graph.sources[edge];
            let visit = &self.visits[node as usize];
            (node != stop && visit.child_in == self.run).then_some(visit.parent as usize)
        })
    }

    fn take_changes(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.take_tags(&mut self.tags);
        for index in 0..self.tags.len() {
            let tag = self.tags[index];
            if let Some(edge) = (tag as usize).checked_sub(self.visits.len()) {
                let lower = state.var_lower(self.graph.source(edge));
                if self.graph.edges[edge].prunes(lower, state) {
                    self.prune(edge, lower, state)?;
                }
            } else {
                let now = (state.epoch(), state.var_lower(self.graph.vars[tag as usize]));
                if self.visits[tag as usize].scanned_at != Some(now) {
                    self.schedule(tag);
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Differences {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        for (node, &var) in self.graph.vars.iter().enumerate() {
            if !self.graph.leaving(node as Node).is_empty() {
                on.tagged(Change::Lower(var.into()), node as u32);
            }
        }
        for (index, edge) in self.graph.edges.iter().enumerate() {
            on.tagged(Change::True(edge.condition), (self.visits.len() + index) as u32);
        }
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.run += 1;
        self.agenda.clear();
        self.front = (0, 0);
        self.take_changes(state)?;
        while let Some(Reverse(front)) = self.agenda.pop() {
            self.front = ((front >> 32) as u32, front as Node);
            self.scan(self.front.1, state)?;
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (edge, is_push) = (payload as usize / 2, payload.is_multiple_of(2));
        let (from, Edge { to, condition, offset }) =
            (self.graph.source(edge), self.graph.edges[edge]);
        if let (true, Atom::AtLeast(_, bound)) = (is_push, needed) {
            reason.extend([condition.into(), from.at_least(bound.saturating_sub(offset))]);
            return;
        }
        // The condition was refuted by two bounds, and the slack can relax either of them. Relax
        // the one that was set later, since that can move the reason further back on the trail.
        let (from_lower, from_date) = past.dated_lower(Base::Var(from));
        let (negated_upper, to_date) = past.dated_lower(Base::Var(-to));
        if from_date > to_date {
            let too_late = (1 - negated_upper).saturating_sub(offset);
            reason.extend([from.at_least(too_late), (-to).at_least(negated_upper)]);
        } else {
            let reached = from_lower.saturating_add(offset);
            reason.extend([from.at_least(from_lower), !to.at_least(reached)]);
        }
    }

    fn inequality(&self, pushed: IntVar, _state: &State) -> Option<Inequality> {
        let edge = self.visits[self.graph.find(pushed)? as usize].parent as usize;
        let Edge { to, condition, .. } = self.graph.edges[edge];
        let ordering =
            Inequality::ordering(self.graph.source(edge).into(), to.into(), vec![condition.into()]);
        Some(Inequality { bound: -self.offset(edge), ..ordering })
    }
}
