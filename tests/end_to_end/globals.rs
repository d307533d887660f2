//! Each native global against its standard decomposition, on seeded random small cases.

use fastrand::Rng;

use crate::case::Case;
use crate::minizinc::MiniZinc;

/// How many cases of each global are compared, and how many may be drawn to find one that has
/// solutions and reaches the native constraint.
const CASES: u64 = 2;
const MOST_CASES: u64 = 12;

type Draw = fn(&mut Case) -> String;

/// The standard library, with the plain decompositions of our own predicates.
pub const DECOMPOSED: [&str; 4] = ["-G", "std", "-I", "mznlib/portable"];

fn check(minizinc: &MiniZinc, name: &str, draw: impl Fn(&mut Case) -> String) {
    let mut is_exercised = false;
    for seed in 0..MOST_CASES {
        if is_exercised && seed >= CASES {
            return;
        }
        let mut rng = Rng::with_seed(seed + 100 * name.len() as u64);
        let mut case = Case { first: rng.i64(-1..=2), rng, declarations: String::new() };
        let call = draw(&mut case);
        let model = format!(
            "include \"globals.mzn\"; include \"lazuli.mzn\";\n{}constraint {call};",
            case.declarations
        );
        let solutions = minizinc.all_solutions(&[], &model);
        assert!(solutions == minizinc.all_solutions(&DECOMPOSED, &model), "{model}");
        if !is_exercised && !solutions.is_empty() {
            let flags = ["-c", "--output-fzn-to-stdout", "--no-output-ozn"];
            is_exercised =
                minizinc.solve(&flags, &model).quiet_output().contains("constraint lazuli_");
        }
    }
    assert!(is_exercised, "no case of {name} has solutions and a native constraint");
}

/// Each row names some globals, and draws their arguments.
fn check_all(rows: &[(&str, Draw)]) {
    let minizinc = MiniZinc::new();
    for (names, arguments) in rows {
        for name in names.split(' ') {
            check(&minizinc, name, |case| format!("{name}({})", arguments(case)));
        }
    }
}

macro_rules! arguments {
    ($($argument:expr),*) => { [$($argument.to_string()),*].join(", ") };
}

#[test]
fn counting_globals() {
    check_all(&[
        ("all_different alldifferent_except_0", |c| c.ints(4, -1..=3)),
        ("alldifferent_except", |c| arguments![c.ints(4, -1..=2), c.set(1..=2)]),
        ("inverse", |c| arguments![c.pointers(4, 4), c.pointers(4, 4)]),
        ("global_cardinality global_cardinality_closed", |c| {
            arguments![c.one_based().ints(4, -1..=2), "[2, -1, 0]", c.ints(3, 0..=3)]
        }),
        ("global_cardinality global_cardinality_closed", |c| {
            arguments![
                c.one_based().ints(4, -1..=2),
                "[2, 0]",
                c.numbers(2, 0..=1),
                c.numbers(2, 1..=3)
            ]
        }),
        ("count_eq count_neq count_leq count_lt count_geq count_gt", |c| {
            arguments![c.ints(3, -1..=1), c.int(0..=1), c.int(0..=3)]
        }),
        ("among", |c| arguments![c.int(0..=3), c.ints(3, -1..=2), c.set(0..=1)]),
        ("nvalue", |c| arguments![c.int(1..=3), c.ints(4, -1..=2)]),
    ]);
}

#[test]
fn scheduling_globals() {
    check_all(&[
        ("cumulative", |c| {
            arguments![c.ints(3, -1..=1), c.ints(3, 0..=2), c.ints(3, 1..=2), c.int(2..=3)]
        }),
        ("cumulative", |c| {
            arguments![c.optional(3), c.numbers(3, 1..=2), c.ints(3, 0..=2), c.int(1..=2)]
        }),
        ("disjunctive disjunctive_strict", |c| arguments![c.ints(3, -1..=2), c.ints(3, 0..=2)]),
        ("disjunctive disjunctive_strict", |c| arguments![c.optional(3), c.ints(3, 0..=2)]),
        ("diffn diffn_nonstrict", |c| {
            arguments![c.ints(3, 0..=2), c.ints(3, 0..=1), c.ints(3, 0..=2), c.numbers(3, 1..=2)]
        }),
    ]);
}

