//! A model's linear relaxation (LP), and the inferences that can be proved from it.
//!
//! Lowering leaves an `outline`, from which the `program` of integer rows is built. The `driver`
//! solves it at the nodes of the search. The simplex sees only those rows of the `pool` that have
//! mattered lately, and the `cuts` that `separation` finds.
//!
//! The simplex computes in floating point, so it only suggests. A `certifier` turns its multipliers
//! into a proof, and nothing else infers anything. There are two: one in exact `integer` arithmetic,
//! and one with error bounds for models that have `continuous` floats.
//!
//! Rows and cuts rest on the model and the root's bounds alone, never on a node's bounds. So an
//! inference holds wherever any other propagator's would, and its nogoods may be mapped by
//! symmetries and shared between workers.

mod any_row;
mod certifier;
mod columns;
pub mod continuous;
mod cuts;
mod driver;
mod float_row;
mod flows;
mod general;
mod implied_bounds;
mod integer;
mod outcome;
mod outlet;
mod outline;
mod pool;
mod program;
mod root;
mod row;
mod separation;
#[cfg(test)]
mod tests;
mod time_slots;
mod tours;
mod work;
mod workloads;

pub use certifier::Noise;
pub use columns::{Columns, unsigned};
pub use continuous::{Enclose, RealRow, System};
pub use driver::Relaxation;
pub use float_row::FloatRow;
pub use outcome::{Counters, LpResult};
pub use outlet::Outlet;
pub use outline::{Choice, CutSource, Level, Outline, Room, Subgraph};
pub use program::Objective;
pub use time_slots::{Placement, are_slots_overbooked};
pub use tours::TourRelaxation;
#[cfg(test)]
pub use tours::tours_of;
pub use work::charge;
pub use workloads::is_overloaded;
