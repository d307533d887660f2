//! Building and changing the problem. The basis survives every change.

use super::scaling::nearest_power_of_two;
use super::state::Simplex;
use super::variable::{Side, Variable};

impl Simplex {
    /// Adds a column without entries, and returns its index.
    pub fn add_column(&mut self, cost: f64, lower: f64, upper: f64) -> usize {
        let var = self.add_variable();
        self.columns.push(var);
        self.set_bounds(var, lower, upper);
        self.set_cost(self.columns.len() - 1, cost);
        self.columns.len() - 1
    }

    /// Gives a column that has just been added its entries, each in another row.
    pub fn fill_column(&mut self, column: usize, entries: impl Iterator<Item = (usize, f64)>) {
        let var = self.columns[column];
        for (row, coefficient) in entries {
            let scale = self.vars[var].scale / self.vars[self.slacks[row]].scale;
            self.matrix.add_entry(row, var, coefficient * scale);
            self.ticks += 6;
        }
        self.is_stale = true;
    }

    /// Adds `lower ≤ Σ coefficient · column ≤ upper` with a basic slack, and returns its index.
    /// Terms of the same column add up.
    pub fn add_row(
        &mut self,
        terms: impl IntoIterator<Item = (usize, f64)>,
        lower: f64,
        upper: f64,
    ) -> usize {
        let slack = self.add_variable();
        let row = &mut self.pivot_row;
        row.clear();
        for (column, coefficient) in terms {
            let var = self.columns[column];
            row.add(var, coefficient * self.vars[var].scale);
        }
        let scale = nearest_power_of_two(row.iter().fold(0.0, |most, (_, x)| x.abs().max(most)));
        let terms = || row.iter().filter(|term| term.1 != 0.0).map(|(var, x)| (var, x / scale));
        self.vars[slack].rescale(scale);
        self.vars[slack].value = terms().map(|(var, x)| x * self.vars[var].value).sum();
        self.matrix.add_row(terms().chain([(slack, -1.0)]));
        self.ticks += 10 + 6 * row.count();

        self.set_side(slack, Side::Basic);
        self.set_bounds(slack, lower, upper);
        self.rows_added += 1;
        self.vars[slack].row_number = self.rows_added;
        self.slacks.push(slack);
        self.basis.push(slack);
        self.duals.push(0.0);
        self.unweighted.insert(slack);
        self.is_stale = true;
        self.slacks.len() - 1
    }

    /// Removes the rows that `keep` has false for, and renumbers the others in order.
    pub fn retain_rows(&mut self, keep: &[bool]) {
        assert_eq!(keep.len(), self.slacks.len(), "one flag for each row");
        if !keep.contains(&false) {
            return;
        }
        for row in (0..keep.len()).filter(|&row| !keep[row]) {
            let slack = self.slacks[row];
            self.set_bounds(slack, 0.0, 0.0);
            self.set_side(slack, Side::Fixed);
            self.vars[slack].value = 0.0;
            self.spare_vars.push(slack);
        }
        // Removing a tight row leaves one basic variable too many. The next factorisation drops
        // one.
        self.basis.retain(|&var| self.sides[var] == Side::Basic);
        self.matrix.retain_rows(keep);
        retain(&mut self.slacks, keep);
        retain(&mut self.duals, keep);
        self.ray.clear();
        self.ticks += self.vars.len() + 2 * self.matrix.nonzeros();
        self.is_stale = true;
    }

    /// Replaces `count` rows, from `first` on, by the last `count` rows, which must have just been
    /// added. Each new row is tight in the basis if its old one was. So the next solve goes on as
    /// if only the coefficients had changed.
    pub fn supersede_rows(&mut self, first: usize, count: usize) {
        let (rows, positions) = (self.slacks.len(), self.basis.len());
        for index in 0..count {
            let (old, new) = (self.slacks[first + index], self.slacks[rows - count + index]);
            if self.sides[old] != Side::Basic {
                self.basis[positions - count + index] = old;
                self.set_side(old, Side::Basic);
                self.set_side(new, Side::Fixed);
                self.unsettled.insert(new);
            }
        }
        self.retain_rows(&Vec::from_iter(
            (0..rows).map(|row| !(first..first + count).contains(&row)),
        ));
    }

    pub fn rows(&self) -> usize {
        self.slacks.len()
    }

    /// Scales are powers of two, so these are exactly the bounds that were set.
    pub fn column_bounds(&self, column: usize) -> (f64, f64) {
        let variable = &self.vars[self.columns[column]];
        (variable.lower * variable.scale, variable.upper * variable.scale)
    }

    pub fn set_column_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        self.set_bounds(self.columns[column], lower, upper);
    }

    pub fn set_row_bounds(&mut self, row: usize, lower: f64, upper: f64) {
        self.set_bounds(self.slacks[row], lower, upper);
    }

    /// Changing a cost makes the next solve factorise again, as adding or removing a row does.
    pub fn set_cost(&mut self, column: usize, cost: f64) {
        let cost_scale = self.cost_scale();
        let variable = &mut self.vars[self.columns[column]];
        let cost = cost * variable.scale * cost_scale;
        self.is_stale |= std::mem::replace(&mut variable.cost, cost) != cost;
    }

    fn set_bounds(&mut self, var: usize, lower: f64, upper: f64) {
        let variable = &mut self.vars[var];
        if (lower, upper) == (variable.lower * variable.scale, variable.upper * variable.scale) {
            return;
        }
        self.empty_vars -= usize::from(variable.is_empty());
        (variable.lower, variable.upper) = (lower / variable.scale, upper / variable.scale);
        self.empty_vars += usize::from(variable.is_empty());
        self.resumes_primal = false;
        match self.sides[var] {
            Side::Basic => self.infeasible.insert(var),
            _ => self.unsettled.insert(var),
        }
    }

    /// Returns a new variable, which is fixed at zero and has no entries.
    fn add_variable(&mut self) -> usize {
        if let Some(var) = self.spare_vars.pop() {
            self.vars[var] = Variable::ZERO;
            self.shifts[var] = 0.0;
            return var;
        }
        self.vars.push(Variable::ZERO);
        self.sides.push(Side::Fixed);
        self.reduced_costs.push(0.0);
        self.shifts.push(0.0);
        self.matrix.add_column();
        self.pivot_row.resize(self.vars.len());
        for set in
            [&mut self.shifted, &mut self.infeasible, &mut self.unsettled, &mut self.unweighted]
        {
            set.grow();
        }
        self.vars.len() - 1
    }
}

/// Removes the items that `keep` has false for, as [`Simplex::retain_rows`] does with rows.
pub fn retain<T>(by_row: &mut Vec<T>, keep: &[bool]) {
    let mut keep = keep.iter();
    by_row.retain(|_| keep.next() == Some(&true));
}
