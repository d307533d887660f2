//! Rows over integer and continuous columns, and the simplex that is kept in step with them.

use std::rc::Rc;

use super::system::System;
use crate::engine::{Base, Engine, State};
use crate::propagators::Real;
use crate::real::Interval;
use crate::relaxation::columns::{Columns, unsigned};
use crate::relaxation::float_row::FloatRow;
use crate::simplex::{Simplex, retain};

/// A bound beyond 10^19 would swamp all other numbers. The simplex takes it as infinite, until a
/// solve turns out to be unbounded along that column.
const FAR: f64 = 1e19;
/// The audit lets a known solution miss a row by 10^-9 of its magnitude. The floats that presolve
/// adds get their values in it from propagation, which is no more exact than that.
const WITNESS_ERROR: f64 = 1e-9;

/// `scale · column + offset`. With a scale of zero it is a constant, and the column is never read.
#[derive(Clone, Copy, PartialEq)]
pub struct Operand {
    pub column: u32,
    pub scale: f64,
    pub offset: f64,
}

impl Operand {
    pub fn value(self, values: &[f64]) -> f64 {
        if self.scale == 0.0 {
            self.offset
        } else {
            self.scale * values[self.column as usize] + self.offset
        }
    }

    pub fn open_column(self) -> Option<usize> {
        (self.scale != 0.0).then_some(self.column as usize)
    }
}

/// Which bounds the simplex gets for a column.
#[derive(Clone, Copy, PartialEq)]
pub enum Tracking {
    /// The declared ones. The engine's bounds on a float mostly follow from the rows, so they would
    /// tell the simplex nothing new, and they have been widened for rounding.
    Declared,
    /// The engine's present ones. Integers and entries need these, and so do floats that are split.
    Current,
}

pub struct Column {
    pub real: Real,
    pub declared: Interval,
    pub tracking: Tracking,
    /// Whether it is a float that the engine looks up, and so has no choice of its value.
    is_entry: bool,
    /// The bounds that the simplex has.
    pub told: Interval,
    /// Whether it has been given the bounds beyond [`FAR`] too.
    knows_far_bounds: bool,
}

impl Column {
    /// Its value if the root has fixed it, whatever its tracking.
    pub fn fixed_at_root(&self, state: &State) -> Option<Interval> {
        let (root, int) = (state.at_root(), self.real.int);
        let value = Interval::point(self.real.number(root.lower(int)));
        (root.lower(int) == root.upper(int) && value.is_bounded()).then_some(value)
    }

    /// A float's bounds that are constants of the model, and not results of propagation. An entry's
    /// present bounds count, since they are elements of its array.
    pub fn constants(&self, state: &State) -> Interval {
        if self.is_entry { self.real.interval(state) } else { self.declared }
    }

    /// The values that a solution may give it: anything in the declared domain for a float, and the
    /// engine's present bounds for an integer or an entry.
    pub fn allowed(&self, state: &State) -> Interval {
        match self.real.is_float && !self.is_entry {
            true => self.fixed_at_root(state).unwrap_or(self.declared),
            false => self.real.interval(state),
        }
    }
}

pub struct Program {
    /// The system's rows are the program's first rows, in the same order.
    pub system: Rc<System>,
    pub numbers: Columns,
    pub columns: Vec<Column>,
    /// In the simplex's order.
    pub rows: Vec<FloatRow>,
    pub cost: Option<(Real, Operand)>,
    /// The index of the equation that defines the cost, and the multiple of it that was subtracted
    /// from the objective to cancel the cost's column. Certificates add that multiple back.
    pub definition: Option<(usize, f64)>,
    pub simplex: Simplex,
    /// The work outside the simplex, other than in fractions.
    pub steps: u64,
    /// The work in fractions.
    pub exact_steps: u64,
}

