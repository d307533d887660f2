//! Keeps most columns of a wide LP out of its pivots.
//!
//! With 400 rows and 7,000 columns, nearly all of a pivot's work is pricing columns that are far too dear
//! to enter. So those with the largest reduced costs go **dormant**: they count as fixed, and nothing
//! updates them. Before any result is reported, they are priced once, and those that have become
//! attractive wake up.

use super::state::Simplex;
use super::variable::{DUAL_TOLERANCE, Side};

/// The cheapest columns, twice as many as there are rows and 100 more, are woken. Up to twice that many may
/// stay awake. With fewer, solves more often have to go on after they had seemed finished.
const COLUMNS_PER_ROW: usize = 2;
const SPARE_COLUMNS: usize = 100;

impl Simplex {
    /// From now on, columns may go dormant. Their reduced costs and [leeways](Self::leeway) are then unknown.
    pub fn allow_dormancy(&mut self) {
        self.allows_dormancy = true;
    }

    /// Call it when the pivots have come to an end, with no costs shifted. Returns whether a dormant column
    /// would have changed their result. It is then unsettled.
    pub(super) fn review_dormant(&mut self) -> bool {
        let wanted = COLUMNS_PER_ROW * self.slacks.len() + SPARE_COLUMNS;
        let is_wide = self.allows_dormancy && self.columns.len() > 3 * wanted;
        if !(is_wide || self.has_dormant) || self.reviewed_at == self.pivots {
            return false;
        }
        let mut rated = Vec::new();
        for &var in &self.columns {
            let variable = &self.vars[var];
            if variable.lower < variable.upper
                && variable.flip_range().is_finite()
                && self.sides[var] != Side::Basic
            {
                if self.sides[var] == Side::Fixed {
                    self.reduced_costs[var] = variable.cost - self.matrix.dot(var, &self.duals);
                    self.ticks += self.matrix.column(var).len() / 2;
                }
                let sign = if variable.value == variable.lower { 1.0 } else { -1.0 };
                rated.push((sign * self.reduced_costs[var], var));
            }
        }
        self.ticks += self.columns.len() + 2 * rated.len();
        let by_cost = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
        let (mut waking, mut dozing) = (f64::INFINITY, f64::INFINITY);
        if rated.len() > 3 * wanted {
            let (cheap, last, _) = rated.select_nth_unstable_by(2 * wanted, by_cost);
            (dozing, waking) = (last.0, cheap.select_nth_unstable_by(wanted, by_cost).1.0);
        }
        let mut has_mattered = false;
        for (cost, var) in rated {
            let is_at_lower = self.vars[var].value == self.vars[var].lower;
            if self.sides[var] != Side::Fixed && cost > dozing.max(DUAL_TOLERANCE) {
                self.set_side(var, Side::Fixed);
            } else if self.sides[var] == Side::Fixed && cost <= waking.max(DUAL_TOLERANCE) {
                self.set_side(var, if is_at_lower { Side::Lower } else { Side::Upper });
                if cost < -DUAL_TOLERANCE {
                    self.unsettled.insert(var);
                    has_mattered = true;
                }
            }
        }
        (self.has_dormant, self.reviewed_at) = (dozing.is_finite(), self.pivots);
        has_mattered
    }

    /// Returns whether any column was dormant.
    pub(super) fn wake_all(&mut self) -> bool {
        let is_dormant = |&&var: &&usize| {
            self.sides[var] == Side::Fixed && self.vars[var].lower < self.vars[var].upper
        };
        let dormant = self.columns.iter().filter(|_| self.has_dormant).filter(is_dormant);
        dormant.for_each(|&var| self.unsettled.insert(var));
        self.ticks += self.columns.len();
        std::mem::take(&mut self.has_dormant)
    }
}
