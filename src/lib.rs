//! Lazuli, a lazy clause generation solver for MiniZinc and FlatZinc.
//!
//! `docs/architecture.md` describes how the modules fit together.

mod cli;
mod engine;
mod flatzinc;
mod graph;
mod lower;
mod model;
mod presolve;
mod propagators;
mod search;
mod symmetry;
#[cfg(test)]
mod tests;

pub use cli::run_command_line;
