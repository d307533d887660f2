//! Values for the floats, once all integers are fixed.
//!
//! Rows alone are decided by one linear program. With functions, that has their envelopes and is a
//! relaxation. Solutions then come from tangent steps, and proofs from `splitting` the operands.
//! A node goes through the `steps` in order of their cost, and `mending` in fractions is the dearest.

mod mending;
mod splitting;
mod steps;

use std::collections::BTreeSet;
use std::rc::Rc;

use fastrand::Rng;

use super::envelopes::Curve;
use super::point::Demands;
use super::tangent_steps::TangentSteps;
use crate::engine::{Atom, Base, Engine, Int, State};
use crate::propagators::Real;
use crate::relaxation::charge;
use crate::relaxation::continuous::certificate::Certificate;
use crate::relaxation::continuous::consequence::Consequence;
use crate::relaxation::continuous::program::{Program, Tracking};
use crate::relaxation::continuous::system::System;
use crate::relaxation::{Columns, unsigned};
use crate::relaxation::{Noise, Outlet};
use crate::simplex::{Limits, Status};

/// How often a node's program is solved again with tangents at its solution. More rounds give a
/// tighter bound at a higher cost for each node.
const TANGENT_ROUNDS: usize = 5;
/// While splitting can do better, a solution misses functions by at most this part of the tolerance.
const FINE_PART: f64 = 1e-3;
/// The simplex knows no strict bounds, so it keeps a distance from them, here as multiples of the
/// tolerance. The others are tried if neither the first nor fractions settle a node: smaller ones for
/// a narrow gap, and a larger one for a badly scaled row.
const MARGINS: [f64; 4] = [0.5, 5e-4, 5e-7, 500.0];
/// Says whether a completion's present values are a solution of the user's model.
pub type Judge<'a> = &'a dyn Fn(&Completion, &State) -> bool;

/// What a solution at a node has to meet, beside the rows and functions.
#[derive(Clone, Copy)]
struct Wanted<'a> {
    /// It may cost no more.
    worst: f64,
    judge: Judge<'a>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Progress {
    Solved,
    /// There is a solution, and the cost falls without end from there.
    Unbounded,
    /// The engine has something to propagate, which may be a conflict.
    Prunes,
    /// The next call goes on from here.
    Interrupted,
    Split(Atom),
    /// There is neither a solution nor a proof, and nothing is left to split.
    Undecided,
}

pub struct Completion {
    program: Program,
    /// How many of its rows are the system's. The envelopes come after those.
    own_rows: usize,
    curves: Vec<Curve>,
    /// The columns that have to lie where the search has taken them.
    searched: Vec<usize>,
    /// The others that an annotation splits. Its next splits have to fit those, but no solution has.
    annotated: BTreeSet<usize>,
    cost: Option<Real>,
    tolerance: f64,
    /// By column. It is empty until there is a solution.
    solution: Vec<f64>,
    tangent_steps: Option<TangentSteps>,
    /// Whether the root's bound on the cost was the last thing to be inferred.
    has_raised_bound: bool,
    /// How many values the judge has turned down.
    rejections: u64,
    outlet: Outlet,
}

impl Completion {
    /// At the root.
    pub fn new(system: &Rc<System>, engine: &mut Engine) -> Self {
        let state = &engine.state;
        let mut program = Program::new(Columns::default(), system, state);
        let curves: Vec<_> =
            system.functions.iter().map(|&it| Curve::new(it, &mut program, state)).collect();
        let searched: Vec<_> = system
            .searched
            .iter()
            .filter_map(|it| Some(program.numbers.number(it.base)? as usize))
            .collect();
        if let Some(cost) = system.cost.filter(|cost| cost.is_float) {
            program.minimise(cost, state);
        }
        let arguments =
            curves.iter().flat_map(|curve| curve.operands).filter_map(|it| it.open_column());
        for column in arguments.chain(searched.iter().copied()) {
            program.columns[column].tracking = Tracking::Current;
        }
        let (own_rows, solution, outlet) = (program.rows.len(), Vec::new(), Outlet::new(engine));
        let (cost, tolerance) = (system.cost, system.tolerance);
        Self {
            program,
            own_rows,
            curves,
            searched,
            annotated: BTreeSet::new(),
            cost,
            tolerance,
            solution,
            tangent_steps: None,
            has_raised_bound: false,
            rejections: 0,
            outlet,
        }
    }

    pub fn pivots(&self) -> u64 {
        self.program.simplex.pivots()
            + self.tangent_steps.as_ref().map_or(0, |it| it.simplex.pivots())
    }

    /// A float's value in the latest solution. `None` for any other integer of the engine.
    pub fn value(&self, int: Int) -> Option<f64> {
        let column = self.program.numbers.number(int.base)? as usize;
        let value =
            self.solution.get(column).filter(|_| self.program.columns[column].real.is_float)?;
        Some(unsigned(int).1 as f64 * value)
    }

