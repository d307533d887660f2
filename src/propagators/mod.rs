//! One file, or folder, for each constraint that is not just clauses.

mod all_different;
mod at_most_one;
mod cardinality;
mod compact_table;
mod congruence;
mod constant_element;
mod cost_network;
mod differences;
mod element;
mod floats;
mod founded;
mod graphs;
mod lean;
mod level_table;
mod linear;
mod linear_not_equal;
mod maximum;
mod notes;
mod occurs;
mod overlaps;
mod pace;
mod power;
mod product;
mod scheduling;
mod soft_precedence;
mod sum_reasons;
mod trial_order;

pub use all_different::{DifferentBounds, DifferentDomains, DifferentValues};
pub use at_most_one::AtMostOne;
pub use cardinality::SoftCardinality;
pub use compact_table::{CompactTable, Supports, column_values};
pub use congruence::Congruence;
pub use constant_element::{ConstantArray, ConstantElement};
pub use cost_network::{CostNetwork, CostNode, CostTable};
pub use differences::{Difference, Differences};
pub use element::Element;
pub use floats::{FloatAtMost, FloatFunction, Real};
pub use founded::{Founded, Rule};
pub use graphs::{
    Acyclic, FewestTrees, Link, MostProperTrees, MostResourceTrees, Network, NoSubtour, Reachable,
    Sources,
};
pub use lean::*;
pub use level_table::LevelTable;
pub use linear::LinearAtMost;
pub use linear_not_equal::LinearNotEqual;
pub use maximum::AtMostMaximum;
pub use occurs::{Occurs, Vertex};
pub use overlaps::{Overlap, Overlaps};
pub use power::Power;
pub use product::Product;
pub use scheduling::soft::*;
pub use scheduling::{
    LeanTimetable, PrecedenceGraph, Rectangles, Sequencing, Task, Timetable, TimetableEdgeFinding,
};
pub use soft_precedence::{ForwardCost, SoftPrec, Subscription, Weights};
pub use sum_reasons::{SumReasons, Term};
pub use trial_order::{Precedence, TrialOrder};

use crate::engine::{Int, Lit, State};

/// A propagator that scans up to this many terms has the priority `Cheap`. A higher limit lets
/// longer scans run before the cheap propagators have reached their fixpoint.
const MOST_CHEAP_TERMS: usize = 3;

/// The indices whose literals may still be true.
fn possible(options: &[(usize, Lit)], state: &State) -> impl Iterator<Item = usize> {
    options.iter().filter(|option| !state.is_false(option.1)).map(|option| option.0)
}

/// Side 0 reads lower bounds, and side 1 upper bounds as lower bounds of the negation.
fn oriented(int: Int, side: usize) -> Int {
    if side == 0 { int } else { -int }
}
