//! Sparse Gaussian elimination with threshold pivoting, after Suhl and Suhl, "Computing sparse LU
//! factorizations for large-scale linear programming bases".
//!
//! There may be more or fewer columns than rows, and they may be dependent: whatever gets no pivot
//! is left out of the result.

use super::buckets::Buckets;
use super::matrix::Matrix;
use super::sparse::{NOISE, refill, reset_lists};

/// A pivot must be at least 10% of the largest entry in its column. Raising this makes the factors
/// more accurate, and denser, as fewer pivots are left to choose from.
const THRESHOLD: f64 = 0.1;
/// The only entry of a row needs just 0.1%, because eliminating it changes no other entry.
const SINGLETON_THRESHOLD: f64 = 1e-3;
/// A column with no entry above 10^-11 left counts as dependent on the others.
const SMALLEST_PIVOT: f64 = 1e-11;
/// The search for a pivot ends after 4 rows or columns that have a stable one. Searching more gives
/// slightly sparser factors, and takes longer.
const SEARCHED_LINES: usize = 4;

/// Columns are numbered by their place in the list that was given.
#[derive(Clone, Copy)]
pub struct Element {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

#[derive(Clone, Default)]
pub struct Elimination {
    /// In the order of elimination.
    pub pivots: Vec<Element>,
    /// The multipliers, each in the column of its pivot.
    pub lower: Vec<Element>,
    /// The rest of each pivot's row.
    pub upper: Vec<Element>,
    /// By column: the entries that are still to be eliminated, each with its row.
    columns: Vec<Vec<(usize, f64)>>,
    /// By row: the columns of those entries. A finished column is empty, and may still be listed
    /// here.
    rows: Vec<Vec<usize>>,
    row_counts: Vec<usize>,
    columns_by_count: Buckets,
    rows_by_count: Buckets,
    /// By row: whether a column with a single entry, such as a slack, became its pivot at the
    /// start.
    is_taken: Vec<bool>,
    /// By row: what the current pivot subtracts from the column at hand.
    changes: Vec<f64>,
    ticks: usize,
}

impl Elimination {
    /// Eliminates the columns of `vars`. Returns the ticks spent.
    pub fn run(&mut self, matrix: &Matrix, vars: &[usize]) -> usize {
        let size = matrix.row_count().max(vars.len());
        self.ticks = 6 * size;
        self.load(matrix, vars, size);
        while let Some(pivot) = self.find_pivot(size) {
            self.eliminate(pivot);
        }
        self.ticks
    }

    /// Slacks become pivots at once, so that their rows are never stored.
    fn load(&mut self, matrix: &Matrix, vars: &[usize], size: usize) {
        self.pivots.clear();
        self.lower.clear();
        self.upper.clear();
        reset_lists(&mut self.columns, size);
        reset_lists(&mut self.rows, size);
        refill(&mut self.is_taken, size, false);
        refill(&mut self.changes, size, 0.0);
        self.columns_by_count.reset(size, size);
        self.rows_by_count.reset(size, size);
        for (column, &var) in vars.iter().enumerate() {
            if let [entry] = matrix.column(var)
                && entry.value.abs() > SMALLEST_PIVOT
                && !std::mem::replace(&mut self.is_taken[entry.index()], true)
            {
                self.pivots.push(Element { row: entry.index(), column, value: entry.value });
            }
        }
        for (column, &var) in vars.iter().enumerate() {
            let entries @ [_, _, ..] = matrix.column(var) else { continue };
            for entry in entries {
                let (row, value) = (entry.index(), entry.value);
                if self.is_taken[row] {
                    self.upper.push(Element { row, column, value });
                } else {
                    self.columns[column].push((row, value));
                    self.rows[row].push(column);
                }
            }
            self.columns_by_count.put(column, self.columns[column].len());
            self.ticks += 2 * entries.len();
        }
        self.row_counts.clear();
        self.row_counts.extend(self.rows[..size].iter().map(Vec::len));
        for (row, &count) in self.row_counts.iter().enumerate().filter(|(_, count)| **count > 0) {
            self.rows_by_count.put(row, count);
        }
    }

    /// Looks at the shortest columns and rows for the stable pivot that can cause the least fill.
    fn find_pivot(&mut self, size: usize) -> Option<Element> {
        let mut best = Choice { pivot: None, fill: usize::MAX };
        let mut searched = 0;
        for count in 1..=size {
            self.ticks += 1;
            let mut next = self.columns_by_count.first(count);
            while let Some(column) = next {
                next = self.columns_by_count.after(column);
                searched += usize::from(self.search_column(column, &mut best));
                if searched >= SEARCHED_LINES || best.fill <= (count - 1) * (count - 1) {
                    return best.pivot;
                }
            }
            next = self.rows_by_count.first(count);
            while let Some(row) = next {
                next = self.rows_by_count.after(row);
                searched += usize::from(self.search_row(row, &mut best));
                if searched >= SEARCHED_LINES || best.fill <= count * (count - 1) {
                    return best.pivot;
                }
            }
        }
        best.pivot
    }

