//! Scales rows, columns and costs to be near 1, so that fixed tolerances suit any model. All scales
//! are powers of two, which add no rounding error.

use super::matrix::Entry;
use super::state::Simplex;

/// Geometric scaling makes 4 passes over the rows and then the columns. More even out the entries a
/// little further, and each reads the whole matrix twice.
const PASSES: usize = 4;
/// A new row is scaled so that its largest entry is near 1. If no entry is then below 1/16, the
/// columns keep their scales. Lowering this scales more matrices, which resets their pricing
/// weights.
const WELL_SCALED: f64 = 16.0;
/// One scaling multiplies by at most 2^60, or divides by that, so that extreme entries don't make
/// bounds and costs overflow.
const LARGEST_EXPONENT: f64 = 60.0;
/// Scaled costs stay within about 10^5, so that their rounding errors stay below the dual
/// tolerance. Lowering this pushes the smallest costs under that tolerance instead.
const LARGEST_COST: f64 = 1e5;

fn nearest_exponent(value: f64) -> i32 {
    value.log2().round().clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT) as i32
}

/// Returns 1 for zero, so that an empty row or column keeps its scale.
pub fn nearest_power_of_two(value: f64) -> f64 {
    if value > 0.0 { 2f64.powi(nearest_exponent(value)) } else { 1.0 }
}

/// The least and the greatest, or ones if there are none.
fn extremes(magnitudes: impl Iterator<Item = f64>) -> (f64, f64) {
    magnitudes.map(|x| (x, x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0))
}

impl Simplex {
    /// Scales the matrix if it has doubled since the last time. In between, new rows adapt to the
    /// columns' scales, which keeps the steepest-edge weights valid.
    pub(super) fn scale_matrix(&mut self) {
        let nonzeros = self.matrix.nonzeros();
        if nonzeros <= 2 * self.scaled_nonzeros {
            return;
        }
        self.scaled_nonzeros = nonzeros;
        self.ticks += nonzeros;
        let entries = self.columns.iter().flat_map(|&var| self.matrix.column(var));
        if extremes(entries.map(|entry| entry.value.abs())).0 * WELL_SCALED >= 1.0 {
            return;
        }
        let factors = self.geometric_factors();
        self.matrix.scale(|row, var| factors[var] / factors[self.slacks[row]]);
        for (var, factor) in factors.into_iter().enumerate() {
            self.vars[var].rescale(factor);
            self.vars[var].weight = 1.0;
        }
        // A bound near the end of the doubles may have overflowed.
        self.empty_vars = self.vars.iter().filter(|var| var.is_empty()).count();
        self.ticks += (4 * PASSES + 4) * nonzeros;
    }

    /// A scale for each variable. Each pass makes the least and the greatest entry of a row or
    /// column reciprocal. At the end, each row's largest entry is brought near to 1.
    fn geometric_factors(&self) -> Vec<f64> {
        let mut factors = vec![1.0; self.vars.len()];
        let row_extremes = |row: usize, factors: &[f64]| {
            let terms = self.matrix.row(row).iter().filter(|e| e.index() != self.slacks[row]);
            extremes(terms.map(|entry| entry.value.abs() * factors[entry.index()]))
        };
        for _ in 0..PASSES {
            for (row, &slack) in self.slacks.iter().enumerate() {
                let (least, most) = row_extremes(row, &factors);
                factors[slack] = (least * most).sqrt();
            }
            for &var in &self.columns {
                let scaled = |e: &Entry| e.value.abs() / factors[self.slacks[e.index()]];
                let (least, most) = extremes(self.matrix.column(var).iter().map(scaled));
                factors[var] = nearest_power_of_two((least * most).sqrt().recip());
            }
        }
        for (row, &slack) in self.slacks.iter().enumerate() {
            factors[slack] = nearest_power_of_two(row_extremes(row, &factors).1);
        }
        factors
    }

    /// Brings the costs' geometric mean near to one, and drops the shifts. The duals are then stale.
    pub(super) fn scale_costs(&mut self) {
        while let Some(var) = self.shifted.pop() {
            self.shifts[var] = 0.0;
        }
        self.ticks += 3 * self.vars.len();
        let (mut exponents, mut count, mut largest) = (0, 0, 0.0);
        for cost in self.vars.iter().map(|variable| variable.cost.abs()).filter(|&c| c > 0.0) {
            exponents += (cost.to_bits() >> 52) as i64 - 1023;
            count += 1;
            largest = cost.max(largest);
        }
        if count > 0 {
            let typical = 2f64.powi((exponents / count) as i32).max(largest / LARGEST_COST);
            let exponent = nearest_exponent(self.cost_scale() / typical);
            let factor = 2f64.powi(exponent - self.cost_exponent);
            self.vars.iter_mut().for_each(|variable| variable.cost *= factor);
            self.cost_exponent = exponent;
        }
    }
}
