//! Tables. One column may be a function of the others, and is then defined by them.

use std::sync::Arc;

use hashbrown::HashMap;

use super::{Translator, nodes};
use crate::model::VarId;
use crate::structure::flow::formula::{Formula, Outer, Sum};
use crate::structure::flow::measures::{Measure, NearestRow};
use crate::structure::flow::range::Range;

/// Columns are laid out as an array of all their combinations if it has at most 256 cells, or 32 for
/// each row. Reading it takes one step. Higher limits spend more memory on cells without a row.
const FEW_CELLS: u64 = 256;
const CELLS_PER_ROW: u64 = 32;
/// Only the last 3 columns are tried as the result, since each try reads the whole table.
const RESULTS_TRIED: usize = 3;

/// What has been made of each table, by its address. Many constraints may share one.
#[derive(Default)]
pub(super) struct Tables {
    layouts: HashMap<Key, Option<Layout>>,
    measures: HashMap<(*const i64, usize), Arc<dyn Measure>>,
}

/// A table's address, its result's column if any, and the ranges of the other columns.
type Key = (*const i64, Option<usize>, Vec<Range>);

/// By combination of the key columns.
#[derive(Clone)]
struct Layout {
    is_missing: Arc<[i64]>,
    results: Arc<[i64]>,
}

impl Translator<'_, '_> {
    pub(super) fn table(&mut self, columns: &[VarId], rows: &[i64]) {
        for (column, &result) in columns.iter().enumerate().rev().take(RESULTS_TRIED) {
            if self.draft.is_free(result.into())
                && !self.draft.variables[result.index()].is_searched
                && let Some((cell, layout)) = self.lay_out(columns, rows, Some(column))
            {
                self.draft.penalise(cell.clone().then(Outer::Table(layout.is_missing)));
                return self.draft.equate(result, cell.then(Outer::Table(layout.results)));
            }
        }
        let distance = self.distance_to_table(columns, rows);
        self.draft.penalise(distance);
    }

    /// It is 0 if the columns have the values of a row.
    pub(super) fn distance_to_table(&mut self, columns: &[VarId], rows: &[i64]) -> Formula {
        // With more columns, it matters how many of them are wrong.
        if columns.len() <= 2
            && let Some((cell, layout)) = self.lay_out(columns, rows, None)
        {
            return cell.then(Outer::Table(layout.is_missing)).into();
        }
        let key = (rows.as_ptr(), columns.len());
        if !self.tables.measures.contains_key(&key) {
            if !self.afford(rows.len() / 2) {
                return Sum::default().into();
            }
            self.tables.measures.insert(key, Arc::new(NearestRow::new(rows, columns.len())));
        }
        Formula::Measure(Arc::clone(&self.tables.measures[&key]), nodes(columns))
    }

    /// The number of the cell that the columns other than `result` name, and what the cells hold.
    /// `None` if there would be too many, or if some cell would have two results.
    fn lay_out(
        &mut self,
        columns: &[VarId],
        rows: &[i64],
        result: Option<usize>,
    ) -> Option<(Sum, Layout)> {
        let keys = Vec::from_iter((0..columns.len()).filter(|&it| Some(it) != result));
        let ranges = Vec::from_iter(keys.iter().map(|&it| self.draft.range(columns[it])));
        let (mut cell, mut cells) = (Sum::default(), 1_u64);
        for (&column, range) in keys.iter().zip(&ranges) {
            let stride = cells as i64;
            cell = cell.with(stride, columns[column]).plus(stride.wrapping_mul(-range.low));
            cells = cells.checked_mul(range.width().checked_add(1)?)?;
        }
        if cells > FEW_CELLS.max(CELLS_PER_ROW * (rows.len() / columns.len()) as u64) {
            return None;
        }
        let key = (rows.as_ptr(), result, ranges.clone());
        if !self.tables.layouts.contains_key(&key)
            && !self.afford((cells as usize + rows.len()) / 8)
        {
            return None;
        }
        let fill = || {
            let mut results = vec![None; cells as usize];
            let is_inside = |row: &&[i64]| {
                keys.iter().zip(&ranges).all(|(&column, it)| it.clamp(row[column]) == row[column])
            };
            for row in rows.chunks(columns.len()).filter(is_inside) {
                let products =
                    keys.iter().zip(&cell.terms).map(|(&it, term)| term.0.wrapping_mul(row[it]));
                let number = products.fold(cell.constant, i64::wrapping_add);
                let value = result.map_or(0, |it| row[it]);
                if *results[number as usize].get_or_insert(value) != value {
                    return None;
                }
            }
            // A missing cell has a penalty already, so it gets a result that adds no second one.
            let usual = results.iter().flatten().next().copied().unwrap_or(0);
            Some(Layout {
                is_missing: results.iter().map(|it| it.is_none().into()).collect(),
                results: results.iter().map(|it| it.unwrap_or(usual)).collect(),
            })
        };
        let layout = self.tables.layouts.entry(key).or_insert_with(fill).clone()?;
        Some((cell, layout))
    }
}
