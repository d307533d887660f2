//! Random models of many constraints, under every kind of search.

use super::harness::{brute_force, check_run, encodings_for, seeds};
use super::models::{knotted_model, mixed_model};
use super::sketch::Sketch;
use crate::model::*;
use crate::search::Options;

pub fn check_every_search(generate: fn(&mut Sketch)) -> u64 {
    let mut conflicts = 0;
    for seed in seeds().step_by(4) {
        let mut sketch = Sketch::new(seed);
        generate(&mut sketch);
        let solutions = brute_force(&sketch.model);
        let variables: Vec<VarId> = sketch.model.variables().collect();
        for (is_annotated, free_search) in [(true, false), (true, true), (false, false)] {
            let objective = sketch.pick(&variables);
            for goal in [Goal::Satisfy, sketch.pick(&[Goal::Minimize, Goal::Maximize])(objective)] {
                let mut plan =
                    if is_annotated { sketch.random_search() } else { SearchPlan::default() };
                let hints = sketch.several(0..=3, |it| (it.pick(&variables), it.rng.i64(-1..=3)));
                plan.steps.insert(0, SearchStep::WarmStart(hints));
                let shown = sketch.pick(&[0.3, 0.7, 1.0]);
                let outputs =
                    variables.iter().copied().filter(|_| sketch.rng.f64() < shown).collect();
                let model = Model { goal, search: plan, outputs, ..sketch.model.clone() };
                for no_presolve in [false, true] {
                    let options = Options {
                        free_search,
                        all_solutions: true,
                        no_presolve,
                        seed,
                        ..Options::default()
                    };
                    conflicts += check_run(&model, &solutions, &options, encodings_for(seed))
                        .statistics
                        .conflicts;
                }
            }
        }
    }
    conflicts
}

#[test]
fn mixed_models_match_brute_force() {
    assert!(check_every_search(mixed_model) > 0);
}

#[test]
fn knotted_models_match_brute_force() {
    let conflicts = check_every_search(knotted_model);
    assert!(conflicts > 2 * seeds().end, "{conflicts} conflicts don't exercise learning");
}

#[test]
fn the_rows_that_a_shortfall_adds_up_hold_in_every_solution() {
    let mut rows = 0;
    for seed in seeds() {
        for generate in [super::builtins::GENERATORS, super::globals::GENERATORS].concat() {
            let mut sketch = Sketch::new(seed);
            generate(&mut sketch);
            // A domain's row is in terms of the columns that the constraint before it has made.
            super::builtins::membership(&mut sketch);
            rows += crate::explain::check_rows(&sketch.model, &brute_force(&sketch.model));
        }
    }
    assert!(rows > 0);
}
