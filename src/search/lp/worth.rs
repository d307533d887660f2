//! Judging what the relaxation is worth to a search, as the ticks that it may take for each tick of
//! other work.
//!
//! The best sign is the part of the gap that its bound closes: the gap from the bound of propagation
//! alone up to the incumbent. Below about 90% it seldom pays, and above that it often decides.

/// The rate of a relaxation that has shown no promise.
const LEAST_RATE: f64 = 0.02;
/// That of a linear model, until there is a bound and an incumbent to judge by.
const LINEAR_RATE: f64 = 3.0;
/// Nothing else bounds a continuous cost well, so its rate is fixed: the second in a linear model.
const FLOAT_RATES: [f64; 2] = [3.0, 30.0];
/// Until each level has been solved at the root, the rate is raised by the first of these, and by up
/// to the second as the bound closes the first half of the gap.
const TRIAL_RATES: [f64; 2] = [0.05, 0.25];
/// The raise while there is no solution, when the root may well show that none exists.
const UNSOLVED_TRIAL_RATE: f64 = 0.15;
/// A short search can't afford a trial, so that raise is reached only after so many ticks.
const TRIAL_RAMP: f64 = 200e6;
/// The rate that the closed part of the gap earns is a sum of its powers: a steep one, and a mild
/// one. Each is given by its factor and its exponent.
const EARNINGS: [(f64, i32); 2] = [(20.0, 20), (0.6, 2)];
/// Each conflict weighs this much less than the next.
const CONFLICT_DECAY: f64 = 0.999;
/// It is credited with half of so many conflicts before the first.
const PRIOR_CONFLICTS: f64 = 60.0;

#[derive(Default)]
pub(super) struct Worth {
    /// Whether the model is nearly all sums and clauses, with an objective.
    pub is_linear: bool,
    /// Whether the cost is a continuous float.
    pub has_float_cost: bool,
    /// Whether each level has been solved at the root.
    pub is_explored: bool,
    /// The cost's lower bound before the first solve.
    pub propagated_bound: f64,
    /// The best of the relaxation's at the root.
    pub root_bound: Option<f64>,
    /// The incumbent's cost.
    pub incumbent: Option<f64>,
    /// Recent conflicts while it was in use.
    pub conflicts: f64,
    /// Those of them that followed its inferences.
    pub own_conflicts: f64,
}

impl Worth {
    pub fn note_conflict(&mut self, is_own: bool) {
        self.conflicts = CONFLICT_DECAY * self.conflicts + 1.0;
        self.own_conflicts = CONFLICT_DECAY * self.own_conflicts + f64::from(is_own);
    }

    /// The part of the gap that the bound has closed.
    pub fn closed(&self) -> Option<f64> {
        let gap = (self.incumbent? - self.propagated_bound).max(1.0);
        Some(((self.root_bound? - self.propagated_bound) / gap).clamp(0.0, 1.0))
    }

    pub fn rate(&self, now: u64) -> f64 {
        if self.has_float_cost {
            return FLOAT_RATES[usize::from(self.is_linear)];
        }
        let closed = match self.closed() {
            None if self.is_linear => return LINEAR_RATE,
            closed => closed.unwrap_or(0.0),
        };
        let trial = match self.is_explored {
            true => 0.0,
            false if self.incumbent.is_none() => UNSOLVED_TRIAL_RATE,
            false => TRIAL_RATES[0] + TRIAL_RATES[1] * (2.0 * closed).min(1.0),
        };
        let earned: f64 = EARNINGS.iter().map(|&(factor, power)| factor * closed.powi(power)).sum();
        // A good bound at the root is of little use if propagation is first to fail at the nodes.
        let own_part =
            (self.own_conflicts + PRIOR_CONFLICTS / 2.0) / (self.conflicts + PRIOR_CONFLICTS);
        LEAST_RATE + trial * (now as f64 / TRIAL_RAMP).min(1.0) + own_part * earned
    }
}
