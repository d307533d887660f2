//! The relaxation of a model with integers and continuous floats, at the nodes of the search.

use std::rc::Rc;

use fastrand::Rng;

use super::certificate::Certificate;
use super::consequence::Outlet;
use super::program::{Program, Tracking, integer, row_of};
use super::separation::{self, select};
use super::system::System;
use crate::engine::{Base, Engine, Lit, State};
use crate::real::{Interval, ROOM};
use crate::relaxation::cuts::{self, Found, Point, Separator};
use crate::relaxation::float_row::FloatRow;
use crate::relaxation::outcome::{Counters, LpResult, Noise, Relaxation, Solution};
use crate::relaxation::outline::{Level, Outline};
use crate::relaxation::separation::{FIXED_PART, LATER_ROUNDS, LEAST_PROGRESS};
use crate::relaxation::work::{STEPS_PER_TICK, charge};
use crate::relaxation::{program as integers, row};
use crate::simplex::{Limits, Status};

/// Beyond so many inequalities on integers alone, they enter only once they are violated.
const MOST_EAGER_ROWS: usize = 500;
/// A condition with a larger big-M hardly has to move to switch its row off.
const LARGEST_BIG_M: f64 = 1e7;
/// The simplex stops this part above the cost's upper bound, so that rounding leaves a conflict.
const CUTOFF_PART: f64 = 1e-8;
/// The rounds of cuts at first.
const FIRST_ROUNDS: u32 = 40;
/// So many stalls end them.
const MOST_STALLS: u32 = 3;
const LEAST_VIOLATION: f64 = 1e-6;

pub struct MixedLp {
    program: Program,
    level: Level,
    /// The rows of the integers alone, and the separators of their constraints. Those know only
    /// the first so many columns.
    integer_rows: Vec<row::Row>,
    separators: Vec<Box<dyn Separator>>,
    integer_columns: usize,
    /// How many of the program's rows stay for good. Cuts, and rows that had to wait, follow.
    own_rows: usize,
    waiting: Vec<FloatRow>,
    rounds: Rounds,
    /// From strict bounds.
    margin: f64,
    open_columns: Vec<(usize, Base)>,
    counters: Counters,
    solution: Solution,
    root_solution: Option<Solution>,
    outlet: Outlet,
    noise: Noise,
}

/// The rounds of cuts at the root.
struct Rounds {
    left: u32,
    stalls: u32,
    /// The cost before the first, and before the latest.
    progress: Option<(f64, f64)>,
    /// How many columns were open when they last began.
    open_columns: usize,
}

impl Rounds {
    /// Whether another one is due, at this cost.
    fn take(&mut self, cost: f64, open_columns: usize) -> bool {
        if (open_columns as f64) < (1.0 - FIXED_PART) * self.open_columns as f64 {
            (self.left, self.stalls, self.open_columns) =
                (self.left.max(LATER_ROUNDS), 0, open_columns);
        } else if let Some((first, last)) = self.progress {
            let has_stalled = cost - last <= LEAST_PROGRESS * (cost - first) + ROOM * cost.abs();
            self.stalls = if has_stalled { self.stalls + 1 } else { 0 };
        }
        self.progress = Some((self.progress.map_or(cost, |it| it.0), cost));
        self.left = if self.stalls < MOST_STALLS { self.left.saturating_sub(1) } else { 0 };
        self.left > 0
    }
}

fn inexact(row: &row::Row) -> FloatRow {
    let range = Interval::new(
        row.lower.map_or(f64::NEG_INFINITY, |it| it as f64),
        row.upper.map_or(f64::INFINITY, |it| it as f64),
    );
    FloatRow::new(row.terms.iter().map(|&(column, it)| (column, it as f64)).collect(), range)
}

impl MixedLp {
    /// At the root's fixpoint. `enclose` adds the rows that stand in for the system's functions.
    pub fn new(
        outline: &Outline,
        level: Level,
        system: &Rc<System>,
        enclose: fn(&mut Program, &State),
        engine: &mut Engine,
    ) -> Self {
        engine.state.spend(outline.building_ticks(level) + system.building_ticks());
        let nothing = Outline::default();
        let outline = if outline.is_usable() { outline } else { &nothing };
        let integers::Program { columns, rows, separators, .. } =
            integers::Program::new(outline, level, None, engine);
        let (integer_columns, state) = (columns.bases.len(), &engine.state);
        let mut program = Program::new(columns, system, state);
        for (row, index) in system.rows.iter().zip(0..) {
            add_big_m_rows(&mut program, index, row.condition, state);
        }
        enclose(&mut program, state);
        let is_eager = |row: &FloatRow| rows.len() <= MOST_EAGER_ROWS || row.is_equation();
        let (eager, waiting): (Vec<_>, _) = rows.iter().map(inexact).partition(is_eager);
        eager.into_iter().for_each(|row| program.add_row(row));
        system.cost.into_iter().for_each(|cost| program.minimise(cost, state));
        Self {
            level,
            integer_rows: rows,
            separators,
            integer_columns,
            own_rows: program.rows.len(),
            waiting,
            rounds: Rounds { left: FIRST_ROUNDS, stalls: 0, progress: None, open_columns: 0 },
            margin: system.tolerance / 2.0,
            open_columns: Vec::new(),
            counters: Counters::default(),
            solution: Solution { values: vec![0.0; program.columns.len()], ..Solution::default() },
            root_solution: None,
            program,
            outlet: Outlet::new(engine),
            noise: Noise::default(),
        }
    }

