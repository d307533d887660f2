//! Gives a slope to the plateaus of a cost that has a maximum in it.
//!
//! If nine nurses have the most nights, taking a night from one of them leaves the maximum as it is,
//! and so do the next seven such moves. So moves are scored as if a maximum fell by a part of a unit
//! whenever fewer of its terms reach it. The same goes for a minimum that should be high.

use crate::local::network::{Network, State};
use crate::structure::flow::{Formula, Node, Outer};

/// Each move reads all slopes, so a cost with more extrema than this gets none. Then it isn't flat anyway.
const MOST_SLOPES: usize = 16;
/// The extrema are looked for among this many of the cost's sums.
const MOST_SUMS: usize = 1_000;

/// An extremum in the cost, and what it adds to the score for each number of ties.
pub struct Slopes(Vec<(Node, Box<[f64]>)>);

impl Slopes {
    pub fn new(network: &Network) -> Self {
        let mut open = Vec::from_iter(network.cost.map(|it| (1.0, it)));
        let (mut slopes, mut sums) = (Vec::new(), 0);
        while let Some((weight, node)) = open.pop() {
            match network.formula(node) {
                Formula::Sum(sum) if sum.outer == Outer::Identity && sums < MOST_SUMS => {
                    sums += 1;
                    open.extend(sum.terms.iter().map(|&(factor, it)| (weight * factor as f64, it)));
                }
                Formula::Extremum { is_maximum, terms }
                    if terms.len() > 2 && *is_maximum == (weight > 0.0) =>
                {
                    // The logarithm makes the last ties count most, and all together less than a unit.
                    let part = |ties: usize| (ties.max(1) as f64).log(terms.len() as f64 + 1.0);
                    let heights = (0..=terms.len()).map(|ties| f64::abs(weight) * part(ties));
                    slopes.push((node, heights.collect()));
                }
                _ => {}
            }
        }
        Self(if slopes.len() <= MOST_SLOPES { slopes } else { Vec::new() })
    }

    /// What the ties add to the cost.
    pub fn height(&self, state: &State) -> f64 {
        self.0.iter().map(|(extremum, heights)| heights[state.ties(*extremum)]).sum()
    }
}
