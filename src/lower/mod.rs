//! Chooses encodings, and posts a model on an engine.

mod arithmetic;
mod cells;
mod condition;
mod cost_tables;
mod diagram;
mod element;
mod encoder;
mod encoding;
mod floats;
mod globals;
mod implicates;
mod long_tables;
mod overlaps;
mod plan;
mod running_totals;
mod set_tests;
mod sets;
mod settings;
mod store;
mod table;
mod totals;
mod variables;

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

pub use encoding::Lean;
pub use totals::{WeightedSum, post_total};

use crate::engine::{Conflict, Engine, Int, Lit};
use crate::model::{Constraint, Literal, Model, VarId};
use crate::propagators::{Difference, Differences};
use crate::relaxation::{Outline, System};
use crate::structure::{Structure, numbered};
use element::Arrays;
use encoder::equality::PairEquality;
use encoder::sum;
use long_tables::KeyedTable;
use plan::Encoding;
pub use plan::Plan;
use set_tests::PendingSets;
pub use settings::{Encodings, Settings};
use store::Store;
use sum::Sum;

/// Search can't count through so many values, so it needs literals for the choices behind them.
pub const ENDLESS_SIZE: u64 = 1 << 24;

/// Why a model has no engine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It has no solution.
    Infeasible,
    TooLarge(&'static str),
}

impl From<Conflict> for Failure {
    fn from(_: Conflict) -> Self {
        Self::Infeasible
    }
}

type Posted<T = ()> = Result<T, Failure>;

/// An engine with a model on it.
pub struct Lowered {
    pub engine: Engine,
    /// By variable of the model.
    pub ints: Vec<Int>,
    /// The same, in the order in which they are best fixed if nothing else is known. Some repeat.
    pub order: Vec<Int>,
    pub outline: Outline,
    /// The constraints on floats.
    pub system: System,
    /// The encodings for large constraints that were used.
    pub lean: BTreeSet<Lean>,
}

/// The same model and settings always give the same variables, in the same order.
pub fn lower_with(
    model: &Model,
    structure: &Structure,
    plan: &Plan,
    settings: Settings,
) -> Result<Lowered, Failure> {
    let mut lowering = Lowering {
        model,
        structure,
        settings,
        plan,
        encoding: Encoding::Usual,
        is_lean: false,
        engine: Engine::new(),
        ints: Vec::new(),
        first_ints: Vec::new(),
        differences: Vec::new(),
        running_totals: HashSet::new(),
        pair_equalities: Vec::new(),
        truths: HashMap::new(),
        arrays: Arrays::default(),
        keyed_tables: Vec::new(),
        pending_sets: PendingSets::default(),
        store: &plan.store,
        outline: Outline::new(settings.room),
        system: System::default(),
        lean: BTreeSet::new(),
    };
    lowering.create_variables()?;
    lowering.note_floats();
    lowering.post_running_totals();
    for (id, constraint) in numbered(model) {
        lowering.encoding = plan.encoding(id);
        lowering.is_lean = lowering.encoding == Encoding::Lean;
        if lowering.is_lean {
            let is_on_sets =
                !constraint.sets().is_empty() && !matches!(constraint, Constraint::Global(_));
            lowering.lean.insert(if is_on_sets { Lean::SetTests } else { Lean::Globals });
        }
        if lowering.encoding != Encoding::Overlap {
            lowering.post(constraint)?;
        }
    }
    lowering.finish()
}

/// For a model that gets only one engine.
#[cfg(test)]
pub fn lower(model: &Model, settings: Settings) -> Result<Lowered, Failure> {
    let least_range = settings.encodings.threshold(crate::structure::LEAST_RANGE_IN_STEPS);
    let structure = Structure::new(model, least_range);
    lower_with(model, &structure, &Plan::new(model, &structure, settings.encodings), settings)
}