impl Program {
    /// A program with the system's rows. Its first columns are the integer columns in `numbers`.
    /// Call it at the root.
    pub fn new(numbers: Columns, system: &Rc<System>, state: &State) -> Self {
        let (columns, rows, simplex) = Default::default();
        let mut program = Self {
            system: Rc::clone(system),
            numbers,
            columns,
            rows,
            cost: None,
            definition: None,
            simplex,
            steps: 0,
            exact_steps: 0,
        };
        program.adopt_integers(state);
        for &(real, declared) in &system.floats {
            if program.numbers.add(real.int.base) as usize == program.columns.len() {
                program.add_column(real, declared, Tracking::Declared);
            }
        }
        for entry in &system.entries {
            let column = &mut program.columns[program.numbers.add(entry.base) as usize];
            (column.tracking, column.is_entry) = (Tracking::Current, true);
        }
        for row in &system.rows {
            let mut own = program.row(row.terms.iter().copied(), row.range, state);
            own.conditions.extend((!state.is_true(row.condition)).then_some(row.condition.into()));
            program.add_row(FloatRow { is_strict: row.is_strict, ..own });
        }
        program
    }

    /// A number as an expression in its column. An integer without a column gets one, which may
    /// only happen at the root.
    pub fn operand(&mut self, real: Real, state: &State) -> Operand {
        if real.is_float {
            let (base, scale, _) = unsigned(real.int);
            return Operand { column: self.numbers.add(base), scale: scale as f64, offset: 0.0 };
        }
        let affine = self.numbers.affine(real.int, state);
        self.adopt_integers(state);
        Operand { column: affine.column, scale: affine.scale as f64, offset: affine.offset as f64 }
    }

    /// Translates terms into a row, without adding it. Call it at the root.
    pub fn row(
        &mut self,
        terms: impl IntoIterator<Item = (f64, Real)>,
        range: Interval,
        state: &State,
    ) -> FloatRow {
        row_of(terms.into_iter().map(|(weight, real)| (weight, self.operand(real, state))), range)
    }

    /// Appends a row. One with conditions binds nothing until [`Program::update`] finds that they
    /// hold.
    pub fn add_row(&mut self, row: FloatRow) {
        row.add_to(
            &mut self.simplex,
            if row.conditions.is_empty() { row.range } else { Interval::ALL },
        );
        self.rows.push(row);
    }

    pub fn retain_rows(&mut self, keeps: impl Fn(usize) -> bool) {
        let keep: Vec<bool> = (0..self.rows.len()).map(keeps).collect();
        self.simplex.retain_rows(&keep);
        retain(&mut self.rows, &keep);
    }

    /// Sets the objective. If an equation defines the cost, the simplex minimises that sum instead,
    /// since it starts far better with costs on the real columns. Call it at the root, after adding
    /// the rows that are never removed.
    pub fn minimise(&mut self, cost: Real, state: &State) {
        let operand = self.operand(cost, state);
        self.cost = Some((cost, operand));
        let Some(column) = operand.open_column() else { return };
        // The cost's lower bound comes from this program. An optimum that merely rested on that
        // bound would have no duals to learn from.
        if !self.columns[column].is_entry {
            self.columns[column].tracking = Tracking::Declared;
        }
        self.simplex.set_cost(column, operand.scale);
        let weight = |row: &FloatRow| {
            row.terms.iter().find(|term| term.0 == operand.column).map(|term| term.1)
        };
        let equations = self
            .rows
            .iter()
            .enumerate()
            .filter(|(_, row)| row.is_equation() && row.conditions.is_empty());
        let Some((index, weight)) =
            equations.filter_map(|(index, row)| Some((index, weight(row)?))).next()
        else {
            return;
        };
        let multiple = operand.scale / weight;
        for &(other, coefficient) in &self.rows[index].terms {
            self.simplex.set_cost(
                other as usize,
                if other == operand.column { 0.0 } else { -multiple * coefficient },
            );
        }
        self.definition = Some((index, multiple));
    }

    /// The cost is the simplex's objective plus this.
    pub fn constant(&self) -> f64 {
        let defined =
            self.definition.map_or(0.0, |(row, multiple)| multiple * self.rows[row].range.low);
        defined + self.cost.map_or(0.0, |cost| cost.1.offset)
    }

