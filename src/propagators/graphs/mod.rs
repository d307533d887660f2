//! Graphs whose nodes and edges are literals.

mod acyclic;
mod network;
mod reachable;
mod subtours;

pub use acyclic::Acyclic;
pub use network::{Link, Network};
pub use reachable::{Reachable, Sources};
pub use subtours::NoSubtour;
