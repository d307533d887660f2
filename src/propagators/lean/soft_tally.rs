//! Lean soft cardinality, by counting the variables that are fixed.
//!
//! Each variable beyond a value's upper quota is an overflow. Each one beyond its lower quota is
//! *lost* to the other values, and once more are lost than can be spared, that is an underflow.

use super::counts::{Counts, ONLY_SCOPE};
use super::inbox::{Inbox, hop, hopped};
use crate::engine::{
    Atom, Cell, Conflict, Int, Past, Priority, Propagator, State, Subscriptions, saturate,
};

/// The payload for the bound on the violation. The others are `2 * variable + side`.
const VIOLATION: u32 = u32::MAX;

/// How many variables are beyond their values' lower quotas, and how many beyond the upper ones.
type Excess = [i64; 2];

pub struct SoftTally {
    /// All its variables are present.
    counts: Counts,
    /// By slot: the least and the most.
    limits: Box<[[i64; 2]]>,
    /// The number of variables, less all the least counts.
    spare: i128,
    /// Whether the violation is the sum of overflow and underflow, and not the greater.
    is_sum: bool,
    violation: Int,
    excess: Option<[Cell; 2]>,
}

impl SoftTally {
    pub fn new(counts: Counts, limits: &[(i64, i64)], is_sum: bool, violation: Int) -> Self {
        let wanted: i128 = limits.iter().map(|it| i128::from(it.0)).sum();
        let spare = counts.members.len() as i128 - wanted;
        let limits = limits.iter().map(|&it| it.into()).collect();
        Self { counts, limits, spare, is_sum, violation, excess: None }
    }

    fn least_violation(&self, [lost, over]: Excess) -> i64 {
        let (under, over) = ((i128::from(lost) - self.spare).max(0), i128::from(over));
        saturate(if self.is_sum { over + under } else { over.max(under) })
    }

    /// The excess after one more variable joins the `count` that a slot already has.
    fn joined(&self, excess: Excess, slot: usize, count: i64) -> Excess {
        [0, 1].map(|it| excess[it] + i64::from(count >= self.limits[slot][it]))
    }

    /// Adds the fixed variables that cause the excess, counting one more variable in each `passed`
    /// slot. If the overflow alone accounts for the `violation`, those that are only lost are left
    /// out.
    fn explain_excess(&self, violation: i64, passed: &[usize], past: Past, reason: &mut Vec<Atom>) {
        let mut counts = self.counts.in_past(past);
        past.spend(counts.len() / 4);
        let over: i64 = counts.iter().zip(&self.limits).map(|(n, it)| (n - it[1]).max(0)).sum();
        let are_full = passed.iter().all(|&slot| counts[slot] >= self.limits[slot][1]);
        let overflow = over + i64::from(are_full && !passed.is_empty());
        let limit = usize::from(self.least_violation([0, overflow]) >= violation);
        passed.iter().for_each(|&slot| counts[slot] += 1);
        let takers = self.counts.takers(past);
        reason.extend(
            takers.filter(|it| counts[it.0] > self.limits[it.0][limit]).flat_map(|it| it.1),
        );
    }
}

impl Propagator for SoftTally {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.counts.attach(on);
        self.excess = Some([on.new_cell(0), on.new_cell(0)]);
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let (inbox, cells) = (Inbox::read(state), self.excess.expect("it has subscribed"));
        let mut excess = cells.map(|cell| state.get(cell));
        for index in inbox.changed() {
            if let Some(slot) = self.counts.note(index, state) {
                excess = self.joined(excess, slot, self.counts.get(slot, state) - 1);
            }
        }
        cells.into_iter().zip(excess).for_each(|(cell, value)| state.set(cell, value));
        state.imply_lazily(self.violation.at_least(self.least_violation(excess)), VIOLATION)?;
        for (index, side) in inbox.prompted() {
            let is_too_dear = |value: i64, state: &State| {
                self.counts.own_slot((ONLY_SCOPE, value)).is_some_and(|slot| {
                    let excess = self.joined(excess, slot, self.counts.get(slot, state));
                    self.least_violation(excess) > state.upper(self.violation)
                })
            };
            if let Some(bound) = hop(self.counts.members[index].int, side, state, is_too_dear) {
                state.imply_lazily(bound, (2 * index + side) as u32)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        if payload == VIOLATION {
            return self.explain_excess(self.violation.needed_lower(needed), &[], past, reason);
        }
        let (int, most) =
            (self.counts.members[payload as usize / 2].int, past.upper(self.violation));
        let (start, values) = hopped(int, payload as usize % 2, needed, past);
        let passed: Vec<usize> =
            values.filter_map(|it| self.counts.own_slot((ONLY_SCOPE, it))).collect();
        reason.extend([start, self.violation.at_most(most)]);
        self.explain_excess(most + 1, &passed, past, reason);
    }
}
