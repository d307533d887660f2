//! *Shunned* values: those that are still in a domain, but that a lean propagator would refuse.
//!
//! Removing one value from thousands of variables takes thousands of literals and events. Shunning
//! it takes one bit. This is only advice to the branching heuristics, and no inference rests on it.

use smallvec::SmallVec;

use super::{Cell, State};
use crate::engine::{Base, Int, IntVar};

/// A set has a bit for each value in its range, and is made only if that is at most this many bits
/// for each of its integers. With a higher limit, wider domains get advice too, but counting a
/// domain's shunned values takes longer.
const MOST_BITS_PER_INT: u64 = 16;

/// A set of values that backtracking restores.
#[derive(Clone, Copy)]
pub struct Shunned(usize);

struct Set {
    /// The value of the first bit.
    first: i64,
    words: Box<[Cell]>,
}

#[derive(Default)]
pub(super) struct Shunning {
    sets: Vec<Set>,
    /// By integer: its views, each with the set that it avoids.
    views: Vec<SmallVec<[(Int, Shunned); 1]>>,
}

impl State {
    pub(in crate::engine) fn add_shunned(&mut self, ints: &[Int]) -> Option<Shunned> {
        let first = ints.iter().map(|&int| self.lower(int)).min()?;
        let last = ints.iter().map(|&int| self.upper(int)).max()?;
        let is_far = first.abs().max(last.abs()) > Int::VIEW_LIMIT;
        if is_far || last.abs_diff(first) > MOST_BITS_PER_INT * ints.len() as u64 {
            return None;
        }
        let set = Shunned(self.shunning.sets.len());
        let words = (0..=(last - first) / 64).map(|_| self.cells.add(0)).collect();
        self.shunning.sets.push(Set { first, words });
        self.shunning.views.resize_with(self.encodings.len(), SmallVec::new);
        for &int in ints {
            if let Int { base: Base::Var(var), scale: 1, .. } = int {
                self.shunning.views[var.integer()].push((int, set));
            }
        }
        Some(set)
    }

    /// Adds a value to a set. It must have been within the bounds of one of the set's integers when
    /// the set was made.
    pub fn shun(&mut self, set: Shunned, value: i64) {
        let Set { first, words } = &self.shunning.sets[set.0];
        let (word, bit) = (words[(value - first) as usize / 64], (value - first) % 64);
        self.set(word, self.get(word) | 1 << bit);
    }

    /// Whether any domain may have values that are only shunned.
    pub fn has_shunning(&self) -> bool {
        !self.shunning.sets.is_empty()
    }

    /// About how many of the values that are left aren't shunned.
    #[inline]
    pub fn likely_size(&self, int: Int) -> u64 {
        let Some(var) = self.shunning_var(int) else { return self.size(int) };
        let (low, high) = (self.var_lower(var), self.var_upper(var));
        let count = |from: i64| {
            let within = u64::MAX >> (63 - (high - from).min(63));
            u64::from((self.shunned_from(var, from) & within).count_ones())
        };
        self.size(int).saturating_sub((low..=high).step_by(64).map(count).sum())
    }

    /// The values that are left and not shunned, ascending. Returns `None` if the integer belongs
    /// to no set.
    pub fn likely_values(&self, int: Int) -> Option<Vec<i64>> {
        let var = self.shunning_var(int)?;
        let is_likely = |&value: &i64| self.shunned_from(var, value) & 1 == 0;
        let values = self.ranges(var.into()).into_iter().flat_map(|(from, to)| from..=to);
        let sign = if int.base == Base::Var(var) { 1 } else { -1 };
        let mut values: Vec<_> =
            values.filter(is_likely).map(|it| int.value_at(sign * it)).collect();
        if sign < 0 {
            values.reverse();
        }
        Some(values)
    }

    #[inline]
    fn shunning_var(&self, int: Int) -> Option<IntVar> {
        let Base::Var(var) = int.base else { return None };
        let views = self.shunning.views.get(var.integer())?;
        (!views.is_empty()).then(|| IntVar::positive(var.integer()))
    }

    /// A bit for each of the 64 values of `var` that start at `from`.
    #[inline]
    fn shunned_from(&self, var: IntVar, from: i64) -> u64 {
        let of_view = |&(view, set): &(Int, Shunned)| match view.base == Base::Var(var) {
            true => self.bits_from(set, view.offset + from),
            false => self.bits_from(set, view.offset - from - 63).reverse_bits(),
        };
        self.shunning.views[var.integer()].iter().map(of_view).fold(0, |all, bits| all | bits)
    }

    #[inline]
    fn bits_from(&self, set: Shunned, from: i64) -> u64 {
        let Set { first, words } = &self.shunning.sets[set.0];
        let word = |index: i64| words.get(index as usize).map_or(0, |&it| self.get(it) as u64);
        let (index, shift) = ((from - first) >> 6, (from - first) & 63);
        ((u128::from(word(index + 1)) << 64 | u128::from(word(index))) >> shift) as u64
    }
}