    /// The simplex's objective beyond which the node has no better solution.
    fn cutoff(&self, state: &State) -> f64 {
        let upper = self.program.cost.map_or(f64::INFINITY, |cost| cost.0.interval(state).high);
        upper - self.program.constant() + CUTOFF_PART * upper.abs().max(1.0)
    }

    fn note_root(&mut self, state: &State) {
        let columns = self.program.columns.iter().enumerate();
        let open = columns.filter(|(_, it)| {
            !it.real.is_float
                && it.tracking == Tracking::Current
                && state.fixed(it.real.int).is_none()
        });
        self.open_columns = open.map(|(index, it)| (index, it.real.int.base)).collect();
        self.rounds.open_columns = self.rounds.open_columns.max(self.open_columns.len());
    }

    /// Solves, and adds rows and cuts, until none is violated.
    fn optimise(&mut self, deadline: u64, pivots: u64, state: &State) -> Status {
        loop {
            let limits = Limits {
                ticks: deadline.saturating_sub(self.program.ticks()),
                pivots,
                cutoff: self.cutoff(state),
            };
            let status = self.program.simplex.solve(limits);
            if status != Status::Optimal {
                return status;
            }
            let simplex = &self.program.simplex;
            self.solution.cost = simplex.objective() + self.program.constant();
            self.solution
                .values
                .iter_mut()
                .enumerate()
                .for_each(|(at, it)| *it = simplex.value(at));
            if state.level() == 0 {
                let root = self.root_solution.get_or_insert_default();
                (root.values, root.cost) = (self.solution.values.clone(), self.solution.cost);
            }
            if !self.add_waiting_rows() && !self.add_cuts(state) {
                return status;
            }
        }
    }

    fn add_waiting_rows(&mut self) -> bool {
        let values = &self.solution.values;
        self.program.steps += self.waiting.iter().map(|row| row.terms.len() as u64).sum::<u64>();
        let violated: Vec<FloatRow> =
            self.waiting.extract_if(.., |row| row.violation(values) > LEAST_VIOLATION).collect();
        let has_added = !violated.is_empty();
        violated.into_iter().for_each(|row| self.program.add_row(row));
        has_added
    }

    /// At the root, first the cuts of the constraints, and when they have none, the general ones.
    fn add_cuts(&mut self, state: &State) -> bool {
        if state.level() > 0 {
            return false;
        }
        let values = &self.solution.values;
        let bounds = Vec::from_iter(
            self.program.columns[..self.integer_columns].iter().map(|it| state.bounds(it.real.int)),
        );
        let (point, mut found) =
            (Point { values: &values[..self.integer_columns], bounds: &bounds }, Found::default());
        self.separators.iter_mut().for_each(|it| it.separate(&point, &mut found));
        let mut cuts = select(found.cuts.iter().map(inexact).collect(), values);
        if cuts.is_empty() && self.rounds.take(self.solution.cost, self.open_columns.len()) {
            cuts::single_row(&Vec::from_iter(&self.integer_rows), &point, &mut found);
            cuts = separation::separate(&mut self.program, self.own_rows, values, state);
            cuts = select(cuts.into_iter().chain(found.cuts.iter().map(inexact)).collect(), values);
        }
        self.program.steps += found.ticks;
        self.retire_slack_rows();
        self.counters.cuts += cuts.len() as u64;
        let has_added = !cuts.is_empty();
        cuts.into_iter().for_each(|cut| self.program.add_row(cut));
        has_added || {
            self.program.simplex.solve(Limits::NONE);
            false
        }
    }

    /// They wait, and come back if they are violated again.
    fn retire_slack_rows(&mut self) {
        let Self { program, own_rows, solution, .. } = self;
        let is_slack = |(index, row): (usize, &FloatRow)| {
            index >= *own_rows
                && program.simplex.is_slack_basic(index)
                && row.violation(&solution.values) < -LEAST_VIOLATION
        };
        let leaves: Vec<bool> = program.rows.iter().enumerate().map(is_slack).collect();
        self.waiting
            .extend(program.rows.iter().zip(&leaves).filter(|it| *it.1).map(|it| it.0.clone()));
        program.retain_rows(|row, _| !leaves[row]);
    }
}

