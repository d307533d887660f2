//! Changing domains, each time with a reason.

use super::{Conflict, Position, Reason, State, Subject, Truth};
use crate::engine::{Atom, IntVar, Lit};

impl State {
    /// Infers `atom` from the atoms of `reason`, which must all hold.
    ///
    /// The reason is read only if the inference is new.
    #[inline]
    pub fn imply(
        &mut self,
        atom: Atom,
        reason: impl IntoIterator<Item = Atom>,
    ) -> Result<(), Conflict> {
        if self.holds(atom) {
            return Ok(());
        }
        let reason = self.store(reason);
        self.assert(atom, reason)
    }

    /// Infers several literals from one reason, which is stored once.
    pub fn imply_all(
        &mut self,
        lits: impl IntoIterator<Item = Lit>,
        reason: impl IntoIterator<Item = Atom>,
    ) -> Result<(), Conflict> {
        let reason = self.store(reason);
        lits.into_iter().try_for_each(|lit| self.assert_lit(lit, reason))
    }

    #[inline]
    fn store(&mut self, atoms: impl IntoIterator<Item = Atom>) -> Reason {
        let start = self.stored.len() as u32;
        if self.level() > 0 {
            self.stored.extend(atoms);
        }
        Reason::Stored { start, end: self.stored.len() as u32 }
    }

    /// Infers a literal from one other, which is true.
    #[inline]
    pub fn imply_lit(&mut self, lit: Lit, reason: Lit) -> Result<(), Conflict> {
        self.assert_lit(lit, Reason::Lit(reason))
    }

    /// Infers `atom`, and leaves it to the running propagator's `explain` to say why.
    #[inline]
    pub fn imply_lazily(&mut self, atom: Atom, payload: u32) -> Result<(), Conflict> {
        let propagator = self.running.expect("only a running propagator can explain later");
        self.assert(atom, Reason::Lazy { propagator, payload })
    }

    /// Reports that the atoms of `reason`, which must all hold, have no solution together.
    pub fn fail(&mut self, reason: impl IntoIterator<Item = Atom>) -> Result<(), Conflict> {
        self.imply(Atom::FALSE, reason)
    }

    #[inline]
    pub(in crate::engine) fn assert(&mut self, atom: Atom, reason: Reason) -> Result<(), Conflict> {
        match atom {
            Atom::Lit(lit) => self.assert_lit(lit, reason),
            Atom::AtLeast(var, value) => self.raise(var, value, reason),
            _ => self.assert_value(atom, reason),
        }
    }

    fn assert_value(&mut self, atom: Atom, reason: Reason) -> Result<(), Conflict> {
        if self.holds(atom) {
            return Ok(());
        }
        if self.holds(!atom) {
            return self.refute(atom, reason);
        }
        let lit = self.literal(atom);
        self.assert_lit(lit, reason)
    }

    #[inline]
    pub(in crate::engine) fn assert_lit(
        &mut self,
        lit: Lit,
        reason: Reason,
    ) -> Result<(), Conflict> {
        match self.truth[lit.index()] {
            Truth::True => Ok(()),
            Truth::False => self.refute(lit.into(), reason),
            Truth::Unknown => {
                self.assign(lit, reason);
                Ok(())
            }
        }
    }

    /// Makes an open literal true.
    #[inline]
    pub(in crate::engine) fn assign(&mut self, lit: Lit, reason: Reason) {
        match self.meaning(lit) {
            Atom::AtLeast(var, value) => return self.raise_within_bounds(var, value, reason),
            Atom::NotEqual(var, _) => self.encodings[var.integer()].false_values += 1,
            Atom::Lit(_) | Atom::Equal(..) => {}
        }
        let position = self.record(Subject::Lit(lit), reason, Position::ROOT, 0);
        self.set_true(lit, position);
        self.new_lits.push(lit);
    }

    #[inline]
    pub(in crate::engine) fn raise(
        &mut self,
        var: IntVar,
        value: i64,
        reason: Reason,
    ) -> Result<(), Conflict> {
        if value > self.var_upper(var) {
            return self.refute(var.at_least(value), reason);
        }
        if value > self.var_lower(var) {
            self.raise_within_bounds(var, value, reason);
        }
        Ok(())
    }

    fn raise_within_bounds(&mut self, var: IntVar, value: i64, reason: Reason) {
        let value = self.past_gap(var, value);
        let old = std::mem::replace(&mut self.lower[var.index()], value);
        let position =
            self.record(Subject::Bound(var), reason, self.sides[var.index()].latest, old);
        let side = &mut self.sides[var.index()];
        if position == Position::ROOT {
            side.root = value;
        } else {
            side.push_event(position);
        }
        if side.announced == old {
            self.new_bounds.push(var);
        }
        let mut crossed = side.crossed;
        while let Some((bound, lit)) = self.encodings[var.integer()].bounds.nth_bound(var, crossed)
            && bound <= value
        {
            self.set_true(lit, position);
            self.new_lits.push(lit);
            crossed += 1;
        }
        self.sides[var.index()].crossed = crossed;
    }

