//! Values for the continuous floats, which functions may bind.
//!
//! Once all integers are fixed, the `completion` finds values for the floats or shows that there
//! are none. It solves linear programs, in which `envelopes` stand in for the functions.
//! `tangent_steps` move their solution onto the functions, and `point` measures how far it still is
//! from them.

mod completion;
mod envelopes;
mod point;
mod tangent_steps;

pub use completion::{Completion, Progress};
pub use envelopes::enclose;
