//! Which of the solver's techniques have had an effect in a run.
//!
//! The log names them, and tests check that every two of them have been tried together.

use serde::{Deserialize, Serialize};

use crate::lower::Lean;
use crate::presolve::Step;

/// A strategy's row number in the table of `search`, which alone knows what it stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct StrategyId(pub u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Technique {
    Presolve(Step),
    /// Lowering has posted a constraint in this encoding.
    Lean(Lean),
    /// A float that integers define has become an integer.
    Multiples,
    /// There are rows on continuous floats, which completion solves.
    FloatRows,
    /// There are functions of continuous floats.
    FloatFunctions,
    /// Probing has fixed a Boolean.
    Probing,
    /// The symmetric image of a nogood has propagated.
    Images,
    /// The sum of a creeping cycle has moved a bound.
    CreepCuts,
    /// A learnt clause has been shortened by propagating its literals.
    Vivification,
    /// A wide integer has gone to the back of the order of branching.
    Deferral,
    /// A worker has taken in another's nogood.
    SharedClauses,
    /// One of those was a bound at the root, and narrowed a domain.
    SharedBounds,
    /// A neighbourhood has started from a runner-up to the incumbent.
    Pool,
    /// Another rank has improved the incumbent or the dual bound.
    Ranks,
    CutLevels,
    /// The search has started again, with a smaller model.
    Shrinking,
    /// The linear relaxation has narrowed a domain, or has failed.
    Relaxation,
    /// A cut has entered it.
    Cuts,
    /// The same as `Relaxation` and `Cuts`, in a model with continuous floats.
    MixedRelaxation,
    MixedCuts,
    /// The strategy has found a core, has solved or refuted one of its subproblems, or has branched
    /// with the relaxation.
    Strategy(StrategyId),
}

impl Technique {
    /// All techniques but the strategies.
    pub const NAMED: &[(&str, Self)] = &[
        ("narrowing", Self::Presolve(Step::Narrow)),
        ("merging", Self::Presolve(Step::Merge)),
        ("duplicates", Self::Presolve(Step::Deduplicate)),
        ("dual fixing", Self::Presolve(Step::DualFixing)),
        ("dominated columns", Self::Presolve(Step::Dominance)),
        ("parallel columns", Self::Presolve(Step::ParallelColumns)),
        ("tighter rows", Self::Presolve(Step::Rows)),
        ("merged cliques", Self::Presolve(Step::MergedCliques)),
        ("substitution", Self::Presolve(Step::Substitution)),
        ("objective sum", Self::Presolve(Step::Objective)),
        ("cliques of disequalities", Self::Presolve(Step::Disequalities)),
        ("cliques of disjunctions", Self::Presolve(Step::Disjunctions)),
        ("strict orders", Self::Presolve(Step::StrictOrders)),
        ("multiplied sums", Self::Presolve(Step::Products)),
        ("triangles", Self::Presolve(Step::Triangles)),
        ("balances", Self::Presolve(Step::Balances)),
        ("alternatives", Self::Presolve(Step::Alternatives)),
        ("tabulation", Self::Presolve(Step::Tabulate)),
        ("lookups", Self::Presolve(Step::Exclusion)),
        ("halving", Self::Presolve(Step::Halve)),
        ("lean globals", Self::Lean(Lean::Globals)),
        ("lean set tests", Self::Lean(Lean::SetTests)),
        ("long tables", Self::Lean(Lean::LongTable)),
        ("keyed tables", Self::Lean(Lean::KeyedTable)),
        ("tables of words", Self::Lean(Lean::Words)),
        ("long arrays", Self::Lean(Lean::LongArray)),
        ("overlaps", Self::Lean(Lean::Overlaps)),
        ("cost network", Self::Lean(Lean::CostNetwork)),
        ("floats as integers", Self::Multiples),
        ("float rows", Self::FloatRows),
        ("float functions", Self::FloatFunctions),
        ("probing", Self::Probing),
        ("symmetric images", Self::Images),
        ("creep cuts", Self::CreepCuts),
        ("vivification", Self::Vivification),
        ("deferral", Self::Deferral),
        ("shared clauses", Self::SharedClauses),
        ("shared bounds", Self::SharedBounds),
        ("pool", Self::Pool),
        ("ranks", Self::Ranks),
        ("cut levels", Self::CutLevels),
        ("shrinking", Self::Shrinking),
        ("relaxation", Self::Relaxation),
        ("cuts", Self::Cuts),
        ("mixed relaxation", Self::MixedRelaxation),
        ("mixed cuts", Self::MixedCuts),
    ];

    fn bit(self) -> u128 {
        let position = match self {
            Self::Strategy(StrategyId(row)) => Some(Self::NAMED.len() + usize::from(row)),
            _ => Self::NAMED.iter().position(|it| it.1 == self),
        };
        1 << position.expect("every technique has a name")
    }
}

/// A set of techniques, with a bit for each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Techniques(u128);

impl Techniques {
    pub fn contains(self, technique: Technique) -> bool {
        self.0 & technique.bit() != 0
    }

    pub fn insert(&mut self, technique: Technique) {
        self.0 |= technique.bit();
    }

    pub fn insert_if(&mut self, has_acted: bool, technique: Technique) {
        if has_acted {
            self.insert(technique);
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl FromIterator<Technique> for Techniques {
    fn from_iter<I: IntoIterator<Item = Technique>>(techniques: I) -> Self {
        Self(techniques.into_iter().fold(0, |bits, it| bits | it.bit()))
    }
}
