//! What presolve makes of the shapes that it looks for.

pub mod cliques;
mod composition;
mod cut_short;
mod products;
mod reductions;
mod strict_orders;
mod transitivity;

use super::sketch::Sketch;
use super::whole_models::check_every_search;
use crate::model::{Comparison::*, *};
use crate::presolve::{Infeasible, Presolved, Step, simplify};

fn linear(terms: &[(i64, VarId)], comparison: Comparison, bound: i64) -> Condition {
    Condition::Linear(Linear::new(terms, comparison, bound))
}

fn model_with<const N: usize>(ranges: [(i64, i64); N]) -> (Model, [VarId; N]) {
    let mut model = Model::default();
    let variables = ranges.map(|(low, high)| model.add_variable(IntSet::range(low, high)));
    (model, variables)
}

fn fully_presolved(model: &Model) -> Presolved<'_> {
    simplify(model).unwrap().reformulate()
}

#[test]
fn equal_variables_merge_and_entailed_constraints_go() {
    let (mut model, [x, y, z]) = model_with([(0, 9), (3, 20), (0, 9)]);
    let differs = linear(&[(1, x), (-1, z)], NotEqual, 0);
    let conditions = [
        linear(&[(1, x), (-1, y)], Equal, 0),
        linear(&[(1, y), (1, z)], AtMost, 18),
        linear(&[(2, z), (-2, y)], NotEqual, 0),
        differs.clone(),
    ];
    model.constraints = conditions.map(Constraint::Holds).into();
    let presolved = fully_presolved(&model);
    assert_eq!(presolved.representative(y), x);
    assert_eq!(presolved.model.domain(x), &IntSet::range(3, 9));
    assert_eq!(presolved.model.constraints, [Constraint::Holds(differs)]);
}

#[test]
fn bounds_and_coefficients_tighten() {
    let (mut model, [x, y, b]) = model_with([(0, IntSet::NO_UPPER), (0, 7), (0, 1)]);
    let conditions =
        [linear(&[(1, x), (-1, y)], AtMost, -2), linear(&[(1, x), (-1000, b)], AtMost, 0)];
    model.constraints = conditions.map(Constraint::Holds).into();
    let presolved = fully_presolved(&model);
    assert_eq!(presolved.model.domain(x), &IntSet::range(0, 5));
    assert!(presolved.model.constraints.contains(&Constraint::Holds(linear(
        &[(1, x), (-5, b)],
        AtMost,
        0
    ))));
    model.constraints.push(Constraint::Holds(linear(&[(-1, x)], AtMost, -6)));
    assert_eq!(simplify(&model).err(), Some(Infeasible));
}

#[test]
fn equal_reifications_share_a_literal_and_lose_an_unused_half() {
    let (mut model, [x, y, a, b, c]) = model_with([(0, 9), (0, 9), (0, 1), (0, 1), (0, 1)]);
    let before = linear(&[(1, x), (-1, y), (-1, c)], AtMost, -1);
    model.constraints = vec![
        Constraint::Equivalent(a.into(), before.clone()),
        Constraint::Equivalent(b.into(), linear(&[(-3, y), (-3, c), (3, x)], AtMost, -2)),
        Constraint::Holds(Condition::Any([b.into(), c.into()].into())),
    ];
    let presolved = fully_presolved(&model);
    assert_eq!(presolved.representative(b), a);
    assert_eq!(presolved.model.constraints[0], Constraint::Implies(a.into(), before.clone()));
    assert_eq!(presolved.restore(Assignment(vec![1, 2, 0, 0, 1])).0, [1, 2, 1, 1, 1]);

    model.outputs = vec![b];
    assert_eq!(
        fully_presolved(&model).model.constraints[0],
        Constraint::Equivalent(a.into(), before)
    );
}

#[test]
fn an_exclusive_group_counts_once_in_a_sum() {
    let (mut model, [a, b, c, x]) = model_with([(0, 1), (0, 1), (0, 1), (0, 20)]);
    let conditions = [
        linear(&[(1, a), (1, b), (1, c)], Equal, 1),
        linear(&[(3, a), (5, b), (8, c), (-1, x)], Equal, 0),
    ];
    model.constraints = conditions.map(Constraint::Holds).into();
    let mut lowered =
        crate::lower::lower(&fully_presolved(&model).model, Default::default()).unwrap();
    lowered.engine.propagate().unwrap();
    assert_eq!(lowered.engine.state.bounds(lowered.ints[x.index()]), (3, 8));
}

