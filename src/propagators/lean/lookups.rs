//! All element constraints on one long array of variables, which is watched only once.

use super::inbox::{Inbox, hop, hopped};
use crate::engine::{
    Atom, Change, Conflict, Int, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::pace::Pace;

/// `result = array[index]`. The index has only values of the array's, which start at `first`.
#[derive(Clone, Copy)]
pub struct Lookup {
    pub index: Int,
    pub first: i64,
    pub result: Int,
}

/// The items of its inbox are the lookups, and then the entries. A payload is `2 * lookup + side`.
pub struct Lookups {
    entries: Box<[Int]>,
    lookups: Box<[Lookup]>,
    /// By position: the lookups whose index was fixed to it, and may still be.
    readers: Vec<Vec<usize>>,
    pace: Pace,
}

/// If the bounds of two integers don't overlap, the two atoms that say so.
fn apart(a: Int, b: Int, lower: impl Fn(Int) -> i64) -> Option<[Atom; 2]> {
    let is_below = |&(low, high): &(Int, Int)| -lower(-low) < lower(high);
    let (low, high) = [(a, b), (b, a)].into_iter().find(is_below)?;
    Some([low.at_most(lower(high) - 1), high.at_least(lower(high))])
}

impl Lookups {
    pub fn new(entries: Box<[Int]>, lookups: Box<[Lookup]>) -> Self {
        Self { readers: vec![Vec::new(); entries.len()], entries, lookups, pace: Pace::default() }
    }

    fn position(&self, lookup: usize, state: &State) -> Option<usize> {
        let Lookup { index, first, .. } = self.lookups[lookup];
        Some((state.fixed(index)? - first) as usize)
    }

    fn equate(&self, lookup: usize, position: usize, state: &mut State) -> Result<(), Conflict> {
        let (Lookup { index, first, result }, entry) =
            (self.lookups[lookup], self.entries[position]);
        let is_chosen = index.equals(first + position as i64);
        for (target, source) in
            [(result, entry), (entry, result), (-result, -entry), (-entry, -result)]
        {
            let low = state.lower(source);
            if self.pace.allows_push(target, state) {
                state.imply(target.at_least(low), [is_chosen, source.at_least(low)])?;
            }
        }
        Ok(())
    }
}

impl Propagator for Lookups {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        for (item, lookup) in self.lookups.iter().enumerate() {
            Inbox::watch(on, item, Change::Fixed(lookup.index));
            Inbox::watch(on, item, Change::Bounds(lookup.result));
            Inbox::answer_for(on, item, lookup.index);
        }
        for (&entry, item) in self.entries.iter().zip(self.lookups.len()..) {
            Inbox::watch(on, item, Change::Bounds(entry));
        }
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        self.pace.count_run(state);
        let inbox = Inbox::read(state);
        for item in inbox.changed() {
            if let Some(position) = item.checked_sub(self.lookups.len()) {
                let mut readers = std::mem::take(&mut self.readers[position]);
                readers.retain(|&lookup| self.position(lookup, state) == Some(position));
                self.readers[position] = readers;
                self.readers[position]
                    .iter()
                    .try_for_each(|&it| self.equate(it, position, state))?;
            } else if let Some(position) = self.position(item, state) {
                if !self.readers[position].contains(&item) {
                    self.readers[position].push(item);
                }
                self.equate(item, position, state)?;
            }
        }
        for (item, side) in inbox.prompted() {
            let Lookup { index, first, result } = self.lookups[item];
            let differs = |value: i64, state: &State| {
                apart(self.entries[(value - first) as usize], result, |it| state.lower(it))
                    .is_some()
            };
            if let Some(bound) = hop(index, side, state, differs) {
                state.imply_lazily(bound, (2 * item + side) as u32)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let Lookup { index, first, result } = self.lookups[payload as usize / 2];
        let (start, values) = hopped(index, payload as usize % 2, needed, past);
        let entries = values.map(|value| self.entries[(value - first) as usize]);
        let bounds = entries.filter_map(|entry| apart(entry, result, |it| past.lower(it)));
        reason.extend(bounds.flatten().chain([start]));
    }
}
