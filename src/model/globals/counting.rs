//! Constraints on how often values are taken.

use std::collections::BTreeSet;

use super::Indexed;
use super::family::{Family, largest};
use crate::model::constraint::entry;
use crate::model::{Assignment, IntSet, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Counting {
    /// No value outside `except` is taken twice.
    AllDifferent { variables: Box<[VarId]>, except: IntSet, on_domains: bool },
    /// `forward[i] = j` exactly if `backward[j] = i`, and all values are indices.
    Inverse { forward: Indexed, backward: Indexed },
    /// Each value of the cover is taken its amount of times; if `is_closed`, no other is taken.
    Cardinality { variables: Box<[VarId]>, cover: Box<[(i64, Amount)]>, is_closed: bool },
    /// The number of variables that equal `value` stands in a relation to `limit`.
    Count { variables: Box<[VarId]>, value: VarId, relation: CountRelation, limit: VarId },
    /// `count` variables take a value of the set.
    Among { variables: Box<[VarId]>, set: IntSet, count: VarId },
    /// The variables take `count` different values.
    DistinctValues { variables: Box<[VarId]>, count: VarId },
}

/// What a count has to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Amount {
    Exactly(VarId),
    Between(i64, i64),
}

/// How a count compares with its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CountRelation {
    Equal,
    NotEqual,
    AtMost,
    Less,
    AtLeast,
    Greater,
}

impl Amount {
    fn allows(self, amount: i64, values: &Assignment) -> bool {
        match self {
            Self::Exactly(variable) => amount == values[variable],
            Self::Between(low, high) => (low..=high).contains(&amount),
        }
    }

    fn variable_mut(&mut self) -> Option<&mut VarId> {
        if let Self::Exactly(variable) = self { Some(variable) } else { None }
    }
}

impl CountRelation {
    fn holds(self, count: i64, limit: i64) -> bool {
        match self {
            Self::Equal => count == limit,
            Self::NotEqual => count != limit,
            Self::AtMost => count <= limit,
            Self::Less => count < limit,
            Self::AtLeast => count >= limit,
            Self::Greater => count > limit,
        }
    }
}

impl Family for Counting {
    fn holds(&self, values: &Assignment) -> bool {
        let occurrences = |variables: &[VarId], value: i64| {
            values.of(variables).filter(|&taken| taken == value).count() as i64
        };
        match self {
            Self::AllDifferent { variables, except, .. } => {
                let mut taken = BTreeSet::new();
                values.of(variables).all(|value| except.contains(value) || taken.insert(value))
            }
            Self::Inverse { forward, backward } => {
                [(forward, backward), (backward, forward)].into_iter().all(|(there, back)| {
                    values.of(&there.variables).enumerate().all(|(position, index)| {
                        entry(&back.variables, back.first, index)
                            .is_some_and(|&home| there.position(values[home]) == Some(position))
                    })
                })
            }
            Self::Cardinality { variables, cover, is_closed } => {
                let is_covered = |value: i64| cover.iter().any(|entry| entry.0 == value);
                let is_met = |&(value, amount): &(i64, Amount)| {
                    amount.allows(occurrences(variables, value), values)
                };
                cover.iter().all(is_met) && (!is_closed || values.of(variables).all(is_covered))
            }
            Self::Count { variables, value, relation, limit } => {
                relation.holds(occurrences(variables, values[*value]), values[*limit])
            }
            Self::Among { variables, set, count } => {
                values.of(variables).filter(|&it| set.contains(it)).count() as i64 == values[*count]
            }
            Self::DistinctValues { variables, count } => {
                values.of(variables).collect::<BTreeSet<_>>().len() as i64 == values[*count]
            }
        }
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::AllDifferent { variables, .. } => variables.iter_mut().for_each(visit),
            Self::Inverse { forward, backward } => {
                forward.variables.iter_mut().chain(&mut backward.variables).for_each(visit);
            }
            Self::Cardinality { variables, cover, .. } => {
                let counts = cover.iter_mut().filter_map(|entry| entry.1.variable_mut());
                variables.iter_mut().chain(counts).for_each(visit);
            }
            Self::Count { variables, value, limit, .. } => {
                variables.iter_mut().chain([value, limit]).for_each(visit);
            }
            Self::Among { variables, count, .. } | Self::DistinctValues { variables, count } => {
                variables.iter_mut().chain([count]).for_each(visit);
            }
        }
    }

    fn largest_constant(&self) -> i128 {
        match self {
            Self::AllDifferent { except: set, .. } | Self::Among { set, .. } => set.largest_end(),
            Self::Inverse { forward, backward } => largest([forward.first, backward.first]),
            Self::Cardinality { cover, .. } => largest(cover.iter().map(|it| it.0)),
            Self::Count { .. } | Self::DistinctValues { .. } => 0,
        }
    }
}
