//! Why a model has no solution: cores of assumptions, and minimal conflicts.

use crate::minizinc::MiniZinc;
use crate::run::{run, solve};
use crate::stopping::endless_optimisation;

const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====\n";

#[test]
fn a_conflict_is_listed_by_names_and_places() {
    let minizinc = MiniZinc::new();
    let output = minizinc.run(&["--explain-unsat", "examples/meeting.mzn"]).stdout;
    assert!(output.contains("any fewer can:\n%   \"one room\"\n"), "{output}");
    assert!(output.ends_with(UNSATISFIABLE) && !output.contains("coffee"), "{output}");
    let output = minizinc.run(&["--explain-unsat", "--keep-paths", "examples/meeting.mzn"]).stdout;
    assert!(output.contains("%   \"lunch within two hours\", meeting.mzn:17.40\n"), "{output}");
    assert!(output.contains(" with t="), "{output}");
}

/// An older MiniZinc has no `assume`, and has to say so.
#[test]
fn minizinc_names_the_assumptions_of_a_core() {
    let version = run(std::process::Command::new("minizinc").arg("--version")).stdout;
    let minor: u32 = version.split('.').nth(1).unwrap().parse().unwrap();
    let finished = MiniZinc::new().run(&["examples/meeting_assumed.mzn"]);
    if minor < 10 {
        return finished.assert_failed_with("assume.mzn");
    }
    let output = finished.quiet_output();
    assert!(output.starts_with("%%%mzn-core: [") && output.ends_with(UNSATISFIABLE), "{output}");
    assert!(output.contains("start[Demo] < start[Lunch]") && !output.contains("abs"), "{output}");
}

#[test]
fn a_core_has_the_names_that_the_booleans_were_declared_with() {
    let model = |assumed: &str| {
        format!(
            "var bool: p :: output_var; var bool: q; var bool: alias = q; var bool: r;
            array [1..3] of var bool: all = [r, p, q];
            array [1..2] of var bool: old; constraint bool_clause([], old);
            constraint bool_clause([], [p, q]); constraint fzn_assume({assumed}); solve satisfy;"
        )
    };
    for (assumed, core) in [("all", "p, q"), ("[r, false]", "false"), ("old", "old[1], old[2]")] {
        let output = solve(&[], &model(assumed)).quiet_output();
        assert_eq!(output, format!("%%%mzn-core: [{core}]\n{UNSATISFIABLE}"));
    }
    assert_eq!(solve(&["-a"], &model("[p]")).quiet_output(), "p = true;\n----------\n==========\n");
}

#[test]
fn a_shared_expression_is_not_blamed_on_its_first_use() {
    let model = "include \"all_different.mzn\"; array [1..3] of var 1..5: x; var 1..2: y;
        constraint :: \"loose\" max(x) <= 4; constraint :: \"tight\" max(x) + y <= 3;
        constraint :: \"distinct\" all_different(x);";
    let output = MiniZinc::new().solve(&["--explain-unsat", "-g"], model).stdout;
    assert!(
        output.contains("tight") && output.contains("distinct") && !output.contains("loose"),
        "{output}"
    );
}

#[test]
fn a_conflict_without_names_or_with_odd_ones_stays_within_its_comments() {
    let model = "var 1..9: x; var 1..9: y; var 1..81: t :: var_is_introduced;
        constraint int_times(x, y, t) :: defines_var(t);
        constraint int_le(x, 8);
        constraint int_le(t, 3) :: mzn_constraint_name(\"a\\nb\r==========\u{2028}\\\"c\");
        constraint int_le(4, x);
        solve satisfy;";
    let expected = "% Within the variables' domains, these constraints can't all hold, but any fewer can:\n\
        %   \"a b ========== \"c\"\n%   constraint 4 of the FlatZinc, `int_le`\n";
    assert_eq!(
        solve(&["--explain-unsat"], model).quiet_output(),
        expected.to_owned() + UNSATISFIABLE
    );
    // The compiler hides a constraint on an expression in the domain of its variable.
    let hopeless = model.replace("1..81", "97..97").replace("int_le(t, 3)", "int_le(0, t)");
    let output = solve(&["--explain-unsat"], &hopeless).quiet_output();
    assert!(
        output.contains("can't hold:\n%   constraint 1 of the FlatZinc, `int_times`\n="),
        "{output}"
    );
}

/// One constraint fails at once, but whether the others have a solution takes for ever to decide.
#[test]
fn the_time_limit_cuts_an_explanation_short_but_not_the_verdict() {
    let pigeons = endless_optimisation();
    let (items, _) = pigeons.split_once("solve").unwrap();
    let mut items = items.replace("var 0..1: x :: output_var", "var 0..0: x :: var_is_introduced");
    // These leave no symmetry.
    items.extend(
        (0..24).map(|it| format!("constraint int_lin_ne([1, 1], [p{it}, p{}], {it});", it + 1)),
    );
    let model =
        items.replace(");", ") :: defines_var(x);") + "constraint int_lt(x, 0); solve satisfy;";
    let output = solve(&["--explain-unsat", "-t", "2000"], &model).quiet_output();
    assert!(output.contains("may not be minimal:\n"), "{output}");
    assert!(output.ends_with(&format!("`int_lt`\n{UNSATISFIABLE}")), "{output}");
}
