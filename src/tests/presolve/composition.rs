//! Functions of one variable.

use super::*;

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

#[test]
fn functions_of_one_choice_match_brute_force() {
    check_step(Step::Tabulate, |sketch| {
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
                    Constraint::Arithmetic {
                        operation: sketch.pick(&operations),
                        left,
                        right,
                        result,
                    }
                }
                2 => Constraint::Maximum { terms: [left, right].into(), result },
                3 => {
                    let terms = [(1, left), (-2, right), (sketch.pick(&[-1, 1, 2]), result)];
                    Constraint::Holds(linear(&terms, Equal, 1))
                }
                4 if result != other => {
                    sketch.model.restrict(result, &IntSet::boolean());
                    Constraint::Equivalent(
                        result.into(),
                        linear(&[(1, left)], sketch.comparison(), 1),
                    )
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
    });
}
