//! Solving the relaxation at a node: the loop of simplex, waiting rows and cuts, and then the proof.

use std::rc::Rc;

use fastrand::Rng;

use super::certifier::{Certifier, Noise};
use super::columns::unsigned;
use super::continuous::{Enclose, FloatCertifier, System};
use super::integer::ExactCertifier;
use super::outcome::{Counters, LpResult, Solution};
use super::outlet::Outlet;
use super::outline::{Level, Outline};
use super::pool::Pool;
use super::program::{Objective, Program};
use super::root::Root;
use super::separation::Separation;
use super::work::{STEPS_PER_TICK, charge};
use crate::engine::{Base, Cell, Engine, Int, State};
use crate::simplex::{Basis, Limits, Status};

/// Below the root, a solve adds rows or cuts at most this many times. More rounds give a node a
/// better bound, and leave time for fewer nodes.
const ROUNDS_AT_NODE: u32 = 4;

/// A linear program that relaxes the model, with or without continuous columns.
pub struct Relaxation {
    level: Level,
    counters: Counters,
    solution: Solution,
    root_solution: Option<Solution>,
    open_columns: Vec<(usize, Base)>,
    integers: usize,
    /// Whether an optimum at the root has satisfied all rows, waiting or not.
    has_met_rows: bool,
    root: Root,
    certifier: Box<dyn Certifier>,
    pub(super) pool: Pool,
    separation: Separation,
    /// The simplex's ticks when a scan of the waiting rows last found none that was violated.
    scanned_at: u64,
    outlet: Outlet,
    /// The highest bound on the cost that has been proved on the present branch.
    least_cost: Cell,
    noise: Noise,
}

impl Relaxation {
    /// Builds the rows up to a `level`, at the root's fixpoint. A model with continuous floats has
    /// its cost in their system, and its `objective` is ignored.
    pub fn new(
        outline: &Outline,
        level: Level,
        objective: Option<&Objective>,
        floats: Option<(&Rc<System>, Enclose)>,
        engine: &mut Engine,
    ) -> Self {
        let float_ticks = floats.map_or(0, |it| it.0.building_ticks());
        engine.state.spend(outline.building_ticks(level) + float_ticks);
        // The rows of floats are worth solving even if the integers' outline has run out of room.
        let outline = if outline.is_usable() { outline } else { &Outline::default() };
        let objective = objective.filter(|_| floats.is_none());
        let Program { columns, rows, costs, separators } =
            Program::new(outline, level, objective, engine);
        rows.iter().for_each(|row| row.audit(&columns.bases, engine));
        let (mut certifier, root): (Box<dyn Certifier>, Root) = match floats {
            Some((system, enclose)) => {
                let certifier = FloatCertifier::new(columns, &rows, system, enclose, &engine.state);
                let root = certifier.root(&engine.state);
                (Box::new(certifier), root)
            }
            None => {
                let is_float = vec![false; columns.bases.len()];
                let root = Root::new(columns.bases.clone(), is_float, &engine.state);
                let costs = costs.zip(objective.map(|it| it.cost));
                (Box::new(ExactCertifier::new(columns, costs, &root, engine)), root)
            }
        };
        certifier.simplex().allow_dormancy();
        let mut relaxation = Self {
            level,
            counters: Counters::default(),
            solution: Solution { values: vec![0.0; root.bases.len()], ..Solution::default() },
            root_solution: None,
            open_columns: Vec::new(),
            integers: 0,
            has_met_rows: false,
            pool: Pool::new(rows, certifier.simplex().rows(), root.bases.len()),
            separation: Separation::new(separators, root.open_integers()),
            root,
            certifier,
            scanned_at: 0,
            outlet: Outlet::new(engine),
            least_cost: engine.new_cell(i64::MIN),
            noise: Noise::default(),
        };
        relaxation.list_open_columns();
        relaxation.integers = relaxation.open_columns.len();
        relaxation
    }

    /// The highest level of rows that it was asked for.
    pub fn level(&self) -> Level {
        self.level
    }

    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// The numbers of rows, without the cuts, and of columns.
    pub fn size(&self) -> (usize, usize) {
        (self.pool.fixed_rows + self.pool.model_rows().count(), self.root.bases.len())
    }

    /// The optimum as of the latest [`LpResult::Solved`].
    pub fn solution(&self) -> &Solution {
        &self.solution
    }

    /// The latest optimum at the root.
    pub fn root_solution(&self) -> Option<&Solution> {
        self.root_solution.as_ref()
    }

    /// Whether that optimum is worth rounding. The first few leave out most rows.
    pub fn has_met_rows(&self) -> bool {
        self.has_met_rows
    }

