//! Keeps the basis dual feasible, by flipping bounds and by shifting costs.
//!
//! A nonbasic variable whose reduced cost has the wrong sign can flip to its other bound. If it has
//! none, its cost is **shifted** until the reduced cost is zero. Shifts change the problem, so they
//! are taken back before a solve claims an optimum.

use super::state::Simplex;
use super::variable::{DUAL_TOLERANCE, Side};

/// Perturbing moves a scaled cost `c` by one to two times `5e-7 · (1 + |c|)`. That has to be well
/// above the dual tolerance to break ties. More leaves more pivots to make once it is taken back.
const PERTURBATION: f64 = 5e-7;

impl Simplex {
    /// Puts each unsettled variable on the bound that suits its reduced cost, or shifts its cost
    /// if it has no such bound. Returns the number of shifts.
    pub(super) fn settle(&mut self) -> usize {
        let mut shifts = 0;
        while let Some(var) = self.unsettled.pop() {
            self.ticks += 4;
            let (old, variable) = (self.sides[var], &self.vars[var]);
            if old == Side::Basic {
                continue;
            }
            if old == Side::Fixed && variable.lower != variable.upper {
                let priced = self.matrix.dot(var, &self.duals);
                self.reduced_costs[var] = variable.cost + self.shifts[var] - priced;
                self.ticks += self.matrix.column(var).len();
            }
            let reduced_cost = self.reduced_costs[var];
            let side = variable.best_side(old, reduced_cost);
            self.move_to(var, side);
            if side.dual_violation(reduced_cost) > DUAL_TOLERANCE {
                self.shift(var, -reduced_cost);
                shifts += 1;
            }
        }
        self.apply_moves();
        shifts
    }

    /// Adds to the cost of a nonbasic variable.
    pub(super) fn shift(&mut self, var: usize, amount: f64) {
        self.shifts[var] += amount;
        self.reduced_costs[var] += amount;
        self.shifted.insert(var);
    }

    /// Breaks ties between reduced costs, by moving each a little further from the wrong sign.
    pub(super) fn perturb(&mut self) {
        let mut random = fastrand::Rng::with_seed(self.pivots);
        for var in 0..self.vars.len() {
            let sign = match self.sides[var] {
                Side::Lower => 1.0,
                Side::Upper => -1.0,
                _ => continue,
            };
            let size = PERTURBATION * (1.0 + self.vars[var].cost.abs());
            self.shift(var, sign * size * (1.0 + random.f64()));
            self.ticks += 3;
        }
        self.ticks += self.vars.len() / 2;
        self.stalls = 0;
    }

    /// Restores the true costs. Variables whose reduced costs then have the wrong sign become
    /// unsettled.
    pub(super) fn unshift(&mut self) {
        self.inverse_row.clear();
        self.ticks += 2 * self.shifted.len();
        while let Some(var) = self.shifted.pop() {
            let shift = std::mem::take(&mut self.shifts[var]);
            if self.sides[var] == Side::Basic {
                self.inverse_row.add(self.vars[var].position, shift);
                continue;
            }
            self.reduced_costs[var] -= shift;
            if self.sides[var].dual_violation(self.reduced_costs[var]) > DUAL_TOLERANCE {
                self.unsettled.insert(var);
            }
        }
        if self.inverse_row.count() > 0 {
            self.factor.btran(&mut self.inverse_row);
            self.price();
            self.step_dual(-1.0);
        }
    }
}