#[test]
fn spans_and_alternatives() {
    let minizinc = MiniZinc::new();
    let operands = [
        "var opt 0..2: s; var 0..2: d; array [1..2] of var opt 0..2: t; array [1..2] of var 0..2: e;",
        "var 1..4: s; var 1..4: d; array [0..2] of var opt 1..3: t; array [0..2] of int: e = array1d(0..2, [2, 1, 2]);",
        "var opt 1..2: s; var -1..2: d; array [1..2] of var opt 1..2: t; array [1..2] of var -1..1: e;",
        "var opt 0..2: s; var 0..2: d; array [1..2] of var opt 0..2: t = [<>, let { var opt 0..1: u } in u]; array [1..2] of var 1..2: e;",
    ];
    for (name, operands) in
        ["span", "alternative"].iter().flat_map(|name| operands.map(|it| (name, it)))
    {
        let model = format!("include \"globals.mzn\"; {operands} constraint {name}(s, d, t, e);");
        let solutions = minizinc.all_solutions(&[], &model);
        // The decomposition of MiniZinc 2.6 crashes on a task that is written as absent.
        let plain = match model.split_once("<>") {
            Some((before, after)) => {
                format!("{before} let {{ var opt 0..1: a }} in a {after} constraint absent(t[1]);")
            }
            None => model.clone(),
        };
        assert!(
            !solutions.is_empty() && solutions == minizinc.all_solutions(&DECOMPOSED, &plain),
            "{model}"
        );
        let flags = ["-c", "--output-fzn-to-stdout", "--no-output-ozn"];
        assert!(
            minizinc
                .solve(&flags, &model)
                .quiet_output()
                .contains(&format!("constraint lazuli_{name}"))
        );
    }
}

#[test]
fn graph_globals() {
    check_all(&[
        ("circuit subcircuit", |c| c.pointers(5, 5)),
        ("connected dconnected dag", |c| c.graph(0)),
        ("reachable dreachable tree dtree", |c| c.graph(1)),
        ("reachable dreachable tree dtree", |c| arguments![4, 5, c.one_based().graph(1)]),
        ("path dpath", |c| c.graph(2)),
        ("path dpath", |c| arguments![4, 5, c.one_based().graph(2)]),
        ("steiner", |c| {
            let (from, to) = (c.one_based().numbers(5, 1..=4), c.numbers(5, 1..=4));
            arguments![4, 5, from, to, c.numbers(5, 1..=3), c.bools(4), c.bools(5), c.int(0..=6)]
        }),
        ("dsteiner", |c| {
            let (from, to, weights) =
                (c.one_based().numbers(5, 1..=4), c.numbers(5, 1..=4), c.numbers(5, 1..=3));
            arguments![4, 5, from, to, weights, c.int(1..=4), c.bools(4), c.bools(5), c.int(0..=6)]
        }),
    ]);
}

#[test]
fn extensional_globals() {
    check_all(&[
        ("table", |c| arguments![c.ints(3, -1..=1), c.matrix(9, &c.indices(3), 3, -1..=1)]),
        ("table", |c| {
            arguments![
                c.one_based().bools(3),
                "[| true, false, true | false, false, true | true, true, false |]"
            ]
        }),
        ("regular", |c| {
            arguments![c.ints(4, 0..=2), 3, 2, c.matrix(3, "1..2", 2, 0..=3), 2, c.set(1..=3)]
        }),
        ("regular", |c| {
            arguments![c.ints(4, 2..=4), 3, "3..4", c.matrix(3, "3..4", 2, 0..=3), 1, c.set(1..=3)]
        }),
        ("cost_regular", |c| {
            let (transitions, costs) =
                (c.matrix(3, "1..2", 2, 0..=3), c.matrix(3, "1..2", 2, -1..=2));
            arguments![c.ints(4, 1..=2), 3, 2, transitions, 1, c.set(1..=3), costs, c.int(-4..=8)]
        }),
        ("regular_nfa", |c| {
            let next = Vec::from_iter(
                (0..6).map(|it| if it == 3 { "{}".into() } else { c.set(1 + it % 2..=3) }),
            );
            arguments![
                c.ints(4, 0..=2),
                3,
                2,
                format!("array2d(1..3, 1..2, [{}])", next.join(", ")),
                2,
                "{1}"
            ]
        }),
        // The ninth symbol from the end is 4, which takes 512 sets of states to tell.
        ("regular_nfa", |c| {
            let next = "array2d(1..10, 3..4, [if q = 1 then 1..s - 2 else {q + 1} intersect 1..10 endif | q in 1..10, s in 3..4])";
            arguments![c.ints(10, 3..=4), 10, "3..4", next, 1, "{10}"]
        }),
        ("cost_mdd", |c| {
            let labels = format!("[{}, {{2}}, {}, {{0}}]", c.set(0..=1), c.set(1..=2));
            let (word, costs) = (c.one_based().ints(2, 0..=2), c.numbers(4, 0..=3));
            arguments![
                word,
                "3, [1, 2, 2], 4, [1, 1, 2, 3]",
                labels,
                costs,
                "[2, 3, 0, 0]",
                c.int(0..=6)
            ]
        }),
        ("mdd", |c| {
            let labels = format!("[{}, {{2}}, {}, {{0}}]", c.set(0..=1), c.set(1..=2));
            arguments![
                c.one_based().ints(2, 0..=2),
                "3, [1, 2, 2], 4, [1, 1, 2, 3]",
                labels,
                "[2, 3, 0, 0]"
            ]
        }),
    ]);
    check(&MiniZinc::new(), "half-reified table", |c| {
        let table = arguments![c.one_based().ints(3, -1..=1), c.matrix(9, "1..3", 3, -1..=1)];
        format!("{} = 0 \\/ table({table})", c.int(0..=1))
    });
}

