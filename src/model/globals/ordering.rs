//! Constraints on the order of values, and on places in an array.

use super::Indexed;
use super::family::{Family, largest};
use crate::model::{Assignment, VarId};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Ordered {
    /// `left` comes before `right` in a dictionary, or equals it unless `is_strict`.
    Lexicographic { left: Box<[VarId]>, right: Box<[VarId]>, is_strict: bool },
    /// Each value of the chain occurs only after the one before it has.
    PrecedeChain { chain: Box<[i64]>, variables: Box<[VarId]> },
    /// The same for the chain 1, 2, 3, and so on.
    SequentialChain { variables: Box<[VarId]> },
    /// `index` names the first greatest term, or the first least one.
    Extremum { terms: Indexed, index: VarId, is_maximum: bool },
}

impl Family for Ordered {
    fn holds(&self, values: &Assignment) -> bool {
        match self {
            Self::Lexicographic { left, right, is_strict } => {
                let order = values.of(left).cmp(values.of(right));
                if *is_strict { order.is_lt() } else { order.is_le() }
            }
            Self::PrecedeChain { chain, variables } => chain.windows(2).all(|pair| {
                let first = |value: i64| values.of(variables).position(|taken| taken == value);
                first(pair[1]).is_none_or(|later| first(pair[0]).is_some_and(|it| it < later))
            }),
            Self::SequentialChain { variables } => {
                let extend =
                    |highest: i64, value: i64| (value - 1 <= highest).then(|| highest.max(value));
                values.of(variables).try_fold(0, extend).is_some()
            }
            Self::Extremum { terms, index, is_maximum } => {
                let ranked =
                    values.of(&terms.variables).map(|it| if *is_maximum { -it } else { it });
                let best = ranked.zip(0..).min().map(|(_, position)| position);
                best.is_some() && best == terms.position(values[*index])
            }
        }
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Lexicographic { left, right, .. } => left.iter_mut().chain(right).for_each(visit),
            Self::PrecedeChain { variables, .. } | Self::SequentialChain { variables } => {
                variables.iter_mut().for_each(visit);
            }
            Self::Extremum { terms, index, .. } => {
                terms.variables.iter_mut().chain([index]).for_each(visit);
            }
        }
    }

    fn largest_constant(&self) -> i128 {
        match self {
            Self::Extremum { terms, .. } => largest([terms.first]),
            Self::PrecedeChain { chain, .. } => largest(chain.iter().copied()),
            Self::Lexicographic { .. } | Self::SequentialChain { .. } => 0,
        }
    }
}
