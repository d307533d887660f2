//! The order in which groups are tried: many at once, then by halves, and the hard ones last.

use std::collections::VecDeque;

/// Multiplies the patience for a group each time that its search runs out.
const DEEPENING: u64 = 4;

/// Groups that are tried together, in ascending order.
pub(super) struct Batch {
    pub groups: Vec<usize>,
    /// The work that their search may take.
    pub patience: u64,
}

/// The front is next.
pub(super) struct Queue(VecDeque<Batch>);

impl Queue {
    pub fn new(batches: impl IntoIterator<Item = Vec<usize>>, patience: u64) -> Self {
        Self(batches.into_iter().map(|groups| Batch { groups, patience }).collect())
    }

    pub fn pop(&mut self) -> Option<Batch> {
        std::iter::from_fn(|| self.0.pop_front()).find(|batch| !batch.groups.is_empty())
    }

    pub fn retry(&mut self, batch: Batch) {
        self.0.push_front(batch);
    }

    /// Queues the halves of a batch. A single group has none.
    pub fn split(&mut self, Batch { mut groups, patience }: Batch) {
        if groups.len() > 1 {
            let second_half = groups.split_off(groups.len() / 2);
            [second_half, groups]
                .into_iter()
                .for_each(|groups| self.retry(Batch { groups, patience }));
        }
    }

    /// For a batch whose search has run out. The other groups may make it easier meanwhile.
    pub fn postpone(&mut self, batch: Batch) {
        match batch.groups.len() {
            1 => self
                .0
                .push_back(Batch { patience: batch.patience.saturating_mul(DEEPENING), ..batch }),
            _ => self.split(batch),
        }
    }
}
