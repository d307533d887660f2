//! Lazuli, a lazy clause generation solver for MiniZinc and FlatZinc.
//!
//! `docs/architecture.md` describes how the modules fit together.

mod flatzinc;
mod engine;
mod lower;
mod model;
mod propagators;
mod search;
#[cfg(test)]
mod tests;
