//! All-different, inverse, cardinality and counts.

use super::indices;
use crate::model::IntSet;
use crate::model::globals::{Amount, CountRelation, Counting};
use crate::tests::harness::{Consistency, check_against_brute_force, check_consistency};
use crate::tests::sketch::Sketch;

fn all_different_with(sketch: &mut Sketch, except: IntSet, on_domains: bool) {
    let variables = sketch.several(0..=5, |sketch| {
        let low = sketch.rng.i64(-1..=3);
        let width = sketch.rng.i64(1..=3);
        sketch.int(low..=low + width)
    });
    sketch.post(Counting::AllDifferent { variables: variables.into(), except, on_domains }.into());
}

pub fn all_different(sketch: &mut Sketch) {
    let except = if sketch.rng.u8(..3) == 0 { sketch.domain(0..=2) } else { IntSet::default() };
    let on_domains = sketch.rng.bool();
    all_different_with(sketch, except, on_domains);
}

fn amount(sketch: &mut Sketch, most: i64) -> Amount {
    match sketch.rng.bool() {
        true => Amount::Exactly(sketch.int(-1..=most)),
        false => Amount::Between(sketch.rng.i64(-1..=1), sketch.rng.i64(0..=most)),
    }
}

pub fn cardinality(sketch: &mut Sketch) {
    let variables = sketch.ints(0..=4, -1..=2).into();
    let cover = sketch.several(0..=3, |it| (it.rng.i64(-1..=3), amount(it, 3))).into();
    let is_closed = sketch.rng.u8(..3) == 0;
    sketch.post(Counting::Cardinality { variables, cover, is_closed }.into());
}

pub fn count(sketch: &mut Sketch) {
    use CountRelation::*;
    let (variables, count) = (sketch.ints(0..=4, -1..=2).into(), sketch.int(-1..=3));
    let constraint = match sketch.rng.u8(..4) {
        0 => Counting::Among { variables, set: sketch.domain(-1..=3), count },
        1 => Counting::DistinctValues { variables, count },
        _ => {
            let relation = sketch.pick(&[Equal, NotEqual, AtMost, Less, AtLeast, Greater]);
            Counting::Count { variables, value: sketch.int(0..=2), relation, limit: count }
        }
    };
    sketch.post(constraint.into());
}

#[test]
fn all_different_in_every_form() {
    check_against_brute_force(all_different);
}

#[test]
fn all_different_reaches_its_consistencies() {
    check_consistency(Consistency::Bounds, |it| all_different_with(it, IntSet::default(), false));
    check_consistency(Consistency::Domain, |it| all_different_with(it, IntSet::default(), true));
}

#[test]
fn inverse() {
    check_against_brute_force(|sketch| {
        let length = sketch.rng.usize(0..=3);
        let other = length + usize::from(sketch.rng.u8(..10) == 0);
        let (here, there) = (sketch.rng.i64(-1..=1), sketch.rng.i64(-1..=1));
        let (forward, backward) =
            (indices(sketch, length, here, there), indices(sketch, other, there, here));
        sketch.post(Counting::Inverse { forward, backward }.into());
    });
}

#[test]
fn cardinalities() {
    check_against_brute_force(cardinality);
}

#[test]
fn counts() {
    check_against_brute_force(count);
}
