//! Changing the basis by one pivot, and computing afresh what the pivots only update.

use super::sparse::refill;
use super::state::Simplex;
use super::variable::{DUAL_TOLERANCE, Side};

/// Each update of the factors adds rounding errors, so they are computed afresh after 100 updates,
/// plus one for every 20 rows, since a larger basis is dearer to factorise. Allowing more saves
/// factorisations, and loses accuracy.
const MOST_UPDATES: usize = 100;
const ROWS_PER_UPDATE: usize = 20;
/// The pivot is computed twice, in its row and in its column. If the two differ by 10^-7 of its
/// size, the factors have lost accuracy and are refreshed. Lowering this refreshes more often.
const PIVOT_AGREEMENT: f64 = 1e-7;
/// Fresh factors can't be improved, so with them the two may differ by 10%.
const FRESH_PIVOT_AGREEMENT: f64 = 0.1;
/// Keeps cancellation from making a steepest-edge weight zero or negative.
const LEAST_WEIGHT: f64 = 1e-4;
/// Doubles have 16 digits, so after values and duals have moved by 10^7 in all, their errors come
/// near the tolerances. They are then refreshed before any result is reported.
const LONGEST_TRAVEL: f64 = 1e7;

impl Simplex {
    /// Factorises the basis, repairs it if it is singular, and recomputes duals and values.
    pub(super) fn refresh(&mut self) {
        let start = self.ticks();
        let rows = self.slacks.len();
        for vector in [&mut self.moves, &mut self.inverse_row, &mut self.pivot_column] {
            vector.resize(rows);
        }
        self.scratch.resize(rows);
        self.factorise();
        self.compute_duals();
        self.compute_values();
        self.is_stale = false;
        (self.refresh_ticks, self.update_ticks) = (self.ticks() - start, 0);
        while let Some(var) = self.unweighted.pop() {
            if self.sides[var] == Side::Basic {
                self.compute_inverse_row(var);
            }
        }
    }

    fn factorise(&mut self) {
        // Mark all as nonbasic first. Those that the factorisation drops as dependent stay so.
        for &var in &self.basis {
            self.sides[var] = Side::Fixed;
            self.unsettled.insert(var);
        }
        self.factor.factorise(&self.matrix, &self.slacks, &mut self.basis);
        for position in 0..self.basis.len() {
            let var = self.basis[position];
            self.vars[var].position = position;
            self.set_side(var, Side::Basic);
        }
        self.unsettled.retain(|var| self.sides[var] != Side::Basic);
        self.ticks += 3 * self.basis.len();
    }

    fn compute_duals(&mut self) {
        self.inverse_row.clear();
        for (position, &var) in self.basis.iter().enumerate() {
            let cost = self.vars[var].cost + self.shifts[var];
            if cost != 0.0 {
                self.inverse_row.insert(position, cost);
            }
        }
        self.factor.btran(&mut self.inverse_row);
        self.price();
        refill(&mut self.duals, self.slacks.len(), 0.0);
        self.inverse_row.iter().for_each(|(row, dual)| self.duals[row] = dual);
        for (var, variable) in self.vars.iter().enumerate() {
            self.reduced_costs[var] = variable.cost + self.shifts[var] - self.pivot_row.get(var);
            if self.sides[var].dual_violation(self.reduced_costs[var]) > DUAL_TOLERANCE {
                self.unsettled.insert(var);
            }
        }
        self.ticks += 2 * self.vars.len();
    }

    pub(super) fn compute_values(&mut self) {
        self.moves.clear();
        self.objective = 0.0;
        for (var, variable) in self.vars.iter_mut().enumerate() {
            if self.sides[var] == Side::Basic || !variable.value.is_finite() {
                variable.value = 0.0;
            } else if variable.value != 0.0 {
                self.objective += variable.cost * variable.value;
                self.ticks += self.matrix.add_multiple(var, variable.value, &mut self.moves);
            }
        }
        self.apply_moves();
        for &var in self.basis.iter().filter(|&&var| self.vars[var].is_infeasible()) {
            self.infeasible.insert(var);
        }
        self.travel = 0.0;
        self.ticks += self.vars.len() + self.basis.len();
    }

