//! The settings that no flag reaches.

use std::time::Duration;

use crate::engine::{RUNS_BEFORE_CREEP_CHECK, ReductionSchedule};
use crate::lower;
use crate::sharing::memory_in_use;

/// What users have no reason to set, and tests vary.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    pub lowering: lower::Settings,
    pub reductions: ReductionSchedule,
    pub runs_before_creep_check: u64,
    /// Conflicts soon count through a narrower domain, so its integer keeps its place in the order.
    pub least_deferred_width: u64,
    /// The strategies' budgets of conflicts are multiples of this.
    pub restart_scale: u64,
    /// The least work in a strategy's turn.
    pub ticks_per_turn: u64,
    /// A search counts as stagnant only once it has gone so long without a better solution.
    pub ticks_before_stagnation: u64,
    /// Mostly 10 to 30 ms.
    pub ticks_per_round: u64,
    /// A rank sends each neighbour a packet so often.
    pub packet_period: Duration,
    /// After so many neighbourhoods in a row have failed, the incumbent is taken for a local optimum.
    pub stalling_failures: u64,
    /// Each multiplier from the simplex is made wrong by up to this part of itself.
    pub dual_noise: f64,
    pub memory_in_use: fn() -> u64,
    /// What the strategy `scripted` proposes. Without a script it doesn't run.
    #[cfg(test)]
    pub script: Option<crate::local::script::Script>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            lowering: Default::default(),
            reductions: Default::default(),
            runs_before_creep_check: RUNS_BEFORE_CREEP_CHECK,
            least_deferred_width: 1000,
            restart_scale: 100,
            ticks_per_turn: 200_000,
            ticks_before_stagnation: 20_000_000,
            ticks_per_round: 1_000_000,
            packet_period: Duration::from_millis(20),
            stalling_failures: 50,
            dual_noise: 0.0,
            memory_in_use,
            #[cfg(test)]
            script: None,
        }
    }
}
