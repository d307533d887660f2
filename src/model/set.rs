//! Set variables, and the constraints that define one set or number from others.

use super::constraint::entry;
use super::{Assignment, Model, VarId};

/// A set variable or a constant set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SetId(u32);

impl SetId {
    pub fn new(index: usize) -> Self {
        Self(u32::try_from(index).expect("fewer than 2^32 sets fit in memory"))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A Boolean for each element that the set may hold.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct SetVariable {
    /// In ascending order of the elements.
    pub members: Vec<(i64, VarId)>,
}

impl SetVariable {
    pub fn member(&self, element: i64) -> Option<VarId> {
        let position = self.members.binary_search_by_key(&element, |member| member.0).ok()?;
        Some(self.members[position].1)
    }

    /// The elements, in ascending order.
    pub fn value(&self, values: &Assignment) -> Vec<i64> {
        let present = self.members.iter().filter(|&&(_, member)| values[member] != 0);
        present.map(|&(element, _)| element).collect()
    }
}

/// Sets are ordered as their sorted lists of elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetComparison {
    Equal,
    NotEqual,
    Subset,
    Less,
    LessOrEqual,
}

impl SetComparison {
    pub(super) fn holds(self, left: &[i64], right: &[i64]) -> bool {
        match self {
            Self::Equal => left == right,
            Self::NotEqual => left != right,
            Self::Subset => left.iter().all(|element| right.binary_search(element).is_ok()),
            Self::Less => left < right,
            Self::LessOrEqual => left <= right,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SetOperation {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

impl SetOperation {
    fn keeps(self, in_left: bool, in_right: bool) -> bool {
        match self {
            Self::Union => in_left || in_right,
            Self::Intersection => in_left && in_right,
            Self::Difference => in_left && !in_right,
            Self::SymmetricDifference => in_left != in_right,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum SetConstraint {
    /// `result = left operation right`.
    Combine { operation: SetOperation, left: SetId, right: SetId, result: SetId },
    /// `size = |set|`.
    Cardinality { set: SetId, size: VarId },
    /// `result = array[index]`, where the array's indices start at `first`.
    Element { index: VarId, first: i64, array: Box<[SetId]>, result: SetId },
}

impl SetConstraint {
    pub(super) fn holds(&self, model: &Model, values: &Assignment) -> bool {
        let value = |set: &SetId| model.set(*set).value(values);
        match self {
            Self::Combine { operation, left, right, result } => {
                let sets = [left, right, result].map(value);
                sets.iter().flatten().all(|element| {
                    let has = |which: usize| sets[which].binary_search(element).is_ok();
                    operation.keeps(has(0), has(1)) == has(2)
                })
            }
            Self::Cardinality { set, size } => value(set).len() as i64 == values[*size],
            Self::Element { index, first, array, result } => {
                entry(array, *first, values[*index]).is_some_and(|set| value(set) == value(result))
            }
        }
    }

    pub(super) fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Combine { .. } => {}
            Self::Cardinality { size: variable, .. } | Self::Element { index: variable, .. } => {
                visit(variable);
            }
        }
    }

    pub(super) fn sets(&self) -> Vec<SetId> {
        match self {
            Self::Combine { left, right, result, .. } => vec![*left, *right, *result],
            Self::Cardinality { set, .. } => vec![*set],
            Self::Element { array, result, .. } => array.iter().chain([result]).copied().collect(),
        }
    }
}
