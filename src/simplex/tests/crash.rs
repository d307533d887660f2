//! Programs of differences, from the basis of their longest paths.

use fastrand::Rng;

use super::super::Status;
use super::INF;
use super::checked::{Checked, assert_near};

const LENGTH: usize = 300;

/// Its columns and rows are in no order. Returns the columns in the order of the chain.
fn chain(rng: &mut Rng) -> (Checked, Vec<usize>) {
    let (mut lp, mut columns) = (Checked::default(), Vec::from_iter(0..LENGTH));
    rng.shuffle(&mut columns);
    let bounds = [(0.0, 1e4), (0.0, INF), (-INF, 1e4), (-INF, INF)][rng.usize(..4)];
    (0..LENGTH).for_each(|_| lp.add_column(0.0, bounds));
    let (mut links, is_equal) = (Vec::from_iter(columns.windows(2)), rng.bool());
    rng.shuffle(&mut links);
    for link in links {
        let (gap, factor) = (rng.f64() + 0.1, [1.0, 3.0][rng.usize(..2)]);
        let terms = vec![(link[0], -factor), (link[1], factor)];
        lp.add_row(terms, (gap, if is_equal { gap } else { INF }));
    }
    (lp, columns)
}

#[test]
fn a_chain_takes_a_few_pivots() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (mut lp, columns) = chain(rng);
        if rng.bool() {
            lp.set_cost(columns[0], -1.0);
            lp.set_cost(columns[LENGTH - 1], 1.0);
        }
        lp.simplex.crash();
        assert_eq!(lp.solve(), Status::Optimal, "seed {seed}");
        assert!(lp.simplex.pivots() < 10, "seed {seed}: {} pivots", lp.simplex.pivots());
    }
}

#[test]
fn cycles_and_mixed_costs_get_the_answers_that_the_slacks_lead_to() {
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let (mut lp, columns) = chain(rng);
        for _ in 0..rng.usize(..4) {
            let (from, to) = (rng.usize(..LENGTH / 2), rng.usize(LENGTH / 2..LENGTH));
            let terms = vec![(columns[from], -1.0), (columns[to], 1.0)];
            lp.add_row(terms, (-INF, rng.f64() * 2.0 * (to - from) as f64));
        }
        (0..5).for_each(|_| lp.set_cost(rng.usize(..LENGTH), rng.f64() - 0.5));
        let mut plain = lp.fresh();
        lp.simplex.crash();
        let status = lp.solve();
        assert_eq!(status, plain.solve(), "seed {seed}");
        if status == Status::Optimal {
            assert_near(lp.simplex.objective(), plain.simplex.objective());
        }
    }
}

#[test]
fn a_running_total_of_bounded_steps_takes_a_few_pivots() {
    let (mut lp, rng) = (Checked::default(), &mut Rng::with_seed(0));
    lp.add_column(0.0, (0.0, 0.0));
    for link in 0..LENGTH {
        lp.add_column(rng.f64(), (0.0, 1.0));
        lp.add_column(
            0.0,
            (if link == LENGTH - 1 { 100.0 } else { 0.0 }, 1.25 * (link + 1) as f64),
        );
        lp.add_row(vec![(2 * link, -1.0), (2 * link + 1, -1.25), (2 * link + 2, 1.0)], (0.0, 0.0));
    }
    lp.simplex.crash();
    assert_eq!(lp.solve(), Status::Optimal);
    assert!(lp.simplex.pivots() < 20, "{} pivots", lp.simplex.pivots());
}
