//! How far a row's bound can move before the optimal basis changes.

use super::state::Simplex;

/// A scaled entry of the tableau below this is rounding noise, which would cut a range short.
const LEAST_ENTRY: f64 = 1e-9;

impl Simplex {
    /// After `Optimal`: the least and the greatest change of a tight row's bound for which its dual
    /// holds. The row has to be an equation, or open on its other side.
    pub fn dual_range(&mut self, row: usize) -> (f64, f64) {
        let slack = self.slacks[row];
        self.compute_pivot_column(slack);
        let (mut least, mut most) = (f64::NEG_INFINITY, f64::INFINITY);
        for (position, entry) in self.pivot_column.iter().filter(|it| it.1.abs() > LEAST_ENTRY) {
            // It falls by `entry` for each unit that the slack rises.
            let basic = &self.vars[self.basis[position]];
            let [one, other] = [basic.lower, basic.upper].map(|it| (basic.value - it) / entry);
            (least, most) = (least.max(one.min(other)), most.min(one.max(other)));
        }
        let scale = self.vars[slack].scale;
        (least.min(0.0) * scale, most.max(0.0) * scale)
    }
}
