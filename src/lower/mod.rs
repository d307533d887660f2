//! Posts a model on an engine, in the encodings that a plan has chosen.
//!
//! The [`Plan`] is made once, and each worker then lowers the model on an engine of its own. Patterns
//! that span several constraints come ready-made from [`crate::structure`].

mod arithmetic;
mod cells;
mod constraints;
mod cost_tables;
mod diagram;
mod element;
mod encoder;
mod floats;
mod globals;
mod implicates;
mod long_tables;
mod overlaps;
mod plan;
mod running_totals;
mod set_tests;
mod sets;
mod settings;
mod store;
mod table;
mod totals;
mod variables;

pub use encoder::{ENDLESS_SIZE, Encoder, Failure, Lean, Lowered, Posted, Sum};
pub use plan::Plan;
#[cfg(test)]
pub use settings::Encodings;
pub use settings::Settings;
pub use totals::{WeightedSum, post_total};

use crate::engine::Engine;
use crate::model::Model;
use crate::structure::{Structure, numbered};
use constraints::Constraints;

/// The same model and settings always give the same variables in the same order, which is what lets
/// workers exchange nogoods.
pub fn lower_with(
    model: &Model,
    structure: &Structure,
    plan: &Plan,
    settings: Settings,
) -> Result<Lowered, Failure> {
    let mut engine = Engine::new();
    let ints = variables::create(&mut engine, model, &structure.views, settings.implicit_bound)?;
    let mut encoder = Encoder::new(engine, ints, settings);
    for chain in structure.chains.iter().filter(|it| it.len() >= plan.fewest_lagging_links) {
        running_totals::post(&mut encoder, model, chain);
    }
    let mut constraints = Constraints::new(&encoder, model, &plan.store, settings);
    let mut loaded = structure.circuits.iter().filter(|it| !it.loads.is_empty()).peekable();
    for (id, constraint) in numbered(model) {
        let encoding = plan.encoding(id);
        match loaded.next_if(|it| it.id == id).filter(|_| !encoding.is_lean()) {
            Some(it) => globals::circuit(&mut encoder, encoding, &it.successors, false, &it.loads)?,
            None => constraints.post(&mut encoder, encoding, constraint)?,
        }
    }
    structure.machines.iter().for_each(|it| globals::sequence_with_set_ups(&mut encoder, it));
    let system = constraints.finish(&mut encoder)?;
    let intersections = if plan.has_overlaps { &structure.intersections[..] } else { &[] };
    let last = overlaps::post(&mut encoder, model, intersections)?;
    if let Some(sum) = structure.cost_sum.as_ref().filter(|_| plan.has_cost_network) {
        cost_tables::post(&mut encoder, model.goal, sum);
    }
    let (late, early): (Vec<_>, Vec<_>) = model.variables().partition(|it| last.contains(it));
    Ok(encoder.finish(early.into_iter().chain(late), system))
}

/// For a model that gets only one engine.
#[cfg(test)]
pub fn lower(model: &Model, settings: Settings) -> Result<Lowered, Failure> {
    let least_range = settings.encodings.threshold(crate::structure::LEAST_RANGE_IN_STEPS);
    let structure = Structure::new(model, least_range);
    lower_with(model, &structure, &Plan::new(model, &structure, settings.encodings), settings)
}
