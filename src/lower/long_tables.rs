//! Tables that are too long for a literal for each row, and run on bit sets.

use std::sync::Arc;

use super::plan::LONG_ARRAY;
use super::{Encodings, Lean, Lowering, Posted};
use crate::engine::{Base, Int, Lit};
use crate::propagators::{CompactTable, Supports, column_values};

/// From so many rows on, selectors cost more time than their nogoods save.
const LONG_TABLE: u64 = 2_000;
/// With more values in a column on average, its bit sets would be mostly empty.
const MOST_MEAN_VALUES: usize = 256;

/// It waits for the other constraints to show whether its key's values have literals.
pub(super) struct KeyedTable {
    key: Int,
    columns: Vec<Int>,
    rows: Arc<[i64]>,
    supports: Arc<Supports>,
}

/// `None` if bit sets don't suit the rows. A column is the key if it has more values than all others
/// together, and as many as the index of a long array.
fn supports(arity: usize, rows: &[i64], encodings: Encodings) -> Option<Supports> {
    let counts: Vec<usize> = (0..arity).map(|it| column_values(arity, rows, it).len()).collect();
    let all: usize = counts.iter().sum();
    let is_key =
        |&count: &usize| 2 * count > all && count as u64 >= encodings.threshold(LONG_ARRAY);
    let key = counts.iter().position(is_key);
    let plain = all - key.map_or(0, |column| counts[column]);
    // Two columns need no selectors, so only a key saves anything there.
    let fewest_columns = if key.is_some() { 2 } else { 3 };
    (arity >= fewest_columns && plain <= MOST_MEAN_VALUES * arity)
        .then(|| Supports::new(arity, rows, key))
}

impl Lowering<'_> {
    /// The columns equal one of the rows. Returns whether bit sets see to that.
    pub(super) fn long_table(&mut self, columns: &[Int], rows: &Arc<[i64]>) -> Posted<bool> {
        let (arity, encodings) = (columns.len(), self.settings.encodings);
        if ((rows.len() / arity) as u64) < encodings.threshold(LONG_TABLE) {
            return Ok(false);
        }
        let make = || supports(arity, rows, encodings).map(Arc::new);
        let Some(supports) = self.store.supports.get(rows, arity, make) else { return Ok(false) };
        match supports.key_column {
            Some(column) => {
                let (key, columns) = (columns[column], columns.to_vec());
                self.within(Lit::TRUE, key, &supports.keys.iter().copied().collect())?;
                self.keyed_tables.push(KeyedTable {
                    key,
                    columns,
                    rows: Arc::clone(rows),
                    supports,
                });
            }
            None => self.compact_table(columns.to_vec(), supports)?,
        }
        Ok(true)
    }

    /// A key whose values have literals anyway may as well have the stronger encoding.
    pub(super) fn post_keyed_tables(&mut self) -> Posted {
        let has_literals = |table: &KeyedTable| {
            matches!(table.key.base, Base::Var(_))
                && self.engine.state.is_value_encoded(table.key.base)
        };
        let (on_values, on_bounds): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.keyed_tables).into_iter().partition(has_literals);
        on_values.into_iter().try_for_each(|it| self.required_table(&it.columns, &it.rows))?;
        on_bounds.into_iter().try_for_each(|it| self.compact_table(it.columns, it.supports))
    }

    fn compact_table(&mut self, mut columns: Vec<Int>, supports: Arc<Supports>) -> Posted {
        let key = supports.key_column.map(|column| columns.remove(column));
        let mut lits = Vec::new();
        for (&int, range) in columns.iter().zip(&supports.columns) {
            let values = &supports.values[range.clone()];
            self.within(Lit::TRUE, int, &values.iter().copied().collect())?;
            lits.extend(values.iter().map(|&value| self.engine.literal(int.equals(value))));
        }
        self.lean.insert(if key.is_some() { Lean::KeyedTable } else { Lean::LongTable });
        self.engine.post(CompactTable::new(supports, lits.into(), key));
        Ok(())
    }
}
