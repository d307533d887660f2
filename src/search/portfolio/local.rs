//! `local`: local search on the model's flow.

use super::proposing;
use super::subsolver::Started;
use crate::local::LocalSearch;
use crate::search::worker::Worker;

pub(super) fn start<'a>(worker: &mut Worker<'a>) -> Started<'a> {
    let job = worker.job();
    let representatives =
        job.model.variables().map(|it| job.presolved.representative(it)).collect();
    let rng =
        fastrand::Rng::with_seed(job.options.seed.wrapping_add((worker.number() as u64) << 32));
    proposing::start(LocalSearch::new(job.landscape?, representatives, rng)?, worker)
}
