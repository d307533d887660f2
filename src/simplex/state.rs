//! What the simplex keeps between solves, and the smallest steps that keep it consistent.
//!
//! Each row says `Σ coefficient · column − slack = 0`, and the slack has the row's bounds. Columns
//! and slacks are both **variables**, whose numbers never change. A basic variable also has a
//! **position** in the basis. All numbers that are stored here are scaled.
//!
//! Pivots only update the factors, the values and the duals. A **refresh** computes them from
//! scratch, which removes the rounding errors that have built up.

use super::factor::Factor;
use super::matrix::Matrix;
use super::ratio::RatioTest;
use super::sparse::{IndexSet, Vector};
use super::variable::{DUAL_TOLERANCE, Side, Variable};

/// When one call of `solve` stops early.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub pivots: u64,
    /// Checked between pivots. Any budget but zero allows one pivot, so that a series of small
    /// budgets still makes progress.
    pub ticks: u64,
    /// It may stop once the optimum is known to be above this.
    pub cutoff: f64,
}

impl Limits {
    pub const NONE: Self = Self { pivots: u64::MAX, ticks: u64::MAX, cutoff: f64::INFINITY };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Optimal,
    Infeasible,
    /// The values are feasible, and the objective falls without end from there.
    Unbounded,
    /// The duals prove a bound above the cutoff.
    Cutoff,
    /// The next solve goes on from here.
    OutOfBudget,
    /// Rounding errors prevented an answer. The next solve tries again.
    Trouble,
}

/// A linear program to minimise, with its basis.
#[derive(Clone, Default)]
pub struct Simplex {
    pub(super) matrix: Matrix,
    pub(super) vars: Vec<Variable>,
    /// The variable of each column.
    pub(super) columns: Vec<usize>,
    /// The variable of each row.
    pub(super) slacks: Vec<usize>,
    /// The slacks of removed rows, for new rows to reuse.
    pub(super) spare_vars: Vec<usize>,
    /// How many variables have bounds that cross. With any, the problem is infeasible at once.
    pub(super) empty_vars: usize,
    /// All costs have been multiplied by two to this power, on top of their variables' own scales.
    pub(super) cost_exponent: i32,
    /// The matrix's number of nonzeros when its columns were last scaled.
    pub(super) scaled_nonzeros: usize,

    /// The basic variables, by position.
    pub(super) basis: Vec<usize>,
    /// By variable: whether it is basic, or which bound it is at.
    pub(super) sides: Vec<Side>,
    pub(super) factor: Factor,
    /// Whether rows or costs have changed since the factors, values and duals were computed.
    pub(super) is_stale: bool,
    /// Basic variables whose steepest-edge weights are yet to be computed.
    pub(super) unweighted: IndexSet,
    /// The ticks that the last refresh took, and the extra ticks that the factors' updates have
    /// cost since. Once the second passes the first, another refresh pays.
    pub(super) refresh_ticks: u64,
    pub(super) update_ticks: u64,

    /// By row, for the shifted costs.
    pub(super) duals: Vec<f64>,
    /// By variable, for the shifted costs. They are kept up to date only for those that may enter.
    pub(super) reduced_costs: Vec<f64>,
    /// By variable: a temporary addition to its cost. `shifted` lists those that may have one.
    pub(super) shifts: Vec<f64>,
    pub(super) shifted: IndexSet,
    /// The objective at the current values, with the true costs.
    pub(super) objective: f64,
    /// The distance that values and duals have moved since they were computed afresh. Their
    /// rounding errors grow in proportion.
    pub(super) travel: f64,
    /// Holds every basic variable that is outside its bounds.
    pub(super) infeasible: IndexSet,
    /// Holds every nonbasic variable that is off its bound, or whose reduced cost has the wrong
    /// sign. `settle` deals with them.
    pub(super) unsettled: IndexSet,
    /// By row: the moves of nonbasic variables that the basic ones have yet to follow.
    pub(super) moves: Vector,

    /// The leaving variable's row of the basis inverse, and of the tableau.
    pub(super) inverse_row: Vector,
    pub(super) pivot_row: Vector,
    /// The entering variable's column of the tableau.
    pub(super) pivot_column: Vector,
    /// By row or position, and empty between uses.
    pub(super) scratch: Vector,
    pub(super) ratio_test: RatioTest,
    /// After `Infeasible`: the Farkas ray, as a multiplier for some rows.
    pub(super) ray: Vec<(usize, f64)>,
    /// After `Unbounded`: how some variables can move for ever.
    pub(super) direction: Vec<(usize, f64)>,

