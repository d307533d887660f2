//! Choosing the next decision.

mod annotation;
mod diverse;
mod floats;
mod fractional;
mod free;
mod order;
mod orders;
mod pseudo_costs;
mod relaxed;
mod splitting;
mod value_choice;
mod variable_choice;

pub(super) use annotation::AnnotatedSearch;
pub(super) use diverse::DiverseSearch;
pub(super) use fractional::INTEGRALITY;
pub(super) use free::FreeSearch;
pub(super) use orders::OrderSearch;
pub(super) use pseudo_costs::Branch;
pub(super) use relaxed::{Dive, RelaxedSearch};

/// Who makes a run's decisions. Activity-based search fixes whatever that leaves open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brancher {
    Annotation,
    Diverse,
    Activity,
    /// Puts the tasks of machines in order.
    Orders,
    /// Chooses the variable by activity, and its value from the LP's solution.
    Guided,
    /// Branches on a fractional column of the LP, chosen to keep the tree small.
    PseudoCosts,
    /// Rounds fractional columns, chosen to reach a good solution soon. Between two solves it rounds
    /// one, and one more for every so many.
    Dive(Dive, usize),
}

impl Brancher {
    pub fn needs_relaxation(self) -> bool {
        matches!(self, Self::Guided | Self::PseudoCosts | Self::Dive(..))
    }
}
