//! From the simplex's multipliers to a bound that allows for rounding, and what follows from it.
//!
//! The rows are added up with the multipliers, and what is left of each column is taken at its
//! bound (Neumaier and Shcherbina, *Safe Bounds in Linear and Mixed-Integer Linear Programming*).
//! That holds for any multipliers. A column may have no bound, so one whose coefficients cancel to
//! within their own rounding counts as gone.
//!
//! A certificate never decides a tie. A ray that comes near one only chooses the rows for `exact`.

use super::consequence::Consequence;
use super::exact::{Answer, Question};
use super::program::{Column, Program, Tracking};
use crate::engine::{Atom, State};
use crate::propagators::Real;
use crate::real::{NOISE, ROOM};
use crate::relaxation::certifier::Noise;
use crate::relaxation::float_row::CANCELLED;

/// What is left of a column that cancels is charged as if it could be so many times its value.
const REACH: f64 = 1e3;
/// The steps that a ray's rows may take in fractions, and the more for each of the rows.
const EXACT_STEPS: [u64; 2] = [300_000, 10_000];
/// A bound of zero has been widened by about this, which no part of its magnitude covers.
const UNDERFLOW: f64 = 1e-300;
/// The root's bound on the cost is raised only by this part of itself, or more.
const RESOLUTION: f64 = 1e-7;
/// A reduced cost that leaves an integer more values than this is too small to trust.
const LONGEST_STEP: f64 = 1e9;

/// `cost ≥ least`, or for a Farkas ray `0 ≥ least`, as long as the bounds and conditions hold.
pub struct Certificate {
    least: f64,
    /// Of all numbers that went into it.
    magnitude: f64,
    /// Its error is below this.
    error: f64,
    /// Whether a column has all but cancelled, so that better multipliers may prove more.
    is_rough: bool,
    /// The bounds that aren't the root's, each with what it adds to the least value.
    gains: Vec<(f64, Atom)>,
    conditions: Vec<Atom>,
    /// The open integers, in the sign in which they raise the sum, each with its coefficient.
    integers: Vec<(f64, Real)>,
}

impl Certificate {
    /// From the duals. `None` if they prove no finite bound.
    pub fn of_duals(program: &mut Program, noise: &mut Noise, state: &State) -> Option<Self> {
        let mut duals = Vec::new();
        program.simplex.duals(&mut duals);
        Self::refined(program, duals, true, noise, state)
    }

    /// After the simplex has found no solution: the failure, if its Farkas ray leads to a proof.
    pub fn refutation(
        program: &mut Program,
        noise: &mut Noise,
        state: &State,
    ) -> Option<Consequence> {
        let mut ray = Vec::new();
        program.simplex.farkas_ray(&mut ray);
        let is_own =
            |&row: &usize| row < program.system.rows.len() && program.rows[row].is_active(state);
        let rows: Vec<usize> = ray.iter().map(|it| it.0).filter(is_own).collect();
        let ray = Some(ray).filter(|it| !it.is_empty())?;
        if let Some(this) = Self::refined(program, ray, false, noise, state) {
            let room = this.error + ROOM * this.magnitude + UNDERFLOW;
            if this.least > room {
                let failure = vec![(Atom::FALSE, this.least - room)];
                return Some(Consequence::new(this.conditions, this.gains, failure));
            } else if this.least < -room {
                return None;
            }
        }
        let budget = EXACT_STEPS[0] + EXACT_STEPS[1] * rows.len() as u64;
        let start = Vec::from_iter((0..program.columns.len()).map(|it| program.simplex.value(it)));
        let question = Question { rows: &rows, functions: &[], start: &start, margin: 0.0, budget };
        match question.decide(program, state) {
            Answer::Refuted(failure) => Some(failure),
            Answer::Point(_) | Answer::Unknown => None,
        }
    }

    fn refined(
        program: &mut Program,
        mut multipliers: Vec<(usize, f64)>,
        has_costs: bool,
        noise: &mut Noise,
        state: &State,
    ) -> Option<Self> {
        let mut first = multipliers.clone();
        noise.perturb(&mut first);
        let first = Self::of(program, &first, has_costs, state);
        if first.as_ref().is_some_and(|it| !it.is_rough) {
            return first;
        }
        program.simplex.refine_multipliers(&mut multipliers, has_costs);
        Self::of(program, &multipliers, has_costs, state).or(first)
    }

