//! Disjunctive by overload checking, edge finding and detectable precedences (Vilím, *Global
//! Constraints in Scheduling*).
//!
//! Each rule is a linear scan for one task or one deadline, which also yields its reason. On a large
//! machine, a Θ-tree first says in O(n log n) which scans would find anything.
//!
//! A task that may be absent pushes no other. It is made absent if it would be pushed too far.

use std::cmp::Reverse;
use std::rc::Rc;

use super::precedence_graph::PrecedenceGraph;
use super::task::{Direction, Task, Window};
use super::theta_tree::ThetaTree;
use crate::engine::{Atom, Conflict, Lit, Priority, Propagator, State, Subscriptions};

/// Up to 24 tasks, scanning for all is quicker than sorting them for the tree.
const MOST_TASKS_WITHOUT_TREE: usize = 24;

/// Lowering only posts this where times, and the sum of all durations, are far from overflow.
pub struct Sequencing {
    tasks: Box<[Task]>,
    graph: Option<Rc<PrecedenceGraph>>,
    /// The tasks that use the machine if they are present, by earliest start.
    windows: Vec<Window>,
    /// By task: whether it was sure to be present when this run began.
    is_present: Vec<bool>,
    /// By window: of the blocks that start at it or at a later one, the one that ends last.
    blocks: Vec<Block>,
    tree: ThetaTree,
    /// Windows, in two more orders.
    orders: [Vec<usize>; 2],
    most_without_tree: usize,
}

/// The tasks of some set, from the window `first` on, run back to back from that one's earliest
/// start. They can't all be done before `earliest_end`.
#[derive(Clone, Copy)]
struct Block {
    first: usize,
    earliest_end: i64,
}

const NO_BLOCK: Block = Block { first: usize::MAX, earliest_end: i64::MIN / 2 };

impl Sequencing {
    /// The `graph`, if there is one, has the same tasks.
    pub fn new(tasks: Box<[Task]>, graph: Option<Rc<PrecedenceGraph>>) -> Self {
        let (windows, blocks, tree, orders) = Default::default();
        let (is_present, most_without_tree) = (vec![false; tasks.len()], MOST_TASKS_WITHOUT_TREE);
        Self { tasks, graph, windows, is_present, blocks, tree, orders, most_without_tree }
    }

    fn raise_starts(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.windows.sort_unstable_by_key(|window| window.earliest_start);
        self.blocks.resize(self.windows.len(), NO_BLOCK);
        if self.windows.len() > self.most_without_tree {
            state.spend(self.windows.len() * 4 * self.windows.len().ilog2() as usize);
            self.detect_precedences_by_tree(state)?;
            return self.find_edges_by_tree(state);
        }
        for index in 0..self.windows.len() {
            let window = self.windows[index];
            if window.earliest_start < window.latest_start {
                self.detect_precedences(&window, state)?;
                if self.is_present[window.task] {
                    self.find_edges(window.latest_end(), state)?;
                }
            }
        }
        Ok(())
    }

    fn detect_precedences_by_tree(&mut self, state: &mut State) -> Result<(), Conflict> {
        let (windows, [by_end, by_start]) = (&self.windows, &mut self.orders);
        by_end.clear();
        by_end.extend(
            (0..windows.len()).filter(|&it| windows[it].earliest_start < windows[it].latest_start),
        );
        by_end.sort_unstable_by_key(|&it| windows[it].earliest_end());
        by_start.clear();
        by_start.extend((0..windows.len()).filter(|&it| self.is_present[windows[it].task]));
        by_start.sort_unstable_by_key(|&it| Reverse(windows[it].latest_start));
        self.tree.clear(windows.len());
        for at in 0..self.orders[0].len() {
            let (leaf, windows, tree) = (self.orders[0][at], &self.windows, &mut self.tree);
            let window = windows[leaf];
            while let Some(other) =
                self.orders[1].pop_if(|it| windows[*it].latest_start < window.earliest_end())
            {
                tree.insert(other, windows[other].earliest_start, windows[other].duration);
            }
            let mut envelope = tree.envelope();
            if self.is_present[window.task] && window.latest_start < window.earliest_end() {
                tree.remove(leaf);
                envelope = tree.envelope();
                tree.insert(leaf, window.earliest_start, window.duration);
            }
            if envelope > window.earliest_start {
                self.detect_precedences(&window, state)?;
            }
        }
        Ok(())
    }

