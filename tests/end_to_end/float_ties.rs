//! Float models at the edge: ties, tiny constants, huge constants and undefined functions.

use crate::floats::{UNSATISFIABLE, value};
use crate::minizinc::MiniZinc;
use crate::run::{self, COMPLETE, count_solutions};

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
fn a_float_that_differs_from_a_constant_is_not_that_constant() {
    for (domain, constant) in [
        ("-5.0..10.0", 0.0),
        ("0.0..10.0", 0.0),
        ("-5.0..0.0", 0.0),
        ("0.0..10.0", 2.0),
        ("0.0..1.0", 0.3),
    ] {
        let model = format!(
            "var {domain}: x; constraint x != {constant:?}; solve minimize abs(x - {constant:?});"
        );
        assert_ne!(value(&assert_optimum(&model, 0.0), "x"), constant, "{model}");
    }
}

#[test]
fn a_narrow_gap_in_a_wide_box_has_a_solution() {
    for (size, gap) in [("1e6", "1e-9"), ("1e12", "1e-9"), ("1e6", "1e-300")] {
        let floats = format!("var 0.0..{size}: x; var 0.0..{size}: y; var bool: b;");
        let near = format!("x - y < {gap} /\\ y - x < {gap}");
        assert_optimum(
            &format!("{floats} constraint b -> {near}; solve maximize x / {size} + 10 * b;"),
            11.0,
        );
    }
    assert!(value(&solve("var 0.0..1e12: y; constraint y > 2.3e10;"), "y") > 2.3e10);
}

#[test]
fn a_result_is_computed_and_not_chosen() {
    let integers = "var 1..4: n; var 1..4: d; var 0..4: k;";
    assert_optimum(
        &format!("{integers} constraint n / d * log2(n) > k; solve maximize 10 * k + d;"),
        41.0,
    );
    assert_optimum("var 1..5: n; var -50.0..50.0: y = ln(ln(n)); solve minimize y;", -0.366_513);
    for tie in ["sqrt(n) * sqrt(n) != n", "(x + n) * (x - n) > 15.0"] {
        assert_eq!(
            solve(&format!("var 1..4: n; var 0.0..4.0: x; constraint {tie};")),
            UNSATISFIABLE,
            "{tie}"
        );
    }
    // MiniZinc would refute these by itself.
    for (function, most) in [("sqrt", 2.0), ("sin", 1.0)] {
        let model = format!(
            "var 0.0..4.0: x; var float: y; constraint float_{function}(x, y);
            constraint float_lt({most:?}, y); solve satisfy;"
        );
        assert_eq!(run::solve(&[], &model).quiet_output(), UNSATISFIABLE, "{function}");
    }
    let tiny =
        MiniZinc::new().solve(&["-a"], "var 1..4: n; constraint 1.0 + exp(-20.0 * n) > 1.0;");
    assert_eq!(count_solutions(&tiny.quiet_output()), 4);
}

#[test]
fn a_strict_bound_is_approached_beside_a_function() {
    let unrelated = "var -3.0..0.0: x; var -1..0: i; var float: z = x * i;";
    assert_optimum(
        &format!("{unrelated} var float: y; constraint y > 0.0; solve minimize y;"),
        0.0,
    );
    assert!(value(&solve("var 1.0..4.0: x; constraint sqrt(ln(x)) > 0.0;"), "x") > 1.0);
}

#[test]
fn a_big_m_costs_no_proof() {
    for (horizon, big_m) in
        [("0.0..86400.0", "1e9"), ("0.0..infinity", "1e9"), ("0.0..86400.0", "1e12")]
    {
        let model = format!(
            "array [1..4] of float: d = [3.5, 1.3, 4.75, 2.25]; array [1..4] of var {horizon}: s;
            constraint forall (i, j in 1..4 where i < j) (let {{ var 0..1: b; var 1..1: c; }} in
                s[i] + d[i] - s[j] <= {big_m} * (2 - b - c) /\\ s[j] + d[j] - s[i] <= {big_m} * b);
            solve minimize sum (i in 1..4) (s[i] + d[i]);"
        );
        assert_optimum(&model, 23.7);
    }
    let two_switches = "var 0.0..100.0: x; var 0..1: a; var 0..1: b;
        constraint x <= 2.5 + 1e9 * (2 - a - b); solve maximize x + 200 * a + 200 * b;";
    assert_optimum(two_switches, 402.5);
    let floats = "var 0.0..9.0: x; var 0..1: b;";
    assert_optimum(
        &format!("{floats} constraint x <= 0.25 + 1e12 * (1 - b); solve maximize x + 10 * b;"),
        10.25,
    );
    let tight = "x <= 0.12345649 + 1e9 * (1 - b) /\\ x >= 0.12345649";
    assert_optimum(&format!("{floats} constraint {tight}; solve maximize b;"), 1.0);
}

