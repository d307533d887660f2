//! The constraint matrix, by columns and by rows. Slacks have columns like any other variable.
//!
//! Each row starts with its entries in *priced* columns: those that may enter the basis. Pricing
//! reads only these, so basic and fixed variables cost it nothing.

use super::sparse::Vector;

#[derive(Clone, Copy)]
pub struct Entry {
    /// The row in a column, and the variable in a row.
    index: u32,
    /// Each entry is stored twice, by row and by column. This is the other copy's place in its
    /// list.
    twin: u32,
    pub value: f64,
}

impl Entry {
    pub fn index(&self) -> usize {
        self.index as usize
    }
}

#[derive(Clone, Default)]
struct Row {
    entries: Vec<Entry>,
    /// How many of the entries are in priced columns.
    priced: usize,
}

#[derive(Clone, Default)]
pub struct Matrix {
    columns: Vec<Vec<Entry>>,
    rows: Vec<Row>,
    is_priced: Vec<bool>,
    nonzeros: usize,
}

impl Matrix {
    pub fn column(&self, var: usize) -> &[Entry] {
        &self.columns[var]
    }

    pub fn row(&self, row: usize) -> &[Entry] {
        &self.rows[row].entries
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub fn nonzeros(&self) -> usize {
        self.nonzeros
    }

    /// It starts empty, and not priced.
    pub fn add_column(&mut self) {
        self.columns.push(Vec::new());
        self.is_priced.push(false);
    }

    /// No variable may occur twice.
    pub fn add_row(&mut self, terms: impl Iterator<Item = (usize, f64)>) {
        let row = self.rows.len();
        self.rows.push(Row { entries: Vec::with_capacity(terms.size_hint().0), priced: 0 });
        terms.for_each(|(var, value)| self.add_entry(row, var, value));
    }

    /// The row must have no entry for the variable yet.
    pub fn add_entry(&mut self, row: usize, var: usize, value: f64) {
        let (place, twin) = (self.rows[row].entries.len(), self.columns[var].len() as u32);
        self.rows[row].entries.push(Entry { index: var as u32, twin, value });
        self.columns[var].push(Entry { index: row as u32, twin: place as u32, value });
        self.nonzeros += 1;
        if self.is_priced[var] {
            self.move_across(row, place, true);
        }
    }

    pub fn retain_rows(&mut self, keep: &[bool]) {
        let mut keep = keep.iter();
        self.rows.retain(|_| keep.next() == Some(&true));
        self.columns.iter_mut().for_each(Vec::clear);
        self.nonzeros = 0;
        for (index, row) in self.rows.iter_mut().enumerate() {
            self.nonzeros += row.entries.len();
            for (place, entry) in row.entries.iter_mut().enumerate() {
                let column = &mut self.columns[entry.index()];
                entry.twin = column.len() as u32;
                column.push(Entry { index: index as u32, twin: place as u32, value: entry.value });
            }
        }
    }

    /// Multiplies each entry by `factor(row, var)`.
    pub fn scale(&mut self, factor: impl Fn(usize, usize) -> f64) {
        for (index, row) in self.rows.iter_mut().enumerate() {
            for entry in &mut row.entries {
                entry.value *= factor(index, entry.index());
                self.columns[entry.index()][entry.twin as usize].value = entry.value;
            }
        }
    }

    /// Returns the ticks spent.
    pub fn set_priced(&mut self, var: usize, priced: bool) -> usize {
        if std::mem::replace(&mut self.is_priced[var], priced) == priced {
            return 0;
        }
        for place in 0..self.columns[var].len() {
            let entry = self.columns[var][place];
            self.move_across(entry.index(), entry.twin as usize, priced);
        }
        3 * self.columns[var].len()
    }

    /// Moves an entry into or out of the priced part of its row.
    fn move_across(&mut self, row: usize, place: usize, into_priced: bool) {
        let row = &mut self.rows[row];
        let border = if into_priced { row.priced } else { row.priced - 1 };
        row.priced = border + usize::from(into_priced);
        row.entries.swap(place, border);
        for place in [place, border] {
            let entry = row.entries[place];
            self.columns[entry.index()][entry.twin as usize].twin = place as u32;
        }
    }

    /// Sets `product` to `multipliers · matrix` on the priced columns. Returns the ticks spent.
    pub fn price(&self, multipliers: &Vector, product: &mut Vector) -> usize {
        let terms = |(row, multiplier): (usize, f64)| {
            let Row { entries, priced } = &self.rows[row];
            entries[..*priced].iter().map(move |entry| (entry.index(), multiplier * entry.value))
        };
        let entries: usize = multipliers.iter().map(|(row, _)| self.rows[row].priced).sum();
        let ticks = product.count() / 2 + 3 * multipliers.count();
        product.clear();
        if 2 * entries < self.columns.len() {
            multipliers.iter().for_each(|multiplier| product.add_all(terms(multiplier)));
            ticks + entries
        } else {
            product.fill_densely(|sums| {
                for (row, multiplier) in multipliers.iter() {
                    let Row { entries, priced } = &self.rows[row];
                    for entry in &entries[..*priced] {
                        sums[entry.index()] += multiplier * entry.value;
                    }
                }
            });
            ticks + (entries + self.columns.len()) / 2
        }
    }

    /// Adds a multiple of a column to `sum`. Returns the ticks spent.
    pub fn add_multiple(&self, var: usize, factor: f64, sum: &mut Vector) -> usize {
        sum.add_all(self.columns[var].iter().map(|entry| (entry.index(), factor * entry.value)));
        1 + self.columns[var].len()
    }

    pub fn dot(&self, var: usize, by_row: &[f64]) -> f64 {
        self.columns[var].iter().map(|entry| entry.value * by_row[entry.index()]).sum()
    }
}
