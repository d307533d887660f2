//! Lookups in long arrays of arbitrary doubles.

use fastrand::Rng;

use crate::search::{LpMode, Options, Tuning};
use crate::sharing::Status;
use crate::solve::solve_audited;
use crate::tests::harness::{Record, seeds};
use crate::tests::written::{printed, read, solve};

const LENGTH: usize = 1_200;

fn array(rng: &mut Rng) -> Vec<f64> {
    let pool: Vec<f64> = (0..rng.usize(2..2 * LENGTH)).map(|_| 200.0 * rng.f64() - 100.0).collect();
    (0..LENGTH).map(|_| pool[rng.usize(..pool.len())]).collect()
}

fn lookup(entries: &[f64], declared: &str, rest: &str) -> String {
    format!(
        "array [1..{LENGTH}] of float: a = {entries:?};
        var 1..{LENGTH}: i :: output_var; var float: entry :: output_var; {declared}
        constraint array_float_element(i, a, entry); {rest}"
    )
}

/// The cost is a multiple of the entry, of the index, and of what the entry lacks of a target.
#[test]
fn optima_agree_with_a_scan_of_the_array() {
    for seed in seeds().step_by(4) {
        let rng = &mut Rng::with_seed(seed);
        let (entries, target) = (array(rng), 100.0 * rng.f64() - 50.0);
        let (weight, slope) = ([1.0, -0.7][rng.usize(..2)], [0.0, 0.013][rng.usize(..2)]);
        let rest = format!(
            "constraint int2float(i, place);
            constraint float_lin_le([-1.0, -1.0], [entry, lack], {:?});
            constraint float_lin_eq([{weight:?}, {slope:?}, 3.0, -1.0], [entry, place, lack, cost], 0.0);
            solve minimize cost;",
            -target
        );
        let declared = "var float: place; var 0.0..999.0: lack; var float: cost :: output_var;";
        let model = read(&lookup(&entries, declared, &rest));
        let cost = |at: usize| {
            weight * entries[at] + slope * (at + 1) as f64 + 3.0 * (target - entries[at]).max(0.0)
        };
        let best = (0..LENGTH).min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap();
        let options = Options {
            free_search: rng.bool(),
            no_presolve: rng.bool(),
            lp: [LpMode::Off, LpMode::Auto, LpMode::Full][rng.usize(..3)],
            seed,
            ..Options::default()
        };
        let mut run = Record::default();
        let known = [vec![(*model.outputs.iter().min().unwrap(), best as i64 + 1)]];
        let known = if seed.is_multiple_of(8) { &known[..] } else { &[] };
        let status = solve_audited(&model, &options, Tuning::default(), known, &mut run);
        assert_eq!(status, Ok(Status::Exhausted), "seed {seed}");
        let found = printed(&model, &run).pop().unwrap();
        assert!((found[1] - entries[found[0] as usize - 1]).abs() < 1e-9, "seed {seed}");
        assert!((found[2] - cost(best)).abs() < 1e-3, "seed {seed}: {found:?}");
    }
}

#[test]
fn entries_within_a_window_are_listed_without_a_literal_for_each() {
    let entries = array(&mut Rng::with_seed(1));
    // The window starts at an entry, which a strict comparison leaves out.
    let (low, high) = (entries[0], entries[0] + 9.0);
    let rest = format!(
        "constraint float_lt({low:?}, entry); constraint float_le(entry, {high:?}); solve satisfy;"
    );
    let options = Options { all_solutions: true, ..Options::default() };
    let (status, solutions, run) = solve(&lookup(&entries, "", &rest), &options);
    let mut found = Vec::from_iter(solutions.iter().map(|it| it[0] as usize - 1));
    found.sort_unstable();
    let expected =
        Vec::from_iter((0..LENGTH).filter(|&it| low < entries[it] && entries[it] <= high));
    assert!(!expected.is_empty());
    assert_eq!((status, found), (Status::Exhausted, expected));
    assert!(run.statistics.bool_variables < LENGTH as u64 / 2, "{:?}", run.statistics);
}
