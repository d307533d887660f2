//! Linear programs with continuous columns, and the proofs from them.
//!
//! Lowering leaves a `system` of rows and functions on floats, which a `program` keeps on a
//! simplex. It has two users. The `certifier` here adds the integers' rows, and bounds the nodes of
//! the search; its `separation` finds cuts by `rounding`. The completion in `nonlinear` finds the
//! floats' values once all integers are fixed.
//!
//! The simplex only suggests. Every `consequence` comes from a `certificate` that allows for
//! rounding errors, and what that leaves in doubt is decided in `exact` fractions.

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
