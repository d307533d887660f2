//! `range` and `roots`.

use crate::model::globals::{Mapping, MappingKind};
use crate::tests::harness::{Consistency, check_against_brute_force, check_consistency};
use crate::tests::sketch::Sketch;

fn mapping(sketch: &mut Sketch, kind: MappingKind) {
    let sources = sketch.several(0..=4, |it| (it.int(-1..=2), it.boolean())).into();
    let values: Vec<i64> = sketch.domain(-1..=3).values().collect();
    let targets = values.into_iter().map(|value| (value, sketch.boolean())).collect();
    sketch.post(Mapping { sources, targets, kind }.into());
}

#[test]
fn ranges() {
    check_against_brute_force(|sketch| mapping(sketch, MappingKind::Range));
    check_consistency(Consistency::Domain, |sketch| mapping(sketch, MappingKind::Range));
}

#[test]
fn roots() {
    check_against_brute_force(|sketch| mapping(sketch, MappingKind::Roots));
}
