//! From the simplex's multipliers to a bound that allows for rounding, and what follows from it.
//!
//! The rows are added up with the multipliers, and each column that remains is taken at its worse
//! bound (Neumaier and Shcherbina, *Safe Bounds in Linear and Mixed-Integer Linear Programming*).
//! That gives a valid bound for any multipliers. But a column may have no bound, and then the least
//! remainder would spoil the sum. So one whose coefficients cancel to within their own rounding
//! counts as gone.
//!
//! A certificate never decides a tie. If a Farkas ray proves infeasibility only within the rounding
//! error, its rows go to `exact`, which decides them in fractions.

use super::consequence::Consequence;
use super::exact::{Answer, Question};
use super::program::{Column, Program, Tracking};
use crate::engine::{Atom, State};
use crate::propagators::Real;
use crate::real::{NOISE, ROOM, is_whole, to_ordinal};
use crate::relaxation::certifier::Noise;
use crate::relaxation::float_row::CANCELLED;

/// The remainder of a cancelled column still counts as an error. We assume that the column stays
/// within 1,000 times its LP value, plus 1,000, or within its bounds if those are nearer. Raising
/// this is safer for solutions far from the LP's, and weakens every bound on wide columns.
const REACH: f64 = 1e3;
/// Deciding a ray's rows in fractions may take 300,000 steps, and 10,000 more for each row. Raising
/// these decides larger ties, and wastes more on those that stay undecided.
const EXACT_STEPS: [u64; 2] = [300_000, 10_000];
/// An absolute allowance for error. A bound of zero may have been widened by about this much, and
/// an allowance that is relative to zero wouldn't cover it.
const UNDERFLOW: f64 = 1e-300;
/// The root's bound on the cost is raised only if it gains 10^-7 of itself, or of 1 if that is
/// more. With a lower limit, solving and propagating would take turns over the last digits.
const RESOLUTION: f64 = 1e-7;
/// Reduced-cost fixing is skipped if it would leave an integer 10^9 values or more. A reduced cost
/// that small is too near to its own rounding error to be trusted.
const LONGEST_STEP: f64 = 1e9;

/// `cost ≥ least`, or for a Farkas ray `0 ≥ least`, as long as the bounds and conditions hold.
pub struct Certificate {
    least: f64,
    /// The sum of the absolute values that went into `least`.
    magnitude: f64,
    /// `least` is wrong by less than this.
    error: f64,
    /// Whether a column has nearly cancelled, but not quite. Refined multipliers may then prove
    /// more.
    is_rough: bool,
    /// The bounds that are tighter than at the root, each with its **gain**: how much it adds to
    /// `least`.
    gains: Vec<(f64, Atom)>,
    /// The conditions of the rows that were added up.
    conditions: Vec<Atom>,
    /// The unfixed integers, each with its reduced cost, and negated if need be to make that
    /// positive.
    integers: Vec<(f64, Real)>,
}

impl Certificate {
    /// The bound on the cost that the duals prove, or `None` if it isn't finite.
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
        // Doubles can't tell whether the ray is a proof, so its rows are decided in fractions.
        let budget = EXACT_STEPS[0] + EXACT_STEPS[1] * rows.len() as u64;
        let start = Vec::from_iter((0..program.columns.len()).map(|it| program.simplex.value(it)));
        let question = Question { rows: &rows, functions: &[], start: &start, margin: 0.0, budget };
        match question.decide(program, state) {
            Answer::Refuted(failure) => Some(failure),
            Answer::Point(_) | Answer::Unknown => None,
        }
    }

    /// Tries the multipliers as they are, and refines them only if a column fails to cancel.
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

    /// Adds up the rows, and the objective too if it `has_costs`. `None` if the bound isn't finite.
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
        // By column: its coefficient, and the sum of the absolute values that went into that.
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

    /// Adds the least value of a column whose coefficient is `sum`, or only an error if it has
    /// cancelled. `parts` is the size of what went into `sum`, and `value` the column's LP value.
    /// Returns `None` if the bound that it needs is infinite.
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

    /// What this certificate proves: a conflict, a lower bound on the `cost` (only at the root), or
    /// reduced-cost fixings of integers. `None` if it proves nothing new.
    pub fn consequence(mut self, cost: Real, state: &State) -> Option<Consequence> {
        let inferences = self.against_cost(cost, state);
        (!inferences.is_empty()).then(|| Consequence::new(self.conditions, self.gains, inferences))
    }

    /// The bound as a value of the `cost`'s integer.
    pub fn least_cost(&self, cost: Real) -> Option<i64> {
        let least = (self.least - self.error).next_down();
        if cost.is_float {
            Some(to_ordinal(least))
        } else {
            is_whole(least.ceil()).then_some(least.ceil() as i64)
        }
    }

    /// The unfixed integers' reduced costs. Each integer is negated if need be to make its cost
    /// positive.
    pub fn reduced_costs(&self) -> &[(f64, Real)] {
        &self.integers
    }

    /// Compares the bound with the cost's upper bound. Each inference comes with its slack: how
    /// much of the gains its reason may leave out.
    fn against_cost(&mut self, cost: Real, state: &State) -> Vec<(Atom, f64)> {
        let (least, upper) = (self.least - self.error, cost.interval(state).high);
        if least > upper {
            // Blame the weakest upper bound on the cost that still conflicts, for a more general
            // nogood.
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
        // Reduced-cost fixing: an integer can rise only until it has used up the room.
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
