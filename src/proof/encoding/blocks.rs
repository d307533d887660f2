//! Notes on which rows belong together, for the search and the proof that come later.
//!
//! No row depends on them, so they needn't be trusted. Rows are named by their indices.

use std::collections::BTreeMap;
use std::ops::Range;

use super::sum::{Lit, Var};

pub struct Block {
    pub rows: Range<usize>,
    pub pattern: Pattern,
}

pub enum Pattern {
    /// Two rows that make an equation. The model may have asked for domain propagation.
    Equation {
        on_domains: bool,
    },
    /// Rows that follow from others, but tighten a linear relaxation.
    Redundant,
    Table(Table),
    /// The result equals the entry beside the true selector.
    Element {
        entries: Vec<(Lit, Var)>,
        result: Var,
    },
    /// Times `sign`, some term is at least the result.
    Extremum {
        sign: i64,
        terms: Vec<Var>,
        result: Var,
    },
    /// Of two factors that aren't negative. The `bits` are those of one, the highest first.
    Product {
        factors: [Var; 2],
        result: Var,
        bits: Vec<Var>,
    },
    /// `rows` says, for each value, that at most one variable takes it.
    AllDifferent {
        variables: Vec<Var>,
        rows: BTreeMap<i64, usize>,
        on_domains: bool,
    },
    /// By node: the arcs that leave it.
    Circuit(Vec<Vec<Arc>>),
    Cumulative(Resource),
}

/// Under the guard, some selector is true, and keeps each column within its cell.
pub struct Table {
    pub guard: Lit,
    pub columns: Vec<Var>,
    pub selectors: Vec<Lit>,
    /// Inclusive ranges, selector by selector.
    pub cells: Vec<(i64, i64)>,
}

#[derive(Clone, Copy)]
pub struct Arc {
    pub to: usize,
    pub chosen: Lit,
    /// This row puts the head at least one place after the tail, and the next row at most one.
    pub row: usize,
}

pub struct Resource {
    /// Each task's start, duration, usage and presence.
    pub tasks: Vec<[Var; 4]>,
    pub capacity: Var,
    /// At `[j][i]`: the row whose guard says that task `i` starts after task `j`. The next row has
    /// the opposite guard.
    pub later: Vec<Vec<usize>>,
    /// The same for task `i` having ended when task `j` starts.
    pub ended: Vec<Vec<usize>>,
    /// By task: all rows on the load at its start, of which the last has the capacity.
    pub loads: Vec<Range<usize>>,
}
