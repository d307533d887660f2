//! All solutions of models whose floats have a finite choice.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::harness::seeds;
use super::written::{lines, solve};
use crate::search::Options;
use crate::sharing::Status;

/// The solutions in thousandths, sorted, and whether the list is said to be complete.
fn list(text: &str, options: Options) -> (Vec<Vec<i64>>, bool) {
    let text = format!("{text} solve satisfy;");
    let (status, solutions, _) = solve(&text, &Options { all_solutions: true, ..options });
    let rounded = |values: &Vec<f64>| values.iter().map(|it| (it * 1e3).round() as i64).collect();
    let mut solutions: Vec<Vec<i64>> = solutions.iter().map(rounded).collect();
    solutions.sort();
    (solutions, status == Status::Exhausted)
}

/// Each float is a constant or follows an earlier one, by one of three cases. Those are written as
/// equations or as pairs of inequalities, and reified fully or by half.
#[test]
fn every_case_of_a_finite_choice_is_listed_once() {
    for seed in seeds() {
        let rng = &mut Rng::with_seed(seed);
        let (mut declared, mut constraints) = (String::new(), String::new());
        let mut expected = BTreeSet::from([Vec::<i64>::new()]);
        for float in 0..rng.usize(1..=3) {
            declared += &format!("var -99.0..99.0: x{float} :: output_var;");
            let mut extended = BTreeSet::new();
            for case in 0..3 {
                let (source, halves) = (rng.usize(..float.max(1)), rng.i64(-3..=3));
                let factor = if float == 0 { 0 } else { rng.i64(-2..=2) };
                let sum = |sign: i64| {
                    let bound = (sign * halves) as f64 / 2.0;
                    format!("[{sign}.0, {}.0], [x{float}, x{source}], {bound:?}", -sign * factor)
                };
                let (b, form) = (format!("b{float}_{case}"), ["reif", "imp"][rng.usize(..2)]);
                declared += &format!("var bool: {b}; var bool: {b}_low; var bool: {b}_high;");
                constraints += &match rng.bool() {
                    true => format!("constraint float_lin_eq_{form}({}, {b});", sum(1)),
                    false => format!(
                        "constraint float_lin_le_{form}({}, {b}_high);
                        constraint float_lin_le_{form}({}, {b}_low);
                        constraint array_bool_and([{b}_low, {b}_high], {b});",
                        sum(1),
                        sum(-1)
                    ),
                };
                extended.extend(expected.iter().map(|values| {
                    let value = factor * values.get(source).unwrap_or(&0) + 500 * halves;
                    [&values[..], &[value]].concat()
                }));
            }
            constraints +=
                &format!("constraint bool_clause([b{float}_0, b{float}_1, b{float}_2], []);");
            expected = extended;
        }
        let options = Options {
            no_presolve: rng.bool(),
            threads: rng.usize(1..=2),
            seed,
            ..Options::default()
        };
        let text = declared + &constraints;
        assert_eq!(list(&text, options), (Vec::from_iter(expected), true), "seed {seed}: {text}");
    }
}

#[test]
fn a_domain_of_points_is_listed_whatever_its_digits() {
    let declared = "var {0.5, 1.414213562373095, 2.5}: x :: output_var;";
    let compiled = "var 0.5..2.5: x :: output_var;
        var bool: a; var bool: b; var bool: c; var bool: d; var bool: e;
        constraint float_le_reif(x, 0.5, a); constraint float_le_reif(2.5, x, e);
        constraint float_le_reif(1.414213562373095, x, b);
        constraint float_le_reif(x, 1.414213562373095, c);
        constraint array_bool_and([b, c], d); constraint bool_clause([a, d, e], []);";
    for text in [declared, compiled] {
        assert_eq!(list(text, Options::default()), (vec![vec![500], vec![1414], vec![2500]], true));
    }
}

#[test]
fn a_system_of_equations_decides_its_floats_unless_it_is_singular() {
    let system = |second: &str| {
        let text = format!(
            "var 0.0..9.0: x :: output_var; var 0.0..9.0: y :: output_var;
            constraint float_lin_eq([0.1, 0.7], [x, y], 0.9);
            constraint float_lin_eq({second});"
        );
        list(&text, Options::default())
    };
    assert_eq!(system("[1.0, -1.0], [x, y], 1.0"), (vec![vec![2000, 1000]], true));
    let (solutions, is_complete) = system("[0.3, 2.1], [x, y], 2.7");
    assert_eq!((solutions.len(), is_complete), (1, false));
}

/// Each float is 0 or at least 5, which makes 2^30 cases.
#[test]
fn a_case_that_leaves_a_choice_ends_the_listing_of_cases() {
    let declare =
        |it| format!("var 0.0..9.0: x{it} :: output_var; var bool: a{it}; var bool: b{it};");
    let constrain = |it| {
        format!(
            "constraint float_eq_reif(x{it}, 0.0, a{it}); constraint float_le_reif(5.0, x{it}, b{it});
            constraint bool_clause([a{it}, b{it}], []);"
        )
    };
    let text = format!("var 1..3: k :: output_var; {}{}", lines(30, declare), lines(30, constrain));
    let (solutions, is_complete) = list(&text, Options::default());
    let integers = Vec::from_iter(solutions.iter().map(|it| it[0]));
    assert_eq!((integers, is_complete), (vec![1000, 2000, 3000], false));
}
