//! `--proof` and `--encode`, with the outside checker `veripb`.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::minizinc::MiniZinc;
use crate::run::{
    COMPLETE, Finished, SOLUTION_END, count_solutions, lazuli, run, solve, start_solving,
};
use crate::stopping::endless_optimisation;

const KNAPSACK: &str = "
    var 0..3: a :: output_var; var 0..3: b :: output_var; var int: gain :: output_var;
    constraint int_lin_le([3, 5], [a, b], 13);
    constraint int_lin_eq([4, 7, -1], [a, b, gain], 0);
    solve maximize gain;";

/// Follows the folder's own instructions, and returns what the checker has verified.
fn check(folder: &Path) -> String {
    let encoding = run(lazuli(&["--encode", "model.fzn"]).current_dir(folder)).quiet_output();
    assert_eq!(encoding, fs::read_to_string(folder.join("model.opb")).unwrap());
    let output = run(Command::new("veripb").args(["model.opb", "proof.pbp"]).current_dir(folder))
        .quiet_output();
    let verdict = output.lines().find(|it| it.starts_with("s VERIFIED")).unwrap();
    assert!(
        fs::read_to_string(folder.join("how-to-check.txt")).unwrap().contains(verdict),
        "{verdict}"
    );
    assert_eq!(files(folder), ["how-to-check.txt", "model.fzn", "model.opb", "proof.pbp"]);
    verdict["s VERIFIED ".len()..].into()
}

fn files(folder: &Path) -> Vec<String> {
    let entries =
        fs::read_dir(folder).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
    let mut names = Vec::from_iter(entries);
    names.sort();
    names
}

fn prove(flags: &[&str], flatzinc: &str) -> (Finished, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (solve(&[flags, &["--proof", folder.path().to_str().unwrap()]].concat(), flatzinc), folder)
}

#[test]
fn an_optimum_is_verified_however_it_was_found() {
    for flags in [&[][..], &["-f", "-p", "2"], &["--lp", "full"]] {
        let (finished, folder) = prove(flags, KNAPSACK);
        assert_eq!(finished.quiet_output(), solve(flags, KNAPSACK).quiet_output());
        assert_eq!(check(folder.path()), "BOUNDS -18 <= obj <= -18");
    }
}

#[test]
fn minizinc_passes_the_folder_on() {
    let (minizinc, folder) = (MiniZinc::new(), tempfile::tempdir().unwrap());
    let model = "include \"globals.mzn\"; array[1..9] of var 1..8: x; constraint all_different(x);";
    let path = folder.path().join("a new/folder");
    let output = minizinc.solve(&["--proof", path.to_str().unwrap()], model).quiet_output();
    assert_eq!((&*output, &*check(&path)), ("=====UNSATISFIABLE=====\n", "UNSATISFIABLE"));
}

#[test]
fn a_run_that_stops_early_certifies_its_solution_and_a_bound() {
    let (finished, folder) =
        prove(&["--round-limit", "3", "--sbds", "off"], &endless_optimisation());
    assert_eq!(finished.quiet_output(), "x = 1;\n----------\n");
    assert_eq!(check(folder.path()), "BOUNDS 0 <= obj <= 1");
}

#[test]
fn the_traced_search_keeps_to_what_the_flags_ask_for() {
    let many = "var 0..1: x :: output_var; var 1..1000000000: y :: output_var; solve minimize x;";
    let (listed, folder) = prove(&["--all-optimal", "--round-limit", "1"], many);
    assert!(listed.quiet_output().ends_with(SOLUTION_END));
    assert_eq!(check(folder.path()), "BOUNDS 0 <= obj <= 0");

    let (limited, _) =
        prove(&["--objective-search", "binary", "--objective-limit", "19"], KNAPSACK);
    assert_eq!(count_solutions(&limited.stdout), 0, "{limited:?}");
    let (near, _) = prove(&["--absolute-gap", "9"], KNAPSACK);
    assert_eq!(count_solutions(&near.quiet_output()), 1);
}

#[test]
fn a_folder_keeps_the_users_model_but_no_earlier_proof() {
    let (_, folder) = prove(&[], KNAPSACK);
    let flags = ["--proof", folder.path().to_str().unwrap()];
    solve(&flags, "nonsense").assert_failed_with("line 1");
    assert_eq!(files(folder.path()), ["model.fzn", "model.opb"]);
    fs::remove_file(folder.path().join("model.opb")).unwrap();
    solve(&flags, "solve satisfy;").assert_failed_with("has another model.fzn");
    assert_eq!(fs::read_to_string(folder.path().join("model.fzn")).unwrap(), KNAPSACK);
}

#[test]
fn the_log_says_what_was_off() {
    let (finished, _folder) = prove(&["-v"], KNAPSACK);
    assert!(
        finished.stderr.contains("proof: off, for want of a justification: presolve"),
        "{finished:?}"
    );
}

#[test]
fn what_has_no_proof_is_refused_with_the_reason() {
    for (flatzinc, reason) in [
        ("var 0.0..1.0: x; solve satisfy;", "has floats"),
        (
            "var 0..9: x; var int: slack; constraint int_le(x, slack); solve satisfy;",
            "`slack` needs",
        ),
    ] {
        let (finished, folder) = prove(&[], flatzinc);
        finished.assert_failed_with(reason);
        assert!(finished.stdout.is_empty() && files(folder.path()).is_empty());
        solve(&["--encode"], flatzinc).assert_failed_with(reason);
    }
}

#[cfg(unix)]
#[test]
fn a_failure_to_write_loses_no_answer_and_leaves_no_proof() {
    let (_, folder) = prove(&[], KNAPSACK);
    let model = folder.path().join("model.fzn");
    // With this limit on the size of files, each write fails as it would on a full disk.
    let script = "trap '' XFSZ; ulimit -f 0; exec \"$@\"";
    let mut command = Command::new("sh");
    command.args(["-c", script, "sh", env!("CARGO_BIN_EXE_fzn-lazuli"), "--proof"]);
    let finished = run(command.arg(folder.path()).arg(model));
    finished.assert_failed_with("cannot write a proof to");
    assert!(
        finished.stdout.ends_with(&format!("gain = 18;\n----------\n{COMPLETE}")),
        "{finished:?}"
    );
    assert_eq!(files(folder.path()), ["model.fzn", "model.opb"]);
}

#[cfg(unix)]
#[test]
fn a_signal_during_the_proof_loses_no_answer_and_leaves_no_file() {
    use std::io::{BufRead, BufReader};

    // The symmetries refute this at once, but the traced search has none.
    let mut flatzinc = String::from("var 0..1: x :: output_var;\n");
    for pigeon in 0..=20 {
        flatzinc +=
            &format!("var 0..20: p{pigeon}; constraint int_lin_le([1, -1], [p{pigeon}, x], 19);\n");
        flatzinc
            .extend((0..pigeon).map(|other| format!("constraint int_ne(p{pigeon}, p{other});\n")));
    }
    let folder = tempfile::tempdir().unwrap();
    let flags = ["-v", "--proof", folder.path().to_str().unwrap()];
    let mut child = start_solving(&flags, &(flatzinc + "solve minimize x;"));
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.any(|line| line.contains("proof: the encoding has")));
    crate::stopping::send("INT", &child);
    assert!(log.any(|line| line.contains("ended before its proof")));
    assert_eq!(Finished::of(child).stdout, format!("x = 1;\n----------\n{COMPLETE}"));
    assert!(files(folder.path()).is_empty());
}