    /// At any fixpoint: a limit on how far a `float` can vary. `None` if the engine has something
    /// to propagate first.
    pub fn leeway(&mut self, float: Base, engine: &mut Engine) -> Option<f64> {
        let started = self.ticks();
        let column = self.program.numbers.number(float).map(|it| it as usize);
        let columns = &self.program.columns;
        self.annotated.extend(column.filter(|&it| columns[it].tracking == Tracking::Declared));
        if engine.state.level() > 0 {
            self.annotated
                .iter()
                .for_each(|&it| self.program.columns[it].tracking = Tracking::Current);
        }
        let status = self.solve(MARGINS[0], Limits::NONE, &engine.state);
        let leeway = (!self.infer(status, engine))
            .then(|| column.map_or(f64::INFINITY, |it| self.program.simplex.leeway(it)));
        self.annotated
            .iter()
            .for_each(|&it| self.program.columns[it].tracking = Tracking::Declared);
        charge(self.ticks() - started, &mut engine.state);
        leeway
    }

    /// At a fixpoint with all integers fixed. A solution may cost no more than `worst`, and has to
    /// pass the `judge`.
    pub fn advance(
        &mut self,
        worst: f64,
        judge: Judge,
        engine: &mut Engine,
        rng: &mut Rng,
    ) -> Progress {
        let started = self.ticks();
        let progress = self.decide(Wanted { worst, judge }, engine, rng).break_value();
        self.program.audit(engine);
        charge(self.ticks() - started, &mut engine.state);
        progress.unwrap_or(Progress::Undecided)
    }

    /// After [`Progress::Undecided`]: fails, as if the node had been refuted.
    pub fn pass_over(&mut self, engine: &mut Engine) {
        let state = &engine.state;
        let columns = self
            .program
            .columns
            .iter()
            .filter(|it| it.tracking == Tracking::Current)
            .map(|it| it.real);
        let bounds = columns
            .chain(self.cost)
            .flat_map(|real| [real.lower_atom(state), (-real).lower_atom(state)]);
        let guards = self.program.rows[..self.own_rows]
            .iter()
            .filter(|row| row.is_active(state))
            .flat_map(|row| row.conditions.iter().copied());
        self.outlet.send(
            Box::new(Consequence::new(
                bounds.chain(guards).collect(),
                Vec::new(),
                vec![(Atom::FALSE, 0.0)],
            )),
            engine,
        );
    }

    fn ticks(&self) -> u64 {
        self.program.ticks() + self.tangent_steps.as_ref().map_or(0, |it| it.simplex.ticks())
    }

    fn demands<'a>(&'a self, state: &'a State) -> Demands<'a> {
        let Program { columns, rows, cost, .. } = &self.program;
        Demands {
            columns,
            rows: &rows[..self.own_rows],
            curves: &self.curves,
            cost: cost.map(|it| it.1),
            state,
            is_off_ties: false,
        }
    }

    /// Solves with the envelopes of the present intervals, and with tangents where they help.
    fn solve(&mut self, margin: f64, limits: Limits, state: &State) -> Status {
        let Self { program, curves, solution, own_rows, .. } = self;
        program.retain_rows(|row| row < *own_rows);
        let tangents =
            |values: &[f64], curve: &Curve| curve.tangent(curve.operands[0].value(values), state);
        // Those at the best solution prove it optimal, if all functions bend the right way.
        let at_best =
            curves.iter().filter(|_| !solution.is_empty()).filter_map(|it| tangents(solution, it));
        let mut rows: Vec<_> =
            curves.iter().flat_map(|curve| curve.envelope(state)).chain(at_best).collect();
        let mut status = Status::Optimal;
        for _ in 0..TANGENT_ROUNDS {
            rows.drain(..).for_each(|row| program.add_row(row));
            program.update(margin * self.tolerance, state);
            for index in 0..program.columns.len() {
                if let Some(value) = program.columns[index].fixed_at_root(state) {
                    program.tell(index, value);
                }
            }
            program.simplex.crash();
            status = program.simplex.solve(limits);
            if status != Status::Optimal || curves.is_empty() {
                break;
            }
            let values: Vec<f64> =
                (0..program.columns.len()).map(|it| program.simplex.value(it)).collect();
            rows.extend(
                curves
                    .iter()
                    .filter_map(|it| tangents(&values, it))
                    .filter(|row| row.violation(&values) > self.tolerance),
            );
            program.steps += 50 * curves.len() as u64;
            if rows.is_empty() {
                break;
            }
        }
        status
    }

    /// Returns whether the engine has something to propagate.
    fn infer(&mut self, status: Status, engine: &mut Engine) -> bool {
        let (program, noise, state) = (&mut self.program, &mut Noise::default(), &engine.state);
        let consequence = match (status, program.cost) {
            (Status::Infeasible, _) => Certificate::refutation(program, noise, state),
            (Status::Optimal, Some((cost, _))) => Certificate::of_duals(program, noise, state)
                .and_then(|it| it.consequence(cost, state)),
            _ => return false,
        };
        // A bound and its envelopes could improve each other for ever.
        let consequence = consequence.filter(|it| it.is_failure() || !self.has_raised_bound);
        self.has_raised_bound = consequence.is_some();
        consequence.map(|consequence| self.outlet.send(Box::new(consequence), engine)).is_some()
    }
}
