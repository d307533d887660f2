//! The many ways to write one problem.

use std::sync::Arc;

use super::{assignments, printed, problem, solutions, solutions_of};
use crate::flatzinc::{read, read_solution};
use crate::model::{Constraint, Goal, IntSet};

pub const TEXT: &str = r#"predicate unused(array [int, int] of var int: xs);
array [1..2] of int: weights = [1,-1];
var {1,2,5}: x:: output_var;
var 0..2: y;
var 1..9: z = y;
var bool: b:: output_var;
var set of 1..1: s:: output_var;
array [1..2] of var int: pair:: output_array([1..2]) = [z,7];
constraint int_lin_le(weights,[x,y],-1):: mzn_expression_name("50% \"off\"; /* "); % it's; fine
constraint set_in_reif(x,s,b);
solve :: int_search(pair,first_fail,indomain_max,complete) maximize x;
"#;

const JSON_SECTIONS: [&str; 6] = [
    r#""variables": {
        "x": {"type": "int", "domain": [[1, 2], [5, 5]]},
        "z": {"rhs": "w", "type": "int", "domain": [[1, 9]]},
        "w": {"type": "int", "rhs": "y"},
        "y": {"type": "int", "domain": [[0, 2]], "introduced": true},
        "b": {"type": "bool"},
        "s": {"type": "set of int", "domain": [[1, 1]]}}"#,
    r#""arrays": {"weights": {"a": [1, -1]}, "pair": {"a": ["z", 7]}}"#,
    r#""constraints": [
        {"args": ["weights", ["x", "y"], -1], "id": "int_lin_le",
         "ann": [{"id": "mzn_expression_name", "args": [{"string": "a"}]}]},
        {"id": "set_in_reif", "args": ["x", "s", "b"], "defines": "b"},
        {"id": "set_in", "args": ["x", {"set": [[0, 3]]}]}]"#,
    r#""output": ["x", "b", "s", "pair"]"#,
    r#""solve": {"method": "maximize", "objective": "x", "ann": [
        {"id": "int_search", "args": ["pair", "first_fail", "indomain_max", "complete"]}]}"#,
    r#""version": "1.0""#,
];

pub fn json() -> String {
    format!("{{{}}}", JSON_SECTIONS.join(",\n"))
}

fn assert_is_the_sample(bytes: &[u8]) {
    let source = String::from_utf8_lossy(bytes);
    let problem = read(bytes).unwrap_or_else(|error| panic!("{error} in {source}"));
    let expected = [
        "x = 1; b = false; s = {}; pair = array1d(1..2, [2, 7]);",
        "x = 1; b = true; s = {1}; pair = array1d(1..2, [2, 7]);",
    ];
    assert_eq!(solutions(&problem), expected, "{source}");
    assert!(matches!(problem.model.goal, Goal::Maximize(_)));
    assert_eq!(problem.model.search.steps.len(), 1);
    assert_eq!(problem.model.outputs.len(), 5);
}

#[test]
fn layout_does_not_matter() {
    let (spaced, commented) = (TEXT.replace(',', " ,\t"), TEXT.replace('(', " /* ; ' */ (\n"));
    let one_line = TEXT.replace("% it's; fine", "").replace('\n', "");
    let tight = TEXT.replace(": ", ":").replace(" = ", "=").replace(" [", "[").replace("] ", "]");
    for source in [TEXT, &spaced, &commented, &one_line, &tight, &TEXT.replace("1]", "1,]")] {
        assert_is_the_sample(source.as_bytes());
    }
}

#[test]
fn encodings_and_line_ends_do_not_matter() {
    for source in [TEXT, &json()] {
        let marked = format!("\u{feff}{source}");
        for text in [source, &marked, &source.replace('\n', "\r\n"), &source.replace('\n', "\r")] {
            assert_is_the_sample(text.as_bytes());
            for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
                assert_is_the_sample(&text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>());
            }
        }
    }
    let accented = TEXT.replace("off", "ôté").replace("fine", "schön");
    let latin1: Vec<u8> = accented.chars().map(|character| character as u8).collect();
    assert_is_the_sample(&latin1);
}

