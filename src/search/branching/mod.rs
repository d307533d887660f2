//! Choosing the next decision.

mod annotation;
mod diverse;
mod floats;
mod fractional;
mod free;
mod order;
mod pseudo_costs;
mod relaxed;
mod splitting;
mod value_choice;
mod variable_choice;

pub(super) use annotation::AnnotatedSearch;
pub(super) use diverse::DiverseSearch;
pub(super) use fractional::INTEGRALITY;
pub(super) use free::FreeSearch;
pub(super) use relaxed::{Dive, RelaxedSearch};

/// Which branching decides first. Activity-based search fixes what it leaves open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brancher {
    Annotation,
    Diverse,
    Activity,
    /// By activity, with the values of the relaxation's solution.
    Guided,
    /// On the relaxation's fractional columns, for a small tree.
    PseudoCosts,
    /// On the same, for a good solution soon.
    Dive(Dive),
}

impl Brancher {
    pub fn needs_relaxation(self) -> bool {
        matches!(self, Self::Guided | Self::PseudoCosts | Self::Dive(_))
    }
}
