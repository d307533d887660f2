//! Finding a solution near a point, by a series of linear programs.
//!
//! Each function is replaced by its tangent plane, and the operands move only a little. Steps that
//! repair the functions are Newton's; steps that lower the cost are those of successive linear
//! programming (Griffith and Stewart, *A Nonlinear Programming Technique for the Optimization of
//! Continuous Processing Systems*). Nothing is proved here.

use fastrand::Rng;

use super::envelopes::Curve;
use super::point::{Demands, direction};
use crate::real::Interval;
use crate::relaxation::continuous::program::{for_simplex, row_of};
use crate::simplex::{Limits, Simplex, Status};

const MOST_REPAIRS: usize = 40;
const MOST_IMPROVEMENTS: usize = 150;
/// Repairing gives up after this many steps that leave the functions no nearer.
const MOST_STALLS: usize = 6;
/// Missing a function by 1 weighs as much as moving an operand by this many times its scale.
const MISS_WEIGHT: f64 = 1e4;
/// While the cost is lowered, moving an operand by its scale adds only this part to it.
const MOVE_WEIGHT: f64 = 1e-7;
/// Of the operands' scales: the first reach of a step that lowers the cost, and the last.
const FIRST_REACH: f64 = 0.25;
const LAST_REACH: f64 = 1e-9;
/// What an operand's reach is multiplied by after a step that fails, turns back, or goes on.
const REACH_AFTER_FAILURE: f64 = 0.25;
const REACH_AFTER_TURN: f64 = 0.4;
const REACH_GROWTH: f64 = 1.3;
/// A step of repair makes progress if it leaves less than this part of the least miss so far.
const REPAIR_PROGRESS: f64 = 0.9;
/// An operand with a wider interval is scattered near zero, and not over all of it.
const WIDEST_SCATTER: f64 = 1e6;
/// A wider interval says nothing of an operand's scale.
const WIDEST_OWN_SCALE: f64 = 1e3;
const LEAST_SCALE: f64 = 1e-9;
/// A step has to promise this part of the cost.
const LEAST_GAIN: f64 = 1e-11;
const STEEPEST: f64 = 1e8;
/// The pivots of one program, for each of its columns.
const PIVOTS_PER_COLUMN: u64 = 10;

/// A continuous operand, which a row of its own ties to its last value.
struct Mover {
    column: usize,
    /// About how far apart its sensible values lie.
    scale: f64,
    /// How far it may move in a step that lowers the cost, as a part of its scale.
    reach: f64,
    last_step: f64,
}

pub(super) struct Found {
    pub values: Vec<f64>,
    pub is_unbounded: bool,
}

impl From<Vec<f64>> for Found {
    fn from(values: Vec<f64>) -> Self {
        Self { values, is_unbounded: false }
    }
}

/// Its columns are the program's, two for each mover's step, and two for each function's miss. Its
/// rows are the system's, one for each mover, and one for each function.
pub(super) struct TangentSteps {
    pub simplex: Simplex,
    movers: Vec<Mover>,
    bounds: Vec<Interval>,
    /// How many rows the simplex has beside those of the functions.
    own_rows: usize,
    has_tangents: bool,
    /// A solution misses no function by more.
    precision: f64,
}

impl TangentSteps {
    pub fn new(demands: Demands, precision: f64) -> Self {
        let operands = demands.curves.iter().flat_map(|curve| &curve.operands[..2]);
        let mut columns: Vec<usize> = operands.filter_map(|it| it.open_column()).collect();
        columns.retain(|&it| demands.columns[it].real.is_float);
        columns.sort_unstable();
        columns.dedup();
        let (mut simplex, count) = (Simplex::new(), demands.columns.len());
        (0..count + 2 * (columns.len() + demands.curves.len()))
            .for_each(|_| _ = simplex.add_column(0.0, 0.0, 0.0));
        demands.rows.iter().for_each(|row| row.add_to(&mut simplex, Interval::ALL));
        for (index, &column) in columns.iter().enumerate() {
            simplex.add_row(
                [(column, 1.0), (count + 2 * index, -1.0), (count + 2 * index + 1, 1.0)],
                0.0,
                0.0,
            );
        }
        let own_rows = demands.rows.len() + columns.len();
        let movers = columns
            .into_iter()
            .map(|column| Mover { column, scale: 1.0, reach: 0.0, last_step: 0.0 })
            .collect();
        Self { simplex, movers, bounds: Vec::new(), own_rows, has_tangents: false, precision }
    }

