//! Generators for FlatZinc's builtins.

use super::harness::{Consistency, check_against_brute_force, check_consistency};
use super::sketch::Sketch;
use crate::lower::{Lowered, lower};
use crate::model::*;

pub const GENERATORS: &[fn(&mut Sketch)] = &[
    linear,
    linear,
    difference,
    boolean,
    membership,
    arithmetic,
    extremum,
    element,
    constant_element,
    set_comparison,
    set_function,
];

pub fn linear(sketch: &mut Sketch) {
    let terms = sketch.several(0..=4, |sketch| {
        let variable = if sketch.rng.u8(..3) == 0 { sketch.boolean() } else { sketch.int(-2..=3) };
        (sketch.rng.i64(-4..=4), variable)
    });
    let linear = Linear::new(terms, sketch.comparison(), sketch.rng.i64(-4..=4));
    let on_domains = sketch.rng.bool();
    sketch.post_in_any_form(Condition::Linear(Linear { on_domains, ..linear }));
}

pub fn difference(sketch: &mut Sketch) {
    let terms = [1, sketch.pick(&[-1, -1, 1])].map(|sign| (sign, sketch.int(-2..=4)));
    let linear = Linear::new(terms, sketch.comparison(), sketch.rng.i64(-2..=2));
    sketch.post_in_any_form(Condition::Linear(linear));
}

fn boolean(sketch: &mut Sketch) {
    let literals = sketch.several(0..=4, Sketch::literal).into();
    let condition = sketch.pick(&[Condition::Any, Condition::All, Condition::Odd])(literals);
    sketch.post_in_any_form(condition);
}

pub fn membership(sketch: &mut Sketch) {
    let variable = sketch.int(-3..=4);
    let condition = match sketch.rng.bool() {
        true => Condition::In(variable, sketch.domain(-2..=3)),
        false => Condition::Member(variable, sketch.set()),
    };
    sketch.post_in_any_form(condition);
}

fn operation(sketch: &mut Sketch, operation: Operation) {
    let ranges = [-4..=5, -3..=3, 0..=1, 0..=4, -4..=0];
    let [left, right] = [(); 2].map(|()| sketch.pick(&ranges)).map(|range| sketch.int(range));
    let result = sketch.int(-9..=9);
    sketch.post(Constraint::Arithmetic { operation, left, right, result });
}

fn arithmetic(sketch: &mut Sketch) {
    use Operation::*;
    let chosen = sketch.pick(&[Times, Divide, Remainder, Power]);
    operation(sketch, chosen);
}

fn extremum(sketch: &mut Sketch) {
    let (terms, result) = (sketch.several(0..=4, small_int).into(), small_int(sketch));
    let constraint = match sketch.rng.u8(..5) {
        0 | 1 => Constraint::Maximum { terms, result },
        2 | 3 => Constraint::Minimum { terms, result },
        _ => Constraint::Absolute { operand: sketch.int(-4..=3), result },
    };
    sketch.post(constraint);
}

fn small_int(sketch: &mut Sketch) -> VarId {
    if sketch.rng.u8(..4) == 0 { sketch.boolean() } else { sketch.int(-1..=3) }
}

fn element_of(sketch: &mut Sketch, array: Vec<VarId>) {
    let (index, result, first) = (sketch.int(-1..=3), small_int(sketch), sketch.rng.i64(-1..=1));
    sketch.post(Constraint::Element { index, first, array: array.into(), result });
}

fn element(sketch: &mut Sketch) {
    let array = sketch.several(0..=3, small_int);
    element_of(sketch, array);
}

fn constant_element(sketch: &mut Sketch) {
    let values = sketch.several(0..=5, |sketch| sketch.rng.i64(-2..=3));
    let array = values.into_iter().map(|value| sketch.constant(value)).collect();
    element_of(sketch, array);
}

fn set_comparison(sketch: &mut Sketch) {
    use SetComparison::*;
    let comparison = sketch.pick(&[Equal, NotEqual, Subset, Less, LessOrEqual]);
    let condition = Condition::Sets(sketch.set(), comparison, sketch.set());
    sketch.post_in_any_form(condition);
}

fn set_function(sketch: &mut Sketch) {
    use SetOperation::*;
    let result = sketch.set();
    let constraint = match sketch.rng.u8(..4) {
        0 => SetConstraint::Cardinality { set: result, size: sketch.int(-1..=3) },
        1 => {
            let array = sketch.several(0..=2, Sketch::set).into();
            SetConstraint::Element { index: sketch.int(0..=3), first: 1, array, result }
        }
        _ => {
            let operation = sketch.pick(&[Union, Intersection, Difference, SymmetricDifference]);
            SetConstraint::Combine { operation, left: sketch.set(), right: sketch.set(), result }
        }
    };
    sketch.post(Constraint::Set(constraint));
}

#[test]
fn linear_constraints() {
    check_against_brute_force(linear);
}

