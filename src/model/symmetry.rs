//! The symmetries that a model's annotations claim. None is trusted before it is confirmed.

use super::{IntSet, VarId};

/// A variable, and a value for it.
pub type Pair = (VarId, i64);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symmetry {
    /// The name under which the user wrote it.
    pub annotation: &'static str,
    pub claim: Claim,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Claim {
    /// Any two rows, which are equally long, can change places.
    Rows(Vec<Vec<VarId>>),
    /// Any two of the values can change places in the variables.
    Values { variables: Vec<VarId>, values: IntSet },
    /// Each pair can be replaced by its image. One that isn't listed stays.
    Pairs(Vec<(Pair, Pair)>),
}

impl Symmetry {
    pub fn visit_variables(&mut self, visit: impl FnMut(&mut VarId)) {
        match &mut self.claim {
            Claim::Rows(rows) => rows.iter_mut().flatten().for_each(visit),
            Claim::Values { variables, .. } => variables.iter_mut().for_each(visit),
            Claim::Pairs(pairs) => {
                pairs.iter_mut().flat_map(|(from, to)| [&mut from.0, &mut to.0]).for_each(visit);
            }
        }
    }
}
