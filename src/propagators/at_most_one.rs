//! At most one of some literals is true.

use crate::engine::{Change, Conflict, Lit, Priority, Propagator, State, Subscriptions};

pub struct AtMostOne {
    lits: Box<[Lit]>,
    /// The indices of literals that became true.
    tags: Vec<u32>,
}

impl AtMostOne {
    pub fn new(lits: Box<[Lit]>) -> Self {
        Self { lits, tags: Vec::new() }
    }
}

impl Propagator for AtMostOne {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.lits.iter().zip(0..).for_each(|(&lit, tag)| on.tagged(Change::True(lit), tag));
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.take_tags(&mut self.tags);
        let Some(&tag) = self.tags.iter().find(|&&tag| state.is_true(self.lits[tag as usize]))
        else {
            return Ok(());
        };
        let (before, [chosen, after @ ..]) = self.lits.split_at(tag as usize) else {
            unreachable!("a tag is the index of a literal")
        };
        state.spend(self.lits.len());
        before.iter().chain(after).try_for_each(|&other| state.imply_lit(!other, *chosen))
    }
}
