//! What a variable that was added to a model means in the variables that were there before.

use super::{Pair, VarId};

/// A variable's value, case by case. In no solution do two of the cases hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CaseDefinition {
    pub variable: VarId,
    /// Where the pair's variable takes the pair's value, this one takes the value beside it.
    pub cases: Vec<(Pair, i64)>,
    /// Its value where no case holds. `None` if one always does.
    pub otherwise: Option<i64>,
}

impl CaseDefinition {
    /// The variables of the cases. They may repeat.
    pub fn sources(&self) -> impl Iterator<Item = VarId> {
        self.cases.iter().map(|&((source, _), _)| source)
    }
}
