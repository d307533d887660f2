//! The cuts that come from rows.

use fastrand::Rng;

use super::*;
use crate::relaxation::cuts::{ConflictGraph, aggregated_mir, gomory, single_row, zero_half};

/// Rows around a solution, tight at a point.
struct Program {
    /// Those that enumeration uses. The routines may be told wider ones.
    bounds: Vec<(i64, i64)>,
    rows: Vec<Row>,
    /// A fractional point that nearly satisfies the rows.
    values: Vec<f64>,
}

fn random_program(rng: &mut Rng) -> Program {
    let shift = [0, 0, 0, 5, 1 << 30][rng.usize(..5)];
    let column = |_| {
        let lower = rng.i64(-shift..=shift);
        (lower, lower + [0, 1, 1, 1, 1, 1, 2, 4][rng.usize(..8)])
    };
    let bounds: Vec<_> = (0..7).map(column).collect();
    let finite =
        |(value, bounds): (f64, &(i64, i64))| value.max(bounds.0 as f64).min(bounds.1 as f64);
    let values: Vec<f64> =
        random_point(&bounds, rng).into_iter().zip(&bounds).map(finite).collect();
    let mut rows = Vec::new();
    for _ in 0..rng.usize(1..7) {
        let largest = [1, 1, 3, 20, if shift > 5 { 1 << 28 } else { 1 << 56 }][rng.usize(..5)];
        let terms = (0..rng.usize(2..9))
            .map(|_| (rng.i64(-largest..=largest), Affine::column(rng.u32(..7))));
        let mut row = Row::new(terms, None, None).unwrap();
        let activity = row.activity(&values);
        let sides = rng.u8(..9);
        row.lower = (sides <= 4).then_some(activity.floor() as i64);
        row.upper = (sides >= 4).then_some(activity.ceil() as i64);
        rows.push(row);
    }
    Program { bounds, rows, values }
}

/// Checks that a family's cuts are valid on random programs, and that it finds enough of them.
fn check(least: usize, separate: impl Fn(&[&Row], &Point, &mut Found, &mut Rng)) {
    let mut count = 0;
    for seed in 0..1500 {
        let mut rng = Rng::with_seed(seed);
        let Program { mut bounds, rows, values } = random_program(&mut rng);
        let rows: Vec<&Row> = rows.iter().collect();
        let solutions = solutions(&bounds, |it| rows.iter().all(|row| satisfies(row, it)));
        let wide = [(-(1 << 62), 1 << 62), (i64::MIN, i64::MAX), (bounds[0].0, 1 << 62)];
        let mut separate =
            |point: &Point, found: &mut Found| separate(&rows, point, found, &mut rng);
        check_random_points(&bounds, &solutions, seed, &mut separate);
        for first in [bounds[0], wide[seed as usize % 3]] {
            bounds[0] = first;
            let cuts = cuts_at(&values, &bounds, &mut separate);
            assert_valid(&cuts, &solutions, seed);
            count += cuts.len() * solutions.len().min(1);
        }
    }
    assert!(count >= least, "only {count} cuts");
}

#[test]
fn single_rows_keep_all_solutions() {
    check(1000, |rows, point, found, _| single_row(rows, point, found));
}

#[test]
fn paths_keep_all_solutions() {
    check(1000, |rows, point, found, _| aggregated_mir(rows, point, found));
}

#[test]
fn halves_keep_all_solutions() {
    check(200, |rows, point, found, _| zero_half(rows, point, found));
}

#[test]
fn cliques_keep_all_solutions() {
    check(200, |rows, point, found, _| {
        ConflictGraph::new(rows, point.bounds).separate(point, found)
    });
}

#[test]
fn any_multipliers_keep_all_solutions() {
    check(100, |rows, point, found, rng| {
        let multiplier = |_| match (rows[rng.usize(..rows.len())], rng.u8(..12)) {
            (row, 0) => (row, garbage(rng)),
            (row, 1..4) => (row, rng.f64() - 0.5),
            (row, _) => (row, f64::from(rng.i8(-6..=6)) / f64::from(rng.u8(1..8))),
        };
        gomory(&(0..3).map(multiplier).collect::<Vec<_>>(), point, found);
    });
}

#[test]
fn long_knapsacks_keep_their_most_violating_packing() {
    let mut count = 0;
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let weights: Vec<i64> = (0..rng.usize(20..600)).map(|_| rng.i64(3..12)).collect();
        let spread = rng.u8(1..60);
        let value =
            |_| if rng.u8(..60) < spread { 1.0 - rng.f64().powi(9) } else { rng.u8(..2).into() };
        let values: Vec<f64> = weights.iter().map(value).collect();
        let capacity = at_most(&weights, 0).activity(&values).ceil() as usize;
        let rows = [at_most(&weights, capacity as i64)];
        for cut in cuts_of(&rows, &values, &vec![(0, 1); weights.len()], single_row) {
            // By weight: the cut's greatest activity within it.
            let mut best = vec![0; capacity + 1];
            for &(column, profit) in &cut.terms {
                let weight = weights[column as usize] as usize;
                for room in (weight..=capacity).rev() {
                    best[room] = best[room].max(best[room - weight] + profit);
                }
            }
            assert!(Some(best[capacity]) <= cut.upper, "seed {seed}");
            count += 1;
        }
    }
    assert!(count >= 10, "only {count} cuts");
}

