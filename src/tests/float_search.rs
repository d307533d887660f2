//! `float_search` on floats that equations tie together.

use super::written::{lines, list, solve};
use crate::search::{LpMode, Options};

const SIDE: usize = 11;

/// Each cell of a plate is the mean of its neighbours. One edge is at `hot`, and the others at 0.
/// Returns that edge, the centre and the conflicts.
fn heat(hot: &str, choice: &str, goal: &str) -> (f64, f64, u64) {
    let (cells, centre) = (SIDE * SIDE, (SIDE * SIDE).div_ceil(2));
    let mean = |cell: usize| {
        let beside = |is_inside: bool, other: usize| match is_inside {
            true => format!("h{other}"),
            false => "0.0".into(),
        };
        let above = if cell > SIDE { format!("h{}", cell - SIDE) } else { "hot".into() };
        let below = beside(cell + SIDE <= cells, cell + SIDE);
        let (left, right) =
            (beside(cell % SIDE != 1, cell - 1), beside(!cell.is_multiple_of(SIDE), cell + 1));
        format!(
            "constraint float_lin_eq([-4.0, 1.0, 1.0, 1.0, 1.0],
                [h{cell}, {above}, {below}, {left}, {right}], 0.0);"
        )
    };
    let text = format!(
        "var {hot}: hot :: output_var; {} {}
        solve :: float_search([hot {}], 0.0001, input_order, {choice}, complete) {goal};",
        lines(cells, |it| format!("var 0.0..100.0: h{it} :: output_var;")),
        lines(cells, mean),
        lines(cells, |it| format!(", h{it}")),
    );
    let (_, solutions, run) = solve(&text, &Options::default());
    let last = solutions.last().expect("a solution");
    assert!(run.statistics.decisions < 500, "{:?}", run.statistics);
    (last[0], last[centre], run.statistics.conflicts)
}

#[test]
fn floats_that_equations_decide_are_not_split() {
    for goal in ["satisfy", "minimize h61", "maximize h7"] {
        let (_, centre, conflicts) = heat("100.0..100.0", "indomain_split", goal);
        assert!((centre - 25.0).abs() < 1e-6 && conflicts < 5, "{goal}: {centre}, {conflicts}");
    }
}

#[test]
fn the_one_choice_that_equations_leave_follows_the_annotation() {
    for (choice, goal, expected) in [
        ("indomain_split", "satisfy", 20.0),
        ("indomain_reverse_split", "satisfy", 80.0),
        ("indomain_reverse_split", "minimize h61", 20.0),
        ("indomain_split", "maximize h61", 80.0),
    ] {
        let (hot, centre, _) = heat("20.0..80.0", choice, goal);
        assert!((hot - expected).abs() <= 1e-4, "{choice} {goal}: {hot}");
        assert!((centre - hot / 4.0).abs() < 1e-6, "{choice} {goal}: {centre}");
    }
}

#[test]
fn a_long_sum_prunes_its_integers_in_time() {
    let booleans = list((1..=300).map(|it| format!("b{it}")));
    let text = format!(
        "{} var 0.0..1.0: y :: output_var; var float: z; constraint float_sin(y, z); {}
        constraint float_lin_le([{}, 1.0], [{}, y], 3.7);
        solve :: int_search([{booleans}], input_order, indomain_max) satisfy;",
        lines(300, |it| format!("var 0..1: b{it}; var 0.0..1.0: f{it};")),
        lines(300, |it| format!("constraint int2float(b{it}, f{it});")),
        list((1..=300).map(|it| format!("{:?}", 1.0 + f64::from(it).sin() / 7.0))),
        list((1..=300).map(|it| format!("f{it}"))),
    );
    let (_, printed, run) = solve(&text, &Options { lp: LpMode::Off, ..Options::default() });
    assert!(printed.len() == 1 && run.statistics.conflicts < 500, "{:?}", run.statistics);
}
