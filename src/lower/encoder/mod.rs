//! The vocabulary in which all encodings are written: the model's variables as the engine's
//! integers, and clauses, gates, domains and sums on those.
//!
//! The encoder knows neither the model's constraints nor the plan. It posts each small constraint
//! in the cheapest form that the current bounds allow, and notes it for the relaxation.

mod domains;
mod encoding;
mod equality;
mod failure;
mod linear;
mod logic;
mod sum;

use std::collections::BTreeSet;
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

pub use encoding::{Encoding, LONG_ARRAY, Lean};
pub use failure::{Failure, Posted};
pub use sum::Sum;

use super::settings::{Encodings, Settings};
use crate::engine::{Engine, Int, Lit};
use crate::model::{Literal, VarId};
use crate::propagators::{Difference, Differences, PrecedenceGraph};
use crate::relaxation::{Outline, System};

/// A domain of over 2^24 values is **endless**: search can't try its values one by one. Constraints
/// on such an integer get extra literals for their cases, so that search can branch on those
/// instead. A lower limit gives those literals to more constraints.
pub const ENDLESS_SIZE: u64 = 1 << 24;

/// An engine with a model on it.
pub struct Lowered {
    pub engine: Engine,
    /// By variable of the model.
    pub ints: Vec<Int>,
    /// The same, in the order in which they are best fixed if nothing else is known. Some repeat.
    pub order: Vec<Int>,
    pub outline: Outline,
    /// Those of the machines that have order literals.
    pub precedences: Vec<Rc<PrecedenceGraph>>,
    /// The constraints on floats.
    pub system: System,
    /// The encodings for large constraints that were used.
    pub lean: BTreeSet<Lean>,
}

pub struct Encoder {
    pub engine: Engine,
    pub outline: Outline,
    pub precedences: Vec<Rc<PrecedenceGraph>>,
    /// By two optional tasks, each as its start, duration and presence: the literals for their orders.
    /// Two resources that have both tasks share those.
    pub optional_orders: HashMap<[[Int; 3]; 2], [Lit; 2]>,
    /// By variable of the model.
    ints: Vec<Int>,
    rule: Encodings,
    sums: Sums,
    /// The integers that search should fix before all others.
    first: Vec<Int>,
    lean: BTreeSet<Lean>,
}

/// What the sums of different constraints share.
#[derive(Default)]
struct Sums {
    /// Collected for the one propagator that runs them all.
    differences: Vec<Difference>,
    /// The numbers of the engine's integers that are totals in a long chain.
    running_totals: HashSet<usize>,
    pair_equalities: Vec<PairEquality>,
    /// For a sum, the literal that says whether it is within its bound. Two resources that share a
    /// pair of tasks so share the literal for their order.
    truths: HashMap<Sum, Lit>,
    /// By two integers: the one that is their sum.
    totals: HashMap<[Int; 2], Int>,
}

/// A conditional equality of two variables. Its encoding depends on whether their values have
/// literals anyway, so it waits until everything else is posted.
struct PairEquality {
    condition: Lit,
    sum: Sum,
    /// Whether the condition follows from the equality too.
    is_exact: bool,
}

impl Encoder {
    pub fn new(engine: Engine, ints: Vec<Int>, settings: Settings) -> Self {
        let (precedences, optional_orders, sums, first, lean) = Default::default();
        let (outline, rule) = (Outline::new(settings.room), settings.encodings);
        Self { engine, outline, precedences, optional_orders, ints, rule, sums, first, lean }
    }

    /// Posts the collected differences. `order` has all of the model's variables.
    pub fn finish(self, order: impl Iterator<Item = VarId>, system: System) -> Lowered {
        let Self { mut engine, outline, precedences, ints, sums, mut first, lean, .. } = self;
        if !sums.differences.is_empty() {
            engine.post(Differences::new(&sums.differences));
        }
        first.extend(order.map(|it| ints[it.index()]));
        Lowered { engine, ints, order: first, outline, precedences, system, lean }
    }

    pub fn int(&self, variable: VarId) -> Int {
        self.ints[variable.index()]
    }

    pub fn ints(&self, variables: &[VarId]) -> Vec<Int> {
        variables.iter().map(|&variable| self.int(variable)).collect()
    }

    pub fn lit(&mut self, literal: impl Into<Literal>) -> Lit {
        let Literal { variable, negated } = literal.into();
        self.engine.literal(self.int(variable).at_least(1)).negated_if(negated)
    }

    pub fn lits(&mut self, literals: &[Literal]) -> Vec<Lit> {
        literals.iter().map(|&literal| self.lit(literal)).collect()
    }

    /// The literal for `int = value`.
    pub fn takes(&mut self, int: Int, value: i64) -> Lit {
        self.engine.literal(int.equals(value))
    }

    pub fn bounds(&self, int: Int) -> (i64, i64) {
        self.engine.state.bounds(int)
    }

    pub fn size(&self, int: Int) -> u64 {
        self.engine.state.size(int)
    }

    pub fn values(&self, int: Int) -> Vec<i64> {
        self.engine.state.values(int).collect()
    }

    /// Whether an encoding of `size` is small enough to be made of clauses.
    pub fn fits_clauses(&self, size: u64, limit: u64) -> bool {
        self.rule == Encodings::BySize && size <= limit
    }

    /// Asks search to fix these integers before all others, where nothing else guides it.
    pub fn fix_first(&mut self, ints: impl Iterator<Item = Int>) {
        self.first.extend(ints);
    }

    /// Records that an encoding for large constraints was used.
    pub fn note(&mut self, lean: Lean) {
        self.lean.insert(lean);
    }
}