fn cuts_of(
    rows: &[Row],
    values: &[f64],
    bounds: &Bounds,
    separate: impl FnOnce(&[&Row], &Point, &mut Found),
) -> Vec<Row> {
    cuts_at(values, bounds, |point, found| separate(&rows.iter().collect::<Vec<_>>(), point, found))
}

#[test]
fn a_cover_is_lifted() {
    let rows = [at_most(&[11, 6, 6, 5, 5, 4, 1], 19)];
    let cuts = cuts_of(&rows, &[0.0, 0.0, 0.95, 0.95, 0.95, 0.95, 0.0], &[(0, 1); 7], single_row);
    assert_finds(&cuts, &[2, 1, 1, 1, 1, 1, 0], 3);
}

#[test]
fn a_general_column_is_rounded() {
    // x ≤ 10 y and x ≤ 14 give x ≤ 6 + 4 y.
    let cuts = cuts_of(&[at_most(&[1, -10], 0)], &[14.0, 1.4], &[(0, 14), (0, 5)], single_row);
    assert_finds(&cuts, &[1, -4], 6);
}

#[test]
fn lot_sizing_pays_for_whole_setups() {
    // Production, setup and stock of two periods, with demands of 3 and 4.
    let equation = |coefficients, value| Row { lower: Some(value), ..at_most(coefficients, value) };
    let rows = [
        equation(&[1, 0, -1, 0, 0, 0], 3),
        equation(&[0, 0, 1, 1, 0, -1], 4),
        at_most(&[1, -50, 0, 0, 0, 0], 0),
        at_most(&[0, 0, 0, 1, -50, 0], 0),
    ];
    let bounds = [(0, 50), (0, 1), (0, 50), (0, 50), (0, 1), (0, 50)];
    let cuts = cuts_of(&rows, &[7.0, 0.14, 4.0, 0.0, 0.0, 0.0], &bounds, aggregated_mir);
    assert!(cuts.iter().any(|cut| cut.violation(&[7.0, 0.99, 4.0, 0.0, 0.0, 0.0]) > 0.0));
    // The second period's demand comes from stock, or needs a whole setup: s + 4 y ≥ 4.
    let cuts = cuts_of(&rows, &[5.0, 1.0, 2.0, 2.0, 0.04, 0.0], &bounds, aggregated_mir);
    assert!(cuts.iter().any(|cut| cut.violation(&[5.0, 1.0, 2.0, 2.0, 0.49, 0.0]) > 0.0));
}

#[test]
fn a_tableau_row_gives_its_cut_even_for_free_columns() {
    // At the vertex (1, 1.5), y is a quarter of the rows' sum.
    let rows = [at_most(&[3, 2], 6), at_most(&[-3, 2], 0)];
    for bounds in [(0, 9), (-(1 << 62), 1 << 62)] {
        let cuts = cuts_of(&rows, &[1.0, 1.5], &[bounds; 2], |rows, point, found| {
            gomory(&[(rows[0], 0.25 + 1e-13), (rows[1], 0.25)], point, found);
        });
        assert_eq!(cuts, [at_most(&[0, 1], 1)]);
    }
}

fn conflicts(columns: u32, pairs: &[(u32, u32)]) -> Vec<Row> {
    let pair = |&(a, b): &(u32, u32)| {
        Row::new([a, b].map(|it| (1, Affine::column(it % columns))), None, Some(1))
    };
    pairs.iter().filter_map(pair).collect()
}

#[test]
fn an_odd_cycle_is_halved() {
    let rows = conflicts(5, &[0, 1, 2, 3, 4].map(|it| (it, it + 1)));
    assert_eq!(cuts_of(&rows, &[0.5; 5], &[(0, 1); 5], zero_half), [at_most(&[1; 5], 2)]);
}

#[test]
fn a_clique_spans_rows_and_takes_in_literals_at_zero() {
    let mut rows = conflicts(4, &[(0, 1), (0, 2)]);
    rows.extend([at_most(&[0, 6, 5, -7], 3), at_most(&[1, 0, 0, -1], 0)]);
    let cuts = cuts_of(&rows, &[0.4, 0.4, 0.4, 1.0], &[(0, 1); 4], |rows, point, found| {
        ConflictGraph::new(rows, point.bounds).separate(point, found);
    });
    assert_eq!(cuts, [at_most(&[1, 1, 1, -1], 0)]);
}