#[test]
fn an_objective_is_followed_through_its_equalities() {
    let (mut model, [x, y, z, part, total]) =
        model_with([(0, 5), (0, 5), (0, 5), (-99, 99), (-999, 999)]);
    let conditions = [
        linear(&[(2, x), (-1, y), (-1, part)], Equal, 0),
        linear(&[(3, part), (1, z), (-1, total)], Equal, 4),
    ];
    model.constraints = conditions.map(Constraint::Holds).into();
    model.goal = Goal::Maximize(total);
    assert_eq!(fully_presolved(&model).cost.terms, [(-6, x), (3, y), (-1, z)]);
}

fn nested_reifications(sketch: &mut Sketch) {
    let ints = sketch.ints(3..=3, 0..=3);
    let mut booleans = sketch.ints(1..=1, 0..=1);
    for _ in 0..sketch.rng.usize(3..10) {
        let literals = |sketch: &mut Sketch| -> Box<[Literal]> {
            let draw =
                |it: &mut Sketch| Literal { variable: it.pick(&booleans), negated: it.rng.bool() };
            sketch.several(1..=3, draw).into()
        };
        let operands = [ints.clone(), booleans.clone()].concat();
        let terms = sketch.several(2..=3, |it| (it.pick(&[-1, 1, 2]), it.pick(&operands)));
        let condition = match sketch.rng.u8(..4) {
            0 => Condition::Any(literals(sketch)),
            1 => Condition::All(literals(sketch)),
            _ => linear(&terms, sketch.comparison(), sketch.rng.i64(0..=2)),
        };
        if sketch.rng.u8(..4) == 0 && !matches!(condition, Condition::All(_)) {
            sketch.post(Constraint::Holds(condition));
            continue;
        }
        let variable = sketch.model.add_variable(IntSet::boolean());
        let negated = sketch.rng.bool();
        sketch.post(Constraint::Equivalent(Literal { variable, negated }, condition));
        booleans.push(variable);
    }
}

#[test]
fn nested_reifications_match_brute_force() {
    check_every_search(nested_reifications);
}

fn sums_over_exclusive_groups(sketch: &mut Sketch) {
    let chooser = sketch.int(0..=4);
    let booleans: Vec<_> = (0..8).map(|_| sketch.model.add_variable(IntSet::boolean())).collect();
    for &boolean in &booleans[..4] {
        let test = linear(&[(1, chooser)], Equal, sketch.rng.i64(0..=4));
        sketch.post(Constraint::Equivalent(boolean.into(), test));
    }
    let group: Vec<_> = booleans[4..].iter().map(|&boolean| (1, boolean)).collect();
    let comparison = sketch.comparison();
    sketch.post(Constraint::Holds(linear(&group, comparison, 1)));
    for _ in 0..2 {
        let mut terms: Vec<_> = booleans.iter().map(|&it| (sketch.rng.i64(-3..=5), it)).collect();
        terms.push((-1, sketch.int(-2..=6)));
        let comparison = sketch.comparison();
        sketch.post(Constraint::Holds(linear(&terms, comparison, 1)));
    }
}

#[test]
fn sums_over_exclusive_groups_match_brute_force() {
    check_every_search(sums_over_exclusive_groups);
}

/// Checks the generator's models, some of which have to take the step.
fn check_step(step: Step, generate: fn(&mut Sketch)) {
    let takes_it = |&seed: &u64| {
        let mut sketch = Sketch::new(seed);
        generate(&mut sketch);
        simplify(&sketch.model).is_ok_and(|it| it.reformulate().steps.contains(&step))
    };
    let takers = (0..100).filter(takes_it).count();
    assert!(takers >= 10, "only {takers} of 100 models take {step:?}");
    check_every_search(generate);
}

fn root_bounds(model: &Model, variable: VarId) -> Option<(i64, i64)> {
    let presolved = fully_presolved(model);
    let mut lowered = crate::lower::lower(&presolved.model, Default::default()).ok()?;
    lowered.engine.propagate().ok()?;
    Some(lowered.engine.state.bounds(lowered.ints[presolved.representative(variable).index()]))
}

fn times(left: VarId, right: VarId, result: VarId) -> Constraint {
    Constraint::Arithmetic { operation: Operation::Times, left, right, result }
}