#[test]
fn linear_constraints_whose_sums_pass_64_bits() {
    check_against_brute_force(|sketch| {
        let terms = sketch.several(2..=4, |sketch| {
            let coefficient = sketch.rng.i64(-3..=3) * (1 << 58) + sketch.rng.i64(-1..=1);
            (coefficient, sketch.int(-3..=4))
        });
        let linear = Linear::new(terms, sketch.comparison(), sketch.rng.i64(-7..=7) << 60);
        sketch.post_in_any_form(Condition::Linear(linear));
    });
}

#[test]
fn value_literals_do_not_spread_along_conditional_equalities() {
    for (tested, expected) in [(7..=7, [false; 3]), (0..=20, [true, true, false])] {
        let mut model = Model::default();
        let chain = [(); 3].map(|()| model.add_variable(IntSet::range(0, 20)));
        let tests = tested.map(|it| Linear::new([(1, chain[0])], Comparison::Equal, it));
        let link = |it: &[VarId]| Linear::new([(1, it[0]), (-1, it[1])], Comparison::Equal, 0);
        for equality in tests.chain(chain.windows(2).map(link)) {
            let switch = model.add_variable(IntSet::boolean()).into();
            model.constraints.push(Constraint::Implies(switch, Condition::Linear(equality)));
        }
        let Lowered { engine, ints, .. } = lower(&model, Default::default()).unwrap();
        assert_eq!(chain.map(|it| engine.state.is_value_encoded(ints[it.index()].base)), expected);
    }
}

#[test]
fn networks_of_differences() {
    check_against_brute_force(|sketch| {
        sketch.ints(3..=3, -2..=4);
        sketch.reuse = 1.0;
        sketch.several(1..=5, difference);
    });
}

#[test]
fn boolean_constraints() {
    check_against_brute_force(boolean);
}

#[test]
pub fn membership_constraints() {
    check_against_brute_force(membership);
}

#[test]
fn products() {
    check_against_brute_force(|sketch| operation(sketch, Operation::Times));
}

#[test]
fn quotients_and_remainders() {
    check_against_brute_force(|sketch| operation(sketch, Operation::Divide));
    check_against_brute_force(|sketch| operation(sketch, Operation::Remainder));
}

#[test]
fn powers() {
    check_against_brute_force(|sketch| operation(sketch, Operation::Power));
}

#[test]
fn arithmetic_at_the_edge_of_64_bits() {
    const EDGE: i64 = i64::MAX - 1;
    let values =
        [-EDGE, -(1 << 62), -(1 << 31), -2, -1, 0, 1, 2, 3, 62, 63, 1 << 31, 1 << 62, EDGE];
    check_against_brute_force(|sketch| {
        use Operation::*;
        let [left, right, result] = [(); 3].map(|()| {
            let domain = values.into_iter().filter(|_| sketch.rng.bool()).chain([1]).collect();
            sketch.model.add_variable(domain)
        });
        let constraint = match sketch.rng.choice([Some(Times), Some(Power), Some(Divide), None]) {
            Some(Some(operation)) => Constraint::Arithmetic { operation, left, right, result },
            _ => Constraint::Maximum { terms: [left, right].into(), result },
        };
        sketch.post(constraint);
    });
}

#[test]
fn extrema() {
    check_against_brute_force(extremum);
}

#[test]
fn elements() {
    check_against_brute_force(element);
    check_against_brute_force(constant_element);
}

#[test]
fn set_constraints() {
    check_against_brute_force(set_comparison);
    check_against_brute_force(set_function);
}

#[test]
fn an_element_of_constants_is_domain_consistent() {
    check_consistency(Consistency::Domain, constant_element);
}

#[test]
fn inequalities_are_bounds_consistent() {
    check_consistency(Consistency::Bounds, |sketch| {
        let terms = sketch.several(1..=4, |sketch| (sketch.rng.i64(-4..=4), sketch.int(-2..=3)));
        let linear = Linear::new(terms, Comparison::AtMost, sketch.rng.i64(-4..=4));
        sketch.post_in_any_form(Condition::Linear(linear));
    });
}

#[test]
fn cycles_that_creep() {
    check_against_brute_force(|sketch| {
        let [x, y] = [(); 2].map(|()| sketch.model.add_variable(IntSet::range(-12, 12)));
        let (gap, factor) = (sketch.int(0..=2), sketch.rng.i64(2..=7));
        let rows = [
            Linear::new(
                [(factor, x), (-factor - sketch.rng.i64(0..=1), y), (1, gap)],
                Comparison::AtMost,
                -1,
            ),
            Linear::new([(1, y), (-1, x)], Comparison::AtMost, sketch.rng.i64(-1..=1)),
        ];
        for row in rows {
            let switch = sketch.model.add_variable(IntSet::boolean());
            sketch.post(Constraint::Implies(switch.into(), Condition::Linear(row)));
        }
    });
}
