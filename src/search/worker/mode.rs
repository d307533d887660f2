//! How freely a solver may branch, and the branchers that it has.

use super::steps::ObjectiveSteps;
use crate::search::branching::{AnnotatedSearch, DiverseSearch, FreeSearch, RelaxedSearch};

pub(super) enum Mode {
    /// Follows the model's annotation to the letter.
    Annotation,
    /// May depart from it: towards the incumbent, and by longer steps of the objective.
    Free,
    /// As free, with strategies taking turns. One of them branches in random orders.
    Portfolio(Box<DiverseSearch>),
}

impl Mode {
    pub fn is_free(&self) -> bool {
        !matches!(self, Self::Annotation)
    }

    pub fn diverse(&mut self) -> Option<&mut DiverseSearch> {
        match self {
            Self::Portfolio(diverse) => Some(diverse),
            Self::Annotation | Self::Free => None,
        }
    }
}

/// The sources of decisions that every mode has.
pub(super) struct Branchers {
    pub steps: ObjectiveSteps,
    pub annotation: AnnotatedSearch,
    pub relaxed: RelaxedSearch,
    /// Fixes whatever the others leave open.
    pub free: FreeSearch,
}
