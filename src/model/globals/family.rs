//! What every family of global constraints has to say about itself.

use crate::model::{Assignment, VarId};

/// Some related global constraints, as plain data. Everything that the check, presolve and the
/// analysis of unbounded variables have to know of a global is asked for here.
pub trait Family {
    /// The constraint's meaning. Every solution is checked by it, so it shares no code with the
    /// propagators.
    fn holds(&self, values: &Assignment) -> bool;

    /// Calls `visit` on every operand.
    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId));

    /// A limit on the magnitude of the constants that operands are compared with: values, first
    /// indices and total costs. The number of operands is added to it, which covers plain counts and
    /// positions. Proofs about unbounded variables rest on this, so it must not be too low.
    fn largest_constant(&self) -> i128;

    /// The operands that the constraint adds to others, as a duration is added to a start. `None`
    /// promises that an unbounded operand is only ever compared with one constant or one other
    /// operand. The same proofs rest on that.
    fn added_operands(&self) -> Option<Vec<VarId>> {
        None
    }
}

/// The largest magnitude among some values, or 0.
pub fn largest(values: impl IntoIterator<Item = i64>) -> i128 {
    values.into_iter().map(|it| i128::from(it).abs()).max().unwrap_or(0)
}

/// The sum of their magnitudes.
pub fn total(values: impl IntoIterator<Item = i64>) -> i128 {
    values.into_iter().map(|it| i128::from(it).abs()).sum()
}
