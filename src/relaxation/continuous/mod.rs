//! Linear programs with continuous columns.
//!
//! Lowering leaves a `system` of rows and functions. The `mixed` relaxation adds the integers' own
//! rows, and bounds the nodes of the search. It is a `program` on the simplex, which only suggests:
//! nothing is inferred but from a `certificate` that allows for rounding. What that leaves in doubt
//! is decided in `exact` fractions.

pub mod certificate;
mod certifier;
pub mod consequence;
pub mod exact;
pub mod program;
mod rounding;
mod separation;
pub mod system;

pub use certifier::{Enclose, FloatCertifier};
pub use system::{RealRow, System};
