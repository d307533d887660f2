//! A set as its possible elements, and what the propagators on sets have in common.

use crate::engine::{Atom, Conflict, Lit, State};

/// Each element, in ascending order, and whether the set has it.
pub struct Members(pub Box<[(i64, Lit)]>);

impl Members {
    pub(super) fn position(&self, element: i64) -> Option<usize> {
        self.0.binary_search_by_key(&element, |it| it.0).ok()
    }

    pub(super) fn has(&self, element: i64) -> Lit {
        self.position(element).map_or(Lit::FALSE, |position| self.0[position].1)
    }

    /// The literals of the elements up to one, and of those after it.
    pub(super) fn split(&self, element: i64) -> [impl Iterator<Item = Lit>; 2] {
        let halves = self.0.split_at(self.0.partition_point(|it| it.0 <= element));
        [halves.0, halves.1].map(|half| half.iter().map(|it| it.1))
    }
}

/// Unit propagation on a nogood. Returns `FALSE` if all its atoms hold, or the negation of the only
/// one that doesn't hold yet.
pub(super) fn unit(atoms: impl IntoIterator<Item = Atom>, state: &State) -> Option<Atom> {
    let mut open = atoms.into_iter().filter(|&atom| !state.holds(atom));
    let Some(first) = open.next() else { return Some(Atom::FALSE) };
    (!state.holds(!first) && open.all(|atom| atom == first)).then_some(!first)
}

/// Propagates a short clause that isn't stored.
pub(super) fn forbid(atoms: [Atom; 3], state: &mut State) -> Result<(), Conflict> {
    let Some(inferred) = unit(atoms, state) else { return Ok(()) };
    state.imply(inferred, atoms.into_iter().filter(|&atom| atom != !inferred))
}
