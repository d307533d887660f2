//! A table of allowed rows, as clauses that reach domain consistency.

use super::{Failure, Lowering, Posted};
use crate::engine::{Atom, Int, Lit};
use crate::model::IntSet;

impl Lowering<'_> {
    /// The columns, of which there is at least one, equal one of the rows, given end to end.
    ///
    /// Each row has a selector, which implies the row's values; each value needs a selector.
    pub(super) fn table(&mut self, columns: &[Int], rows: &[i64]) -> Posted {
        let state = &self.engine.state;
        let is_possible = |row: &&[i64]| {
            columns.iter().zip(*row).all(|(&int, &value)| state.contains(int, value))
        };
        let mut rows: Vec<&[i64]> = rows.chunks(columns.len()).filter(is_possible).collect();
        rows.sort_unstable();
        rows.dedup();
        if rows.is_empty() {
            return Err(Failure::Infeasible);
        }

        // By column: the rows, sorted by their value in it.
        let mut by_value: Vec<Vec<(i64, usize)>> = Vec::new();
        for (column, &int) in columns.iter().enumerate() {
            let mut cells: Vec<_> = rows.iter().map(|row| row[column]).zip(0..).collect();
            cells.sort_unstable();
            let values: IntSet = cells.iter().map(|cell| cell.0).collect();
            self.engine.restrict(int, values.ranges())?;
            by_value.push(cells);
        }

        // A value that only one row has is as good as that row's selector.
        let mut selectors: Vec<Option<Lit>> = vec![None; rows.len()];
        for (&int, cells) in columns.iter().zip(&by_value) {
            for group in cells.chunk_by(|a, b| a.0 == b.0) {
                let lit = self.engine.literal(int.equals(group[0].0));
                if let [(_, row)] = *group {
                    selectors[row].get_or_insert(lit);
                }
            }
        }
        let selectors: Vec<Lit> = selectors
            .into_iter()
            .map(|lit| lit.unwrap_or_else(|| self.engine.new_bool()))
            .collect();

        for (&int, cells) in columns.iter().zip(&by_value) {
            for group in cells.chunk_by(|a, b| a.0 == b.0) {
                let is_taken = int.equals(group[0].0);
                let supports = group.iter().map(|&(_, row)| Atom::from(selectors[row]));
                supports.clone().try_for_each(|selector| self.clause([!selector, is_taken]))?;
                self.clause(supports.chain([!is_taken]))?;
            }
        }
        Ok(())
    }
}
