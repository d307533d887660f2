//! Constraints that read an array as a function between two sets.

use std::collections::BTreeSet;

use super::family::{Family, largest};
use crate::model::{Assignment, VarId};

/// The sets are given by a Boolean for each possible member.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mapping {
    /// Each variable, and whether its index is in the first set.
    pub sources: Box<[(VarId, VarId)]>,
    /// Each value, in strictly ascending order, and whether it is in the second set.
    pub targets: Box<[(i64, VarId)]>,
    pub kind: MappingKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MappingKind {
    /// The second set is the image of the first.
    Range,
    /// The first set is the preimage of the second.
    Roots,
}

impl Family for Mapping {
    fn holds(&self, values: &Assignment) -> bool {
        let targets: BTreeSet<i64> =
            self.targets.iter().filter(|it| values[it.1] != 0).map(|it| it.0).collect();
        let mut sources =
            self.sources.iter().map(|&(variable, is_in)| (values[variable], values[is_in] != 0));
        match self.kind {
            MappingKind::Range => targets == sources.filter(|it| it.1).map(|it| it.0).collect(),
            MappingKind::Roots => sources.all(|(value, is_in)| is_in == targets.contains(&value)),
        }
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        let sources = self.sources.iter_mut().flat_map(|(variable, is_in)| [variable, is_in]);
        sources.chain(self.targets.iter_mut().map(|target| &mut target.1)).for_each(visit);
    }

    fn largest_constant(&self) -> i128 {
        largest(self.targets.iter().map(|it| it.0))
    }
}
