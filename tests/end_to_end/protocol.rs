//! The flags and the output that the FlatZinc specification lays down.

use std::fs;

use crate::run::{COMPLETE, count_solutions, lazuli, run, solve};

/// The hidden variable doubles the assignments, but not the solutions.
fn counting(goal: &str) -> String {
    format!(
        "var 1..3: x :: output_var; var bool: hidden;
        solve :: int_search([x], input_order, indomain_min, complete) {goal};"
    )
}

fn printed(values: &[i64]) -> String {
    values.iter().map(|value| format!("x = {value};\n----------\n")).collect()
}

#[test]
fn flags_decide_how_many_solutions_are_printed() {
    let output = |flags| solve(flags, &counting("satisfy")).quiet_output();
    assert_eq!(output(&[]), printed(&[1]));
    assert_eq!(output(&["-i", "-r", "-7", "-"]), printed(&[1]));
    assert_eq!(count_solutions(&output(&["-p", "4"])), 1);
    assert_eq!(output(&["-n", "2"]), printed(&[1, 2]));
    assert_eq!(output(&["-a", "-n", "2"]), printed(&[1, 2]));
    assert_eq!(output(&["-n", "5"]), printed(&[1, 2, 3]) + COMPLETE);
    assert_eq!(output(&["-a"]), printed(&[1, 2, 3]) + COMPLETE);
    assert_eq!(count_solutions(&output(&["-a", "-f"])), 3);
}

#[test]
fn optimisation_prints_the_best_solution_or_each_improvement() {
    let output = |flags| solve(flags, &counting("maximize x")).quiet_output();
    assert_eq!(output(&[]), printed(&[3]) + COMPLETE);
    assert_eq!(output(&["-n", "1"]), printed(&[3]) + COMPLETE);
    assert_eq!(output(&["-i"]), printed(&[1, 2, 3]) + COMPLETE);
    assert_eq!(output(&["-a"]), printed(&[1, 2, 3]) + COMPLETE);
}

#[test]
fn a_model_without_solutions_is_unsatisfiable() {
    for items in ["var 2..1: x;", "var 1..2: x; constraint int_lt(x, 1);"] {
        let output = solve(&[], &format!("{items} solve satisfy;")).quiet_output();
        assert_eq!(output, "=====UNSATISFIABLE=====\n");
    }
}

#[test]
fn an_unbounded_objective_comes_after_a_solution() {
    let output = solve(&[], "var int: x :: output_var; solve maximize x;").quiet_output();
    assert!(output.ends_with("----------\n=====UNBOUNDED=====\n"), "{output}");
}

#[test]
fn a_solution_that_needs_larger_integers_is_not_denied() {
    let items = "var int: x; var int: y :: output_var; constraint int_times(x, x, y);";
    let finished = solve(&[], &format!("{items} constraint int_le(4000000000, x); solve satisfy;"));
    assert_eq!(finished.stdout, "=====UNKNOWN=====\n");
    assert!(finished.stderr.contains("such as `y`, is too large for the 64-bit"), "{finished:?}");
}

#[test]
fn statistics_follow_the_verdict() {
    let output = solve(&["-s"], &counting("maximize x")).quiet_output();
    let block = output.strip_prefix(&(printed(&[3]) + COMPLETE)).expect(&output);
    let lines = block.strip_suffix("%%%mzn-stat-end\n").expect(&output);
    let figures: Vec<_> =
        lines.lines().map(|line| line.strip_prefix("%%%mzn-stat: ").expect(line)).collect();
    for start in ["objective=3", "nodes=", "failures=", "propagations=", "initTime=", "solveTime="]
    {
        assert!(figures.iter().any(|figure| figure.starts_with(start)), "{start} in {output}");
    }
}

#[test]
fn logs_and_warnings_stay_off_standard_output() {
    let finished = solve(&["-v"], &counting(":: homemade :: homemade(2) satisfy"));
    assert_eq!(finished.stdout, printed(&[1]));
    assert_eq!(finished.stderr.matches("warning: ignoring the annotation `homemade`").count(), 1);
    assert!(finished.stderr.contains("read 2 variables"), "{finished:?}");
}

#[test]
fn a_file_is_read_by_its_path() {
    let output = run(&mut lazuli(&["examples/change.fzn"])).quiet_output();
    assert_eq!(output, "large = 1;\nmedium = 3;\nsmall = 2;\ncoins = 6;\n----------\n==========\n");
}

#[test]
fn errors_name_the_file_the_line_and_the_cause() {
    let finished = solve(&[], "var bool: b;\nvar set of float: f;");
    finished.assert_failed_with("error: <stdin>: line 2: `f`: a set of floats can't be a variable");
    assert_eq!(finished.stdout, "");
    run(&mut lazuli(&["absent.fzn"])).assert_failed_with("error: absent.fzn: ");
}

#[test]
fn minizinc_files_get_the_command_that_compiles_them() {
    run(&mut lazuli(&["examples/queens.mzn"]))
        .assert_failed_with("--solver lazuli examples/queens.mzn");
    run(&mut lazuli(&["examples/bakery.dzn"])).assert_failed_with("model.mzn examples/bakery.dzn");
    for text in ["include \"globals.mzn\";", "n = 3;"] {
        solve(&[], text).assert_failed_with("minizinc --solver lazuli");
    }
}

#[test]
fn a_printed_solution_can_be_given_back_for_debugging() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("solution");
    let flags = ["--debug-solution", path.to_str().unwrap(), "examples/change.fzn"];
    let output = run(&mut lazuli(&flags[2..])).quiet_output();
    fs::write(&path, &output).unwrap();
    assert_eq!(run(&mut lazuli(&flags)).quiet_output(), output);
    fs::write(&path, output.replace("small = 2", "small = 3")).unwrap();
    run(&mut lazuli(&flags)).assert_failed_with("not a solution");
}

#[test]
fn floats_and_sets_are_counted() {
    let model =
        "var 0.0..9.0: x :: output_var; var set of 1..3: s :: output_var; solve maximize x;";
    let output = solve(&["-s", "--no-presolve"], model).quiet_output();
    assert!(
        output.contains("floatVariables=1\n") && output.contains("setVariables=1\n"),
        "{output}"
    );
}
