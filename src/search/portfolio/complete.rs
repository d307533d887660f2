//! The strategies that search the whole problem without an LP, restarting on a Luby schedule.

use super::subsolver::{Started, Subsolver};
use crate::search::branching::Brancher;
use crate::search::runs::Runs;
use crate::search::worker::{Phases, Worker};
use crate::sharing::Stop;

/// The Luby unit of `stable`, in multiples of the tuning's `restart_scale`. Workers take these in
/// turn, so that two with the same role restart at different rates.
const STABLE_SCALES: [u64; 3] = [4, 1, 16];

/// One run of `stable` in five ignores the incumbent, and goes on where the search last was. More of them
/// find solutions far from the incumbent sooner, and those near it later.
const UNGUIDED_CHANCE: f64 = 0.2;

/// Follows the model's annotation, if it has one.
pub(super) fn annotation<'a>(worker: &Worker<'a>) -> Started<'a> {
    let plan = &worker.job().model.search;
    (plan.branches() || !plan.neighbourhoods.is_empty())
        .then(|| Box::new(Runs::annotation(worker.job())) as _)
}

/// Branches by conflict activity, towards the incumbent. It applies to every model.
pub(super) fn stable<'a>(worker: &Worker<'a>) -> Box<dyn Subsolver + 'a> {
    // An annotation that doesn't branch may still have a warm start, which `stable` then follows.
    let branches = worker.job().model.search.branches();
    let brancher = if branches { Brancher::Activity } else { Brancher::Annotation };
    let scale = STABLE_SCALES[worker.number() % STABLE_SCALES.len()];
    Box::new(Stable(Runs::luby(brancher, scale * worker.job().tuning.restart_scale)))
}

/// Branches on the order of the machines' tasks.
pub(super) fn orders<'a>(worker: &Worker<'a>) -> Started<'a> {
    worker
        .has_orders()
        .then(|| Box::new(Runs::luby(Brancher::Orders, worker.job().tuning.restart_scale)) as _)
}

/// Branches in a new random order on each run, until there is a first solution.
pub(super) fn diverse<'a>(worker: &Worker<'a>) -> Started<'a> {
    Some(Box::new(Diverse(Runs::luby(Brancher::Diverse, worker.job().tuning.restart_scale))))
}

impl Subsolver for Runs<'_> {
    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        self.attempt(worker)
    }
}

struct Stable<'a>(Runs<'a>);

impl Subsolver for Stable<'_> {
    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        self.0.phases = match worker.has_guide() {
            false => Phases::Reset,
            true if worker.context().rng.f64() < UNGUIDED_CHANCE => Phases::Saved,
            true => Phases::Guided,
        };
        self.0.attempt(worker)
    }
}

struct Diverse<'a>(Runs<'a>);

impl Subsolver for Diverse<'_> {
    fn is_ready(&self, worker: &Worker) -> bool {
        !worker.has_incumbent()
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        self.0.attempt(worker)
    }
}
