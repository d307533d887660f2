//! Runs a thread for each role, until one ends the search.

use std::convert::Infallible;
use std::thread::{self, Scope};

use super::roles::{Role, roles};
use super::witness::witness;
use crate::model::Pair;
use crate::search::{
    ConstraintGraph, Family, Job, Options, Portfolio, Runs, Strategy, Worker, cut_levels, describe,
    head_start, lower_job, on_restart,
};
use crate::sharing::ranks::Relay;
use crate::sharing::{
    Conclusion, Link, Observer, Seating, Shared, SolveError, Statistics, Status, Stop,
};

/// More workers would only repeat each other, and each holds an engine of its own.
pub const MOST_WORKERS: usize = 64;
/// Workers are started only while their engines fit in half of the memory limit, which leaves the
/// rest for what they learn. Raising this starts more, but they may have to retire early.
const STARTING_PART: f64 = 0.5;

/// How many of the `wanted` workers fit, by the size of a trial engine.
fn affordable_workers(job: Job, wanted: usize) -> usize {
    let Some(limit) = job.options.memory_limit.filter(|_| wanted > 1) else { return wanted };
    let before = (job.tuning.memory_in_use)();
    let _trial = lower_job(job);
    let size = (job.tuning.memory_in_use)().saturating_sub(before).max(1);
    let room = ((STARTING_PART * limit as f64) as u64).saturating_sub(before);
    (room / size).clamp(1, wanted as u64) as usize
}

/// The first worker runs on the calling thread. A worker's panic is resumed once all have ended.
///
/// No inference may cut off the `known` solutions. The conclusion holds only within the bounds
/// that unbounded variables are given.
pub(super) fn search(
    job: Job,
    known: &[Vec<Pair>],
    observer: &mut dyn Observer,
) -> Result<Conclusion, SolveError> {
    let may_be_gone = job.presolved.is_reduced() || job.start.is_some();
    let witnesses = known.iter().map(|it| witness(job, it));
    let witnesses =
        witnesses.filter(|it| !(may_be_gone && matches!(it, Err(SolveError::NotASolution))));
    let witnesses = &witnesses.collect::<Result<Vec<_>, _>>()?;
    let job = Job { witnesses, ..job };
    let workers = affordable_workers(job, job.options.threads.clamp(1, MOST_WORKERS));
    let membership = job.options.ticket.as_ref().and_then(|ticket| ticket.redeem());
    let (rank, first_number, total, neighbours) = (membership.as_ref())
        .map_or((0, 0, workers, 0), |it| {
            (it.rank, it.first_worker, it.total_workers, it.channels.len())
        });
    let roles = roles(job, first_number..first_number + workers, total);
    let options: &[Options] = &Vec::from_iter(roles.iter().map(|role| role.options(job)));
    let job_of = |index: usize| Job { options: &options[index], ..job };
    if job.options.threads > 1 {
        log::info!("using {} of the {} threads allowed", roles.len(), job.options.threads);
    }
    // A lone worker repeats anyway.
    let has_rounds = job.options.deterministic && roles.len() > 1;
    let ticks_per_round = has_rounds.then_some(job.tuning.ticks_per_round);
    let seating = Seating { workers: roles.len(), neighbours, first_number, ticks_per_round };
    let (shared, graph) = (&job.share(seating, observer), &ConstraintGraph::default());
    let period = job.tuning.packet_period;
    let relay = Relay { model: job.model, presolved: &job.presolved.model, shared, period };
    thread::scope(|scope| {
        if let Some(membership) = membership {
            start(scope, "relay".into(), shared, move || relay.run(membership));
        }
        for (index, &role) in roles.iter().enumerate().skip(1) {
            let work = move || work(job_of(index), shared, graph, index, role);
            start(scope, format!("worker {index}"), shared, work);
        }
        let _guard = EndOnPanic(shared);
        work(job_of(0), shared, graph, 0, roles[0]);
    });
    log::debug!("techniques with an effect: {}", describe(shared.techniques()));
    let conclusion = shared.conclude()?;
    // What follows from a search is for the first rank to work out.
    let nothing = Conclusion {
        status: Status::Incomplete,
        incumbent: None,
        is_proved: false,
        is_undecided: false,
        restart: None,
    };
    Ok(if rank == 0 { conclusion } else { nothing })
}

fn start<'scope>(
    scope: &'scope Scope<'scope, '_>,
    name: String,
    shared: &'scope Shared<'_>,
    task: impl FnOnce() + Send + 'scope,
) {
    let guarded = move || {
        let _guard = EndOnPanic(shared);
        task();
    };
    if let Err(error) = thread::Builder::new().name(name).spawn_scoped(scope, guarded) {
        shared.end(Stop::Failed(SolveError::NoThread(error.to_string())));
    }
}

/// Ends the search if its thread panics, so that nobody is left waiting.
struct EndOnPanic<'a, 'b>(&'a Shared<'b>);

impl Drop for EndOnPanic<'_, '_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.end(Stop::Halted);
        }
    }
}

fn work<'a>(
    job: Job<'a>,
    shared: &'a Shared<'a>,
    graph: &'a ConstraintGraph,
    index: usize,
    role: Role,
) {
    let (mut link, mut work) = (Link::new(shared, index), Statistics::default());
    let started = match role {
        Role::Portfolio(families, _)
            if families.contains(&Family::Local) && job.start.is_none() =>
        {
            head_start(job, &mut link, &mut work)
        }
        _ => Ok(()),
    };
    if let Err(stop) = started {
        return link.sign_off(stop, 0, work);
    }
    let mut worker = match Worker::new(job, link) {
        Ok(worker) => worker,
        Err(stop) => return Link::new(shared, index).sign_off(stop, 0, work),
    };
    worker.count_head_start(work);
    let Err(stop) = follow(role, &mut worker, graph);
    worker.sign_off(stop);
}

fn follow<'a>(
    role: Role,
    worker: &mut Worker<'a>,
    graph: &'a ConstraintGraph,
) -> Result<Infallible, Stop> {
    worker.prepare()?;
    if matches!(role, Role::Annotation | Role::OnRestart) {
        worker.begin_turn(Strategy::id("annotation"));
    }
    match role {
        Role::OnRestart => on_restart::search(worker),
        Role::CutLevels(plan) => cut_levels::search(plan, worker),
        Role::Portfolio(families, _) => Portfolio::new(families, worker, graph).search(worker),
        Role::Annotation => {
            let mut runs = Runs::as_annotated(worker.job());
            loop {
                runs.attempt(worker)?;
            }
        }
    }
}
