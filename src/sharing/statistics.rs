//! Counts of the work done, and the distance that is left.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::techniques::{StrategyId, Techniques};
use crate::model::Number;

/// Work is summed over the workers, and a size is the largest among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Statistics {
    pub decisions: u64,
    pub conflicts: u64,
    pub restarts: u64,
    /// Runs of propagators.
    pub propagations: u64,
    /// Clauses learnt, deleted ones included.
    pub nogoods: u64,
    /// Conflicts that undid more than one decision.
    pub backjumps: u64,
    pub peak_depth: u64,
    pub int_variables: u64,
    pub bool_variables: u64,
    pub float_variables: u64,
    pub set_variables: u64,
    pub propagators: u64,
    /// Nogoods that could be put in terms of what the symmetries apply to.
    pub nogoods_mapped: u64,
    /// Their images that were unit or false.
    pub images_propagated: u64,
    /// Pivots of the simplex.
    pub lp_pivots: u64,
    /// Cuts that entered the linear relaxation.
    pub lp_cuts: u64,
    /// Moves that local search has evaluated.
    pub local_moves: u64,
    /// The rounds that the busiest worker's ticks amount to.
    pub rounds: u64,
    /// Spent on finding and confirming symmetries.
    pub symmetry_time: Duration,
    /// No solution has a better objective than this. For a float it is an ordinal.
    pub objective_bound: Option<i64>,
    /// What last improved the solution or the bound.
    pub strategy: Option<StrategyId>,
    /// The techniques that have had an effect.
    pub techniques: Techniques,
}

impl Statistics {
    pub fn add_worker(self, other: &Self) -> Self {
        Self {
            decisions: self.decisions + other.decisions,
            conflicts: self.conflicts + other.conflicts,
            restarts: self.restarts + other.restarts,
            propagations: self.propagations + other.propagations,
            nogoods: self.nogoods + other.nogoods,
            backjumps: self.backjumps + other.backjumps,
            peak_depth: self.peak_depth.max(other.peak_depth),
            int_variables: self.int_variables.max(other.int_variables),
            bool_variables: self.bool_variables.max(other.bool_variables),
            float_variables: self.float_variables.max(other.float_variables),
            set_variables: self.set_variables.max(other.set_variables),
            propagators: self.propagators.max(other.propagators),
            nogoods_mapped: self.nogoods_mapped + other.nogoods_mapped,
            images_propagated: self.images_propagated + other.images_propagated,
            lp_pivots: self.lp_pivots + other.lp_pivots,
            lp_cuts: self.lp_cuts + other.lp_cuts,
            local_moves: self.local_moves + other.local_moves,
            rounds: self.rounds.max(other.rounds),
            techniques: self.techniques.union(other.techniques),
            ..self
        }
    }

    /// Adds a later search. Workers run side by side, so their rounds overlap, but those of
    /// successive searches add up.
    pub fn add_search(self, other: &Self) -> Self {
        Self { rounds: self.rounds + other.rounds, ..self.add_worker(other) }
    }
}

/// How far an objective is from its bound.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Gap {
    pub absolute: f64,
    /// The absolute gap over the objective's magnitude, or over 1 if that is below 1.
    pub relative: f64,
}

impl Gap {
    pub fn between(objective: Number, bound: Number) -> Self {
        let absolute = match (objective, bound) {
            (Number::Int(objective), Number::Int(bound)) => objective.abs_diff(bound) as f64,
            _ => (objective.real() - bound.real()).abs(),
        };
        Self { absolute, relative: absolute / objective.real().abs().max(1.0) }
    }

    /// Whether at least one of the two limits is met.
    pub fn is_within(self, limits: Self) -> bool {
        self.absolute <= limits.absolute || self.relative <= limits.relative
    }
}
