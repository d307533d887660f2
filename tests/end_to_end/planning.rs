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