#[test]
fn a_negative_base_gets_a_whole_exponent() {
    let floats = "var -2.1..-1.9: x; var 1.5..3.5: y;";
    for (power, exponent) in [(-8.0, 3.0), (4.0, 2.0)] {
        let output = solve(&format!("{floats} constraint pow(x, y) = {power:?};"));
        assert_eq!((value(&output, "x"), value(&output, "y")), (-2.0, exponent));
    }
    assert_eq!(solve(&format!("{floats} constraint pow(x, y) = -5.0;")), UNSATISFIABLE);
    assert_optimum("var -2.0..3.0: x; var 1.5..3.5: y; solve minimize pow(x, y);", -8.0);
}

#[test]
fn numbers_beyond_the_precision_of_ties_refute_nothing() {
    for model in [
        "var 1..500: i; var float: w; constraint exp(i) * exp(i) > 5.0 /\\ 1.0 < w /\\ w < 1.000000001;",
        "var 280..281: i; var 280..281: j; var 1.0..5.0: y; constraint i <= j /\\ exp(i) + y > exp(j);",
        "var 150..151: i; constraint tanh(i) < 1.0;",
        "var 300..301: i; constraint exp(exp(-i)) > 1.0;",
        "var 2..3: i; constraint abs(sqrt(i) * sqrt(i) - i) < 1e-200;",
    ] {
        let run = MiniZinc::new().solve(&[], model);
        assert!(run.succeeded && run.stdout != UNSATISFIABLE, "{model}: {run:?}");
    }
}

#[test]
fn an_equation_makes_no_result_or_operand_a_choice() {
    let product = "var 0.0..1.0: x; var -1.0..1.0: y; var 0..3: i; constraint x * y = 1e-10 * i /\\ x * y > 0.0;";
    let output = solve(product);
    assert!(value(&output, "x") * value(&output, "y") > 0.0, "{output}");
    let model = "var 1000.0..2000.0: x; var 1000.0..2000.0: y; constraint ln(x - y) = -40.0;";
    assert_eq!(count_solutions(&MiniZinc::new().solve(&["-t", "1000"], model).stdout), 0);
}

#[test]
fn the_last_digits_of_constants_refute_nothing() {
    for model in [
        "var 0..3: i; var float: x; constraint int2float(i, x);
        constraint float_in_reif(x, 0.0, 2.9999999999999, false);",
        "var float: y; constraint float_lin_eq([-0.3, 0.2, 0.1], [y, y, y], 0.0);
        constraint float_lt(6.0, y);",
        "var 0.0..0.3: x; constraint float_in(x, 0.30000000000000004, 1.0);",
        "var -2.0..-1.0: x; var float: y; constraint float_pow(x, 3.0000000000000004, y);",
    ] {
        let run = run::solve(&["-t", "1000"], &format!("{model} solve satisfy;"));
        assert!(run.succeeded && run.stdout != UNSATISFIABLE, "{model}: {run:?}");
    }
}

#[test]
fn a_narrow_gap_keeps_no_function_from_its_solution() {
    let output = solve(
        "var 0.0..9.0: x; var 0.0..9.0: y; var 1.0..9.0: z;
        constraint 0.0 < x - y /\\ x - y < 1e-12 /\\ sin(z) * z = 1.5;",
    );
    assert!(value(&output, "x") > value(&output, "y"), "{output}");
}

#[test]
fn an_equation_that_is_nearly_true_gives_no_value() {
    let model = "var float: x :: output_var; var bool: p; var bool: q; constraint float_lt(5.0, x);
        constraint float_lt_reif(5.0, x, p); constraint float_eq_reif(x, 5.0, q);
        constraint bool_clause([p, q], []); solve satisfy;";
    for flags in [&[][..], &["--float-tolerance", "0"]] {
        assert!(value(&run::solve(flags, model).quiet_output(), "x") > 5.0);
    }
}

