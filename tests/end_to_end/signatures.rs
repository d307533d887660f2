//! Our predicates take enums, literal lists and empty ones, in any mixture.

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, SOLUTION_END};

const DECLARATIONS: &str = "include \"lazuli.mzn\";
    enum F = {A, B, C}; enum V = {P, Q, R}; enum K = {K1, K2};
    array [F] of int: w = [1, 2, 3]; array [K] of int: wk = [1, 2]; array [V] of int: wv = [1, 2, 3];
    array [K] of F: kf = [A, B]; array [K] of F: kg = [B, C]; array [K] of V: kv = [P, Q];
    array [K, K] of int: kk = [| 1, 1 | 1, 1 |];
    array [V, V] of int: vv = [| 1, 2, 3 | 1, 2, 3 | 1, 2, 3 |];
    var 0..99: n; var 0..99: m; var opt F: ch; var set of F: s; var set of F: s2; var set of V: sv;
    array [F] of var bool: keep; array [K] of var bool: sk; array [F, F] of var bool: before;
    array [F] of var V: x; array [F] of var opt V: o; array [F, K] of var V: mx;
    array [F] of var 0..3: t; array [K] of var 0..9: ck;
    array [F] of var set of F: nb; array [K] of var set of F: sc;";

const CALLS: &[&str] = &[
    "soft_prec([A], [B], [B, C], [A, A], [3, 2, 4], [2, 5], keep, sk, n)",
    "soft_prec(kf, kg, kg, kf, w, wk, [keep[A], keep[B], true], sk, n)",
    "soft_prec([], [], [], [], w, [], keep, [], n)",
    "soft_prec([1], [2], [2, 3], [1, 1], w, [2, 5], keep, sk, n)",
    "soft_prec([A], [B], kf, kg, [3, 2, 4], wk, keep, sk, n, before)",
    "soft_prec([A], [B], kf, kg, w, wk, keep, sk, n, array2d(1..3, 1..3, before))",
    "open_all_different([x[A], x[B], x[C]], s)",
    "open_all_different(x, {A, B})",
    "open_all_different(x, {1, 2})",
    "open_all_different(x, [s, s2])",
    "open_all_different([x[A], x[B], P], sc)",
    "open_all_different(o)",
    "open_all_different([o[A], <>, P])",
    "open_global_cardinality([x[A], x[B], x[C]], s, [P, Q], [0, 0], [1, 1])",
    "open_global_cardinality(x, s, kv, [0, 0], wk)",
    "open_global_cardinality(o, kv, [0, 0], wk)",
    "open_global_cardinality([x[A], x[B], x[C]], sc, [P, Q], [|0, 0|0, 0|], kk)",
    "open_global_cardinality(x, [s, s2], kv, [|0, 0|0, 0|], [|1, 1|1, 1|])",
    "soft_global_cardinality(x, [P, Q], [0, 0], wk, n, VALUE_BASED)",
    "soft_global_cardinality([x[A], P], kv, [0, 0], [1, 1], n, VARIABLE_BASED)",
    "soft_all_different(x, n)",
    "soft_all_different([x[A], P], n)",
    "soft_cumulative(t, w, [1, 1, 1], 3, [0, 3, 6], wk, ck, n, SUM_SUM)",
    "activity_rules(keep, {A}, [{A}], [x[A] = P], [B])",
    "activity_rules([keep[A], keep[B], keep[C]], {A}, [{A}, {}], sk, kg)",
    "activity_rules(keep, {}, [{}], [true], [B])",
    "activity_rules(keep, {A}, [A], [ch])",
    "activity_rules(keep, {A}, [A], [ch], [{B}], [true], [C])",
    "0 <= value_preference(x[A], [10, 20, 30])",
    "0 <= value_preference(o[A], wv)",
    "0 <= constraint_preference(x[A], o[B], vv)",
    "0 <= constraint_preference(x[A], o[B], [|1, 2, 3|1, 2, 3|1, 2, 3|])",
    "0 <= composite_preference(ch, [10, 20, 30], t)",
    "0 <= composite_preference(ch, w, [n, m, 3])",
    "0 <= conditional_preference(x[A] = P, 30)",
    "0 <= fuzzy_eq(x[A], x[B], 10)",
    "0 <= fuzzy_neq(x[A], P, 10)",
    "0 <= fuzzy_leq(x[A], Q, 10)",
    "0 <= fuzzy_lt(x[A], Q, 10)",
    "0 <= fuzzy_geq(x[A], Q, 10)",
    "0 <= fuzzy_gt(x[A], Q, 10)",
    "0 <= fuzzy_distance(x[A], x[B], 1, 10)",
    "0 <= fuzzy_apart(x[A], x[B], 1, 10)",
    "0 <= fuzzy_near(x[A], x[B], 1, 10)",
    "0 <= fuzzy_sum(t, 3, 10)",
    "0 <= worst_level(t)",
    "proper_forest(3, [A, B], [B, C], sk, n)",
    "proper_forest(card(F), kf, kg, sk, n)",
    "proper_forest(nb, n)",
    "resource_forest(3, kf, [B, C], {A}, sk, n)",
    "resource_forest(nb, {A}, n)",
    "range_card(x, s, n, sv, m)",
    "range_card([x[A], x[B], P], s, n, sv, m)",
    "uses(x, [P, x[A]])",
    "resource_forest(2, [], [], {1, 2}, [], n)",
    "proper_forest([], n)",
    "uses(x, [])",
    "uses([], [])",
    "uses_reif(x, [P, x[A]], keep[A])",
    "range_card([], {}, 0, {}, 0)",
    "0 <= fuzzy_eq(keep[A], 1, 10)",
    "0 <= fuzzy_leq(x[A], 2, 10)",
    "0 <= fuzzy_leq(t[A] + 1, 2, 10)",
    "open_all_different([], {})",
    "activity_rules(keep, {A}, [A], [ch], [], [], [])",
    "activity_rules(keep, {A}, [], [], [])",
    "soft_all_different([], n)",
    "soft_global_cardinality(x, [], [], [], n, VALUE_BASED)",
    "open_global_cardinality(x, s, [], [], [])",
    "open_all_different(x, {})",
    "open_all_different(x, [])",
    "open_all_different(x, [{}, s])",
    "open_global_cardinality(x, {}, [P], [0], [1])",
    "range_card(x, {}, n, {}, m)",
    "open_global_cardinality(x, {A, B}, [P], [0], [1])",
];

