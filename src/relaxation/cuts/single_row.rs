//! The cuts that can be derived from one row alone.

use super::aggregation::{Aggregation, Side};
use super::covers::lifted_cover;
use super::inequality::Inequality;
use super::mir::Equation;
use super::recipe::Method;
use super::{EPSILON, Found, Point};
use crate::relaxation::row::Row;

/// The proof of a cover may need two cases for each coefficient above 1, so a traced one has at most 10 of those.
const MOST_TRACED_LIFTS: usize = 10;

/// Tries coefficient tightening, lifted covers and mixed-integer rounding on each row. The work for
/// each nonzero is bounded, so this needs no deadline.
pub fn single_row(rows: &[&Row], point: &Point, found: &mut Found) {
    let is_fractional = |&(column, _): &(u32, i64)| {
        let value = point.values[column as usize];
        (value - value.round()).abs() > EPSILON
    };
    for row in rows {
        found.spend(row.terms.len());
        // Alone, a row whose coefficients are all 1 or -1 has only integer vertices, so it gives no
        // cut.
        if row.terms.iter().all(|term| term.1.unsigned_abs() == 1)
            || !row.terms.iter().any(is_fractional)
        {
            continue;
        }
        for side in Side::both(row, point.values) {
            tightened(side, point, found);
        }
        let aggregation = Side::nearest(row, point.values)
            .and_then(|side| Aggregation::new(vec![(1, side)], point));
        if let Some(equation) = aggregation.and_then(|it| Equation::new(&it, point, found)) {
            equation.round(point, found);
        }
    }
}

/// Offers one side of a row with its coefficients tightened, and then a lifted cover of that.
fn tightened(side: Side, point: &Point, found: &mut Found) -> Option<()> {
    let mut inequality = side.inequality();
    found.spend(2 * inequality.terms.len());
    inequality.merge(point.bounds)?;
    if inequality.tighten(point.bounds)? {
        found.offer_by(|| Method::Tightening(side.inequality()), Some(inequality.clone()), point);
    }
    let is_provable =
        |it: &Inequality| it.terms.iter().filter(|it| it.1.abs() > 1).count() <= MOST_TRACED_LIFTS;
    let cover =
        lifted_cover(&inequality, point, found).filter(|it| !found.is_traced || is_provable(it));
    found.offer_by(|| Method::Cover(side.inequality()), cover, point).then_some(())
}
