//! All different: a fixed variable's value leaves the others, without a literal for every value.

use crate::engine::{Change, Conflict, Int, Priority, Propagator, State, Subscriptions};

pub struct DifferentValues {
    ints: Box<[Int]>,
    /// Inclusive ranges of values that may repeat.
    except: Box<[(i64, i64)]>,
    /// The indices of variables that became fixed.
    tags: Vec<u32>,
}

impl DifferentValues {
    pub fn new(ints: Box<[Int]>, except: Box<[(i64, i64)]>) -> Self {
        Self { ints, except, tags: Vec::new() }
    }
}

impl Propagator for DifferentValues {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.ints.iter().zip(0..).for_each(|(&int, tag)| on.tagged(Change::Fixed(int), tag));
        Priority::Cheap
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        state.take_tags(&mut self.tags);
        for index in self.tags.iter().map(|&tag| tag as usize) {
            let int = self.ints[index];
            let is_special =
                |&value: &i64| self.except.iter().all(|it| value < it.0 || it.1 < value);
            let Some(value) = state.fixed(int).filter(is_special) else { continue };
            state.spend(self.ints.len());
            for other in self.ints[..index].iter().chain(&self.ints[index + 1..]) {
                state.imply(other.differs_from(value), [int.equals(value)])?;
            }
        }
        Ok(())
    }
}
