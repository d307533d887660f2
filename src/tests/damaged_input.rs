//! Files with random damage, all the way from reading to the start of the search.

use std::ops::ControlFlow;

use crate::{Options, Problem};

/// Calls each of the library's own predicates. The fuzzer starts from it too.
const SAMPLE: &str = include_str!("../../tests/fuzz/seeds/natives.fzn");

const NUMBERS: [&str; 12] = [
    "0",
    "1",
    "2",
    "-1",
    "7",
    "1000000000",
    "-4294967296",
    "4611686018427387904",
    "9223372036854775806",
    "-9223372036854775806",
    "9223372036854775807",
    "-9223372036854775808",
];

/// Replaces a whole number by one that is likely to overflow, or a name by another.
fn damage(line: &mut String, rng: &mut fastrand::Rng) {
    let is_separator = |character: char| !character.is_ascii_alphanumeric() && character != '-';
    let words: Vec<&str> = line.split(is_separator).filter(|it| !it.is_empty()).collect();
    let word = words[rng.usize(..words.len())];
    let replacement = match word.parse::<i64>() {
        Ok(_) => NUMBERS[rng.usize(..NUMBERS.len())],
        Err(_) => ["x", "y", "z", "wide", "a", "b"][rng.usize(..6)],
    };
    let start = word.as_ptr().addr() - line.as_ptr().addr();
    line.replace_range(start..start + word.len(), replacement);
}

#[test]
fn a_damaged_constraint_is_refused_with_a_cause_or_is_lowered() {
    let (constraints, declarations): (Vec<&str>, Vec<&str>) = SAMPLE
        .lines()
        .filter(|it| !it.starts_with("solve"))
        .partition(|it| it.starts_with("constraint"));
    let options = Options::default();
    options.cancel.cancel();
    let (mut rng, mut lowered) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..super::harness::seeds().end {
        for constraint in &constraints {
            let mut constraint = constraint.to_string();
            (0..round.min(rng.u64(1..=3))).for_each(|_| damage(&mut constraint, &mut rng));
            let source = format!("{}\n{constraint}\nsolve satisfy;", declarations.join("\n"));
            let solve = |problem: Problem| problem.solve(&options, |_| ControlFlow::Break(()));
            let outcome =
                std::panic::catch_unwind(|| Problem::read(source.as_bytes()).and_then(solve));
            match outcome.expect(&constraint).map_err(|error| error.to_string()) {
                Ok(_) => lowered += 1,
                Err(cause) => assert!(
                    round > 0 && (cause.starts_with("line ") || cause.contains("too large")),
                    "{cause} for {constraint}"
                ),
            }
        }
    }
    assert!(lowered > 10 * constraints.len());
}
