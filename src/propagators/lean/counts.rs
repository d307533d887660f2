//! For the lean cardinality constraints: counts how many variables are fixed to each value, in each
//! scope.

use super::inbox::{Inbox, as_fixed, gap_around};
use crate::engine::{Atom, Cell, Change, Int, Lit, Past, State, Subscriptions};

/// A variable, and the number of the scope that it counts in. Scope 0 has no slots.
#[derive(Clone, Copy)]
pub struct Member {
    pub scope: Int,
    pub int: Int,
}

impl Member {
    /// A member that counts in [`ONLY_SCOPE`] if the literal is true, and otherwise nowhere.
    pub fn present_if(is_present: Lit, int: Int) -> Self {
        Self { scope: is_present.into(), int }
    }
}

/// A scope and a value.
pub type Key = (i64, i64);

/// The scope of a constraint that has one.
pub const ONLY_SCOPE: i64 = 1;

/// The counts are kept in slots. Each listed key has its own, and one last slot takes all other
/// keys.
pub struct Counts {
    pub(super) members: Box<[Member]>,
    /// Ascending.
    keys: Box<[Key]>,
    /// By slot.
    counts: Vec<Cell>,
    /// By member.
    is_counted: Vec<Cell>,
}

impl Counts {
    pub fn new(members: Box<[Member]>, keys: Box<[Key]>) -> Self {
        Self { members, keys, counts: Vec::new(), is_counted: Vec::new() }
    }

    /// Subscribes. With `n` members, item `i` of the inbox is the variable of member `i`, and item
    /// `n + i` is its scope.
    pub(super) fn attach(&mut self, on: &mut Subscriptions) {
        self.counts = (0..=self.keys.len()).map(|_| on.new_cell(0)).collect();
        for (index, &Member { scope, int }) in self.members.iter().enumerate() {
            self.is_counted.push(on.new_cell(0));
            Inbox::watch(on, index, Change::Fixed(int));
            Inbox::answer_for(on, index, int);
            if on.state().fixed(scope).is_none() {
                Inbox::watch(on, index, Change::Fixed(scope));
                Inbox::answer_for(on, self.members.len() + index, scope);
            }
        }
    }

    pub(super) fn own_slot(&self, key: Key) -> Option<usize> {
        self.keys.binary_search(&key).ok()
    }

    pub(super) fn slot(&self, key: Key) -> usize {
        self.own_slot(key).unwrap_or(self.keys.len())
    }

    pub(super) fn get(&self, slot: usize, state: &State) -> i64 {
        state.get(self.counts[slot])
    }

    /// Counts a member once its slot is known, and returns that slot.
    pub(super) fn note(&self, index: usize, state: &mut State) -> Option<usize> {
        let Member { scope, int } = self.members[index];
        let slot = match state.fixed(scope)? {
            0 => self.keys.len(),
            scope => self.slot((scope, state.fixed(int)?)),
        };
        (state.get(self.is_counted[index]) == 0).then(|| {
            state.set(self.is_counted[index], 1);
            state.set(self.counts[slot], self.get(slot, state) + 1);
            slot
        })
    }

    /// For each member that was fixed in the past: its slot, and the atoms that put it there.
    pub(super) fn takers(&self, past: Past) -> impl Iterator<Item = (usize, [Atom; 3])> {
        let fixed = move |int: Int| Some(past.lower(int)).filter(|&it| it == past.upper(int));
        self.members.iter().filter_map(move |&Member { scope, int }| {
            past.spend(1);
            let (number, is_in_scope) = (fixed(scope)?, as_fixed(scope, past));
            if number == 0 {
                return Some((self.keys.len(), [is_in_scope, Atom::TRUE, Atom::TRUE]));
            }
            let value = fixed(int)?;
            Some(match self.own_slot((number, value)) {
                Some(slot) => (slot, [is_in_scope, int.equals(value), Atom::TRUE]),
                None => {
                    let start = |scope: i64| self.keys.partition_point(|key| key.0 < scope);
                    let keys = &self.keys[start(number)..start(number + 1)];
                    let [below, above] = gap_around(int, value, keys, |key| key.1);
                    (self.keys.len(), [is_in_scope, below, above])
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
