//! Floats as users meet them.

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, SOLUTION_END, count_solutions, solve};

pub const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====\n";

fn optimum(values: &str) -> String {
    format!("{values}{SOLUTION_END}{COMPLETE}")
}

/// Of a variable, in the last solution.
pub fn value(output: &str, name: &str) -> f64 {
    let line = output.lines().rev().find_map(|line| line.strip_prefix(name)?.strip_prefix(" = "));
    line.expect(output).trim_end_matches(';').parse().unwrap()
}

#[test]
fn a_linear_optimum_is_printed_in_clean_decimals() {
    let model = "var 0.0..100.0: oats; var 0.0..100.0: soy; var 0.0..100.0: corn;
        constraint oats + soy + corn = 100.0 /\\ 0.12 * oats + 0.45 * soy + 0.09 * corn >= 18.0;
        solve minimize 0.3 * oats + 0.8 * soy + 0.2 * corn;";
    let output = MiniZinc::new().solve(&["-s"], model).quiet_output();
    for part in [
        "oats = 0.0;\nsoy = 25.0;\ncorn = 75.0;\n",
        COMPLETE,
        "objective=35.0\n",
        "objectiveBound=35.0\n",
    ] {
        assert!(output.contains(part), "{output}");
    }
}

#[test]
fn a_ceiling_is_right_at_every_multiple() {
    let model = "var -60..60: x :: output_var; var -99..99: y :: output_var; var float: f; var float: g;
        constraint int2float(x, f); constraint float_lin_eq([0.1666666666666667, -1.0], [f, g], 0.0);
        constraint float_ceil(g, y); solve satisfy;";
    let output = solve(&["-a"], model).quiet_output();
    let solutions: Vec<&str> =
        output.strip_suffix(COMPLETE).unwrap().split_terminator(SOLUTION_END).collect();
    assert_eq!(solutions.len(), 121);
    for solution in solutions {
        assert_eq!(value(solution, "y"), (value(solution, "x") / 6.0).ceil(), "{solution}");
    }
}

#[test]
fn quotients_of_integers_are_compared_exactly() {
    let minizinc = MiniZinc::new();
    for (test, count) in [("= 2", 6), ("< 1 / 3", 9), ("<= 1 / 3", 11), ("!= b", 75)] {
        let model = format!("var 0..12: a; var 0..6: b; constraint a / b {test};");
        assert_eq!(minizinc.all_solutions(&[], &model).len(), count, "{test}");
    }
}

#[test]
fn strict_comparisons_hold_strictly_or_are_refuted() {
    let minizinc = MiniZinc::new();
    let solve = |constraint: &str| {
        minizinc
            .solve(&[], &format!("var float: x; var float: y; constraint {constraint};"))
            .quiet_output()
    };
    for impossible in
        ["x < y /\\ y <= x", "x + y = 0.3 /\\ x - y = 0.1 /\\ x != 0.2", "x * x < 0.0"]
    {
        assert_eq!(solve(impossible), UNSATISFIABLE, "{impossible}");
    }
    let narrow = solve("0.0 < x /\\ x < y /\\ y < 0.00000001");
    assert!(
        0.0 < value(&narrow, "x")
            && value(&narrow, "x") < value(&narrow, "y")
            && value(&narrow, "y") < 1e-8,
        "{narrow}"
    );
}

#[test]
fn a_convex_objective_is_proved_without_bounds() {
    let model = "array [1..12] of var float: x; constraint sum(x) = 78.0;
        solve minimize sum (i in 1..12) (1.0 / i * x[i] * x[i]);";
    let output = MiniZinc::new()
        .solve(&["--output-objective", "--output-mode", "dzn"], model)
        .quiet_output();
    assert!(
        output.ends_with(COMPLETE) && (value(&output, "_objective") - 78.0).abs() < 1e-4,
        "{output}"
    );
}

