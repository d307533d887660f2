//! The proof of infeasibility. It is checked against the matrix and the bounds alone, so that the
//! errors of an ill-conditioned basis can't pass for one.

use super::state::Simplex;

/// A coefficient below 10^-11 of the largest multiplier is taken for zero if its variable has no
/// near bound, since it would otherwise spoil every proof. Raising this accepts more rays that the
/// caller then can't confirm.
const NOISE: f64 = 1e-11;

impl Simplex {
    /// Adds up the rows with the multipliers `sign · inverse_row`. Each row equals zero, so if the
    /// sum is negative everywhere within the bounds, the LP is infeasible. Returns whether it is,
    /// and then stores the ray.
    pub(super) fn find_farkas_ray(&mut self, sign: f64) -> bool {
        let mut largest: f64 = 0.0;
        self.pivot_row.clear();
        for (row, entry) in self.inverse_row.iter() {
            let multiplier = sign * entry;
            if self.vars[self.slacks[row]].takes_multiplier(multiplier) {
                self.ray.push((row, multiplier));
                largest = largest.max(multiplier.abs());
                let entries = self.matrix.row(row).iter();
                self.ticks += 2 * entries.len();
                self.pivot_row.add_all(entries.map(|e| (e.index(), multiplier * e.value)));
            }
        }
        let most = self.pivot_row.iter().map(|(var, coefficient)| {
            let variable = &self.vars[var];
            let (bound, is_near) = if coefficient > 0.0 {
                (variable.upper, variable.has_near_upper())
            } else {
                (variable.lower, variable.has_near_lower())
            };
            if is_near || coefficient.abs() > NOISE * largest { coefficient * bound } else { 0.0 }
        });
        let is_proof = most.sum::<f64>() < 0.0;
        if !is_proof {
            self.ray.clear();
        }
        is_proof
    }
}
