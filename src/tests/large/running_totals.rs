//! Chains of running totals.

use crate::model::{Comparison, Condition, Constraint, Linear};
use crate::search::Options;
use crate::tests::harness::check_against_brute_force;
use crate::tests::written::{lines, solve};

/// Under the encodings of the largest models, any two links make a chain.
#[test]
fn lagging_totals_lose_no_solution() {
    check_against_brute_force(|sketch| {
        let mut totals = vec![sketch.int(-1..=1)];
        let mut rows = Vec::new();
        for _ in 0..sketch.rng.usize(2..=5) {
            let (step, weight) = (sketch.int(0..=1), sketch.pick(&[1, 1, 2, -1, -3]));
            let total =
                sketch.model.add_variable((-6..=6).filter(|_| sketch.rng.u8(..9) > 0).collect());
            let (sign, earlier) = (sketch.pick(&[-1, -1, 1]), totals[totals.len() - 1]);
            let terms = [(sign, earlier), (1, total), (weight, step)];
            rows.push(Linear::new(terms, Comparison::Equal, sketch.rng.i64(-1..=1)));
            totals.push(total);
        }
        for _ in 0..sketch.rng.usize(..3) {
            let terms = sketch.several(2..=3, |it| (it.pick(&[-1, 1, 2]), it.pick(&totals)));
            rows.push(Linear::new(terms, Comparison::AtMost, sketch.rng.i64(-1..=5)));
        }
        sketch.rng.shuffle(&mut rows);
        rows.into_iter().for_each(|row| sketch.post(Constraint::Holds(Condition::Linear(row))));
    });
}

#[test]
fn a_dive_along_a_running_total_takes_a_few_propagations_for_each_term() {
    const COUNT: usize = 3_000;
    for window in [COUNT, 10] {
        let link = |it: usize| {
            format!("constraint int_lin_eq([1, -1, -1], [x{it}, x{}, b{it}], 0);", it - 1)
        };
        let limit = |it: usize| {
            let (from, to, most) = (it - 1, it - 1 + window, 4 * window / 5);
            format!("constraint int_lin_le([1, -1], [x{to}, x{from}], {most});")
        };
        let text = format!(
            "{} var 0..0: x0; {} {} {} constraint int_le({}, x{COUNT}); solve satisfy;",
            lines(COUNT, |it| format!("var 0..1: b{it};")),
            lines(COUNT, |it| format!("var int: x{it};")),
            lines(COUNT, link),
            lines(COUNT + 1 - window, limit),
            COUNT / 2,
        );
        let (_, solutions, run) = solve(&text, &Options::default());
        assert_eq!(solutions.len(), 1);
        // Exact bounds take about 1,000 or more for each.
        assert!(run.statistics.propagations < 200 * COUNT as u64, "{:?}", run.statistics);
    }
}
