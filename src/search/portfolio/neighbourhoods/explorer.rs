//! A solution that moves within neighbourhoods: to a better one if it can, or else to an equal one.
//!
//! When that has led nowhere for a while, it may get a little worse than the best (Dueck, *New
//! Optimization Heuristics: The Great Deluge Algorithm and the Record-to-Record Travel*).

use std::sync::Arc;

use fastrand::Rng;

use crate::engine::{Atom, Int, Snapshot};
use crate::search::worker::{Outcome, Scout};

/// In each neighbourhood, looking for a better solution may take 20 conflicts, and so may the moves
/// to equal ones. Raising this makes neighbourhoods adapt to be larger and fewer.
const CONFLICTS: u64 = 20;
/// The most moves to other solutions in one neighbourhood. More drift further before the next try
/// for a better one.
const MOVES_PER_NEIGHBOURHOOD: usize = 3;
/// After 20 neighbourhoods in a row without a better solution, it may move to a worse one. Lowering
/// this leaves a plateau sooner.
const PATIENCE: u64 = 20;
/// A worse solution may cost 1 more than the record, plus a thousandth of it. A smaller divisor
/// lets it climb out of deeper valleys, and spend more time among poor solutions.
const DEVIATION_DIVISOR: i64 = 1_000;

pub(super) struct Explorer<'a> {
    pub scout: Scout<'a>,
    cost: Int,
    /// The least cost that it has had or heard of.
    record: i64,
    /// The neighbourhoods in a row that had no better solution.
    failures: u64,
}

impl<'a> Explorer<'a> {
    pub fn new(scout: Scout<'a>, cost: Int) -> Self {
        Self { record: scout.value(cost), scout, cost, failures: 0 }
    }

    /// Jumps to the incumbent, if that beats its record.
    pub fn follow(&mut self, incumbent: &Arc<Snapshot>) {
        let cost = incumbent.value(self.cost, self.scout.state());
        if cost < self.record {
            self.scout.jump_to(incumbent);
            self.record = cost;
        }
    }

    /// Whether it stands at a better solution than any that it has followed.
    pub fn beats_record(&self) -> bool {
        self.scout.value(self.cost) < self.record
    }

    /// Like `beats_record`, but also updates the record, so it is true only once for each solution.
    pub fn claims_record(&mut self) -> bool {
        let is_record = self.beats_record();
        self.record = self.record.min(self.scout.value(self.cost));
        is_record
    }

    /// Searches one neighbourhood, in which the `kept` atoms hold. If it finds no better solution,
    /// it forces one `free` integer after another off its value, to move along the plateau. Returns
    /// how the search for a better solution ended.
    pub fn explore(&mut self, mut kept: Vec<Atom>, free: &[Int], rng: &mut Rng) -> Outcome {
        let (cost, [mut to_improve, mut to_move]) = (self.scout.value(self.cost), [CONFLICTS; 2]);
        kept.push(self.cost.at_most(cost - 1));
        let outcome = self.scout.go(&kept, &mut to_improve);
        if outcome == Outcome::Solved {
            self.failures = 0;
            self.improve_further(kept, cost);
            return outcome;
        }
        self.failures += 1;
        let is_stuck = self.failures > PATIENCE;
        let deviation = 1 + (self.record / DEVIATION_DIVISOR).abs();
        let limit = if is_stuck { self.record.saturating_add(deviation) } else { cost };
        kept.pop();
        kept.push(self.cost.at_most(limit));
        let mut moves = 0;
        for &int in free {
            kept.push(self.change(int, rng));
            moves += usize::from(self.scout.go(&kept, &mut to_move) == Outcome::Solved);
            kept.pop();
            if to_move == 0
                || moves == MOVES_PER_NEIGHBOURHOOD
                || self.scout.value(self.cost) < cost
            {
                break;
            }
        }
        if is_stuck && moves > 0 {
            self.failures = 0;
        }
        outcome
    }

    /// Keeps asking to double the gain that it has made since its cost was `first`, until that
    /// fails. The last of the assumptions must be the bound on the cost.
    fn improve_further(&mut self, mut assumptions: Vec<Atom>, first: i64) {
        let mut conflicts = CONFLICTS;
        loop {
            let cost = self.scout.value(self.cost);
            assumptions.pop();
            assumptions.push(self.cost.at_most(cost.saturating_sub(first.saturating_sub(cost))));
            if self.scout.go(&assumptions, &mut conflicts) != Outcome::Solved {
                break;
            }
        }
    }

    /// An atom that takes an integer away from its value, without making a literal for that.
    fn change(&self, int: Int, rng: &mut Rng) -> Atom {
        let (value, state) = (self.scout.value(int), self.scout.state());
        let root = state.at_root();
        if state.has_literal(int.equals(value)) {
            int.differs_from(value)
        } else if value == root.lower(int) || (value < root.upper(int) && rng.bool()) {
            int.at_least(value + 1)
        } else {
            int.at_most(value - 1)
        }
    }
}
