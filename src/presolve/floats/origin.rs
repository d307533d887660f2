//! The way back from a rewritten model to the one that the user wrote.

use super::Rewritten;
use crate::model::{Assignment, Model, Violation};
use crate::real::from_ordinal;

/// Computing the results may move the objective by this part of the gap. Each solution gains at
/// least half the gap on the last, so they stay in order.
const OBJECTIVE_DRIFT: f64 = 0.125;

/// A model with floats, beside the form in which it is searched.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub model: &'a Model,
    pub rewritten: &'a Rewritten,
    /// Whether a result could use the tolerance to any effect.
    needs_settling: bool,
}

impl<'a> Origin<'a> {
    pub fn new(model: &'a Model, rewritten: &'a Rewritten) -> Self {
        Self { model, rewritten, needs_settling: model.needs_settling() }
    }

    /// Turns a solution of the rewritten model into one of the original, and checks it there.
    pub fn settle(self, values: &Assignment) -> Result<Assignment, Violation> {
        let values = self.rewritten.restore(values);
        match self.needs_settling {
            true => self.model.settle(&values),
            false => self.model.check(&values).map(|()| values),
        }
    }

    /// Whether values of the rewritten model are a solution, and one as good as they say.
    pub fn confirms(self, values: &Assignment) -> bool {
        let Ok(settled) = self.settle(values) else { return false };
        let objective = self.model.goal.objective();
        objective.filter(|&it| self.rewritten.model.is_float(it)).is_none_or(|objective| {
            let [claimed, computed] = [values, &settled].map(|it| from_ordinal(it[objective]));
            (claimed - computed).abs()
                <= OBJECTIVE_DRIFT * self.model.floats.precision.gap_at(claimed)
        })
    }
}