    fn of(
        program: &mut Program,
        multipliers: &[(usize, f64)],
        has_costs: bool,
        state: &State,
    ) -> Option<Self> {
        let (gains, conditions, integers) = Default::default();
        let mut this = Self {
            least: 0.0,
            magnitude: 0.0,
            error: 0.0,
            is_rough: false,
            gains,
            conditions,
            integers,
        };
        // By column: its coefficient, and the sum of that one's parts without their signs.
        let mut sums = vec![(0.0, 0.0); program.columns.len()];
        if has_costs {
            let (_, cost) = program.cost?;
            cost.open_column().into_iter().for_each(|it| sums[it] = (cost.scale, cost.scale.abs()));
            (this.least, this.magnitude) = (cost.offset, cost.offset.abs());
        }
        let mut count = multipliers.len();
        for &(index, multiplier) in
            multipliers.iter().chain(program.definition.iter().filter(|_| has_costs))
        {
            let row = &program.rows[index];
            let side = row.range.least_multiple(multiplier);
            if !side.is_finite() || !row.is_active(state) {
                continue;
            }
            this.least += side;
            this.magnitude += multiplier.abs() * row.magnitude;
            this.conditions.extend(&row.conditions);
            for &(column, coefficient) in &row.terms {
                let (sum, parts) = &mut sums[column as usize];
                (*sum, *parts) =
                    (*sum - multiplier * coefficient, *parts + (multiplier * coefficient).abs());
            }
            program.steps += 2 * row.terms.len() as u64;
        }
        program.steps += 3 * sums.len() as u64;
        for (index, (sum, parts)) in sums.into_iter().enumerate().filter(|it| it.1.1 > 0.0) {
            this.add_column(
                &program.columns[index],
                sum,
                parts,
                program.simplex.value(index),
                state,
            )?;
            count += 1;
        }
        this.error += (NOISE + count as f64 * f64::EPSILON / 2.0) * this.magnitude;
        (this.least.is_finite() && this.error.is_finite()).then_some(this)
    }

    fn add_column(
        &mut self,
        column: &Column,
        sum: f64,
        parts: f64,
        value: f64,
        state: &State,
    ) -> Option<()> {
        let root = |real: Real| real.bound(state.at_root().lower(real.int));
        if sum.abs() <= NOISE * parts {
            let extent = root(column.real).abs().max(root(-column.real).abs());
            let reach = REACH * (1.0 + value.abs());
            if extent <= reach || sum.abs() <= CANCELLED * parts {
                self.magnitude += parts * value.abs().min(extent);
                self.error += sum.abs() * extent.min(reach);
                return Some(());
            }
            self.is_rough = true;
        }
        let (weight, real) = if sum > 0.0 { (sum, column.real) } else { (-sum, -column.real) };
        let (at_root, now) = (root(real), real.lower(state));
        let low = if column.tracking == Tracking::Current || !at_root.is_finite() {
            now
        } else {
            at_root
        };
        if low > at_root {
            self.gains.push((weight * (low - at_root), real.lower_atom(state)));
        }
        if !real.is_float && column.tracking == Tracking::Current && state.fixed(real.int).is_none()
        {
            self.integers.push((weight, real));
        }
        self.least += weight * low;
        self.magnitude += parts * low.abs();
        low.is_finite().then_some(())
    }

    /// A failure, a bound on the `cost` at the root, or bounds on integers. `None` if nothing is new.
    pub fn consequence(mut self, cost: Real, state: &State) -> Option<Consequence> {
        let inferences = self.against_cost(cost, state);
        (!inferences.is_empty()).then(|| Consequence::new(self.conditions, self.gains, inferences))
    }

    /// The integers' reduced costs, with their views.
    pub fn reduced_costs(&self) -> &[(f64, Real)] {
        &self.integers
    }

    /// Each inference comes with what its reason can spare.
    fn against_cost(&mut self, cost: Real, state: &State) -> Vec<(Atom, f64)> {
        let (least, upper) = (self.least - self.error, cost.interval(state).high);
        if least > upper {
            // The failure rests on as weak a bound of the cost as will do.
            let needed = least.next_down().min(-cost.bound(state.at_root().lower(-cost.int)));
            self.conditions.push(cost.at_most(needed));
            return vec![(Atom::FALSE, least - needed)];
        }
        if state.level() == 0
            && !state.holds(cost.at_least(least - RESOLUTION * least.abs().max(1.0)))
        {
            return vec![(cost.at_least(least), 0.0)];
        }
        self.conditions.push((-cost).lower_atom(state));
        let room = (upper - least) * (1.0 + ROOM);
        let limit = |&(weight, real): &(f64, Real)| {
            let steps = (room / weight).floor();
            let limit = state
                .lower(real.int)
                .checked_add(steps as i64)
                .filter(|&it| it < state.upper(real.int))?;
            (steps < LONGEST_STEP).then(|| (real.int.at_most(limit), (steps + 1.0) * weight - room))
        };
        self.integers.iter().filter_map(limit).collect()
    }
}
