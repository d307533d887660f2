//! What a traced search does without, in words for the log.

use std::collections::BTreeSet;

use crate::model::globals::{Global, Graphs, Scheduling};
use crate::model::{Constraint, Model};

const ALWAYS: &[&str] = &[
    "presolve",
    "symmetry",
    "the strategies lp-tree, lp-pricing, workloads and orders",
    "the cuts on flows, implied bounds and globals",
];

/// The techniques that an ordinary search would use on this model.
pub fn untraced(model: &Model) -> Vec<&'static str> {
    let filter = |constraint: &Constraint| {
        let Constraint::Global(global) = constraint else { return None };
        Some(match &**global {
            Global::Scheduling(Scheduling::Cumulative { .. }) => "the energy rules of cumulative",
            Global::Scheduling(Scheduling::Disjunctive { .. }) => "the edge finding of disjunctive",
            Global::Scheduling(Scheduling::NoOverlap { .. }) => {
                "the resources along the axes of diffn"
            }
            Global::Graphs(Graphs::Circuit(_)) => "the connectivity filter of circuit",
            Global::Graphs(_) => "the filters on graphs",
            Global::Mapping(_) => "the matching of range",
            Global::Quotas(_) => "the flows of soft and open cardinalities",
            Global::SoftCumulative(_) => "the filters of soft_cumulative",
            Global::SoftPrecedence(_) => "the forward cost of soft_prec",
            Global::Conditional(_)
            | Global::Counting(_)
            | Global::Extensional(_)
            | Global::Ordered(_) => return None,
        })
    };
    ALWAYS
        .iter()
        .copied()
        .chain(BTreeSet::from_iter(model.constraints.iter().filter_map(filter)))
        .collect()
}
