//! One file, or folder, for each constraint that is not just clauses.

mod all_different;
mod at_most_one;
mod differences;
mod element;
mod graphs;
mod linear;
mod linear_not_equal;
mod maximum;
mod notes;
mod occurs;
mod pace;
mod power;
mod product;
mod scheduling;
mod soft_precedence;
mod trial_order;

pub use all_different::{DifferentBounds, DifferentDomains, DifferentValues};
pub use at_most_one::AtMostOne;
pub use differences::{Difference, Differences};
pub use element::Element;
pub use graphs::{
    Acyclic, FewestTrees, Link, MostProperTrees, MostResourceTrees, Network, NoSubtour, Reachable,
    Sources,
};
pub use linear::{LinearAtMost, Term};
pub use linear_not_equal::LinearNotEqual;
pub use maximum::AtMostMaximum;
pub use occurs::{Occurs, Vertex};
pub use power::Power;
pub use product::Product;
pub use scheduling::soft::*;
pub use scheduling::{Sequencing, Task, Timetable, TimetableEdgeFinding};
pub use soft_precedence::{ForwardCost, SoftPrec, Subscription, Weights};
pub use trial_order::{Precedence, TrialOrder};
