//! Models that go through the MiniZinc compiler, with the solver's own library.

use std::collections::BTreeSet;
use std::fs;
use std::process::Command;

use tempfile::TempDir;

use crate::run::{COMPLETE, Finished, SOLUTION_END, count_solutions, lazuli, run};

/// A temporary solver folder with Lazuli in it.
pub struct MiniZinc(TempDir);

impl MiniZinc {
    pub fn new() -> Self {
        let folder = tempfile::Builder::new().prefix("solvers é ").tempdir().unwrap();
        run(lazuli(&["--register"]).arg(folder.path())).quiet_output();
        Self(folder)
    }

    pub fn run(&self, arguments: &[&str]) -> Finished {
        self.run_on("lazuli", arguments)
    }

    fn run_on(&self, solver: &str, arguments: &[&str]) -> Finished {
        run(self.command(solver).args(arguments))
    }

    pub fn command(&self, solver: &str) -> Command {
        let mut command = Command::new("minizinc");
        // Another home keeps a Lazuli that the user has registered out of sight.
        command.env("MZN_SOLVER_PATH", self.0.path()).env("HOME", self.0.path());
        command.args(["--solver", solver]);
        command
    }

    /// Puts a file beside the model, and returns its path.
    pub fn write(&self, name: &str, text: &str) -> String {
        let path = self.0.path().join(name);
        fs::write(&path, text).unwrap();
        path.to_str().unwrap().to_owned()
    }

    pub fn solve(&self, flags: &[&str], model: &str) -> Finished {
        self.run(&[flags, &[&self.write("model.mzn", model)]].concat())
    }

    pub fn all_solutions(&self, flags: &[&str], model: &str) -> BTreeSet<String> {
        let finished = self.solve(&[flags, &["-a"]].concat(), model);
        assert!(finished.succeeded, "{model}\n{finished:?}");
        let output = finished.stdout;
        if output == "=====UNSATISFIABLE=====\n" {
            return BTreeSet::new();
        }
        let solutions = output.strip_suffix(COMPLETE).expect(model);
        solutions.split_terminator(SOLUTION_END).map(str::to_owned).collect()
    }
}

#[test]
fn the_examples_are_solved() {
    let minizinc = MiniZinc::new();
    let queens = minizinc.run(&["-a", "examples/queens.mzn"]).quiet_output();
    assert_eq!(count_solutions(&queens), 92);
    let bakery = minizinc.run(&["examples/bakery.mzn", "examples/bakery.dzn"]).quiet_output();
    assert!(bakery.ends_with("done after 180 minutes\n----------\n==========\n"), "{bakery}");
    let ruler = minizinc.run(&["--absolute-gap", "1000", "examples/ruler.mzn"]).quiet_output();
    assert_eq!(ruler.matches('|').count(), 12, "{ruler}");
    let network = minizinc.run(&["examples/backup_network.mzn"]).quiet_output();
    assert!(network.ends_with("cost 28\n----------\n==========\n"), "{network}");
    let wards = minizinc.run(&["examples/night_ward.mzn"]).quiet_output();
    assert!(wards.starts_with("nurses [6, 3, 5], patients [3, 5, 3, 6, 5, 3]"), "{wards}");
    for (example, ending) in [
        ("examples/subscription.mzn", "drop [Divert], value 19"),
        ("examples/cutset.mzn", "take out 2"),
        ("examples/overtime.mzn", "6 extra days"),
    ] {
        let output = minizinc.run(&[example]).quiet_output();
        assert!(output.contains(ending) && output.ends_with("==========\n"), "{output}");
    }
}

#[test]
fn the_portable_library_runs_on_gecode() {
    let minizinc = MiniZinc::new();
    let resource = minizinc.0.path().join("resource.mzn");
    let model = "include \"lazuli.mzn\"; array [1..3] of var 0..2: start; var 0..9: cost; var int: total;
        constraint soft_cumulative(start, [2, 2, 2], [1, 1, 2], 4, [0, 4], [1], [cost], total, SUM_SUM);
        solve minimize total;";
    fs::write(&resource, model).unwrap();
    for (model, optimum) in [
        ("examples/subscription.mzn", "value 19"),
        ("examples/backup_network.mzn", "cost 28"),
        ("examples/night_ward.mzn", "nurses [6, 3, 5]"),
        ("examples/meeting_fuzzy.mzn", "level 40"),
        ("examples/two_rooms.mzn", "113 students"),
        (resource.to_str().unwrap(), "total = 4;"),
    ] {
        let finished = minizinc.run_on("gecode", &["-I", "mznlib/portable", model]);
        assert!(
            finished.stdout.contains(optimum) && finished.stdout.contains(COMPLETE),
            "{finished:?}"
        );
    }
}