    fn find_edges_by_tree(&mut self, state: &mut State) -> Result<(), Conflict> {
        let (windows, by_end) = (&self.windows, &mut self.orders[0]);
        self.tree.fill(windows.iter().map(|it| (it.earliest_start, it.duration)));
        by_end.clear();
        for (leaf, window) in windows.iter().enumerate() {
            if self.is_present[window.task] { by_end.push(leaf) } else { self.tree.make_grey(leaf) }
        }
        by_end.sort_unstable_by_key(|&it| windows[it].latest_end());
        while let Some(deadline) = self.orders[0].last().map(|&it| self.windows[it].latest_end()) {
            let mut is_due = self.tree.envelope() > deadline;
            while let (envelope, leaf) = self.tree.grey_envelope()
                && envelope > deadline
            {
                is_due |= self.tree.envelope() > self.windows[leaf].earliest_start;
                self.tree.remove(leaf);
            }
            if is_due {
                self.find_edges(deadline, state)?;
            }
            while let Some(leaf) =
                self.orders[0].pop_if(|it| self.windows[*it].latest_end() == deadline)
            {
                self.tree.make_grey(leaf);
            }
        }
        Ok(())
    }

    /// The `reason` says that the task can't start before `start`, if it is present.
    fn push(
        &self,
        window: &Window,
        start: i64,
        reason: impl Iterator<Item = Atom>,
        state: &mut State,
    ) -> Result<(), Conflict> {
        let ([present, duration, usage], pushed) =
            (window.size_reason(&self.tasks), window.starts_from(start, &self.tasks));
        if self.is_present[window.task] {
            state.imply(pushed, reason.chain([present, duration, usage]))
        } else if start > window.latest_start {
            state.imply(!present, reason.chain([duration, usage, !pushed]))
        } else {
            Ok(())
        }
    }

    /// The literal by which one task is known to precede another, in the direction of their windows.
    fn arc(&self, first: &Window, second: &Window, state: &State) -> Option<Lit> {
        let (a, b) =
            if first.direction == Direction::Forward { (first, second) } else { (second, first) };
        Some(self.graph.as_ref()?.arc(a.task, b.task)).filter(|&it| state.is_true(it))
    }

    /// A task comes after all those that must start before it can end, and those that the graph puts first.
    fn detect_precedences(&self, window: &Window, state: &mut State) -> Result<(), Conflict> {
        state.spend(self.windows.len());
        let precedes = |it: &Window| {
            it.task != window.task
                && self.is_present[it.task]
                && (it.latest_start < window.earliest_end()
                    || self.arc(it, window, state).is_some())
        };
        let (mut work, mut block) = (0, NO_BLOCK);
        for (first, other) in self.windows.iter().enumerate().rev().filter(|(_, it)| precedes(it)) {
            work += other.duration;
            if other.earliest_start + work > block.earliest_end {
                block = Block { first, earliest_end: other.earliest_start + work };
            }
        }
        if block.earliest_end
            <= if self.is_present[window.task] {
                window.earliest_start
            } else {
                window.latest_start
            }
        {
            return Ok(());
        }
        let members = self.windows[block.first..].iter().filter(|it| precedes(it));
        let (from, mut reason) = (self.windows[block.first].earliest_start, Vec::new());
        let detected = members.clone().filter(|it| self.arc(it, window, state).is_none());
        let by = detected.map(|it| it.latest_start).max();
        for member in members {
            reason.extend(member.size_reason(&self.tasks));
            reason.push(member.starts_from(from, &self.tasks));
            reason.extend(
                self.arc(member, window, state)
                    .map(Atom::from)
                    .or(by.map(|it| member.starts_by(it, &self.tasks))),
            );
        }
        reason.extend(by.map(|it| window.starts_from(it + 1 - window.duration, &self.tasks)));
        self.push(window, block.earliest_end, reason.into_iter(), state)
    }

    /// Whether a task is sure to run on the machine, and to end by the deadline.
    fn is_due(&self, window: &Window, deadline: i64) -> bool {
        window.latest_end() <= deadline && self.is_present[window.task]
    }

