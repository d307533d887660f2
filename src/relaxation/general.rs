//! One round of the **general** cuts, which are derived from integer rows and need no global
//! constraint. Each cut slows every later pivot, so only the short and deep ones are kept.

use super::cuts::{self, ConflictGraph, Found, Point};
use super::pool::Pool;
use super::root::Root;
use super::row::Row;
use crate::simplex::Simplex;

/// A cut's plane has to be at least 0.05 from the point. Zero-half cuts come in crowds, so they
/// need 0.1. Lowering these gives a slightly better bound, from a larger and slower LP.
const LEAST_EFFICACY: f64 = 0.05;
const LEAST_ZERO_HALF_EFFICACY: f64 = 0.1;
/// A cut may have 20 terms, and one more for every 20 open columns. Longer cuts can raise the bound
/// further, but they fill in the basis's factors.
const SHORT_CUT: usize = 20;
const COLUMNS_PER_TERM: usize = 20;
/// A cut may also be twice as long as the model's mean row, since that LP is dense already. A model
/// with few nonzeros is fast in any case, so its mean row is taken as if it had 250. Raising this
/// allows longer cuts in small models.
const FEW_NONZEROS: usize = 500;
/// Gomory cuts tend to be dense, so they are sought only if the other kinds gave at most 10 cuts.
/// Raising this seeks them in more rounds.
const FEW_CUTS: usize = 10;
/// Gomory cuts come from the tableau rows of the 15 most fractional columns. Each further row costs
/// a solve with the basis and an exact sum of rows.
const TABLEAU_ROWS: usize = 15;
/// A value within 0.01 of an integer doesn't count as fractional. Lowering this tries Gomory cuts
/// that are mostly rounding error.
const LEAST_FRACTION: f64 = 0.01;

/// The most terms that a general cut may have, in a model of this size.
pub(super) fn longest_cut(columns: usize, rows: usize, nonzeros: usize) -> usize {
    (SHORT_CUT + columns / COLUMNS_PER_TERM).max((2 * nonzeros).max(FEW_NONZEROS) / (rows + 1))
}

#[derive(Default)]
pub(super) struct GeneralCuts {
    /// For clique cuts. It is built in the first round, from the bounds of that time.
    conflicts: Option<ConflictGraph>,
    multipliers: Vec<(usize, f64)>,
}

impl GeneralCuts {
    /// Adds this round's cuts to `kept`. The simplex must have its optimum at the point.
    pub fn separate(
        &mut self,
        point: &Point,
        pool: &Pool,
        root: &Root,
        simplex: &mut Simplex,
        kept: &mut Found,
    ) {
        let fraction = |column: usize| (point.values[column] - point.values[column].round()).abs();
        let mut fractional: Vec<usize> = (0..point.values.len())
            .filter(|&it| !root.is_float[it] && fraction(it) > LEAST_FRACTION)
            .collect();
        if fractional.is_empty() {
            return;
        }
        let model_rows = Vec::from_iter(pool.model_rows());
        if model_rows.is_empty() && pool.active_rows().next().is_none() {
            return;
        }
        let nonzeros: usize = model_rows.iter().map(|row| row.terms.len()).sum();
        let mut found = Found::new(kept.is_traced);
        cuts::zero_half(&Vec::from_iter(pool.active_rows()), point, &mut found);
        found.cuts.retain(|cut| cut.efficacy(point.values) >= LEAST_ZERO_HALF_EFFICACY);
        let all: Vec<&Row> = model_rows.iter().copied().chain(pool.active_cuts()).collect();
        cuts::single_row(&all, point, &mut found);
        cuts::aggregated_mir(&all, point, &mut found);
        let conflicts = self.conflicts.get_or_insert_with(|| {
            found.ticks += 4 * nonzeros as u64;
            ConflictGraph::new(&model_rows, point.bounds)
        });
        conflicts.separate(point, &mut found);

        let longest = longest_cut(root.open.len(), model_rows.len(), nonzeros);
        let is_worthwhile =
            |cut: &Row| cut.terms.len() <= longest && cut.efficacy(point.values) >= LEAST_EFFICACY;
        if found.cuts.iter().filter(|cut| is_worthwhile(cut)).count() <= FEW_CUTS {
            fractional.sort_by(|&a, &b| fraction(b).total_cmp(&fraction(a)));
            for &column in fractional.iter().take(TABLEAU_ROWS) {
                simplex.tableau_row(column, &mut self.multipliers);
                // A row of the tableau that draws on rows of floats is left to their certifier.
                let exact =
                    |&(row, multiplier): &(usize, f64)| Some((pool.integer_row(row)?, multiplier));
                if let Some(rows) = self.multipliers.iter().map(exact).collect::<Option<Vec<_>>>() {
                    cuts::gomory(&rows, point, &mut found);
                }
            }
        }
        found.cuts.retain(is_worthwhile);
        kept.append(found);
    }
}