#[test]
fn a_small_miss_that_grows_with_each_step_is_no_ray() {
    for constraints in [
        "x >= 0.0 /\\ y >= 1e7 * x /\\ z >= y /\\ z - y + 1e-5 * x <= 0.001",
        "i >= 0 /\\ x <= i + 0.5 /\\ y >= x /\\ y - x + 1e-13 * i <= 1e-10",
    ] {
        let model = format!(
            "var int: i; var float: x; var float: y; var float: z; constraint {constraints}; solve maximize x;"
        );
        let run = MiniZinc::new().solve(&["-t", "2000"], &model);
        assert!(run.succeeded && !run.stdout.contains("UNBOUNDED"), "{model}: {run:?}");
    }
}

#[test]
fn equations_that_are_dependent_in_their_last_digits_leave_a_choice() {
    let model = "var -9.0..9.0: x; var -9.0..9.0: y; var -9.0..9.0: z;
        constraint x + y + z = 0.0 /\\ x + 1.00000001 * y + 1.00000003 * z = 0.0 /\\ y + 3.0 * z = 0.0;";
    let output = MiniZinc::new().solve(&["-a"], model).quiet_output();
    assert!(count_solutions(&output) == 1 && !output.ends_with(COMPLETE), "{output}");
}

#[test]
fn an_operand_that_follows_from_a_result_is_not_decided_first() {
    let model = "var 1.0..4.0: x :: output_var; var float: part; var float: root; var float: inner;
        var float: logarithm; constraint float_eq(x, inner); constraint float_ln(inner, logarithm);
        constraint float_lin_eq([3.0, -1.0], [logarithm, part], 0.1);
        constraint float_sqrt(part, root); constraint float_le(root, 0.0); solve satisfy;";
    let output = run::solve(&["-t", "2000"], model).stdout;
    assert_ne!(output, UNSATISFIABLE);
    // The one solution is irrational, so there may be no double that serves.
    assert!(count_solutions(&output) == 0 || 3.0 * value(&output, "x").ln() >= 0.1, "{output}");
}

#[test]
fn a_cut_allows_for_the_digits_that_a_large_offset_has_cost() {
    let model = "var 0..1: b; var 100000038..100000039: j; var float: g; var float: h;
        var 0.0..1000.0: x; var 0.0..4.0: s; var 0.0..1000.0: t; var float: cost :: output_var;
        constraint int_lin_eq([1, -1], [j, b], 100000038);
        constraint int2float(j, g); constraint int2float(b, h);
        constraint float_lin_le([1.0, -334.4], [x, g], -33440012707.2);
        constraint float_lin_eq([1.0, 1.0, -1.0], [x, s, t], 4.0);
        constraint float_lin_eq([10.0, 1.0, 1.0, -1.0], [h, s, t, cost], 0.0);
        solve minimize cost;";
    let output = run::solve(&["-f"], model).stdout;
    assert!((value(&output, "cost") - 4.0).abs() < 1e-4 && output.ends_with(COMPLETE), "{output}");
}

#[test]
fn a_float_with_a_tiny_coefficient_in_a_system_is_not_computed_from_a_large_one() {
    let model = "var 0.0..2000000.0: x :: output_var; var 0.0..10.0: z :: output_var;
        var 0.0..10.0: w :: output_var; var 0.0..10.0: y;
        constraint float_lin_eq([1.0, -0.0001], [x, y], 1000000.0);
        constraint float_lin_eq([6.0, 9.0, 1.0], [y, z, w], 17.0);
        constraint float_lin_eq([8.0, -4.0, 1.0], [y, z, w], 1.0);
        constraint float_lin_eq([1.0, 3.0, -2.0], [x, z, w], 1000001.0);
        constraint float_lin_ne([1.0, -1.0], [z, w], 0.123); solve satisfy;";
    assert_eq!(count_solutions(&run::solve(&["-f"], model).stdout), 1);
}

#[test]
fn a_float_is_not_computed_back_from_its_own_copy() {
    let model = "var 100000.0..100003.0: x :: output_var; var bool: holds; var float: copy;
        var float: part; var float: product; var 100001..100002: i :: output_var; var float: real;
        constraint float_lin_eq([1.0, -1.0], [x, copy], 0.0); constraint int2float(i, real);
        constraint float_lin_eq([-0.25, 0.25, -1.0], [copy, real, part], 1.0);
        constraint float_times(part, real, product); constraint bool_eq(holds, true);
        constraint float_lin_eq_reif([1.0], [product], -100002.0, holds); solve satisfy;";
    let output = run::solve(&["-f", "-t", "5000"], model).stdout;
    let [x, i] = ["x", "i"].map(|name| value(&output, name));
    assert!(((0.25 * (i - x) - 1.0) * i + 100002.0).abs() < 2e-6, "{output}");
}
