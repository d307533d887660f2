//! The dual simplex: from a dual feasible basis, it pivots until the values are feasible too.

use super::state::{Limits, Simplex, Status};
use super::variable::{DUAL_TOLERANCE, Side};

/// The costs are perturbed once degenerate pivots outnumber the others by 8. Raising this stalls
/// for longer on ties. Lowering it perturbs more solves, which then need the primal simplex to
/// finish.
const MOST_STALLS: usize = 8;
/// An attempt ends in `Trouble` after 100 pivots that failed numerically. Each costs a refresh, so
/// a higher limit spends more on a basis that is probably hopeless.
pub const MOST_FAILURES: usize = 100;
/// A pivot below 10^-6 magnifies errors, so it is taken only from fresh factors, and only after
/// other rows have been tried. Raising this is more stable, and passes over more good rows.
const SAFE_PIVOT: f64 = 1e-6;
/// Up to 5 rows in a row are passed over for a small pivot. Each costs the work of a ratio test.
const MOST_POSTPONED: usize = 5;
/// A row is passed over by multiplying its steepest-edge weight by 10^8, which ranks it last.
const POSTPONEMENT: f64 = 1e8;
/// Updated weights drift. If the chosen row's true weight is over 4 times the updated one, it only
/// looked best, and we choose again. Lowering this throws away more rows of the inverse.
const WEIGHT_ERROR: f64 = 4.0;
/// A reduced cost this small is rounding noise, and needs no shift to become zero.
const NEGLIGIBLE_COST: f64 = 1e-12;

impl Simplex {
    /// Pivots with the shifted costs, so `Optimal` and `Cutoff` hold only if there are no shifts.
    /// `stop` has totals since the simplex was made, and a scaled cutoff.
    pub(super) fn run_dual(&mut self, stop: Limits) -> Status {
        let mut postponed = 0;
        while self.failures < MOST_FAILURES {
            let leaving = self.choose_leaving();
            if leaving.is_none() || self.objective > stop.cutoff {
                if !self.has_drifted() {
                    return if leaving.is_none() { Status::Optimal } else { Status::Cutoff };
                }
                // The bound flips after a refresh can move the values so far that another is due.
                // Counting that as a failure keeps it from going on for ever.
                self.failures += usize::from(self.factor.updates() == 0);
                self.refresh_dual();
                continue;
            }
            let Some(leaving) = leaving.filter(|_| !self.has_reached(stop)) else {
                return Status::OutOfBudget;
            };
            if self.is_refresh_due() {
                self.refresh_dual();
                continue;
            }
            if self.stalls >= MOST_STALLS {
                self.perturb();
            }
            let weight = self.vars[leaving].weight;
            self.compute_inverse_row(leaving);
            if self.vars[leaving].weight > WEIGHT_ERROR * weight {
                continue;
            }

            let is_fresh = self.factor.updates() == 0;
            let is_above = self.vars[leaving].value > self.vars[leaving].upper;
            let (side, sign) = if is_above { (Side::Upper, 1.0) } else { (Side::Lower, -1.0) };
            let entering = self.choose_entering(leaving, sign);
            if entering.is_none() && self.find_farkas_ray(sign) {
                return Status::Infeasible;
            } else if entering.is_none() && self.wake_all() {
                self.settle();
                continue;
            }
            let is_small = entering.is_some_and(|var| self.pivot_row.get(var).abs() < SAFE_PIVOT);
            if is_small && postponed < MOST_POSTPONED {
                self.vars[leaving].weight *= POSTPONEMENT;
                postponed += 1;
            } else if is_small && !is_fresh {
                self.refresh_dual();
            } else if entering.is_some_and(|entering| self.pivot_dual(leaving, side, entering)) {
                postponed = 0;
            } else {
                self.failures += 1;
                self.vars[leaving].weight *= if is_fresh { POSTPONEMENT } else { 1.0 };
                self.refresh_dual();
            }
        }
        Status::Trouble
    }

    fn refresh_dual(&mut self) {
        self.refresh();
        self.settle();
    }

    /// Dual steepest-edge pricing: the infeasible variable with the greatest `violation² / weight`.
    fn choose_leaving(&mut self) -> Option<usize> {
        let (mut best, mut best_score) = (None, -1.0);
        self.ticks += 2 * self.infeasible.len();
        self.infeasible.retain(|var| {
            let variable = &self.vars[var];
            let violation = variable.violation();
            let stays = violation > variable.tolerance && self.sides[var] == Side::Basic;
            if stays && violation * violation > best_score * variable.weight {
                (best, best_score) = (Some(var), violation * violation / variable.weight);
            }
            stays
        });
        best
    }

    fn choose_entering(&mut self, leaving: usize, sign: f64) -> Option<usize> {
        self.price();
        let (row, slope) = ((sign, &self.pivot_row), self.vars[leaving].violation());
        self.ratio_test.collect(row, slope, &self.sides, &self.reduced_costs, &self.vars);
        self.ratio_test.choose(slope, self.vars[leaving].tolerance)
    }

    /// Returns false, and changes nothing, if the pivot is unsound.
    fn pivot_dual(&mut self, leaving: usize, side: Side, entering: usize) -> bool {
        self.compute_pivot_column(entering);
        if !self.is_pivot_sound(leaving, entering) {
            return false;
        }
        let reduced_cost = self.reduced_costs[entering];
        let mut step = reduced_cost / self.pivot_row.get(entering);
        if reduced_cost.abs() < NEGLIGIBLE_COST {
            step = 0.0;
        } else if side.dual_violation(-step) > 0.0 {
            // Harris's test let a wrong sign through, and the step must not go backwards.
            self.shift(entering, -reduced_cost);
            step = 0.0;
        }
        let has_stalled = reduced_cost.abs() < DUAL_TOLERANCE;
        self.stalls = if has_stalled { self.stalls + 1 } else { self.stalls.saturating_sub(1) };
        self.step_dual(step);
        // This flips the variables whose breakpoints the step has passed.
        self.settle();

        let variable = &self.vars[leaving];
        let bound = variable.value_at(side);
        let primal_step = (variable.value - bound) / self.pivot_column.get(variable.position);
        self.step_primal(entering, primal_step);
        self.vars[leaving].value = bound;
        self.exchange(leaving, side, entering, step);
        true
    }
}
