//! The changes and prompts that a lean propagator has received, and helpers for answering a prompt.
//!
//! A propagator numbers the things that it watches, its *items*, as it likes. A *side* is 0 for a
//! lower bound and 1 for an upper one.

use crate::engine::{Atom, Change, Int, Past, State, Subscriptions};
use crate::propagators::oriented;

/// Each item has three tags: one for a prompt on either side, and one for a change.
const TAGS_PER_ITEM: usize = 3;

pub struct Inbox {
    tags: Vec<u32>,
}

impl Inbox {
    pub fn watch(on: &mut Subscriptions, item: usize, change: Change) {
        on.tagged(change, (TAGS_PER_ITEM * item + 2) as u32);
    }

    pub fn answer_for(on: &mut Subscriptions, item: usize, int: Int) {
        for side in 0..2 {
            on.tagged(Change::Prompt(oriented(int, side)), (TAGS_PER_ITEM * item + side) as u32);
        }
    }

    pub fn read(state: &mut State) -> Self {
        let mut tags = Vec::new();
        state.take_tags(&mut tags);
        tags.sort_unstable();
        tags.dedup();
        state.spend(tags.len());
        Self { tags }
    }

    /// Ascending.
    pub fn changed(&self) -> impl Iterator<Item = usize> {
        self.entries().filter(|entry| entry.1 == 2).map(|entry| entry.0)
    }

    /// Each item with its side, as [`oriented`] takes it.
    pub fn prompted(&self) -> impl Iterator<Item = (usize, usize)> {
        self.entries().filter(|entry| entry.1 < 2)
    }

    fn entries(&self) -> impl Iterator<Item = (usize, usize)> {
        self.tags.iter().map(|&tag| (tag as usize / TAGS_PER_ITEM, tag as usize % TAGS_PER_ITEM))
    }
}

/// The values of an integer within a `range` of one of its sides, starting from that side's bound.
/// Those removed at the root are left out, since skipping them needs no reason.
fn values_from(int: Int, side: usize, range: (i64, i64), root: Past) -> impl Iterator<Item = i64> {
    let sign = if side == 0 { 1 } else { -1 };
    root.values(oriented(int, side), range).map(move |value| sign * value)
}

/// Answers a prompt: the new bound that skips the run of barred values at one end of the domain.
/// Returns `None` if the end value isn't barred, or the integer is fixed.
pub(super) fn hop(
    int: Int,
    side: usize,
    state: &mut State,
    is_barred: impl Fn(i64, &State) -> bool,
) -> Option<Atom> {
    let (low, high) = state.bounds(oriented(int, side));
    let values = values_from(int, side, (low, high), state.at_root());
    let barred = values.take_while(|&it| low < high && is_barred(it, state));
    let (steps, last) = barred.enumerate().last()?;
    state.spend(steps);
    Some(oriented(int, side).at_least(if side == 0 { last } else { -last } + 1))
}

/// For the reason of a [`hop`]: the bound that it started from, and the values that it passed.
pub(super) fn hopped(
    int: Int,
    side: usize,
    needed: Atom,
    past: Past,
) -> (Atom, impl Iterator<Item = i64>) {
    let view = oriented(int, side);
    let low = past.lower(view);
    let values = values_from(int, side, (low, view.needed_lower(needed) - 1), past.root());
    (view.at_least(low), values.inspect(move |_| past.spend(1)))
}

/// The atom that an integer equals the value to which it was fixed in the past.
pub(super) fn as_fixed(int: Int, past: Past) -> Atom {
    int.equals(past.lower(int))
}

/// For a value that isn't in an ascending list: the atoms that put the integer strictly between the
/// list's two neighbouring entries. A reason that names the whole gap keeps search from trying its
/// values one by one.
pub(super) fn gap_around<T>(
    int: Int,
    value: i64,
    list: &[T],
    key: impl Fn(&T) -> i64,
) -> [Atom; 2] {
    let (below, above) = list.split_at(list.partition_point(|it| key(it) < value));
    let below = below.last().map_or(Atom::TRUE, |it| int.at_least(key(it) + 1));
    [below, above.first().map_or(Atom::TRUE, |it| int.at_most(key(it) - 1))]
}
