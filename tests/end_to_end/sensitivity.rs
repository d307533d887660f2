//! The prices of constraints. `tests/installed` holds them against another solver's.

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, solve};

fn report(model: &str) -> Vec<String> {
    let output = MiniZinc::new().solve(&["--sensitivity"], model).quiet_output();
    output.lines().filter_map(|it| Some(it.strip_prefix('%')?.trim().to_owned())).collect()
}

#[track_caller]
fn assert_priced(model: &str, expected: &str) {
    let lines = report(model);
    assert!(lines.iter().any(|it| it.ends_with(expected)), "{lines:#?}");
}

#[test]
fn the_integers_stay_as_they_are() {
    let model = "var bool: open; var 0.0..100.0: made; var 0.0..100.0: bought;
        constraint made <= 30.0 * open;
        constraint :: \"demand\" made + bought >= 50.0;
        solve minimize 10.0 * open + made + 3.0 * bought;";
    assert_priced(model, "made + bought >= 50.0: price 3.0, from 30.0 to 130.0");
    assert_priced(model, "<= 0.0: price -2.0, from -30.0 to 20.0");
}

#[test]
fn only_the_side_of_a_disjunction_that_holds_has_a_price() {
    let model = "var 0.0..9.0: x; var 0.0..9.0: y;
        constraint x + y <= 4.0 \\/ x + 2.0 * y <= 1.0; solve maximize 2.0 * x + y;";
    assert_priced(model, "x + y <= 4.0: price 2.0, from 0.0 to 9.0");
    assert_priced(model, "y >= 0.0: price -1.0, from -5.0 to 4.0");
}

#[test]
fn a_price_holds_across_a_kink_that_the_objective_pushes_against() {
    let variables = "var -9.0..9.0: x; var -9.0..9.0: y; constraint x + y = 3.0;";
    let convex = format!("{variables} solve minimize 2.0 * abs(x) + abs(y);");
    assert_priced(&convex, "x + y = 3.0: price 1.0, from 0.0 to 9.0");
    let concave = format!("{variables} solve maximize 2.0 * abs(x) + y;");
    assert_priced(&concave, "x + y = 3.0: price -2.0, from 0.0 to 9.0");
}

#[test]
fn a_computed_bound_takes_no_price() {
    let model = "var 0.0..4.0: x; var 0.0..5.0: y; var float: gain = 2.0 * x + 3.0 * y; solve maximize gain;";
    assert_priced(model, "x <= 4.0: price 2.0, from 0.0 on");
    assert_priced(model, "y <= 5.0: price 3.0, from 0.0 on");
}

#[test]
fn an_objective_at_the_end_of_its_range_has_prices() {
    assert_priced(
        "var 1.0..9.0: x; var 0.0..9.0: y; solve minimize x + y;",
        "x >= 1.0: price 1.0, up to 9.0",
    );
}

#[test]
fn a_price_may_be_tiny() {
    let model = "var 0.0..1e9: x; var 0.0..1.0: y; constraint 1e6 * x + y <= 1e12; solve maximize 1e-4 * x;";
    assert!(report(model).iter().any(|it| it.contains("price 1e-10,")), "{:?}", report(model));
}

#[test]
fn a_model_with_nothing_to_price_says_so() {
    for (model, reason) in [
        ("var 1..3: x; solve maximize x;", "only floats have prices."),
        ("var 1.0..3.0: x;", "has no objective."),
        ("var 1..3: x; solve maximize 0.5 * x;", "holds the objective back."),
        ("var 1.0..3.0: x; constraint x * x <= 4.0; solve maximize x;", "it isn't linear in x."),
    ] {
        assert_priced(model, reason);
    }
}

#[test]
fn prices_come_between_the_solution_and_the_verdict() {
    let model = "var 0.0..9.0: x :: output_var; var 0.0..9.0: y :: output_var;
        constraint float_lin_le([2.0, 1.0], [x, y], 4.0) :: mzn_constraint_name(\"room\"); solve maximize x;";
    let output = solve(&["--sensitivity"], model).quiet_output();
    let (solution, prices) = output.split_once("----------\n").unwrap();
    assert!(solution.starts_with("x = 2.0;") && prices.ends_with(COMPLETE), "{output}");
    assert!(
        prices.contains("\"room\"\n%     2.0 * x + y <= 4.0: price 0.5, from 0.0 to 18.0"),
        "{output}"
    );
    assert!(solve(&["--sensitivity", "-s"], model).stdout.contains("stat: sensitivity=\"With"));
}
