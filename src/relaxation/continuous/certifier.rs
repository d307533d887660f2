//! The certifier for models with continuous floats, which proves in floating point with error bounds.

use std::rc::Rc;

use super::certificate::Certificate;
use super::program::{Program, integer, row_of};
use super::separation::separate;
use super::system::System;
use crate::engine::{Base, Engine, Lit, State};
use crate::real::{Interval, ROOM};
use crate::relaxation::any_row::AnyRow;
use crate::relaxation::certifier::{Certifier, Noise, Proved};
use crate::relaxation::columns::Columns;
use crate::relaxation::float_row::FloatRow;
use crate::relaxation::root::Root;
use crate::relaxation::row::Row;
use crate::simplex::Simplex;

/// A row that needs a larger big-M is left out. Its condition would hardly have to move to switch it
/// off, so it would add rounding errors and no strength.
const LARGEST_BIG_M: f64 = 1e7;
/// The simplex stops once it is above the cost's upper bound by this part of that bound. With less,
/// the certificate's allowance for rounding could lose the conflict.
const CUTOFF_PART: f64 = 1e-8;

/// Adds the rows that stand in for the functions of a program's system, at the root.
pub type Enclose = fn(&mut Program, &State);

pub struct FloatCertifier {
    program: Program,
    /// How many of the program's rows stay for good. The pool's come after those.
    fixed_rows: usize,
    least_cost: Option<i64>,
}

impl FloatCertifier {
    /// Must be called at the root, with the `columns` of the model's `integer_rows`.
    pub fn new(
        columns: Columns,
        integer_rows: &[Row],
        system: &Rc<System>,
        enclose: Enclose,
        state: &State,
    ) -> Self {
        let mut program = Program::new(columns, system, state);
        for (index, row) in system.rows.iter().enumerate() {
            add_big_m_rows(&mut program, index, row.condition, state);
        }
        enclose(&mut program, state);
        if let Some(cost) = system.cost {
            // The objective may be taken from an integer equation, which then has to keep its
            // place among the rows. The pool's copy of it then has no reason to enter.
            let column = program.numbers.number(cost.int.base);
            let defines_cost = |row: &&Row| {
                row.lower == row.upper && row.terms.iter().any(|term| Some(term.0) == column)
            };
            if let Some(row) = integer_rows.iter().find(defines_cost) {
                program.add_row(row.in_floats());
            }
            program.minimise(cost, state);
        }
        Self { fixed_rows: program.rows.len(), program, least_cost: None }
    }

    /// Must be called at the root.
    pub fn root(&self, state: &State) -> Root {
        let is_float = self.program.columns.iter().map(|it| it.real.is_float).collect();
        Root::new(self.program.numbers.bases.clone(), is_float, state)
    }
}

impl Certifier for FloatCertifier {
    fn columns(&self) -> &Columns {
        &self.program.numbers
    }

    fn cost_column(&self) -> Option<u32> {
        Some(self.program.cost?.1.open_column()? as u32)
    }

    fn simplex(&mut self) -> &mut Simplex {
        &mut self.program.simplex
    }

    fn steps(&self) -> u64 {
        self.program.ticks()
    }

    fn add_row(&mut self, row: &AnyRow) {
        self.program.add_row(match row {
            AnyRow::Integer(row) => row.in_floats(),
            AnyRow::Float(row) => FloatRow::clone(row),
        });
    }

    fn retain_rows(&mut self, keep: &[bool]) {
        self.program.retain_rows(|row| keep[row]);
    }

    /// The simplex stays half the tolerance away from strict bounds.
    fn update(&mut self, _: &Root, state: &State) {
        self.program.update(self.program.system.tolerance / 2.0, state);
    }

    fn constant(&self) -> f64 {
        self.program.constant()
    }

    fn cutoff(&self, state: &State) -> f64 {
        let upper = self.program.cost.map_or(f64::INFINITY, |cost| cost.0.interval(state).high);
        upper - self.program.constant() + CUTOFF_PART * upper.abs().max(1.0)
    }

    fn refute(&mut self, _: &Root, noise: &mut Noise, state: &mut State) -> Option<Proved> {
        Some(Box::new(Certificate::refutation(&mut self.program, noise, state)?))
    }

    fn bound(
        &mut self,
        _: &Root,
        noise: &mut Noise,
        reduced_costs: Option<&mut Vec<f64>>,
        state: &mut State,
    ) -> Option<Proved> {
        // Below the root, the duals can only prune against an upper bound on the cost.
        if state.level() > 0 && !self.cutoff(state).is_finite() {
            return None;
        }
        let certificate = Certificate::of_duals(&mut self.program, noise, state)?;
        self.least_cost = certificate.least_cost(self.program.cost?.0);
        if let Some(by_column) = reduced_costs {
            *by_column = vec![0.0; self.program.columns.len()];
            for &(weight, real) in certificate.reduced_costs() {
                by_column[self.program.numbers.number(real.int.base)? as usize] = weight;
            }
        }
        Some(Box::new(certificate.consequence(self.program.cost?.0, state)?))
    }

    fn take_least_cost(&mut self) -> Option<i64> {
        self.least_cost.take()
    }

    fn own_rows(&self) -> &[FloatRow] {
        &self.program.rows[..self.fixed_rows]
    }

    fn float_cuts(&mut self, values: &[f64], state: &State) -> Vec<FloatRow> {
        separate(&mut self.program, self.fixed_rows, values, state)
    }

    fn audit(&self, engine: &mut Engine) {
        self.program.audit(engine);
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
