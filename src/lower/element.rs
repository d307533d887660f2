//! Looking up an array at an index that is a variable.

use std::sync::Arc;

use hashbrown::HashMap;

use super::encoder::{Encoder, Encoding, Lean, Posted};
use super::store::Store;
use super::table::table;
use crate::engine::{Int, Lit};
use crate::model::{Model, VarId};
use crate::propagators::{ConstantElement, Element, Lookup, Lookups};
use crate::relaxation::CutSource;

/// Posts the lookups in short arrays at once. Those in long arrays wait, so that all lookups in one
/// array of variables can share a propagator.
pub struct Arrays<'a> {
    model: &'a Model,
    store: &'a Store,
    /// Each long array, with the lookups in it.
    waiting: Vec<(&'a [VarId], Vec<Lookup>)>,
    /// By the address of an array: its place in `waiting`.
    places: HashMap<*const [VarId], usize>,
}

impl<'a> Arrays<'a> {
    pub fn new(model: &'a Model, store: &'a Store) -> Self {
        Self { model, store, waiting: Vec::new(), places: HashMap::new() }
    }

    pub fn post(
        &mut self,
        encoder: &mut Encoder,
        encoding: Encoding,
        array: &'a [VarId],
        lookup: Lookup,
    ) -> Posted {
        if encoding == Encoding::Usual {
            return short_lookup(encoder, array, lookup);
        }
        let place = *self.places.entry(array).or_insert_with(|| {
            self.waiting.push((array, Vec::new()));
            self.waiting.len() - 1
        });
        self.waiting[place].1.push(lookup);
        encoder.keep_within(lookup.index, lookup.first, array.len())
    }

    /// A lookup among constants becomes a table after all, if other constraints have given its index
    /// a literal for each value. The table then costs little more, and prunes more.
    pub fn finish(self, encoder: &mut Encoder) -> Posted {
        let mut tables = Vec::new();
        for (array, lookups) in self.waiting {
            let Some(constants) = self.store.constant_array(array, self.model) else {
                encoder.engine.post(Lookups::new(encoder.ints(array).into(), lookups.into()));
                continue;
            };
            for lookup in lookups {
                if encoder.has_value_literals(lookup.index) {
                    tables.push((Arc::clone(&constants), lookup));
                } else {
                    encoder.note(Lean::LongArray);
                    encoder.engine.post(ConstantElement::new(Arc::clone(&constants), lookup));
                }
            }
        }
        tables.into_iter().try_for_each(|(array, Lookup { index, first, result })| {
            let row = |value: i64| [value, array.values()[(value - first) as usize]];
            let rows: Vec<i64> = encoder.engine.state.values(index).flat_map(row).collect();
            table(encoder, Lit::TRUE, &[index, result], &rows)
        })
    }
}

/// With a literal for each value of the index.
fn short_lookup(encoder: &mut Encoder, array: &[VarId], lookup: Lookup) -> Posted {
    let Lookup { index, first, result } = lookup;
    let entries: Vec<(i64, Int)> = (encoder.positions(index, first, array.len())?.into_iter())
        .map(|(value, position)| (value, encoder.int(array[position])))
        .collect();
    let row = |&(value, entry): &(i64, Int)| Some([value, encoder.engine.state.fixed(entry)?]);
    if let Some(rows) = entries.iter().map(row).collect::<Option<Vec<_>>>() {
        return table(encoder, Lit::TRUE, &[index, result], rows.as_flattened());
    }
    let entries: Vec<(Lit, Int)> =
        entries.into_iter().map(|(value, entry)| (encoder.takes(index, value), entry)).collect();
    if entries.len() == 1 || encoder.size(result) == 1 {
        return entries.into_iter().try_for_each(|(lit, entry)| encoder.same(lit, entry, result));
    }
    let element = || CutSource::Element { entries: entries.clone(), result };
    encoder.outline.cut_source(entries.len(), element);
    encoder.engine.post(Element::new(entries.into(), result));
    Ok(())
}