    /// Offers the column's stable pivots to `best`, and returns whether it has any. If not, the
    /// column is passed over until it changes.
    fn search_column(&mut self, column: usize, best: &mut Choice) -> bool {
        let entries = &self.columns[column];
        let least = SMALLEST_PIVOT.max(THRESHOLD * largest(entries));
        let mut found = false;
        for &(row, value) in entries.iter().filter(|(_, value)| value.abs() >= least) {
            let fill = (entries.len() - 1) * (self.row_counts[row] - 1);
            best.offer(Element { row, column, value }, fill);
            found = true;
        }
        self.ticks += 2 * entries.len();
        if !found {
            self.columns_by_count.remove(column);
        }
        found
    }

    /// The same for a row.
    fn search_row(&mut self, row: usize, best: &mut Choice) -> bool {
        self.ticks += self.rows[row].len();
        self.rows[row].retain(|&column| !self.columns[column].is_empty());
        let count = self.row_counts[row];
        let threshold = if count == 1 { SINGLETON_THRESHOLD } else { THRESHOLD };
        let mut found = false;
        for &column in &self.rows[row] {
            let entries = &self.columns[column];
            let value = entries.iter().find(|entry| entry.0 == row).map_or(0.0, |entry| entry.1);
            if value.abs() >= SMALLEST_PIVOT.max(threshold * largest(entries)) {
                best.offer(Element { row, column, value }, (entries.len() - 1) * (count - 1));
                found = true;
            }
            self.ticks += entries.len();
        }
        if !found {
            self.rows_by_count.remove(row);
        }
        found
    }

    fn eliminate(&mut self, pivot: Element) {
        self.pivots.push(pivot);
        self.columns_by_count.remove(pivot.column);
        self.rows_by_count.remove(pivot.row);
        let first = self.lower.len();
        for (row, value) in self.columns[pivot.column].drain(..) {
            if row != pivot.row {
                self.lower.push(Element { row, column: pivot.column, value: value / pivot.value });
                self.row_counts[row] -= 1;
            }
        }
        for place in 0..self.rows[pivot.row].len() {
            let column = self.rows[pivot.row][place];
            let entries = &mut self.columns[column];
            let Some(found) = entries.iter().position(|entry| entry.0 == pivot.row) else {
                continue;
            };
            let (row, value) = entries.swap_remove(found);
            self.ticks += 4 + found;
            if value.abs() > NOISE {
                self.upper.push(Element { row, column, value });
                if first < self.lower.len() {
                    self.subtract_multipliers(first, value, column);
                }
            }
            self.columns_by_count.put(column, self.columns[column].len());
        }
        for multiplier in &self.lower[first..] {
            self.rows_by_count.put(multiplier.row, self.row_counts[multiplier.row]);
        }
        self.ticks += 8 + 4 * (self.lower.len() - first);
    }

    /// Subtracts `factor` times the multipliers from `first` on from a column.
    fn subtract_multipliers(&mut self, first: usize, factor: f64, column: usize) {
        let (multipliers, entries) = (&self.lower[first..], &mut self.columns[column]);
        for multiplier in multipliers {
            self.changes[multiplier.row] = factor * multiplier.value;
        }
        for (row, value) in entries.iter_mut() {
            *value -= std::mem::take(&mut self.changes[*row]);
        }
        for &Element { row, .. } in multipliers {
            let change = std::mem::take(&mut self.changes[row]);
            if change.abs() > NOISE {
                entries.push((row, -change));
                self.rows[row].push(column);
                self.row_counts[row] += 1;
            }
        }
        self.ticks += entries.len() + multipliers.len();
    }
}

/// The best pivot so far, with its Markowitz count: the most nonzeros that eliminating it can add.
struct Choice {
    pivot: Option<Element>,
    fill: usize,
}

impl Choice {
    fn offer(&mut self, pivot: Element, fill: usize) {
        let is_larger = || self.pivot.is_none_or(|best| pivot.value.abs() > best.value.abs());
        if fill < self.fill || fill == self.fill && is_larger() {
            *self = Self { pivot: Some(pivot), fill };
        }
    }
}

fn largest(entries: &[(usize, f64)]) -> f64 {
    entries
        .iter()
        .fold(0.0, |most, &(_, value)| if value.abs() > most { value.abs() } else { most })
}
