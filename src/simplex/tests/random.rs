//! Properties of seeded random problems.

use super::super::{Limits, Status};
use super::checked::{Checked, assert_near};
use super::generate::{Generator, KINDS, Kind};

/// Problems of every kind, from empty to 60 × 80.
fn problems(seeds: u64) -> impl Iterator<Item = (Generator, Checked)> {
    (0..seeds).flat_map(|seed| KINDS.map(|kind| (kind, seed))).map(|(kind, seed)| {
        println!("{kind:?} {seed}");
        let mut generator = Generator::new(kind, seed);
        let size = [3, 10, 20][seed as usize % 3];
        let (rows, columns) =
            (generator.random.usize(..=3 * size), generator.random.usize(1..=4 * size));
        let lp = generator.problem(rows, columns);
        (generator, lp)
    })
}

fn assert_agrees_with_fresh(lp: &Checked, status: Status) {
    let mut fresh = lp.fresh();
    assert_eq!(status, fresh.solve());
    if status == Status::Optimal {
        assert_near(lp.simplex.objective(), fresh.simplex.objective());
    }
}

#[test]
fn every_outcome_has_its_certificate() {
    let statuses: Vec<_> = problems(500).map(|(_, mut lp)| lp.solve()).collect();
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        assert!(statuses.iter().filter(|&&other| other == status).count() > 100, "{status:?}");
    }
}

#[test]
fn larger_problems_outlast_many_factorisations() {
    for kind in KINDS {
        let mut lp = Generator::feasible(kind, 1).problem(500, 400);
        assert_ne!(lp.solve(), Status::Infeasible);
        for column in 0..400 {
            let (lower, upper) = lp.bounds[column];
            lp.set_column_bounds(column, (lower.max(-1e5), upper.min(1e5)));
        }
        assert_eq!(lp.solve(), Status::Optimal);
        assert!(lp.simplex.pivots() > 150, "{kind:?}");
    }
}

#[test]
fn rows_of_mixed_magnitudes_never_give_a_false_ray() {
    let mut rays = 0;
    for (mut generator, mut lp) in problems(60).filter(|(_, lp)| lp.costs.len() > 5) {
        let random = &mut generator.random;
        for _ in 0..15 {
            let columns = random.choose_multiple(0..lp.costs.len(), 5).into_iter();
            let mut big = || f64::from(random.i32(-9..=9)) * 10f64.powi(random.i32(0..5));
            lp.add_row(columns.map(|column| (column, big())).collect(), (f64::NEG_INFINITY, big()));
            if lp.simplex.solve(Limits::NONE) == Status::Infeasible {
                lp.check_ray();
                rays += 1;
                break;
            }
        }
    }
    assert!(rays > 100);
}

#[test]
fn a_changed_problem_agrees_with_a_fresh_one() {
    let mut optima = 0;
    for (mut generator, mut lp) in problems(30) {
        for _ in 0..80 {
            (0..generator.random.usize(1..4)).for_each(|_| generator.change(&mut lp));
            // Changes must also be safe in the middle of a solve.
            let pivots = if generator.random.usize(..4) == 0 { 1 } else { u64::MAX };
            let status = lp.solve_within(Limits { pivots, ..Limits::NONE });
            if status != Status::OutOfBudget {
                assert_agrees_with_fresh(&lp, status);
            }
            optima += usize::from(status == Status::Optimal);
        }
    }
    assert!(optima > 2000);
}

#[test]
fn small_budgets_add_up_to_a_whole_solve() {
    for (mut generator, mut lp) in problems(100) {
        let (pivots, ticks) = (generator.random.u64(1..4), generator.random.u64(30..1000));
        let mut finished = (0..2000).map(|_| {
            let before = lp.simplex.pivots();
            let status = lp.solve_within(Limits { pivots, ticks, ..Limits::NONE });
            assert!(lp.simplex.pivots() - before <= pivots);
            status
        });
        let status = finished.find(|&status| status != Status::OutOfBudget).unwrap();
        assert_agrees_with_fresh(&lp, status);
    }
}

#[test]
fn a_budget_of_ticks_stops_the_solve_with_a_bound() {
    let mut lp = Generator::feasible(Kind::Boxed, 0).problem(200, 400);
    let mut bound = f64::NEG_INFINITY;
    lp.solve_within(Limits { ticks: 0, ..Limits::NONE });
    assert_eq!(lp.simplex.pivots(), 0);
    for _ in 0..5 {
        let before = lp.simplex.ticks();
        assert_eq!(lp.solve_within(Limits { ticks: 5000, ..Limits::NONE }), Status::OutOfBudget);
        assert!((5000..20_000).contains(&(lp.simplex.ticks() - before)));
        assert!(lp.dual_bound() > bound);
        bound = lp.dual_bound();
    }
}

