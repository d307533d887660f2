//! The dual ratio test, with bound flipping and Harris's tolerances. See Koberstein, "The dual
//! simplex method, techniques for a fast and stable implementation".
//!
//! Along the dual step, the objective rises at a slope that starts as the leaving variable's
//! violation. At each breakpoint a reduced cost changes sign, its variable flips to the other
//! bound, and the slope falls. The step ends where nothing is left of it.

use super::sparse::Vector;
use super::variable::{DUAL_TOLERANCE, Side, Variable};

/// Entries of a pivot row or column below 10^-9 count as zero. Lowering this would pivot on
/// rounding errors, and raising it would overlook variables that limit the step.
pub const SMALLEST_PIVOT: f64 = 1e-9;
/// A step may take a reduced cost this far past zero, for the sake of a larger pivot. It is half
/// the dual tolerance, so that the basis still counts as dual feasible.
const HARRIS_TOLERANCE: f64 = DUAL_TOLERANCE / 2.0;
/// If the step would end on a pivot below 1% of the largest one that it passed, it ends earlier on
/// a larger one. Raising this is more stable, and takes shorter steps.
const RELATIVE_PIVOT: f64 = 0.01;

#[derive(Clone, Copy)]
struct Breakpoint {
    var: usize,
    /// The step at which its reduced cost is zero.
    step: f64,
    /// The longest step that it tolerates without a flip.
    harris_step: f64,
    /// The magnitude of its entry in the pivot row.
    pivot: f64,
    /// How much its flip takes off the slope.
    drop: f64,
}

#[derive(Clone, Default)]
pub struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    pub ticks: usize,
}

impl RatioTest {
    /// Lists the breakpoints of a step that subtracts `sign · row` from the reduced costs. If one
    /// breakpoint alone uses up the slope, the step can't pass it, so those beyond are left out.
    pub fn collect(
        &mut self,
        (sign, row): (f64, &Vector),
        slope: f64,
        sides: &[Side],
        reduced_costs: &[f64],
        vars: &[Variable],
    ) {
        self.breakpoints.clear();
        let mut limit = f64::INFINITY;
        for (var, entry) in row.iter() {
            let pivot = sides[var].dual_violation(-sign * entry);
            let room = reduced_costs[var] * 1f64.copysign(sign * entry);
            // One branch, which is rarely taken once there is a limit.
            if (pivot > SMALLEST_PIVOT) & (room <= limit * pivot) {
                let step = room.max(0.0) / pivot;
                let harris_step = (room + HARRIS_TOLERANCE).max(0.0) / pivot;
                let drop = pivot * vars[var].flip_range();
                if drop >= slope {
                    limit = limit.min(harris_step);
                }
                self.breakpoints.push(Breakpoint { var, step, harris_step, pivot, drop });
            }
        }
        self.ticks += row.count() + 4 * self.breakpoints.len();
        self.breakpoints.retain(|point| point.step <= limit);
    }

    /// Returns the entering variable, or `None` if the step has no end, which suggests that the LP
    /// is infeasible. A slope within `tolerance` of zero counts as used up.
    pub fn choose(&mut self, slope: f64, tolerance: f64) -> Option<usize> {
        let left = slope - self.breakpoints.iter().map(|point| point.drop).sum::<f64>();
        if left > tolerance || self.breakpoints.is_empty() {
            return None;
        }
        let last = self.partition(slope - tolerance);
        let points = &self.breakpoints;
        self.ticks += 2 * points.len();
        let longest = points[last..].iter().fold(f64::INFINITY, |s, p| s.min(p.harris_step));
        let mut best = points[last];
        for point in points {
            let is_tied = point.step <= longest && point.harris_step >= points[last].step;
            if is_tied && point.pivot > best.pivot {
                best = *point;
            }
        }
        let passed = &points[..last];
        let least = RELATIVE_PIVOT * passed.iter().fold(0.0, |most, p| p.pivot.max(most));
        if best.pivot < least {
            let stable = passed.iter().filter(|point| point.pivot >= least);
            best = *stable.max_by(|a, b| a.step.total_cmp(&b.step)).unwrap_or(&best);
        }
        Some(best.var)
    }

    /// Returns the index of the breakpoint that uses up the slope, and moves the earlier ones
    /// before it. This is a weighted quickselect, so it takes linear time even where thousands of
    /// variables flip.
    fn partition(&mut self, mut slope: f64) -> usize {
        let (mut start, mut end) = (0, self.breakpoints.len());
        while end - start > 1 {
            let (points, half) = (&mut self.breakpoints[start..end], (end - start) / 2);
            self.ticks += 3 * points.len();
            points.select_nth_unstable_by_key(half, |point| (point.step.to_bits(), point.var));
            let drop: f64 = points[..half].iter().map(|point| point.drop).sum();
            if drop >= slope {
                end = start + half;
            } else {
                slope -= drop;
                start += half;
            }
        }
        start
    }
}
