//! The global constraints, by family, and what each one means.

mod conditional;
mod counting;
mod extensional;
mod graphs;
mod mapping;
mod ordering;
mod quotas;
mod scheduling;
mod soft_cumulative;
mod soft_precedence;

pub use conditional::{Activation, Conditional};
pub use counting::{Amount, CountRelation, Counting};
pub use extensional::{Automaton, DiagramEdge, Extensional};
pub use graphs::{Edge, Forest, Graphs, Shape, Subgraph};
pub use mapping::{Mapping, MappingKind};
pub use ordering::Ordered;
pub use quotas::{Measure, Quota, Quotas};
pub use scheduling::{Rectangle, Scheduling, Task};
pub use soft_cumulative::{Aggregate, SoftCumulative};
pub use soft_precedence::SoftPrecedence;

use super::{Assignment, Constraint, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Global {
    Conditional(Conditional),
    Counting(Counting),
    Extensional(Extensional),
    Graphs(Graphs),
    Mapping(Mapping),
    Ordered(Ordered),
    Quotas(Quotas),
    Scheduling(Scheduling),
    SoftCumulative(SoftCumulative),
    SoftPrecedence(SoftPrecedence),
}

impl Global {
    pub(super) fn holds(&self, values: &Assignment) -> bool {
        match self {
            Self::Conditional(constraint) => constraint.holds(values),
            Self::Counting(constraint) => constraint.holds(values),
            Self::Extensional(constraint) => constraint.holds(values),
            Self::Graphs(constraint) => constraint.holds(values),
            Self::Mapping(constraint) => constraint.holds(values),
            Self::Ordered(constraint) => constraint.holds(values),
            Self::Quotas(constraint) => constraint.holds(values),
            Self::Scheduling(constraint) => constraint.holds(values),
            Self::SoftCumulative(constraint) => constraint.holds(values),
            Self::SoftPrecedence(constraint) => constraint.holds(values),
        }
    }

    pub(super) fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Conditional(constraint) => constraint.visit_variables(visit),
            Self::Counting(constraint) => constraint.visit_variables(visit),
            Self::Extensional(constraint) => constraint.visit_variables(visit),
            Self::Graphs(constraint) => constraint.visit_variables(visit),
            Self::Mapping(constraint) => constraint.visit_variables(visit),
            Self::Ordered(constraint) => constraint.visit_variables(visit),
            Self::Quotas(constraint) => constraint.visit_variables(visit),
            Self::Scheduling(constraint) => constraint.visit_variables(visit),
            Self::SoftCumulative(constraint) => constraint.visit_variables(visit),
            Self::SoftPrecedence(constraint) => constraint.visit_variables(visit),
        }
    }
}

macro_rules! constraint_from_family {
    ($($family:ident),*) => {$(
        impl From<$family> for Constraint {
            fn from(constraint: $family) -> Self {
                Self::Global(Box::new(Global::$family(constraint)))
            }
        }
    )*};
}

constraint_from_family!(
    Conditional,
    Counting,
    Extensional,
    Graphs,
    Mapping,
    Ordered,
    Quotas,
    Scheduling,
    SoftCumulative,
    SoftPrecedence
);

/// An array of variables whose indices start at `first`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Indexed {
    pub variables: Box<[VarId]>,
    pub first: i64,
}

impl Indexed {
    /// The position that an index names, if it is in the array.
    pub fn position(&self, index: i64) -> Option<usize> {
        super::position(index, self.first, self.variables.len())
    }
}
