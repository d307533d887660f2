//! The names of the ways to search.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Strategy {
    Annotation,
    /// Activity-based search, towards the incumbent.
    Stable,
    /// Runs in random orders, until there is a solution.
    Diverse,
    /// Has no turns of its own: makes the others ask for growing steps of the objective.
    Steps,
    Bisection,
    Cores,
    RandomLns,
    GraphLns,
    ValueLns,
    ObjectiveLns,
    ScheduleLns,
    /// Also moves to solutions that are no better.
    PlateauLns,
    /// Branch and bound on the linear relaxation, by pseudo-costs.
    LpBranching,
    /// Activity-based search, towards the relaxation's solution.
    LpGuided,
    LpDiving,
    Rins,
    Rens,
}

impl Strategy {
    pub const NAMED: &[(&str, Self)] = &[
        ("annotation", Self::Annotation),
        ("stable", Self::Stable),
        ("diverse", Self::Diverse),
        ("steps", Self::Steps),
        ("bisection", Self::Bisection),
        ("cores", Self::Cores),
        ("lns-random", Self::RandomLns),
        ("lns-graph", Self::GraphLns),
        ("lns-value", Self::ValueLns),
        ("lns-objective", Self::ObjectiveLns),
        ("lns-schedule", Self::ScheduleLns),
        ("lns-plateau", Self::PlateauLns),
        ("lp-branching", Self::LpBranching),
        ("lp-guided", Self::LpGuided),
        ("lp-diving", Self::LpDiving),
        ("lns-rins", Self::Rins),
        ("lns-rens", Self::Rens),
    ];

    pub fn needs_lp(self) -> bool {
        matches!(
            self,
            Self::LpBranching | Self::LpGuided | Self::LpDiving | Self::Rins | Self::Rens
        )
    }

    pub fn name(self) -> &'static str {
        Self::NAMED.iter().find(|it| it.1 == self).expect("every strategy has a name").0
    }
}