    /// An integer's value in that optimum, or a float's, if it has a column.
    pub fn root_value(&self, int: Int) -> Option<f64> {
        let (base, scale, offset) = unsigned(int);
        let column = self.certifier.columns().number(base)? as usize;
        Some(scale as f64 * self.root_solution.as_ref()?.values[column] + offset as f64)
    }

    /// No solution below the present node costs less. Only at the root is the engine told of that.
    pub fn least_cost(&self, state: &State) -> i64 {
        state.get(self.least_cost)
    }

    /// The integer columns that the root hasn't fixed, other than the cost's, each with its base.
    pub fn open_columns(&self) -> &[(usize, Base)] {
        &self.open_columns
    }

    /// How many integer columns it began with, other than the cost's.
    pub fn integers(&self) -> usize {
        self.integers
    }

    /// The column of an integer's base, or of its negation.
    pub fn column_of(&self, base: Base) -> Option<usize> {
        let column = self.certifier.columns().number(base)? as usize;
        (!self.root.is_float[column]).then_some(column)
    }

    /// For tests: from now on, each multiplier has a relative error of up to `error`.
    pub fn perturb_duals(&mut self, error: f64, rng: Rng) {
        self.noise = Noise(Some((error, rng)));
    }

    /// At a fixpoint: solves within about `budget` ticks and at most `pivots` pivots. If that proves
    /// anything new, the engine has it to propagate.
    pub fn solve(&mut self, engine: &mut Engine, budget: u64, pivots: u64) -> LpResult {
        let (started, is_root) = (self.steps(), engine.state.level() == 0);
        self.counters.solves += 1;
        self.certifier.update(&self.root, &engine.state);
        if is_root {
            self.root.update(&engine.state);
            self.list_open_columns();
        }
        charge(2 * self.root.open.len() as u64, &mut engine.state);
        let deadline = started.saturating_add(budget.saturating_mul(STEPS_PER_TICK));
        let status = self.optimise(engine, deadline, pivots);

        let Self { certifier, root, noise, .. } = self;
        let inference = match status {
            Status::Infeasible => certifier.refute(root, noise, &mut engine.state),
            // The dual simplex keeps its duals feasible, so an unfinished solve gives a bound too.
            Status::Optimal | Status::Cutoff | Status::OutOfBudget => {
                let at_root = self.root_solution.as_mut().filter(|_| is_root);
                let reduced_costs = at_root.map(|it| &mut it.reduced_costs);
                certifier.bound(root, noise, reduced_costs, &mut engine.state)
            }
            Status::Unbounded | Status::Trouble => None,
        };
        if let Some(least) =
            self.certifier.take_least_cost().filter(|&it| it > self.least_cost(&engine.state))
        {
            engine.state.set(self.least_cost, least);
        }
        self.counters.pivots = self.certifier.simplex().pivots();
        charge(self.steps() - started, &mut engine.state);
        match (inference, status) {
            (Some(inference), _) => {
                self.counters.prunings += 1;
                self.outlet.send(inference, engine);
                LpResult::Prunes
            }
            (None, Status::Optimal) => LpResult::Solved,
            (None, Status::OutOfBudget) => LpResult::Interrupted,
            (None, _) => LpResult::Failed,
        }
    }

    pub fn save_basis(&mut self) -> Basis {
        self.certifier.simplex().save_basis()
    }

    pub fn restore_basis(&mut self, basis: &Basis) {
        self.certifier.simplex().restore_basis(basis);
    }

    /// Strong branching, after [`LpResult::Solved`]: the cost after at most `pivots` pivots, if a
    /// fractional column had to go up or down to an integer. `None` if that looks impossible. It is
    /// only an estimate, and infers nothing.
    pub fn try_rounding(
        &mut self,
        column: usize,
        goes_up: bool,
        pivots: u64,
        state: &mut State,
    ) -> Option<f64> {
        let (constant, cutoff) = (self.certifier.constant(), self.certifier.cutoff(state));
        let (simplex, value) = (self.certifier.simplex(), self.solution.values[column]);
        let (started, (low, high)) = (simplex.ticks(), simplex.column_bounds(column));
        let (trial_low, trial_high) =
            if goes_up { (value.ceil(), high) } else { (low, value.floor()) };
        simplex.set_column_bounds(column, trial_low, trial_high);
        let status = simplex.solve(Limits { pivots, cutoff, ..Limits::NONE });
        let cost = simplex.objective() + constant;
        simplex.set_column_bounds(column, low, high);
        charge(simplex.ticks() - started, state);
        (!matches!(status, Status::Infeasible | Status::Cutoff)).then_some(cost)
    }

