//! Generators for the global constraints, by family.

mod conditional;
mod counting;
mod extensional;
mod graphs;
mod mapping;
mod ordering;
mod quotas;
mod scheduling;
mod soft_cumulative;
mod soft_precedence;

use super::sketch::Sketch;
use crate::model::globals::Indexed;

pub const GENERATORS: &[fn(&mut Sketch)] = &[
    conditional::activity,
    conditional::level_table,
    quotas::soft,
    quotas::open,
    counting::all_different,
    counting::cardinality,
    counting::count,
    extensional::table,
    extensional::regular,
    graphs::circuit,
    ordering::lexicographic,
    ordering::precedence,
    ordering::extremum,
    scheduling::cumulative,
    scheduling::disjunctive,
];

/// An array of `length` indices into an array of as many from `target` on, and a few beside it.
fn indices(sketch: &mut Sketch, length: usize, first: i64, target: i64) -> Indexed {
    let slack = i64::from(sketch.rng.u8(..4) == 0 || length == 0);
    let range = target - slack..=target + length as i64 - 1 + slack;
    Indexed { variables: sketch.ints(length..=length, range).into(), first }
}
