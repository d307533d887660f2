//! The global constraints, by family.

mod all_different;
mod conditional;
mod counting;
mod extensional;
mod graphs;
mod mapping;
mod ordering;
mod paths;
mod quotas;
mod rectangles;
mod scheduling;
mod soft_cumulative;
mod soft_precedence;
mod words;

pub use graphs::circuit;
pub use scheduling::sequence_with_set_ups;

use super::encoder::{Encoder, Encoding, Posted};
use crate::engine::Int;
use crate::model::Model;
use crate::model::globals::{Global, Scheduling};
use crate::propagators::ForwardCost;

pub fn post(
    encoder: &mut Encoder,
    encoding: Encoding,
    global: &Global,
    model: &Model,
    forward_cost: ForwardCost,
) -> Posted {
    match global {
        Global::Conditional(it) => conditional::post(encoder, it),
        Global::Counting(it) => counting::post(encoder, encoding, it),
        Global::Extensional(it) => extensional::post(encoder, encoding, model, it),
        Global::Graphs(it) => graphs::post(encoder, encoding, it),
        Global::Mapping(it) => mapping::post(encoder, encoding, it),
        Global::Ordered(it) => ordering::post(encoder, encoding, it),
        Global::Quotas(it) => quotas::post(encoder, encoding, it),
        Global::Scheduling(it) => schedule(encoder, encoding, it),
        Global::SoftCumulative(it) => soft_cumulative::post(encoder, encoding, it),
        Global::SoftPrecedence(it) => soft_precedence::post(encoder, it, forward_cost),
    }
}

fn schedule(encoder: &mut Encoder, encoding: Encoding, constraint: &Scheduling) -> Posted {
    match constraint {
        Scheduling::Cumulative { tasks, capacity } => {
            let tasks = tasks.iter().map(|it| scheduling::task(encoder, it.0, encoder.int(it.1)));
            let tasks = tasks.collect::<Posted<_>>()?;
            scheduling::cumulative(encoder, encoding, tasks, encoder.int(*capacity))
        }
        Scheduling::Disjunctive { tasks, is_strict } => {
            let tasks = tasks.iter().map(|&it| scheduling::task(encoder, it, Int::constant(1)));
            let tasks = tasks.collect::<Posted<_>>()?;
            scheduling::disjunctive(encoder, encoding, tasks, *is_strict)
        }
        Scheduling::NoOverlap { rectangles, is_strict } => {
            rectangles::no_overlap(encoder, encoding, rectangles, *is_strict)
        }
    }
}
