//! What a propagator remembers of its lazy inferences, where a payload is too small.

use crate::engine::{Atom, Cell, Conflict, State, Subscriptions};

/// A stack of notes whose height is on the trail. A payload is an index into it.
pub(super) struct Notes<T> {
    notes: Vec<T>,
    height: Option<Cell>,
}

impl<T: Copy> Notes<T> {
    pub fn new() -> Self {
        Self { notes: Vec::new(), height: None }
    }

    pub fn attach(&mut self, on: &mut Subscriptions) {
        self.height = Some(on.new_cell(0));
    }

    pub fn imply(&mut self, atom: Atom, note: T, state: &mut State) -> Result<(), Conflict> {
        if state.holds(atom) {
            return Ok(());
        }
        let height = self.height.expect("notes are attached before the first run");
        // Nothing at the root is ever explained.
        self.notes.truncate(if state.level() == 0 { 0 } else { state.get(height) as usize });
        self.notes.push(note);
        state.set(height, self.notes.len() as i64);
        state.imply_lazily(atom, self.notes.len() as u32 - 1)
    }

    pub fn get(&self, payload: u32) -> T {
        self.notes[payload as usize]
    }
}
