//! What a traced search leaves behind: the facts that it came to know, each with its sources.
//!
//! All atoms in here are resolved, so they keep their meaning when literals are reclaimed.

use std::rc::Rc;

use serde::{Deserialize, Serialize};

use crate::engine::{Atom, Base, Int, IntVar, State};

/// What an inference rests on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Source {
    /// Only on how the bounds and the values of one integer are related.
    #[default]
    Channelling,
    /// On a linear constraint or a global one, by the number that it was posted under.
    Row(u32),
    Global(u32),
    /// On having to beat the best solution.
    Incumbent,
    /// On an earlier fact, by its index.
    Fact(u32),
}

/// A source that makes an atom true, given the steps before it.
pub type Step = (Source, Atom);

/// An integer, or an atom that counts as 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Int(IntVar),
    Atom(Atom),
}

/// `Σ coefficient · operand + constant`. As a claim, it says that this is at least 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Expression {
    pub terms: Vec<(i128, Operand)>,
    pub constant: i128,
}

impl Expression {
    pub fn new(
        terms: impl IntoIterator<Item = (i128, Int)>,
        mut constant: i128,
        state: &State,
    ) -> Self {
        let resolve = |(factor, Int { base, scale, offset })| {
            constant += factor * i128::from(offset);
            let operand = match base {
                Base::Var(var) => Operand::Int(var),
                Base::Lit(lit) => Operand::Atom(state.meaning(lit)),
            };
            (factor * i128::from(scale), operand)
        };
        Self { terms: terms.into_iter().map(resolve).collect(), constant }
    }
}

pub enum Fact {
    /// The atoms can't all hold, since the steps would then end in a conflict.
    Nogood(Box<[Atom]>, Steps),
    /// An atom holds at the root.
    Root(Source, Atom),
    /// An inequality that follows from one row, from the cost's definition, or from channelling.
    Claim(Rc<Expression>),
    /// Inequalities added up with positive multipliers.
    Combination(Box<[(i128, Source)]>),
    Cut(Rc<Expression>, Box<Cut>),
    /// A new integer, and the sum that it equals.
    Total(IntVar, Box<Expression>),
}

/// Why a cut holds.
pub enum Cut {
    Rounding(Rounding),
    /// It is an inequality divided by a number. Its coefficients may also be tightened, or else rounded.
    Quotient(Source, i128),
    /// It is what a constraint says under some conditions.
    Instance(Source),
    /// No choice of 0-1 items that breaks it fits this knapsack.
    Cover(Source),
    /// No two of its literals fit a row together.
    Clique,
}

impl Cut {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Rounding(_) => "a rounding cut",
            Self::Quotient(..) => "a cut that was divided",
            Self::Instance(_) => "an inequality of a creep",
            Self::Cover(_) => "a cover cut",
            Self::Clique => "a clique cut",
        }
    }
}

/// The proof of a rounding cut: add its opposite to the inequalities `before`, and divide that by the `divisor`.
/// The result times the `factor`, the opposite again, and those `after` add up to a contradiction.
pub struct Rounding {
    pub before: Vec<(i128, Source)>,
    pub divisor: i128,
    pub after: Vec<(i128, Source)>,
    pub factor: i128,
}

/// The steps of all nogoods are most of a trace, and take a third of the memory when packed.
pub struct Steps(Box<[u8]>);

impl Steps {
    pub fn pack(steps: &[Step]) -> Self {
        Self(postcard::to_stdvec(steps).expect("steps have a known length").into())
    }

    pub fn unpack(&self) -> Vec<Step> {
        postcard::from_bytes(&self.0).expect("they were packed here")
    }
}
