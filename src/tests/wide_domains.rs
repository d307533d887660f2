//! Models without bounds, which only end if nothing counts through a domain.

use std::ops::ControlFlow;

use super::harness::record;
use crate::flatzinc;
use crate::model::{Comparison::*, *};
use crate::search::{LpMode, Options};
use crate::sharing::{Observer, Statistics, Status};
use crate::solve;

type Row<'a> = (&'a [i64], Comparison, i64);

/// Linear constraints on variables without bounds, each given by all its coefficients.
fn unbounded(variables: usize, rows: &[Row]) -> Model {
    let mut model = Model { domains: vec![IntSet::unbounded(); variables], ..Model::default() };
    for &(coefficients, comparison, bound) in rows {
        let terms = coefficients.iter().copied().zip(model.variables()).filter(|term| term.0 != 0);
        let linear = Linear::new(terms.collect::<Vec<_>>(), comparison, bound);
        model.constraints.push(Constraint::Holds(Condition::Linear(linear)));
    }
    model
}

/// The status, and the first variable's value in the last solution.
fn outcome(model: &Model) -> (Status, Option<i64>) {
    let (status, run) = record(model, &Options::default());
    (status, run.solutions.last().map(|values| values.0[0]))
}

fn variables<const N: usize>() -> [VarId; N] {
    std::array::from_fn(VarId::new)
}

#[test]
fn contradictory_cycles_fail_at_once() {
    let cases: [&[Row]; 5] = [
        &[(&[1, -1], AtMost, -1), (&[-1, 1], AtMost, -1)],
        &[(&[1, -1, 1], AtMost, -1), (&[-1, 1], AtMost, 0), (&[0, 0, -1], AtMost, 0)],
        &[(&[2, -3], AtMost, -1), (&[-2, 3], AtMost, 0)],
        &[(&[1, -2], Equal, 0), (&[1, 0, -2], Equal, 1)],
        &[(&[1, -1], AtMost, 0), (&[-1, 1], AtMost, 0), (&[1, -1], NotEqual, 0)],
    ];
    for rows in cases {
        assert_eq!(outcome(&unbounded(3, rows)), (Status::Exhausted, None), "{rows:?}");
    }
}

#[test]
fn cycles_through_other_constraints_fail_too() {
    let [x, y, z, index] = variables();
    let functions = [
        Constraint::Maximum { terms: [x, y].into(), result: z },
        Constraint::Element { index, first: 1, array: [x, y].into(), result: z },
    ];
    for function in functions {
        let mut model = unbounded(4, &[(&[1, 0, -1], AtMost, -1), (&[0, 1, -1], AtMost, -1)]);
        model.constraints.push(function);
        assert_eq!(outcome(&model), (Status::Exhausted, None), "{model:?}");
    }
    let rows: [Row; 3] = [(&[-1], AtMost, 0), (&[0, -1], AtMost, -1), (&[-1, 0, 1], AtMost, -1)];
    let mut model = unbounded(3, &rows);
    let operation = Operation::Times;
    model.constraints.push(Constraint::Arithmetic { operation, left: x, right: y, result: z });
    assert_eq!(outcome(&model), (Status::Exhausted, None));
}

#[test]
fn remainders_that_never_agree_fail_at_once() {
    let rows: [Row; 3] = [
        (&[1, -4, 0, -1], Equal, 0),
        (&[1, 0, -6, 0, -1], Equal, 0),
        (&[0, 0, 0, 1, -1], Equal, 1),
    ];
    let mut model = unbounded(5, &rows);
    model.domains[3..].fill(IntSet::range(0, 3));
    assert_eq!(outcome(&model), (Status::Exhausted, None));
}

