//! Lexicographic order, value precedence and the places of extrema.

use crate::model::globals::{Indexed, Ordered};
use crate::tests::harness::{Consistency, check_against_brute_force, check_consistency};
use crate::tests::sketch::Sketch;

pub fn lexicographic(sketch: &mut Sketch) {
    let [left, right] = [(); 2].map(|()| sketch.ints(0..=3, -1..=1).into());
    let is_strict = sketch.rng.bool();
    sketch.post(Ordered::Lexicographic { left, right, is_strict }.into());
}

pub fn precedence(sketch: &mut Sketch) {
    let variables = sketch.ints(0..=4, -1..=3).into();
    let constraint = match sketch.rng.bool() {
        true => Ordered::SequentialChain { variables },
        false => Ordered::PrecedeChain {
            chain: sketch.several(0..=3, |it| it.rng.i64(-1..=3)).into(),
            variables,
        },
    };
    sketch.post(constraint.into());
}

pub fn extremum(sketch: &mut Sketch) {
    let terms =
        Indexed { variables: sketch.ints(0..=4, -1..=2).into(), first: sketch.rng.i64(-1..=1) };
    let (index, is_maximum) = (sketch.int(-1..=3), sketch.rng.bool());
    sketch.post(Ordered::Extremum { terms, index, is_maximum }.into());
}

#[test]
fn lexicographic_orders() {
    check_against_brute_force(lexicographic);
    check_consistency(Consistency::Domain, lexicographic);
}

#[test]
fn value_precedences() {
    check_against_brute_force(precedence);
}

#[test]
fn places_of_extrema() {
    check_against_brute_force(extremum);
}
