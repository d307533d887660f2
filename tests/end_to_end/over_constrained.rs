//! Preferences, several objectives and explanations, through MiniZinc and as FlatZinc.

use std::collections::BTreeSet;

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, count_solutions, run, solve};
use crate::stopping::endless_optimisation;

const UNSATISFIABLE: &str = "=====UNSATISFIABLE=====\n";

#[test]
fn the_examples_reach_their_compromises() {
    let minizinc = MiniZinc::new();
    let cases: [(&[&str], &str); 8] = [
        (&["examples/meeting_fuzzy.mzn"], "level 40\n"),
        (&["examples/meeting_fuzzy.mzn", "--objective-search", "pessimistic"], "level 40\n"),
        (&["examples/dress_up.mzn", "-D", "occasion = Interview"], "outfit SkirtSuit, top <>"),
        (&["examples/dress_up.mzn", "-D", "occasion = Sport"], "level 90\n"),
        (&["examples/short_week.mzn"], "missed 3, repeats 2\n"),
        (&["examples/two_rooms.mzn"], "113 students\n"),
        (&["examples/holiday.mzn"], "Naples, Summer, Tent\n"),
        (&["examples/rucksack.mzn"], " 6 kg ################## {Tent, Stove, Pillow}\n"),
    ];
    for (arguments, expected) in cases {
        let output = minizinc.run(arguments).quiet_output();
        assert!(output.contains(expected) && output.ends_with(COMPLETE), "{arguments:?}: {output}");
    }
}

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

fn trade_off(solve_item: &str) -> String {
    format!(
        "var 0..3: x :: output_var; var 0..3: y :: output_var;
        constraint int_lin_le([1, 1], [x, y], 4); solve :: {solve_item};"
    )
}

#[test]
fn goals_decide_what_is_printed() {
    let output = |flags: &[&str], item| solve(flags, &trade_off(item)).quiet_output();
    let point = |x, y| format!("x = {x};\ny = {y};\n----------\n");
    let front = "pareto_front([max_goal(x), int_max_goal(y)]) satisfy";
    assert_eq!(output(&[], front), point(3, 1) + &point(2, 2) + &point(1, 3) + COMPLETE);
    assert_eq!(output(&["-a"], front), output(&[], front));
    assert_eq!(output(&["-n", "2"], front), point(3, 1) + &point(2, 2));
    assert_eq!(output(&[], "goal_hierarchy([max_goal(y)]) maximize x"), point(1, 3) + COMPLETE);
    assert!(
        count_solutions(&output(&["-a"], "goal_hierarchy([max_goal(y), max_goal(x)]) satisfy")) > 1
    );
    for (item, cause) in [
        ("pareto_front([max_goal(x)]) maximize y", "has to be `satisfy`"),
        ("goal_hierarchy([]) satisfy", "at least one goal"),
        ("goal_hierarchy([best(x)]) satisfy", "`best` is not a goal"),
    ] {
        solve(&[], &trade_off(item)).assert_failed_with(cause);
    }
}

#[test]
fn an_unmet_limit_is_no_refutation() {
    let finished = solve(
        &["--objective-search", "eager", "--objective-limit", "4"],
        &trade_off("restart_none maximize x"),
    );
    assert_eq!(finished.stdout, "=====UNKNOWN=====\n");
    assert!(finished.stderr.contains("no solution has an objective of 4 or better"));
}

