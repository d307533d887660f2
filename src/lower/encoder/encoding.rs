//! The names of the encodings: those that a plan chooses, and those that a run reports.

/// From 1,000 values on, the index of an array of constants gets no literal for each value. A
/// higher limit keeps domain consistency for longer arrays, at a literal and clauses for each entry.
pub const LONG_ARRAY: u64 = 1_000;

/// How a constraint is posted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// The strongest clauses and propagators that it has.
    Usual,
    /// A propagator that needs no literal for each value, and prunes only when search prompts it.
    Lean,
    /// A lookup in a long array of constants, which prunes only the bounds of its index and result.
    LongArray,
    /// An equation for which the model has asked for domain consistency.
    Domains,
    /// Not by itself. It is half of a sized intersection, and one propagator runs all of those.
    Overlap,
}

impl Encoding {
    pub fn is_lean(self) -> bool {
        self == Self::Lean
    }
}

/// An encoding that saves memory or time on a large constraint, as the log reports it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lean {
    /// A global, or a lookup among variables, has its lean encoding.
    Globals,
    /// The tests on sets have theirs.
    SetTests,
    /// A table runs on bit sets, as Compact-Table.
    LongTable,
    /// The same, with a key column of which only the bounds are pruned.
    KeyedTable,
    /// An automaton is a table of the words that it accepts.
    Words,
    /// A lookup among constants prunes only bounds.
    LongArray,
    /// Sized intersections run on bit sets.
    Overlaps,
    /// An objective that adds up tables is bounded by all of them together.
    CostNetwork,
}
