//! Rounding cuts on sums of several rows (Marchand and Wolsey, *Aggregation and Mixed Integer
//! Rounding to Solve MIPs*).
//!
//! A *path* starts at one row, and keeps adding a row that cancels a column which lies strictly
//! between its bounds. The sum is rounded after each step. The paper cancels continuous columns.
//! Ours are all integers, so the *wide* ones, with more than two values, take that part.

use super::aggregation::{Aggregation, Side};
use super::mir::Equation;
use super::{EPSILON, Found, Point};
use crate::relaxation::row::Row;

/// A path adds up at most this many rows, not counting variable bounds. Longer paths reach cuts
/// that span more stages of a model, but take longer and give denser cuts.
const LONGEST_PATH: usize = 6;
/// A row with more terms is never on a path. A higher limit makes the sums, and their cuts, denser.
const LONGEST_ROW: usize = 500;
/// A row whose bound is further than this from the point may start a path, but isn't added to one.
/// Its slack would use up the violation that rounding gains.
const LARGEST_GAP: f64 = 0.1;

/// Follows a path from each row. This finds flow covers, the (l, S) inequalities of lot sizing, and
/// similar cuts.
pub fn aggregated_mir(rows: &[&Row], point: &Point, found: &mut Found) {
    let network = Network::new(rows, point, found);
    let deadline = found.deadline();
    for start in 0..network.sides.len() {
        if found.ticks < deadline {
            network.follow(start, found);
        }
    }
}

/// The rows, indexed by the wide columns through which a path can go from one to the next.
struct Network<'a> {
    point: &'a Point<'a>,
    /// The rows that can be on a path, those with the fewest loose columns first.
    sides: Vec<Side<'a>>,
    /// Sorted pairs of an inner column and the index of a nearly tight side that contains it.
    occurrences: Vec<(u32, usize)>,
    /// By column: its tightest variable bound, which is a row like `column ≤ M · other`, and how
    /// far the column is from that bound at the point.
    variable_bounds: Vec<Option<(Side<'a>, f64)>>,
}

impl<'a> Network<'a> {
    fn new(rows: &[&'a Row], point: &'a Point, found: &mut Found) -> Self {
        let variable_bounds = vec![None; point.bounds.len()];
        let mut network =
            Self { point, sides: Vec::new(), occurrences: Vec::new(), variable_bounds };
        let mut sides = Vec::new();
        for row in rows.iter().filter(|row| row.terms.len() <= LONGEST_ROW) {
            found.spend(3 * row.terms.len());
            let Some(side) = Side::nearest(row, point.values) else { continue };
            if let Some((column, coefficient)) = bounded_column(row, point) {
                let room = side.slack / coefficient.unsigned_abs() as f64;
                let nearest = &mut network.variable_bounds[column as usize];
                if nearest.is_none_or(|(_, least)| room < least) {
                    *nearest = Some((side, room));
                }
            } else if row.terms.iter().any(|term| point.width(term.0) > 1) {
                sides.push(side);
            }
        }
        sides.sort_by_cached_key(|side| {
            let loose = side.terms().filter(|term| network.is_loose(term.0));
            loose.count() + usize::from(side.slack > EPSILON)
        });
        let mut occurrences = Vec::new();
        for (place, side) in sides.iter().enumerate() {
            if side.slack <= LARGEST_GAP * side.norm {
                let inner = side.terms().filter(|term| network.is_inner(term.0));
                occurrences.extend(inner.map(|term| (term.0, place)));
            }
        }
        occurrences.sort_unstable();
        Self { sides, occurrences, ..network }
    }

    /// Whether a column is wide, and lies strictly between its constant bounds.
    fn is_inner(&self, column: u32) -> bool {
        self.point.width(column) > 1 && self.point.nearest_bound(column).distance > EPSILON
    }

    /// Whether a column is inner, and isn't at a variable bound either.
    fn is_loose(&self, column: u32) -> bool {
        self.is_inner(column)
            && self.variable_bounds[column as usize].is_none_or(|it| it.1 > EPSILON)
    }

    /// Follows the path from one row. Each step cancels an inner column, a loose one if possible.
    fn follow(&self, start: usize, found: &mut Found) -> Option<()> {
        let mut path = vec![start];
        let mut aggregation = Aggregation::new(vec![(1, self.sides[start])], self.point)?;
        loop {
            self.round(&aggregation, found);
            (path.len() < LONGEST_PATH).then_some(())?;
            let steps = aggregation.sum.terms.iter().filter_map(|&(column, _)| {
                let first = self.occurrences.partition_point(|it| it.0 < column);
                let own = self.occurrences[first..].iter().take_while(|it| it.0 == column);
                own.copied().find(|it| !path.contains(&it.1))
            });
            let (column, next) = steps.min_by_key(|step| (!self.is_loose(step.0), step.1))?;
            path.push(next);
            aggregation = aggregation.eliminate(&[(column, self.sides[next])], self.point)?;
            found.spend(aggregation.size());
        }
    }

    /// Substitutes variable bounds into the sum, and rounds it. The first try substitutes a bound
    /// where it is at least as near as the column's constant bounds. The second also does so for
    /// every other column that isn't at a constant bound.
    fn round(&self, aggregation: &Aggregation<'a>, found: &mut Found) {
        let mut tried = None;
        for is_eager in [false, true] {
            let substitutions = aggregation.sum.terms.iter().filter_map(|&(column, _)| {
                let (side, room) = self.variable_bounds[column as usize]?;
                let distance = self.point.nearest_bound(column).distance;
                (room <= distance + EPSILON || is_eager && distance > EPSILON)
                    .then_some((column, side))
            });
            let substitutions: Vec<_> = substitutions.collect();
            if tried.replace(substitutions.len()) != Some(substitutions.len())
                && let Some(substituted) = aggregation.eliminate(&substitutions, self.point)
                && let Some(equation) = Equation::new(&substituted, self.point, found)
            {
                equation.round(self.point, found);
            }
        }
    }
}

/// If a row is a variable bound, returns the term of the column that it bounds. Such a row has two
/// terms, and the one with the smaller coefficient is wide.
fn bounded_column(row: &Row, point: &Point) -> Option<(u32, i64)> {
    let &[a, b] = &*row.terms else { return None };
    let [small, large] = if a.1.unsigned_abs() < b.1.unsigned_abs() { [a, b] } else { [b, a] };
    let is_bound = small.1.unsigned_abs() < large.1.unsigned_abs();
    (is_bound && point.width(small.0) > 1).then_some(small)
}
