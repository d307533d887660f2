//! One request from start to end.
//!
//! A model has its `floats` rewritten, goes through the `stages` of preparation, and a `team` of
//! workers searches it. Some requests take a `series` of such searches: for several `objectives`, for
//! all `optima`, or for `diversity`. So does a verdict that has to hold for `unbounded` variables. A
//! certificate takes one more search, for its `evidence`.

mod diversity;
mod evidence;
mod floats;
mod listing;
mod objectives;
mod optima;
mod request;
mod roles;
mod series;
mod shrinking;
mod stages;
mod symmetries;
mod team;
mod unbounded;
mod witness;

pub use evidence::{Claim, gather_evidence};
pub use floats::search;
#[cfg(test)]
pub use request::solve_audited;
pub use request::{Ending, STACK_BYTES, solve};
pub use stages::{Contract, Prepared};
pub use team::MOST_WORKERS;