    fn steps(&self) -> u64 {
        self.certifier.steps() + self.pool.steps + self.separation.steps
    }

    fn list_open_columns(&mut self) {
        let (Root { open, is_float, bases, .. }, cost) = (&self.root, self.certifier.cost_column());
        let open = open.iter().filter(|&&it| Some(it) != cost).map(|&it| it as usize);
        self.open_columns = open.filter(|&it| !is_float[it]).map(|it| (it, bases[it])).collect();
    }

    /// Solves, adds the rows and cuts that the optimum violates, and repeats until there are none.
    fn optimise(&mut self, engine: &mut Engine, deadline: u64, most_pivots: u64) -> Status {
        let (is_root, cutoff) = (engine.state.level() == 0, self.certifier.cutoff(&engine.state));
        let last_pivot = self.certifier.simplex().pivots().saturating_add(most_pivots);
        for round in 1.. {
            self.certifier.audit(engine);
            let ticks = deadline.saturating_sub(self.steps());
            let simplex = self.certifier.simplex();
            let (ticks_before, pivots_before) = (simplex.ticks(), simplex.pivots());
            let pivots = last_pivot.saturating_sub(pivots_before);
            let status = simplex.solve(Limits { ticks, cutoff, pivots });
            let has_pivoted = simplex.pivots() > pivots_before;
            // Without an optimum there is no telling which of the waiting rows would bound it.
            if status == Status::Unbounded && self.pool.activate_all(self.certifier.as_mut()) {
                continue;
            } else if status != Status::Optimal {
                return status;
            }
            self.read_solution(is_root);
            if has_pivoted {
                self.pool.age(self.certifier.as_mut());
            }
            if !is_root && round > ROUNDS_AT_NODE {
                break;
            }
            if self.steps() >= deadline {
                return if is_root { Status::OutOfBudget } else { Status::Optimal };
            }
            let solving_ticks = self.certifier.simplex().ticks() - ticks_before;
            if self.add_waiting_rows(is_root) {
                continue;
            }
            self.has_met_rows |= is_root;
            if !self.add_cuts(solving_ticks, engine) {
                break;
            }
        }
        Status::Optimal
    }

    fn read_solution(&mut self, is_root: bool) {
        let (solution, constant) = (&mut self.solution, self.certifier.constant());
        let simplex = self.certifier.simplex();
        solution.cost = simplex.objective() + constant;
        if is_root {
            solution.values.iter_mut().enumerate().for_each(|(at, it)| *it = simplex.value(at));
            let root = self.root_solution.get_or_insert_default();
            root.values.clone_from(&solution.values);
            root.cost = solution.cost;
        } else {
            let open = self.root.open.iter().map(|&column| column as usize);
            open.for_each(|column| solution.values[column] = simplex.value(column));
        }
        self.pool.steps += self.root.open.len() as u64;
    }

    /// Returns whether any entered. Below the root, a scan that finds nothing isn't repeated until
    /// the simplex has worked for half as long as a scan takes, or scans would swamp cheap solves.
    fn add_waiting_rows(&mut self, is_root: bool) -> bool {
        let now = self.certifier.simplex().ticks();
        if !is_root && now - self.scanned_at < self.pool.waiting_nonzeros as u64 / 2 {
            return false;
        }
        let has_added = self.pool.activate_violated(&self.solution.values, self.certifier.as_mut());
        if !has_added {
            self.scanned_at = now;
        }
        has_added
    }

    /// Returns whether any entered.
    fn add_cuts(&mut self, solving_ticks: u64, engine: &mut Engine) -> bool {
        let Self { separation, pool, root, .. } = self;
        let (values, certifier) = (&self.solution.values, self.certifier.as_mut());
        let is_root = engine.state.level() == 0;
        let cuts = match is_root {
            true => separation.at_root(values, root, pool, certifier, engine),
            false => separation.at_node(values, root, solving_ticks),
        };
        if cuts.is_empty() {
            return false;
        }
        if is_root {
            pool.retire_slack_cuts(certifier);
        }
        let added = pool.add_cuts(cuts, values, certifier);
        // Cuts of floats are audited with the certifier's other rows, before the next solve.
        let exact = added.iter().filter_map(|cut| cut.as_integer());
        exact.clone().for_each(|cut| cut.audit(&root.bases, engine));
        engine.state.trace(|tracer| {
            let recipes =
                exact.filter_map(|cut| separation.recipes.iter().find(|it| it.row == *cut));
            recipes.for_each(|it| it.tell(tracer, &root.bases, &engine.state));
        });
        self.counters.cuts += added.len() as u64;
        !added.is_empty()
    }
}
