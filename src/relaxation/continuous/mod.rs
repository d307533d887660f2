//! Linear programs with continuous columns.
//!
//! Lowering leaves a `system` of rows and functions. Its `completion` finds values for the floats
//! once all integers are fixed, or shows that there are none. The `mixed` relaxation adds the
//! integers' own rows, and bounds the nodes above that. Both are a `program` on the simplex, which
//! only suggests: nothing is inferred but from a `certificate` that allows for rounding. What
//! that leaves in doubt is decided in `exact` fractions.

mod certificate;
mod completion;
mod envelopes;
mod exact;
mod local;
mod mixed;
mod point;
mod program;
mod propagator;
mod rounding;
mod separation;
mod system;

pub use completion::{Completion, Progress};
pub use mixed::MixedLp;
pub use system::{RealRow, System};
