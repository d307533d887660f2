//! Interval propagators for constraints on floats.
//!
//! They only prune. Search never fixes a float: once the integers are fixed, completion finds the
//! floats' values.

mod function;
mod linear;
mod view;

pub use function::FloatFunction;
pub use linear::FloatAtMost;
pub use view::Real;
