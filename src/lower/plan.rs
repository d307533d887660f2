//! Deciding from the whole model, before anything is posted, what is too large for the usual
//! encodings.

use std::cmp::Reverse;

use hashbrown::HashSet;

use super::Encodings;
use super::cells::{MOST_CELLS_OF_ONE, cells, is_constant, set_cells};
use super::element::LONG_ARRAY;
use super::overlaps::{self, SizedIntersection};
use crate::model::{Constraint, Model, VarId};

/// All constraints together may take so many cells. The largest give way first.
const MOST_CELLS: u64 = 6_000_000;
/// A constraint that takes fewer would save little, and lose most of its pruning.
const LEAST_CELLS: u64 = 5_000;
/// Constraints on sets are small and many, so they give way all together.
const MOST_SET_CELLS: u64 = 3_000_000;

pub(super) struct Plan {
    /// The numbers of the constraints that are lean, ascending.
    lean: Vec<usize>,
    /// The variables that index a long array of constants.
    long_indices: HashSet<VarId>,
    pub overlaps: Vec<SizedIntersection>,
    /// The numbers of the constraints that those stand for.
    overlap_parts: HashSet<usize>,
}

impl Plan {
    pub fn new(model: &Model, encodings: Encodings) -> Self {
        let mut sizes: Vec<(u64, usize)> = (model.constraints.iter().enumerate())
            .filter_map(|(index, constraint)| Some((cells(constraint, model)?, index)))
            .collect();
        sizes.sort_by_key(|size| Reverse(size.0));
        let mut total = sizes.iter().map(|size| size.0).fold(0, u64::saturating_add);
        let gives_way = |&&(cells, _): &&(u64, usize)| {
            let least = if total > MOST_CELLS { LEAST_CELLS } else { MOST_CELLS_OF_ONE };
            total = total.saturating_sub(cells);
            encodings.is_large(cells, least)
        };
        let mut lean: Vec<usize> = sizes.iter().take_while(gives_way).map(|it| it.1).collect();
        let on_sets = || {
            let numbered = model.constraints.iter().enumerate();
            numbered.filter_map(|(index, constraint)| Some((set_cells(constraint, model)?, index)))
        };
        if encodings.is_large(on_sets().map(|size| size.0).sum(), MOST_SET_CELLS) {
            lean.extend(on_sets().map(|size| size.1));
        }
        lean.sort_unstable();
        if !lean.is_empty() {
            log::info!("{} constraints are so large that they get a lean form", lean.len());
        }
        let long_index = |constraint: &Constraint| match *constraint {
            Constraint::Element { index, ref array, .. } => {
                let is_long = encodings.is_large(model.domain(index).size(), LONG_ARRAY);
                (is_long && is_constant(array, model)).then_some(index)
            }
            _ => None,
        };
        let long_indices = model.constraints.iter().filter_map(long_index).collect();
        let overlaps = overlaps::find(model, encodings);
        let overlap_parts = overlaps.iter().flat_map(|it| it.constraints).collect();
        Self { lean, long_indices, overlaps, overlap_parts }
    }

    pub fn is_lean(&self, constraint: usize) -> bool {
        self.lean.binary_search(&constraint).is_ok()
    }

    pub fn is_part_of_overlap(&self, constraint: usize) -> bool {
        self.overlap_parts.contains(&constraint)
    }

    pub fn is_long_index(&self, variable: VarId) -> bool {
        self.long_indices.contains(&variable)
    }
}
