//! Going back to an earlier basis, which is a better start for a nearby problem than the present one.

use super::state::Simplex;
use super::variable::Side;

/// Rows may come and go after it is saved. It is then only a guess, which the factorisation repairs.
pub struct Basis {
    /// The basic variables, with their steepest-edge weights.
    basic: Box<[(u32, f32)]>,
    /// The others that are at their upper bounds, ascending.
    at_upper: Box<[u32]>,
    /// How many rows had ever been added.
    rows_added: u64,
}

impl Basis {
    pub fn bytes(&self) -> usize {
        size_of_val(&*self.basic) + size_of_val(&*self.at_upper)
    }
}

impl Simplex {
    pub fn save_basis(&mut self) -> Basis {
        let is_at_upper = |&var: &u32| {
            let variable = &self.vars[var as usize];
            self.sides[var as usize] != Side::Basic && variable.value > variable.lower
        };
        let at_upper = (0..self.vars.len() as u32).filter(is_at_upper).collect();
        self.ticks += self.vars.len() / 2;
        let basic =
            self.basis.iter().map(|&var| (var as u32, self.vars[var].weight as f32)).collect();
        Basis { basic, at_upper, rows_added: self.rows_added }
    }

    /// The rows that have come since get their slacks into the basis.
    pub fn restore_basis(&mut self, saved: &Basis) {
        for var in std::mem::take(&mut self.basis) {
            self.set_side(var, Side::Fixed);
            self.unsettled.insert(var);
        }
        let is_new = |var: usize| self.vars[var].row_number > saved.rows_added;
        let is_there = |it: &(usize, f64)| !is_new(it.0) && !self.matrix.column(it.0).is_empty();
        let old = saved.basic.iter().map(|it| (it.0 as usize, f64::from(it.1))).filter(is_there);
        let new = self.slacks.iter().filter(|&&it| is_new(it)).map(|&it| (it, 1.0));
        for (var, weight) in Vec::from_iter(old.chain(new)) {
            self.set_side(var, Side::Basic);
            self.vars[var].weight = weight;
            self.basis.push(var);
        }
        let mut at_upper = saved.at_upper.iter().peekable();
        for var in 0..self.vars.len() {
            let variable = &mut self.vars[var];
            let is_upper = at_upper.next_if_eq(&&(var as u32)).is_some();
            let value = if is_upper { variable.upper } else { variable.lower };
            if self.sides[var] != Side::Basic
                && variable.value != value
                && variable.flip_range().is_finite()
            {
                variable.value = value;
                self.set_side(var, Side::Fixed);
                self.unsettled.insert(var);
            }
        }
        self.ticks += self.vars.len();
        self.is_stale = true;
    }
}
