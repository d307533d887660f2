//! A table on bit sets of its rows, to domain consistency and without a literal for any row
//! (Demeulenaere et al., *Compact-Table: Efficiently Filtering Table Constraints with Reversible
//! Sparse Bit-Sets*). A [key](Supports) has only its bounds read and moved.

mod supports;

use std::ops::Range;
use std::sync::Arc;

pub use supports::{Supports, column_values};

use super::notes::Stack;
use crate::engine::{
    Atom, Cell, Change, Conflict, Int, Lit, Past, Priority, Propagator, State, Subscriptions,
};
use supports::{first_row, last_row, mask, words_of};

/// Other constraints keep each column within its values in the table. A tag or a payload is an
/// index into `Supports::values`; the next two numbers stand for the key's lower and upper bound.
pub struct CompactTable {
    supports: Arc<Supports>,
    /// By value.
    lits: Box<[Lit]>,
    key: Option<Int>,
    /// The rows that are left, now and at the root.
    live: Vec<u64>,
    live_at_root: Vec<u64>,
    /// The old contents of changed words of `live`, to be put back after backtracking.
    overwritten: Stack<(u32, u64)>,
    /// The indices of the words, with those that still have a live row first, and how many those
    /// are.
    order: Vec<u32>,
    live_words: Option<Cell>,
    /// By value: the word that last supported it.
    residues: Vec<u32>,
    tags: Vec<u32>,
    /// Scratch space: values, and words with some of their rows.
    chosen: Vec<usize>,
    unexplained: Vec<(u32, u64)>,
}

impl CompactTable {
    pub fn new(supports: Arc<Supports>, lits: Box<[Lit]>, key: Option<Int>) -> Self {
        let (live, order) = (vec![u64::MAX; supports.words], (0..supports.words as u32).collect());
        let (live_at_root, overwritten, residues) =
            (live.clone(), Stack::new(), vec![0; lits.len()]);
        let (live_words, tags, chosen, unexplained) = Default::default();
        Self {
            supports,
            lits,
            key,
            live,
            live_at_root,
            overwritten,
            order,
            live_words,
            residues,
            tags,
            chosen,
            unexplained,
        }
    }

    /// Intersects the live rows with a set that `kept` gives word by word. `count` is the number of
    /// words that have live rows, and the result is their new number.
    #[inline]
    fn filter_rows(
        &mut self,
        mut count: usize,
        state: &mut State,
        kept: impl Fn(&Self, usize) -> u64,
    ) -> usize {
        for place in (0..count).rev() {
            let word = self.order[place];
            let old = self.live[word as usize];
            let new = old & kept(self, word as usize);
            if new != old {
                self.overwritten.push_above_root((word, old), state);
                self.live[word as usize] = new;
                if new == 0 {
                    count -= 1;
                    self.order.swap(place, count);
                }
            }
        }
        count
    }

    /// Drops the rows that use a value which was removed from a column. It works from the removed
    /// values or from the remaining ones, whichever are fewer.
    fn filter_by_column(&mut self, column: usize, count: usize, state: &mut State) -> usize {
        let values = self.supports.columns[column].clone();
        let from = self.tags.partition_point(|&it| (it as usize) < values.start);
        let named =
            self.tags[from..].iter().map(|&it| it as usize).take_while(|&it| it < values.end);
        self.chosen.clear();
        self.chosen.extend(named.filter(|&it| state.is_false(self.lits[it])));
        if self.chosen.is_empty() {
            return count;
        }
        let left = values.filter(|&it| !state.is_false(self.lits[it]));
        let keeps = left.clone().count() < self.chosen.len();
        if keeps {
            self.chosen.clear();
            self.chosen.extend(left);
        }
        state.spend(count * (1 + self.chosen.len()) / 4);
        self.filter_rows(count, state, |table, word| {
            let rows = table.chosen.iter().fold(0, |all, &it| all | table.supports.of(it)[word]);
            if keeps { rows } else { !rows }
        })
    }

    fn bound_key(&self, key: Int, state: &mut State) -> Result<(), Conflict> {
        let (rows, live) = (self.supports.within(state.bounds(key)), |word: usize| self.live[word]);
        let Some((first, last)) = first_row(rows.clone(), live).zip(last_row(rows, live)) else {
            // With no row left, every value has just been removed, and that raises the conflict.
            return Ok(());
        };
        let payload = self.lits.len() as u32;
        state.imply_lazily(key.at_least(self.supports.keys[first]), payload)?;
        state.imply_lazily(key.at_most(self.supports.keys[last]), payload + 1)
    }

    fn filter_values(&mut self, count: usize, state: &mut State) -> Result<(), Conflict> {
        state.spend(self.lits.len() / 2);
        for (value, (&lit, residue)) in self.lits.iter().zip(&mut self.residues).enumerate() {
            let rows = self.supports.of(value);
            let supports = |&word: &u32| rows[word as usize] & self.live[word as usize] != 0;
            if state.is_false(lit) || supports(residue) {
                continue;
            }
            let place = self.order[..count].iter().position(supports);
            state.spend(place.unwrap_or(count) / 4);
            match place {
                Some(place) => *residue = self.order[place],
                None => state.imply_lazily((!lit).into(), value as u32)?,
            }
        }
        Ok(())
    }

