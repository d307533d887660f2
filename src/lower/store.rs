//! What is derived from a model's constant tables and arrays, and is shared by all its engines.

use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;

use super::implicates::{FEWEST_COLUMNS, Implicates};
use super::long_tables::{LONG_TABLE, supports};
use super::settings::Encodings;
use crate::model::{Model, VarId};
use crate::propagators::{ConstantArray, Supports};

/// Each item is made by the first worker that needs it. The store knows tables and arrays by their
/// addresses, so it serves one model only.
#[derive(Default)]
pub struct Store {
    supports: Shelf<Supports>,
    implicates: Shelf<Implicates>,
    arrays: Shelf<ConstantArray>,
}

impl Store {
    /// A table's bit sets. `None` if it is too short for those, or its columns have too many values.
    pub fn supports(&self, arity: usize, rows: &[i64], rule: Encodings) -> Option<Arc<Supports>> {
        let is_long = (rows.len() / arity) as u64 >= rule.threshold(LONG_TABLE);
        is_long.then(|| self.supports.get(rows, arity, || supports(arity, rows, rule)))?
    }

    /// A table's prime implicates. `None` if selectors suit it better.
    pub fn implicates(&self, arity: usize, rows: &[i64]) -> Option<Arc<Implicates>> {
        let make = || Implicates::new(arity, rows);
        (arity >= FEWEST_COLUMNS).then(|| self.implicates.get(rows, arity, make))?
    }

    /// `None` unless all entries are constants.
    pub fn constant_array(&self, array: &[VarId], model: &Model) -> Option<Arc<ConstantArray>> {
        let values = array.iter().map(|&it| model.domain(it).fixed());
        self.arrays.get(array, 1, || values.collect::<Option<_>>().map(ConstantArray::new))
    }
}

/// By the address, length and width of the source. It remembers a `None` too.
struct Shelf<T>(Mutex<HashMap<[usize; 3], Option<Arc<T>>>>);

impl<T> Default for Shelf<T> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<T> Shelf<T> {
    /// The item for `source`, read in rows of `width`. Other threads wait while it is made.
    fn get<S>(
        &self,
        source: &[S],
        width: usize,
        make: impl FnOnce() -> Option<T>,
    ) -> Option<Arc<T>> {
        let mut items = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let key = [source.as_ptr().addr(), source.len(), width];
        items.entry(key).or_insert_with(|| make().map(Arc::new)).clone()
    }
}
