//! Reliability branching (Achterberg, Koch and Martin, *Branching Rules Revisited*).
//!
//! A column's two pseudo-costs are how much the LP's cost has risen, on average, per unit that the
//! column was rounded down or up. While they have too few samples, we use strong branching: a few
//! pivots of the simplex try each direction.

use std::rc::Rc;

use super::fractional::Fractional;
use crate::engine::{Atom, State};
use crate::relaxation::{Level, Relaxation};
use crate::simplex::Basis;

/// A column's score is the product of its two gains. Each counts as at least this, so that a gain
/// of zero doesn't hide the other.
pub(super) const LEAST_GAIN: f64 = 1e-6;
/// A pseudo-cost is trusted once it has 2 samples. Raising this means more strong branching: better
/// choices at dearer nodes.
const RELIABLE_COUNT: f64 = 2.0;
/// Strong branching stops after 20 pivots in each direction. More give a truer gain, and cost more.
const TRIAL_PIVOTS: u64 = 20;
/// We stop once 4 candidates in a row haven't beaten the best. They are sorted by their estimates,
/// so a higher limit mostly pays for trying poor ones.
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
#[derive(Clone, Copy)]
pub(in crate::search) struct Pending {
    column: Fractional,
    goes_up: bool,
    cost_before: f64,
    level: Level,
}

/// A decision that may be taken much later, with what it then tells of the pseudo-costs.
#[derive(Clone)]
pub struct Branch {
    pub atom: Atom,
    pub(in crate::search) pending: Option<Pending>,
    /// The LP's basis before the decision.
    pub basis: Option<Rc<Basis>>,
}

impl std::ops::Not for Branch {
    type Output = Self;

    fn not(self) -> Self {
        Self {
            atom: !self.atom,
            pending: self.pending.map(|it| Pending { goes_up: !it.goes_up, ..it }),
            ..self
        }
    }
}

#[derive(Default)]
pub struct PseudoCosts {
    /// For each column, its gain per unit downwards and upwards.
    gains: Vec<[Mean; 2]>,
    /// Over all columns, for those that have none of their own.
    overall: [Mean; 2],
    pending: Option<Pending>,
    /// The level of the LP that the column numbers refer to. At another level, all is forgotten.
    level: Option<Level>,
}

fn score([down, up]: [f64; 2]) -> f64 {
    down.max(LEAST_GAIN) * up.max(LEAST_GAIN)
}

impl PseudoCosts {
    /// Takes the LP's cost after the last decision, as a sample for that column. `None` drops the
    /// sample.
    pub fn note_cost(&mut self, cost: Option<f64>) {
        if let (Some(Pending { column, goes_up, cost_before, level }), Some(cost)) =
            (self.pending.take(), cost)
            && Some(level) == self.level
        {
            self.record(column, goes_up, cost - cost_before);
        }
    }

    /// The decision that has just been chosen won't be taken now.
    pub fn put_off(&mut self, atom: Atom, relaxation: Option<&mut Relaxation>) -> Branch {
        let basis = relaxation.filter(|_| self.pending.is_some()).map(|it| it.save_basis().into());
        Branch { atom, pending: self.pending.take(), basis }
    }

    /// A decision that was put off is taken.
    pub fn take_up(&mut self, branch: Branch, relaxation: &mut Relaxation) {
        self.pending = branch.pending.filter(|it| it.level == relaxation.level());
        branch.basis.filter(|_| self.pending.is_some()).inspect(|it| relaxation.restore_basis(it));
    }

    fn record(&mut self, column: Fractional, goes_up: bool, gain: f64) {
        let per_unit = gain.max(0.0) / column.distance(goes_up);
        self.gains[column.index][usize::from(goes_up)].add(per_unit);
        self.overall[usize::from(goes_up)].add(per_unit);
    }

    /// What rounding a column down and up is expected to add to the cost.
    pub(super) fn estimate(&self, column: Fractional) -> [f64; 2] {
        [false, true].map(|goes_up| {
            let side = usize::from(goes_up);
            let own = self.gains.get(column.index).and_then(|gains| gains[side].get());
            own.or(self.overall[side].get()).unwrap_or(1.0) * column.distance(goes_up)
        })
    }

    /// The candidate that raises the cost most in both directions, and whether it goes up first.
    pub(super) fn choose(
        &mut self,
        candidates: &mut [Fractional],
        relaxation: &mut Relaxation,
        state: &mut State,
    ) -> (Fractional, bool) {
        if self.level != Some(relaxation.level()) {
            let gains = vec![Default::default(); relaxation.solution().values.len()];
            *self = Self { gains, level: Some(relaxation.level()), ..Self::default() };
        }
        candidates.sort_by_cached_key(|&it| std::cmp::Reverse(score(self.estimate(it)).to_bits()));
        let cost_before = relaxation.solution().cost;
        let (mut best, mut best_gains, mut trials_in_vain) = (candidates[0], [0.0; 2], 0);
        let mut basis = None;
        for (rank, &column) in candidates.iter().enumerate() {
            let mut gains = self.estimate(column);
            if self.gains[column.index].iter().any(|it| it.count < RELIABLE_COUNT) {
                for goes_up in [true, false] {
                    // From the last trial's basis, a few pivots wouldn't even get back to the node's cost.
                    let basis = basis.get_or_insert_with(|| relaxation.save_basis());
                    let cost = relaxation.try_rounding(column.index, goes_up, TRIAL_PIVOTS, state);
                    relaxation.restore_basis(basis);
                    let Some(cost) = cost else {
                        // This direction is infeasible. Deciding it gives a conflict at once, which
                        // the engine learns.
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
        self.pending =
            Some(Pending { column: best, goes_up, cost_before, level: relaxation.level() });
        (best, goes_up)
    }
}
