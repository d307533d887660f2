//! Branching, restarts, enumeration and optimisation.

mod interface;

pub use interface::{Observer, Options, SolveError, Statistics, Status};
