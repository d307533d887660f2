//! What follows the first answer: other solutions, and plans that stay near an old one.

use std::io::{BufRead, BufReader};

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, count_solutions, solve, start_solving};

#[test]
fn minizinc_has_its_flags_for_optimal_solutions_obeyed() {
    let minizinc = MiniZinc::new();
    let model = "var 0..3: x; var 0..3: y; constraint x + y >= 3; solve minimize x + y;";
    let parameters = minizinc.write("three.mpc", r#"{"num-optimal": 3}"#);
    for (flags, count) in [
        (&["-a-o"][..], 4),
        (&["-n-o", "2"], 2),
        (&["--num-optimal", "9"], 4),
        (&[&parameters], 3),
        (&[], 1),
    ] {
        let output = minizinc.solve(flags, model).quiet_output();
        assert!(
            count_solutions(&output) == count && output.ends_with(COMPLETE),
            "{flags:?}: {output}"
        );
    }
}

#[test]
fn the_optimal_solutions_of_floats_differ_in_their_integers() {
    let model = "var 0..2: n :: output_var; var 0.0..9.0: f :: output_var; var 0.0..9.0: cost;
        constraint int2float(n, f); constraint float_lin_le([1.0, -1.0], [f, cost], -0.5);
        constraint float_le(1.75, cost); solve minimize cost;";
    let output = solve(&["-n-o", "0"], model).quiet_output();
    assert!(count_solutions(&output) == 2 && !output.contains("n = 2"), "{output}");
}

#[test]
fn floats_differ_within_the_gap() {
    let model = |wishes: &str| {
        format!(
            "var 10.0..20.0: x :: output_var; var 0.0..1.0: y :: output_var;
            solve :: diversity_incremental(2, 0.5) :: {wishes} minimize x;"
        )
    };
    let output =
        solve(&["-i"], &model("diverse_pairwise([x], \"manhattan_distance\")")).quiet_output();
    assert!(count_solutions(&output) == 2 && output.contains("x = 15.0"), "{output}");
    let output =
        solve(&[], &model("diverse_pairwise([x, y], \"hamming_distance\")")).quiet_output();
    let lines = Vec::from_iter(output.lines());
    assert!(lines.len() == 6 && lines[0] != lines[3] && lines[1] != lines[4], "{output}");
    let unknown = solve(&[], &model("diverse_pairwise([x], \"mine\")"));
    assert!(unknown.stdout.ends_with(COMPLETE) && unknown.stderr.contains("`diverse_pairwise`"));
}

#[test]
fn changes_are_counted_where_the_old_plan_says_something() {
    let minizinc = MiniZinc::new();
    let model = |old: &str| {
        format!(
            "include \"replanning.mzn\"; array [0..2] of var bool: on; array [1..1, 1..2] of var 1..9: x;
            array [int] of opt bool: was = {old};
            constraint changes_from(on, was) = 0 /\\ on[2];
            solve :: start_from(on, was) :: start_from(x, [| 7, 4 |]) satisfy;
            output [\"\\(on) \\(x)\\n\"];"
        )
    };
    let output = minizinc.solve(&[], &model("array1d(0..2, [true, false, <>])")).quiet_output();
    assert!(output.starts_with("[true, false, true] [7, 4]"), "{output}");
    minizinc.solve(&[], &model("[true, false, <>]")).assert_failed_with("the same index sets");
}

/// The search on routes would otherwise have a tour of its own first.
#[test]
fn the_first_solution_is_the_warm_start() {
    let minizinc = MiniZinc::new();
    let model =
        "include \"circuit.mzn\"; array [1..40] of var 1..40: next; constraint circuit(next);
        array [int] of int: old = [(i + 6) mod 40 + 1 | i in 1..40];
        solve :: warm_start(next, old)
            minimize sum (i in 1..40) ([(i * j * 17 + j) mod 31 | j in 1..40][next[i]]);
        output [\"\\(fix(next) = old)\\n\"];";
    for flags in [&["-p", "1"], &["--disable-strategies", "local"]] {
        let output = minizinc.solve(&[&["-i", "--round-limit", "9"], &flags[..]].concat(), model);
        assert!(output.quiet_output().starts_with("true\n"), "{flags:?}");
    }
}

/// It waits for each line, however long that takes.
#[test]
fn a_search_that_finds_nothing_says_so() {
    let pigeons = "array [0..24] of var 0..48: hole;
        constraint forall (p in 0..24) (hole[p] >= p /\\ hole[p] <= p + 23);
        constraint forall (p, q in 0..24 where p < q) (hole[p] - p != hole[q] - q);
        solve :: int_search(hole, input_order, indomain_min) satisfy;";
    let flatzinc =
        MiniZinc::new().solve(&["-c", "--output-fzn-to-stdout", "--no-output-ozn"], pigeons);
    let flags = ["-v", "--sbds", "off", "--lp", "off", "--no-presolve"];
    let mut child = start_solving(&flags, &flatzinc.quiet_output());
    let lines = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    let telling =
        lines.filter(|it| it.contains("with -f, may help") || it.contains("conflicts  strategy"));
    let count = telling.take(2).count();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(count, 2);
}
