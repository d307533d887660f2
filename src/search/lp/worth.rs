//! Decides how much time the LP deserves. The answer is a **rate**: the ticks that the LP may take
//! for each tick of other work. A rate of 0.02 is about 2% of the search, and 3 is 75%.
//!
//! An LP makes each node far dearer, and pays only if it saves more nodes than that. The best sign
//! is how much of the gap its root bound closes. If propagation alone gives a cost of at least 0,
//! the LP at least 90, and the incumbent costs 100, then it has **closed** 90%. Below about that it
//! seldom pays, and above it often decides the search.
//!
//! The rate adds up a small floor, a trial that lasts until the root's bound is known, and what
//! that bound earns. That follows its **odds**: what it closes over what it leaves, here about 9 to 1.

/// Even an LP that has shown no promise gets 2%, since a better incumbent may yet show that its
/// bound is close. Raising this slows every model that has no use for an LP.
const LEAST_RATE: f64 = 0.02;
/// A linear model is likely to suit the LP, so that starts as strong, with 75% of the time. This
/// holds until there is a bound and an incumbent to judge by. Below `STRONG_RATE`, such a model
/// would start without the LP at most of its nodes.
const LINEAR_RATE: f64 = 3.0;
/// Nothing else bounds a continuous cost well, so there the LP isn't judged. It gets a rate of 3,
/// or 30 in a linear model. Lowering these gives more time to strategies that can hardly prove
/// anything about that cost.
const FLOAT_RATES: [f64; 2] = [3.0, 30.0];
/// A bound can't be judged before it is known. So until each level has been solved at the root, the
/// rate is 0.05 higher. Raising this finds a useful LP sooner, and wastes more on a useless one.
const TRIAL_RATE: f64 = 0.05;
/// The trial's rate while there is no solution, and so no gap to judge by: during the first 200 million ticks,
/// and after them. It is higher than the 0.05 above, and takes only 20 million ticks to get there, because a
/// plain shortage shows at the root, while learning may need minutes for it. Raising the rates finds such
/// proofs sooner, and delays the first solution of other models.
const UNSOLVED_TRIAL_RATES: [f64; 2] = [0.6, 0.15];
const UNSOLVED_RAMP: f64 = 20e6;
/// A search that ends quickly would only be delayed by a trial. So the trial's rate grows from zero
/// to its full value over the first 200 million ticks, which is a few seconds. Lowering this tries
/// the LP sooner, at the expense of easy models.
const TRIAL_RAMP: f64 = 200e6;
/// The odds stay below 30, so the other strategies keep 3% of the time even if the bound is tight.
const MOST_ODDS: f64 = 30.0;
/// Where propagation sees more than the LP does, the odds count for less. If the LP causes half of the conflicts:
///
/// | Closed | 50% | 80% | 90% | 95% | 100% |
/// | --- | --- | --- | --- | --- | --- |
/// | Earns | 0.2 | 0.7 | 1.4 | 2.3 | 6 |
///
/// Raising this makes the LP strong at a looser bound.
const RATE_PER_ODDS: f64 = 0.4;
/// Each conflict counts 0.999 times as much as the next, so the counts cover about the last 1,000.
/// Lowering this follows a change in the search sooner, with more noise.
const CONFLICT_DECAY: f64 = 0.999;
/// Prior: assume that the LP caused 30 of 60 conflicts. Without it, a few early conflicts of
/// propagation would take away the time that the LP needs to cause any. Raising this takes more
/// evidence to move the LP's share from a half.
const PRIOR_CONFLICTS: f64 = 60.0;

#[derive(Default)]
pub(super) struct Worth {
    /// Whether the model is nearly all sums and clauses, with an objective.
    pub is_linear: bool,
    /// Whether the LP has yet to get far beyond the root.
    pub is_on_trial: bool,
    /// Whether the cost is a continuous float.
    pub has_float_cost: bool,
    /// Whether an earlier LP has fixed so much that the search has started again. That is proof enough.
    pub has_shrunk: bool,
    /// Whether each level has been solved at the root, which ends the trial.
    pub is_explored: bool,
    /// The cost's lower bound from propagation alone, before the LP's first solve.
    pub propagated_bound: f64,
    /// The highest bound that the LP has given at the root.
    pub root_bound: Option<f64>,
    /// The incumbent's cost.
    pub incumbent: Option<f64>,
    /// A decaying count of the conflicts while the LP was in use.
    pub conflicts: f64,
    /// Those of them at a node where the LP had just pruned or failed.
    pub own_conflicts: f64,
}

impl Worth {
    pub fn note_conflict(&mut self, is_own: bool) {
        self.conflicts = CONFLICT_DECAY * self.conflicts + 1.0;
        self.own_conflicts = CONFLICT_DECAY * self.own_conflicts + f64::from(is_own);
    }

    /// The fraction of the gap that the root's bound has closed. `None` until there is both a bound
    /// and an incumbent.
    fn closed(&self) -> Option<f64> {
        let gap = (self.incumbent? - self.propagated_bound).max(1.0);
        Some(((self.root_bound? - self.propagated_bound) / gap).clamp(0.0, 1.0))
    }

    /// The ticks that the LP may take for each tick of other work, after `now` ticks in all.
    pub fn rate(&self, now: u64) -> f64 {
        if self.has_float_cost || self.has_shrunk {
            return FLOAT_RATES[usize::from(self.is_linear)];
        }
        let closed = match self.closed() {
            None if self.is_linear => return LINEAR_RATE,
            closed => closed.unwrap_or(0.0),
        };
        let (trial, ramp) = match self.incumbent {
            _ if self.is_explored => (0.0, TRIAL_RAMP),
            None => (UNSOLVED_TRIAL_RATES[usize::from(now > TRIAL_RAMP as u64)], UNSOLVED_RAMP),
            Some(_) => (TRIAL_RATE, TRIAL_RAMP),
        };
        let odds = closed / (1.0 - closed + 1.0 / MOST_ODDS);
        let least = LEAST_RATE + trial * (now as f64 / ramp).min(1.0);
        // A linear model has no constraint that the LP can't see.
        if self.is_linear {
            return odds.max(if self.is_on_trial { LINEAR_RATE } else { least });
        }
        // A good bound at the root is of little use if propagation is first to fail at the nodes.
        // So the earnings are scaled by the LP's share of the recent conflicts.
        let own_part =
            (self.own_conflicts + PRIOR_CONFLICTS / 2.0) / (self.conflicts + PRIOR_CONFLICTS);
        least + RATE_PER_ODDS * own_part * odds
    }
}
