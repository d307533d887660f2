//! Lazuli, a lazy clause generation solver for MiniZinc and FlatZinc.
//!
//! Load a [`Problem`] from FlatZinc, and solve it with a callback for each [`Solution`]:
//!
//! ```
//! use std::ops::ControlFlow;
//!
//! use lazuli::{Options, Outcome, Problem, Value};
//!
//! let flatzinc = "
//!     var 0..9: x :: output_var;
//!     var 0..9: y :: output_var;
//!     constraint int_lin_eq([3, 5], [x, y], 34);
//!     solve maximize y;";
//! let problem = Problem::read(flatzinc.as_bytes())?;
//!
//! let mut options = Options::default();
//! options.free_search = true;
//!
//! let mut best = None;
//! let outcome = problem.solve(&options, |solution| {
//!     best = solution.value("x").zip(solution.objective());
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!((outcome, best), (Outcome::Complete, Some((Value::Int(3), 5))));
//!
//! // Any thread can stop a search, with a clone of its handle.
//! options.cancel.clone().cancel();
//! assert_eq!(problem.solve(&options, |_| ControlFlow::Continue(()))?, Outcome::Stopped);
//! # Ok::<(), lazuli::Error>(())
//! ```
//!
//! MiniZinc compiles a model to FlatZinc with `minizinc -c --solver lazuli model.mzn`. Warnings and
//! progress go to the [`log`] crate.

#![warn(missing_docs)]

mod api;
mod cli;
mod cluster;
mod engine;
mod explain;
mod flatzinc;
mod graph;
mod local;
mod lower;
mod model;
mod nonlinear;
mod presolve;
mod proof;
mod propagators;
mod reach;
mod real;
mod relaxation;
mod search;
mod sharing;
mod simplex;
mod solve;
mod structure;
mod symmetry;
#[cfg(test)]
mod tests;

pub use api::{Cancel, Error, Options, Outcome, Problem, Progress, Solution, Value};
/// For the `fzn-lazuli` binary alone, and no part of the API.
#[doc(hidden)]
pub use cli::run_command_line;
