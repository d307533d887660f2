//! `result` equals the one entry whose selector is true, on bounds.

use super::oriented;
use super::pace::Pace;
use crate::engine::{
    Atom, Base, Change, Conflict, Inequality, Int, IntVar, Lit, Past, Priority, Propagator, State,
    Subscriptions,
};

/// The tag for the result. Others are indices of entries.
const RESULT: u32 = u32::MAX;

pub struct Element {
    /// Exactly one selector is true in a solution; the index variable sees to that.
    entries: Box<[(Lit, Int)]>,
    result: Int,
    /// The entries that last supported the result's lower and its upper bound.
    supports: [usize; 2],
    tags: Vec<u32>,
    pace: Pace,
}

impl Element {
    /// Takes one or more entries.
    pub fn new(entries: Box<[(Lit, Int)]>, result: Int) -> Self {
        Self { entries, result, supports: [0, 0], tags: Vec::new(), pace: Pace::default() }
    }

    /// Equates a selected entry with the result, and rules out an entry that can't equal it.
    #[inline(always)]
    fn compare(&self, index: usize, state: &mut State) -> Result<(), Conflict> {
        let (selector, entry) = self.entries[index];
        if state.is_false(selector) {
            return Ok(());
        }
        let result = self.result;
        if state.is_true(selector) {
            return self.equate(index, state);
        }
        let ((low, high), (result_low, result_high)) = (state.bounds(entry), state.bounds(result));
        let ruled_out = Atom::from(!selector);
        if high < result_low {
            state.imply(ruled_out, [entry.at_most(result_low - 1), result.at_least(result_low)])
        } else if low > result_high {
            state.imply(ruled_out, [entry.at_least(result_high + 1), result.at_most(result_high)])
        } else {
            Ok(())
        }
    }

    /// The four ways in which a selected entry and the result raise each other, as (target, source).
    #[inline]
    fn pushes(&self, entry: Int) -> [(Int, Int); 4] {
        let result = self.result;
        [(result, entry), (entry, result), (-result, -entry), (-entry, -result)]
    }

    fn equate(&self, index: usize, state: &mut State) -> Result<(), Conflict> {
        for (kind, (target, source)) in self.pushes(self.entries[index].1).into_iter().enumerate() {
            let low = state.lower(source);
            if low > state.lower(target) {
                state.imply_lazily(target.at_least(low), (2 + 4 * index + kind) as u32)?;
            }
        }
        Ok(())
    }

    /// Raises one side of the result to the least bound of the entries that are left.
    fn bound_result(&mut self, side: usize, state: &mut State) -> Result<(), Conflict> {
        let result = oriented(self.result, side);
        let lower_of = |index: usize| match self.entries[index] {
            (selector, _) if state.is_false(selector) => i64::MAX,
            (_, entry) => state.lower(oriented(entry, side)),
        };
        let low = state.lower(result);
        let mut least = lower_of(self.supports[side]);
        let mut index = 0;
        while least > low && index < self.entries.len() {
            if lower_of(index) < least {
                (least, self.supports[side]) = (lower_of(index), index);
            }
            index += 1;
        }
        state.spend(index);
        if least > low && self.pace.allows_push(result, state) {
            state.imply_lazily(result.at_least(least), side as u32)?;
        }
        Ok(())
    }
}

impl Propagator for Element {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        on.tagged(Change::Bounds(self.result), RESULT);
        for (index, &(selector, entry)) in self.entries.iter().enumerate() {
            on.tagged(Change::True(selector), index as u32);
            on.change(Change::True(!selector));
            on.tagged(Change::Bounds(entry), index as u32);
        }
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.take_tags(&mut self.tags);
        if state.is_true(self.entries[self.supports[0]].0) {
            return self.equate(self.supports[0], state);
        }
        if self.tags.contains(&RESULT) {
            state.spend(self.entries.len());
            (0..self.entries.len()).try_for_each(|index| self.compare(index, state))?;
        } else {
            state.spend(self.tags.len());
            self.tags.iter().try_for_each(|&index| self.compare(index as usize, state))?;
        }
        self.pace.count_run(state);
        self.bound_result(0, state)?;
        self.bound_result(1, state)
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        if let Some(code) = (payload as usize).checked_sub(2) {
            let (selector, entry) = self.entries[code / 4];
            let pair = if code % 2 == 0 { [self.result, entry] } else { [entry, self.result] };
            let [target, source] = pair.map(|int| oriented(int, code / 2 % 2));
            reason.extend([selector.into(), source.at_least(target.needed_lower(needed))]);
            return;
        }
        let side = payload as usize;
        let bound = oriented(self.result, side).needed_lower(needed);
        for &(selector, entry) in &self.entries {
            let is_high = oriented(entry, side).at_least(bound);
            reason.push(if past.holds(is_high) { is_high } else { (!selector).into() });
        }
    }

    fn inequality(&self, pushed: IntVar, state: &State) -> Option<Inequality> {
        let &(selector, entry) = self.entries.iter().find(|entry| state.is_true(entry.0))?;
        let (target, source) =
            self.pushes(entry).into_iter().find(|it| it.0.base == Base::Var(pushed))?;
        Some(Inequality::ordering(source, target, vec![selector.into()]))
    }
}
