//! Disjunctive by overload checking, edge finding and detectable precedences (Vilím, *Global
//! Constraints in Scheduling*), each in its quadratic form.

use super::task::{Task, Window};
use crate::engine::{Atom, Conflict, Priority, Propagator, State, Subscriptions};

/// Lowering only posts this where times, and the sum of all durations, are far from overflow.
pub struct Sequencing {
    tasks: Box<[Task]>,
    /// The tasks that are sure to use the machine, by earliest start.
    windows: Vec<Window>,
    /// By window: of the blocks that start at it or at a later one, the one that ends last.
    blocks: Vec<Block>,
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
    pub fn new(tasks: Box<[Task]>) -> Self {
        Self { tasks, windows: Vec::new(), blocks: Vec::new() }
    }

    fn raise_starts(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.windows.sort_unstable_by_key(|window| window.earliest_start);
        self.blocks.resize(self.windows.len(), NO_BLOCK);
        for index in 0..self.windows.len() {
            let window = self.windows[index];
            if window.earliest_start < window.latest_start {
                state.spend(2 * self.windows.len());
                self.detect_precedences(&window, state)?;
                self.find_edges(window.latest_end(), state)?;
            }
        }
        Ok(())
    }

    /// Detectable precedences: a task comes after all those that must start before it can end.
    fn detect_precedences(&self, window: &Window, state: &mut State) -> Result<(), Conflict> {
        let precedes =
            |it: &Window| it.task != window.task && it.latest_start < window.earliest_end();
        let (mut work, mut block) = (0, NO_BLOCK);
        for (first, other) in self.windows.iter().enumerate().rev().filter(|(_, it)| precedes(it)) {
            work += other.duration;
            if other.earliest_start + work > block.earliest_end {
                block = Block { first, earliest_end: other.earliest_start + work };
            }
        }
        if block.earliest_end <= window.earliest_start {
            return Ok(());
        }
        let members = self.windows[block.first..].iter().filter(|it| precedes(it));
        let from = self.windows[block.first].earliest_start;
        let by = members.clone().map(|it| it.latest_start).fold(from, i64::max);
        let reason = (members.flat_map(|it| it.placement_reason(from, by, &self.tasks)))
            .chain(window.size_reason(&self.tasks))
            .chain([window.starts_from(by + 1 - window.duration, &self.tasks)]);
        state.imply(window.starts_from(block.earliest_end, &self.tasks), reason)
    }

    /// Edge finding: a task that doesn't fit among those that must end by `deadline` comes after
    /// them.
    fn find_edges(&mut self, deadline: i64, state: &mut State) -> Result<(), Conflict> {
        let (mut work, mut block) = (0, NO_BLOCK);
        for (first, window) in self.windows.iter().enumerate().rev() {
            if window.latest_end() <= deadline {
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
            if window.latest_end() <= deadline {
                (earlier, work) = (longest, work - window.duration);
                continue;
            }
            let earlier_is_crowded = earlier.earliest_end + window.duration > deadline;
            let crowd = if earlier_is_crowded { earlier } else { own };
            let crowd = Block { earliest_end: crowd.earliest_end + window.duration, ..crowd };
            let ahead = self.blocks[crowd.first];
            if crowd.earliest_end > deadline && ahead.earliest_end > window.earliest_start {
                let from = self.windows[crowd.first].earliest_start;
                let reason = (self.explain_crowd(crowd, deadline, ahead))
                    .chain(window.size_reason(&self.tasks))
                    .chain([window.starts_from(from, &self.tasks)]);
                state.imply(window.starts_from(ahead.earliest_end, &self.tasks), reason)?;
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
        members.filter(move |(_, it)| it.latest_end() <= deadline).flat_map(move |(index, it)| {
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
        Window::collect_consumers(&self.tasks, state, &mut self.windows);
        self.raise_starts(state)?;
        self.windows.iter_mut().for_each(|window| *window = window.mirrored());
        self.raise_starts(state)
    }
}