#[test]
fn search_does_not_walk_through_a_wide_domain() {
    let cases = [
        "var 0..1000000000: x; var 0..1000000000: y; var 0..1000000000: m;
         constraint int_lin_eq([1, 1], [x, y], 1000000000); constraint int_min(x, y, m);",
        "var 433265009..977297707: x; var int: y; var 57008165..288640978: m;
         constraint int_lin_le([2, -1, -1], [y, m, x], 742949771);
         constraint int_lin_eq([-1, -1, -3], [x, m, y], -3438894004);",
        "var -1628..-685: x; var int: y; var int: z; var -607..875: m;
         constraint int_times(x, y, z); constraint int_mod(z, y, m);",
        "var -9628..-685: x; var int: y; var int: z; var -607..875: m;
         constraint int_times(x, y, z); constraint int_mod(z, y, m);",
    ];
    let read = |items, goal| flatzinc::read(format!("{items} solve {goal};").as_bytes()).unwrap();
    for items in cases {
        let (_, run) = record(&read(items, "satisfy").model, &Options::default());
        assert!(run.solutions.len() == 1 && run.statistics.conflicts < 1000, "{items}");
    }
    let optimum = outcome(&read(cases[0], "maximize m").model);
    assert_eq!(optimum, (Status::Exhausted, Some(500_000_000)));
}

#[test]
fn a_total_that_is_declared_first_is_not_counted_up() {
    let text = "var 0..50000: total; var 0..50000: spot; var 0..50000: left; var 0..50000: right;
        constraint int_lin_le([1, -1], [spot, left], 0);
        constraint int_lin_le([-1, -1], [spot, right], -20000);
        constraint int_lin_eq([1, 1, -1], [left, right, total], 0);
        solve satisfy;";
    let model = flatzinc::read(text.as_bytes()).unwrap().model;
    let options = Options { no_presolve: true, lp: LpMode::Off, ..Options::default() };
    let (_, run) = record(&model, &options);
    assert_eq!(run.solutions[0].0[0], 20_000);
    assert!(run.statistics.conflicts <= 2, "{}", run.statistics.conflicts);
}

#[test]
fn a_slowly_converging_bound_gets_its_optimum() {
    let rows: [Row; 2] = [(&[1_000_000_001, -1_000_000_000], AtMost, 5), (&[-1, 1], AtMost, 0)];
    let model = Model { goal: Goal::Maximize(VarId::new(0)), ..unbounded(2, &rows) };
    assert_eq!(outcome(&model), (Status::Exhausted, Some(5)));
}

#[test]
fn an_objective_that_reaches_the_range_is_unbounded() {
    let cases: [&[Row]; 4] = [
        &[],
        &[(&[1, -1], AtMost, -1), (&[-1, 1], AtMost, 5)],
        &[(&[1000, -1], Equal, 0)],
        &[(&[1, -3, -3], Equal, 1)],
    ];
    for rows in cases {
        for goal in [Goal::Minimize, Goal::Maximize] {
            let model = Model { goal: goal(VarId::new(0)), ..unbounded(3, rows) };
            assert_eq!(outcome(&model).0, Status::Unbounded, "{rows:?}");
        }
    }
}

#[test]
fn an_annotation_does_not_count_up_to_infinity() {
    let mut model =
        Model { goal: Goal::Maximize(VarId::new(0)), ..unbounded(1, &[(&[-1], AtMost, 0)]) };
    model.search.steps.push(SearchStep::Integers(Branching {
        variables: vec![VarId::new(0)],
        variable_choice: VariableChoice::InputOrder,
        value_choice: ValueChoice::Min,
    }));
    assert_eq!(outcome(&model).0, Status::Unbounded);
}

#[test]
fn an_annotation_is_followed_however_far_a_bounded_objective_has_to_go() {
    let [x, y] = variables();
    let derived =
        unbounded(2, &[(&[1, -1], Equal, 1), (&[-1], AtMost, 0), (&[0, 1], AtMost, 1 << 50)]);
    let declared = Model { domains: vec![IntSet::range(0, 1 << 50); 2], ..Model::default() };
    for (mut model, no_presolve) in [(derived.clone(), true), (derived, false), (declared, false)] {
        model.goal = Goal::Maximize(x);
        model.search.steps.push(SearchStep::Integers(Branching {
            variables: vec![x, y],
            variable_choice: VariableChoice::InputOrder,
            value_choice: ValueChoice::Min,
        }));
        let (options, mut first) =
            (Options { no_presolve, ..Options::default() }, FirstTen(vec![]));
        solve::solve(&model, &options, &mut first).unwrap();
        assert_eq!(first.0, Vec::from_iter(0..10));
    }
}