#[test]
fn an_unbounded_objective_is_reported() {
    let minizinc = MiniZinc::new();
    for declaration in ["var float: y", "var int: y"] {
        let model = format!(
            "var float: x; {declaration}; constraint x <= 0.5 * y + 1.5; solve maximize x;"
        );
        assert!(
            minizinc.solve(&[], &model).quiet_output().ends_with("=====UNBOUNDED=====\n"),
            "{model}"
        );
    }
}

#[test]
fn overflow_and_poles_give_no_false_verdict() {
    let solve = |constraints: &str| {
        solve(
            &[],
            &format!("var float: x :: output_var; var float: y; {constraints} solve satisfy;"),
        )
    };
    let overflow = solve(
        "constraint float_le(1000.0, x); constraint float_le(x, 1001.0); constraint float_exp(x, y);",
    );
    assert!(
        overflow.stdout == "=====UNKNOWN=====\n" && overflow.stderr.contains("overflow"),
        "{overflow:?}"
    );
    for undefined in
        ["float_div(x, 0.0, y)", "float_sqrt(-1.0, y)", "float_ln(0.0, y)", "float_acos(1.5, x)"]
    {
        assert_eq!(
            solve(&format!("constraint {undefined};")).quiet_output(),
            UNSATISFIABLE,
            "{undefined}"
        );
    }
}

#[test]
fn large_numbers_keep_their_meaning() {
    let scaled = "var 858993459205..858993459300: i :: output_var; var float: f;
        var 0.0..8589934592.05: x; constraint int2float(i, f);
        constraint float_lin_eq([0.01, -1.0], [f, x], 0.0); solve maximize i;";
    assert_eq!(solve(&[], scaled).quiet_output(), optimum("i = 858993459205;\n"));
    let far = "var 0.0..1e20: x :: output_var; solve maximize x;";
    assert_eq!(solve(&[], far).quiet_output(), optimum("x = 1e20;\n"));
    for entries in ["1.4142135623730951, 1e12", "1e12, 1.4142135623730951"] {
        let lookup = format!(
            "var 1..2: i; var float: r :: output_var;
            constraint array_float_element(i, [{entries}], r); solve minimize r;"
        );
        assert_eq!(solve(&[], &lookup).quiet_output(), optimum("r = 1.4142135623730951;\n"));
    }
}

#[test]
fn bounds_beyond_the_integers_give_no_false_verdict() {
    for (domain, link, goal) in [
        ("0.0..1e20", "float_eq(x, y)", "maximize x"),
        ("1e30..1e31", "float_eq(x, y)", "satisfy"),
        ("1e25..1e26", "float_le(x, y)", "satisfy"),
    ] {
        let model = format!(
            "var int: i; var {domain}: x :: output_var; var float: y;
            constraint int2float(i, y); constraint {link}; solve {goal};"
        );
        let run = solve(&[], &model);
        let has_verdict = ["UNBOUNDED", "UNSAT", COMPLETE].iter().any(|it| run.stdout.contains(it));
        assert!(!has_verdict && !run.stderr.contains("internal"), "{model}: {run:?}");
    }
    for test in ["float_in(x, infinity, infinity)", "float_dom(x, [-infinity, -infinity])"] {
        let model = format!("var float: x; constraint {test}; solve satisfy;");
        assert_eq!(solve(&[], &model).quiet_output(), UNSATISFIABLE, "{test}");
    }
}

#[test]
fn a_function_of_integers_alone_is_decided() {
    let model =
        "var -3..-2: a :: output_var; var 2..3: b :: output_var; var -30..30: c :: output_var;
        var float: x; var float: y; var float: z; constraint int2float(a, x);
        constraint int2float(b, y); constraint int2float(c, z); constraint float_pow(x, y, z);
        solve satisfy;";
    let output = solve(&["-a"], model).quiet_output();
    assert!(count_solutions(&output) == 4 && output.ends_with(COMPLETE), "{output}");
}

