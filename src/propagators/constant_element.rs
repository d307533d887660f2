//! `result = array[index]` for a long array of constants, on bounds and without literals.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Lookup, oriented};
use crate::engine::{Atom, Change, Conflict, Past, Priority, Propagator, State, Subscriptions};

/// The array is cut into blocks of this many entries, whose least and greatest are precomputed. A
/// range then costs one step for each block inside it, and one for each entry at its ends, so
/// larger blocks favour long ranges over short ones.
const BLOCK: usize = 64;
/// A reason looks at up to this many entries beyond each bound of the index, to see how far that
/// bound can be relaxed. A higher limit gives more general nogoods, and slower reasons.
const LONGEST_WIDENING: usize = 64;
/// Payloads 0 and 1 are the two bounds of the index, and 2 and 3 those of the result.
const RESULT: u32 = 2;

/// What all lookups into one array share.
pub struct ConstantArray {
    values: Box<[i64]>,
    /// By side and block: the position of the least entry.
    extremes: [Box<[usize]>; 2],
}

impl ConstantArray {
    pub fn new(values: Box<[i64]>) -> Self {
        let mut array = Self { values, extremes: Default::default() };
        let (length, starts) = (array.values.len(), (0..array.values.len()).step_by(BLOCK));
        array.extremes = [0, 1].map(|side| {
            let blocks = starts.clone().map(|start| start..length.min(start + BLOCK));
            blocks.filter_map(|block| block.min_by_key(|&it| array.entry(it, side))).collect()
        });
        array
    }

    pub fn values(&self) -> &[i64] {
        &self.values
    }

    /// Negated on side 1.
    fn entry(&self, position: usize, side: usize) -> i64 {
        if side == 0 { self.values[position] } else { -self.values[position] }
    }

    fn least(&self, positions: RangeInclusive<usize>, side: usize) -> usize {
        let (start, end) = (*positions.start(), positions.end() + 1);
        let inner_start = start.next_multiple_of(BLOCK).min(end);
        let inner_end = (end / BLOCK * BLOCK).max(inner_start);
        let inner = self.extremes[side][inner_start / BLOCK..inner_end / BLOCK].iter().copied();
        let candidates = (start..inner_start).chain(inner).chain(inner_end..end);
        candidates.min_by_key(|&it| self.entry(it, side)).unwrap_or(start)
    }
}

pub struct ConstantElement {
    array: Arc<ConstantArray>,
    lookup: Lookup,
    /// By side: the position that last kept the result's bound from rising.
    supports: [usize; 2],
}

impl ConstantElement {
    pub fn new(array: Arc<ConstantArray>, lookup: Lookup) -> Self {
        Self { array, lookup, supports: [0; 2] }
    }

    /// The array position for a value of the index, or on side 1 of its negation. Outside the
    /// array, it wraps to a position that doesn't exist.
    fn position(&self, value: i64, side: usize) -> usize {
        (if side == 0 { value } else { -value }).wrapping_sub(self.lookup.first) as usize
    }

    fn entry_at(&self, value: i64, side: usize) -> Option<i64> {
        self.array.values.get(self.position(value, side)).copied()
    }

    /// Relaxes one bound of the index outwards, over the neighbouring entries that pass a test.
    fn widened(&self, bound: i64, side: usize, past: Past, passes: impl Fn(i64) -> bool) -> Atom {
        let below =
            (1..=LONGEST_WIDENING as i64).map(|step| bound.saturating_sub(step).max(-i64::MAX));
        let steps = below.take_while(|&it| self.entry_at(it, side).is_some_and(&passes)).count();
        past.spend(steps / 4);
        oriented(self.lookup.index, side).at_least(bound - steps as i64)
    }

    fn trim_index(&self, side: usize, state: &mut State) -> Result<(), Conflict> {
        let (index, (least, most)) =
            (oriented(self.lookup.index, side), state.bounds(self.lookup.result));
        let (low, high) = state.bounds(index);
        let is_outside =
            |&it: &i64| !(least..=most).contains(&self.array.values[self.position(it, side)]);
        let steps = (low..=high).take_while(is_outside).count();
        state.spend(steps / 4);
        state.imply_lazily(index.at_least(low + steps as i64), side as u32)
    }

    fn bound_result(&mut self, side: usize, state: &mut State) -> Result<(), Conflict> {
        let (result, (low, high)) =
            (oriented(self.lookup.result, side), state.bounds(self.lookup.index));
        let (positions, support) =
            (self.position(low, 0)..=self.position(high, 0), self.supports[side]);
        if positions.contains(&support) && self.array.entry(support, side) <= state.lower(result) {
            return Ok(());
        }
        let length = (high - low) as usize;
        state.spend((length.min(BLOCK) + length / BLOCK) / 2);
        self.supports[side] = self.array.least(positions, side);
        state.imply_lazily(
            result.at_least(self.array.entry(self.supports[side], side)),
            RESULT + side as u32,
        )
    }
}

impl Propagator for ConstantElement {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        on.change(Change::Bounds(self.lookup.index));
        on.change(Change::Bounds(self.lookup.result));
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        (0..2).try_for_each(|side| self.trim_index(side, state))?;
        (0..2).try_for_each(|side| self.bound_result(side, state))
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (Lookup { index, result, .. }, side) = (self.lookup, payload as usize % 2);
        if payload >= RESULT {
            let bound = oriented(result, side).needed_lower(needed);
            let passes = |entry: i64| (if side == 0 { entry } else { -entry }) >= bound;
            return reason.extend(
                (0..2).map(|end| self.widened(past.lower(oriented(index, end)), end, past, passes)),
            );
        }
        let (index, least) = (oriented(index, side), past.lower(result));
        let (low, mut below, mut above) = (past.lower(index), i64::MIN, i64::MAX);
        let passed = low..index.needed_lower(needed);
        past.spend(passed.size_hint().0 / 4);
        for entry in passed.filter_map(|it| self.entry_at(it, side)) {
            if entry < least { below = below.max(entry) } else { above = above.min(entry) }
        }
        reason.push(self.widened(low, side, past, |entry| entry <= below || entry >= above));
        reason.extend((below > i64::MIN).then(|| result.at_least(below + 1)));
        reason.extend((above < i64::MAX).then(|| result.at_most(above - 1)));
    }
}