struct Lowering<'a> {
    model: &'a Model,
    settings: Settings,
    structure: &'a Structure,
    plan: &'a Plan,
    encoding: Encoding,
    /// What the plan says of the constraint that is being posted.
    is_lean: bool,
    engine: Engine,
    ints: Vec<Int>,
    /// Those that search should fix before the others.
    first_ints: Vec<Int>,
    /// Collected for the one propagator that runs them all.
    differences: Vec<Difference>,
    /// The numbers of the engine's integers that are totals in a long chain.
    running_totals: HashSet<usize>,
    pair_equalities: Vec<PairEquality>,
    /// The literals for whether a sum is within its bound. Resources that share tasks share these.
    truths: HashMap<Sum, Lit>,
    arrays: Arrays,
    keyed_tables: Vec<KeyedTable>,
    pending_sets: PendingSets,
    store: &'a Store,
    outline: Outline,
    system: System,
    lean: BTreeSet<Lean>,
}

impl Lowering<'_> {
    /// Posts what has waited for the whole model: what several constraints share, and those whose
    /// encoding depends on which values the others have given literals.
    fn finish(mut self) -> Result<Lowered, Failure> {
        self.is_lean = false;
        self.post_keyed_tables()?;
        self.post_lookups()?;
        self.post_pair_equalities()?;
        self.post_pending_sets();
        let last = self.post_overlaps()?;
        self.post_cost_network();
        let Self {
            model,
            mut engine,
            ints,
            first_ints: mut order,
            differences,
            outline,
            system,
            lean,
            ..
        } = self;
        if !differences.is_empty() {
            engine.post(Differences::new(&differences));
        }
        for is_last in [false, true] {
            let variables = model.variables().filter(|it| last.contains(it) == is_last);
            order.extend(variables.map(|it| ints[it.index()]));
        }
        Ok(Lowered { engine, ints, order, outline, system, lean })
    }

    fn post(&mut self, constraint: &Constraint) -> Posted {
        match constraint {
            Constraint::Holds(condition) => self.implies(Lit::TRUE, condition, true),
            Constraint::Implies(literal, condition) => {
                let lit = self.lit(*literal);
                self.implies(lit, condition, true)
            }
            Constraint::Equivalent(literal, condition) => {
                let lit = self.lit(*literal);
                self.equivalent(lit, condition)
            }
            Constraint::Arithmetic { operation, left, right, result } => {
                self.arithmetic(*operation, self.int(*left), self.int(*right), self.int(*result))
            }
            Constraint::Absolute { operand, result } => {
                self.absolute(self.int(*operand), self.int(*result))
            }
            Constraint::Maximum { terms, result } => {
                self.maximum(self.ints(terms), self.int(*result))
            }
            Constraint::Minimum { terms, result } => {
                self.maximum(negated(&self.ints(terms)), -self.int(*result))
            }
            Constraint::Element { index, first, array, result } => {
                self.element(*index, *first, array, self.int(*result))
            }
            Constraint::Set(constraint) => self.set_constraint(constraint),
            Constraint::Global(global) => self.global(global),
            Constraint::Float(constraint) => {
                self.float_constraint(constraint);
                Ok(())
            }
        }
    }

    fn int(&self, variable: VarId) -> Int {
        self.ints[variable.index()]
    }

    fn ints(&self, variables: &[VarId]) -> Vec<Int> {
        variables.iter().map(|&variable| self.int(variable)).collect()
    }

    fn lit(&mut self, literal: impl Into<Literal>) -> Lit {
        let Literal { variable, negated } = literal.into();
        self.engine.literal(self.int(variable).at_least(1)).negated_if(negated)
    }

    fn lits(&mut self, literals: &[Literal]) -> Vec<Lit> {
        literals.iter().map(|&literal| self.lit(literal)).collect()
    }

    fn bounds(&self, int: Int) -> (i64, i64) {
        self.engine.state.bounds(int)
    }

    fn size(&self, int: Int) -> u64 {
        self.engine.state.size(int)
    }

    fn values(&self, int: Int) -> Vec<i64> {
        self.engine.state.values(int).collect()
    }

    /// Whether an encoding of `size` is small enough to be made of clauses.
    fn fits_clauses(&self, size: u64, limit: u64) -> bool {
        self.settings.encodings == Encodings::BySize && size <= limit
    }
}

fn negated(ints: &[Int]) -> Vec<Int> {
    ints.iter().map(|&int| -int).collect()
}