/// Records the values of the first variable, and stops after ten.
struct FirstTen(Vec<i64>);

impl Observer for FirstTen {
    fn solution(&mut self, values: &Assignment, statistics: &Statistics) -> ControlFlow<()> {
        self.0.push(values.0[0]);
        self.progress(statistics)
    }

    fn progress(&mut self, _: &Statistics) -> ControlFlow<()> {
        if self.0.len() < 10 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

#[test]
fn a_large_optimum_is_not_taken_for_the_range() {
    let rows: [Row; 2] = [(&[1], AtMost, 1 << 61), (&[1, -1], AtMost, 0)];
    let model = Model { goal: Goal::Maximize(VarId::new(0)), ..unbounded(2, &rows) };
    assert_eq!(outcome(&model), (Status::Exhausted, Some(1 << 61)));
}

#[test]
fn roots_are_found_without_bounds() {
    let [left, right, result] = variables();
    let mut model =
        unbounded(3, &[(&[0, 1], Equal, 3), (&[0, 0, 1], Equal, -1_000_000_000_000_000)]);
    model.constraints.push(Constraint::Arithmetic {
        operation: Operation::Power,
        left,
        right,
        result,
    });
    assert_eq!(outcome(&model).1, Some(-100_000));
}

#[test]
fn implied_bounds_may_lie_beyond_the_range() {
    let far = 5_000_000_000_000_000_000;
    let model =
        Model { goal: Goal::Maximize(VarId::new(0)), ..unbounded(1, &[(&[1], AtMost, far)]) };
    assert_eq!(outcome(&model), (Status::Exhausted, Some(far)));
    assert_eq!(outcome(&unbounded(1, &[(&[-1], AtMost, -far)])).1, Some(far));
    let mut model =
        Model { goal: Goal::Maximize(VarId::new(0)), ..unbounded(2, &[(&[far, -1], Equal, 0)]) };
    model.domains[0] = IntSet::boolean();
    assert_eq!(outcome(&model), (Status::Exhausted, Some(1)));
}

#[test]
fn a_bounded_objective_is_never_called_unbounded() {
    let rows: [Row; 2] = [(&[1], AtMost, 30), (&[400_000_000_000_000_000, -1], Equal, 0)];
    let model = Model { goal: Goal::Maximize(VarId::new(0)), ..unbounded(2, &rows) };
    assert_eq!(outcome(&model).0, Status::Incomplete);
}

#[test]
fn all_different_sees_that_wide_variables_are_equal() {
    let [x, y, z, index] = variables();
    let mut model = unbounded(4, &[]);
    let (variables, except) = ([x, y, z].into(), IntSet::default());
    model
        .constraints
        .push(globals::Counting::AllDifferent { variables, except, on_domains: false }.into());
    model.constraints.push(Constraint::Element {
        index,
        first: 1,
        array: [y, z].into(),
        result: x,
    });
    assert_eq!(outcome(&model), (Status::Exhausted, None));
}

#[test]
fn a_long_chain_of_bounds_is_analysed() {
    let [x, y, z, is_greatest] = variables();
    let mut model = Model { domains: vec![IntSet::range(0, 60_000); 3], ..Model::default() };
    model.add_variable(IntSet::boolean());
    model.constraints.push(Constraint::Maximum { terms: [y, z].into(), result: x });
    for term in [y, z] {
        let below = Condition::Linear(Linear::new([(1, term), (-1, x)], AtMost, -1));
        model.constraints.push(Constraint::Implies(!Literal::from(is_greatest), below));
    }
    model.search.steps.push(SearchStep::WarmStart(vec![(is_greatest, 0)]));
    assert_eq!(outcome(&model), (Status::Incomplete, Some(0)));
}
