//! Verdicts on models without bounds must not rest on the range that the engine gives them.

use fastrand::Rng;

use super::harness::{Record, record, seeds};
use crate::explain::mus::{Definitions, Effort, Inquiry, Suspects};
use crate::flatzinc;
use crate::model::{Comparison::*, *};
use crate::search::{self, Options, Tuning};
use crate::sharing::Status;
use crate::solve;

/// A model of `x`, `y` and `z` without bounds, of which the first is printed.
fn model(constraints: &str, goal: &str) -> Model {
    let items = constraints.split(';').map(|it| format!("constraint {it};")).collect::<String>();
    let variables = "var int: x :: output_var; var int: y; var int: z; var bool: b; var bool: c;";
    flatzinc::read(format!("{variables} {items} solve {goal};").as_bytes()).unwrap().model
}

/// The status, and the last value of `x`. Presolve makes no difference.
fn outcome(constraints: &str, goal: &str) -> (Status, Option<i64>) {
    let [presolved, plain] = [false, true].map(|no_presolve| {
        let options = Options { no_presolve, ..Options::default() };
        let (status, run) = record(&model(constraints, goal), &options);
        (status, run.solutions.last().map(|values| values.0[0]))
    });
    assert_eq!(presolved, plain, "{constraints}");
    presolved
}

#[test]
fn a_solution_beyond_the_range_is_found() {
    let square = "int_times(x, x, y); int_le(3000000000, x); int_le(x, 3000000000)";
    assert_eq!(outcome(square, "satisfy").1, Some(3_000_000_000));
    let square = "int_times(x, x, y); int_le(3000000000, x)";
    assert_eq!(outcome(square, "minimize x"), (Status::Exhausted, Some(3_000_000_000)));
}

#[test]
fn what_needs_more_than_64_bits_is_not_refuted() {
    for constraints in [
        "int_times(x, x, y); int_le(4000000000, x)",
        "int_pow(2, x, y); int_eq(x, 70)",
        "int_lin_eq([3, -1], [x, y], 0); int_le(4000000000000000000, x)",
        "int_lt(x, y); int_le(9223372036854775806, x)",
        "int_lin_eq([1, 1], [x, y], -9223372036854775806); int_eq(y, 2)",
        "set_in_reif(x, -9223372036854775807..9223372036854775806, false); int_plus(y, y, x)",
        "int_div(y, 4000000000, x); int_le(4000000000, x)",
    ] {
        assert_eq!(outcome(constraints, "satisfy"), (Status::Incomplete, None), "{constraints}");
    }
}

#[test]
fn an_ordinary_refutation_stands() {
    for constraints in [
        "int_lt(x, y); int_lt(y, x)",
        "int_lt(x, y); int_lt(y, x); int_times(x, y, z)",
        "int_times(x, x, y); int_lt(y, 0)",
        "int_times(x, x, y); int_lt(y, x)",
        "int_times(x, x, 2)",
        "int_times(x, y, 7); int_lin_eq([1, 1], [x, y], 3)",
        "int_pow(2, x, 100)",
        "int_mod(x, y, y); int_le(0, y)",
        "int_abs(x, y); int_lt(y, x)",
        "int_times(x, y, z); bool_xor(b, c); bool_eq(b, c)",
    ] {
        assert_eq!(outcome(constraints, "satisfy"), (Status::Exhausted, None), "{constraints}");
    }
}