    #[inline]
    pub(super) fn set_true(&mut self, lit: Lit, position: Position) {
        self.truth[lit.index()] = Truth::True;
        self.truth[(!lit).index()] = Truth::False;
        self.positions[lit.boolean()] = position;
    }

    /// Records that `reason` implies `atom`, which is false.
    #[cold]
    pub(in crate::engine) fn refute(&mut self, atom: Atom, reason: Reason) -> Result<(), Conflict> {
        self.failure = (atom, reason);
        Err(Conflict)
    }

    /// At the root, removes all values outside some ascending, separate ranges.
    pub(in crate::engine) fn restrict(
        &mut self,
        var: IntVar,
        ranges: &[(i64, i64)],
    ) -> Result<(), Conflict> {
        debug_assert!(self.level() == 0 && !var.is_twin());
        let (low, high) = (self.var_lower(var), self.var_upper(var));
        let starts = [i64::MIN].into_iter().chain(ranges.iter().map(|r| r.1.saturating_add(1)));
        let ends = ranges.iter().map(|range| range.0.saturating_sub(1)).chain([i64::MAX]);
        let mut gaps: Vec<_> = starts
            .zip(ends)
            .map(|(from, to)| (from.max(low), to.min(high)))
            .filter(|(from, to)| from <= to)
            .chain(self.sides[var.index()].gaps.iter().copied())
            .collect();
        gaps.sort_unstable();
        gaps.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        self.sides[(-var).index()].gaps = gaps.iter().rev().map(|gap| (-gap.1, -gap.0)).collect();
        self.sides[var.index()].gaps = gaps.into();
        for side in [var, -var] {
            self.raise(side, self.past_gap(side, self.var_lower(side)), Reason::Decision)?;
        }
        // The table holds no value of a gap, so that `size` counts each missing value once.
        for (value, lit) in std::mem::take(&mut self.encodings[var.integer()].values.entries) {
            if self.gap_at(var, value).is_some() {
                self.assert_lit(!lit, Reason::Decision)?;
                self.encodings[var.integer()].false_values -= 1;
            } else {
                self.encodings[var.integer()].values.entries.push((value, lit));
            }
        }
        Ok(())
    }

    /// Makes the equality literals agree with a lower bound that has risen from `old`.
    pub(in crate::engine) fn channel_bound(
        &mut self,
        var: IntVar,
        old: i64,
    ) -> Result<(), Conflict> {
        let table = &self.encodings[var.integer()].values;
        if table.entries.is_empty() {
            return Ok(());
        }
        let new = self.var_lower(var);
        let (passed, reached) = if var.is_twin() {
            (table.rank(1 - new)..table.rank(1 - old), table.get(-new))
        } else {
            (table.rank(old)..table.rank(new), table.get(new))
        };
        for index in passed {
            let (_, lit) = self.encodings[var.integer()].values.entries[index];
            self.assert_lit(!lit, Reason::Bounds)?;
        }
        match reached {
            Some(lit) if self.is_false(lit) => self.raise(var, new + 1, Reason::Excluded(!lit)),
            Some(lit) if self.var_upper(var) == new => self.assert_lit(lit, Reason::Bounds),
            _ => Ok(()),
        }
    }

    /// Makes the bounds agree with a true literal `var = value`.
    pub(in crate::engine) fn channel_equal(
        &mut self,
        lit: Lit,
        var: IntVar,
        value: i64,
    ) -> Result<(), Conflict> {
        self.raise(var, value, Reason::Lit(lit))?;
        self.raise(-var, -value, Reason::Lit(lit))
    }

    /// Makes the bounds agree with a true literal `var ≠ value`.
    pub(in crate::engine) fn channel_not_equal(
        &mut self,
        lit: Lit,
        var: IntVar,
        value: i64,
    ) -> Result<(), Conflict> {
        if self.var_lower(var) == value {
            self.raise(var, value + 1, Reason::Excluded(lit))
        } else if self.var_upper(var) == value {
            self.raise(-var, 1 - value, Reason::Excluded(lit))
        } else {
            Ok(())
        }
    }

    pub(in crate::engine) fn stored_atoms(&self, start: u32, end: u32) -> &[Atom] {
        &self.stored[start as usize..end as usize]
    }
}
