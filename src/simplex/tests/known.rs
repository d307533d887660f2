//! Problems whose answers are known.

use super::super::{Limits, Simplex, Status};
use super::INF;
use super::checked::{Bounds, Checked, assert_near};

const POSITIVE: Bounds = (0.0, INF);
const FREE: Bounds = (-INF, INF);

fn dense(columns: &[(f64, Bounds)], rows: &[(&[f64], Bounds)]) -> Checked {
    let mut lp = Checked::default();
    columns.iter().for_each(|&(cost, bounds)| lp.add_column(cost, bounds));
    rows.iter().for_each(|&(row, b)| lp.add_row(row.iter().copied().enumerate().collect(), b));
    lp
}

fn assert_optimum(lp: &mut Checked, optimum: f64) {
    assert_eq!(lp.solve(), Status::Optimal);
    assert_near(lp.simplex.objective(), optimum);
}

/// Each of `size` workers takes one of `size` jobs.
fn assignment(size: usize, cost: impl Fn(usize, usize) -> usize) -> Checked {
    let mut lp = Checked::default();
    (0..size * size).for_each(|at| lp.add_column(cost(at / size, at % size) as f64, (0.0, 1.0)));
    for one in 0..size {
        lp.add_row((0..size).map(|job| (one * size + job, 1.0)).collect(), (1.0, 1.0));
        lp.add_row((0..size).map(|worker| (worker * size + one, 1.0)).collect(), (1.0, 1.0));
    }
    lp
}

#[test]
fn a_production_plan_has_its_values_and_duals() {
    let mut lp = dense(
        &[(-3.0, POSITIVE), (-5.0, POSITIVE)],
        &[(&[1.0, 0.0], (-INF, 4.0)), (&[0.0, 2.0], (-INF, 12.0)), (&[-3.0, -2.0], (-18.0, INF))],
    );
    assert_optimum(&mut lp, -36.0);
    assert_near(lp.simplex.value(0), 2.0);
    assert_near(lp.simplex.value(1), 6.0);
    let mut duals = Vec::new();
    lp.simplex.duals(&mut duals);
    assert_eq!(duals.iter().map(|dual| dual.0).collect::<Vec<_>>(), [1, 2]);
    assert_near(duals[0].1, -1.5);
    assert_near(duals[1].1, 1.0);
}

#[test]
fn beales_example_does_not_cycle() {
    let mut lp = dense(
        &[-0.75, 150.0, -0.02, 6.0].map(|cost| (cost, POSITIVE)),
        &[
            (&[0.25, -60.0, -0.04, 9.0], (-INF, 0.0)),
            (&[0.5, -90.0, -0.02, 3.0], (-INF, 0.0)),
            (&[0.0, 0.0, 1.0, 0.0], (-INF, 1.0)),
        ],
    );
    assert_optimum(&mut lp, -0.05);
}

#[test]
fn a_klee_minty_cube_is_solved() {
    let mut lp = Checked::default();
    (0..12).for_each(|column| lp.add_column(-2f64.powi(11 - column), POSITIVE));
    for row in 0..12 {
        let earlier = (0..row).map(|column| (column as usize, 2f64.powi(row - column + 1)));
        lp.add_row(earlier.chain([(row as usize, 1.0)]).collect(), (-INF, 5f64.powi(row + 1)));
    }
    assert_optimum(&mut lp, -5f64.powi(12));
}

#[test]
fn degenerate_assignments_are_solved() {
    assert_optimum(&mut assignment(40, |_, _| 1), 40.0);
    // By the rearrangement inequality, the first worker takes the last job, and so on.
    let optimum: usize = (0..40).map(|worker| worker / 4 * ((39 - worker) / 4)).sum();
    assert_optimum(&mut assignment(40, |worker, job| worker / 4 * (job / 4)), optimum as f64);
}

#[test]
fn a_knapsack_takes_one_long_step() {
    let mut lp = Checked::default();
    (1..=1000).for_each(|worth| lp.add_column(-f64::from(worth), (0.0, 1.0)));
    lp.add_row((0..1000).map(|item| (item, 2.0)).collect(), (-INF, 5.0));
    assert_optimum(&mut lp, -(1000.0 + 999.0 + 499.0));
    assert_eq!(lp.simplex.pivots(), 1);
}

