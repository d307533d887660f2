//! Universes that are inferred, and constants that are too large to list.

use super::{problem, solutions_of};

#[test]
fn a_universe_follows_from_a_chain_of_constraints() {
    let items = "var set of int: s :: output_var; var set of int: t; var set of {4}: u;
        constraint set_eq(t, s); constraint set_union(u, {7}, t);";
    assert_eq!(solutions_of(items), ["s = {4,7};", "s = {7};"]);
}

#[test]
fn an_alias_narrows_the_universe() {
    let items = "var set of 1..3: s; var set of 3..9: t :: output_var = s;";
    assert_eq!(solutions_of(items), ["t = {3};", "t = {};"]);
    assert!(solutions_of("var set of 1..2: s = {3};").is_empty());
}

#[test]
fn a_huge_constant_costs_only_its_ends() {
    let source = "var set of 1..2: s; constraint set_subset(s, 2..1000000000000); solve satisfy;";
    assert!(problem(source).model.sets[1].members.len() < 10);
    let printed = solutions_of("var set of int: s :: output_var = 1..5000 union 6000..7000;");
    assert_eq!(printed, ["s = 1..5000 union 6000..7000;"]);
}

/// A constant is clipped if it has hundreds of elements, and kept whole if it has a few.
#[test]
fn clipping_a_constant_changes_no_solution() {
    let constants = ["2..END", "-END..1", "-END..END", "{1} union 5..END", "-END..-3 union {2}"];
    let comparisons = ["set_eq", "set_subset", "set_lt", "set_le"].map(|name| {
        [
            format!("{name}_reif(s, A, r)"),
            format!("{name}_reif(A, s, r)"),
            format!("{name}_reif(A, B, r)"),
        ]
    });
    let operations = ["set_union", "set_intersect", "set_diff", "set_symdiff"].map(|name| {
        [format!("{name}(s, A, B)"), format!("{name}(A, s, B)"), format!("{name}(A, B, s)")]
    });
    for call in [comparisons, operations].concat().concat() {
        for (a, b) in constants.iter().flat_map(|a| constants.map(|b| (a, b))) {
            let call = call.replace('A', a).replace('B', b);
            let items = format!(
                "var set of 1..3: s :: output_var; var bool: r :: output_var; constraint {call};"
            );
            let [whole, clipped] =
                ["9", "9000000000"].map(|end| solutions_of(&items.replace("END", end)));
            assert_eq!(whole, clipped, "{call}");
        }
    }
}