#[test]
fn ordering_globals() {
    check_all(&[
        ("lex_less lex_lesseq", |c| {
            arguments![c.ints(3, 0..=1), c.ints(2 + c.first.abs(), -1..=1)]
        }),
        ("lex_less lex_lesseq", |c| arguments![c.bools(3), c.bools(2 + c.first.abs())]),
        ("value_precede", |c| arguments![2, 0, c.ints(4, 0..=2)]),
        ("value_precede_chain", |c| arguments!["[2, -1, 1]", c.ints(4, -1..=2)]),
        ("seq_precede_chain", |c| c.ints(4, -1..=3)),
        ("maximum_arg minimum_arg", |c| arguments![c.ints(3, -1..=1), c.int(-1..=4)]),
        ("maximum_arg minimum_arg", |c| arguments![c.bools(3), c.int(-1..=4)]),
    ]);
}

#[test]
fn our_own_predicates() {
    check_all(&[
        ("range roots", |c| {
            arguments![c.ints(3, -1..=1), c.subset(&c.indices(3)), c.subset("0..2")]
        }),
        ("uses", |c| arguments![c.ints(3, -1..=2), c.ints(3, 0..=3)]),
        ("range_card", |c| {
            arguments![
                c.ints(3, -1..=1),
                c.subset(&c.indices(3)),
                c.int(1..=3),
                c.subset("-1..2"),
                c.int(1..=3)
            ]
        }),
        ("proper_forest", |c| c.forest("")),
        ("resource_forest", |c| c.forest("{1, 4, 5}, ")),
        ("proper_forest", |c| arguments![c.neighbours(), c.int(1..=2)]),
        ("resource_forest", |c| arguments![c.neighbours(), c.indices(2), c.int(1..=2)]),
        ("soft_prec", Case::subscription),
        ("soft_prec", |c| arguments![c.subscription(), c.order()]),
        ("soft_cumulative", |c| c.soft_resource(3, "SUM_MAX")),
        ("soft_cumulative", |c| c.soft_resource(3, "SUM_SUM")),
        ("soft_cumulative", |c| c.soft_resource(3, "MAX_MAX")),
        ("soft_cumulative", |c| c.soft_resource(3, "MAX_SUM")),
    ]);
}

/// Where the reifying Boolean is true, the solutions are those of the native constraint.
#[test]
fn our_own_predicates_can_be_reified() {
    let calls: [Draw; 8] = [
        |c| format!("soft_prec({})", c.subscription()),
        |c| {
            let (keep, order) = (c.one_based().bools(2), c.bools(4));
            format!(
                "soft_prec([1], [2], [], [], [1, 1], [], {keep}, [], 2, array2d(1..2, 1..2, {order}))"
            )
        },
        |c| format!("soft_cumulative({})", c.soft_resource(2, "SUM_SUM")),
        |c| format!("uses({}, {})", c.ints(2, 0..=2), c.ints(2, 0..=2)),
        |c| {
            format!(
                "range_card({}, {}, 2, {}, 1)",
                c.ints(2, 0..=1),
                c.subset(&c.indices(2)),
                c.subset("0..1")
            )
        },
        |c| {
            format!(
                "proper_forest(4, [1, 2, 3, 1, 2, 2], [2, 3, 4, 3, 2, 1], {}, {})",
                c.one_based().bools(6),
                c.int(1..=2)
            )
        },
        |c| format!("resource_forest({})", c.forest("{1, 4, 5}, ")),
        |c| format!("proper_forest({}, 1)", c.array(3, |c| c.subset(&c.indices(3)))),
    ];
    let minizinc = MiniZinc::new();
    let has_solutions = |draw: Draw, seed: u64| {
        let mut case = Case { rng: Rng::with_seed(seed), first: 0, declarations: String::new() };
        let call = draw(&mut case);
        let solve = |constraint: String| {
            let model = format!(
                "include \"lazuli.mzn\"; var bool: b; {}constraint {constraint};",
                case.declarations
            );
            minizinc.all_solutions(&[], &model)
        };
        let (holding, all) = (solve(format!("b /\\ {call}")), solve(format!("b <-> {call}")));
        assert_eq!(all.len(), solve("b".into()).len(), "{call}");
        assert!(all.iter().filter(|it| it.contains("b = true")).eq(&holding), "{call}");
        !holding.is_empty()
    };
    for draw in calls {
        assert!((1..MOST_CASES).any(|seed| has_solutions(draw, seed)));
    }
}

