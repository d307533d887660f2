//! Searches on complete assignments, which need no engine.
//!
//! Such a search only proposes. The model's check decides whether a proposal is a solution, and the
//! engine does the proving. So a mistake here costs time, but never an answer.
//!
//! The general one works on any model. It lays the model's flow out as a `network`, on which `moves`
//! cost about what they change. `weighting` finds a first solution, and `annealing` better ones.
//!
//! `routes` and `schedules` have searches of their own, for structures that are recognised. A `judge`
//! tells them what the rest of the model makes of their plans.

mod annealing;
mod arms;
mod climber;
mod cooling;
mod general;
mod judge;
mod landscape;
mod moves;
mod network;
mod repair;
mod routes;
mod schedules;
#[cfg(test)]
pub mod script;
mod search;
#[cfg(test)]
mod tests;
mod weighting;

pub use general::General;
pub use landscape::Landscape;
pub use repair::{repair, repair_warm_start};
pub use routes::Routing;
#[cfg(test)]
pub use routes::check_routes;
pub use schedules::Scheduling;
#[cfg(test)]
pub use schedules::check_schedules;
pub use search::{LocalSearch, Method};
#[cfg(test)]
pub use tests::check_local_search;

use crate::model::Assignment;

/// A search that takes turns with the engine's strategies. Its assignments have a value for every
/// variable of the model as it was before presolve.
pub trait Proposer {
    /// Hears of a solution that is better than any that it has proposed or heard of.
    fn follow(&mut self, incumbent: &Assignment);

    /// Works for about `ticks`, and may return sooner. The worker can neither stop nor hear from
    /// the others until it does.
    fn step(&mut self, ticks: u64) -> Step;
}

/// What a proposer has done in one step.
pub struct Step {
    /// Its own count of the work, at about one tick for each variable looked at. It must not depend
    /// on the clock, or seeded runs won't repeat.
    pub ticks: u64,
    /// How many moves it has tried.
    pub moves: u64,
    /// What it takes for a new best solution, if it has found one. Continuous floats may have any
    /// values, since the LP replaces them.
    pub proposal: Option<Assignment>,
}
