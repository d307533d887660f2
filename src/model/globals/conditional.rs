//! Problems whose variables may be inactive: what activates them, and how their pairs are liked.

use std::sync::Arc;

use super::family::{Family, largest};
use crate::model::{Assignment, VarId, position};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Conditional {
    /// The true Booleans of `active` are exactly those that the rules reach, starting from none.
    Activity { active: Box<[VarId]>, rules: Box<[Activation]> },
    /// `level` is the entry at `row` and `column`, both from 0, of a table that comes row by row.
    LevelTable { row: VarId, column: VarId, width: usize, levels: Arc<[i32]>, level: VarId },
}

/// Activates `target` if the condition is true and all sources are active.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Activation {
    pub sources: Box<[usize]>,
    pub condition: VarId,
    pub target: usize,
}

impl Family for Conditional {
    fn holds(&self, values: &Assignment) -> bool {
        match self {
            Self::Activity { active, rules } => {
                let mut is_reached = vec![false; active.len()];
                let mut waiting: Vec<_> =
                    rules.iter().filter(|it| values[it.condition] == 1).collect();
                loop {
                    let count = waiting.len();
                    waiting.retain(|rule| {
                        let fires = rule.sources.iter().all(|&source| is_reached[source]);
                        is_reached[rule.target] |= fires;
                        !fires
                    });
                    if waiting.len() == count {
                        break values.of(active).eq(is_reached.into_iter().map(i64::from));
                    }
                }
            }
            Self::LevelTable { row, column, width, levels, level } => {
                let row = position(values[*row], 0, levels.len() / width);
                row.zip(position(values[*column], 0, *width)).is_some_and(|(row, column)| {
                    i64::from(levels[row * width + column]) == values[*level]
                })
            }
        }
    }

    fn visit_variables(&mut self, visit: &mut dyn FnMut(&mut VarId)) {
        match self {
            Self::Activity { active, rules } => {
                let conditions = rules.iter_mut().map(|rule| &mut rule.condition);
                active.iter_mut().chain(conditions).for_each(visit);
            }
            Self::LevelTable { row, column, level, .. } => {
                [row, column, level].into_iter().for_each(visit);
            }
        }
    }

    fn largest_constant(&self) -> i128 {
        match self {
            Self::Activity { .. } => 0,
            Self::LevelTable { levels, .. } => {
                largest(levels.iter().map(|&it| it.into())) + levels.len() as i128
            }
        }
    }
}
