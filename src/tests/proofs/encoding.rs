//! The encoding's text has the same solutions as the model.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::*;
use crate::proof::{Encoding, Refusal, opb, with_bounds};
use crate::search::Options;
use crate::tests::harness::{plainest, record};

/// Every 4th model of a generator is checked, since searching on bits is slow.
const SEEDS_PER_CHECK: u64 = 4;

pub fn text_of(model: &Model) -> Result<String, Refusal> {
    let mut text = Vec::new();
    opb::write(&Encoding::new(&*with_bounds(model)?)?, &mut text).unwrap();
    Ok(String::from_utf8(text).unwrap())
}

/// Apart from floats, only numbers near the end of 64 bits may be refused.
pub fn is_encodable(model: &Model) -> bool {
    match with_bounds(model).and_then(|it| Encoding::new(&it)) {
        Ok(_) => true,
        Err(Refusal::Floats) => false,
        Err(Refusal::TooLarge(..))
            if model.domains.iter().any(|it| it.magnitude() > Some(1 << 61)) =>
        {
            false
        }
        Err(refusal) => panic!("{refusal:?}: {model:?}"),
    }
}

/// Reads OPB as a model of Booleans, which it also returns by name. `None` if a number passes 64 bits.
fn read(text: &str) -> Option<(Model, BTreeMap<&str, VarId>)> {
    let (mut model, mut names) = (Model::default(), BTreeMap::new());
    for line in text.lines().filter(|it| !it.starts_with('*')) {
        let (left, right) = line.trim_end_matches(" ;").split_once(">=").unwrap();
        let (mut terms, mut bound) = (Vec::new(), right.trim().parse::<i64>().ok()?.checked_neg()?);
        for term in Vec::from_iter(left.split_whitespace()).chunks(2) {
            let (weight, name) = (term[0].parse::<i64>().ok()?, term[1].trim_start_matches('~'));
            let variable =
                *names.entry(name).or_insert_with(|| model.add_variable(IntSet::boolean()));
            bound = bound.checked_add(if name == term[1] { 0 } else { weight })?;
            terms.push((if name == term[1] { -weight } else { weight }, variable));
        }
        let linear = Linear::new(terms, Comparison::AtMost, bound);
        model.constraints.push(Constraint::Holds(Condition::Linear(linear)));
    }
    Some((model, names))
}

/// The solutions of the model's encoding, as values of its own variables.
fn decoded_solutions(model: &Model) -> Option<BTreeSet<Assignment>> {
    let text = text_of(model).unwrap();
    let (mut bits, names) = read(&text)?;
    let integers = Vec::from_iter(with_bounds(model).unwrap().domains.iter().enumerate().map(
        |(number, domain)| {
            let (low, high) = domain.bounds().unwrap_or_default();
            let places = 0..64 - high.abs_diff(low).leading_zeros();
            let name = |place| {
                if high == low + 1 { format!("x{number}") } else { format!("x{number}_b{place}") }
            };
            let mut bit = |name: String| {
                names.get(&*name).copied().unwrap_or_else(|| bits.add_variable(IntSet::boolean()))
            };
            (low, Vec::from_iter(places.map(|place| bit(name(place)))))
        },
    ));
    bits.outputs = integers.iter().flat_map(|it| it.1.clone()).collect();
    let (_, run) = record(&bits, &Options { all_solutions: true, ..plainest() });
    let decode = |solution: &Assignment| {
        let value = |(low, bits): &(i64, Vec<VarId>)| {
            bits.iter()
                .zip(0..)
                .fold(*low, |sum, (&bit, place)| sum.wrapping_add(solution[bit] << place))
        };
        Assignment(integers.iter().map(value).collect())
    };
    Some(run.solutions.iter().map(decode).collect())
}

/// Where the numbers are too large to be read back, the checker's verdicts are the only test.
pub fn check_encoding(model: &Model, solutions: &[Assignment], seed: u64) {
    if seed.is_multiple_of(SEEDS_PER_CHECK)
        && is_encodable(model)
        && let Some(decoded) = decoded_solutions(model)
    {
        assert_eq!(Vec::from_iter(decoded), solutions, "seed {seed}: {model:?}");
    }
}

#[test]
fn derived_bounds_keep_every_solution() {
    use crate::tests::{builtins, harness, sketch::Sketch};
    let mut derived = 0;
    for seed in harness::seeds() {
        for generate in builtins::GENERATORS {
            let mut sketch = Sketch::new(seed);
            generate(&mut sketch);
            let Some(freed) = sketch.rng.choice(Vec::from_iter(sketch.model.variables())) else {
                continue;
            };
            // A Boolean always has its bounds.
            if sketch.model.domain(freed).bounds().is_none_or(|it| it.0 >= 0 && it.1 <= 1) {
                continue;
            }
            sketch.model.domains[freed.index()] = IntSet::range(-150, 150);
            let solutions = harness::brute_force(&sketch.model);
            sketch.model.domains[freed.index()] = IntSet::unbounded();
            match with_bounds(&sketch.model) {
                Ok(bounded) => {
                    derived += 1;
                    assert!(
                        solutions.iter().all(|it| bounded.check(it).is_ok()),
                        "seed {seed}: {bounded:?}"
                    );
                }
                Err(refusal) => assert_eq!(refusal, Refusal::Unbounded(freed)),
            }
        }
    }
    assert!(derived > harness::seeds().count(), "only {derived} variables were bounded");
}