#[test]
fn another_solver_refuses_a_pareto_front() {
    let (minizinc, arguments) =
        (MiniZinc::new(), ["-I", "mznlib/portable", "examples/rucksack.mzn"]);
    minizinc
        .run_on("gecode", &arguments)
        .assert_failed_with("only Lazuli can search for a Pareto front");
    assert!(count_solutions(&minizinc.run(&arguments).stdout) > 1);
}

#[test]
fn the_standard_flags_pass_through() {
    let flags = ["-i", "-f", "-s", "-p", "2", "-r", "3", "--time-limit", "600000"];
    let output = MiniZinc::new().solve(&flags, "var 1..9: x; solve maximize x;").quiet_output();
    assert!(output.contains("x = 9;") && output.contains("%%%mzn-stat: failures="), "{output}");
}

/// As the IDE does after "Add all known parameters".
#[test]
fn every_extra_flag_can_be_given_at_its_default() {
    let minizinc = MiniZinc::new();
    let text = fs::read_to_string(minizinc.0.path().join("lazuli.msc")).unwrap();
    let configuration: serde_json::Value = serde_json::from_str(&text).unwrap();
    let valued =
        configuration["extraFlags"].as_array().unwrap().iter().filter(|it| it[2] != "bool");
    let flags: Vec<_> =
        valued.flat_map(|it| [0, 3].map(|field| it[field].as_str().unwrap())).collect();
    let output = minizinc.solve(&flags, "var 1..9: x; solve minimize x;").quiet_output();
    assert_eq!(output, "x = 1;\n----------\n==========\n");
}

#[test]
fn every_type_is_printed_as_minizinc_reads_it() {
    let model = "array [0..1, 3..3] of var -1..-1: grid; array [1..0] of var bool: none;
        var set of {2, 4}: s; var bool: 'odd name';
        constraint card(s) = 2 /\\ 'odd name';
        output [\"\\(grid[0, 3]) \\(none) \\(card(s)) \\('odd name')\\n\"];";
    let output = MiniZinc::new().solve(&[], model).quiet_output();
    assert_eq!(output, "-1 [] 2 true\n----------\n");
}

/// Each condition is used positively, negatively and both ways, so that presolve keeps either half
/// of its reification, or both.
#[test]
fn the_library_keeps_the_solutions_of_the_standard_one() {
    let conditions = [
        "x = y",
        "x != y",
        "x < y",
        "x <= 1",
        "x + 2 * y = 2",
        "x + 2 * y != 2",
        "x + 2 * y <= 2",
        "a = b",
        "a < b",
        "a <= b",
        "a xor b",
        "(a /\\ x = 1)",
        "(a \\/ not b \\/ x = 1)",
        "x in {0, 2}",
        "x in s",
        "s = t",
        "s != t",
        "s subset t",
        "s superset t",
        "s < t",
        "s <= t",
        "max([x, y, 1]) = 2",
        "min([x, y, 1]) = 0",
        "pow(x, 3) > y",
        "x div y = 1",
    ];
    let minizinc = MiniZinc::new();
    for context in ["r -> (C)", "(C) -> r", "r <-> (C)"] {
        let mut model = String::from(
            "var 0..2: x; var 0..2: y; var bool: a; var bool: b;
            var set of 1..2: s; var set of 1..2: t; var bool: r;",
        );
        model += &format!("var 1..{}: which;", conditions.len());
        for (number, condition) in (1..).zip(conditions) {
            let body = context.replace('C', condition);
            model += &format!("constraint which = {number} -> ({body});\n");
        }
        let expected = minizinc.all_solutions(&["-G", "std"], &model);
        assert!(minizinc.all_solutions(&[], &model) == expected, "{context}");
    }
}

/// The compiler gets these wrong if the library declares `_imp` builtins.
#[test]
fn a_partial_function_keeps_its_meaning_in_two_contexts() {
    let minizinc = MiniZinc::new();
    for term in ["x div y", "x mod y", "min(s)", "max(s)", "[x, 1][y]", "sum_if_less(x, y)"] {
        let model = format!(
            "var 0..2: x; var 0..2: y; var set of 1..2: s; var bool: a; var bool: b;
            function var int: sum_if_less(var int: p, var int: q) = let {{ constraint p < q }} in p + q;
            constraint {term} < 2 \\/ a; constraint b <-> {term} > 0;"
        );
        let expected = minizinc.all_solutions(&["--no-half-reifications"], &model);
        assert!(minizinc.all_solutions(&[], &model) == expected, "{term}");
    }
}
