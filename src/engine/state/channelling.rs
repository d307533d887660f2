//! Keeping an integer's bounds, gaps and equality literals in step.

use super::{Conflict, Reason, State};
use crate::engine::{IntVar, Lit};

impl State {
    /// At the root, removes all values outside some ascending, separate ranges.
    pub(in crate::engine) fn restrict(
        &mut self,
        var: IntVar,
        ranges: &[(i64, i64)],
    ) -> Result<(), Conflict> {
        debug_assert!(self.level() == 0 && !var.is_twin());
        let (low, high) = (self.var_lower(var), self.var_upper(var));
        let starts = [i64::MIN].into_iter().chain(ranges.iter().map(|r| r.1.saturating_add(1)));
        let ends = ranges.iter().map(|range| range.0.saturating_sub(1)).chain([i64::MAX]);
        let mut gaps: Vec<_> = starts
            .zip(ends)
            .map(|(from, to)| (from.max(low), to.min(high)))
            .filter(|(from, to)| from <= to)
            .chain(self.sides[var.index()].gaps.iter().copied())
            .collect();
        gaps.sort_unstable();
        gaps.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        self.sides[(-var).index()].gaps = gaps.iter().rev().map(|gap| (-gap.1, -gap.0)).collect();
        self.sides[var.index()].gaps = gaps.into();
        for side in [var, -var] {
            self.raise(side, self.past_gap(side, self.var_lower(side)), Reason::Decision)?;
        }
        // Take the values in gaps out of the table, or `size` would count them as missing twice.
        for (value, lit) in std::mem::take(&mut self.encodings[var.integer()].values.entries) {
            if self.gap_at(var, value).is_some() {
                self.assert_lit(!lit, Reason::Decision)?;
                self.encodings[var.integer()].false_values -= 1;
            } else {
                self.encodings[var.integer()].values.entries.push((value, lit));
            }
        }
        Ok(())
    }

    /// Makes the equality literals agree with a lower bound that has risen from `old`.
    pub(in crate::engine) fn channel_bound(
        &mut self,
        var: IntVar,
        old: i64,
    ) -> Result<(), Conflict> {
        let table = &self.encodings[var.integer()].values;
        if table.entries.is_empty() {
            return Ok(());
        }
        let new = self.var_lower(var);
        let (passed, reached) = table.crossing(var, old, new);
        for index in passed {
            let (_, lit) = self.encodings[var.integer()].values.entries[index];
            self.assert_lit(!lit, Reason::Bounds)?;
        }
        match reached {
            Some(lit) if self.is_false(lit) => self.raise(var, new + 1, Reason::Excluded(!lit)),
            Some(lit) if self.var_upper(var) == new => self.assert_lit(lit, Reason::Bounds),
            _ => Ok(()),
        }
    }

    /// Makes the bounds agree with a true literal `var = value`.
    pub(in crate::engine) fn channel_equal(
        &mut self,
        lit: Lit,
        var: IntVar,
        value: i64,
    ) -> Result<(), Conflict> {
        self.raise(var, value, Reason::Lit(lit))?;
        self.raise(-var, -value, Reason::Lit(lit))
    }

    /// Makes the bounds agree with a true literal `var ≠ value`.
    pub(in crate::engine) fn channel_not_equal(
        &mut self,
        lit: Lit,
        var: IntVar,
        value: i64,
    ) -> Result<(), Conflict> {
        if self.var_lower(var) == value {
            self.raise(var, value + 1, Reason::Excluded(lit))
        } else if self.var_upper(var) == value {
            self.raise(-var, 1 - value, Reason::Excluded(lit))
        } else {
            Ok(())
        }
    }
}
