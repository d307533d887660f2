//! What solving the relaxation gives to the search.

#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    pub pivots: u64,
    pub cuts: u64,
    pub solves: u64,
    /// The solves that ended in a conflict, or narrowed a domain.
    pub prunings: u64,
}

impl std::iter::Sum for Counters {
    fn sum<I: Iterator<Item = Self>>(counters: I) -> Self {
        counters.fold(Self::default(), |sum, it| Self {
            pivots: sum.pivots + it.pivots,
            cuts: sum.cuts + it.cuts,
            solves: sum.solves + it.solves,
            prunings: sum.prunings + it.prunings,
        })
    }
}

/// How a solve has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpResult {
    /// The engine has something to propagate, which may be a conflict.
    Prunes,
    /// The LP has an optimum within the current bounds, and nothing follows from it.
    Solved,
    /// The budget ran out. The next solve goes on from the same basis.
    Interrupted,
    /// The numbers were too hard for the simplex, or for a proof of what it found.
    Failed,
}

/// An optimum of the relaxation.
#[derive(Clone, Default)]
pub struct Solution {
    /// The value of each column.
    pub values: Vec<f64>,
    pub cost: f64,
    /// For each column, what moving it by one would add to the cost. It is empty below the root.
    pub reduced_costs: Vec<f64>,
}