#[test]
fn a_hidden_literal_takes_the_side_of_a_tie() {
    for test in ["float_le_reif(y, x, b)", "float_eq_reif(y, x, b)"] {
        let model = format!(
            "var 3..5: i :: output_var; var float: f; var float: y; var 0.3..1.0: x; var bool: b;
            var bool: c :: output_var; constraint int2float(i, f);
            constraint float_lin_eq([0.1, -1.0], [f, y], 0.0); constraint {test};
            constraint bool_clause([b, c], []);
            solve :: seq_search([bool_search([c], input_order, indomain_max, complete),
                int_search([i], input_order, indomain_min, complete)]) satisfy;"
        );
        assert_eq!(value(&solve(&[], &model).quiet_output(), "i"), 3.0);
    }
}

#[test]
fn all_solutions_are_complete_only_if_integers_decide_the_floats() {
    let minizinc = MiniZinc::new();
    let roots = minizinc
        .solve(&["-a"], "var 1..4: n; var float: x; constraint x = sqrt(n);")
        .quiet_output();
    assert!(count_solutions(&roots) == 4 && roots.ends_with(COMPLETE), "{roots}");
    let free =
        minizinc.solve(&["-a"], "var 1..4: n; var float: x; constraint x >= n;").quiet_output();
    assert!(count_solutions(&free) == 4 && free.ends_with(SOLUTION_END), "{free}");
}

#[test]
fn float_search_and_warm_starts_choose_the_solution() {
    let minizinc = MiniZinc::new();
    let solve = |annotation: &str| {
        let model = format!(
            "var 0.0..9.0: x; var 0.0..9.0: y; constraint x + y = 12.0; solve :: {annotation} satisfy;"
        );
        value(&minizinc.solve(&[], &model).quiet_output(), "x")
    };
    assert!(
        (solve("float_search([x], 0.001, input_order, indomain_split, complete)") - 3.0).abs()
            <= 0.001
    );
    assert!(
        (solve("float_search([x], 0.001, input_order, indomain_reverse_split, complete)") - 9.0)
            .abs()
            <= 0.001
    );
    assert_eq!(solve("warm_start([x], [4.25])"), 4.25);
}

#[test]
fn float_goals_are_optimised_in_their_order() {
    let model = "var 0.0..4.0: x :: output_var; var 0.0..4.0: y :: output_var; var float: sum;
        constraint float_plus(x, y, sum); constraint float_le(sum, 5.5);
        solve :: goal_hierarchy([float_max_goal(sum), float_min_goal(x)]) satisfy;";
    assert_eq!(solve(&[], model).quiet_output(), optimum("x = 1.5;\ny = 4.0;\n"));
}

#[test]
fn json_has_floats_with_holes() {
    let model = r#"{"variables": {"x": {"type": "float", "domain": [[0, 1.5], [2.5, 4]]}},
        "arrays": {"a": {"a": [1, 0.5]}}, "output": ["x"], "solve": {"method": "maximize", "objective": "x"},
        "constraints": [{"id": "float_lin_le", "args": ["a", ["x", "x"], 3]}]}"#;
    assert_eq!(solve(&[], model).quiet_output(), optimum("x = 1.5;\n"));
}

#[test]
fn the_precision_flags_are_checked() {
    solve(&["--float-tolerance", "nan"], "solve satisfy;").assert_failed_with("from 0 to 1");
}

#[test]
fn a_loan_is_solved_for_any_unknown() {
    let known = [("principal", 1000.0), ("rate", 0.04), ("repayment", 260.0), ("owed", 65.77792)];
    for (unknown, expected) in known {
        let data: String = known
            .iter()
            .filter(|it| it.0 != unknown)
            .map(|(name, value)| format!("{name} = {value:?};"))
            .collect();
        let output = MiniZinc::new().run(&["examples/loan.mzn", "-D", &data]).quiet_output();
        assert!((value(&output, unknown) - expected).abs() < 1e-6, "{output}");
    }
}

#[test]
fn the_examples_are_solved() {
    let run = |example: &str| MiniZinc::new().run(&[example]).quiet_output();
    assert_eq!(value(&run("examples/plate.mzn"), "centre"), 25.0);
    assert_eq!(count_solutions(&run("examples/discs.mzn")), 1);
    let plan = run("examples/production.mzn");
    assert!(plan.ends_with(&optimum("profit = 2450.25;\n")), "{plan}");
}
