//! What is recognised in a presolved model, worked out once for all workers.
//!
//! Any pattern that spans several constraints is found here, from the model alone and without an
//! engine. This folder says only what the model contains. Whether a pattern is large enough to
//! deserve an encoding of its own is for lowering's plan to say.

mod circuits;
mod cost_functions;
mod definitions;
pub mod flow;
mod intersections;
mod numbering;
pub mod routes;
mod running_totals;
mod set_ups;
pub mod shops;
mod views;

use std::fmt;

pub use circuits::{Circuit, LegCosts, Load, find as find_circuits};
pub use cost_functions::{CostFunction, CostSum};
pub use definitions::{Definition, DefinitionGraph};
pub use intersections::{SizedIntersection, universe};
pub use numbering::{ConstraintId, numbered};
pub use running_totals::{LEAST_RANGE_IN_STEPS, Link};
pub use set_ups::Occupant;
pub use views::{Transform, Views};

use crate::model::Model;

/// The stage after presolve. It names constraints by their [`ConstraintId`], so it is read together
/// with the model that it was found in.
pub struct Structure {
    pub definitions: DefinitionGraph,
    pub views: Views,
    /// Each chain of running totals, with its links in order.
    pub chains: Vec<Vec<Link>>,
    pub intersections: Vec<SizedIntersection>,
    pub circuits: Vec<Circuit>,
    /// Those with set-up times, each as its tasks.
    pub machines: Vec<Vec<Occupant>>,
    /// The objective, if it adds up tables on pairs of variables.
    pub cost_sum: Option<CostSum>,
}

impl Structure {
    /// `least_range_in_steps` is [`LEAST_RANGE_IN_STEPS`], except in tests that need the running
    /// totals of tiny models.
    pub fn new(model: &Model, least_range_in_steps: u64) -> Self {
        let definitions = DefinitionGraph::new(model);
        let views = Views::new(model, &definitions);
        Self {
            chains: running_totals::find(model, &views, least_range_in_steps),
            intersections: intersections::find(model),
            circuits: circuits::find(model),
            machines: set_ups::find(model),
            cost_sum: CostSum::find(model, &definitions),
            definitions,
            views,
        }
    }
}

impl fmt::Display for Structure {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let (defined, views) = (self.definitions.defined_count(), self.views.count());
        let (chains, intersections) = (self.chains.len(), self.intersections.len());
        write!(formatter, "{defined} variables with a definition, {views} views, ")?;
        write!(formatter, "{chains} chains of totals, {intersections} sized intersections")
    }
}
