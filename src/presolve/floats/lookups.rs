//! Lookups in long arrays of constants, which stay lookups.

use std::sync::Arc;

use super::multiples::Rewriter;
use crate::model::{FloatConstraint, FloatSum, Guard, Relation, VarId, ordinals};
use crate::real::Interval;

/// A literal and a row for each entry give the relaxation the exact hull, and take 8 KB. From
/// 1,000 values of the index on, bounds have to do, as they do for an array of integers. A higher
/// limit buys a stronger relaxation with memory.
const LONG_LOOKUP: u64 = 1_000;

impl Rewriter {
    /// `None` unless the lookup is such a one. The index has to be within the array.
    pub(super) fn keep_long_lookup(
        &mut self,
        index: VarId,
        array: &Arc<[VarId]>,
        result: VarId,
    ) -> Option<()> {
        if self.model.domain(index).size() < LONG_LOOKUP {
            return None;
        }
        let hull = array.iter().try_fold(Interval::EMPTY, |hull, &entry| {
            Some(hull.hull(Interval::point(self.fixed(entry).filter(|it| it.is_finite())?)))
        })?;
        // The lookup is exact. A row leaves the room for rounding that the result's bounds need.
        let entry = self.model.add_float(ordinals(hull));
        let lookup = FloatConstraint::Element { index, array: Arc::clone(array), result: entry };
        self.model.constraints.push(lookup.into());
        let is_result = FloatSum::new([(1.0, entry), (-1.0, result)], Relation::Equal, 0.0);
        self.post_sum(Guard::Always, is_result);
        Some(())
    }
}
