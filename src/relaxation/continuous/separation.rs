//! Cuts from rows with floats: which sums of rows to round, and which of the cuts to keep.
//!
//! The sums come from the tableau, which gives Gomory's cuts, and from **paths**. A path starts at
//! one row, and keeps adding a row that cancels a continuous column, as in a chain of stock
//! balances.

use super::program::Program;
use super::rounding::{EPSILON, LEAST_FRACTION, Setting, Sum, VariableBound};
use crate::engine::State;
use crate::relaxation::float_row::FloatRow;
use crate::relaxation::general::longest_cut;

/// A path adds up at most 6 rows. Longer ones span more stages of a model, and give denser cuts.
const LONGEST_PATH: usize = 6;
/// In each round, paths start from the 2,000 tightest rows. More find further cuts in a large
/// model, and make the round take longer.
const MOST_PATHS: usize = 2_000;
/// Gomory cuts come from the tableau rows of the 50 most fractional integers. Each one more costs a
/// solve with the basis, and a rounding.
const TABLEAU_ROWS: usize = 50;
/// A path ends at the first cut that is at least 10^-4 from the point. Raising this follows paths
/// further, in search of deeper cuts.
const LEAST_EFFICACY: f64 = 1e-4;
/// Rounding a sum is charged 40 steps for each term, since it tries many divisors.
const STEPS_PER_TERM: usize = 40;

/// Finds cuts at the root, where the simplex has an optimum with these `values`. Paths use only the
/// first `fixed_rows` rows, which have no cuts among them, since cuts of cuts grow dense.
pub(super) fn separate(
    program: &mut Program,
    fixed_rows: usize,
    values: &[f64],
    state: &State,
) -> Vec<FloatRow> {
    let Program { columns, rows, simplex, steps, cost, .. } = program;
    let cost = cost.and_then(|cost| cost.1.open_column());
    let bounds = columns.iter().map(|it| it.real.interval(state)).collect();
    let is_integer = columns.iter().map(|it| !it.real.is_float).collect();
    let mut setting = Setting::new(rows, values, bounds, is_integer);
    let holds = |row: &FloatRow| {
        row.is_active(state) && row.terms.iter().all(|term| Some(term.0 as usize) != cost)
    };
    let mut usable: Vec<usize> = (0..fixed_rows).filter(|&it| holds(&rows[it])).collect();
    let bounding: Vec<bool> =
        usable.iter().map(|&it| note_variable_bound(&rows[it], &mut setting)).collect();
    let mut rows_of = vec![Vec::new(); columns.len()];
    for (&index, _) in usable.iter().zip(&bounding).filter(|it| !it.1) {
        rows[index].terms.iter().for_each(|term| rows_of[term.0 as usize].push(index));
    }
    let slacks: Vec<f64> =
        rows.iter().map(|row| (-row.violation(values)).max(0.0) / row.norm()).collect();
    usable.sort_by(|&a, &b| slacks[a].total_cmp(&slacks[b]));
    let paths = Paths { setting: &setting, rows_of, slacks };
    let mut cuts: Vec<FloatRow> =
        usable.iter().take(MOST_PATHS).filter_map(|&it| paths.follow(it, steps)).collect();

    let fraction = |column: usize| (values[column] - values[column].round()).abs();
    let mut fractional: Vec<usize> = (0..values.len())
        .filter(|&it| setting.is_integer[it] && fraction(it) > LEAST_FRACTION)
        .collect();
    fractional.sort_by(|&a, &b| fraction(b).total_cmp(&fraction(a)));
    let mut multipliers = Vec::new();
    for &column in fractional.iter().take(TABLEAU_ROWS) {
        simplex.tableau_row(column, &mut multipliers);
        multipliers.retain(|it| rows[it.0].is_active(state));
        let mut sum = Sum::default();
        sum.add_rows(rows, &multipliers);
        *steps += (STEPS_PER_TERM * sum.terms().count()) as u64;
        cuts.extend(setting.round(&sum, &multipliers));
    }
    let nonzeros = rows[..fixed_rows].iter().map(|row| row.terms.len()).sum();
    let longest = longest_cut(columns.len(), fixed_rows, nonzeros);
    cuts.retain(|cut| cut.terms.len() <= longest);
    cuts
}

/// If the row is a **variable bound** such as `flow ≤ capacity · open`, offers it to the `setting`.
/// Returns whether that is its only use. An equation may also cancel a column on a path.
fn note_variable_bound(row: &FloatRow, setting: &mut Setting) -> bool {
    let is_integer = |term: (u32, f64)| setting.is_integer[term.0 as usize];
    let ((column, weight), (integer, other)) = match row.terms[..] {
        [first, second] if is_integer(second) && !is_integer(first) => (first, second),
        [first, second] if is_integer(first) && !is_integer(second) => (second, first),
        _ => return false,
    };
    for (end, is_upper) in [(row.range.low, weight < 0.0), (row.range.high, weight > 0.0)] {
        let (factor, magnitude) = (-other / weight, row.magnitude / weight.abs());
        let bound = VariableBound { integer, factor, constant: end / weight, magnitude };
        setting.offer_bound(column, is_upper, bound);
    }
    !row.is_equation()
}

struct Paths<'a> {
    setting: &'a Setting<'a>,
    /// By column: the rows that can cancel it.
    rows_of: Vec<Vec<usize>>,
    /// By row: the distance from the point to its plane.
    slacks: Vec<f64>,
}

impl Paths<'_> {
    /// Adds rows to the first, each of which cancels the continuous column that is furthest from its
    /// bounds, until their sum gives a cut.
    fn follow(&self, first: usize, steps: &mut u64) -> Option<FloatRow> {
        let Setting { rows, is_integer, values, .. } = self.setting;
        let (mut sum, mut path, mut next) = (Sum::default(), Vec::new(), (first, 1.0));
        loop {
            sum.add_rows(rows, &[next]);
            path.push(next);
            *steps += (STEPS_PER_TERM * sum.terms().count()) as u64;
            let cut = self
                .setting
                .round(&sum, &path)
                .filter(|cut| efficacy(cut, values) >= LEAST_EFFICACY);
            if cut.is_some() || path.len() == LONGEST_PATH {
                return cut;
            }
            let cancelling = |column: u32| {
                let unused = self.rows_of[column as usize]
                    .iter()
                    .filter(|&&row| path.iter().all(|it| it.0 != row));
                unused.min_by(|&&a, &&b| self.slacks[a].total_cmp(&self.slacks[b])).copied()
            };
            let continuous = sum
                .terms()
                .filter(|term| !is_integer[term.0 as usize])
                .map(|term| (self.setting.slack(term.0), term));
            let choices = continuous
                .filter(|it| it.0 > EPSILON)
                .filter_map(|(slack, term)| Some((slack, term, cancelling(term.0)?)));
            let (_, (column, coefficient), row) = choices.max_by(|a, b| a.0.total_cmp(&b.0))?;
            next = (row, -coefficient / rows[row].terms.iter().find(|term| term.0 == column)?.1);
        }
    }
}

fn efficacy(cut: &FloatRow, values: &[f64]) -> f64 {
    cut.violation(values) / cut.norm()
}
