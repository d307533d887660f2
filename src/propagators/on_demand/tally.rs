//! Global cardinality, by counting the variables that are fixed.
//!
//! Each amount is at least its count, and the amounts add up to no more than there are variables.
//! Once all are fixed, that makes each amount exact.

use super::counts::Counts;
use super::inbox::{Inbox, hop, hopped};
use crate::engine::{Atom, Cell, Conflict, Int, Past, Priority, Propagator, State, Subscriptions};
use crate::propagators::notes::Notes;

#[derive(Clone, Copy)]
enum Rule {
    /// By slot.
    AtLeastCount(usize),
    /// A side of a variable.
    AvoidsFull(usize, usize),
}

pub struct Tally {
    counts: Counts,
    /// By slot. None is negative, or above the number of variables.
    amounts: Box<[Int]>,
    /// The number of variables, less the amounts' lower bounds.
    slack: Option<Cell>,
    notes: Notes<Rule>,
}

impl Tally {
    pub fn new(counts: Counts, amounts: Box<[Int]>) -> Self {
        Self { counts, amounts, slack: None, notes: Notes::new() }
    }

    /// Whether a value with a slot of its own has no room for another variable.
    fn is_full(&self, value: i64, has_slack: bool, state: &State) -> bool {
        self.counts.own_slot(value).is_some_and(|slot| {
            let (least, most) = state.bounds(self.amounts[slot]);
            self.counts.get(slot, state) >= if has_slack { most } else { least }
        })
    }

    fn demands(&self, lower: impl Fn(Int) -> i64) -> impl Iterator<Item = Atom> {
        self.amounts.iter().map(move |&amount| amount.at_least(lower(amount)))
    }
}

impl Propagator for Tally {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.notes.attach(on);
        self.counts.attach(on);
        let demand: i64 = self.amounts.iter().map(|&amount| on.state().lower(amount)).sum();
        let slack = *self.slack.insert(on.new_cell(self.counts.members.len() as i64 - demand));
        self.amounts.iter().for_each(|amount| on.drain(slack, amount.scale, amount.base));
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let inbox = Inbox::read(state);
        let slack = self.slack.map_or(0, |slack| state.get(slack));
        if slack < 0 {
            let demands: Vec<Atom> = self.demands(|it| state.lower(it)).collect();
            return state.fail(demands);
        }
        for index in inbox.changed() {
            if let Some(slot) = self.counts.note(index, state) {
                let bound = self.amounts[slot].at_least(self.counts.get(slot, state));
                self.notes.imply(bound, Rule::AtLeastCount(slot), state)?;
            }
        }
        for (index, side) in inbox.prompted() {
            let (int, is_present) = self.counts.members[index];
            let is_full = |value: i64, state: &State| self.is_full(value, slack > 0, state);
            if state.is_true(is_present)
                && let Some(bound) = hop(int, side, state, is_full)
            {
                self.notes.imply(bound, Rule::AvoidsFull(index, side), state)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let takers = self.counts.takers(past);
        match self.notes.get(payload) {
            Rule::AtLeastCount(slot) => {
                let count = self.amounts[slot].needed_lower(needed) as usize;
                reason.extend(takers.filter(|it| it.0 == slot).take(count).flat_map(|it| it.1));
            }
            Rule::AvoidsFull(index, side) => {
                let (int, is_present) = self.counts.members[index];
                let (start, values) = hopped(int, side, needed, past);
                // By slot that was passed: how many variables it has.
                let mut counts = vec![None; self.amounts.len()];
                values.for_each(|value| counts[self.counts.slot(value)] = Some(0));
                for (slot, atoms) in takers {
                    if let Some(count) = &mut counts[slot] {
                        *count += 1;
                        reason.extend(atoms);
                    }
                }
                let limits = self
                    .amounts
                    .iter()
                    .zip(counts)
                    .filter_map(|(it, count)| Some(it.at_most(count?)));
                let (held, wanting): (Vec<_>, Vec<_>) = limits.partition(|&it| past.holds(it));
                reason.extend(held.into_iter().chain([start, is_present.into()]));
                if !wanting.is_empty() {
                    reason.extend(self.demands(|it| past.lower(it)));
                }
            }
        }
    }
}
