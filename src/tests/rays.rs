//! Objectives with floats that each step of an integer improves.

use super::harness::free;
use super::written::solve;
use crate::search::Options;
use crate::sharing::Status;

/// A van takes a load of 2.5, and costs 4. `rest` may name a Boolean `b` and an integer `k`.
fn fleet(price: f64, rest: &str, annotation: &str) -> String {
    format!(
        "var int: vans; var float: count; var float: load; var bool: b; var int: k;
        var float: profit :: output_var;
        constraint int_le(0, vans); constraint float_le(0.0, load); constraint int2float(vans, count);
        constraint float_lin_le([1.0, -2.5], [load, count], 0.0);
        constraint float_lin_eq([{price:?}, -4.0, -1.0], [load, count, profit], 0.0);
        {rest} solve {annotation} maximize profit;"
    )
}

#[test]
fn a_ray_is_found_while_the_objective_climbs() {
    for options in [Options::default(), free(0), Options { threads: 2, ..free(1) }] {
        for (price, rest, annotation) in [
            (3.0, "", ""),
            (1.61, "", ""),
            (3.0, "constraint float_le_reif(load, 6.0, b);", ""),
            (3.0, "constraint int_mod(vans, 3, 1);", ""),
            (3.0, "constraint int_div(vans, 3, k);", ""),
            (3.0, "", ":: int_search([vans], input_order, indomain_min, complete)"),
        ] {
            let (status, solutions, _) = solve(&fleet(price, rest, annotation), &options);
            assert_eq!(status, Status::Unbounded, "{price} {rest}");
            assert!(solutions.len() <= 64, "{} solutions", solutions.len());
        }
    }
}

/// The loads beyond the first 100 just pay for their vans.
#[test]
fn a_climb_that_levels_out_has_no_ray() {
    let text = "var int: vans; var float: count; var 0.0..100.0: early; var float: late;
        var float: profit :: output_var;
        constraint int_le(0, vans); constraint float_le(0.0, late); constraint int2float(vans, count);
        constraint float_lin_le([1.0, 1.0, -2.5], [early, late, count], 0.0);
        constraint float_lin_eq([3.0, 1.6, -4.0, -1.0], [early, late, count, profit], 0.0);
        solve :: int_search([vans], input_order, indomain_min, complete) maximize profit;";
    let (status, solutions, _) = solve(text, &Options::default());
    assert_ne!(status, Status::Unbounded);
    assert!(solutions.len() > 8 && (solutions[solutions.len() - 1][0] - 140.0).abs() < 1e-3);
}