#[test]
fn the_cutoff_stops_only_below_the_optimum() {
    let mut pivots_saved = 0;
    for (_, mut lp) in problems(200) {
        if lp.solve() == Status::Optimal {
            let optimum = lp.simplex.objective();
            let above = Limits { cutoff: optimum + 0.01, ..Limits::NONE };
            assert_eq!(lp.fresh().solve_within(above), Status::Optimal);
            let mut cut = lp.fresh();
            cut.solve_within(Limits { cutoff: optimum - 3.0, ..Limits::NONE });
            pivots_saved += lp.simplex.pivots() as i64 - cut.simplex.pivots() as i64;
            assert_eq!(cut.solve(), Status::Optimal);
        }
    }
    assert!(pivots_saved > 100);
}

#[test]
fn tableau_rows_and_reduced_costs_are_sums_of_rows() {
    let mut multipliers = Vec::new();
    for (_, mut lp) in problems(30) {
        if lp.solve() != Status::Optimal {
            continue;
        }
        lp.simplex.duals(&mut multipliers);
        for (column, (sum, _)) in lp.combine(&multipliers).into_iter().enumerate() {
            assert_near(lp.simplex.reduced_cost(column), lp.costs[column] - sum);
        }
        let basic: Vec<_> = (0..lp.costs.len()).filter(|&at| lp.simplex.is_basic(at)).collect();
        let slacks = (0..lp.rows.len()).filter(|&row| lp.simplex.is_slack_basic(row));
        assert_eq!(basic.len() + slacks.count(), lp.rows.len());
        for &column in &basic {
            lp.simplex.tableau_row(column, &mut multipliers);
            assert!(multipliers.iter().all(|&(row, _)| !lp.simplex.is_slack_basic(row)));
            let sums = lp.combine(&multipliers);
            basic.iter().for_each(|&other| assert_near(sums[other].0, f64::from(other == column)));
        }
    }
}

#[test]
fn the_same_calls_give_the_same_results() {
    let run = || -> Vec<_> {
        let trace = |(mut generator, mut lp): (Generator, Checked)| {
            for _ in 0..20 {
                generator.change(&mut lp);
                lp.solve();
            }
            (lp.values(), lp.simplex.ticks(), lp.simplex.pivots())
        };
        problems(6).map(trace).collect()
    };
    assert_eq!(run(), run());
}

#[test]
fn extreme_numbers_neither_panic_nor_hang() {
    const NUMBERS: [f64; 10] =
        [0.0, 1.0, -3.0, 1e-12, 1e-300, 1e15, -1e18, 1e300, f64::INFINITY, f64::NAN];
    for seed in 0..1500 {
        let mut generator = Generator::new(Kind::Open, seed);
        let mut simplex = generator.problem(5, 6).simplex;
        let random = &mut generator.random;
        for _ in 0..10 {
            let [a, b, c] = [(); 3].map(|()| NUMBERS[random.usize(..NUMBERS.len())]);
            let column = random.usize(..5);
            match random.usize(..3) {
                0 => simplex.set_cost(column, a),
                1 => simplex.set_column_bounds(column, -a.abs(), b.abs()),
                _ => _ = simplex.add_row([(column, a), (5, b)], -c.abs(), 1.0),
            }
            let status = simplex.solve(Limits::NONE);
            assert!(status != Status::Optimal || simplex.objective().is_finite());
        }
    }
}

#[test]
fn dormant_columns_and_restored_bases_change_no_answer() {
    let mut slept = 0;
    for (kind, seed) in (0..6).flat_map(|seed| KINDS.map(|kind| (kind, seed))) {
        let mut generator = Generator::feasible(kind, seed);
        let mut lp = generator.problem(8, 700);
        for column in 0..700 {
            let (lower, upper) = lp.bounds[column];
            lp.set_column_bounds(column, (lower.max(-1e5), upper.min(1e5)));
        }
        lp.simplex.allow_dormancy();
        let mut saved = Vec::new();
        for _ in 0..40 {
            let status = lp.solve();
            assert_agrees_with_fresh(&lp, status);
            slept += usize::from(lp.simplex.has_dormant);
            saved.push(lp.simplex.save_basis());
            generator.change(&mut lp);
            if generator.random.bool() {
                lp.simplex.restore_basis(&saved[generator.random.usize(..saved.len())]);
            }
        }
    }
    assert!(slept > 50, "{slept}");
}