    /// Takes the columns' `bounds`, and the rows that hold at a node.
    pub fn enter(&mut self, demands: Demands, bounds: Vec<Interval>, margin: f64) {
        for (column, &bounds) in bounds.iter().enumerate() {
            self.simplex.set_column_bounds(
                column,
                for_simplex(bounds).low,
                for_simplex(bounds).high,
            );
        }
        for (index, row) in demands.rows.iter().enumerate() {
            let range =
                if row.is_active(demands.state) { row.range_with(margin) } else { Interval::ALL };
            self.simplex.set_row_bounds(index, range.low, range.high);
        }
        self.bounds = bounds;
    }

    /// Moves the operands to random places within their present intervals.
    pub fn scatter(&self, values: &mut [f64], demands: Demands, rng: &mut Rng) {
        for mover in &self.movers {
            let interval = demands.columns[mover.column].real.interval(demands.state);
            let (centre, reach) = (interval.clamp(0.0), 10_f64.powf(4.0 * rng.f64() - 1.0));
            let near = interval.meet(Interval::new(centre - reach, centre + reach));
            let range = if interval.width() < WIDEST_SCATTER { interval } else { near };
            values[mover.column] = range.low + rng.f64() * range.width();
        }
    }

    pub fn search(&mut self, start: Vec<f64>, demands: Demands, rng: &mut Rng) -> Option<Found> {
        let mut values = self.repair(start, demands, rng)?;
        self.movers.iter_mut().for_each(|it| (it.reach, it.last_step) = (FIRST_REACH, 0.0));
        for _ in (0..MOST_IMPROVEMENTS).filter(|_| demands.cost.is_some()) {
            let cost = demands.cost(&values);
            self.linearise(&mut values.clone(), demands, rng);
            self.aim(demands, Some(cost), |mover| mover.reach);
            let trial = match self.solve(demands) {
                Ok(trial) if demands.cost(&trial) < cost - LEAST_GAIN * cost.abs().max(1.0) => {
                    trial
                }
                Err(Status::Unbounded) => {
                    let is_unbounded = demands.is_ray(&direction(&mut self.simplex, values.len()));
                    return Some(Found { values, is_unbounded });
                }
                _ => break,
            };
            let better = self.repair(trial, demands, rng).filter(|it| demands.cost(it) < cost);
            for mover in &mut self.movers {
                let step = better.as_ref().map(|it| it[mover.column] - values[mover.column]);
                // An operand that turns back has passed its best value.
                mover.reach *= match step {
                    None => REACH_AFTER_FAILURE,
                    Some(step) if step * mover.last_step < 0.0 => REACH_AFTER_TURN,
                    Some(_) => REACH_GROWTH,
                };
                mover.reach = mover.reach.min(1.0);
                mover.last_step = step.unwrap_or(mover.last_step);
            }
            values = better.unwrap_or(values);
            if self.movers.iter().all(|mover| mover.reach < LAST_REACH) {
                break;
            }
        }
        Some(values.into())
    }

    /// Newton's method, with the shortest steps. It goes on for as long as the digits improve.
    fn repair(
        &mut self,
        mut values: Vec<f64>,
        demands: Demands,
        rng: &mut Rng,
    ) -> Option<Vec<f64>> {
        let (mut least, mut reach, mut stalls, mut best) = (f64::INFINITY, f64::INFINITY, 0, None);
        for _ in 0..MOST_REPAIRS {
            self.linearise(&mut values, demands, rng);
            self.aim(demands, None, |_| reach);
            let Ok(next) = self.solve(demands) else { break };
            values = next;
            let miss: f64 = demands.curves.iter().map(|curve| curve.miss(&values).0).sum();
            if miss < REPAIR_PROGRESS * least {
                (least, reach) = (miss, reach.min(1.0));
                best = if demands.miss(&values) <= self.precision {
                    Some(values.clone())
                } else {
                    best
                };
            } else if best.is_some() || stalls == MOST_STALLS {
                break;
            } else {
                (reach, stalls) = (reach.min(1.0) / 2.0, stalls + 1);
            }
        }
        best
    }