#[test]
fn empty_problems_rows_and_columns() {
    assert_optimum(&mut Checked::default(), 0.0);
    assert_optimum(&mut dense(&[(2.0, (-1.0, 3.0)), (0.0, FREE)], &[(&[], (-1.0, 0.0))]), -2.0);
    assert_eq!(dense(&[(1.0, FREE)], &[]).solve(), Status::Unbounded);
    assert_eq!(dense(&[(1.0, FREE)], &[(&[0.0], (1.0, 2.0))]).solve(), Status::Infeasible);
}

#[test]
fn terms_of_one_column_add_up() {
    let mut lp = dense(&[(1.0, FREE), (1.0, POSITIVE)], &[]);
    lp.add_row(vec![(0, 1.0), (1, 5.0), (0, 3.0), (1, -5.0)], (8.0, INF));
    assert_optimum(&mut lp, 2.0);
}

#[test]
fn crossed_bounds_are_infeasible_while_they_last() {
    let mut lp = dense(&[(1.0, (2.0, 1.0))], &[(&[1.0], (3.0, 0.0))]);
    assert_eq!(lp.simplex.solve(Limits::NONE), Status::Infeasible);
    lp.set_column_bounds(0, (2.0, 5.0));
    assert_eq!(lp.simplex.solve(Limits::NONE), Status::Infeasible);
    lp.retain_rows(&[false]);
    assert_optimum(&mut lp, 2.0);
}

#[test]
fn far_bounds_cost_no_precision() {
    let far = (-1e17, 1e17);
    let mut lp = dense(
        &[(-1.0, far), (0.0, far)],
        &[(&[3.0, 1.0], (-INF, 1.1)), (&[1.0, -1.0], (-INF, 0.1))],
    );
    assert_optimum(&mut lp, -0.3);
    lp.set_row_bounds(0, FREE);
    assert_eq!(lp.simplex.solve(Limits::NONE), Status::Optimal);
    assert_near(lp.simplex.objective(), -1e17);
    lp.set_row_bounds(0, (-INF, 1.1));
    assert_optimum(&mut lp, -0.3);
}

#[test]
fn a_solve_after_a_harmless_change_costs_next_to_nothing() {
    let mut lp = assignment(40, |worker, job| (worker * 31 + job * job * 17) % 101);
    lp.solve();
    let unused = (0..1600).find(|&column| lp.simplex.reduced_cost(column) > 1.0).unwrap();
    for upper in [0.0, 1.0] {
        let before = lp.simplex.ticks();
        lp.set_column_bounds(unused, (0.0, upper));
        assert_eq!(lp.simplex.solve(Limits::NONE), Status::Optimal);
        assert!(lp.simplex.ticks() - before < 50);
    }
}

#[test]
fn rows_that_are_slack_come_and_go_without_pivots() {
    let mut lp = assignment(10, |worker, job| (worker * 31 + job * job * 17) % 101);
    lp.solve();
    let (pivots, optimum) = (lp.simplex.pivots(), lp.simplex.objective());
    lp.add_row(vec![(3, 1.0), (14, 1.0)], (-INF, 3.0));
    assert_optimum(&mut lp, optimum);
    lp.retain_rows(&(0..21).map(|row| row < 20).collect::<Vec<_>>());
    assert_optimum(&mut lp, optimum);
    assert_eq!(lp.simplex.pivots(), pivots);
}

#[test]
fn a_bound_that_overflows_in_scaling_can_be_replaced() {
    let mut simplex = Simplex::new();
    let columns = [1e308, 0.0].map(|value| simplex.add_column(0.0, value, value));
    simplex.add_row(columns.into_iter().zip([1e6, 1.0]), -INF, INF);
    simplex.solve(Limits::NONE);
    simplex.set_column_bounds(columns[0], 0.0, 1.0);
    assert_eq!(simplex.empty_vars, 0);
}