#[test]
fn a_small_optimum_may_be_beaten_beyond_the_range() {
    // `x` may be 1 only if `y` is large.
    let gated = |least: i64| {
        format!("bool2int(b, x); int_le_reif({least}, y, b); int_le(0, y); int_times(y, y, z)")
    };
    assert_eq!(outcome(&gated(3_000_000_000), "maximize x"), (Status::Exhausted, Some(1)));
    assert_eq!(outcome(&gated(4_000_000_000), "maximize x"), (Status::Incomplete, Some(0)));
    let (_, run) = record(&model(&gated(4_000_000_000), "maximize x"), &Options::default());
    assert!(run.bounds.iter().all(|&bound| bound >= 1), "{:?}", run.bounds);

    let all = Options { all_solutions: true, ..Options::default() };
    for (least, status, count) in
        [(3_000_000_000, Status::Exhausted, 2), (4_000_000_000, Status::Incomplete, 1)]
    {
        let mut model = model(&gated(least), "satisfy");
        let (found, run) = record(&model, &all);
        assert_eq!((found, run.solutions.len()), (status, count));
        let goals = vec![Goal::Maximize(VarId::new(0)), Goal::Minimize(VarId::new(1))];
        model.objectives = Some(Objectives::Lexicographic(goals));
        assert_eq!(record(&model, &Options::default()).0, status);
    }
}

#[test]
fn the_end_of_the_integers_is_no_proof_of_unboundedness() {
    let either = "int_le_reif(y, 10, b); int_le_reif(y, 4000000000, c); bool_clause([b, c], [])";
    for constraints in [
        "int_le(x, y); int_lin_le([2, -1], [y, x], 9220000000000000000)",
        &format!("int_le(0, y); {either}; int_times(y, y, x)"),
        "int_le(1, y); int_le(y, 100000000); int_pow(y, 5, x)",
    ] {
        let status = record(&model(constraints, "maximize x"), &Options::default()).0;
        assert_ne!(status, Status::Unbounded, "{constraints}");
    }
}

#[test]
fn a_ray_is_a_proof_of_unboundedness() {
    for constraints in [
        "int_times(y, z, x); int_le(1, z); int_le(z, 3)",
        "int_lin_eq([1, -1], [x, y], 9000000000000000000); int_max(y, 5, z)",
    ] {
        let status = record(&model(constraints, "maximize x"), &Options::default()).0;
        assert_eq!(status, Status::Unbounded, "{constraints}");
    }
}

#[test]
fn bounds_that_intervals_miss_give_a_proof() {
    let either = |name| format!("int_eq_reif({name}, 2, b); int_eq_reif({name}, 5, c)");
    let cases =
        format!("{}; {}; bool_clause([b, c], []); int_times(y, z, x)", either("y"), either("z"));
    assert_eq!(outcome(&cases, "maximize x"), (Status::Exhausted, Some(25)));
    let sums = "int_lin_le([2, -1], [y, z], 10); int_lin_le([2, -1], [z, y], 10)";
    let polygon = format!("int_le(0, y); int_le(0, z); {sums}; int_times(y, z, x)");
    assert_eq!(outcome(&polygon, "maximize x"), (Status::Exhausted, Some(100)));
}

#[test]
fn an_optimum_bounds_the_operands_of_a_product() {
    let model = model("int_times(y, y, x); int_lin_eq([1, -7], [y, z], 3)", "minimize x");
    let (status, run) = record(&model, &Options::default());
    assert_eq!((status, run.statistics.objective_bound), (Status::Exhausted, Some(9)));
}

#[test]
fn an_enumeration_is_complete_only_if_nothing_lies_beyond() {
    let all = Options { all_solutions: true, ..Options::default() };
    let listed = |constraints| {
        let (status, run) = record(&model(constraints, "satisfy"), &all);
        (status, run.solutions.len())
    };
    let either = "int_eq_reif(x, 1, b); int_eq_reif(x, 5, c); bool_clause([b, c], [])";
    assert_eq!(listed(either), (Status::Exhausted, 2));
    let multiples = "int_lin_eq([1000000000000000000, -1], [x, y], 0); int_le(0, x)";
    assert_eq!(listed(multiples), (Status::Incomplete, 10));
}

