//! Solves an equation for one of its variables, and puts that into the other rows.
//!
//! The variable's bounds become rows, unless the equation implies them. So it pays for one that is
//! **implied free**, for a slack, and for one of a pair, whose bounds pass to the other.

use super::exact::{self, LARGEST_EXACT};
use super::matrix::{Fate, Kind, Matrix};
use crate::model::{Undo, VarId};
use crate::real::Interval;

/// A float's coefficient must be at least a hundredth of the largest in its row and in its column. Dividing
/// by a smaller one would magnify the errors that the tolerance allows.
const LEAST_PIVOT: f64 = 0.01;
/// Nor may the row's numbers be over a million times that coefficient, or a small float would be left with the
/// last digits of a large one.
const LARGEST_RATIO: f64 = 1e6;
/// A variable in more rows than this is left alone, as it would seldom save any nonzeros.
const MOST_ENTRIES: usize = 12;

/// Returns how many variables are gone.
pub fn substitute(matrix: &mut Matrix) -> usize {
    let mut count = 0;
    for at in 0..matrix.rows.len() {
        let row = &matrix.rows[at];
        if !row.is_equation
            || row.fate != Fate::Kept
            || row.terms.len() < 2
            || row.terms.iter().any(|it| matrix.is_altered(it.1))
        {
            continue;
        }
        let largest = row.terms.iter().fold(0.0, |most, it| it.0.abs().max(most));
        let least_size = |it: &(f64, VarId)| (it.0 * matrix.bounds[it.1.index()].clamp(0.0)).abs();
        let size = row.bound.abs() + row.terms.iter().map(least_size).sum::<f64>();
        let least_pivot = f64::max(LEAST_PIVOT * largest, size / LARGEST_RATIO);
        let plans = row
            .terms
            .iter()
            .filter_map(|&(weight, it)| Some((gain(at, (weight, it), least_pivot, matrix)?, it)));
        if let Some((_, variable)) = plans.max_by_key(|it| it.0) {
            count += usize::from(eliminate(at, variable, matrix).is_some());
        }
    }
    count
}

/// The directions in which a variable has a bound that its equation doesn't imply.
fn needed_bounds(at: usize, variable: VarId, matrix: &Matrix) -> impl Iterator<Item = f64> {
    [-1.0, 1.0]
        .into_iter()
        .filter(move |&it| matrix.implies_bound(&matrix.rows[at], variable, it).is_none())
}

/// How many nonzeros it would save. `None` if it can't be substituted, or shouldn't.
fn gain(
    at: usize,
    (weight, variable): (f64, VarId),
    least_pivot: f64,
    matrix: &Matrix,
) -> Option<usize> {
    let (row, column, is_float) =
        (&matrix.rows[at], &matrix.columns[variable.index()], matrix.model.is_float(variable));
    let is_pivot = if is_float {
        weight.abs() >= least_pivot
    } else {
        row.kind == Kind::Integer && weight.abs() == 1.0
    };
    let is_free = column.is_locked == [false; 2] && column.entries.len() <= MOST_ENTRIES;
    (is_pivot && is_free && matrix.is_open_range(variable) && !matrix.is_boolean(variable))
        .then_some(())?;
    // The objective's row costs the LP nothing, however long it is.
    let is_cost = |row: usize| {
        matrix.model.goal.objective().is_some_and(|it| matrix.rows[row].coefficient(it) != 0.0)
    };
    let others =
        column.entries.iter().filter(|it| it.0 != at && matrix.rows[it.0].fate != Fate::Dropped);
    let is_stable =
        |it: &(usize, f64)| !is_float || is_cost(it.0) || weight.abs() >= LEAST_PIVOT * it.1.abs();
    (!is_cost(at)
        && others.clone().all(|it| matrix.rows[it.0].kind != Kind::Clause && is_stable(it)))
    .then_some(())?;
    let (rows, rest) = (others.filter(|it| !is_cost(it.0)).count(), row.terms.len() - 1);
    let is_pair = rest == 1 && row.terms.iter().all(|it| matrix.model.is_float(it.1));
    match needed_bounds(at, variable, matrix).count() {
        _ if is_pair => Some(2),
        0 => (rest + 1 + rows).checked_sub(rows * rest),
        1 if rows == 0 => Some(1),
        _ => None,
    }
}

/// Changes nothing unless all new constants are exact.
fn eliminate(at: usize, variable: VarId, matrix: &mut Matrix) -> Option<()> {
    let (row, range) = (&matrix.rows[at], matrix.bounds[variable.index()]);
    let (pivot, bound) = (row.coefficient(variable), row.bound);
    let rest = Vec::from_iter(row.terms.iter().copied().filter(|it| it.1 != variable));
    let limit = |direction: f64| {
        let sign = -(pivot * direction).signum();
        let left = exact::less_product(bound, [pivot, matrix.end(variable, direction)], 1.0)?;
        Some((Vec::from_iter(rest.iter().map(|it| (sign * it.0, it.1))), sign * left))
    };
    let limits: Vec<_> = needed_bounds(at, variable, matrix).map(limit).collect::<Option<_>>()?;
    let update = |&(other, weight): &(usize, f64)| {
        let less = |base: f64, part: f64| {
            exact::less_product(base, [weight, part], pivot).filter(|it| it.abs() < LARGEST_EXACT)
        };
        let terms =
            rest.iter().map(|it| Some((less(matrix.rows[other].coefficient(it.1), it.0)?, it.1)));
        Some((other, terms.collect::<Option<Vec<_>>>()?, less(matrix.rows[other].bound, bound)?))
    };
    let others = matrix.columns[variable.index()]
        .entries
        .iter()
        .filter(|it| it.0 != at && matrix.rows[it.0].fate != Fate::Dropped);
    let updates: Vec<_> = others.map(update).collect::<Option<_>>()?;

    for (other, changed, bound) in updates {
        let row = &mut matrix.rows[other];
        for (weight, each) in changed.into_iter().chain([(0.0, variable)]) {
            let place = row.terms.partition_point(|it| it.1 < each);
            let old = usize::from(row.terms.get(place).is_some_and(|it| it.1 == each));
            row.terms.splice(place..place + old, (weight != 0.0).then_some((weight, each)));
        }
        (row.bound, row.fate) = (bound, Fate::Changed);
    }
    matrix.note_change(at);
    matrix.rows[at].fate = Fate::Dropped;
    limits.into_iter().for_each(|(terms, bound)| matrix.add_inequality(at, terms, bound));
    let others = rest.iter().map(|it| (it.0, matrix.typed(it.1))).collect();
    matrix.undos.push(Undo::Solve {
        variable: matrix.typed(variable),
        coefficient: pivot,
        others,
        bound,
        range,
    });
    matrix.set_range(variable, Interval::point(0.0));
    Some(())
}