    /// Whether to refresh before anything is concluded from the values and duals.
    pub(super) fn has_drifted(&self) -> bool {
        self.travel > LONGEST_TRAVEL || self.travel.is_nan()
    }

    /// Whether the updates have cost as much as a refresh would, or have become too many to trust.
    pub(super) fn is_refresh_due(&self) -> bool {
        self.update_ticks > self.refresh_ticks
            || self.factor.updates() >= MOST_UPDATES + self.slacks.len() / ROWS_PER_UPDATE
    }

    /// Computes a basic variable's row of the basis inverse, and from it the exact steepest-edge
    /// weight.
    pub(super) fn compute_inverse_row(&mut self, basic: usize) {
        self.factor.btran_leaving(self.vars[basic].position, &mut self.inverse_row);
        self.vars[basic].weight = self.inverse_row.squared_norm().max(LEAST_WEIGHT);
        self.ticks += self.inverse_row.count();
    }

    pub(super) fn compute_pivot_column(&mut self, entering: usize) {
        self.pivot_column.clear();
        self.ticks += self.matrix.add_multiple(entering, 1.0, &mut self.pivot_column);
        self.factor.ftran_entering(&mut self.pivot_column);
    }

    /// Whether the pivot row and column agree on the entry that they share. Fresh factors get the
    /// benefit of the doubt, as long as they agree roughly.
    pub(super) fn is_pivot_sound(&self, leaving: usize, entering: usize) -> bool {
        let by_column = self.pivot_column.get(self.vars[leaving].position);
        let agreement =
            if self.factor.updates() == 0 { FRESH_PIVOT_AGREEMENT } else { PIVOT_AGREEMENT };
        (by_column - self.pivot_row.get(entering)).abs() < agreement * by_column.abs()
    }

    /// Swaps the two variables in the basis. The pivot row and column must have been computed, and
    /// the primal and dual steps taken.
    pub(super) fn exchange(&mut self, leaving: usize, side: Side, entering: usize, dual_step: f64) {
        let position = self.vars[leaving].position;
        let pivot = self.pivot_column.get(position);
        self.vars[entering].weight = self.update_weights(leaving, pivot);
        self.vars[entering].position = position;
        self.basis[position] = entering;
        self.factor.update(position, pivot);
        self.set_side(entering, Side::Basic);
        let is_fixed = self.vars[leaving].lower == self.vars[leaving].upper;
        self.set_side(leaving, if is_fixed { Side::Fixed } else { side });
        self.reduced_costs[leaving] = -dual_step;
        if self.vars[entering].is_infeasible() {
            self.infeasible.insert(entering);
        }
        // About two of a pivot's solves read all that the updates have added.
        self.update_ticks += 2 * self.factor.growth() as u64;
        self.pivots += 1;
        self.ticks += 50;
    }

    /// The update of Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear
    /// programming". Returns the weight of the entering variable.
    fn update_weights(&mut self, leaving: usize, pivot: f64) -> f64 {
        let products = &mut self.scratch;
        self.inverse_row.iter().for_each(|(row, entry)| products.insert(row, entry));
        self.factor.ftran(products);
        let (weight, cross) = (self.vars[leaving].weight / (pivot * pivot), 2.0 / pivot);
        for (position, entry) in self.pivot_column.iter() {
            let other = &mut self.vars[self.basis[position]].weight;
            let change = entry * (entry * weight - cross * products.get(position));
            *other = (*other + change).max(LEAST_WEIGHT);
        }
        self.ticks += self.inverse_row.count() + self.pivot_column.count();
        products.clear();
        weight.max(LEAST_WEIGHT)
    }
}
