//! The values that `on_restart` reads through `last_val`.

use crate::engine::{Int, State};

/// Integers to watch, each with the value that it last had.
#[derive(Default)]
pub struct LastValues(pub Vec<(Int, i64)>);

impl LastValues {
    /// Records the values of those that are fixed now.
    pub fn note(&mut self, state: &State) {
        for (int, last) in &mut self.0 {
            *last = state.fixed(*int).unwrap_or(*last);
        }
    }
}
