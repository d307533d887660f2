//! A model's linear relaxation, and exact inferences from it.
//!
//! Floating point only suggests; integers decide. Lowering leaves an `outline`, from which the
//! `program` of integer rows is built. The simplex sees those of the `pool` that matter, and the
//! `cuts` that `separation` adds. Its duals become one exact `combination` of rows, and only the
//! `propagator` of that inequality infers anything.
//!
//! Rows and cuts rest on nothing but the model and the root bounds. So an inference holds wherever
//! any other propagator's would, and its nogoods may be mapped by symmetries and shared.
//!
//! A model with `continuous` floats has programs of its own, which prove things in floating point.

mod audit;
mod columns;
pub mod continuous;
mod cuts;
mod float_row;
mod general;
mod integer;
mod lp;
mod outcome;
mod outline;
mod pool;
mod program;
mod row;
mod separation;
mod work;

pub use columns::{Columns, unsigned};
pub use continuous::{MixedLp, RealRow, System};
pub use float_row::FloatRow;
pub use lp::IntegerLp;
pub use outcome::{Counters, LpResult, Noise, Relaxation};
pub use outline::{Choice, Level, Outline, Room, Structure, Subgraph};
pub use program::Objective;
pub use work::charge;
