//! One request from start to end.
//!
//! A model has its `floats` rewritten, goes through the `stages` of preparation, and a `team` of workers searches it. Some
//! requests take a series of such searches: several `objectives`, a verdict on a model with
//! `unbounded` variables, and a minimal unsatisfiable subset, or `mus`, of a model without
//! solutions.

mod floats;
mod listing;
mod mus;
mod objectives;
mod request;
mod roles;
mod stages;
mod symmetries;
mod team;
mod unbounded;
mod witness;

pub use mus::{Definitions, Effort, Inquiry, Subset, Suspects, beyond_definitions};
#[cfg(test)]
pub use request::solve_audited;
pub use request::{STACK_BYTES, solve};
pub use team::MOST_WORKERS;
