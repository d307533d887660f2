//! Rows that others make needless, and rows of floats that can be tighter.

use std::hash::{DefaultHasher, Hash, Hasher};

use hashbrown::HashMap;

use super::exact;
use super::matrix::{Activity, Fate, Kind, Matrix, Row};
use crate::model::VarId;
use crate::real::{Interval, ROOM};

/// Bounds are propagated through the rows of floats this many times, to find how large a big-M has to be.
const SWEEPS: usize = 2;
/// A coefficient is replaced only if that takes off more than 1% of it.
const LEAST_GAIN: f64 = 0.01;

/// The bound of `other` in the units of `row`, and whether it is an upper one there. `None` unless the two
/// have exactly the same direction.
fn restated(other: &Row, row: &Row) -> Option<(f64, bool)> {
    let (own, theirs) = (row.terms[0].0, other.terms[0].0);
    let scaled = |it: f64| exact::less_product(0.0, [own, it], -theirs);
    let mut pairs = row.terms.iter().zip(&other.terms);
    (row.terms.len() == other.terms.len()
        && pairs.all(|(a, b)| a.1 == b.1 && scaled(b.0) == Some(a.0)))
    .then_some(())?;
    Some((scaled(other.bound)?, own * theirs > 0.0))
}

/// Of two parallel rows, drops the one that the other implies. Two that meet become an equation. Returns how
/// many are gone.
pub fn drop_parallel(matrix: &mut Matrix) -> usize {
    let (mut seen, mut dropped) = (HashMap::<u64, Vec<usize>>::new(), 0);
    for at in 0..matrix.rows.len() {
        let row = &matrix.rows[at];
        if row.kind == Kind::Clause || row.terms.len() < 2 {
            continue;
        }
        let mut hasher = DefaultHasher::new();
        row.terms.iter().for_each(|it| {
            (row.kind, it.1, ((it.0 / row.terms[0].0) as f32).to_bits()).hash(&mut hasher)
        });
        let earlier = seen.entry(hasher.finish()).or_default();
        earlier.retain(|&it| matrix.rows[it].fate != Fate::Dropped);
        for &first in earlier.iter().take(2) {
            let (kept, row) = (&matrix.rows[first], &matrix.rows[at]);
            let Some((bound, is_upper)) = restated(row, kept).filter(|_| row.kind == kept.kind)
            else {
                continue;
            };
            let is_within = if is_upper { kept.bound <= bound } else { kept.bound >= bound };
            let needless = match (kept.is_equation, row.is_equation) {
                (true, true) if kept.bound == bound => at,
                (true, false) if is_within => at,
                (false, true) if bound <= kept.bound => first,
                (false, false) if is_upper && is_within => at,
                (false, false) if is_upper => first,
                (false, false) if bound == kept.bound => {
                    matrix.rows[first].is_equation = true;
                    matrix.note_change(first);
                    at
                }
                _ => continue,
            };
            (matrix.rows[needless].fate, dropped) = (Fate::Dropped, dropped + 1);
            break;
        }
        earlier.push(at);
    }
    dropped
}

/// Drops the rows of floats that the bounds imply, turns those with one term into bounds, and shrinks big-Ms.
/// Simplifying does as much for integers. Returns how many rows have changed.
pub fn tighten(matrix: &mut Matrix) -> usize {
    let is_open =
        |&at: &usize| matrix.rows[at].kind == Kind::Float && matrix.rows[at].fate == Fate::Kept;
    let rows = Vec::from_iter((0..matrix.rows.len()).filter(is_open));
    let implied = implied_bounds(&rows, matrix);
    let mut change = |&at: &usize| {
        let row = &matrix.rows[at];
        let is_slack = |&sign: &f64| {
            let (room, error) = Activity::of(-sign, &row.terms, row.bound, &matrix.bounds)
                .room(-sign * row.bound, 0.0);
            room + error <= 0.0
        };
        if row.signs().iter().all(is_slack) || make_bound(at, matrix).is_some() {
            matrix.rows[at].fate = Fate::Dropped;
            return true;
        }
        shrink_big_m(at, &implied, matrix).is_some()
    };
    rows.iter().filter(|it| change(it)).count()
}

fn make_bound(at: usize, matrix: &mut Matrix) -> Option<()> {
    let row = &matrix.rows[at];
    let &[(weight, variable)] = &row.terms[..] else { return None };
    let end = exact::less_product(0.0, [row.bound, 1.0], -weight)?;
    let allowed = match (row.is_equation, weight > 0.0) {
        (true, _) => Interval::point(end),
        (false, true) => Interval::at_most(end),
        (false, false) => Interval::new(end, f64::INFINITY),
    };
    let range = matrix.bounds[variable.index()].meet(allowed);
    (matrix.model.is_float(variable) && matrix.is_open_range(variable) && !range.is_empty())
        .then_some(())?;
    matrix.set_range(variable, range);
    matrix.columns[variable.index()].is_stale = true;
    Some(())
}

/// Bounds that every solution keeps to, by variable. They aren't stored, as the LP would take them for the
/// model's own.
fn implied_bounds(rows: &[usize], matrix: &Matrix) -> Vec<Interval> {
    let mut bounds = matrix.bounds.clone();
    for row in (0..SWEEPS).flat_map(|_| rows).map(|&it| &matrix.rows[it]) {
        for &sign in row.signs() {
            let least = Activity::of(sign, &row.terms, row.bound, &bounds);
            for &(weight, variable) in row.terms.iter().filter(|it| matrix.model.is_float(it.1)) {
                let range = &mut bounds[variable.index()];
                let (room, error) =
                    least.room(sign * row.bound, range.least_multiple(sign * weight));
                let mut limit = (room + error) / weight.abs();
                limit += if weight.abs() == 1.0 && error == 0.0 { 0.0 } else { ROOM * limit.abs() };
                let allowed = if sign * weight > 0.0 {
                    Interval::at_most(limit)
                } else {
                    Interval::new(-limit, f64::INFINITY)
                };
                *range = Some(range.meet(allowed)).filter(|it| !it.is_empty()).unwrap_or(*range);
            }
        }
    }
    bounds
}

/// One value of a Boolean may leave its row more room than the other terms can use.
fn shrink_big_m(at: usize, bounds: &[Interval], matrix: &mut Matrix) -> Option<()> {
    let row = &matrix.rows[at];
    let (excess, error) = Activity::of(-1.0, &row.terms, row.bound, bounds).room(-row.bound, 0.0);
    let excess = exact::short_above(
        Some(excess + error).filter(|it| it.is_finite() && *it > 0.0 && !row.is_equation)?,
    );
    let is_loose =
        |it: &(f64, VarId)| excess < (1.0 - LEAST_GAIN) * it.0.abs() && matrix.is_boolean(it.1);
    let place = row.terms.iter().position(is_loose)?;
    let weight = row.terms[place].0;
    let bound =
        if weight > 0.0 { exact::sum(exact::sum(row.bound, -weight)?, excess)? } else { row.bound };
    (matrix.rows[at].terms[place].0, matrix.rows[at].bound) = (excess.copysign(weight), bound);
    matrix.note_change(at);
    Some(())
}
