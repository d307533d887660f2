//! Tables that are too long for a literal for each row. They run as Compact-Table, on bit sets.
//!
//! Some have a **key**: a column, such as a row number, with more values than all others together.
//! A literal and a bit set for each of its values would cost too much, so only its bounds are pruned.

use std::sync::Arc;

use super::encoder::{Encoder, LONG_ARRAY, Lean, Posted};
use super::settings::Encodings;
use super::table::required_table;
use crate::engine::{Int, Lit};
use crate::propagators::{CompactTable, Supports, column_values};

/// From 2,000 rows on, a literal for each row costs more time than the nogoods on those literals
/// save. A higher limit means better learning on longer tables, but slower conflicts.
pub const LONG_TABLE: u64 = 2_000;
/// Each value has a bit for every row. With over 256 values in a column on average, nearly all those
/// bits would be zero, so the table stays clauses. A higher limit spends memory on those zeros.
const MOST_MEAN_VALUES: usize = 256;

/// `None` if bit sets don't suit the rows. A key needs as many values as the index of a long array.
pub fn supports(arity: usize, rows: &[i64], rule: Encodings) -> Option<Supports> {
    let counts: Vec<usize> = (0..arity).map(|it| column_values(arity, rows, it).len()).collect();
    let all: usize = counts.iter().sum();
    let is_key = |&count: &usize| 2 * count > all && count as u64 >= rule.threshold(LONG_ARRAY);
    let key = counts.iter().position(is_key);
    let plain = all - key.map_or(0, |column| counts[column]);
    // Two columns need no literal for a row, so bit sets save something only if one is a key.
    let fewest_columns = if key.is_some() { 2 } else { 3 };
    (arity >= fewest_columns && plain <= MOST_MEAN_VALUES * arity)
        .then(|| Supports::new(arity, rows, key))
}

/// The tables with a key. They wait for the other constraints to show whether the key's values get
/// literals anyway. If so, the clauses cost little more, and prune more.
#[derive(Default)]
pub struct LongTables(Vec<KeyedTable>);

struct KeyedTable {
    key: Int,
    columns: Vec<Int>,
    rows: Arc<[i64]>,
    supports: Arc<Supports>,
}

impl LongTables {
    /// The columns equal one of the rows.
    pub fn post(
        &mut self,
        encoder: &mut Encoder,
        columns: &[Int],
        rows: &Arc<[i64]>,
        supports: Arc<Supports>,
    ) -> Posted {
        let columns = columns.to_vec();
        let Some(key) = supports.key_column.map(|column| columns[column]) else {
            return compact_table(encoder, columns, supports);
        };
        encoder.within(Lit::TRUE, key, &supports.keys.iter().copied().collect())?;
        self.0.push(KeyedTable { key, columns, rows: Arc::clone(rows), supports });
        Ok(())
    }

    pub fn finish(self, encoder: &mut Encoder) -> Posted {
        let (on_values, on_bounds): (Vec<_>, Vec<_>) =
            self.0.into_iter().partition(|table| encoder.has_value_literals(table.key));
        on_values.into_iter().try_for_each(|it| required_table(encoder, &it.columns, &it.rows))?;
        on_bounds.into_iter().try_for_each(|it| compact_table(encoder, it.columns, it.supports))
    }
}

fn compact_table(encoder: &mut Encoder, mut columns: Vec<Int>, supports: Arc<Supports>) -> Posted {
    let key = supports.key_column.map(|column| columns.remove(column));
    let mut lits = Vec::new();
    for (&int, range) in columns.iter().zip(&supports.columns) {
        let values = &supports.values[range.clone()];
        encoder.within(Lit::TRUE, int, &values.iter().copied().collect())?;
        lits.extend(values.iter().map(|&value| encoder.takes(int, value)));
    }
    encoder.note(if key.is_some() { Lean::KeyedTable } else { Lean::LongTable });
    encoder.engine.post(CompactTable::new(supports, lits.into(), key));
    Ok(())
}
