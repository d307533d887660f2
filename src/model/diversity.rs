//! What the annotations of MiniZinc's `diversity.mzn` ask for.

use super::VarId;

/// Good solutions, each as far as can be from those before it.
#[derive(Clone, Debug, PartialEq)]
pub struct Diversity {
    pub count: u64,
    /// An objective may be worse than the first solution's by this part of it.
    pub gap: f64,
    /// At least one.
    pub measures: Vec<Distance>,
    /// Makes one number of a measure's distances to the earlier solutions.
    pub aggregator: Summary,
    /// Makes one number of the weighted measures.
    pub combinator: Summary,
}

/// A distance between two solutions.
#[derive(Clone, Debug, PartialEq)]
pub struct Distance {
    pub variables: Vec<VarId>,
    pub metric: Metric,
    /// The least and the greatest distance between any two of the solutions.
    pub limits: (f64, f64),
    pub weight: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Metric {
    /// How many variables differ.
    Hamming,
    /// By how much they differ in all.
    Manhattan,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Summary {
    #[default]
    Sum,
    Least,
    Greatest,
}