    /// Tells the simplex of the bounds, and of the rows whose conditions hold.
    pub fn update(&mut self, margin: f64, state: &State) {
        for index in 0..self.columns.len() {
            let Column { real, declared, tracking, .. } = self.columns[index];
            self.tell(
                index,
                if tracking == Tracking::Current { real.interval(state) } else { declared },
            );
        }
        for (index, row) in self.rows.iter().enumerate() {
            if row.is_strict || !row.conditions.is_empty() {
                let range =
                    if row.is_active(state) { row.range_with(margin) } else { Interval::ALL };
                self.simplex.set_row_bounds(index, range.low, range.high);
            }
        }
        self.steps += (2 * self.columns.len() + self.rows.len() / 2) as u64;
    }

    pub fn tell(&mut self, column: usize, bounds: Interval) {
        if std::mem::replace(&mut self.columns[column].told, bounds) != bounds {
            let is_whole = self.columns[column].knows_far_bounds;
            let Interval { low, high } = if is_whole { bounds } else { for_simplex(bounds) };
            self.simplex.set_column_bounds(column, low, high);
        }
    }

    /// After an unbounded solve: gives the simplex the bounds beyond [`FAR`] of the columns that
    /// move in its `direction`. Returns whether any was new to it.
    pub fn reveal_far_bounds(&mut self, direction: &[f64]) -> bool {
        let mut has_revealed = false;
        for (index, column) in self.columns.iter_mut().enumerate() {
            let is_hidden = !column.knows_far_bounds && for_simplex(column.told) != column.told;
            if is_hidden && direction[index] != 0.0 && column.told.magnitude() != f64::MAX {
                (column.knows_far_bounds, has_revealed) = (true, true);
                self.simplex.set_column_bounds(index, column.told.low, column.told.high);
            }
        }
        has_revealed
    }

    pub fn ticks(&self) -> u64 {
        self.simplex.ticks() + self.steps + self.exact_steps
    }

    /// Checks its rows against the known solutions, if there are any.
    pub fn audit(&self, engine: &mut Engine) {
        engine.audit_claim(|witness, state| {
            let value = |column: &Column| column.real.number(witness.value(column.real.int, state));
            let values: Vec<f64> = self.columns.iter().map(value).collect();
            let broken = self.rows.iter().find(|row| {
                row.conditions.iter().all(|&atom| witness.satisfies(atom, state))
                    && row.violation(&values) > WITNESS_ERROR * (1.0 + row.magnitude_at(&values))
            })?;
            Some(format!("a row of floats, which keeps {:?} to {:?}", broken.terms, broken.range))
        });
    }

    /// Gives the simplex a column for each integer that `numbers` has gained.
    fn adopt_integers(&mut self, state: &State) {
        while let Some(&base) = self.numbers.bases.get(self.columns.len()) {
            let real = integer(base);
            self.add_column(real, real.interval(state), Tracking::Current);
        }
    }

    fn add_column(&mut self, real: Real, declared: Interval, tracking: Tracking) {
        let Interval { low, high } = for_simplex(declared);
        self.simplex.add_column(0.0, low, high);
        self.columns.push(Column {
            real,
            declared,
            tracking,
            is_entry: false,
            told: declared,
            knows_far_bounds: false,
        });
    }
}

pub(super) fn integer(base: Base) -> Real {
    Real { int: base.into(), is_float: false }
}

/// Makes the bounds beyond [`FAR`] infinite, unless they fix the column.
pub fn for_simplex(bounds: Interval) -> Interval {
    let near = |high: f64| if high > FAR && bounds.width() > 0.0 { f64::INFINITY } else { high };
    Interval::new(-near(-bounds.low), near(bounds.high))
}

/// The row `Σ weight · operand ∈ range`, with the operands' offsets moved into the range.
pub fn row_of(terms: impl IntoIterator<Item = (f64, Operand)>, range: Interval) -> FloatRow {
    let (mut columns, mut constant, mut magnitude) = (Vec::new(), 0.0, 0.0);
    for (weight, Operand { column, scale, offset }) in terms {
        columns.push((column, weight * scale));
        (constant, magnitude) = (constant + weight * offset, magnitude + (weight * offset).abs());
    }
    let row = FloatRow::new(columns, Interval::new(range.low - constant, range.high - constant));
    FloatRow { magnitude: row.magnitude + magnitude, ..row }
}
