//! Solving the relaxation at a node, and handing what follows from it to the engine.

use fastrand::Rng;

use super::audit::audit;
use super::columns::Columns;
use super::integer::bounds::Bounds;
use super::integer::combination::Combination;
use super::integer::consequence::{Consequence, ConsequencePropagator, Inbox};
use super::outcome::{Counters, LpResult, Noise, Relaxation, Solution};
use super::outline::{Level, Outline};
use super::pool::Pool;
use super::program::{Costs, Objective, Program};
use super::separation::Separation;
use super::work::{STEPS_PER_TICK, charge};
use crate::engine::{Base, Cell, Engine, Int, PropagatorId, State};
use crate::propagators::Congruence;
use crate::simplex::{Limits, Simplex, Status};

/// The simplex stops this far above the cost's upper bound, so that rounding leaves a conflict.
const CUTOFF_MARGIN: f64 = 0.01;
/// Below the root, rows and cuts are added so many times at most.
const ROUNDS_AT_NODE: u32 = 4;

pub struct IntegerLp {
    level: Level,
    counters: Counters,
    solution: Solution,
    root_solution: Option<Solution>,
    open_columns: Vec<(usize, Base)>,
    columns: Columns,
    bounds: Bounds,
    costs: Option<(Costs, Int)>,
    simplex: Simplex,
    pool: Pool,
    separation: Separation,
    /// The simplex's ticks when waiting rows were last looked at.
    scanned_at: u64,
    multipliers: Vec<(usize, f64)>,
    combination: Combination,
    /// The optimum and the cost's upper bound that the latest combination was made for.
    combined_for: (f64, i64),
    /// Holds the number of that solve, for as long as its inferences stand.
    combined_in: (Cell, i64),
    inbox: Inbox,
    propagator: PropagatorId,
    noise: Noise,
}

impl IntegerLp {
    /// At the root's fixpoint.
    pub fn new(
        outline: &Outline,
        level: Level,
        objective: Option<&Objective>,
        engine: &mut Engine,
    ) -> Self {
        engine.state.spend(outline.building_ticks(level));
        let Program { columns, rows, costs, separators } =
            Program::new(outline, level, objective, engine);
        audit(&rows.iter().collect::<Vec<_>>(), &columns.bases, engine);
        let costs = costs.zip(objective.map(|it| it.cost));
        let mut weights = vec![0.0; columns.bases.len()];
        if let Some((costs, cost)) = &costs {
            costs.weights.iter().for_each(|&(column, it)| weights[column as usize] = it as f64);
            let modulus = costs.weights.iter().fold(0, |gcd, it| num_integer::gcd(gcd, it.1));
            if modulus > cost.scale {
                engine.post(Congruence::new(*cost, costs.constant, modulus));
            }
        }
        let cost_column = costs.as_ref().and_then(|(_, cost)| columns.number(cost.base));
        let mut simplex = Simplex::new();
        let bounds =
            Bounds::new(columns.bases.clone(), &weights, cost_column, &engine.state, &mut simplex);
        let (inbox, depth) = (Inbox::default(), engine.new_cell(0));
        Self {
            level,
            counters: Counters::default(),
            solution: Solution { values: vec![0.0; weights.len()], ..Solution::default() },
            root_solution: None,
            open_columns: bounds.open_columns(cost_column),
            pool: Pool::new(rows, weights.len()),
            separation: Separation::new(separators, weights.len()),
            combination: Combination { coefficients: vec![0; weights.len()], ..Default::default() },
            propagator: engine.post_on_call(ConsequencePropagator::new(inbox.clone(), depth)),
            combined_in: (engine.new_cell(0), -1),
            columns,
            bounds,
            costs,
            simplex,
            scanned_at: 0,
            multipliers: Vec::new(),
            combined_for: (0.0, 0),
            inbox,
            noise: Noise::default(),
        }
    }
}

impl Relaxation for IntegerLp {
    fn level(&self) -> Level {
        self.level
    }

    fn counters(&self) -> Counters {
        self.counters
    }

    fn size(&self) -> (usize, usize) {
        (self.pool.model_rows().count(), self.bounds.bases.len())
    }

    fn solution(&self) -> &Solution {
        &self.solution
    }

    fn root_solution(&self) -> Option<&Solution> {
        self.root_solution.as_ref()
    }