/// The values of `x`, `y` and `level` in each solution, with -9 for an absent one.
fn levels(declarations: &str, call: &str) -> BTreeSet<String> {
    let model = format!(
        "include \"lazuli.mzn\"; level_scale = 10; {declarations} var int: level = {call};
        output [\"\\(fix(x) default -9) \\(fix(y) default -9) \\(level)\\n\"];"
    );
    MiniZinc::new().all_solutions(&[], &model)
}

fn table(xs: &[i64], ys: &[i64], level: impl Fn(i64, i64) -> i64) -> BTreeSet<String> {
    let pairs = xs.iter().flat_map(|&x| ys.iter().map(move |&y| (x, y)));
    pairs.map(|(x, y)| format!("{x} {y} {}\n", level(x, y))).collect()
}

#[test]
fn fuzzy_constraints_lose_their_penalty_for_each_unit() {
    type Violation = fn(i64, i64) -> i64;
    let cases: [(&str, Violation); 10] = [
        ("eq(x, y", |x, y| (x - y).abs()),
        ("neq(x, y", |x, y| (x == y).into()),
        ("leq(x, y", |x, y| x - y),
        ("lt(x, y", |x, y| x - y + 1),
        ("geq(x, y", |x, y| y - x),
        ("gt(x, y", |x, y| y - x + 1),
        ("sum([x, y], 2", |x, y| (x + y - 2).abs()),
        ("distance(x, y, 2", |x, y| ((x - y).abs() - 2).abs()),
        ("apart(x, y, 2", |x, y| 2 - (x - y).abs()),
        ("near(x, y, 2", |x, y| (x - y).abs() - 2),
    ];
    let values = [-2, -1, 0, 1, 2, 3];
    for (call, violation) in cases {
        let expected = table(&values, &values, |x, y| (10 - 3 * violation(x, y).max(0)).max(0));
        assert_eq!(
            levels("var -2..3: x; var -2..3: y;", &format!("fuzzy_{call}, 3)")),
            expected,
            "{call}"
        );
    }
}

#[test]
fn preferences_are_full_where_a_variable_is_absent() {
    type Level = fn(usize, usize) -> i64;
    let cases: [(&str, bool, Level); 6] = [
        (
            "let { opt int: none = <> } in constraint_preference(x, none, array2d(0..1, 1..1, [1, 2]))",
            false,
            |_, _| 10,
        ),
        (
            "let { var 1..2: i = 2 - occurs(x) } in value_preference([y, y][i], array1d(2..4, [1, 2, 3])) * occurs(x) + 10 * absent(x)",
            true,
            |_, y| y as i64 - 1,
        ),
        ("value_preference(x, array1d(0..1, [3, 8]))", false, |x, _| [3, 8][x]),
        ("conditional_preference(x = 1, 4)", false, |x, _| [10, 4][x]),
        (
            "composite_preference(x, array1d(0..1, [5, 9]), array1d(0..1, [7, 10]))",
            false,
            |x, _| [3, 9][x],
        ),
        ("constraint_preference(x, y, array2d(0..1, 2..4, [1, 2, 3, 0, 5, 6]))", true, |x, y| {
            [[1, 2, 3], [0, 5, 6]][x][y - 2]
        }),
    ];
    for (call, is_binary, level) in cases {
        let expected = table(&[-9, 0, 1], &[-9, 2, 3, 4], |x, y| {
            if x == -9 || (is_binary && y == -9) { 10 } else { level(x as usize, y as usize) }
        });
        assert_eq!(levels("var opt 0..1: x; var opt 2..4: y;", call), expected, "{call}");
    }
}

/// Each predicate beside its meaning in plain MiniZinc, as it is and reified.
#[test]
fn soft_open_and_activity_constraints_mean_what_they_say() {
    let count = |value: i64, is_in: &str| format!("sum (i in 2..4) ({is_in} /\\ x[i] = {value})");
    let (ones, twos) = (count(1, "true"), count(2, "true"));
    let (over, under) = (format!("max(0, {ones} - 1)"), format!("max(0, 2 - {twos})"));
    let different = |set: &str| format!("forall (i, j in {set} where i < j) (x[i] != x[j])");
    let plain = "array [2..4] of var 0..2: x;";
    let (counted, one_set) =
        (format!("{plain} var 0..3: v;"), format!("{plain} var set of 2..4: s;"));
    let two_sets = format!("{one_set} var set of 3..4: t;");
    let optional = "array [2..4] of var opt 0..2: x;";
    let cases = [
        (
            &*counted,
            "soft_global_cardinality(x, [2, 1], [2, 0], [3, 1], v, VALUE_BASED)",
            format!("v = {over} + {under}"),
        ),
        (
            &counted,
            "soft_global_cardinality(x, [2, 1], [2, 0], [3, 1], v, VARIABLE_BASED)",
            format!("v = max({over}, {under})"),
        ),
        (&counted, "soft_all_different(x, v)", "v = 3 - card({x[2], x[3], x[4]})".into()),
        (
            "array [2..4] of var 0..2: x; var 0..3: v;",
            "soft_all_different([3000 * x[2], x[3], x[4]], v)",
            "v = (3000 * x[2] = x[3]) + (x[4] = x[3] \\/ x[4] = 3000 * x[2])".into(),
        ),
        (&one_set, "open_all_different(x, s)", different("s")),
        (
            &two_sets,
            "open_all_different(x, [s, t])",
            format!("s intersect t = {{}} /\\ {} /\\ {}", different("s"), different("t")),
        ),
        (
            optional,
            "open_all_different(x)",
            "forall (i, j in 2..4 where i < j) (absent(x[i]) \\/ x[i] != x[j])".into(),
        ),
        (
            &one_set,
            "open_global_cardinality(x, s, [0], [1], [2])",
            format!("{} in 1..2", count(0, "i in s")),
        ),
        (
            optional,
            "open_global_cardinality(x, [0], [1], [2])",
            format!("{} in 1..2", count(0, "true")),
        ),
        (
            &two_sets,
            "open_global_cardinality(x, [s, t], [1], [| 0 | 1 |], [| 1 | 2 |])",
            format!(
                "s intersect t = {{}} /\\ {} <= 1 /\\ {} >= 1",
                count(1, "i in s"),
                count(1, "i in t")
            ),
        ),
        (
            "array [2..4] of var opt 2..3: x;",
            "activity_rules(array1d(2..4, [occurs(v) | v in x]), {4}, [4], [x[4]], [{2}, {3}], [x[2] = 2, true], [3, 2])",
            "occurs(x[4]) /\\ occurs(x[2]) /\\ (occurs(x[3]) <-> x[4] = 3 \\/ x[2] = 2)".into(),
        ),
        (
            "array [2..4] of var opt 2..3: x;",
            "activity_rules(array1d(2..4, [occurs(v) | v in x]), {4}, [{2}, {3}, {4}], [true, true, x[4] = 2], [3, 2, 2])",
            "occurs(x[4]) /\\ occurs(x[2]) = occurs(x[3]) /\\ (occurs(x[2]) <-> x[4] = 2)".into(),
        ),
    ];
    let minizinc = MiniZinc::new();
    for (declarations, call, meaning) in cases {
        let all = |flags: &[&str], constraint: String| {
            let model = format!(
                "include \"lazuli.mzn\"; var bool: b; {declarations} constraint {constraint};"
            );
            minizinc.all_solutions(flags, &model)
        };
        let expected = all(&[], format!("b <-> ({meaning})"));
        let holding: BTreeSet<_> =
            expected.iter().filter(|it| it.contains("b = true")).cloned().collect();
        assert!(!holding.is_empty() && all(&[], format!("b <-> {call}")) == expected, "{call}");
        for flags in [&[][..], &crate::globals::DECOMPOSED] {
            assert!(all(flags, format!("b /\\ {call}")) == holding, "{call} with {flags:?}");
        }
    }
}
