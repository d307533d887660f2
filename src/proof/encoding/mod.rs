//! A model as pseudo-Boolean constraints that have the same solutions.
//!
//! Whoever relies on a certificate has to trust this folder, so it gives each constraint its plain
//! definition, and imports only `model`. Every constraint becomes rows: linear inequalities over
//! integers and literals, each under one guard. `opb` spells those in bits.

mod arithmetic;
mod blocks;
mod bounds;
mod conditions;
mod counting;
mod encoder;
mod extensional;
mod gates;
mod graphs;
pub mod opb;
mod ordering;
mod refusal;
mod scheduling;
mod sets;
mod sum;
mod variables;

use std::collections::{BTreeMap, BTreeSet};

pub use blocks::{Arc, Block, Pattern, Resource, Table};
pub use bounds::with_bounds;
pub use refusal::Refusal;
pub use sum::{Lit, Relation, Sum, Term, Var};
pub use variables::{Row, Variables};

use crate::model::globals::Global;
use crate::model::{Constraint, Model};
use encoder::{Encoder, vars};

pub struct Encoding {
    pub variables: Variables,
    /// Those of the domains and the constraints, then the `limits`, then the `definitions`.
    pub rows: Vec<Row>,
    /// By constraint of the model: its first row. One more entry marks the end of the last.
    pub starts: Vec<usize>,
    /// The rows that keep integers below their upper bounds, where their bits reach higher.
    pub limits: BTreeMap<Var, usize>,
    /// The rows that say what the literals in all other rows mean.
    pub definitions: BTreeMap<Lit, usize>,
    /// What is minimised: the objective, or its negation.
    pub cost: Option<Sum>,
    pub blocks: Vec<Block>,
}

impl Encoding {
    /// The model comes from [`with_bounds`].
    pub fn new(model: &Model) -> Result<Self, Refusal> {
        let mut encoder = Encoder::new(model);
        model.variables().for_each(|it| encoder.confine(Lit::TRUE, it.into(), model.domain(it)));
        let mut starts = vec![encoder.rows.len()];
        for (index, constraint) in model.constraints.iter().enumerate() {
            encoder.constraint(constraint);
            if let Some(excess) = encoder.excess {
                return Err(Refusal::TooLarge(index + 1, excess));
            }
            starts.push(encoder.rows.len());
        }
        let Encoder { variables, rows, blocks, .. } = encoder;
        let cost = |it| variables.normalise(Sum::from(it) * model.goal.sign().into());
        let (cost, limits, definitions) =
            (model.goal.objective().map(cost), BTreeMap::new(), BTreeMap::new());
        let mut encoding = Self { variables, rows, starts, limits, definitions, cost, blocks };
        encoding.limit_integers();
        encoding.define_literals();
        Ok(encoding)
    }

    fn limit_integers(&mut self) {
        for var in self.variables.all() {
            let sum = Sum::from(self.variables.bounds(var).1) - var;
            if self.variables.range(&sum).0 < 0 {
                self.limits.insert(var, self.rows.len());
                self.rows.push(Row { guard: Lit::TRUE, sum });
            }
        }
    }

    fn define_literals(&mut self) {
        let Self { variables, rows, definitions, .. } = self;
        let used = |rows: &[Row]| -> BTreeSet<Lit> {
            let terms = rows.iter().flat_map(|row| &row.sum.terms);
            let lits =
                terms.filter_map(|it| if let Term::Is(lit) = it.1 { Some(lit) } else { None });
            let lits = lits.chain(rows.iter().map(|row| row.guard));
            lits.filter(|it| variables.bits(it.var) > 1).map(Lit::positive).collect()
        };
        // An equality's definition brings in two bounds, which the second round defines.
        let mut seen = 0;
        while seen < rows.len() {
            for lit in used(&rows[std::mem::replace(&mut seen, rows.len())..]) {
                for side in [lit, !lit] {
                    definitions.entry(side).or_insert_with(|| {
                        rows.push(variables.definition(side));
                        rows.len() - 1
                    });
                }
            }
        }
    }
}

impl Encoder<'_> {
    fn constraint(&mut self, constraint: &Constraint) {
        match constraint {
            Constraint::Holds(condition) => self.condition(Lit::TRUE, condition, true),
            Constraint::Implies(literal, condition) => {
                self.condition(self.lit(*literal), condition, true);
            }
            Constraint::Equivalent(literal, condition) => {
                self.condition(self.lit(*literal), condition, true);
                self.condition(!self.lit(*literal), condition, false);
            }
            &Constraint::Arithmetic { operation, left, right, result } => {
                self.arithmetic(operation, left.into(), right.into(), result.into());
            }
            &Constraint::Absolute { operand, result } => {
                self.absolute(operand.into(), result.into())
            }
            Constraint::Maximum { terms, result } => {
                self.extremum(1, &vars(terms), (*result).into())
            }
            Constraint::Minimum { terms, result } => {
                self.extremum(-1, &vars(terms), (*result).into())
            }
            Constraint::Element { index, first, array, result } => {
                self.element((*index).into(), *first, &vars(array), (*result).into());
            }
            Constraint::Set(constraint) => self.set_constraint(constraint),
            Constraint::Global(global) => match &**global {
                Global::Conditional(it) => self.conditional(it),
                Global::Counting(it) => self.counting(it),
                Global::Extensional(it) => self.extensional(it),
                Global::Graphs(it) => self.graph(it),
                Global::Mapping(it) => self.mapping(it),
                Global::Ordered(it) => self.ordered(it),
                Global::Quotas(it) => self.quotas(it),
                Global::Scheduling(it) => self.scheduling(it),
                Global::SoftCumulative(it) => self.soft_cumulative(it),
                Global::SoftPrecedence(it) => self.soft_precedence(it),
            },
            Constraint::Float(_) => unreachable!("a model with floats has been refused"),
        }
    }
}
