//! What follows the first answer: other solutions, and plans that stay near an old one.

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, count_solutions, solve};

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
