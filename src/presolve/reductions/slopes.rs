//! Finds the equations that resist only one direction.
//!
//! `cost = 3x + 5y` doesn't keep `x` from falling, since `cost` can follow, and nothing minds that. Such a
//! variable is the equation's **follower**. For all others the equation then acts as an inequality, which may
//! in turn free a follower of another equation.

use super::matrix::{Kind, Matrix, side};
use crate::model::VarId;

/// Each pass may go one definition further from the objective.
const MOST_PASSES: usize = 4;

pub struct Slopes {
    /// By row: the sign by which it is an upper bound on its sum, or 0 if it is by both.
    signs: Vec<f64>,
    /// By variable. A follower moves only with its equation, and must be left alone.
    pub is_follower: Vec<bool>,
    /// By row: whether any of its variables is one.
    pub has_follower: Vec<bool>,
}

impl Slopes {
    pub fn new(matrix: &mut Matrix) -> Self {
        let signs = matrix.rows.iter().map(|it| if it.is_equation { 0.0 } else { 1.0 }).collect();
        let mut slopes = Self {
            signs,
            is_follower: vec![false; matrix.columns.len()],
            has_follower: vec![false; matrix.rows.len()],
        };
        for _ in 0..MOST_PASSES {
            let mut has_found = false;
            for variable in matrix.model.variables() {
                has_found |= [-1.0, 1.0]
                    .into_iter()
                    .any(|direction| slopes.follow(variable, direction, matrix).is_some());
            }
            if !has_found {
                break;
            }
        }
        slopes
    }

    /// Whether a row may break if its sum changes by this.
    pub fn resists(&self, row: usize, change: f64) -> bool {
        change != 0.0 && self.signs[row] * change >= 0.0
    }

    /// The rows that resist a variable's move in a direction, each with its coefficient.
    pub fn locks<'a>(
        &'a self,
        variable: VarId,
        direction: f64,
        matrix: &'a Matrix,
    ) -> impl Iterator<Item = (usize, f64)> {
        matrix.columns[variable.index()]
            .entries
            .iter()
            .copied()
            .filter(move |it| self.resists(it.0, direction * it.1))
    }

    /// Whether only rows could keep a variable from moving in a direction.
    pub fn may_move(&self, variable: VarId, direction: f64, matrix: &Matrix) -> bool {
        !matrix.columns[variable.index()].is_locked[side(direction)]
            && !self.is_follower[variable.index()]
    }

    fn follow(&mut self, variable: VarId, direction: f64, matrix: &mut Matrix) -> Option<()> {
        (self.may_move(variable, direction, matrix) && matrix.is_open_range(variable))
            .then_some(())?;
        let mut locks = self.locks(variable, direction, matrix);
        let (Some((at, weight)), None) = (locks.next(), locks.next()) else { return None };
        drop(locks);
        let row = &matrix.rows[at];
        let can_match =
            matrix.model.is_float(variable) || (row.kind == Kind::Integer && weight.abs() == 1.0);
        let excess = matrix
            .implies_bound(row, variable, direction)
            .filter(|_| can_match && self.signs[at] == 0.0)?;
        matrix.widen(variable, direction, excess);
        (self.signs[at], self.is_follower[variable.index()]) =
            ((weight * direction).signum(), true);
        matrix.columns[variable.index()]
            .entries
            .iter()
            .for_each(|it| self.has_follower[it.0] = true);
        Some(())
    }
}