#[test]
fn json_keys_come_in_any_order() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut sections = JSON_SECTIONS;
    for _ in 0..100 {
        assert_is_the_sample(format!("\n {{{}}}", sections.join(",")).as_bytes());
        rng.shuffle(&mut sections);
    }
}

#[test]
fn rare_but_legal_forms_are_read() {
    let cases: [(&str, &[&str]); 10] = [
        ("var 0x1F..0o37: x :: output_var;", &["x = 31;"]),
        ("var 1..1 union {3, }: x :: output_var;", &["x = 1;", "x = 3;"]),
        ("var bool: 'a;b' :: output_var = true;", &["'a;b' = true;"]),
        ("var 1..2: _x :: output_var; constraint int_ne('_x', +1) :: \"name\";", &["_x = 2;"]),
        (
            "float: f = -1e-3; set of float: g = 1.0..infinity; var 1..1: x :: output_var;",
            &["x = 1;"],
        ),
        (
            "array [1..2] of var 1..2: xs :: output_array([0..0, 3..4]);
             constraint int_lt(xs[1], xs[2]);",
            &["xs = array2d(0..0, 3..4, [1, 2]);"],
        ),
        ("array [1..0] of var int: e :: output_array([1..0]) = [];", &["e = array1d(1..0, []);"]),
        ("var 1..3: x :: output_var; array [1..1] of var 3..4: xs = [x];", &["x = 3;"]),
        ("var 1..3: x = 4;", &[]),
        ("var 3..1: x;", &[]),
    ];
    for (items, expected) in cases {
        assert_eq!(solutions_of(items), expected, "{items}");
    }
}

#[test]
fn infinity_and_the_extreme_integers_mean_no_bound() {
    for domain in ["int", "-infinity..infinity", "-9223372036854775808..9223372036854775807"] {
        let problem = problem(&format!("var {domain}: x; solve satisfy"));
        assert_eq!(problem.model.domains, [IntSet::unbounded()]);
    }
}

#[test]
fn numbered_names_stay_apart() {
    let items = "var 1..1: X_INTRODUCED_7_ :: output_var; var 2..2: X_INTRODUCED_07_ :: output_var;
        var 3..3: X_INTRODUCED_99999999999_ :: output_var;";
    let expected = "X_INTRODUCED_7_ = 1; X_INTRODUCED_07_ = 2; X_INTRODUCED_99999999999_ = 3;";
    assert_eq!(solutions_of(items), [expected]);
}

#[test]
fn constants_and_named_arrays_are_shared() {
    let element = "constraint array_int_element(i, costs, 5);";
    let source = format!("array [1..2] of int: costs = [5, 5]; var 1..2: i; {element} {element}");
    let model = problem(&(source + "solve satisfy;")).model;
    let [Constraint::Element { array: first, .. }, Constraint::Element { array: second, .. }] =
        &model.constraints[..]
    else {
        panic!("{:?}", model.constraints);
    };
    assert!(Arc::ptr_eq(first, second));
    assert_eq!(model.domains.len(), 2);
}

#[test]
fn the_last_printed_solution_reads_back() {
    let problem = problem(TEXT);
    for values in assignments(&problem) {
        let text =
            format!("x = 9;\n----------\n{}\n----------\n==========", printed(&problem, &values));
        let expected: Vec<_> = problem.model.outputs.iter().map(|&v| (v, values[v])).collect();
        assert_eq!(read_solution(text.as_bytes(), &problem).unwrap(), expected);
    }
    let error = read_solution(&b"x = 1;\ns = {2};"[..], &problem).unwrap_err();
    assert_eq!(error.to_string(), "line 2: this is not a value of `s`");
}
