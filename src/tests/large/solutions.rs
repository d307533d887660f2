//! What only the encodings of large models look for, on models that brute force can solve.

use crate::lower::Encodings;
use crate::model::*;
use crate::search::{LpMode, Options};
use crate::tests::harness::{ENCODINGS, brute_force, check_against_brute_force, check_run, seeds};
use crate::tests::sketch::Sketch;

/// Three sets, and a limit on what each two share.
fn overlaps(sketch: &mut Sketch) {
    let sets = [(); 3].map(|()| sketch.set());
    for (left, right) in [(sets[0], sets[1]), (sets[1], sets[2]), (sets[0], sets[2])] {
        let elements: Vec<i64> = (-1..=2).filter(|_| sketch.rng.u8(..6) > 0).collect();
        let members = elements
            .into_iter()
            .map(|it| (it, sketch.model.add_variable(IntSet::boolean())))
            .collect();
        let result = sketch.model.add_set(SetVariable { members });
        let size = sketch.model.add_variable(IntSet::range(0, sketch.rng.i64(0..=2)));
        let operation = SetOperation::Intersection;
        sketch.post(Constraint::Set(SetConstraint::Combine { operation, left, right, result }));
        sketch.post(Constraint::Set(SetConstraint::Cardinality { set: result, size }));
    }
}

/// Several comparisons and memberships, which share their sets.
fn set_tests(sketch: &mut Sketch) {
    use SetComparison::*;
    let sets = [(); 3].map(|()| sketch.set());
    for _ in 0..sketch.rng.usize(2..=3) {
        let comparison = sketch.pick(&[Equal, NotEqual, NotEqual, Subset, Less, LessOrEqual]);
        let condition = match sketch.rng.u8(..3) {
            0 => Condition::Member(sketch.int(-1..=2), sketch.pick(&sets)),
            _ => Condition::Sets(sketch.pick(&sets), comparison, sketch.pick(&sets)),
        };
        sketch.post_in_any_form(condition);
    }
}

/// The cost of a pair of variables in `0..=2`: by a table that lacks some rows, or by an index.
fn cost_of_pair(sketch: &mut Sketch, [x, y]: [VarId; 2]) -> VarId {
    let costs = sketch.several(9..=9, |it| it.rng.i64(-2..=6));
    let mut cost = || sketch.model.add_variable(IntSet::range(-2, 5));
    if costs[0] % 2 == 0 {
        let cost = cost();
        let rows = (0..9)
            .filter(|_| sketch.rng.u8(..9) > 0)
            .flat_map(|it| [it / 3, costs[it as usize], it % 3])
            .collect();
        sketch.post(Constraint::Holds(Condition::Table([x, cost, y].into(), rows)));
        return cost;
    }
    let array = costs.iter().map(|&it| sketch.constant(it)).collect();
    let index = sketch.model.add_variable(IntSet::range(1, 9));
    sketch.post(Constraint::Holds(Condition::Linear(Linear::new(
        [(3, x), (1, y), (-1, index)],
        Comparison::Equal,
        -1,
    ))));
    let result = sketch.model.add_variable(IntSet::range(-2, 5));
    sketch.post(Constraint::Element { index, first: 1, array, result });
    result
}

/// A weighted sum of tables on pairs of variables, and of one variable itself.
fn weighted_problem(sketch: &mut Sketch) {
    let variables = sketch.ints(4..=5, 0..=2);
    let mut terms = sketch.several(3..=8, |it| {
        let pair = [(); 2].map(|()| it.pick(&variables));
        (it.pick(&[-2, 1, 1, 3]), cost_of_pair(it, pair))
    });
    terms.push((sketch.rng.i64(-2..=2), variables[0]));
    let objective = sketch.model.add_variable(IntSet::range(-150, 150));
    terms.push((sketch.pick(&[-1, 1]), objective));
    let sum = Linear::new(terms, Comparison::Equal, sketch.rng.i64(-3..=3));
    sketch.post(Constraint::Holds(Condition::Linear(sum)));
    sketch.model.goal = sketch.pick(&[Goal::Minimize, Goal::Maximize])(objective);
}

#[test]
fn sets_that_share_little() {
    check_against_brute_force(overlaps);
}

#[test]
fn sets_in_several_tests() {
    check_against_brute_force(set_tests);
}

#[test]
fn sums_of_cost_tables() {
    let mut conflicts = [0; ENCODINGS.len()];
    for seed in seeds() {
        let mut sketch = Sketch::new(seed);
        weighted_problem(&mut sketch);
        let solutions = brute_force(&sketch.model);
        sketch.model.search = sketch.random_search();
        let [no_presolve, free_search] = [(); 2].map(|()| sketch.rng.bool());
        let options =
            Options { no_presolve, free_search, lp: LpMode::Off, seed, ..Options::default() };
        for (encodings, total) in ENCODINGS.into_iter().zip(&mut conflicts) {
            *total +=
                check_run(&sketch.model, &solutions, &options, encodings).statistics.conflicts;
        }
    }
    assert!(conflicts[2] < conflicts[1], "moving costs saves no conflicts: {conflicts:?}");
}

/// Rows and entries fill several words and blocks.
#[test]
fn long_tables_and_arrays() {
    for seed in seeds().step_by(4) {
        let mut sketch = Sketch::new(seed);
        let columns = sketch.ints(4..=4, 0..=4);
        let rows = sketch.several(600..=600, |it| it.rng.i64(0..=4)).into();
        sketch.post(Constraint::Holds(Condition::Table(columns[..].into(), rows)));
        let array = sketch.several(220..=220, |it| {
            let value = it.rng.i64(0..=200);
            it.constant(value)
        });
        let [index, result] = [0..=219, 0..=200].map(|it| sketch.model.add_variable(it.collect()));
        let terms = [(44, columns[0]), (9, columns[1]), (1, columns[2]), (-1, index)];
        sketch.post(Constraint::Holds(Condition::Linear(Linear::new(terms, Comparison::Equal, 0))));
        sketch.post(Constraint::Element { index, first: 0, array: array.into(), result });
        sketch.model.goal = sketch.pick(&[Goal::Minimize, Goal::Maximize])(result);
        sketch.model.search = sketch.random_search();
        let options = Options { seed, ..Options::default() };
        check_run(&sketch.model, &brute_force(&sketch.model), &options, Encodings::Largest);
    }
}

/// The keys of two tables fill several words.
#[test]
fn long_tables_with_a_key() {
    for seed in seeds().step_by(4) {
        let mut sketch = Sketch::new(seed);
        let key = sketch.model.add_variable(IntSet::range(0, 149));
        let columns = [(); 3].map(|()| sketch.model.add_variable(IntSet::range(0, 5)));
        for pair in columns.windows(2) {
            let rows = sketch.several(200..=200, |it| [5, 149, 5].map(|most| it.rng.i64(0..=most)));
            let variables = [pair[0], key, pair[1]].into();
            sketch.post(Constraint::Holds(Condition::Table(variables, rows.concat().into())));
        }
        sketch.model.outputs = sketch.model.variables().collect();
        sketch.model.search = sketch.random_search();
        let options = Options { all_solutions: true, seed, ..Options::default() };
        check_run(&sketch.model, &brute_force(&sketch.model), &options, Encodings::Largest);
    }
}
