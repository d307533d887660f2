//! Searches that run short of memory, by a gauge that the tests make up.

use std::sync::atomic::{AtomicU64, Ordering};

use super::harness::{Record, record};
use super::models::large;
use crate::search::{Options, Tuning};
use crate::sharing::Status;
use crate::solve;

const LIMIT: u64 = 1000;

#[test]
fn shedding_clauses_and_workers_keeps_the_optimum() {
    static LOOKS: AtomicU64 = AtomicU64::new(0);
    /// The trial engine is small, and from then on there is a shortage at each look.
    fn rising() -> u64 {
        match LOOKS.fetch_add(1, Ordering::Relaxed) {
            trial @ 0..2 => trial,
            looks => LIMIT * looks,
        }
    }

    let mut shortages = 0;
    for seed in 0..60 {
        // How long the threads search varies from run to run, so models are drawn until enough have run short.
        if seed >= 6 && shortages > 10 {
            break;
        }
        let model = large(seed);
        let optimum = record(&model, &Options::default()).1.solutions.pop().unwrap();
        let known = [model.variables().zip(optimum.0.clone()).collect()];
        for threads in [1, 8] {
            LOOKS.store(0, Ordering::Relaxed);
            let options = Options { threads, memory_limit: Some(LIMIT), ..Options::default() };
            let (tuning, mut run) =
                (Tuning { memory_in_use: rising, ..Tuning::default() }, Record::default());
            assert_eq!(
                solve::solve_audited(&model, &options, tuning, &known, &mut run),
                Ok(Status::Exhausted)
            );
            assert_eq!(run.solutions.last().unwrap().0[0], optimum.0[0]);
            shortages += LOOKS.load(Ordering::Relaxed).saturating_sub(2);
        }
    }
    assert!(shortages > 10);
}

#[test]
fn only_the_workers_that_fit_are_started() {
    // Half of the limit is in use, which leaves room for no second engine.
    let tuning = Tuning { memory_in_use: || LIMIT / 2, ..Tuning::default() };
    let options = Options { threads: 8, memory_limit: Some(LIMIT), ..Options::default() };
    let (model, mut run) = (large(0), Record::default());
    assert_eq!(
        solve::solve_audited(&model, &options, tuning, &[], &mut run),
        Ok(Status::Exhausted)
    );
    assert_eq!(
        run.statistics.conflicts,
        record(&model, &Options::default()).1.statistics.conflicts
    );
}
