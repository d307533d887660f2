//! Explanations of models with integers and sets, against brute force.

use super::Trial;
use crate::explain::mus::{Definitions, Effort};
use crate::model::Model;
use crate::tests::harness::{brute_force, seeds};
use crate::tests::sketch::Sketch;
use crate::tests::{builtins, globals};

/// Draws constraints that have solutions by themselves, until they have none together.
fn unsatisfiable(sketch: &mut Sketch) {
    (sketch.reuse, sketch.views) = (0.0, 0.0);
    sketch.ints(4..=4, -1..=3);
    sketch.ints(2..=2, 0..=1);
    (sketch.reuse, sketch.views) = (0.95, 0.05);
    while !brute_force(&sketch.model).is_empty() {
        let before = sketch.model.clone();
        let generators =
            if sketch.rng.u8(..3) == 0 { globals::GENERATORS } else { builtins::GENERATORS };
        sketch.pick(generators)(sketch);
        let added = sketch.model.constraints[before.constraints.len()..].to_vec();
        if sketch.model.domains.len() > 9
            || brute_force(&Model { constraints: added, ..sketch.model.clone() }).is_empty()
        {
            sketch.model = before;
        }
    }
}

fn draw(seed: u64) -> Trial {
    let mut sketch = Sketch::new(seed);
    unsatisfiable(&mut sketch);
    let Sketch { model, mut rng, .. } = sketch;
    let (mut groups, mut held) = (vec![Vec::new(); model.constraints.len() + 1], Vec::new());
    for index in 0..model.constraints.len() {
        let group = rng.usize(..groups.len());
        if rng.u8(..8) == 0 { &mut held } else { &mut groups[group] }.push(index);
    }
    let whole = model.clone();
    let oracle = Box::new(move |indices: &[usize]| {
        let constraints = indices.iter().map(|&index| whole.constraints[index].clone()).collect();
        !brute_force(&Model { constraints, ..whole.clone() }).is_empty()
    });
    let (label, definitions) = (format!("seed {seed}"), Definitions::default());
    Trial { label, model, definitions, groups, held, oracle, is_delicate: false }
}

#[test]
fn every_conflict_is_unsatisfiable_and_the_last_is_minimal() {
    assert!(seeds().step_by(2).map(|seed| draw(seed).check_conflict()).max() > Some(2));
}

#[test]
fn a_correction_leaves_a_solution_and_is_minimal() {
    assert!(seeds().step_by(2).map(|seed| draw(seed).check_correction()).max() > Some(1));
}

#[test]
fn a_conflict_that_got_no_effort_is_not_called_minimal() {
    let trial = draw(0);
    let found =
        trial.ask(|it, suspects| it.find_mus(suspects, Effort::Attempts(0), &mut |_| {})).unwrap();
    assert!(!found.is_minimal && !trial.has_solution(|it| found.members.contains(&it)));
}