/// The conditional row at an index again, with the least big-M that the root's bounds allow. Only
/// this form acts while the condition is open.
fn add_big_m_rows(program: &mut Program, index: usize, condition: Lit, state: &State) {
    if !state.is_open(condition) {
        return;
    }
    let (row, switch) =
        (program.rows[index].clone(), program.operand(integer(Base::Lit(condition)), state));
    for (sign, bound) in [(1.0, row.range.high), (-1.0, -row.range.low)] {
        let terms = row.terms.iter().map(|&(column, it)| (column, sign * it));
        let highs = terms.clone().map(|(column, it)| {
            -program.columns[column as usize].real.interval(state).least_multiple(-it)
        });
        let magnitude = highs.clone().map(f64::abs).sum::<f64>() + row.magnitude;
        let big_m = highs.sum::<f64>() - bound + ROOM * magnitude;
        if big_m > 0.0 && big_m <= LARGEST_BIG_M {
            let switched = row_of([(big_m, switch)], Interval::at_most(bound + big_m));
            let whole = FloatRow::new(terms.chain(switched.terms).collect(), switched.range);
            program.add_row(FloatRow { magnitude: row.magnitude + big_m, ..whole });
        }
    }
}

impl Relaxation for MixedLp {
    fn level(&self) -> Level {
        self.level
    }

    fn counters(&self) -> Counters {
        self.counters
    }

    fn size(&self) -> (usize, usize) {
        (self.own_rows, self.program.columns.len())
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
        self.program
            .numbers
            .number(base)
            .map(|it| it as usize)
            .filter(|&it| !self.program.columns[it].real.is_float)
    }

    fn perturb_duals(&mut self, error: f64, rng: Rng) {
        self.noise = Noise(Some((error, rng)));
    }

    fn solve(&mut self, engine: &mut Engine, budget: u64, pivots: u64) -> LpResult {
        let (started, state) = (self.program.ticks(), &engine.state);
        self.counters.solves += 1;
        self.program.update(self.margin, state);
        if state.level() == 0 {
            self.note_root(state);
        }
        let status = self.optimise(
            started.saturating_add(budget.saturating_mul(STEPS_PER_TICK)),
            pivots,
            state,
        );
        let certificate = match status {
            Status::Optimal | Status::Cutoff | Status::OutOfBudget
                if self.cutoff(state).is_finite() || state.level() == 0 =>
            {
                Certificate::of_duals(&mut self.program, &mut self.noise, state)
            }
            _ => None,
        };
        if let (Some(certificate), Some(root), 0) =
            (&certificate, &mut self.root_solution, state.level())
        {
            root.reduced_costs = vec![0.0; root.values.len()];
            for &(weight, real) in certificate.reduced_costs() {
                self.program
                    .numbers
                    .number(real.int.base)
                    .into_iter()
                    .for_each(|it| root.reduced_costs[it as usize] = weight);
            }
        }
        let consequence = match status {
            Status::Infeasible => {
                Certificate::refutation(&mut self.program, &mut self.noise, state)
            }
            _ => certificate
                .zip(self.program.cost)
                .and_then(|(it, cost)| it.consequence(cost.0, state)),
        };
        self.program.audit(&self.waiting, engine);
        self.counters.pivots = self.program.simplex.pivots();
        charge(self.program.ticks() - started, &mut engine.state);
        match (consequence, status) {
            (Some(consequence), _) => {
                self.counters.prunings += 1;
                self.outlet.send(consequence, engine);
                LpResult::Prunes
            }
            (None, Status::Optimal) => LpResult::Solved,
            (None, Status::OutOfBudget) => LpResult::Interrupted,
            (None, _) => LpResult::Failed,
        }
    }

    fn try_rounding(
        &mut self,
        column: usize,
        goes_up: bool,
        pivots: u64,
        state: &mut State,
    ) -> Option<f64> {
        let (started, value, told) =
            (self.program.ticks(), self.solution.values[column], self.program.columns[column].told);
        self.program.tell(
            column,
            told.meet(if goes_up {
                Interval::at_least(value.ceil())
            } else {
                Interval::at_most(value.floor())
            }),
        );
        let limits = Limits { pivots, cutoff: self.cutoff(state), ..Limits::NONE };
        let status = self.program.simplex.solve(limits);
        let cost = self.program.simplex.objective() + self.program.constant();
        self.program.tell(column, told);
        charge(self.program.ticks() - started, state);
        (!matches!(status, Status::Infeasible | Status::Cutoff)).then_some(cost)
    }
}
