//! Lean global cardinality, by counting the variables that are fixed.
//!
//! A value's *amount*, its variable in the constraint, is at least its count so far. All amounts
//! add up to no more than the number of members. Once every member is fixed, these two rules make
//! each amount exact.

use super::counts::{Counts, Key, Member};
use super::inbox::{Inbox, as_fixed, hop, hopped};
use crate::engine::{Atom, Cell, Conflict, Int, Past, Priority, Propagator, State, Subscriptions};
use crate::propagators::notes::Notes;

#[derive(Clone, Copy)]
enum Rule {
    /// By slot.
    AtLeastCount(usize),
    /// The amounts' lower bounds take up all the members.
    NoneToSpare,
    /// An item of the inbox, and a side.
    AvoidsFull(usize, usize),
}

pub struct Tally {
    counts: Counts,
    /// By slot. None is negative, or above the number of members.
    amounts: Box<[Int]>,
    /// The slack, which is the number of members less the amounts' lower bounds, and a flag that
    /// the amounts have been fixed because it is 0.
    cells: Option<[Cell; 2]>,
    notes: Notes<Rule>,
}

impl Tally {
    pub fn new(counts: Counts, amounts: Box<[Int]>) -> Self {
        Self { counts, amounts, cells: None, notes: Notes::new() }
    }

    /// A member is a variable and a scope. Returns the one of these that an item stands for, the
    /// other one, and a function from their values, in that order, to the key.
    fn halves(&self, item: usize) -> (Int, Int, fn(i64, i64) -> Key) {
        let members = &self.counts.members;
        let Member { scope, int } = members[item % members.len()];
        match item < members.len() {
            true => (int, scope, |value, scope| (scope, value)),
            false => (scope, int, |scope, value| (scope, value)),
        }
    }

    /// Whether a key with a slot of its own has no room for another member.
    fn is_full(&self, key: Key, state: &State) -> bool {
        let is_full = |slot: usize| self.counts.get(slot, state) >= state.upper(self.amounts[slot]);
        self.counts.own_slot(key).is_some_and(is_full)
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
        let slack = on.new_cell(self.counts.members.len() as i64 - demand);
        self.amounts.iter().for_each(|amount| on.drain(slack, amount.scale, amount.base));
        self.cells = Some([slack, on.new_cell(0)]);
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let (inbox, [slack, is_closed]) =
            (Inbox::read(state), self.cells.expect("it has subscribed"));
        let mut slack = state.get(slack);
        if slack < 0 {
            let demands: Vec<Atom> = self.demands(|it| state.lower(it)).collect();
            return state.fail(demands);
        }
        for index in inbox.changed() {
            if let Some(slot) = self.counts.note(index, state) {
                let (amount, count) = (self.amounts[slot], self.counts.get(slot, state));
                slack -= (count - state.lower(amount)).max(0);
                self.notes.imply(amount.at_least(count), Rule::AtLeastCount(slot), state)?;
            }
        }
        if slack == 0 && state.get(is_closed) == 0 {
            state.set(is_closed, 1);
            state.spend(self.amounts.len());
            for amount in &self.amounts {
                self.notes.imply(amount.at_most(state.lower(*amount)), Rule::NoneToSpare, state)?;
            }
        }
        for (item, side) in inbox.prompted() {
            let (int, other, key) = self.halves(item);
            if let Some(held) = state.fixed(other)
                && let Some(bound) =
                    hop(int, side, state, |it, state| self.is_full(key(it, held), state))
            {
                self.notes.imply(bound, Rule::AvoidsFull(item, side), state)?;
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
            Rule::NoneToSpare => reason.extend(self.demands(|it| past.lower(it))),
            Rule::AvoidsFull(item, side) => {
                let (int, other, key) = self.halves(item);
                let (start, values) = hopped(int, side, needed, past);
                // By slot that was passed: how many members it has.
                let mut counts = vec![None; self.amounts.len()];
                past.spend(counts.len() / 4);
                values
                    .for_each(|it| counts[self.counts.slot(key(it, past.lower(other)))] = Some(0));
                for (slot, atoms) in takers {
                    if let Some(count) = &mut counts[slot] {
                        *count += 1;
                        reason.extend(atoms);
                    }
                }
                let limit = |(amount, count): (&Int, Option<i64>)| Some(amount.at_most(count?));
                reason.extend(self.amounts.iter().zip(counts).filter_map(limit));
                reason.extend([start, as_fixed(other, past)]);
            }
        }
    }
}
