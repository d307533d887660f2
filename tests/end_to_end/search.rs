//! Threads, gaps, the table of progress, and the model's own meta-search.

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, SOLUTION_END, count_solutions, solve};
use crate::stopping::endless_optimisation;

const KNAPSACK: &str = "array [1..12] of var 0..3: x; var 0..10000: worth :: output_var;
    constraint int_lin_le([23, 31, 29, 44, 53, 38, 63, 85, 89, 82, 17, 41], x, 465);
    constraint int_lin_eq([92, 57, 49, 68, 60, 43, 67, 84, 87, 72, 31, 55, -1],
        [x[1], x[2], x[3], x[4], x[5], x[6], x[7], x[8], x[9], x[10], x[11], x[12], worth], 0);
    solve :: int_search(x, input_order, indomain_min, complete) maximize worth;";

/// The values of the one printed variable.
fn values(output: &str) -> Vec<i64> {
    let value = |line: &str| line.split_once(" = ")?.1.strip_suffix(';')?.parse().ok();
    output.lines().filter_map(value).collect()
}

#[test]
fn threads_print_strictly_better_solutions() {
    let optimum = values(&solve(&[], KNAPSACK).quiet_output());
    for threads in ["0", "2", "4", "64", "1000"] {
        let output = solve(&["-i", "-p", threads], KNAPSACK).quiet_output();
        let worths = values(&output);
        assert!(worths.is_sorted_by(|a, b| a < b) && worths.ends_with(&optimum), "{output}");
        let printed = worths.iter().map(|worth| format!("worth = {worth};\n{SOLUTION_END}"));
        assert_eq!(output, printed.collect::<String>() + COMPLETE);
    }
}

#[test]
fn threads_print_as_many_solutions_as_are_asked_for() {
    let minizinc = MiniZinc::new();
    for (flags, count) in [(&["-a"][..], 92), (&["-n", "5"], 5), (&[], 1)] {
        let arguments = [flags, &["-p", "4", "--non-unique", "examples/queens.mzn"]].concat();
        assert_eq!(count_solutions(&minizinc.run(&arguments).quiet_output()), count);
    }
}

#[test]
fn a_gap_ends_the_run_without_a_verdict() {
    for gap in [["--absolute-gap", "1"], ["--relative-gap", "1"]] {
        let output = solve(&[&gap[..], &["--sbds", "off", "-s"]].concat(), &endless_optimisation());
        let output = output.quiet_output();
        assert!(output.starts_with("x = 1;\n----------\n%%%mzn-stat"), "{output}");
        assert!(output.contains("objectiveBound=0\n"), "{output}");
    }
    solve(&["--relative-gap=-1"], "").assert_failed_with("at least 0");
}

#[test]
fn the_log_has_a_table_of_progress() {
    let finished = solve(&["-v"], KNAPSACK);
    let optimum = values(&finished.stdout)[0].to_string();
    let cells = |line| str::split_whitespace(line).collect::<Vec<_>>();
    let rows: Vec<_> =
        finished.stderr.lines().map(|it| cells(it.split_once("s]").unwrap().1)).collect();
    assert!(rows.contains(&cells("best bound gap conflicts strategy")), "{rows:?}");
    let last = &rows[rows.len() - 1];
    assert_eq!([last[0], last[1], last[2], last[4]], [&optimum, &optimum, "0.00%", "annotation"]);
}

#[test]
fn strategies_are_disabled_by_name() {
    let log = solve(&["-f", "-v", "--disable-strategies", "annotation,cores"], KNAPSACK).stderr;
    assert!(
        log.contains("0.00%") && !log.contains("annotation") && !log.contains("cores"),
        "{log}"
    );
    solve(&["--disable-strategies", "luck"], "").assert_failed_with("lns-random");
}

#[test]
fn relax_and_reconstruct_comes_through_minizinc() {
    let model = "array [1..6] of var 0..5: x; constraint forall (i in 1..5) (x[i] + x[i + 1] <= 7);
        solve :: relax_and_reconstruct(x, 70) :: restart_luby(10) maximize sum(x);";
    let output = MiniZinc::new().solve(&["--output-mode", "dzn", "--output-objective"], model);
    assert!(output.quiet_output().ends_with("_objective = 21;\n----------\n==========\n"));
    let wrong = "var 1..2: x; solve :: relax_and_reconstruct([x], 101) minimize x;";
    solve(&[], wrong).assert_failed_with("101 is not a percentage");
}