#[test]
fn a_bad_argument_is_named() {
    let cases = [
        ("proper_forest(2, [1], [3], [true], 1)", "`to` has a vertex outside 1..2"),
        ("proper_forest(2, [1], [2], [true, true], 1)", "`chosen` needs the index set"),
        ("resource_forest(2, [1], [2], {0}, [true], 1)", "`resources` has a vertex"),
        ("proper_forest([{2}, {3}], 1)", "`neighbours` may hold only"),
        ("range_card([1], {2}, 1, {1}, 1)", "`s` may hold only"),
        ("soft_prec([1], [2], [], [], [1], [], [true], [], 1)", "`hard_after` has an unknown"),
        ("soft_prec([], [], [], [], [-1], [], [true], [], 1)", "`weight` has a negative"),
        ("soft_prec([], [], [1], [1], [1], [], [true], [true], 1)", "`soft_weight` needs the"),
        ("soft_prec([], [], [], [], [1], [], [true], [], 1, [| true, true |])", "`before` needs"),
        ("soft_cumulative([0], [1], [1], 1, [2, 0], [1], [0], 0, SUM_SUM)", "`boundaries` has to"),
        ("soft_cumulative([0], [-1], [1], 1, [0, 2], [1], [0], 0, SUM_SUM)", "`duration` may be"),
        ("soft_cumulative([0], [1], [1], 1, [0], [1], [0], 0, SUM_SUM)", "`boundaries` needs one"),
        ("soft_global_cardinality([1], [1, 1], [0, 0], [1, 1], 0, VALUE_BASED)", "`cover` repeats"),
        ("soft_global_cardinality([1], [1], [2], [2], 0, VARIABLE_BASED)", "`least` asks for more"),
        ("open_global_cardinality([1], {1}, [1], [2], [1])", "`least` has an entry above"),
        ("open_global_cardinality([1], [1], [0], [1, 1])", "`most` needs the index set"),
        ("open_all_different([1], {2})", "a scope may hold only"),
        ("activity_rules([true], {1}, [{1}], [true], [2])", "`target` has an unknown"),
        ("value_preference(3, [1, 2]) = 1", "`levels` needs an entry"),
        ("constraint_preference(1, 1, [| 101 |]) = 1", "`levels` has an entry outside 0..100"),
        ("fuzzy_eq(1, 2, -1) = 1", "`penalty` is negative"),
    ];
    let minizinc = MiniZinc::new();
    for (call, message) in cases {
        minizinc
            .solve(&[], &format!("include \"lazuli.mzn\"; constraint {call};"))
            .assert_failed_with(message);
    }
}

/// The standard library can't reify these, so they are held to their plain forms.
#[test]
fn reified_cycles_and_boolean_tables() {
    let minizinc = MiniZinc::new();
    for (array, call, count) in [
        ("array [2..5] of var 1..5", "circuit(x)", 625),
        ("array [2..5] of var 1..5", "subcircuit(x)", 625),
        ("array [1..1] of var 0..2", "circuit(x)", 3),
        ("array [1..1] of var 0..2", "subcircuit(x)", 3),
        ("array [1..2] of var bool", "table(x, [| true, false | true, true |])", 4),
    ] {
        let solutions = |constraint: String| {
            let model = format!(
                "include \"globals.mzn\"; {array}: x; var bool: b; var 0..1: n;
                constraint {constraint}; constraint n = 1 <-> b; output [show(x)];"
            );
            minizinc.all_solutions(&[], &model)
        };
        let (plain, others) = (solutions(call.into()), solutions(format!("not {call}")));
        assert!(plain.is_disjoint(&others) && plain.len() + others.len() == count, "{call}");
        assert_eq!(solutions(format!("(b <-> {call}) /\\ 2 * n >= 1")), plain, "{call}");
    }
}
