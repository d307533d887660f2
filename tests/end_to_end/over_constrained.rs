//! Fuzzy, soft and conditional constraints and preferences, through MiniZinc.

use std::collections::BTreeSet;

use crate::minizinc::MiniZinc;
use crate::run::COMPLETE;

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

#[test]
fn large_counts_are_exact_and_compile_to_little() {
    let calls = [
        "soft_all_different(x, 7)",
        "let { var set of 1..600: t } in range_card(x, 1..600, 600, t, 593)",
    ];
    let minizinc = MiniZinc::new();
    for call in calls {
        let model = format!(
            "include \"lazuli.mzn\"; array [1..600] of var 1..600: x; constraint {call};
            output [\"\\(card({{fix(it) | it in x}})) values\\n\"];"
        );
        let output = minizinc.solve(&[], &model).quiet_output();
        assert!(output.starts_with("593 values\n"), "{call}: {output}");
        let flags = ["-c", "--no-output-ozn", "--output-fzn-to-stdout"];
        let lines = minizinc.solve(&flags, &model).quiet_output().lines().count();
        assert!(lines < 20 * 600, "{call} has {lines} lines");
    }
}
