//! How many variables are fixed to each of some values.

use super::inbox::Inbox;
use crate::engine::{Atom, Cell, Change, Int, Lit, Past, State, Subscriptions};

/// Each value has a slot. A last slot is for all other values, and for the variables that are absent.
pub struct Counts {
    /// Each variable, and whether it is present.
    pub(super) members: Box<[(Int, Lit)]>,
    /// Ascending.
    values: Box<[i64]>,
    /// By slot.
    counts: Vec<Cell>,
    /// By variable.
    is_counted: Vec<Cell>,
}

impl Counts {
    pub fn new(members: Box<[(Int, Lit)]>, values: Box<[i64]>) -> Self {
        Self { members, values, counts: Vec::new(), is_counted: Vec::new() }
    }

    /// The variables become the items of the inbox.
    pub(super) fn attach(&mut self, on: &mut Subscriptions) {
        self.counts = (0..=self.values.len()).map(|_| on.new_cell(0)).collect();
        for (index, &(int, is_present)) in self.members.iter().enumerate() {
            self.is_counted.push(on.new_cell(0));
            Inbox::watch(on, index, Change::Fixed(int));
            if on.state().is_open(is_present) {
                Inbox::watch(on, index, Change::Fixed(is_present.into()));
            }
            Inbox::answer_for(on, index, int);
        }
    }

    pub(super) fn own_slot(&self, value: i64) -> Option<usize> {
        self.values.binary_search(&value).ok()
    }

    pub(super) fn slot(&self, value: i64) -> usize {
        self.own_slot(value).unwrap_or(self.values.len())
    }

    pub(super) fn get(&self, slot: usize, state: &State) -> i64 {
        state.get(self.counts[slot])
    }

    /// Counts a variable once its slot is known, and returns that slot.
    pub(super) fn note(&self, index: usize, state: &mut State) -> Option<usize> {
        let (int, is_present) = self.members[index];
        let slot = match state.is_false(is_present) {
            true => self.values.len(),
            false => self.slot(state.fixed(int).filter(|_| state.is_true(is_present))?),
        };
        (state.get(self.is_counted[index]) == 0).then(|| {
            state.set(self.is_counted[index], 1);
            state.set(self.counts[slot], self.get(slot, state) + 1);
            slot
        })
    }

    /// The slot of each variable that had one, and why.
    pub(super) fn takers(&self, past: Past) -> impl Iterator<Item = (usize, [Atom; 2])> {
        self.members.iter().filter_map(move |&(int, is_present)| {
            if past.is_true(!is_present) {
                return Some((self.values.len(), [(!is_present).into(), Atom::TRUE]));
            }
            let value = past.lower(int);
            let is_known = past.is_true(is_present) && value == past.upper(int);
            is_known.then(|| match self.values.binary_search(&value) {
                Ok(slot) => (slot, [int.equals(value), is_present.into()]),
                // The whole gap, so that search doesn't try its values one by one.
                Err(next) => {
                    let below = self.values[..next].last().map(|&it| int.at_least(it + 1));
                    let above = self.values.get(next).map(|&it| int.at_most(it - 1));
                    (self.values.len(), [below, above].map(|it| it.unwrap_or(Atom::TRUE)))
                }
            })
        })
    }

    /// By slot.
    pub(super) fn in_past(&self, past: Past) -> Vec<i64> {
        let mut counts = vec![0; self.counts.len()];
        self.takers(past).for_each(|(slot, _)| counts[slot] += 1);
        counts
    }
}
