//! Why a model has no solution: cores of assumptions, conflicts, and ways out.

use std::fs;

use crate::minizinc::MiniZinc;
use crate::run::{run, solve};
use crate::second_opinion::{Sections, Subject, UNSATISFIABLE, assert_minimal, confirmed};
use crate::stopping::endless_optimisation;

fn explain(model: &str) -> Sections {
    explain_like(model, model)
}

/// The claims are checked on the `equivalent` model.
fn explain_like(model: &str, equivalent: &str) -> Sections {
    let output = MiniZinc::new().solve(&["--explain-unsat"], model).quiet_output();
    confirmed(&output, Subject::MiniZinc(equivalent))
}

fn explain_flatzinc(model: &str, equivalent: &str) -> Sections {
    confirmed(&solve(&["--explain-unsat"], model).quiet_output(), Subject::FlatZinc(equivalent))
}

/// The entries of the section with these words in its heading.
#[track_caller]
fn entries<'a>(sections: &'a [Vec<String>], words: &str) -> &'a [String] {
    let section = sections.iter().find(|section| section[0].contains(words));
    &section.unwrap_or_else(|| panic!("no \"{words}\" in {sections:#?}"))[1..]
}

/// The named members of the first list, which has to be minimal.
#[track_caller]
fn conflict(sections: &[Vec<String>]) -> Vec<&str> {
    let members = entries(sections, "but any fewer can").iter();
    members.map(|member| member.split('"').nth(1).unwrap_or(member)).collect()
}

#[test]
fn the_roster_is_explained_in_the_words_of_its_model() {
    let output = MiniZinc::new().run(&["--explain-unsat", "examples/roster.mzn"]).quiet_output();
    let found = confirmed(&output, Subject::MiniZinc(include_str!("../../examples/roster.mzn")));
    let expected = [
        "roster.mzn:13: forall (n in Nurse) (load[n] = sum (d in Day) (shift[n, d] != Off))",
        "\"cover\", roster.mzn:14",
        "\"at most five shifts\", roster.mzn:23",
        "\"Fay is part time\", roster.mzn:30",
    ];
    assert_eq!(entries(&found, "but any fewer can"), expected);
    let parts = entries(&found, "These parts");
    assert!(
        ["  load[Ana..Eli] <= 5", "  load[Fay] <= 2"]
            .iter()
            .all(|it| parts.contains(&it.to_string())),
        "{parts:?}"
    );
    assert_eq!(entries(&found, "has a solution without"), &expected[3..]);
}

#[test]
fn the_rounds_of_a_loop_have_the_names_of_their_enum() {
    let found = explain(
        "enum Day = {Mon, Tue, Wed, Thu}; array [Day] of var 0..9: x; var 0..9: y;
        constraint :: \"below\" forall (d in Day) (x[d] < y);
        constraint :: \"late\" forall (e in Wed..Thu) (x[e] + (e = Wed) >= y - 1 + 2 * (e = Wed));",
    );
    let expected = ["\"below\", model.mzn:2", "  d = Wed", "\"late\", model.mzn:3", "  e = Wed"];
    assert_eq!(entries(&found, "These parts"), expected);
}

