//! Storage for propagators that backtracking undoes.

use crate::engine::{Atom, Cell, Conflict, State, Subscriptions};

/// A stack whose height is on the trail.
pub(super) struct Stack<T> {
    items: Vec<T>,
    height: Option<Cell>,
}

impl<T> Stack<T> {
    pub fn new() -> Self {
        Self { items: Vec::new(), height: None }
    }

    pub fn attach(&mut self, on: &mut Subscriptions) {
        self.height = Some(on.new_cell(0));
    }

    pub fn push(&mut self, item: T, state: &mut State) {
        self.items.truncate(state.get(self.height()) as usize);
        self.items.push(item);
        state.set(self.height(), self.items.len() as i64);
    }

    /// Pushes an item that is only needed for a reason or for undoing. The root needs neither, so
    /// there it is dropped.
    pub fn push_above_root(&mut self, item: T, state: &mut State) {
        if state.level() > 0 {
            self.push(item, state);
        }
    }

    pub fn items(&self, state: &State) -> &[T] {
        self.first(state.get(self.height()) as usize)
    }

    /// The first `count` items. The stack must have had that many at some point on the current
    /// branch.
    pub fn first(&self, count: usize) -> &[T] {
        &self.items[..count]
    }

    /// Pops one of the items that backtracking has undone, the latest first. Call this before the
    /// next push, which discards them all.
    pub fn pop_undone(&mut self, state: &State) -> Option<T> {
        let has_any = self.items.len() > state.get(self.height()) as usize;
        self.items.pop_if(|_| has_any)
    }

    fn height(&self) -> Cell {
        self.height.expect("a stack is attached before the first run")
    }
}

/// Records what `explain` needs to know of each lazy inference, when that doesn't fit in the 32-bit
/// payload. The payload is then the note's index.
pub(super) struct Notes<T>(Stack<T>);

impl<T: Copy> Notes<T> {
    pub fn new() -> Self {
        Self(Stack::new())
    }

    pub fn attach(&mut self, on: &mut Subscriptions) {
        self.0.attach(on);
    }

    pub fn imply(&mut self, atom: Atom, note: T, state: &mut State) -> Result<(), Conflict> {
        if state.holds(atom) {
            return Ok(());
        }
        let payload = self.0.items(state).len() as u32;
        self.0.push_above_root(note, state);
        state.imply_lazily(atom, payload)
    }

    pub fn get(&self, payload: u32) -> T {
        self.0.items[payload as usize]
    }
}