const ANNOTATIONS: &[&str] = &[
    "interchangeable_variables(x)",
    "interchangeable_values(x, V)",
    "interchangeable_values([x[A], x[B]], {P, Q})",
    "interchangeable_rows(mx) :: interchangeable_columns(mx)",
    "assignment_symmetry([x[A], x[A]], [P, Q], [x[A], x[A]], [Q, P])",
    "pareto_front([min_goal(t[A]), max_goal(n)])",
];

/// Warnings count, since MiniZinc 2.10 has one for each enum that is used as an integer.
#[test]
fn every_call_has_a_solution_and_no_complaint() {
    let minizinc = MiniZinc::new();
    for call in CALLS {
        let finished = minizinc.solve(&[], &format!("{DECLARATIONS} constraint {call};"));
        assert!(
            finished.stdout.ends_with(SOLUTION_END) && finished.stderr.is_empty(),
            "{call}: {finished:?}"
        );
    }
}

#[test]
fn every_call_can_be_reified() {
    let items =
        CALLS.iter().map(|call| format!("constraint let {{ var bool: b }} in b <-> {call};"));
    let model = DECLARATIONS.to_owned() + &items.collect::<String>();
    assert!(MiniZinc::new().solve(&[], &model).quiet_output().ends_with(SOLUTION_END));
}

#[test]
fn every_annotation_is_followed() {
    let minizinc = MiniZinc::new();
    for annotation in ANNOTATIONS {
        let model = format!("{DECLARATIONS} solve :: {annotation} satisfy;");
        assert!(minizinc.solve(&[], &model).quiet_output().contains(SOLUTION_END), "{annotation}");
    }
}

#[test]
fn features_may_be_an_enum_while_their_weights_are_a_literal() {
    let model = "include \"soft_prec.mzn\"; enum F = {A, B, C, D};
        array [F] of var bool: keep; array [1..2] of var bool: soft_keep; var int: value;
        constraint soft_prec([A, B, C], [B, C, A], [D, A], [A, D], [3, 2, 4, 1], [2, 5], keep, soft_keep, value);
        solve maximize value; output [\"\\(value)\\n\"];";
    assert_eq!(
        MiniZinc::new().solve(&[], model).quiet_output(),
        format!("13\n{SOLUTION_END}{COMPLETE}")
    );
}