/// The compiler leaves no constraint for any item that is called "lost".
#[test]
fn what_the_compiler_folds_away_is_named() {
    for items in [
        "constraint :: \"lost\" x[1] >= 6 /\\ x[2] >= 6; constraint :: \"kept\" sum(x) <= 11;",
        "constraint :: \"lost\" x[1] = 2; constraint :: \"kept\" 2 * x[2] + 1 = x[1] + 2 * x[3];",
        "constraint :: \"lost\" x[1] = x[2]; constraint :: \"kept\" x[1] + x[2] = 2 * x[3] + 1;",
        "constraint :: \"lost\" x[1] != 4; constraint :: \"kept\" x[1] * x[1] + 20 * x[2] = 16;",
        "constraint :: \"lost\" p <-> q; constraint :: \"kept\" p + 2 * x[1] = q + 2 * x[2] + 1;",
        "constraint :: \"loose\" occurs(o) \\/ p; constraint :: \"lost\" absent(o);
        constraint :: \"kept\" (o default 0) * x[1] >= x[2] + 1;",
        "constraint :: \"loose\" max(x) <= 8; constraint :: \"lost\" max(x) <= 3;
        constraint :: \"kept\" sum(x) >= 10;",
        "constraint :: \"lost\" f >= 2.5; constraint :: \"kept\" f * f + g <= 6.0;",
        "constraint :: \"lost\" f = g; constraint :: \"kept\" exp(f) + 0.5 <= g;",
    ] {
        let declarations = "array [1..3] of var 0..9: x; var bool: p; var bool: q; var opt 1..3: o; var 0.0..9.0: f; var 0.0..9.0: g;";
        let found =
            explain(&format!("{declarations} constraint :: \"idle\" x[2] <= x[3] + 8; {items}"));
        assert_eq!(conflict(&found), ["lost", "kept"], "{items}");
    }
}

#[test]
fn a_declared_bound_is_listed_if_it_matters() {
    let found = explain(
        "var 0..10: a; var 0..10: b; array [1..2] of var 0..10: c;
        constraint :: \"a\" a >= 6; constraint :: \"b\" b >= 6;
        constraint :: \"budget\" a + b + sum(c) <= 11;",
    );
    assert_eq!(conflict(&found), ["a", "b", "budget"]);
    assert_eq!(entries(&found, "That rests on"), ["c[..] >= 0"]);
}

#[test]
fn what_a_predicate_does_to_the_models_variables_is_shown_by_its_effect() {
    let common = "enum Nurse = {Ana, Fay}; array [Nurse] of var 0..7: load; array [Nurse] of var 0..7: x; var 0..7: y;
        predicate loads() = forall (n in Nurse) (load[n] = x[n] + 1);
        constraint :: \"load\" loads(); constraint :: \"cover\" x[Fay] + x[Ana] >= y + 2;";
    let rules = "predicate rules() = load[Fay] <= 2 /\\ x[Ana] = y; constraint rules();";
    let effects =
        r#"constraint :: "load[Fay] <= 2" load[Fay] <= 2; constraint :: "held" x[Ana] = y;"#;
    let found = explain_like(&[common, rules].concat(), &[common, effects].concat());
    assert_eq!(conflict(&found), ["load", "cover", "load[Fay] <= 2"]);
    assert!(entries(&found, "rest on").contains(&"x[Ana] = y".into()), "{found:?}");
}

#[test]
fn a_way_out_ends_every_conflict() {
    let found = explain(
        "array [1..4] of var 1..9: x;
        constraint :: \"order\" x[1] < x[2] /\\ x[3] < x[4];
        constraint :: \"sums\" x[2] + x[3] <= x[1] + x[3] + x[4] - 9 /\\ x[4] <= x[3];
        constraint :: \"even\" x[1] mod 2 = 0; constraint :: \"odd\" x[1] = 2 * x[4] + 1;",
    );
    assert_eq!(entries(&found, "but not without fewer").len(), 2, "{found:?}");
}

#[test]
fn included_files_and_data_are_followed_and_no_file_is_overwritten() {
    let minizinc = MiniZinc::new();
    minizinc.write("rules.mzn", "% Two lines down.\n\nconstraint x <= limit");
    let (data, flat) = (minizinc.write("data.dzn", "limit = 3;"), minizinc.write("own.fzn", ""));
    let output = minizinc.write("output.txt", "");
    let model =
        "include \"rules.mzn\"; int: limit; var 0..9: x; var 0..9: y; constraint x * y >= 28 + y;";
    let flags =
        ["--explain-unsat", "--disable-strategies", "", "--fzn", &flat, "-o", &output, &data];
    minizinc.solve(&flags, model).quiet_output();
    let whole = model.replace("include \"rules.mzn\"", "limit = 3; constraint x <= limit");
    let found = confirmed(&fs::read_to_string(output).unwrap(), Subject::MiniZinc(&whole));
    let mut members = conflict(&found);
    members.sort_unstable();
    assert_eq!(members, ["model.mzn:1: x * y >= 28 + y", "rules.mzn:3: x <= limit"]);
    assert!(!fs::read_to_string(flat).unwrap().contains("lazuli_note"));
}

