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
    /// Only an integer whose domain is at least this wide is ever moved to the back of the
    /// branching order. Conflicts soon get through a narrower one value by value. Lowering this
    /// disturbs the model's own order more often.
    pub least_deferred_width: u64,
    /// The unit of every strategy's budget of conflicts. Raising it makes all runs longer, and
    /// restarts rarer.
    pub restart_scale: u64,
    /// The shortest turn of a strategy. Lowering it lets the shares react sooner, but every change
    /// of strategy disturbs the activities.
    pub ticks_per_turn: u64,
    /// `lns-plateau` waits for this many ticks. Lowering it makes short searches pay for its scout.
    pub ticks_before_plateaus: u64,
    /// The length of a deterministic round, which mostly takes 10 to 30 ms. With longer rounds the
    /// workers wait for each other less often, but hear each other's news later.
    pub ticks_per_round: u64,
    /// The time between two packets from a rank to a neighbour. A shorter one spreads news sooner,
    /// for more traffic.
    pub packet_period: Duration,
    /// After this many neighbourhoods in a row have failed, the incumbent is taken for a local
    /// optimum, and a team also starts from its runners-up. Lowering it does that sooner.
    pub stalling_failures: u64,
    /// A neighbourhood that frees less than this part of the decisions assumes all others at once. That saves
    /// most of its propagation. In a larger one, the nogoods on the kept decisions help the proof.
    pub small_neighbourhood: f64,
    /// Tests make each multiplier from the simplex wrong by up to this fraction of itself, to show
    /// that no inference depends on their accuracy.
    pub dual_noise: f64,
    /// A model counts as **linear** if this part of its constraints are unconditional sums or clauses. Its LP
    /// then gets most of the time from the start, and presolve takes variables out. Lowering this does that
    /// for more models, including some whose hard part the LP can't see.
    pub linear_part: f64,
    /// The search starts again once the root has fixed this part of the LP's integers, and at least this
    /// many. A new start loses the nogoods, the cuts and the tree, so with less it pays less often.
    pub shrinking: (f64, usize),
    /// Reads the process's memory in bytes. Tests replace it to fake a shortage.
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
            ticks_before_plateaus: 20_000_000,
            ticks_per_round: 1_000_000,
            packet_period: Duration::from_millis(20),
            stalling_failures: 50,
            small_neighbourhood: 0.15,
            dual_noise: 0.0,
            linear_part: 0.9,
            shrinking: (0.5, 200),
            memory_in_use,
            #[cfg(test)]
            script: None,
        }
    }
}
