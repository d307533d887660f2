//! What the last solve found, in the caller's terms. Methods with an `out` replace its contents.

use super::state::Simplex;
use super::variable::{LEAST_MULTIPLIER, Side};

impl Simplex {
    /// The objective at the current values. After `Cutoff` it is a lower bound on the optimum.
    pub fn objective(&self) -> f64 {
        self.objective / self.cost_scale()
    }

    pub fn value(&self, column: usize) -> f64 {
        let variable = &self.vars[self.columns[column]];
        variable.value * variable.scale
    }

    #[cfg(test)]
    pub fn activity(&self, row: usize) -> f64 {
        let variable = &self.vars[self.slacks[row]];
        variable.value * variable.scale
    }

    /// The cost less `Σ dual · coefficient`. Takes time in proportion to the column's length.
    #[cfg(test)]
    pub fn reduced_cost(&self, column: usize) -> f64 {
        let var = self.columns[column];
        if self.sides[var] == Side::Basic {
            return 0.0;
        }
        let scaled = self.vars[var].cost - self.matrix.dot(var, &self.duals);
        scaled / (self.vars[var].scale * self.cost_scale())
    }

    pub fn is_basic(&self, column: usize) -> bool {
        self.sides[self.columns[column]] == Side::Basic
    }

    pub fn is_slack_basic(&self, row: usize) -> bool {
        self.sides[self.slacks[row]] == Side::Basic
    }

    /// The nonzero duals by row: positive for a row's lower bound, and negative for its upper.
    /// That bound is finite. After `OutOfBudget` they may belong to slightly different costs.
    pub fn duals(&mut self, out: &mut Vec<(usize, f64)>) {
        let cost_scale = self.cost_scale();
        out.clear();
        for (row, &dual) in self.duals.iter().enumerate().filter(|(_, dual)| **dual != 0.0) {
            let slack = &self.vars[self.slacks[row]];
            if !self.is_slack_basic(row) && slack.takes_multiplier(dual) {
                out.push((row, dual / (slack.scale * cost_scale)));
            }
        }
        self.ticks += self.duals.len() / 2 + 2 * out.len();
    }

    /// After `Infeasible`: multipliers, signed like duals, of rows whose sum can't hold within the
    /// columns' bounds. There are none if the bounds of one row or column contradict each other.
    pub fn farkas_ray(&mut self, out: &mut Vec<(usize, f64)>) {
        out.clear();
        out.extend(self.ray.iter().map(|&(row, y)| (row, y / self.vars[self.slacks[row]].scale)));
        self.ticks += 2 * self.ray.len();
    }

    /// After `Unbounded`: a direction, by column, that stays feasible and lowers the objective.
    pub fn unbounded_direction(&mut self, out: &mut Vec<(usize, f64)>) {
        self.pivot_row.clear();
        self.direction.iter().for_each(|&(var, change)| self.pivot_row.add(var, change));
        out.clear();
        for (column, &var) in self.columns.iter().enumerate() {
            if self.pivot_row.get(var).abs() > LEAST_MULTIPLIER {
                out.push((column, self.pivot_row.get(var) * self.vars[var].scale));
            }
        }
        self.ticks += self.columns.len();
    }

    /// An upper limit on how far a column's values in any two feasible points can differ. Its row
    /// of the tableau writes it in terms of the nonbasic variables, so this adds up their ranges.
    pub fn leeway(&mut self, column: usize) -> f64 {
        self.prepare();
        let var = self.columns[column];
        if self.is_basic(column) {
            self.compute_inverse_row(var);
            self.price();
        } else {
            self.pivot_row.clear();
            self.pivot_row.add(var, 1.0);
        }
        self.ticks += self.pivot_row.count();
        let entries = self.pivot_row.iter().filter(|it| it.1.abs() > LEAST_MULTIPLIER);
        let parts =
            entries.map(|(it, entry)| entry.abs() * (self.vars[it].upper - self.vars[it].lower));
        parts.sum::<f64>() * self.vars[var].scale
    }

    /// The multipliers of the rows whose sum has the coefficient one on a basic column, and zero on
    /// the other basic columns. There are none if the column isn't basic.
    pub fn tableau_row(&mut self, column: usize, out: &mut Vec<(usize, f64)>) {
        out.clear();
        self.prepare();
        if !self.is_basic(column) {
            return;
        }
        let var = self.columns[column];
        self.compute_inverse_row(var);
        for (row, multiplier) in self.inverse_row.iter() {
            if multiplier.abs() > LEAST_MULTIPLIER {
                let scale = self.vars[var].scale / self.vars[self.slacks[row]].scale;
                out.push((row, multiplier * scale));
            }
        }
        self.ticks += 2 * out.len();
    }
}
