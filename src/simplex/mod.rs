//! A sparse, bounded dual simplex that restarts from its basis after bounds, rows or costs change.
//!
//! It computes in floating point, so its answers are suggestions: each comes with a certificate for
//! the caller to check. Work is counted in ticks, and the same calls always give the same results.

mod basis;
mod buckets;
mod crash;
mod dual;
mod edit;
mod factor;
mod farkas;
mod markowitz;
mod matrix;
mod primal;
mod ratio;
mod refinement;
mod results;
mod scaling;
mod shifts;
mod solve;
mod sparse;
mod state;
mod sweep;
#[cfg(test)]
mod tests;
mod variable;

pub use edit::retain;
pub use state::{Limits, Simplex, Status};
