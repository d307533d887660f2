//! A sparse, bounded dual simplex that restarts from its basis after bounds, rows or costs change.
//!
//! Search solves nearly the same LP at node after node. A changed bound or a new row leaves the old
//! basis dual feasible, so the dual simplex needs only a few pivots from there.
//!
//! It computes in floating point, so its answers are suggestions: each comes with a certificate for
//! the caller to check. Work is counted in ticks, and the same calls always give the same results.
//!
//! Start with `state` for the data and `solve` for the order of the phases. Callers change the
//! problem through `edit`, and read `results`. The LU factors are in `factor`.

mod basis;
mod buckets;
mod crash;
mod dormancy;
mod dual;
mod edit;
mod factor;
mod farkas;
mod markowitz;
mod matrix;
mod primal;
mod ranging;
mod ratio;
mod refinement;
mod results;
mod saving;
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
pub use saving::Basis;
pub use state::{Limits, Simplex, Status};
