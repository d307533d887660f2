//! Columns that some optimum can do without.

use std::hash::{DefaultHasher, Hash, Hasher};

use hashbrown::HashMap;

use super::exact::{self, LARGEST_EXACT};
use super::matrix::{Fate, Kind, Matrix};
use super::slopes::Slopes;
use crate::model::{Undo, VarId};
use crate::real::Interval;

/// The search for dominating columns takes at most this many steps for each nonzero, and 100,000 more.
const STEPS_PER_NONZERO: usize = 60;
const SPARE_STEPS: usize = 100_000;

/// Dual fixing: a variable that nothing keeps from falling takes its lowest value. Returns how many do.
pub fn fix_unlocked(slopes: &Slopes, matrix: &mut Matrix) -> usize {
    let mut fix = |variable: VarId, direction: f64| {
        let is_free = slopes.may_move(variable, direction, matrix)
            && slopes.locks(variable, direction, matrix).next().is_none();
        // A variable that is in no row costs the search nothing.
        is_free
            && !matrix.columns[variable.index()].entries.is_empty()
            && matrix.fix(variable, direction)
    };
    let variables = (0..slopes.is_follower.len()).map(VarId::new);
    variables.filter(|&it| fix(it, -1.0) || fix(it, 1.0)).count()
}

/// A column is **dominated** if another does at least as well in every row, and can take its part. It is
/// then fixed. Returns how many are.
pub fn fix_dominated(slopes: &Slopes, matrix: &mut Matrix) -> usize {
    let nonzeros: usize = matrix.rows.iter().map(|it| it.terms.len()).sum();
    let (mut steps, mut fixed) = (0, 0);
    for direction in [1.0, -1.0] {
        // By column: a bit for each row that resists its rising, and for each that resists its falling.
        let signature = |variable: VarId| {
            [direction, -direction].map(|way| {
                slopes.locks(variable, way, matrix).fold(0_u64, |bits, it| bits | 1 << (it.0 % 64))
            })
        };
        let signatures = Vec::from_iter(matrix.model.variables().map(signature));
        for worse in matrix.model.variables() {
            let locks = slopes.locks(worse, -direction, matrix).map(|it| it.0);
            let is_open = slopes.may_move(worse, -direction, matrix) && matrix.is_open_range(worse);
            let Some(row) = locks.min_by_key(|&it| matrix.rows[it].terms.len()).filter(|_| is_open)
            else {
                continue;
            };
            steps += matrix.rows[row].terms.len();
            if steps > STEPS_PER_NONZERO * nonzeros + SPARE_STEPS {
                return fixed;
            }
            let [rising, falling] = signatures[worse.index()];
            let mut rivals = matrix.rows[row].terms.iter().map(|it| it.1).filter(|&it| {
                it != worse
                    && signatures[it.index()][0] & !rising == 0
                    && falling & !signatures[it.index()][1] == 0
            });
            let found = rivals.find_map(|better| {
                steps += matrix.columns[better.index()].entries.len();
                Some((better, takes_over([better, worse], direction, slopes, matrix)?))
            });
            if let Some((better, excess)) = found
                && matrix.fix(worse, -direction)
            {
                matrix.widen(better, direction, excess);
                fixed += 1;
            }
        }
    }
    fixed
}

/// Whether a solution stays one if `worse` goes back to its bound, and `better` goes on by as much, or as
/// far as it can. Returns by how much rounding errors may take that past its bound.
fn takes_over(
    [better, worse]: [VarId; 2],
    direction: f64,
    slopes: &Slopes,
    matrix: &Matrix,
) -> Option<f64> {
    let can_match = matrix.model.is_float(better) || !matrix.model.is_float(worse);
    (can_match && slopes.may_move(better, direction, matrix) && matrix.is_open_range(better))
        .then_some(())?;
    let entries = |it: VarId| matrix.columns[it.index()].entries.iter();
    let change = |row: usize| {
        direction * (matrix.rows[row].coefficient(better) - matrix.rows[row].coefficient(worse))
    };
    entries(better)
        .chain(entries(worse))
        .all(|it| !slopes.resists(it.0, change(it.0)))
        .then_some(())?;
    // A follower's bounds hold only as long as the others keep theirs, so they can't vouch for those.
    let mut witnesses = entries(better).filter(|it| !slopes.has_follower[it.0]);
    if let Some(excess) =
        witnesses.find_map(|it| matrix.implies_bound(&matrix.rows[it.0], better, direction))
    {
        return Some(excess);
    }
    // In a cover, the better one at its bound satisfies the rows by itself. The objective's row is none of them.
    let is_satisfied = |(at, _): (usize, f64)| {
        let (row, range) = (&matrix.rows[at], matrix.model.interval(better));
        let weight = row.coefficient(better);
        let (room, error) = row.least(-1.0).room(-row.bound, range.least_multiple(-weight));
        !row.is_equation
            && row.kind != Kind::Float
            && room + error + weight * matrix.end(better, direction) <= 0.0
    };
    slopes.locks(worse, -direction, matrix).all(is_satisfied).then_some(0.0)
}

/// Columns with the same coefficients in all rows become one, which stands for their sum. Returns how many
/// are gone.
pub fn merge_parallel(matrix: &mut Matrix) -> usize {
    let (mut seen, mut merged) = (HashMap::<u64, VarId>::new(), 0);
    let may_merge = matrix.incumbent.is_none();
    for variable in matrix.model.variables().filter(|_| may_merge) {
        let column = &matrix.columns[variable.index()];
        let is_plain = |it: &(usize, f64)| {
            matrix.rows[it.0].kind != Kind::Clause && matrix.rows[it.0].fate != Fate::Changed
        };
        let is_bounded = matrix.bounds[variable.index()].magnitude() < LARGEST_EXACT
            || matrix.model.is_float(variable);
        if column.is_locked != [false; 2]
            || column.entries.is_empty()
            || !is_bounded
            || !matrix.is_open_range(variable)
            || !column.entries.iter().all(is_plain)
        {
            continue;
        }
        let mut hasher = DefaultHasher::new();
        column.entries.iter().for_each(|it| (it.0, it.1.to_bits()).hash(&mut hasher));
        let kept = *seen.entry(hasher.finish()).or_insert(variable);
        let (both, [a, b]) = (
            [kept, variable].map(|it| matrix.typed(it)),
            [kept, variable].map(|it| matrix.bounds[it.index()]),
        );
        if kept != variable
            && both[0].1 == both[1].1
            && matrix.columns[kept.index()].entries == column.entries
            && let Some((low, high)) = exact::sum(a.low, b.low).zip(exact::sum(a.high, b.high))
        {
            matrix.set_range(kept, Interval::new(low, high));
            matrix.set_range(variable, Interval::point(0.0));
            matrix.undos.push(Undo::Split(both, [a, b]));
            merged += 1;
        }
    }
    merged
}
