//! The names of the encodings that large constraints get.

/// An encoding that saves memory or time on a large constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lean {
    /// A global or a lookup among variables is lean.
    Globals,
    /// So are the tests on sets.
    SetTests,
    /// Compact-Table.
    LongTable,
    /// The same, with a column that has only its bounds pruned.
    KeyedTable,
    /// An automaton as a table of its words.
    Words,
    /// A lookup among constants, on bounds.
    LongArray,
    /// Intersections of sets, as bit sets.
    Overlaps,
    /// An objective that adds up tables.
    CostNetwork,
}
