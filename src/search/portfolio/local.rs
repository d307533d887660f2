//! The strategies that need no engine: `local` on any model, `routes` and `schedules`.

use fastrand::Rng;

use super::proposing;
use super::subsolver::Started;
use super::table::Strategy;
use crate::local::{LocalSearch, Method, Proposer, Routing, Scheduling, repair_warm_start};
use crate::search::job::Job;
use crate::search::worker::Worker;
use crate::sharing::{Link, Statistics, Stop, Technique};

/// Before the engine is built, the search on routes gets 1,000 ticks for each variable and constraint to
/// find a solution, and that on a schedule 20, since dispatching mostly succeeds at once or not at all.
/// Once one has a solution, it goes on for 100 each. Raising these gives a better first answer, and
/// delays every proof.
const TICKS_TO_FIND_ROUTES: u64 = 1_000;
const TICKS_TO_FIND_SCHEDULE: u64 = 20;
const TICKS_TO_IMPROVE: u64 = 100;

fn search<'a, M: Method<'a>>(job: Job<'a>, worker: usize) -> Option<LocalSearch<'a, M>> {
    LocalSearch::new(
        job.landscape?,
        Rng::with_seed(job.options.seed.wrapping_add((worker as u64) << 32)),
    )
}

pub(super) fn start<'a, M: Method<'a> + 'a>(worker: &mut Worker<'a>) -> Started<'a> {
    proposing::start(search::<M>(worker.job(), worker.number())?, worker)
}

/// Offers first solutions while there is no engine yet. Building one takes seconds on a large model, and
/// these searches need milliseconds. Floats have to wait, since the engine's LP finds their values.
pub fn head_start(job: Job, link: &mut Link, work: &mut Statistics) -> Result<(), Stop> {
    if job.model.has_floats() || job.lists_solutions() {
        return Ok(());
    }
    let routes = ("routes", TICKS_TO_FIND_ROUTES);
    if job.model.search.hints().next().is_none() {
        run_ahead::<Routing>(routes, job, link, work)?;
        return run_ahead::<Scheduling>(("schedules", TICKS_TO_FIND_SCHEDULE), job, link, work);
    }
    // A plan built from nothing would take the warm start's place, so only routes that start from it run.
    if !mend_warm_start(job, link, work)? && job.landscape.is_some_and(Routing::starts_warm) {
        run_ahead::<Routing>(routes, job, link, work)?;
    }
    Ok(())
}

/// Returns whether that has given a solution.
fn mend_warm_start(job: Job, link: &mut Link, work: &mut Statistics) -> Result<bool, Stop> {
    let landscape = job.landscape.filter(|_| job.options.allows("local"));
    let Some(step) =
        landscape.and_then(|it| repair_warm_start(it, Rng::with_seed(job.options.seed)))
    else {
        return Ok(false);
    };
    work.local_moves += step.moves;
    let solution = step.proposal.and_then(|it| job.checked(it, Some(Strategy::id("local"))));
    solution.map_or(Ok(false), |it| link.offer(it, *work).map(|_| true))
}

fn run_ahead<'a, M: Method<'a>>(
    (name, ticks_to_find): (&str, u64),
    job: Job<'a>,
    link: &mut Link,
    work: &mut Statistics,
) -> Result<(), Stop> {
    let Some(mut search) = search::<M>(job, link.number()).filter(|_| job.options.allows(name))
    else {
        return Ok(());
    };
    let (size, finder) =
        ((job.model.domains.len() + job.model.constraints.len()) as u64, Strategy::id(name));
    let (mut ticks, mut end) = (0, ticks_to_find * size);
    while ticks < end && !link.is_over() {
        let step = search.step(job.tuning.ticks_per_turn.min(end - ticks));
        ticks += step.ticks.max(1);
        work.local_moves += step.moves;
        if let Some(solution) = step.proposal.and_then(|it| job.checked(it, Some(finder))) {
            if !work.techniques.contains(Technique::Strategy(finder)) {
                end = ticks + TICKS_TO_IMPROVE * size;
            }
            work.techniques.insert(Technique::Strategy(finder));
            link.offer(solution, *work)?;
        }
        // In rounds, a report would wait for the others to build their engines.
        if !job.options.deterministic {
            link.report(0, *work)?;
        }
    }
    Ok(())
}
