//! What is recognised in a model.

use super::builtins::GENERATORS;
use super::harness::seeds;
use super::sketch::Sketch;
use super::written::{lines, read};
use crate::model::{Assignment, Condition, Constraint, IntSet};
use crate::structure::{Definition, LEAST_RANGE_IN_STEPS, Structure};

fn structure_of(text: &str) -> Structure {
    Structure::new(&read(text), LEAST_RANGE_IN_STEPS)
}

#[test]
fn a_definition_gives_the_one_value_that_satisfies_its_constraint() {
    for seed in seeds() {
        let mut sketch = Sketch::new(seed);
        GENERATORS.iter().for_each(|generate| generate(&mut sketch));
        let model = sketch.model.clone();
        let draw = |domain: &IntSet| sketch.pick(&Vec::from_iter(domain.values()));
        let mut values = Assignment(model.domains.iter().map(draw).collect());
        for definition @ Definition { variable, constraint, .. } in Definition::all(&model) {
            let is_table = matches!(constraint, Constraint::Holds(Condition::Table(..)));
            if is_table || definition.inputs(&model).contains(&variable) {
                continue;
            }
            let computed = definition.evaluate(&model, &values);
            for value in model.domain(variable).values() {
                values[variable] = value;
                let holds = constraint.holds(&model, &values);
                assert_eq!(holds, computed == Some(value), "{seed}: {constraint:?}");
            }
        }
    }
}

/// Each link starts from a negated copy of the last total, and every other one is written backwards.
#[test]
fn running_totals_are_followed_through_views_and_signs() {
    let link = |it: usize| {
        let (last, sign) = (it - 1, if it.is_multiple_of(2) { 1 } else { -1 });
        let coefficients = [sign, sign, -sign];
        format!(
            "constraint int_lin_eq([1, 1], [y{it}, x{last}], 0);
             constraint int_lin_eq({coefficients:?}, [x{it}, y{it}, b{it}], 0);"
        )
    };
    let variables = lines(6, |it| format!("var 0..1: b{it}; var -99..0: y{it}; var 0..99: x{it};"));
    let text = format!("var 0..99: x0; {variables} {} solve satisfy;", lines(6, link));
    let [chain] = &structure_of(&text).chains[..] else { panic!("there is one chain") };
    assert_eq!(chain.len(), 6);
    assert!(chain.windows(2).all(|pair| pair[0].sign == -pair[1].sign));
}

#[test]
fn a_cycle_of_views_keeps_one_real_variable() {
    let structure = structure_of(
        "var bool: a; var bool: b;
         constraint array_bool_or([a], b); constraint array_bool_or([b], a); solve satisfy;",
    );
    assert_eq!(structure.views.in_order().filter(|it| it.1.is_some()).count(), 1);
}