    fn open_columns(&self) -> &[(usize, Base)] {
        &self.open_columns
    }

    fn column_of(&self, base: Base) -> Option<usize> {
        self.columns.number(base).map(|column| column as usize)
    }

    fn perturb_duals(&mut self, error: f64, rng: Rng) {
        self.noise = Noise(Some((error, rng)));
    }

    fn solve(&mut self, engine: &mut Engine, budget: u64, pivots: u64) -> LpResult {
        let started = self.ticks();
        self.counters.solves += 1;
        self.bounds.update(&engine.state, &mut self.simplex);
        if engine.state.level() == 0 {
            let cost = self.costs.as_ref().and_then(|(_, cost)| self.columns.number(cost.base));
            self.open_columns = self.bounds.open_columns(cost);
        }
        charge(2 * self.bounds.open.len() as u64, &mut engine.state);
        let status = self.optimise(
            engine,
            started.saturating_add(budget.saturating_mul(STEPS_PER_TICK)),
            pivots,
        );
        let consequence = match status {
            Status::Infeasible => {
                self.simplex.farkas_ray(&mut self.multipliers);
                self.combine(false, &mut engine.state)
            }
            // The duals of an unfinished solve give a bound too.
            Status::Optimal | Status::Cutoff | Status::OutOfBudget => {
                self.bound_cost(&mut engine.state)
            }
            Status::Unbounded | Status::Trouble => None,
        };
        self.counters.pivots = self.simplex.pivots();
        charge(self.ticks() - started, &mut engine.state);
        let Some(consequence) = consequence else {
            return match status {
                Status::Optimal => LpResult::Solved,
                Status::OutOfBudget => LpResult::Interrupted,
                _ => LpResult::Failed,
            };
        };
        self.counters.prunings += 1;
        self.inbox.replace(Some(consequence));
        engine.wake(self.propagator);
        LpResult::Prunes
    }

    fn try_rounding(
        &mut self,
        column: usize,
        goes_up: bool,
        pivots: u64,
        state: &mut State,
    ) -> Option<f64> {
        let (started, value) = (self.simplex.ticks(), self.solution.values[column]);
        let (low, high) = self.bounds.as_told(column);
        let (trial_low, trial_high) =
            if goes_up { (value.ceil(), high) } else { (low, value.floor()) };
        self.simplex.set_column_bounds(column, trial_low, trial_high);
        let status =
            self.simplex.solve(Limits { pivots, cutoff: self.cutoff(state), ..Limits::NONE });
        let cost = self.simplex.objective() + self.constant();
        self.simplex.set_column_bounds(column, low, high);
        charge(self.simplex.ticks() - started, state);
        (!matches!(status, Status::Infeasible | Status::Cutoff)).then_some(cost)
    }
}

impl IntegerLp {
    /// What the cost has beside the simplex's objective.
    fn constant(&self) -> f64 {
        self.costs.as_ref().map_or(0.0, |(costs, _)| costs.constant as f64)
    }

    /// The simplex's objective beyond which the node has no better solution.
    fn cutoff(&self, state: &State) -> f64 {
        let upper = self.costs.as_ref().map_or(f64::INFINITY, |it| state.upper(it.1) as f64);
        upper - self.constant() + CUTOFF_MARGIN
    }

    fn ticks(&self) -> u64 {
        self.simplex.ticks() + self.pool.ticks + self.separation.ticks
    }

    /// Solves, and adds rows and cuts, until none is violated.
    fn optimise(&mut self, engine: &mut Engine, deadline: u64, most_pivots: u64) -> Status {
        let is_root = engine.state.level() == 0;
        let (constant, cutoff) = (self.constant(), self.cutoff(&engine.state));
        let last_pivot = self.simplex.pivots().saturating_add(most_pivots);
        for round in 1.. {
            let (before, pivots) = (self.simplex.ticks(), self.simplex.pivots());
            let ticks = deadline.saturating_sub(self.ticks());
            let status = self.simplex.solve(Limits {
                ticks,
                cutoff,
                pivots: last_pivot.saturating_sub(pivots),
            });
            if status != Status::Optimal {
                return status;
            }
            self.read_solution(constant, is_root);
            if self.simplex.pivots() > pivots {
                self.pool.age(&mut self.simplex);
            }
            if !is_root && round > ROUNDS_AT_NODE {
                break;
            }
            if self.ticks() >= deadline {
                return if is_root { Status::OutOfBudget } else { Status::Optimal };
            }
            if !self.add_waiting_rows(is_root)
                && !self.add_cuts(self.simplex.ticks() - before, engine)
            {
                break;
            }
        }
        Status::Optimal
    }

