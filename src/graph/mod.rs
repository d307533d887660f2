//! Plain graph algorithms. Nodes are indices, and a graph is a function that lists a node's arcs.

mod bits;
mod blossoms;
mod bridges;
mod cliques;
mod components;
mod flow;
mod matching;
mod shortest_paths;
mod traversal;
mod union_find;

pub use bits::Bits;
pub use blossoms::{GeneralMatching, Label};
pub use bridges::bridges;
pub use cliques::{cover_by_cliques, pairs};
pub use components::strong_components;
pub use flow::FlowNetwork;
pub use matching::Matching;
pub use shortest_paths::ShortestPaths;
pub use traversal::Traversal;
pub use union_find::UnionFind;

#[cfg(test)]
mod tests;
