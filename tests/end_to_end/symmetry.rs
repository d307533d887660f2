//! Symmetries as users meet them: annotations, flags, warnings and the log.

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, SOLUTION_END, count_solutions, solve};

/// Presolve would refute it without any search.
const PIGEONS: &str = "include \"lazuli.mzn\"; int: n = 11; array [1..n + 1] of var 1..n: hole;
    constraint forall (a, b in 1..n + 1 where a < b) (hole[a] != hole[b]);";

#[test]
fn the_examples_are_confirmed_and_solved() {
    let minizinc = MiniZinc::new();
    let exams = minizinc.run(&["examples/exams.mzn"]).quiet_output();
    assert!(exams.ends_with("5 days\n----------\n==========\n"), "{exams}");
    for (example, classes) in [("examples/tasting.mzn", 1), ("examples/turned_queens.mzn", 12)] {
        let output = minizinc.run(&["-a", "--skip-symmetric", example]).quiet_output();
        assert_eq!(count_solutions(&output), classes, "{example}");
    }
    let all = minizinc.run(&["-a", "examples/turned_queens.mzn"]).quiet_output();
    assert_eq!(count_solutions(&all), 92);
}

#[test]
fn the_log_names_what_was_detected_and_the_statistics_count_images() {
    let finished = MiniZinc::new().solve(&["-v", "-s", "--no-presolve"], PIGEONS);
    assert!(finished.stdout.contains("=====UNSATISFIABLE====="), "{finished:?}");
    assert!(finished.stderr.contains("interchangeable variables hole["), "{finished:?}");
    assert!(finished.stderr.contains("interchangeable values 1, 2, 3"), "{finished:?}");
    for name in ["nogoodsMapped", "imagesPropagated"] {
        let counts_some = |line: &str| line.contains(name) && !line.ends_with("=0");
        assert!(finished.stdout.lines().any(counts_some), "{finished:?}");
    }
}

#[test]
fn the_flags_turn_mapping_and_detection_off() {
    let (minizinc, model) = (MiniZinc::new(), PIGEONS.replace("11", "4"));
    for flags in [&["--sbds", "off"][..], &["--no-symmetry-detection"]] {
        let output =
            minizinc.solve(&[flags, &["-s", "--no-presolve"]].concat(), &model).quiet_output();
        assert!(output.contains("nogoodsMapped=0\n"), "{output}");
    }
}

#[test]
fn a_false_annotation_gets_a_warning_and_changes_nothing() {
    let model = "include \"lazuli.mzn\"; array [1..2] of var 1..3: x; constraint x[1] < x[2];
        solve :: interchangeable_variables(x) :: interchangeable_values(x, 1..3) satisfy;";
    let finished = MiniZinc::new().solve(&["-a", "--skip-symmetric"], model);
    assert_eq!(count_solutions(&finished.stdout), 3);
    for name in ["interchangeable_variables", "interchangeable_values"] {
        assert!(finished.stderr.contains(&format!("warning: ignoring `{name}`")), "{finished:?}");
    }
}

#[test]
fn a_malformed_annotation_is_an_error() {
    for (annotation, message) in [
        ("lazuli_interchangeable_rows([x, x, x], 2)", "3 entries don't make rows of 2"),
        ("lazuli_interchangeable_columns([x], 0)", "1 entries don't make rows of 0"),
        ("assignment_symmetry([x], [1, 2], [x], [1])", "arrays of 1 and 2 entries should match"),
        ("assignment_symmetry([x], [1], [], [])", "1 assignments have 0 images"),
    ] {
        solve(&[], &format!("var 1..2: x; solve :: {annotation} satisfy;"))
            .assert_failed_with(message);
    }
}

/// Presolve turns each row's part of a weighted sum into a lookup, which has to move with the row.
#[test]
fn interchangeable_rows_in_a_weighted_sum_keep_their_solutions() {
    let minizinc = MiniZinc::new();
    let path = |name| format!("tests/end_to_end/models/{name}.mzn");
    for (name, optimum) in [("rows_false_unsat", 10), ("rows_false_optimum", -12)] {
        for flags in [&[][..], &["-f"]] {
            let output = minizinc
                .run(&[flags, &["--output-objective", &path(name)]].concat())
                .quiet_output();
            assert!(
                output.ends_with(&format!("= {optimum};\n{SOLUTION_END}{COMPLETE}")),
                "{output}"
            );
        }
    }
    let all = minizinc.run(&["-a", &path("rows_missing_solution")]).quiet_output();
    assert_eq!(count_solutions(&all), 111);
}
