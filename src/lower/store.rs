//! What is derived from a model's constants, and is made once for all the engines of that model.

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

use super::implicates::Implicates;
use crate::propagators::{ConstantArray, Supports};

/// It knows the model's arrays by their addresses, so it serves one model only.
#[derive(Default)]
pub struct Store {
    /// By rows and arity. `None` for a table that doesn't suit bit sets.
    pub(super) supports: Shelf<Option<Arc<Supports>>>,
    /// The same. `None` for a table that has too many.
    pub(super) implicates: Shelf<Option<Arc<Implicates>>>,
    /// `None` for an array of variables.
    pub(super) arrays: Shelf<Option<Arc<ConstantArray>>>,
}

#[derive(Default)]
pub(super) struct Shelf<T>(Mutex<HashMap<[usize; 3], T>>);

impl<T: Clone> Shelf<T> {
    /// What belongs to the `source`, read in rows of `width`. Other threads wait while it is made.
    pub fn get<S>(&self, source: &[S], width: usize, make: impl FnOnce() -> T) -> T {
        let mut items = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        items.entry([source.as_ptr().addr(), source.len(), width]).or_insert_with(make).clone()
    }
}