    fn read_solution(&mut self, constant: f64, is_root: bool) {
        let Self { solution, simplex, .. } = self;
        solution.cost = simplex.objective() + constant;
        if is_root {
            solution.values.iter_mut().enumerate().for_each(|(at, it)| *it = simplex.value(at));
            let root = self.root_solution.get_or_insert_default();
            root.values.clone_from(&solution.values);
            root.cost = solution.cost;
        } else {
            let open = self.bounds.open.iter().map(|&column| column as usize);
            open.for_each(|column| solution.values[column] = simplex.value(column));
        }
        self.pool.ticks += self.bounds.open.len() as u64;
    }

    /// Below the root, looking may take as long as solving has.
    fn add_waiting_rows(&mut self, is_root: bool) -> bool {
        if !is_root
            && self.simplex.ticks() - self.scanned_at < self.pool.waiting_nonzeros as u64 / 2
        {
            return false;
        }
        let has_added = self.pool.activate_violated(&self.solution.values, &mut self.simplex);
        if !has_added {
            self.scanned_at = self.simplex.ticks();
        }
        has_added
    }

    fn add_cuts(&mut self, solving_ticks: u64, engine: &mut Engine) -> bool {
        let (values, is_root) = (&self.solution.values, engine.state.level() == 0);
        let cuts = match is_root {
            true => {
                let mut cuts =
                    self.separation.at_root(values, &self.bounds, &self.pool, &mut self.simplex);
                let bounded = self
                    .costs
                    .as_ref()
                    .and_then(|(costs, cost)| costs.at_least(engine.state.lower(*cost)));
                cuts.extend(
                    bounded
                        .into_iter()
                        .flat_map(|row| self.separation.round_objective(row, values, &self.bounds)),
                );
                cuts
            }
            false => self.separation.at_node(values, &self.bounds, solving_ticks),
        };
        if cuts.is_empty() {
            return false;
        }
        if is_root {
            self.pool.retire_slack_cuts(&mut self.simplex);
        }
        let added = self.pool.add_cuts(cuts, values, &mut self.simplex);
        audit(&added, &self.bounds.bases, engine);
        self.counters.cuts += added.len() as u64;
        !added.is_empty()
    }

    /// The duals bound the cost, and by the room that is left, the columns with a reduced cost.
    fn bound_cost(&mut self, state: &mut State) -> Option<Consequence> {
        let key = (self.simplex.objective(), state.upper(self.costs.as_ref()?.1));
        let (cell, solve) = &mut self.combined_in;
        let is_same = (key.0 - self.combined_for.0).abs() < 1e-9 && key.1 == self.combined_for.1;
        if is_same && state.get(*cell) == *solve {
            return None;
        }
        (self.combined_for, *solve) = (key, self.counters.solves as i64);
        state.set(*cell, *solve);
        self.simplex.duals(&mut self.multipliers);
        self.combine(true, state)
    }

    fn combine(&mut self, has_costs: bool, state: &mut State) -> Option<Consequence> {
        self.noise.perturb(&mut self.multipliers);
        let costs = self.costs.as_ref().map(|it| &it.0).filter(|_| has_costs);
        let rows = self.multipliers.iter().map(|&(row, it)| (self.pool.active_row(row), it));
        charge((self.combination.set(rows, costs)? + 4 * self.bounds.open.len()) as u64, state);
        if has_costs
            && state.level() == 0
            && let Some(root) = &mut self.root_solution
        {
            let Combination { coefficients, scale, .. } = &self.combination;
            root.reduced_costs = coefficients.iter().map(|&it| (it as f64 / scale).abs()).collect();
        }
        // Below the root, a higher lower bound on the cost would only lengthen the trail.
        let spared = costs.map(|costs| costs.cost).filter(|it| it.scale != 0 && state.level() > 0);
        Consequence::new(&self.combination, &self.bounds, spared.map(|cost| cost.column))
    }
}
