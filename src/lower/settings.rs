//! The choices that lowering leaves to its caller.

use crate::propagators::ForwardCost;
use crate::relaxation::Room;

/// The rule by which encodings are chosen. Tests force those of large constraints on small ones,
/// where brute force can check them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encodings {
    BySize,
    /// No clauses on values where a propagator will do.
    #[cfg(test)]
    Propagators,
    /// The same, and each constraint counts as one of the largest.
    #[cfg(test)]
    Largest,
}

impl Encodings {
    /// The size from which something counts as large, where that is `usual` outside tests.
    pub fn threshold(self, usual: u64) -> u64 {
        #[cfg(test)]
        if self == Self::Largest {
            return 0;
        }
        usual
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// A variable without a bound on one side gets this one, or its negation.
    pub implicit_bound: i64,
    pub encodings: Encodings,
    pub forward_cost: ForwardCost,
    /// How much the outline of a relaxation may hold. By default there is no outline.
    pub room: Room,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            implicit_bound: 1 << 62,
            encodings: Encodings::BySize,
            forward_cost: ForwardCost::default(),
            room: Room::default(),
        }
    }
}