    /// Takes the rows that have a value off the unexplained ones, or with `lacking` those that
    /// don't have it. Returns whether there were any.
    fn account_for(&mut self, value: usize, lacking: bool) -> bool {
        let (rows, flip, mut has_any) =
            (self.supports.of(value), if lacking { u64::MAX } else { 0 }, false);
        self.unexplained.retain_mut(|(word, bits)| {
            let gone = *bits & (rows[*word as usize] ^ flip);
            has_any |= gone != 0;
            *bits ^= gone;
            *bits != 0
        });
        has_any
    }

    /// Adds literals to the reason until they rule out every unexplained row. It uses all columns
    /// but that of the value `own`. A fixed column rules out the most rows with one literal, so
    /// those are tried first.
    ///
    /// Returns each value that it used, with `true` if that was assigned and `false` if it was
    /// removed.
    fn explain_rows(
        &mut self,
        own: usize,
        past: Past,
        reason: &mut Vec<Atom>,
    ) -> Vec<(usize, bool)> {
        let (supports, mut named) = (Arc::clone(&self.supports), Vec::new());
        let others = supports.columns.iter().filter(|it| !it.contains(&own)).flat_map(Range::clone);
        past.spend(self.lits.len() / 2);
        for is_taken in [true, false] {
            for value in others.clone() {
                let lit = self.lits[value].negated_if(!is_taken);
                if self.unexplained.is_empty() || !past.is_true(lit) {
                    continue;
                }
                past.spend(self.unexplained.len() / 4);
                if self.account_for(value, is_taken) {
                    reason.push(lit.into());
                    named.push((value, is_taken));
                }
            }
        }
        debug_assert!(self.unexplained.is_empty());
        named
    }
}

impl Propagator for CompactTable {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.overwritten.attach(on);
        self.live_words = Some(on.new_cell(self.order.len() as i64));
        self.lits.iter().zip(0..).for_each(|(&lit, tag)| on.tagged(Change::True(!lit), tag));
        self.key.into_iter().for_each(|key| on.tagged(Change::Bounds(key), self.lits.len() as u32));
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        while let Some((word, bits)) = self.overwritten.pop_undone(state) {
            self.live[word as usize] = bits;
        }
        state.take_tags(&mut self.tags);
        self.tags.sort_unstable();
        let live_words = self.live_words.expect("it has subscribed");
        let (mut count, changes) =
            (state.get(live_words) as usize, self.overwritten.items(state).len());
        if let Some(key) = self.key.filter(|_| self.tags.last() == Some(&(self.lits.len() as u32)))
        {
            let rows = self.supports.within(state.bounds(key));
            state.spend(count / 4);
            count = self.filter_rows(count, state, |_, word| mask(word, &rows));
        }
        for column in 0..self.supports.columns.len() {
            count = self.filter_by_column(column, count, state);
        }
        state.set(live_words, count as i64);
        if state.level() == 0 {
            self.live_at_root.clone_from(&self.live);
        } else if self.overwritten.items(state).len() == changes {
            return Ok(());
        }
        self.filter_values(count, state)?;
        self.key.map_or(Ok(()), |key| self.bound_key(key, state))
    }

    /// First the other columns explain why no row within the key's bounds is left. Then the key's
    /// bounds are relaxed as far as the nearest rows that this reason doesn't rule out.
    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (own, supports) = (payload as usize, Arc::clone(&self.supports));
        let side = own.checked_sub(self.lits.len());
        let rows = match (self.key, side) {
            (None, _) => 0..64 * supports.words,
            (Some(key), None) => supports.within((past.lower(key), past.upper(key))),
            (Some(key), Some(0)) => {
                supports.within((past.lower(key), key.needed_lower(needed) - 1))
            }
            (Some(key), _) => supports.within((1 - (-key).needed_lower(needed), past.upper(key))),
        };
        let at_stake = |table: &Self, word: usize| {
            table.live_at_root[word]
                & if side.is_none() { supports.of(own)[word] } else { u64::MAX }
        };
        let mut unexplained = std::mem::take(&mut self.unexplained);
        let inside =
            words_of(&rows).map(|word| (word as u32, at_stake(self, word) & mask(word, &rows)));
        unexplained.extend(inside.filter(|word| word.1 != 0));
        self.unexplained = unexplained;
        past.spend(words_of(&rows).len() / 4);
        let named = self.explain_rows(own, past, reason);

        let Some(key) = self.key else { return };
        let left = |word: usize| {
            past.spend(1 + named.len() / 4);
            named.iter().fold(at_stake(self, word), |left, &(value, is_taken)| {
                left & if is_taken { supports.of(value)[word] } else { !supports.of(value)[word] }
            })
        };
        let keys = &supports.keys;
        if side != Some(1) {
            reason.extend(last_row(0..rows.start, left).map(|row| key.at_least(keys[row] + 1)));
        }
        if side != Some(0) {
            reason.extend(
                first_row(rows.end..keys.len(), left).map(|row| key.at_most(keys[row] - 1)),
            );
        }
    }
}
