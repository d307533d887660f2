//! The numbers by which structures, plans and searches name a model's constraints.

use crate::model::{Constraint, Model};

/// A constraint's place in its model. Presolve adds and drops constraints, but nothing does after
/// it, so a number in the presolved model means the same to every worker for the whole search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ConstraintId(u32);

impl ConstraintId {
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn of(self, model: &Model) -> &Constraint {
        &model.constraints[self.index()]
    }
}

/// All constraints, in order.
pub fn numbered(model: &Model) -> impl Iterator<Item = (ConstraintId, &Constraint)> {
    (0..).map(ConstraintId).zip(&model.constraints)
}
