//! Functions of one variable.

use super::*;
use crate::presolve::Simplified;
use crate::sharing::Status;
use crate::tests::harness::{free, record};

#[test]
fn arithmetic_on_one_choice_is_tabulated() {
    let (mut model, [choice, width, height, area]) = model_with([(0, 2), (1, 6), (1, 6), (0, 99)]);
    for (result, entries) in [(width, [1, 2, 6]), (height, [6, 4, 2])] {
        let array = entries.map(|it| model.add_variable(IntSet::single(it))).into();
        model.constraints.push(Constraint::Element { index: choice, first: 0, array, result });
    }
    model.constraints.push(times(width, height, area));
    assert_eq!(root_bounds(&model, area), Some((6, 12)));
}

pub(super) fn functions_of_one_choice(sketch: &mut Sketch) {
    let mut known = vec![sketch.model.add_variable(IntSet::range(-1, 3))];
    for _ in 0..sketch.rng.usize(3..8) {
        let [left, right, other] = [(); 3].map(|()| sketch.pick(&known));
        // A result that is known already makes a cycle, or a second definition.
        let result = match sketch.rng.u8(..12) {
            0 => other,
            _ => sketch.model.add_variable(IntSet::range(-4, 6)),
        };
        let constraint = match sketch.rng.u8(..7) {
            0 | 1 => {
                let operations = [Operation::Times, Operation::Divide, Operation::Remainder];
                Constraint::Arithmetic { operation: sketch.pick(&operations), left, right, result }
            }
            2 => Constraint::Maximum { terms: [left, right].into(), result },
            3 => {
                let terms = [(1, left), (-2, right), (sketch.pick(&[-1, 1, 2]), result)];
                Constraint::Holds(linear(&terms, Equal, 1))
            }
            4 if result != other => {
                sketch.model.restrict(result, &IntSet::boolean());
                Constraint::Equivalent(result.into(), linear(&[(1, left)], sketch.comparison(), 1))
            }
            _ => {
                let entry = |it: &mut Sketch| match it.rng.i64(-2..=4) {
                    4 => right,
                    value => it.constant(value),
                };
                Constraint::Element {
                    index: left,
                    first: -1,
                    array: sketch.several(4..=6, entry).into(),
                    result,
                }
            }
        };
        sketch.post(constraint);
        known.push(result);
    }
}

#[test]
fn functions_of_one_choice_match_brute_force() {
    check_step(Step::Tabulate, functions_of_one_choice);
}

#[test]
fn a_variable_with_a_coefficient_of_zero_is_no_function() {
    let (mut model, [choice, double, free]) = model_with([(1, 3), (2, 6), (0, 1)]);
    let square = model.add_variable(IntSet::range(0, 9));
    let tie = linear(&[(2, choice), (-1, double)], Equal, 0);
    let idle = linear(&[(1, square), (-2, double), (0, free)], Equal, -3);
    model.constraints =
        vec![times(choice, choice, square), Constraint::Holds(tie), Constraint::Holds(idle)];
    let presolved = Simplified::unchanged(&model).reformulate();
    let values = Assignment(vec![3, 6, 1, 9]);
    assert_eq!((model.check(&values), presolved.model.check(&values)), (Ok(()), Ok(())));
}

#[test]
fn a_result_beyond_64_bits_is_not_taken_for_no_solution() {
    let (mut model, [base]) = model_with([(1, 30)]);
    let (operation, result) = (Operation::Power, model.add_variable(IntSet::unbounded()));
    model.constraints.push(Constraint::Arithmetic { operation, left: base, right: base, result });
    model.goal = Goal::Maximize(base);
    assert_ne!(record(&model, &free(0)).0, Status::Exhausted);
}
