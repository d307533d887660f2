//! Bad input gets its line and its cause.

use super::formats::{TEXT, json};
use crate::flatzinc::read;

fn assert_refused(source: &str, line: usize, cause: &str) {
    let message = read(source.as_bytes()).expect_err(source).to_string();
    let is_right = message.starts_with(&format!("line {line}: ")) && message.contains(cause);
    assert!(is_right, "{source} gave {message}");
}

#[test]
fn a_bad_item_is_placed_and_explained() {
    let too_deep = format!("solve :: {}1{} satisfy;", "f(".repeat(10_000), ")".repeat(10_000));
    let cases = [
        ("constraint all_equal([x]);", "unknown predicate `all_equal`"),
        ("constraint int_le(x);", "`int_le` takes 2 arguments, not 1"),
        ("constraint int_le(x, y);", "argument 2: `y` is not declared"),
        ("constraint bool_not(x, true);", "expected a Boolean, found an integer variable"),
        ("constraint int_lin_eq([x], [x], 1);", "expected an integer constant"),
        ("constraint int_lin_eq([1, 2], [x], 1);", "2 coefficients for 1 variables"),
        ("constraint int_le(x, 9223372036854775808);", "does not fit in 64 bits"),
        ("constraint int_abs(x, 9223372036854775807);", "out of range"),
        ("constraint int_eq(x, 9223372036854775807);", "out of range"),
        ("constraint int_ne(-9223372036854775807, x);", "out of range"),
        ("constraint int_le(9223372036854775807, x);", "out of range"),
        ("constraint int_gt(x, 9223372036854775807);", "out of range"),
        ("constraint int_le_reif(x, -9223372036854775808, true);", "out of range"),
        ("constraint int_lin_eq([1], [x], 9223372036854775807);", "out of range"),
        ("constraint int_lin_le([-1], [x], -9223372036854775807);", "out of range"),
        ("constraint set_in(x, {9223372036854775807});", "out of range"),
        ("constraint lazuli_range([x], [true], [-9223372036854775808], [true]);", "out of range"),
        ("constraint int_le(x, 1.5);", "expected an integer, found a float"),
        ("constraint int_le(x[1], 1);", "`x` has no entry 1"),
        ("constraint int_le(x 1);", "syntax error at `1)`"),
        ("constraint int_le(x, 1) :: name(\"open);", "never closed"),
        ("var {-9223372036854775808}: y;", "values must lie within"),
        ("var set of 0.0..1.0: f;", "`f`: a set of floats can't be a variable"),
        ("constraint float_le(x, 1.0);", "expected a float, found an integer variable"),
        ("constraint float_lin_le([1e999], [1.0], 1.0);", "a float must be finite"),
        ("constraint float_dom(1.0, [0.5]);", "a range lacks its end"),
        ("var bool: x;", "already declared"),
        ("var bool b;", "syntax error at `b`"),
        ("int: n;", "needs a value"),
        ("array [1..2] of int: a = [1];", "expected 2 elements, found 1"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", "don't fit"),
        ("array [1..9999999999] of var int: a;", "left unlisted"),
        ("var set of int: s;", "`s` has no finite universe"),
        ("var set of 1..2000000: s;", "`s` has more than 1000000 possible elements"),
        (
            "var int: y; constraint lazuli_diagram([y], [1], [1..2000000], [0]);",
            "`y` may take more than 1000000",
        ),
        ("solve minimize {1};", "the objective: expected an integer, found a set"),
        (
            "solve :: int_search(ys, first_fail, indomain, complete) satisfy;",
            "`ys` is not declared",
        ),
        ("solve satisfy; var bool: b;", "nothing may follow"),
        (&too_deep, "nest more than 100 deep"),
    ];
    for (item, cause) in cases {
        for line_end in ["\n", "\r\n", "\r"] {
            let lines =
                ["", "var 1..3: x; % a; comment", "/* two", "lines */", item, "solve satisfy;"];
            let source = lines.join(line_end);
            assert_refused(&source, 5, cause);
        }
    }
}

#[test]
fn a_syntax_error_is_placed_within_a_long_statement() {
    assert_refused("array [1..3] of int: a = [1,\n2,\n3 4];", 3, "syntax error at `4]`");
}

#[test]
fn a_cut_file_is_refused() {
    assert_refused("", 1, "without a solve item");
    assert_refused("var bool: b;\n/* open", 2, "a comment is never closed");
    assert_refused("var 1..3: x;\nconstraint int_", 2, "ends before this statement's `;`");
    assert_refused("\n{\"variables\":\n{\"x\": {\"ty", 3, "EOF");
}

#[test]
fn json_errors_have_lines_even_for_items_that_waited() {
    let constraint = r#""constraints": [{"id": "int_le", "args": ["x", 1]}]"#;
    assert_refused(
        &format!("{{\n{constraint},\n\"variables\": {{}}\n}}"),
        2,
        "`x` is not declared",
    );
    assert_refused(
        "{\"variables\": {\n\"x\": {\"type\": \"float\", \"domain\": [[true, 1.5]]}}}",
        2,
        "must be numbers",
    );
    assert_refused("{\"variables\": {\n\"x\": {}}}", 2, "missing field `type`");
    assert_refused(r#"{"variables": {"x": {"type": "int", "rhs": "x"}}}"#, 1, "not declared");
    assert_refused(&format!("{{\"arrays\": {{\"a\": {{\"a\": {}", "[".repeat(10_000)), 1, "limit");
}

#[test]
fn damaged_files_are_read_or_refused_with_a_line() {
    let mut rng = fastrand::Rng::with_seed(1);
    for sample in [TEXT.as_bytes(), json().as_bytes()] {
        for _ in 0..5_000 {
            let mut bytes = sample.to_vec();
            for _ in 0..rng.usize(1..4) {
                let start = rng.usize(..bytes.len() - 4);
                let copied = &sample[rng.usize(..sample.len() - 8)..][..rng.usize(..8)];
                let piece = if rng.bool() { copied } else { &[rng.u8(..)] };
                bytes.splice(start..start + rng.usize(..4), piece.iter().copied());
            }
            if let Err(error) = read(&bytes[..]) {
                assert!(error.to_string().starts_with("line "), "{error}");
            }
        }
    }
}
