//! What a relaxation offers to the search, and what solving it gives.

use fastrand::Rng;

use super::outline::Level;
use crate::engine::{Base, Engine, State};

/// A linear program that relaxes the model, with or without continuous columns.
pub trait Relaxation {
    /// The highest level of rows that it was asked for.
    fn level(&self) -> Level;

    fn counters(&self) -> Counters;

    /// The rows of the model, and the columns.
    fn size(&self) -> (usize, usize);

    /// As of the latest [`LpResult::Solved`].
    fn solution(&self) -> &Solution;

    /// The latest at the root.
    fn root_solution(&self) -> Option<&Solution>;

    /// The integer columns that the root hasn't fixed, each with its base. The cost isn't among them.
    fn open_columns(&self) -> &[(usize, Base)];

    /// The column of a base or of its negation.
    fn column_of(&self, base: Base) -> Option<usize>;

    /// From now on, each multiplier is wrong by up to this part of itself.
    fn perturb_duals(&mut self, error: f64, rng: Rng);

    /// At a fixpoint: solves within about `budget` ticks and so many `pivots`, and wakes the
    /// propagator if that prunes.
    fn solve(&mut self, engine: &mut Engine, budget: u64, pivots: u64) -> LpResult;

    /// After [`LpResult::Solved`]: the cost after a few pivots, if a fractional column had to go up
    /// or down to an integer. `None` if that looks impossible. It is a guess, and infers nothing.
    fn try_rounding(
        &mut self,
        column: usize,
        goes_up: bool,
        pivots: u64,
        state: &mut State,
    ) -> Option<f64>;
}

/// For tests: gives each multiplier a relative error.
#[derive(Default)]
pub struct Noise(pub Option<(f64, Rng)>);

impl Noise {
    pub fn perturb(&mut self, multipliers: &mut [(usize, f64)]) {
        if let Some((error, rng)) = &mut self.0 {
            multipliers.iter_mut().for_each(|it| it.1 *= 1.0 + *error * (2.0 * rng.f64() - 1.0));
        }
    }
}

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

/// What a solve has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LpResult {
    /// The engine has something to propagate, which may be a conflict.
    Prunes,
    /// There is a solution within the current bounds.
    Solved,
    /// The budget ran out. Another solve goes on from there.
    Interrupted,
    /// The numbers were too hard for the simplex, or for an exact proof.
    Failed,
}

/// An optimum of the relaxation.
#[derive(Clone, Default)]
pub struct Solution {
    /// By column.
    pub values: Vec<f64>,
    pub cost: f64,
    /// By column, and only at the root: what a step away from its value would add to the cost.
    pub reduced_costs: Vec<f64>,
}
