//! How far a search has come.

use std::time::Duration;

use crate::model::Number;
use crate::sharing::Gap;

/// What is known of a search at one moment. The counts are those of the statistics with the same names.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// That of the latest solution.
    pub objective: Option<f64>,
    /// No solution has a better objective than this.
    pub bound: Option<f64>,
    /// Solutions found.
    pub solutions: u64,
    /// Choices that the search has made.
    pub nodes: u64,
    /// Dead ends.
    pub failures: u64,
    /// Since the search was asked for.
    pub elapsed: Duration,
}

impl Progress {
    /// The distance from the objective to the bound, as a part of the objective, or of 1 if that is more.
    pub fn gap(&self) -> Option<f64> {
        Some(Gap::between(Number::Float(self.objective?), Number::Float(self.bound?)).relative)
    }
}