    /// Replaces the functions' rows by their tangent planes. A point at which one has none is nudged.
    fn linearise(&mut self, values: &mut [f64], demands: Demands, rng: &mut Rng) {
        let tangent = |curve: &Curve, values: &[f64]| {
            let [left, right, _] = curve.operands.map(|it| it.value(values));
            let slopes = curve.function.slopes(left, right);
            let is_moving = |at: usize| {
                curve.operands[at].open_column().is_some_and(|it| self.bounds[it].width() > 0.0)
            };
            let [a, b] = [0, 1]
                .map(|at| if is_moving(at) { slopes[at].clamp(-STEEPEST, STEEPEST) } else { 0.0 });
            let offset = curve.function.apply(left, right) - a * left - b * right;
            offset.is_finite().then(|| {
                row_of([-a, -b, 1.0].into_iter().zip(curve.operands), Interval::point(offset))
            })
        };
        for curve in demands.curves {
            if tangent(curve, values).is_none() {
                for column in curve.operands[..2].iter().filter_map(|it| it.open_column()) {
                    let near = Interval::new(-1.0, 1.0).meet(self.bounds[column]);
                    let near = if near.is_empty() {
                        Interval::point(self.bounds[column].clamp(0.0))
                    } else {
                        near
                    };
                    values[column] = near.low + rng.f64() * near.width();
                }
            }
        }
        let first = values.len() + 2 * self.movers.len();
        for (curve, miss) in demands.curves.iter().zip((first..).step_by(2)) {
            let row = tangent(curve, values).unwrap_or_else(|| row_of([], Interval::ALL));
            let terms = row.terms.iter().map(|&(column, it)| (column as usize, it));
            self.simplex.add_row(
                terms.chain([(miss, 1.0), (miss + 1, -1.0)]),
                row.range.low,
                row.range.high,
            );
        }
        if std::mem::replace(&mut self.has_tangents, true) {
            self.simplex.supersede_rows(self.own_rows, demands.curves.len());
        }
        for (mover, row) in self.movers.iter_mut().zip(demands.rows.len()..) {
            let (value, width) = (values[mover.column], self.bounds[mover.column].width());
            mover.scale = value
                .abs()
                .max(1.0)
                .max(if width < WIDEST_OWN_SCALE { width / 4.0 } else { 0.0 })
                .min(width.max(LEAST_SCALE));
            self.simplex.set_row_bounds(row, value, value);
        }
    }

    /// Given the present `cost`, the next step lowers that, and else it repairs the functions.
    fn aim(&mut self, demands: Demands, cost: Option<f64>, reach: impl Fn(&Mover) -> f64) {
        if let Some((column, operand)) = demands.cost.and_then(|it| Some((it.open_column()?, it))) {
            self.simplex
                .set_cost(column, cost.map_or(0.0, |cost| operand.scale / cost.abs().max(1.0)));
        }
        let moves = self
            .movers
            .iter()
            .map(|it| (cost.map_or(1.0, |_| MOVE_WEIGHT) / it.scale, reach(it) * it.scale));
        let miss = if cost.is_some() { (0.0, 0.0) } else { (MISS_WEIGHT, f64::INFINITY) };
        let pairs =
            moves.chain(std::iter::repeat_n(miss, demands.curves.len())).flat_map(|it| [it, it]);
        for ((weight, limit), column) in pairs.zip(demands.columns.len()..) {
            self.simplex.set_cost(column, weight);
            self.simplex.set_column_bounds(column, 0.0, limit);
        }
    }

    fn solve(&mut self, demands: Demands) -> Result<Vec<f64>, Status> {
        let pivots = PIVOTS_PER_COLUMN * (demands.columns.len() + self.own_rows + 10) as u64;
        match self.simplex.solve(Limits { pivots, ..Limits::NONE }) {
            Status::Optimal => {
                let mut values = self.simplex.refined_values();
                values.truncate(demands.columns.len());
                demands.confine(&mut values);
                Ok(values)
            }
            status => Err(status),
        }
    }
}
