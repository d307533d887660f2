//! Indexing an array by a variable.

use std::sync::Arc;

use hashbrown::HashMap;

use super::plan::Encoding;
use super::{Lean, Lowering, Posted};
use crate::engine::{Base, Int, Lit};
use crate::model::{IntSet, VarId};
use crate::propagators::{ConstantArray, ConstantElement, Element, Lookup, Lookups};
use crate::relaxation::Structure;

/// The long arrays, each with the lookups into it.
#[derive(Default)]
pub(super) struct Arrays {
    lookups: Vec<(Entries, Vec<Lookup>)>,
    /// By the address of the model's array.
    numbers: HashMap<*const [VarId], usize>,
}

enum Entries {
    Constants(Arc<ConstantArray>),
    Variables(Box<[Int]>),
}

impl Lowering<'_> {
    /// `result = array[index]`, where the array's indices start at `first`.
    pub(super) fn element(
        &mut self,
        index: VarId,
        first: i64,
        array: &[VarId],
        result: Int,
    ) -> Posted {
        let index = self.int(index);
        if self.encoding == Encoding::LongArray || self.is_lean {
            return self.note_lookup(array, Lookup { index, first, result });
        }
        let entries: Vec<(i64, Int)> = (self.positions(index, first, array.len())?.into_iter())
            .map(|(value, position)| (value, self.int(array[position])))
            .collect();
        let state = &self.engine.state;
        let row = |&(value, entry): &(i64, Int)| Some([value, state.fixed(entry)?]);
        if let Some(rows) = entries.iter().map(row).collect::<Option<Vec<_>>>() {
            return self.table(Lit::TRUE, &[index, result], rows.as_flattened());
        }
        let select =
            |&(value, entry): &(i64, Int)| (self.engine.literal(index.equals(value)), entry);
        let entries: Vec<(Lit, Int)> = entries.iter().map(select).collect();
        if entries.len() == 1 || self.size(result) == 1 {
            return entries
                .iter()
                .try_for_each(|&(selector, entry)| self.same(selector, entry, result));
        }
        self.outline
            .structure(entries.len(), || Structure::Element { entries: entries.clone(), result });
        self.engine.post(Element::new(entries.into(), result));
        Ok(())
    }

    /// `None` unless all entries are constants.
    pub(super) fn constant_array(&self, array: &[VarId]) -> Option<Arc<ConstantArray>> {
        self.store.arrays.get(array, 1, || {
            let values = array.iter().map(|&it| self.model.domain(it).fixed());
            Some(Arc::new(ConstantArray::new(values.collect::<Option<_>>()?)))
        })
    }

    fn note_lookup(&mut self, array: &[VarId], lookup: Lookup) -> Posted {
        self.keep_within(lookup.index, lookup.first, array.len())?;
        let count = self.arrays.lookups.len();
        let number = *self.arrays.numbers.entry(array).or_insert(count);
        if number == count {
            let entries = match self.constant_array(array) {
                Some(constants) => Entries::Constants(constants),
                None => Entries::Variables(self.ints(array).into()),
            };
            self.arrays.lookups.push((entries, Vec::new()));
        }
        self.arrays.lookups[number].1.push(lookup);
        Ok(())
    }

    /// An index whose values have literals anyway may as well have the stronger encoding.
    pub(super) fn post_lookups(&mut self) -> Posted {
        let mut tables = Vec::new();
        for (entries, lookups) in std::mem::take(&mut self.arrays.lookups) {
            let array = match entries {
                Entries::Constants(array) => array,
                Entries::Variables(entries) => {
                    self.engine.post(Lookups::new(entries, lookups.into()));
                    continue;
                }
            };
            for lookup in lookups {
                let base = lookup.index.base;
                match matches!(base, Base::Var(_)) && self.engine.state.is_value_encoded(base) {
                    true => tables.push((Arc::clone(&array), lookup)),
                    false => {
                        self.lean.insert(Lean::LongArray);
                        self.engine.post(ConstantElement::new(Arc::clone(&array), lookup));
                    }
                }
            }
        }
        tables.into_iter().try_for_each(|(array, Lookup { index, first, result })| {
            let row = |value: i64| [value, array.values()[(value - first) as usize]];
            let rows: Vec<i64> = self.engine.state.values(index).flat_map(row).collect();
            self.table(Lit::TRUE, &[index, result], &rows)
        })
    }

    pub(super) fn keep_within(&mut self, index: Int, first: i64, length: usize) -> Posted {
        let last = first.saturating_add(length as i64 - 1);
        self.within(Lit::TRUE, index, &IntSet::range(first, last))
    }

    /// Keeps `index` within an array, and returns its values with the positions that they name.
    pub(super) fn positions(
        &mut self,
        index: Int,
        first: i64,
        length: usize,
    ) -> Posted<Vec<(i64, usize)>> {
        self.keep_within(index, first, length)?;
        let values = self.engine.state.values(index);
        Ok(values.map(|value| (value, (value - first) as usize)).collect())
    }
}
