//! Iterative refinement: solving once more for the residual, to win back the digits that a solve
//! lost. Programs with continuous columns need it, since they have no integer arithmetic to absorb
//! the errors.

use super::state::Simplex;
use super::variable::Side;

/// Residuals are multiplied by 2^40 for the solve, which would otherwise drop them as noise.
const BOOST: f64 = (1_u64 << 40) as f64;
/// A multiplier below 10^-17 of the largest is what rounding left of a zero, and is dropped.
const LEAST_PART: f64 = 1e-17;

impl Simplex {
    /// Corrects the duals, or without costs a Farkas ray, so that the basic columns cancel in their
    /// sum as exactly as doubles allow.
    pub fn refine_multipliers(&mut self, multipliers: &mut Vec<(usize, f64)>, has_costs: bool) {
        // Slack rows may have left since the solve, which makes the factors stale.
        self.prepare();
        let cost_scale = if has_costs { self.cost_scale() } else { 1.0 };
        let scale = |row: usize| self.vars[self.slacks[row]].scale * cost_scale;
        let mut scaled = vec![0.0; self.slacks.len()];
        multipliers.iter().for_each(|&(row, multiplier)| scaled[row] = multiplier * scale(row));
        for (position, &var) in self.basis.iter().enumerate() {
            let cost = if has_costs { self.vars[var].cost } else { 0.0 };
            let residual = cost - self.matrix.dot(var, &scaled);
            // A ray is meant to leave ±1 on the variable that can't reach its bound. That is no
            // error.
            if residual != 0.0 && (has_costs || residual.abs() < 0.5) {
                self.scratch.insert(position, BOOST * residual);
            }
            self.ticks += 1 + self.matrix.column(var).len();
        }
        self.factor.btran(&mut self.scratch);
        let largest = scaled.iter().fold(0.0, |most, it| it.abs().max(most));
        self.scratch.drain(|row, change| {
            // If the correction cancels 99.9% of a multiplier, its true value is zero.
            let corrected = scaled[row] + change / BOOST;
            scaled[row] = if corrected.abs() < 1e-3 * scaled[row].abs() { 0.0 } else { corrected };
        });
        multipliers.clear();
        let kept = scaled.into_iter().enumerate().filter(|it| it.1.abs() > LEAST_PART * largest);
        multipliers.extend(kept.map(|(row, multiplier)| (row, multiplier / scale(row))));
    }

    /// The columns' values, corrected so that the rows hold as exactly as doubles allow.
    pub fn refined_values(&mut self) -> Vec<f64> {
        let mut values: Vec<f64> = self.vars.iter().map(|variable| variable.value).collect();
        for (var, variable) in self.vars.iter().enumerate() {
            if self.sides[var] != Side::Basic {
                values[var] = variable.value_at(self.sides[var]);
            }
        }
        for row in 0..self.slacks.len() {
            let residual: f64 =
                self.matrix.row(row).iter().map(|it| it.value * values[it.index()]).sum();
            if residual != 0.0 && residual.is_finite() {
                self.scratch.insert(row, BOOST * residual);
            }
        }
        self.factor.ftran(&mut self.scratch);
        self.scratch.drain(|position, change| values[self.basis[position]] -= change / BOOST);
        self.ticks += self.vars.len() + self.matrix.nonzeros();
        self.columns.iter().map(|&var| values[var] * self.vars[var].scale).collect()
    }
}