    /// Edge finding: a task that doesn't fit among those that must end by `deadline` comes after
    /// them.
    fn find_edges(&mut self, deadline: i64, state: &mut State) -> Result<(), Conflict> {
        state.spend(self.windows.len());
        let (mut work, mut block) = (0, NO_BLOCK);
        for (first, window) in self.windows.iter().enumerate().rev() {
            if self.is_due(window, deadline) {
                work += window.duration;
                if window.earliest_start + work > block.earliest_end {
                    block = Block { first, earliest_end: window.earliest_start + work };
                }
                if block.earliest_end > deadline {
                    return state.fail(self.explain_crowd(block, deadline, NO_BLOCK));
                }
            }
            self.blocks[first] = block;
        }
        let mut earlier = NO_BLOCK;
        for (first, window) in self.windows.iter().enumerate() {
            let own = Block { first, earliest_end: window.earliest_start + work };
            let longest = if own.earliest_end > earlier.earliest_end { own } else { earlier };
            if self.is_due(window, deadline) {
                (earlier, work) = (longest, work - window.duration);
                continue;
            }
            let earlier_is_crowded = earlier.earliest_end + window.duration > deadline;
            let crowd = if earlier_is_crowded { earlier } else { own };
            let crowd = Block { earliest_end: crowd.earliest_end + window.duration, ..crowd };
            let ahead = self.blocks[crowd.first];
            if crowd.earliest_end > deadline && ahead.earliest_end > window.earliest_start {
                let from = self.windows[crowd.first].earliest_start;
                let reason = self
                    .explain_crowd(crowd, deadline, ahead)
                    .chain([window.starts_from(from, &self.tasks)]);
                self.push(window, ahead.earliest_end, reason, state)?;
            }
        }
        Ok(())
    }

    /// The atoms that confine a block's tasks to a window one unit too short for the block. Those
    /// that are also in `ahead` get that block's later start, from which the new bound follows.
    fn explain_crowd(
        &self,
        crowd: Block,
        deadline: i64,
        ahead: Block,
    ) -> impl Iterator<Item = Atom> {
        let members = self.windows.iter().enumerate().skip(crowd.first);
        members.filter(move |(_, it)| self.is_due(it, deadline)).flat_map(move |(index, it)| {
            let first = if index >= ahead.first { ahead.first } else { crowd.first };
            let by = crowd.earliest_end - 1 - it.duration;
            it.placement_reason(self.windows[first].earliest_start, by, &self.tasks)
        })
    }
}

impl Propagator for Sequencing {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.tasks.iter().for_each(|task| task.subscribe(on));
        Priority::Optional
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.windows.clear();
        for (task, it) in self.tasks.iter().enumerate().filter(|it| !state.is_false(it.1.present)) {
            let window = Window::new(&self.tasks, task, |int| state.lower(int));
            self.is_present[task] = state.is_true(it.present);
            self.windows.extend((window.duration > 0 && window.usage > 0).then_some(window));
        }
        self.raise_starts(state)?;
        self.windows.iter_mut().for_each(|window| *window = window.mirrored());
        self.raise_starts(state)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Engine, Int};

    /// Each task's bounds and presence at the fixpoint.
    fn fixpoint(seed: u64, most_without_tree: usize) -> Option<Vec<[(i64, i64); 2]>> {
        let (mut rng, mut engine) = (fastrand::Rng::with_seed(seed), Engine::new());
        let mut task = |_| {
            let (earliest, slack) = (rng.i64(0..=25), rng.i64(3..=25));
            let present = if rng.u8(..3) == 0 { engine.new_bool() } else { Lit::TRUE };
            let (duration, usage) = (Int::constant(rng.i64(1..=9)), Int::constant(1));
            Task { start: engine.new_int(earliest, earliest + slack), duration, usage, present }
        };
        let tasks = Vec::from_iter((0..9).map(&mut task));
        let id = engine.post_on_call(Sequencing {
            most_without_tree,
            ..Sequencing::new(tasks[..].into(), None)
        });
        for _ in 0..20 {
            engine.wake(id);
            engine.propagate().ok()?;
        }
        Some(
            tasks
                .iter()
                .map(|it| [it.start, it.present.into()].map(|it| engine.state.bounds(it)))
                .collect(),
        )
    }

    #[test]
    fn the_tree_misses_no_scan_that_would_prune() {
        let mut with_absences = 0;
        for seed in 0..500 {
            let (by_scans, by_tree) = (fixpoint(seed, 99), fixpoint(seed, 0));
            // The tree also takes the deadlines of fixed tasks, so it may prune more.
            let is_within = |a: &(i64, i64), b: &(i64, i64)| b.0 <= a.0 && a.1 <= b.1;
            let Some(by_tree) = by_tree else { continue };
            let by_scans = by_scans.unwrap_or_else(|| panic!("seed {seed}"));
            assert!(
                by_tree
                    .as_flattened()
                    .iter()
                    .zip(by_scans.as_flattened())
                    .all(|it| is_within(it.0, it.1)),
                "seed {seed}"
            );
            with_absences += usize::from(by_tree.iter().any(|it| it[1] == (0, 0)));
        }
        assert!(with_absences > 10);
    }
}
