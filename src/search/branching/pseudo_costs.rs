//! Reliability branching (Achterberg, Koch and Martin, *Branching Rules Revisited*).
//!
//! A column's pseudo-costs are what moving it by one unit has added to the relaxation's cost, in
//! each direction. Until they rest on enough cases, the simplex tries both directions.

use super::fractional::Fractional;
use crate::engine::State;
use crate::relaxation::{Level, Relaxation};

/// Keeps a direction without any gain from hiding the other's.
pub(super) const LEAST_GAIN: f64 = 1e-6;
/// A pseudo-cost is trusted once it is the mean of so many gains.
const RELIABLE_COUNT: f64 = 2.0;
/// A trial of one direction stops after so many pivots.
const TRIAL_PIVOTS: u64 = 20;
/// The choice is made once so many candidates in a row haven't beaten the best.
const LOOKAHEAD: u32 = 4;

#[derive(Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        (self.sum, self.count) = (self.sum + value, self.count + 1.0);
    }

    fn get(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

/// The decision whose gain the next solve will show.
struct Pending {
    column: Fractional,
    goes_up: bool,
    cost_before: f64,
}

#[derive(Default)]
pub(super) struct PseudoCosts {
    /// By column: down, and up.
    gains: Vec<[Mean; 2]>,
    /// Over all columns, for those that have none of their own.
    overall: [Mean; 2],
    pending: Option<Pending>,
    /// Of the relaxation whose columns they are.
    level: Option<Level>,
}

fn score([down, up]: [f64; 2]) -> f64 {
    down.max(LEAST_GAIN) * up.max(LEAST_GAIN)
}

impl PseudoCosts {
    /// Hears of the relaxation's cost after the last decision. At a conflict, that is the cutoff.
    pub fn note_cost(&mut self, cost: Option<f64>) {
        if let (Some(Pending { column, goes_up, cost_before }), Some(cost)) =
            (self.pending.take(), cost)
        {
            self.record(column, goes_up, cost - cost_before);
        }
    }

    fn record(&mut self, column: Fractional, goes_up: bool, gain: f64) {
        let per_unit = gain.max(0.0) / column.distance(goes_up);
        self.gains[column.index][usize::from(goes_up)].add(per_unit);
        self.overall[usize::from(goes_up)].add(per_unit);
    }

    /// What rounding a column down and up is expected to add to the cost.
    pub fn estimate(&self, column: Fractional) -> [f64; 2] {
        [false, true].map(|goes_up| {
            let side = usize::from(goes_up);
            let own = self.gains.get(column.index).and_then(|gains| gains[side].get());
            own.or(self.overall[side].get()).unwrap_or(1.0) * column.distance(goes_up)
        })
    }

    /// The candidate that raises the cost most in both directions, and whether it goes up first.
    pub fn choose(
        &mut self,
        candidates: &mut [Fractional],
        relaxation: &mut dyn Relaxation,
        state: &mut State,
    ) -> (Fractional, bool) {
        if self.level != Some(relaxation.level()) {
            let gains = vec![Default::default(); relaxation.solution().values.len()];
            *self = Self { gains, level: Some(relaxation.level()), ..Self::default() };
        }
        candidates.sort_by_cached_key(|&it| std::cmp::Reverse(score(self.estimate(it)).to_bits()));
        let cost_before = relaxation.solution().cost;
        let (mut best, mut best_gains, mut trials_in_vain) = (candidates[0], [0.0; 2], 0);
        for (rank, &column) in candidates.iter().enumerate() {
            let mut gains = self.estimate(column);
            if self.gains[column.index].iter().any(|it| it.count < RELIABLE_COUNT) {
                for goes_up in [true, false] {
                    let Some(cost) =
                        relaxation.try_rounding(column.index, goes_up, TRIAL_PIVOTS, state)
                    else {
                        // Its conflict comes at once, and is learnt.
                        return (column, goes_up);
                    };
                    gains[usize::from(goes_up)] = cost - cost_before;
                    self.record(column, goes_up, cost - cost_before);
                }
            }
            trials_in_vain += 1;
            if rank == 0 || score(gains) > score(best_gains) {
                (best, best_gains, trials_in_vain) = (column, gains, 0);
            }
            if trials_in_vain >= LOOKAHEAD {
                break;
            }
        }
        let goes_up = best_gains[1] <= best_gains[0];
        self.pending = Some(Pending { column: best, goes_up, cost_before });
        (best, goes_up)
    }
}
