//! A set of decision levels, and the literal block distance (LBD) that it counts (Audemard and Simon,
//! *Predicting Learnt Clauses Quality in Modern SAT Solvers*).

use crate::engine::State;
use crate::engine::state::Position;

#[derive(Default)]
pub(in crate::engine) struct LevelSet {
    /// By level: it is in the set if it has the current stamp.
    stamps: Vec<u64>,
    stamp: u64,
}

impl LevelSet {
    pub(super) fn reset(&mut self, levels: usize) {
        self.stamps.resize(self.stamps.len().max(levels + 1), 0);
        self.stamp += 1;
    }

    pub(super) fn insert(&mut self, level: u32) -> bool {
        std::mem::replace(&mut self.stamps[level as usize], self.stamp) != self.stamp
    }

    pub(super) fn contains(&self, level: u32) -> bool {
        self.stamps[level as usize] == self.stamp
    }

    /// How many levels some events lie on, or `limit` if that is less. Those on a level of many decisions may
    /// have nothing in common, so each of them counts.
    pub fn lbd(
        &mut self,
        events: impl Iterator<Item = Position>,
        limit: u32,
        state: &State,
    ) -> u32 {
        self.reset(state.level());
        events
            .map(|it| state.event(it).level)
            .filter(|&level| self.insert(level) || state.has_many_decisions(level))
            .take(limit as usize)
            .count() as u32
    }
}
