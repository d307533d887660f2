//! Lean `inverse`: once `from[i]` is fixed to `j`, this sets `to[j]` to `i`.

use super::inbox::Inbox;
use crate::engine::{Change, Conflict, Int, Priority, Propagator, State, Subscriptions};

/// One direction. Each variable of `from` has only indices of `to` as its values.
pub struct Inverse {
    /// Each array with its first index.
    pub from: (Box<[Int]>, i64),
    pub to: (Box<[Int]>, i64),
}

impl Propagator for Inverse {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        for (position, &int) in self.from.0.iter().enumerate() {
            Inbox::watch(on, position, Change::Fixed(int));
        }
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        for position in Inbox::read(state).changed() {
            let int = self.from.0[position];
            if let Some(value) = state.fixed(int) {
                let partner = self.to.0[(value - self.to.1) as usize];
                state.imply(partner.equals(self.from.1 + position as i64), [int.equals(value)])?;
            }
        }
        Ok(())
    }
}
