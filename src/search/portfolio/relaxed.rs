//! The strategies that branch on the LP's solution. They have turns only while the LP has credit.

use super::subsolver::{Started, Subsolver};
use crate::search::branching::{Brancher, Dive};
use crate::search::runs::Runs;
use crate::search::worker::{Run, Worker};
use crate::sharing::Stop;

/// A dive gets a tenth of the tuning's `restart_scale` in conflicts, as it is meant to go straight
/// down. A smaller divisor lets it repair more mistakes, for fewer dives.
const DIVE_DIVISOR: u64 = 10;
const DIVES: [Dive; 4] = [Dive::Up, Dive::Nearest, Dive::Cheapest, Dive::Guided];
/// Dives take these in turn. Rounding every fourth fractional column at once needs far fewer solves, and
/// rounding every 50th gives better solutions.
const COLUMNS_PER_ROUNDING: [usize; 3] = [4, 12, 50];

/// The Luby unit of `lp-branching`, in multiples of the tuning's `restart_scale`. Each restart has
/// to solve the LPs on the way down again, so a lower one spends more of the time on that.
const BRANCHING_SCALE: u64 = 4;

/// Branch and bound by pseudo-costs.
pub(super) fn branching(worker: &Worker) -> Started<'static> {
    let scale = BRANCHING_SCALE * worker.job().tuning.restart_scale;
    Some(Box::new(Relaxed(Runs::luby(Brancher::PseudoCosts, scale))))
}

/// Branching by conflict activity, towards the LP's solution.
pub(super) fn guided(worker: &Worker) -> Started<'static> {
    Some(Box::new(Relaxed(Runs::luby(Brancher::Guided, worker.job().tuning.restart_scale))))
}

pub(super) fn diving() -> Started<'static> {
    Some(Box::new(Diving::default()))
}

/// Does the `work`, and notes that the strategy has had an effect if it made any decision. That is
/// noted even if the work ends the search.
fn noting(
    worker: &mut Worker,
    work: impl FnOnce(&mut Worker) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let earlier = worker.engine().counters.decisions;
    let outcome = work(worker);
    worker.note_effect_if(worker.engine().counters.decisions > earlier);
    outcome
}

/// Complete search.
struct Relaxed<'a>(Runs<'a>);

impl Subsolver for Relaxed<'_> {
    fn is_ready(&self, worker: &Worker) -> bool {
        worker.can_afford_lp()
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        noting(worker, |worker| self.0.attempt(worker))
    }
}

/// Short runs that round one column after another, by each rule in turn.
#[derive(Default)]
struct Diving {
    dives: usize,
}

impl Subsolver for Diving {
    fn is_ready(&self, worker: &Worker) -> bool {
        worker.can_afford_lp()
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        let pace = COLUMNS_PER_ROUNDING[self.dives % COLUMNS_PER_ROUNDING.len()];
        let brancher = Brancher::Dive(DIVES[self.dives % DIVES.len()], pace);
        self.dives += 1;
        let conflicts = worker.job().tuning.restart_scale.div_ceil(DIVE_DIVISOR);
        let run = Run { takes_steps: false, ..Run::new(brancher, conflicts) };
        noting(worker, |worker| worker.attempt(run).map(drop))
    }
}
