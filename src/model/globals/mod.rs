//! The global constraints, by family, and what each one means.

mod conditional;
mod counting;
mod extensional;
mod family;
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
pub use family::{Family, largest};
pub use graphs::{Edge, Forest, Graphs, Shape, Subgraph};
pub use mapping::{Mapping, MappingKind};
pub use ordering::Ordered;
pub use quotas::{Measure, Quota, Quotas};
pub use scheduling::{Rectangle, Scheduling, Task};
pub use soft_cumulative::{Aggregate, SoftCumulative};
pub use soft_precedence::SoftPrecedence;

use super::{Constraint, VarId};

/// Makes [`Global`] of the list of families, so that a new one is named only once.
macro_rules! families {
    ($($family:ident),*) => {
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub enum Global {
            $($family($family)),*
        }

        impl Global {
            pub fn family(&self) -> &dyn Family {
                match self { $(Self::$family(it) => it),* }
            }

            pub(super) fn family_mut(&mut self) -> &mut dyn Family {
                match self { $(Self::$family(it) => it),* }
            }
        }

        $(impl From<$family> for Constraint {
            fn from(constraint: $family) -> Self {
                Self::Global(Box::new(Global::$family(constraint)))
            }
        })*
    };
}

families! {
    Conditional, Counting, Extensional, Graphs, Mapping, Ordered, Quotas, Scheduling, SoftCumulative,
    SoftPrecedence
}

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
