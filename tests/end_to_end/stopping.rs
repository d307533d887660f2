//! Runs that are cut short. None of these models would finish by itself.

use std::fmt::Write;
use std::io::{BufRead, BufReader, Read};

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, Finished, SOLUTION_END, lazuli, run, solve, start, start_solving};

const ENDLESS_SOLUTIONS: &str =
    "var 1..1000000000000: x :: output_var; var bool: b :: output_var; solve satisfy;";

/// `x = 1` is found at once, but only the pigeonhole principle refutes `x = 0`, and clause
/// learning takes exponential time over that without symmetries. Each pigeon numbers the holes
/// differently, so that presolve sees no `all_different`.
pub fn endless_optimisation() -> String {
    const HOLES: usize = 24;
    let mut source = String::from("var 0..1: x :: output_var;\n");
    for pigeon in 0..=HOLES {
        let last = pigeon + HOLES;
        writeln!(source, "var {pigeon}..{last}: p{pigeon};").unwrap();
        writeln!(source, "constraint int_lin_le([1, -1], [p{pigeon}, x], {});", last - 1).unwrap();
        for other in 0..pigeon {
            let shift = pigeon - other;
            writeln!(source, "constraint int_lin_ne([1, -1], [p{pigeon}, p{other}], {shift});")
                .unwrap();
        }
    }
    source + "solve :: int_search([x], input_order, indomain_max, complete) minimize x;"
}

#[test]
fn the_time_limit_holds_while_the_input_is_still_open() {
    for limit in ["50", "-3"] {
        let mut child = start(&mut lazuli(&["-t", limit]));
        let _open_input = child.stdin.take();
        assert_eq!(Finished::of(child).quiet_output(), "=====UNKNOWN=====\n");
    }
}

#[test]
fn the_time_limit_prints_the_best_solution() {
    let output = solve(&["-t", "2000", "--sbds", "off"], &endless_optimisation()).quiet_output();
    assert_eq!(output, "x = 1;\n----------\n");
}

#[cfg(unix)]
pub fn send(signal: &str, child: &std::process::Child) {
    let script = format!("kill -{signal} {}", child.id());
    run(std::process::Command::new("sh").args(["-c", &script])).quiet_output();
}

#[cfg(unix)]
#[test]
fn a_signal_prints_the_best_solution() {
    for signal in ["INT", "TERM"] {
        let mut child = start_solving(&["-v", "--sbds", "off"], &endless_optimisation());
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(log.any(|line| line.unwrap().contains("100.00%")));
        send(signal, &child);
        assert_eq!(Finished::of(child).quiet_output(), "x = 1;\n----------\n");
    }
}

#[cfg(unix)]
#[test]
fn a_signal_never_splits_a_solution() {
    let mut child = start_solving(&["-a"], ENDLESS_SOLUTIONS);
    child.stdout.as_mut().unwrap().read_exact(&mut [0; 10_000]).unwrap();
    send("TERM", &child);
    assert!(Finished::of(child).quiet_output().ends_with(SOLUTION_END));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start_solving(&["-a"], ENDLESS_SOLUTIONS);
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert_eq!(Finished::of(child).quiet_output(), "");
}

#[test]
fn the_memory_limit_stops_the_run_cleanly() {
    let mut by_variable = lazuli(&[]);
    for command in [&mut lazuli(&["--memory-limit", "1"]), by_variable.env("MEMORY_LIMIT", "1")] {
        let mut child = start(command);
        let _open_input = child.stdin.take();
        let finished = Finished::of(child);
        assert!(
            finished.succeeded && finished.stderr.contains("memory limit of 1 MiB"),
            "{finished:?}"
        );
        assert_eq!(finished.stdout, "=====UNKNOWN=====\n");
    }
    let with_variable =
        |limit, flags| run(lazuli(flags).arg("examples/change.fzn").env("MEMORY_LIMIT", limit));
    assert!(
        with_variable("1", &["--memory-limit", "100000", "-p", "4"])
            .quiet_output()
            .ends_with(COMPLETE)
    );
    assert!(with_variable("", &[]).quiet_output().ends_with(COMPLETE));
    let foreign = with_variable("1G", &[]);
    assert!(foreign.stdout.ends_with(COMPLETE) && foreign.stderr.contains("ignoring MEMORY_LIMIT"));
}

#[test]
fn the_challenges_memory_limit_covers_minizinc_too() {
    // MiniZinc holds over 60 MiB for the names, and the solver's short search takes far less.
    let model = r#"array [int] of string: names = ["name \(i)" | i in 1..500000];
        var 1..20000: x; constraint x <= string_length(names[1]) * 20000;"#;
    let minizinc = MiniZinc::new();
    let model = minizinc.write("model.mzn", model);
    let mut command = minizinc.command("lazuli");
    command.env("MEMORY_LIMIT", "60").args(["-a", &model]);
    let shared = run(&mut command);
    assert!(shared.succeeded && !shared.stdout.contains(COMPLETE), "{}", shared.stderr);
    assert!(shared.stderr.contains("limit of 60 MiB; other processes hold"), "{}", shared.stderr);
    assert!(run(command.args(["--memory-limit", "60"])).quiet_output().ends_with(COMPLETE));
}
