//! The columns' bounds at the root of the search, which are the only ones that a cut may rest on.

use crate::engine::{Base, State};
use crate::propagators::Real;
use crate::real::Interval;

pub struct Root {
    /// The engine's variable or literal, by column.
    pub bases: Vec<Base>,
    /// Whether a column is a continuous float. No integer row has such a column.
    pub is_float: Vec<bool>,
    /// The bounds by column, as of the LP's last solve at the root. The root may have tightened them
    /// since, which leaves them valid. Those of a float are ordinals, and are never read.
    pub bounds: Vec<(i64, i64)>,
    /// The columns whose values can still change: the unfixed integers, and all floats.
    pub open: Vec<u32>,
    floats: usize,
}

impl Root {
    /// Must be called at the root.
    pub fn new(bases: Vec<Base>, is_float: Vec<bool>, state: &State) -> Self {
        Self {
            bounds: bases.iter().map(|&base| state.bounds(base.into())).collect(),
            open: (0..bases.len() as u32).collect(),
            floats: is_float.iter().filter(|&&it| it).count(),
            bases,
            is_float,
        }
    }

    /// Must be called at the root.
    pub fn update(&mut self, state: &State) {
        debug_assert_eq!(state.level(), 0);
        self.open.retain(|&column| {
            let column = column as usize;
            let bounds @ (low, high) = state.bounds(self.bases[column].into());
            self.bounds[column] = bounds;
            low < high || self.is_float[column]
        });
    }

    /// A column's present bounds, as numbers.
    pub fn interval(&self, column: u32, state: &State) -> Interval {
        let at = column as usize;
        Real { int: self.bases[at].into(), is_float: self.is_float[at] }.interval(state)
    }

    pub fn intervals(&self, state: &State) -> Vec<Interval> {
        (0..self.bases.len() as u32).map(|it| self.interval(it, state)).collect()
    }

    pub fn open_integers(&self) -> usize {
        self.open.len() - self.floats
    }
}
