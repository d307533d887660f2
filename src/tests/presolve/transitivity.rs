//! Equalities that an objective counts.

use super::*;
use crate::graph::pairs;
use crate::search::{LpMode, Options};
use crate::tests::harness::{brute_force, check_run, encodings_for, free, seeds};

pub(super) fn counted_equalities(sketch: &mut Sketch) {
    let (ints, mut terms) = (sketch.several(4..=4, |it| it.int(0..=2)), Vec::new());
    for [x, y] in pairs(&ints) {
        let variable = sketch.model.add_variable(IntSet::boolean());
        let test = linear(&[(1, x), (-1, y)], sketch.pick(&[Equal, NotEqual]), 0);
        let negated = sketch.rng.bool();
        sketch.post(Constraint::Equivalent(Literal { variable, negated }, test));
        terms.push((sketch.pick(&[-3, -1, 2, 4]), variable));
    }
    let total = sketch.model.add_variable(IntSet::range(-18, 24));
    terms.push((-1, total));
    sketch.post(Constraint::Holds(linear(&terms, Equal, 0)));
    sketch.model.goal = Goal::Minimize(total);
}

#[test]
fn counted_equalities_are_transitive() {
    for seed in seeds() {
        let mut sketch = Sketch::new(seed);
        counted_equalities(&mut sketch);
        let domains = &sketch.model.domains;
        if domains.len() == 11
            && domains[..4].iter().all(|it| *it == IntSet::range(0, 2))
            && sketch.model.constraints.len() == 7
        {
            assert!(fully_presolved(&sketch.model).steps.contains(&Step::Triangles), "seed {seed}");
        }
        let options = Options { lp: LpMode::Full, ..free(seed) };
        check_run(&sketch.model, &brute_force(&sketch.model), &options, encodings_for(seed));
    }
}
