//! Float models at the edge: ties, tiny constants, huge constants and undefined functions.

use crate::floats::value;
use crate::minizinc::MiniZinc;
use crate::run::COMPLETE;

fn solve(model: &str) -> String {
    MiniZinc::new().solve(&["--output-mode", "dzn", "--output-objective"], model).quiet_output()
}

fn assert_optimum(model: &str, expected: f64) -> String {
    let output = solve(model);
    let is_near = (value(&output, "_objective") - expected).abs() < 1e-5;
    assert!(is_near && output.ends_with(COMPLETE), "{model}: {output}");
    output
}

#[test]
fn a_tiny_constant_is_kept_and_the_compilers_rounding_is_not() {
    let minizinc = MiniZinc::new();
    for (constraint, count) in [
        ("abs(0.5 * i - 0.25 * j - 1.5) < 1e-13", 5),
        ("abs(0.5 * i - 0.25 * j - 1.5) < pow(2.0, -40)", 5),
        ("abs(0.5 * i - 0.25 * j - 1.5) >= 1e-30", 95),
        ("0.1 * i + 2.3 < 2.6", 30),
        ("0.1 * i + 100.1 <= 100.4", 40),
        ("0.1 * i + 0.1 + 0.2 <= 0.3", 10),
    ] {
        let model = format!("var 0..9: i; var 0..9: j; constraint {constraint};");
        assert_eq!(minizinc.all_solutions(&[], &model).len(), count, "{constraint}");
    }
}

#[test]
fn a_float_that_differs_from_zero_is_not_zero() {
    for domain in ["-5.0..10.0", "0.0..10.0", "-5.0..0.0"] {
        let model = format!("var {domain}: x; constraint x != 0.0; solve minimize abs(x);");
        assert_ne!(value(&assert_optimum(&model, 0.0), "x"), 0.0, "{domain}");
    }
}