    /// Rises with each degenerate dual pivot, and falls with each other one. Perturbing resets it.
    pub(super) stalls: usize,
    /// Whether the budget ran out in the primal simplex, and the problem is still the same.
    pub(super) resumes_primal: bool,
    pub(super) has_tried_crash: bool,
    /// Whether columns may go dormant, whether any may be so now, and the pivots when they were last priced.
    pub(super) allows_dormancy: bool,
    pub(super) has_dormant: bool,
    pub(super) reviewed_at: u64,
    /// Pivots that failed for numerical reasons in this solve.
    pub(super) failures: usize,
    pub(super) rows_added: u64,
    pub(super) pivots: u64,
    /// The count of pivots when this solve began.
    pub(super) earlier_pivots: u64,
    /// The work so far, without what the factors and the ratio test count themselves.
    pub(super) ticks: usize,
}

impl Simplex {
    pub fn new() -> Self {
        Self::default()
    }

    /// All work so far. A tick is about one entry touched.
    pub fn ticks(&self) -> u64 {
        (self.ticks + self.factor.ticks() + self.ratio_test.ticks) as u64
    }

    /// All pivots so far.
    pub fn pivots(&self) -> u64 {
        self.pivots
    }

    pub(super) fn cost_scale(&self) -> f64 {
        2f64.powi(self.cost_exponent)
    }

    /// Whether the budget is used up. The limits in `stop` are totals since the simplex was made.
    pub(super) fn has_reached(&self, stop: Limits) -> bool {
        self.pivots >= stop.pivots
            || self.pivots > self.earlier_pivots && self.ticks() >= stop.ticks
    }

    pub(super) fn set_side(&mut self, var: usize, side: Side) {
        self.sides[var] = side;
        self.ticks += self.matrix.set_priced(var, side.may_enter());
    }

    /// Puts a nonbasic variable on a side. The basic ones follow in `apply_moves`.
    pub(super) fn move_to(&mut self, var: usize, side: Side) {
        self.set_side(var, side);
        let variable = &mut self.vars[var];
        let value = variable.value_at(side);
        let change = value - std::mem::replace(&mut variable.value, value);
        if change != 0.0 {
            self.objective += variable.cost * change;
            self.travel += change.abs();
            self.ticks += self.matrix.add_multiple(var, change, &mut self.moves);
        }
    }

    pub(super) fn apply_moves(&mut self) {
        if self.moves.count() > 0 {
            let mut moves = std::mem::take(&mut self.moves);
            self.factor.ftran(&mut moves);
            self.subtract_from_basic(1.0, &moves);
            moves.clear();
            self.moves = moves;
        }
    }

    /// Moves the entering variable by `step`, and the basic ones along the pivot column.
    pub(super) fn step_primal(&mut self, entering: usize, step: f64) {
        self.vars[entering].value += step;
        self.objective += self.vars[entering].cost * step;
        let column = std::mem::take(&mut self.pivot_column);
        self.subtract_from_basic(step, &column);
        self.pivot_column = column;
    }

    fn subtract_from_basic(&mut self, factor: f64, by_position: &Vector) {
        let (mut cost, mut longest) = (0.0, 0.0);
        for (position, entry) in by_position.iter() {
            let var = self.basis[position];
            let variable = &mut self.vars[var];
            variable.value -= factor * entry;
            cost += variable.cost * entry;
            longest = if entry.abs() > longest { entry.abs() } else { longest };
            if variable.is_infeasible() {
                self.infeasible.insert(var);
            }
        }
        self.objective -= factor * cost;
        self.travel += factor.abs() * longest;
        self.ticks += 2 * by_position.count();
    }

    /// Sets the pivot row to the combination of rows that `inverse_row` gives.
    pub(super) fn price(&mut self) {
        self.ticks += self.matrix.price(&self.inverse_row, &mut self.pivot_row);
    }

    /// Moves the duals by `step` along `inverse_row`, and the reduced costs along the pivot row.
    pub(super) fn step_dual(&mut self, step: f64) {
        if step == 0.0 {
            return;
        }
        let mut longest = 1.0;
        for (row, entry) in self.inverse_row.iter() {
            self.duals[row] += step * entry;
            longest = if entry.abs() > longest { entry.abs() } else { longest };
        }
        self.travel += step.abs() * longest;
        let (reduced_costs, sides) = (&mut self.reduced_costs[..], &self.sides[..]);
        for (var, entry) in self.pivot_row.iter() {
            reduced_costs[var] -= step * entry;
            if sides[var].dual_violation(reduced_costs[var]) > DUAL_TOLERANCE {
                self.unsettled.insert(var);
            }
        }
        self.ticks += self.inverse_row.count() + self.pivot_row.count();
    }
}
