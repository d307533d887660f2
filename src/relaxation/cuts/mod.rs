//! Cutting planes: inequalities that every integer solution satisfies, and a given LP solution, the
//! *point*, violates.
//!
//! Floating point only suggests which rows, multipliers, divisors and sets to try. Each cut is then
//! derived in checked integer arithmetic from the rows and the root's bounds. So it is valid at
//! every node, however wrong the point was. If the arithmetic overflows, there is no cut.

mod aggregation;
mod all_different;
mod capacity;
mod cliques;
mod covers;
mod cycles;
mod energy;
mod forest;
mod gomory;
mod inequality;
mod knapsack;
mod mir;
mod node_sets;
mod paths;
mod prefixes;
mod recipe;
mod single_row;
mod subgraph;
mod subtours;
mod zero_half;

pub use all_different::DistinctSums;
pub use capacity::Cluster;
pub use cliques::ConflictGraph;
pub use cycles::Cycles;
pub use energy::{Energy, Task};
pub use forest::ForestCuts;
pub use gomory::gomory;
pub use paths::aggregated_mir;
pub use recipe::Recipe;
pub use single_row::single_row;
pub use subgraph::{Shape, SubgraphCuts};
pub use subtours::{Subtours, violated_clusters};
pub use zero_half::zero_half;

use super::row::{Affine, Row};

/// Values closer than this count as equal.
const EPSILON: f64 = 1e-6;
/// The searches on graphs, cliques and prefixes look only for cuts that are violated by more than
/// this. A lower value makes them chase cuts that hardly move the LP's solution.
const LEAST_VIOLATION: f64 = 1e-3;
/// One search for cuts starts nothing new after this many ticks. A higher limit finds more cuts in
/// large models, and lets a round of separation hold up the search for longer.
const MOST_TICKS: u64 = 2_000_000;

/// The LP solution that is to be cut off, with the bounds that cuts may rely on.
pub struct Point<'a> {
    /// By column: its value in the LP solution.
    pub values: &'a [f64],
    /// By column: its bounds at the root.
    pub bounds: &'a [(i64, i64)],
}

impl Point<'_> {
    /// The value of a 0-1 operand, clamped to `0..=1`. NaN counts as 0.
    fn fraction(&self, operand: Affine) -> f64 {
        let value = operand.value(self.values);
        if value > 0.0 { value.min(1.0) } else { 0.0 }
    }

    /// The difference between a column's bounds.
    fn width(&self, column: u32) -> i128 {
        let (lower, upper) = self.bounds[column as usize];
        i128::from(upper) - i128::from(lower)
    }

    /// The bound that a column's value is nearer to.
    fn nearest_bound(&self, column: u32) -> Bound {
        let (lower, upper) = self.bounds[column as usize];
        let value = self.values[column as usize];
        let (above, below) = (value - lower as f64, upper as f64 - value);
        if below < above {
            Bound { value: upper, direction: -1, distance: below.max(0.0) }
        } else {
            Bound { value: lower, direction: 1, distance: above.max(0.0) }
        }
    }
}

/// One bound of a column, and how far the point is from it.
#[derive(Clone, Copy)]
struct Bound {
    value: i64,
    /// Towards the column's other values: 1 from the lower bound, and -1 from the upper.
    direction: i64,
    distance: f64,
}

/// The cuts that have been found at one point, and the work that this took.
#[derive(Default)]
pub struct Found {
    /// Each has only an upper bound, and is violated at the point. One without terms says that
    /// there is no solution.
    pub cuts: Vec<Row>,
    /// The work done: about one for each nonzero touched.
    pub ticks: u64,
    /// Whether each cut needs a recipe. Only the general cuts have those.
    pub is_traced: bool,
    pub recipes: Vec<Recipe>,
}

impl Found {
    pub fn new(is_traced: bool) -> Self {
        Self { is_traced, ..Self::default() }
    }

    pub fn append(&mut self, other: Self) {
        self.cuts.extend(other.cuts);
        self.recipes.extend(other.recipes);
        self.ticks += other.ticks;
    }

    fn spend(&mut self, ticks: usize) {
        self.ticks += ticks as u64;
    }

    /// The value of `ticks` at which a search that starts now has to stop.
    fn deadline(&self) -> u64 {
        self.ticks + MOST_TICKS
    }
}

/// Finds the cuts of one global constraint.
pub trait Separator {
    fn separate(&mut self, point: &Point, found: &mut Found);
}

/// An edge or an arc of a graph, with the 0-1 operand that says whether it is chosen.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub chosen: Affine,
}

#[cfg(test)]
mod tests;
