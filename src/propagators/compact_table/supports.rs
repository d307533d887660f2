//! A table's rows as bit sets. Constraints on one table share these.

use std::ops::Range;

/// For each value of each column, the set of rows that have it.
///
/// One column with very many values may be the **key**, which has no bit sets. The rows are sorted
/// by it, so its bounds select a range of rows.
pub struct Supports {
    /// The distinct values of each column but the key, ascending, one column after another.
    pub values: Vec<i64>,
    /// For each of those columns: its range in `values`.
    pub columns: Vec<Range<usize>>,
    pub key_column: Option<usize>,
    /// By row: its key, if there is a key column.
    pub keys: Vec<i64>,
    pub(super) words: usize,
    /// The bit set of each entry of `values`, one after another.
    bits: Vec<u64>,
}

/// The distinct values of a column, ascending. `rows` has all rows, one after another.
pub fn column_values(arity: usize, rows: &[i64], column: usize) -> Vec<i64> {
    let mut values: Vec<i64> = rows.iter().skip(column).step_by(arity).copied().collect();
    values.sort_unstable();
    values.dedup();
    values
}

impl Supports {
    /// The rows come end to end.
    pub fn new(arity: usize, rows: &[i64], key_column: Option<usize>) -> Self {
        let plain = || (0..arity).filter(|&column| Some(column) != key_column);
        let (mut values, mut columns) = (Vec::new(), Vec::new());
        for column in plain() {
            let mut own = column_values(arity, rows, column);
            columns.push(values.len()..values.len() + own.len());
            values.append(&mut own);
        }
        let mut rows: Vec<&[i64]> = rows.chunks(arity).collect();
        let key = |row: &[i64]| key_column.map(|column| row[column]);
        // Sorting puts similar rows in the same word. They tend to be ruled out together, which
        // empties whole words.
        rows.sort_unstable_by_key(|&row| (key(row), row));
        let words = rows.len().div_ceil(64);
        let mut bits = vec![0; values.len() * words];
        for (number, row) in rows.iter().enumerate() {
            for (range, column) in columns.iter().zip(plain()) {
                let rank = values[range.clone()].partition_point(|&it| it < row[column]);
                bits[(range.start + rank) * words + number / 64] |= 1 << (number % 64);
            }
        }
        let keys = rows.into_iter().filter_map(key).collect();
        Self { values, columns, key_column, keys, words, bits }
    }

    #[inline]
    pub(super) fn of(&self, value: usize) -> &[u64] {
        &self.bits[value * self.words..][..self.words]
    }

    /// The rows whose keys lie within the bounds.
    pub(super) fn within(&self, (low, high): (i64, i64)) -> Range<usize> {
        self.keys.partition_point(|&key| key < low)..self.keys.partition_point(|&key| key <= high)
    }
}

/// The bits of a word that stand for rows of a range.
#[inline]
pub(super) fn mask(word: usize, rows: &Range<usize>) -> u64 {
    let from = |row: usize| u64::MAX.unbounded_shl(row.saturating_sub(64 * word) as u32);
    from(rows.start) & !from(rows.end)
}

/// The words that a range of rows lies in.
pub(super) fn words_of(rows: &Range<usize>) -> Range<usize> {
    rows.start / 64..rows.end.div_ceil(64)
}

/// The first row of a range that is in a set, which is given word by word.
pub(super) fn first_row(rows: Range<usize>, set: impl Fn(usize) -> u64) -> Option<usize> {
    words_of(&rows).find_map(|word| {
        let bits = set(word) & mask(word, &rows);
        (bits != 0).then(|| 64 * word + bits.trailing_zeros() as usize)
    })
}

/// The same for the last.
pub(super) fn last_row(rows: Range<usize>, set: impl Fn(usize) -> u64) -> Option<usize> {
    words_of(&rows).rev().find_map(|word| {
        Some(64 * word + (set(word) & mask(word, &rows)).checked_ilog2()? as usize)
    })
}