/// MiniZinc 2.6.4 has no `on_restart` library, so this calls the predicates behind it.
fn on_restart(flags: &[&str], model: &str) -> String {
    let names = [
        "status",
        "complete",
        "sol_int",
        "sol_bool",
        "last_val_int",
        "last_val_bool",
        "uniform_int",
    ];
    let include =
        |name| format!("include \"experimental/on_restart/fzn_on_restart_{name}.mzn\";\n");
    let status = "var 1..5: status; constraint fzn_on_restart_status(status);
        var bool: done; constraint fzn_on_restart_complete(done);";
    let model = names.map(include).concat() + status + model;
    MiniZinc::new().solve(flags, &model).quiet_output()
}

#[test]
fn on_restart_optimises_one_objective_after_another() {
    let model = "array [1..2] of var 0..4: x; constraint x[1] + x[2] <= 6;
        array [1..2] of var 0..4: best; var 1..3: stage; var 1..3: last;
        constraint forall (i in 1..2) (fzn_on_restart_sol_int(x[i], best[i]));
        constraint fzn_on_restart_last_val_int(stage, last);
        constraint stage = if status = 1 then 1 else last + (status = 3) endif;
        constraint stage = 3 -> done;
        constraint status != 1 -> forall (i in 1..2) (
            (stage = i -> x[i] > best[i]) /\\ (stage > i -> x[i] = best[i]));
        solve :: int_search(x, input_order, indomain_min) satisfy;
        output [\"\\(x)\"];";
    let path = ["[0, 0]", "[1, 0]", "[2, 0]", "[3, 0]", "[4, 0]", "[4, 1]", "[4, 2]"];
    let expected = path.map(|it| format!("{it}\n{SOLUTION_END}")).concat() + COMPLETE;
    for flags in [&["-a"][..], &["-a", "-f", "-p", "2"]] {
        assert_eq!(on_restart(flags, model), expected);
    }
}

#[test]
fn on_restart_completes_an_optimisation_only_where_the_model_says() {
    let model = "var 0..9: x; var bool: odd; var bool: was; var bool: flip; var bool: last;
        constraint odd = (x mod 2 = 1) /\\ fzn_on_restart_sol_bool(odd, was);
        constraint fzn_on_restart_last_val_bool(flip, last) /\\ flip = (status != 1 /\\ not last);
        constraint (status != 1 /\\ was /\\ x > 3) -> done;
        solve :: int_search([x], input_order, indomain_min) maximize x;
        output [\"\\(x) \\(flip)\"];";
    let output = on_restart(&["-i"], model).replace(SOLUTION_END, "");
    assert_eq!(output, "0 false\n1 true\n2 false\n3 true\n4 false\n==========\n");
}

#[test]
fn on_restart_moves_past_a_choice_that_learning_refutes() {
    let model = "var 1..9: x; var bool: low; var bool: last;
        constraint fzn_on_restart_last_val_bool(low, last) /\\ low = (status != 1 /\\ not last);
        constraint low -> x <= 1;
        solve :: int_search([x], input_order, indomain_min) maximize x; output [\"x = \\(x);\"];";
    assert_eq!(values(&on_restart(&[], model)), [9]);
}

#[test]
fn complete_proves_no_bound_and_no_unsatisfiability() {
    let model = "var 1..9: x; constraint done = (status = 1);
        solve :: int_search([x], input_order, indomain_min) maximize x;";
    let output = on_restart(&["-s"], model);
    assert!(output.contains(COMPLETE) && output.contains("objectiveBound=9\n"), "{output}");
    let model = "var 1..9: x; constraint done = (status = 3) /\\ (status in {1, 3} -> x > 8 /\\ x mod 2 = 0);
        solve satisfy;";
    assert_eq!(on_restart(&[], model), "=====UNKNOWN=====\n");
}

#[test]
fn on_restart_draws_by_the_seed() {
    let model = "var 1..1000000: x; constraint fzn_on_restart_uniform_int(1, 1000000, x);
        solve satisfy; output [\"x = \\(x);\"];";
    let draws = |seed| values(&on_restart(&["-n", "4", "-r", seed], model));
    assert_eq!(draws("1").len(), 4);
    assert_eq!(draws("1"), draws("1"));
    assert_ne!(draws("1"), draws("2"));
}