#[test]
fn a_model_that_needs_its_bounds_folded_is_explained_with_a_warning() {
    let model = "var int: x; var 0..9: y; constraint x in 0..3;
        constraint assert(has_bounds(x), \"x has no bounds\", x * y >= 28 - y * y * 0 - x + x * x);";
    let finished = MiniZinc::new().solve(&["--explain-unsat"], model);
    assert!(finished.stderr.contains("can't keep this model's constraints apart"), "{finished:?}");
    let bounded = model.replace("var int: x", "var 0..3: x");
    let found = confirmed(&finished.stdout, Subject::MiniZinc(&bounded));
    assert!(found[0][1].starts_with("model.mzn:2: assert("), "{found:?}");
    assert!(entries(&found, "rest").contains(&"x <= 3".into()), "{found:?}");
}

#[test]
fn the_json_stream_has_whole_lines_and_a_statistic() {
    let flags = ["--explain-unsat", "--json-stream", "-s", "examples/meeting.mzn"];
    let output = MiniZinc::new().run(&flags).quiet_output();
    let messages: Vec<serde_json::Value> =
        output.lines().filter_map(|it| serde_json::from_str(it).ok()).collect();
    let comments = messages.iter().filter_map(|it| it["comment"].as_str());
    let shown = comments.collect::<String>().replace('\u{2029}', "\n");
    let statistic = messages.iter().find_map(|it| it["statistics"]["explanation"].as_str());
    let expected: String = statistic.unwrap().lines().map(|line| format!("% {line}\n")).collect();
    assert!(
        shown.ends_with(&expected) && expected.contains("%   \"one room\", meeting.mzn:12\n"),
        "{output}"
    );
    let meeting = Subject::MiniZinc(include_str!("../../examples/meeting.mzn"));
    confirmed(&(expected + UNSATISFIABLE), meeting);
}

/// The members of the core that the output has.
fn core(output: &str) -> Vec<&str> {
    let list = output.strip_prefix("%%%mzn-core: [").and_then(|it| it.rsplit_once("]\n"));
    list.expect(output).0.split(", ").collect()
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
    let model = include_str!("../../examples/meeting_assumed.mzn");
    let (rest, _) = model.split_once("constraint assume").unwrap();
    assert_minimal(&core(&output), |some| {
        let part = format!("{rest} constraint forall ([true, {}]);", some.join(", "));
        !Subject::MiniZinc(&part).has_solution()
    });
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
    for (assumed, expected) in [("all", "p, q"), ("[r, false]", "false"), ("old", "old[1], old[2]")]
    {
        let output = solve(&[], &model(assumed)).quiet_output();
        assert_eq!(output, format!("%%%mzn-core: [{expected}]\n{UNSATISFIABLE}"));
        assert_minimal(&core(&output), |some| {
            !Subject::FlatZinc(&model(&format!("[{}]", some.join(", ")))).has_solution()
        });
    }
    assert_eq!(solve(&["-a"], &model("[p]")).quiet_output(), "p = true;\n----------\n==========\n");
}

#[test]
fn flatzinc_alone_is_explained_by_its_names_and_bounds() {
    let model = r#"var 1..9: X_INTRODUCED_0_; var {1, 2, 9}: X_INTRODUCED_1_; var 4..9: y;
        array [1..2] of var int: x :: output_array([0..1]) = [X_INTRODUCED_0_, X_INTRODUCED_1_];
        var 4..81: t :: var_is_introduced;
        constraint int_times(X_INTRODUCED_1_, y, t) :: defines_var(t);
        constraint int_le(X_INTRODUCED_1_, 8);
        constraint int_le(X_INTRODUCED_0_, 8);
        constraint int_le(19, t) :: mzn_constraint_name("a\nb ODD \"c");
        solve satisfy;"#;
    let named = |name: &str| format!(" :: mzn_constraint_name(\"{name}\");");
    let equivalent = (model.replace("var {1, 2, 9}", "var 1..9"))
        .replace("_1_, 8);", &format!("_1_, 8){}", named("an unnamed constraint on x[1]")))
        .replace(r#"a\nb ODD \"c"#, "a b ========== ")
        .replace(
            "solve",
            &format!(
                "constraint set_in(X_INTRODUCED_1_, {{1, 2, 9}}){} solve",
                named("x[1] is not in 3..8")
            ),
        );
    let found = explain_flatzinc(&model.replace(" ODD ", "\r==========\u{2028}"), &equivalent);
    let expected =
        ["an unnamed constraint on x[1]", "\"a b ========== \"c\"", "x[1] is not in 3..8"];
    assert_eq!(entries(&found, "but any fewer can"), expected);
    assert!(entries(&found, "rest").contains(&"y <= 9".into()), "{found:?}");
}

#[test]
fn a_computed_domain_does_not_hide_the_bounds_behind_it() {
    let model = "var 0..3: x; var 0..3: y; var 0..6: t :: var_is_introduced; var 0..1: z;
        constraint int_lin_eq([1, 1, -1], [x, y, t], 0) :: defines_var(t) :: mzn_constraint_name(\"sum\");
        constraint int_lin_le([-1, -1], [t, z], -8) :: mzn_constraint_name(\"enough\"); solve satisfy;";
    let found = explain_flatzinc(model, model);
    assert_eq!(entries(&found, "this constraint can't hold"), ["\"enough\""]);
    assert_eq!(entries(&found, "That rests on"), ["x <= 3", "y <= 3", "z <= 1"]);
}

#[test]
fn a_malformed_note_is_an_error() {
    let model = "var 0..3: x; constraint lazuli_note_names([x]); solve satisfy;";
    solve(&["--explain-unsat"], model).assert_failed_with("has the wrong arguments");
}

/// One constraint fails at once, but whether the others have a solution takes for ever to decide.
#[test]
fn the_time_limit_cuts_an_explanation_short_but_not_the_verdict() {
    let pigeons = endless_optimisation();
    let (items, _) = pigeons.split_once("solve").unwrap();
    let items = items.replace("var 0..1: x :: output_var", "var 0..0: x :: var_is_introduced");
    let model = items.replace(");", ") :: mzn_constraint_name(\"hard\");")
        + "constraint int_lt(x, 0) :: mzn_constraint_name(\"easy\"); solve satisfy;";
    let output = solve(&["--explain-unsat", "-t", "2000"], &model).quiet_output();
    let found = confirmed(&output, Subject::FlatZinc(&model));
    assert!(found[0].contains(&"\"easy\"".into()), "{output}");
}

#[test]
fn options_that_format_solutions_cost_the_explanation_nothing() {
    let minizinc = MiniZinc::new();
    let model = "var 0..9: a; var 0..9: b; constraint :: \"high a\" a >= 6; constraint b >= 6;
        var 0..9: c; constraint a + b + c <= 11;";
    let parameters = minizinc.write("ide.mpc", r#"{"output-time": true, "--soln-sep": "next"}"#);
    for flags in [&["--output-time", "--soln-sep", "next"][..], &["--param-file", &parameters]] {
        let finished = minizinc.solve(&[flags, &["--explain-unsat"]].concat(), model);
        let is_whole = finished.stdout.contains("high a") && !finished.stderr.contains("apart");
        assert!(finished.succeeded && is_whole, "{finished:?}");
        let lines = finished.stdout.split_inclusive('\n').filter(|it| !it.contains("time elapsed"));
        confirmed(&lines.collect::<String>(), Subject::MiniZinc(model));
    }
}

#[test]
fn the_manual_s_budget_is_explained_truly() {
    let manual = include_str!("../../docs/over-constrained.md");
    let model = manual.split("```minizinc\n").nth(1).and_then(|it| it.split("```").next());
    assert_eq!(conflict(&explain(model.unwrap()))[..2], ["rent", "basics"]);
}

#[test]
fn a_conflict_of_float_constraints_is_explained() {
    for (items, expected) in [
        (
            r#"constraint :: "plenty" x + y >= 7.5; constraint :: "even" x - y <= 1.0;
            constraint :: "cheap" 2.0 * x + 3.0 * y <= 9.5;"#,
            &["plenty", "cheap"][..],
        ),
        (
            r#"constraint :: "A" x - 2.0 * y = -5.0; constraint :: "B" x - y = 0.0;
            constraint :: "C" x + y != 11.0; constraint :: "D" 2.0 * x - y = 8.0;"#,
            &["A", "B", "D"],
        ),
        (
            r#"constraint :: "above" 2.0 * x + 2.0 * y > 20.0; constraint :: "on" x + y = 10.0;
            constraint :: "idle" x <= 5.0;"#,
            &["above", "on"],
        ),
    ] {
        let found = explain(&format!("var 0.0..9.0: x; var 0.0..9.0: y; {items}"));
        assert_eq!(conflict(&found), expected);
    }
}

/// Without the model's text, its first constraint would be only a bound.
const FOLDED: &str = "var 0..9: x; var 0..9: y;
    constraint x <= 2;
    constraint forall (i in 1..2) (x + i * y >= 10 * i + 1 + i);";

#[test]
fn a_file_s_name_may_have_the_separators_of_a_path() {
    let minizinc = MiniZinc::new();
    for name in ["a;b.mzn", "a|b.mzn", "a;b|1|c \"d\".mzn"] {
        let output =
            minizinc.run(&["--explain-unsat", &minizinc.write(name, FOLDED)]).quiet_output();
        let found = confirmed(&output, Subject::MiniZinc(FOLDED));
        assert_eq!(found[0][1], format!("{name}:2: x <= 2"), "{output}");
        assert!(found[0][2].starts_with(&format!("{name}:3: forall")), "{output}");
    }
}

#[test]
fn the_model_may_be_named_in_any_way() {
    let minizinc = MiniZinc::new();
    let model =
        minizinc.write("rules.mzn", &format!("int: limit; {}", FOLDED.replace("<= 2", "<= limit")));
    let folder = model.strip_suffix("rules.mzn").unwrap();
    minizinc.write("data.dzn", "limit = 2;");
    let whole = fs::read_to_string(&model).unwrap() + "limit = 2;";
    let direct = minizinc.write("direct.mpc", r#"{"model": "rules.mzn", "data": ["data.dzn"]}"#);
    let listed = minizinc
        .write("listed.json", r#"{"-m": ["rules.mzn"], "-d": "data.dzn", "soln-sep": "-"}"#);
    let nested = minizinc.write("nested.mpc", r#"{"param-file": "direct.mpc"}"#);
    let in_folder = |flags: &[&'static str]| {
        [&["--push-working-directory", folder], flags, &["--pop-working-directory"]].concat()
    };
    for flags in [
        vec![&direct[..]],
        vec!["--param-file", &listed],
        vec![&nested],
        in_folder(&["--param-file-no-push", "direct.mpc"]),
        in_folder(&["-m", "rules.mzn", "-d", "data.dzn"]),
    ] {
        let output = minizinc.run(&[&["--explain-unsat"], &flags[..]].concat()).quiet_output();
        let found = confirmed(&output, Subject::MiniZinc(&whole));
        assert_eq!(found[0][1], "rules.mzn:2: x <= limit", "{flags:?}");
    }
}

/// The compiler turns a domain with an open side into a constraint that comes from nowhere.
#[test]
fn a_bound_on_an_unbounded_variable_belongs_to_its_item() {
    for first in [
        "a <= 1.5",
        "1.5 >= a",
        "2.0 * a <= 3.0",
        "abs(b) >= 3.0 /\\ b >= 0.0 /\\ a >= 0.0",
        "exp(a) <= 2.0",
    ] {
        let items = [first, "a + b >= 4.5", "2.0 * b + a <= 5.0"];
        let found = explain(&format!(
            "var float: a; var float: b; constraint {};",
            items.join("; constraint ")
        ));
        let shown = entries(&found, "but any fewer can");
        assert_eq!(shown[0], format!("model.mzn:1: {first}"));
        assert!(shown.iter().all(|it| it.starts_with("model.mzn:1: ")), "{found:?}");
    }
}

#[test]
fn a_declared_bound_may_have_an_open_side() {
    for (zero, five) in [("0", "5"), ("0.0", "5.0")] {
        let found = explain(&format!(
            "var {zero}..infinity: a; var {five}..infinity: b; var {zero}..infinity: c;
            constraint :: \"idle\" c >= a; constraint :: \"small\" a + b < {five};"
        ));
        assert_eq!(entries(&found, "this constraint can't hold"), ["\"small\", model.mzn:2"]);
        assert_eq!(
            entries(&found, "That rests on"),
            [format!("a >= {zero}"), format!("b >= {five}")]
        );
    }
}

#[test]
fn floats_with_gaps_choose_their_ranges_apart() {
    let found = explain(
        r#"var 0.0..1.0 union 2.0..3.0: h; var 0.0..9.0: k; var 0.0..9.0: y;
        constraint :: "gap" k in 0.0..1.0 union 2.0..3.0; constraint :: "low" h + y <= 0.5;
        constraint :: "high" k - y >= 2.5; constraint :: "sum" k + y >= 4.5;"#,
    );
    assert!(conflict(&found).contains(&"gap"), "{found:?}");
    assert_eq!(entries(&found, "without this one").len(), 1);
}

#[test]
fn a_sum_that_falls_short_is_stated_in_the_units_of_what_is_scarce() {
    let found = explain(
        "array [1..2, 1..6] of var 0.0..99.0: make; array [1..6] of var 0.0..1.5: overtime;
        constraint :: \"orders\" forall (p in 1..2) (sum(make[p, ..]) >= 20.0);
        constraint :: \"hours\" forall (t in 1..6) (2.0 * make[1, t] + 3.0 * make[2, t] <= 12.0 + overtime[t]);",
    );
    assert_eq!(entries(&found, "need at least 100:"), ["\"orders\", model.mzn:2"]);
    let allowed = ["72 for \"hours\", model.mzn:3", "9 for overtime[..] <= 1.5"];
    assert_eq!(entries(&found, "allow at most 81:"), allowed);
}

#[test]
fn counts_add_up_too_and_rounds_are_folded() {
    let found = explain(
        "enum Shift = {Day, Night, Off}; array [1..3, 1..9] of var Shift: x;
        constraint :: \"cover\" forall (d in 1..9, w in Day..Night) (count (n in 1..3) (x[n, d] = w) >= 1);
        constraint :: \"contract\" forall (n in 1..3) (count (d in 1..9) (x[n, d] != Off) <= 5);",
    );
    assert_eq!(entries(&found, "need at least 18:"), ["\"cover\", model.mzn:2"]);
    assert_eq!(entries(&found, "allow at most 15:"), ["\"contract\", model.mzn:3"]);
    assert!(entries(&found, "These parts").len() < 10, "{found:#?}");
}
