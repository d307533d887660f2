//! Limits on how often values are taken, which may be broken at a cost or apply to some variables.

use super::family::{Family, largest, total};
use crate::model::{Assignment, VarId};

/// `0 ≤ least ≤ most`. The quotas of one scope ascend by value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Quota {
    pub value: i64,
    pub least: i64,
    pub most: i64,
}

/// How the total overflow and the total underflow make a violation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The greater of them, which is how many variables would have to change.
    Variables,
    /// Their sum.
    Values,
}

/// A value without a quota may be taken any number of times.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Quotas {
    /// The violation of the quotas is at most `violation`.
    Soft { variables: Box<[VarId]>, quotas: Box<[Quota]>, measure: Measure, violation: VarId },
    /// Each variable comes with the number of its scope: from 1 on, or 0 for none. The variables
    /// of each scope meet its quotas.
    Open { members: Box<[(VarId, VarId)]>, scopes: Box<[Box<[Quota]>]> },
}

/// The total overflow and the total underflow.
fn misses(quotas: &[Quota], taken: &[i64]) -> (i64, i64) {
    quotas.iter().fold((0, 0), |(over, under), quota| {
        let count = taken.iter().filter(|&&value| value == quota.value).count() as i64;
        (over + (count - quota.most).max(0), under + (quota.least - count).max(0))
    })
}

impl Family for Quotas {
    fn holds(&self, values: &Assignment) -> bool {
        match self {
            Self::Soft { variables, quotas, measure, violation } => {
                let (over, under) = misses(quotas, &values.of(variables).collect::<Vec<_>>());
                match measure {
                    Measure::Variables => over.max(under) <= values[*violation],
                    Measure::Values => over + under <= values[*violation],
                }
            }
            Self::Open { members, scopes } => {
                let is_met = |(quotas, number): (&[Quota], i64)| {
                    let inside = members.iter().filter(|it| values[it.1] == number);
                    misses(quotas, &inside.map(|it| values[it.0]).collect::<Vec<_>>()) == (0, 0)
                };
                members.iter().all(|it| (0..=scopes.len() as i64).contains(&values[it.1]))
                    && scopes.iter().map(|quotas| &quotas[..]).zip(1..).all(is_met)
            }
        }
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Soft { variables, violation, .. } => {
                variables.iter_mut().chain([violation]).for_each(visit);
            }
            Self::Open { members, .. } => {
                members.iter_mut().flat_map(|(variable, scope)| [variable, scope]).for_each(visit);
            }
        }
    }

    fn largest_constant(&self) -> i128 {
        match self {
            Self::Soft { quotas, .. } => largest(quotas.iter().map(|it| it.value))
                .max(total(quotas.iter().map(|it| it.least))),
            Self::Open { scopes, .. } => {
                largest(scopes.iter().flatten().map(|it| it.value)) + scopes.len() as i128
            }
        }
    }
}
