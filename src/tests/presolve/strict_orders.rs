//! Comparisons of variables that differ.

use super::*;
use crate::model::globals::Counting;
use crate::search::Options;
use crate::sharing::Status;
use crate::tests::harness::{brute_force, check_run, encodings_for, record, seeds};

fn all_different(variables: &[VarId], except: IntSet) -> Constraint {
    Counting::AllDifferent { variables: variables.into(), except, on_domains: false }.into()
}

pub(super) fn comparisons(sketch: &mut Sketch) {
    let ints: Vec<VarId> = (0..4).map(|_| sketch.model.add_variable(IntSet::range(0, 3))).collect();
    let except = if sketch.rng.u8(..5) == 0 { IntSet::single(1) } else { IntSet::default() };
    sketch.post(all_different(&ints[..3], except));
    for _ in 0..5 {
        let [x, y] = [(); 2].map(|()| sketch.pick(&ints));
        let test = linear(&[(1, x), (-1, y)], AtMost, sketch.pick(&[-2, -1, -1, 0, 0, 1]));
        let variable = sketch.model.add_variable(IntSet::boolean());
        let negated = sketch.rng.bool();
        sketch.post(Constraint::Equivalent(Literal { variable, negated }, test));
    }
}

#[test]
fn every_way_to_compare_keeps_its_solutions() {
    let mut sharpened = 0;
    for seed in seeds() {
        let mut sketch = Sketch::new(seed);
        comparisons(&mut sketch);
        sketch.model.outputs = sketch.model.variables().collect();
        sketch.model.search = sketch.random_search();
        sharpened += u64::from(fully_presolved(&sketch.model).steps.contains(&Step::StrictOrders));
        let options = Options { all_solutions: true, seed, ..Options::default() };
        check_run(&sketch.model, &brute_force(&sketch.model), &options, encodings_for(seed));
    }
    assert!(3 * sharpened > seeds().end, "only {sharpened} models had a comparison to sharpen");
}

#[test]
fn a_ring_that_never_rises_fails_without_trying_values() {
    let (mut model, ints) = model_with([(0, 999); 4]);
    model.constraints.push(all_different(&ints, IntSet::default()));
    let mut rises = Vec::new();
    for (at, &x) in ints.iter().enumerate() {
        rises.push((1, model.add_variable(IntSet::boolean())));
        let test = linear(&[(1, x), (-1, ints[(at + 1) % 4])], AtMost, -1);
        model.constraints.push(Constraint::Equivalent(rises[at].1.into(), test));
    }
    // Either all rise or none does.
    let count = model.add_variable([0, 4].into_iter().collect());
    rises.push((-1, count));
    model.constraints.push(Constraint::Holds(linear(&rises, Equal, 0)));
    let (status, run) = record(&model, &Options::default());
    assert_eq!((status, run.solutions.len()), (Status::Exhausted, 0));
    assert!(run.statistics.conflicts < 10, "{:?}", run.statistics);
}
