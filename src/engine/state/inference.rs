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
        let mut lits = lits.into_iter();
        let Some(first) = lits.find(|&lit| !self.is_true(lit)) else { return Ok(()) };
        let reason = self.store(reason);
        [first].into_iter().chain(lits).try_for_each(|lit| self.assert_lit(lit, reason))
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

    /// Makes an open literal true. Inlining lets the reason go straight to the trail, where a call would pass it
    /// through memory and stall.
    #[inline(always)]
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
        self.trace(|it| it.note_inference(atom, reason, self));
        Err(Conflict)
    }

    pub(in crate::engine) fn stored_atoms(&self, start: u32, end: u32) -> &[Atom] {
        &self.stored[start as usize..end as usize]
    }
}
