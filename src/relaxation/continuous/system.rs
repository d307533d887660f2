//! What lowering notes of the constraints on floats.

use crate::engine::{Int, Lit, State};
use crate::propagators::Real;
use crate::real::{Function, Interval};

/// Building a program is charged 15 ticks for each term, as the outline's integer rows are.
const TICKS_PER_TERM: usize = 15;

/// `condition → Σ terms ∈ range`.
pub struct RealRow {
    pub condition: Lit,
    pub terms: Vec<(f64, Real)>,
    pub range: Interval,
    /// Whether the sum has to stay below the range's upper end.
    pub is_strict: bool,
}

#[derive(Default)]
pub struct System {
    /// The continuous floats, each with its declared domain.
    pub floats: Vec<(Real, Interval)>,
    pub rows: Vec<RealRow>,
    /// Each function, with its two operands and its result.
    pub functions: Vec<(Function, [Real; 3])>,
    /// The **entries**: floats that are looked up in a long array of constants. No row describes
    /// the lookup, so a program takes their bounds from the engine, as it does for integers.
    pub entries: Vec<Int>,
    /// What is minimised.
    pub cost: Option<Real>,
    /// The floats that the annotation splits, and whose values must stay in the halves that it
    /// took.
    pub searched: Vec<Int>,
    /// By how much a solution may miss a row or a function.
    pub tolerance: f64,
}

impl System {
    /// Whether any unfixed integer or literal affects the floats. If none does, completion solves
    /// the same program at every leaf, and a relaxation would add nothing.
    pub fn has_integers(&self, state: &State) -> bool {
        let terms = self.rows.iter().flat_map(|row| &row.terms).map(|term| term.1);
        let mut reals = terms.chain(self.functions.iter().flat_map(|it| it.1));
        reals.any(|real| !real.is_float && state.fixed(real.int).is_none())
            || self.entries.iter().any(|&entry| state.fixed(entry).is_none())
            || self.rows.iter().any(|row| state.is_open(row.condition))
    }

    pub fn building_ticks(&self) -> usize {
        TICKS_PER_TERM * self.rows.iter().map(|row| row.terms.len() + 1).sum::<usize>()
    }
}
