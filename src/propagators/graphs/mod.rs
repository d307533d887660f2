//! Graphs whose nodes and edges are literals.

mod acyclic;
mod forest;
mod network;
mod reachable;
mod subtours;

pub use acyclic::Acyclic;
pub use forest::{FewestTrees, MostProperTrees, MostResourceTrees};
pub use network::{Link, Network};
pub use reachable::{Reachable, Sources};
pub use subtours::NoSubtour;
