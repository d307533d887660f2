//! The subscriptions of propagators to changes, and the queue of those that are waiting to run.

use std::collections::VecDeque;

use thin_vec::ThinVec;

use super::prefetch::prefetch;
use super::state::Cells;
use super::{Cell, Conflict, IntVar, Lit, Priority, PropagatorId};

/// Back-off for optional propagators: after each run, one is skipped once for every 16 runs on its
/// count of runs that pruned nothing. A lower number backs off faster, which saves time where the
/// propagator is useless and loses pruning where it isn't.
const IDLE_RUNS_PER_SKIP: u32 = 16;
/// A run that prunes takes this many off that count, and a run that fails divides it by 4. So a
/// propagator that prunes in more than one run out of nine isn't held back for long. Raising this
/// keeps less useful ones running.
const WORTH_OF_PRUNING: u32 = 8;
/// Even a propagator that never prunes runs once after this many skips, so that it can recover when
/// search reaches a part where it helps.
const MOST_SKIPS: u32 = 128;

#[derive(Clone, Copy)]
pub(super) enum Action {
    Wake,
    Tag(u32),
    Drain(Cell, i64),
}

#[derive(Clone, Copy)]
pub(super) struct Subscriber {
    pub propagator: PropagatorId,
    pub action: Action,
}

/// The subscribers of one signed variable. Only `raised` and `prompted` are used on a twin.
#[derive(Default)]
pub(super) struct VarSubscribers {
    pub raised: ThinVec<Subscriber>,
    pub fixed: ThinVec<Subscriber>,
    pub holed: ThinVec<Subscriber>,
    pub prompted: ThinVec<Subscriber>,
}

#[derive(Clone, Copy, Default)]
struct Backoff {
    idle_runs: u32,
    skips_left: u32,
}

#[derive(Default)]
struct Waiting {
    by_priority: [VecDeque<PropagatorId>; 4],
    /// By propagator: its priority, and whether it is waiting.
    status: Vec<(Priority, bool)>,
    tags: Vec<Vec<u32>>,
}

#[derive(Default)]
pub(super) struct Queue {
    of_lits: Vec<ThinVec<Subscriber>>,
    of_vars: Vec<VarSubscribers>,
    waiting: Waiting,
    backoffs: Vec<Backoff>,
}

impl Waiting {
    #[inline]
    fn wake(&mut self, propagator: PropagatorId) {
        let (priority, is_waiting) = &mut self.status[propagator.index()];
        if !std::mem::replace(is_waiting, true) {
            self.by_priority[*priority as usize].push_back(propagator);
        }
    }

    #[inline]
    fn notify(&mut self, subscribers: &[Subscriber], rise: i64, cells: &mut Cells) {
        for &Subscriber { propagator, action } in subscribers {
            match action {
                Action::Wake => {}
                Action::Tag(tag) => self.tags[propagator.index()].push(tag),
                Action::Drain(cell, weight) => {
                    let contents = cells.edit(cell);
                    contents.value -= weight * rise;
                    if contents.value >= contents.threshold {
                        continue;
                    }
                }
            }
            self.wake(propagator);
        }
    }
}

impl Queue {
    /// Registers a new propagator, and queues it for its first run.
    pub fn add(&mut self, propagator: PropagatorId, priority: Priority, tags: Vec<u32>) {
        self.waiting.status.push((priority, false));
        self.waiting.tags.push(tags);
        self.backoffs.push(Backoff::default());
        self.waiting.wake(propagator);
    }

    pub fn wake(&mut self, propagator: PropagatorId) {
        self.waiting.wake(propagator);
    }

    pub fn subscribe_to_lit(&mut self, lit: Lit, subscriber: Subscriber) {
        if self.of_lits.len() <= lit.index() {
            self.of_lits.resize_with(lit.index() + 1, ThinVec::new);
        }
        self.of_lits[lit.index()].push(subscriber);
    }

    pub fn of_var(&mut self, var: IntVar) -> &mut VarSubscribers {
        if self.of_vars.len() <= var.index() {
            self.of_vars.resize_with(var.index() + 1, VarSubscribers::default);
        }
        &mut self.of_vars[var.index()]
    }

    pub fn tags_mut(&mut self, propagator: PropagatorId) -> &mut Vec<u32> {
        &mut self.waiting.tags[propagator.index()]
    }

    #[inline]
    pub fn prefetch_address(&self, lit: Lit) {
        prefetch(self.of_lits.as_ptr().wrapping_add(lit.index()));
    }

    #[inline]
    pub fn prefetch_subscribers(&self, lit: Lit) {
        self.of_lits.get(lit.index()).into_iter().for_each(|it| prefetch(it.as_ptr()));
    }

    /// The propagator that has waited longest in a priority.
    #[inline]
    pub fn next_of(&self, priority: Priority) -> Option<PropagatorId> {
        self.waiting.by_priority[priority as usize].front().copied()
    }

    /// Tells a literal's subscribers that it is true. Like `announce_var`, it returns their number.
    #[inline]
    pub fn announce_lit(&mut self, lit: Lit, cells: &mut Cells) -> usize {
        let Some(subscribers) = self.of_lits.get(lit.index()) else { return 0 };
        self.waiting.notify(subscribers, 1, cells);
        subscribers.len()
    }

    #[inline]
    pub fn announce_var(
        &mut self,
        var: IntVar,
        list: impl FnOnce(&VarSubscribers) -> &[Subscriber],
        rise: i64,
        cells: &mut Cells,
    ) -> usize {
        let subscribers = self.of_vars.get(var.index()).map_or(&[][..], list);
        self.waiting.notify(subscribers, rise, cells);
        subscribers.len()
    }

    /// Takes the next propagator to run: the one that has waited longest in the earliest priority.
    #[inline]
    pub fn pop(&mut self) -> Option<(PropagatorId, Priority)> {
        loop {
            let propagator = self.waiting.by_priority.iter_mut().find_map(VecDeque::pop_front)?;
            let (priority, is_waiting) = &mut self.waiting.status[propagator.index()];
            *is_waiting = false;
            if *priority == Priority::Optional && self.backoffs[propagator.index()].skips_left > 0 {
                self.backoffs[propagator.index()].skips_left -= 1;
            } else {
                return Some((propagator, *priority));
            }
        }
    }

    /// Updates an optional propagator's back-off after a run, which failed, pruned or did nothing.
    pub fn rate(&mut self, propagator: PropagatorId, pruned: Result<bool, Conflict>) {
        let backoff = &mut self.backoffs[propagator.index()];
        backoff.idle_runs = match pruned {
            Err(Conflict) => backoff.idle_runs / 4,
            Ok(true) => backoff.idle_runs.saturating_sub(WORTH_OF_PRUNING),
            Ok(false) => (backoff.idle_runs + 1).min(MOST_SKIPS * IDLE_RUNS_PER_SKIP),
        };
        backoff.skips_left = backoff.idle_runs / IDLE_RUNS_PER_SKIP;
    }

    pub fn clear(&mut self) {
        let Waiting { by_priority, status, tags } = &mut self.waiting;
        for propagator in by_priority.iter_mut().flat_map(|queue| queue.drain(..)) {
            status[propagator.index()].1 = false;
            tags[propagator.index()].clear();
        }
    }
}
