//! The certifier for models whose rows are all integer, which proves in exact arithmetic.
//!
//! The simplex's multipliers become one integer `combination` of rows. Propagating that inequality
//! like any other sum gives its `consequence`. The simplex's errors can only weaken it.

mod bounds;
mod certifier;
mod combination;
mod consequence;

pub use certifier::ExactCertifier;