#[test]
fn a_conflict_does_not_rest_on_the_range() {
    let model = model("int_lt(x, 0); int_le(4000000000, x); int_times(x, x, y)", "satisfy");
    let suspects = Suspects { groups: vec![&[2], &[1], &[0]], held: Vec::new() };
    let (subject, observer) = ((&model, &Definitions::default()), &mut Record::default());
    let mut inquiry = Inquiry::new(subject, &Options::default(), observer, Default::default());
    let conflict = inquiry.find_mus(&suspects, Effort::Unlimited, &mut |_| ()).unwrap();
    assert_eq!(conflict.members, [1, 2]);
}

#[test]
fn a_refutation_is_searched_once() {
    let conflicts = |cost: IntSet| {
        let mut model = Model { domains: vec![IntSet::range(1, 4); 5], ..Model::default() };
        let pigeons: Vec<VarId> = model.variables().collect();
        let mut terms: Vec<_> = pigeons.iter().map(|&it| (1, it)).collect();
        terms.push((-1, model.add_variable(cost)));
        let pairs = pigeons.iter().flat_map(|&a| pigeons[..a.index()].iter().map(move |&b| (a, b)));
        let rows = pairs.map(|(a, b)| Linear::new([(1, a), (-1, b)], NotEqual, 0));
        let rows = rows.chain([Linear::new(terms, AtMost, 0)]);
        model.constraints.extend(rows.map(|row| Constraint::Holds(Condition::Linear(row))));
        let (status, run) =
            record(&model, &Options { sbds: search::Sbds::Off, ..Options::default() });
        assert_eq!(status, Status::Exhausted);
        run.statistics.conflicts
    };
    assert_eq!(conflicts(IntSet::unbounded()), conflicts(IntSet::range(0, 1 << 40)));
}

/// With a tiny range, small models have their solutions beyond it.
#[test]
fn the_range_changes_no_verdict() {
    let mut beyond = 0;
    for seed in seeds().flat_map(|seed| 5 * seed..5 * seed + 5) {
        let mut rng = Rng::with_seed(seed);
        let mut model = Model { domains: vec![IntSet::unbounded(); 3], ..Model::default() };
        let mut variables: Vec<VarId> = model.variables().collect();
        variables.push(model.add_variable(IntSet::range(-3, 4)));
        let values = Assignment(vec![rng.i64(-99..99), rng.i64(-9..9), rng.i64(-999..999), 2]);
        while model.constraints.len() < 3 {
            let constraint = random_constraint(&mut variables, &values, &mut model, &mut rng);
            model.constraints.push(constraint);
        }
        let mut tuning = Tuning::default();
        tuning.lowering.implicit_bound = 4 << rng.u32(..8);
        let mut run = Record::default();
        solve::solve_audited(&model, &Options::default(), tuning, &[], &mut run).unwrap();
        let solution = run.solutions.first().unwrap_or_else(|| panic!("seed {seed}: {model:?}"));
        beyond +=
            u64::from(solution.0[..3].iter().any(|it| it.abs() > tuning.lowering.implicit_bound));
    }
    assert!(beyond >= seeds().end, "only {beyond} solutions lie beyond the range");
}

/// One that holds for the `values`.
fn random_constraint(
    variables: &mut [VarId],
    values: &Assignment,
    model: &mut Model,
    rng: &mut Rng,
) -> Constraint {
    use Operation::*;
    rng.shuffle(variables);
    let (left, right) = (variables[0], variables[rng.usize(..2)]);
    let mut terms = vec![(rng.i64(-4..=4), variables[2]), (rng.i64(-4..=4), variables[3])];
    let mut total = terms.iter().map(|&(weight, it)| weight * values[it]).sum();
    let operation = [Times, Divide, Remainder][rng.usize(..3)];
    if let Some(value) = operation.apply(values[left], values[right]).filter(|_| rng.bool()) {
        let result = model.add_variable(IntSet::unbounded());
        model.constraints.push(Constraint::Arithmetic { operation, left, right, result });
        terms = vec![(1, result)];
        total = value;
    }
    let comparison = if rng.bool() { Equal } else { AtMost };
    Constraint::Holds(Condition::Linear(Linear::new(terms, comparison, total)))
}
