//! One solve: the order in which the phases run, and when their results are final.
//!
//! The basis is first made dual feasible, by flipping bounds, shifting costs, or phase 1. The dual
//! simplex then makes it primal feasible. If any costs were shifted, they are restored, and the
//! primal simplex finishes from there.

use super::state::{Limits, Simplex, Status};
use super::variable::Side;

/// Up to 8 dual infeasibilities are removed by shifting their costs, and more by phase 1. Raising
/// this skips phase 1 more often, and leaves more for the primal simplex to repair.
const MOST_SHIFTS: usize = 8;
/// Rounding errors can make the dual and the primal simplex undo each other's work, so an attempt
/// ends in `Trouble` after 30 rounds of both. A higher limit only gives up later.
const MOST_ROUNDS: usize = 30;
/// A cutoff that was passed with shifted costs proves nothing, so the costs are restored and the
/// dual simplex runs again. After 3 rounds we ignore the cutoff and solve to the end, which is
/// slower but doesn't go round in circles.
const CUTOFF_TRIES: usize = 3;
/// An attempt is taken to cycle after 50 pivots for each variable, plus 5,000. Lowering this could
/// give up on a solve that is only slow.
const PIVOTS_PER_VARIABLE: u64 = 50;
/// In phase 1 a free variable gets the bounds ±1,000, where the others get a range of 1. That
/// weighs its infeasibility most, so that it becomes basic.
const FREE_RANGE: f64 = 1000.0;

impl Simplex {
    /// Minimises, starting from the last basis.
    pub fn solve(&mut self, limits: Limits) -> Status {
        self.ray.clear();
        self.direction.clear();
        self.ticks += 10;
        if self.empty_vars > 0 {
            return Status::Infeasible;
        }
        self.earlier_pivots = self.pivots;
        let stop = Limits {
            pivots: self.pivots.saturating_add(if limits.ticks == 0 { 0 } else { limits.pivots }),
            ticks: self.ticks().saturating_add(limits.ticks),
            ..limits
        };
        match self.attempt(stop) {
            // The failed attempt has dropped its basis, so this one starts from the slacks.
            Status::Trouble => self.attempt(stop),
            status => status,
        }
    }

    /// Runs the phases once, and drops the basis if that ends in trouble. The limits in `stop` are
    /// totals since the simplex was made.
    fn attempt(&mut self, stop: Limits) -> Status {
        self.prepare();
        self.failures = 0;
        let cycling = self.pivots + PIVOTS_PER_VARIABLE * (self.vars.len() as u64 + 100);
        let (pivots, cutoff) = (stop.pivots.min(cycling), stop.cutoff * self.cost_scale());
        let mut status = self.run_phases(Limits { pivots, cutoff, ..stop });
        while matches!(status, Status::Optimal | Status::Cutoff) && self.review_dormant() {
            status = self.run_phases(Limits { pivots, cutoff, ..stop });
        }
        if status == Status::Trouble || self.pivots >= cycling || !self.objective().is_finite() {
            self.forget_basis();
            return Status::Trouble;
        }
        status
    }

    /// Catches up with changes of rows and costs.
    pub(super) fn prepare(&mut self) {
        if self.is_stale {
            (self.resumes_primal, self.reviewed_at) = (false, u64::MAX);
            self.scale_matrix();
            self.scale_costs();
            self.refresh();
        }
    }

    fn run_phases(&mut self, stop: Limits) -> Status {
        if !self.resumes_primal && self.settle() > MOST_SHIFTS {
            self.run_phase_one(stop);
        }
        for round in 0..MOST_ROUNDS {
            if !std::mem::take(&mut self.resumes_primal) {
                self.settle();
                let cutoff = if round < CUTOFF_TRIES { stop.cutoff } else { f64::INFINITY };
                let status = self.run_dual(Limits { cutoff, ..stop });
                if self.shifted.is_empty() || !matches!(status, Status::Optimal | Status::Cutoff) {
                    return status;
                }
                self.unshift();
                if status == Status::Cutoff {
                    continue;
                }
            }
            let status = self.run_primal(stop);
            if status != Status::Optimal {
                self.resumes_primal = status == Status::OutOfBudget;
                return status;
            }
        }
        Status::Trouble
    }

    /// Minimises the dual infeasibilities, by solving with small boxes around zero in place of the
    /// bounds: the subproblem approach of Koberstein's thesis. Any that remain get their costs
    /// shifted. That is so even if the budget ran out, since starting over with each small budget
    /// could go on for ever.
    fn run_phase_one(&mut self, stop: Limits) {
        self.unshift();
        let bounds: Vec<_> = self.vars.iter().map(|var| (var.lower, var.upper)).collect();
        for variable in &mut self.vars {
            (variable.lower, variable.upper) =
                match (variable.has_near_lower(), variable.has_near_upper()) {
                    (true, true) => (0.0, 0.0),
                    (true, false) => (0.0, 1.0),
                    (false, true) => (-1.0, 0.0),
                    (false, false) => (-FREE_RANGE, FREE_RANGE),
                };
        }
        self.settle_all();
        self.run_dual(Limits { cutoff: f64::INFINITY, ..stop });
        self.ray.clear();
        for (variable, bounds) in self.vars.iter_mut().zip(bounds) {
            (variable.lower, variable.upper) = bounds;
        }
        self.settle_all();
    }

    /// After all bounds have changed: puts each nonbasic variable on a bound, and recomputes the
    /// values.
    fn settle_all(&mut self) {
        for var in 0..self.vars.len() {
            if self.sides[var] != Side::Basic {
                self.set_side(var, Side::Fixed);
                self.unsettled.insert(var);
            }
        }
        self.settle();
        self.compute_values();
    }

    /// Has the next solve start from the slacks, since this basis led nowhere.
    fn forget_basis(&mut self) {
        while let Some(var) = self.basis.pop() {
            self.set_side(var, Side::Fixed);
        }
        for var in 0..self.vars.len() {
            self.vars[var].weight = 1.0;
            self.unsettled.insert(var);
        }
        self.ray.clear();
        self.direction.clear();
        self.is_stale = true;
    }
}
