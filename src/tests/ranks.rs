//! Ranks as threads of one process, joined by the channels that MPI would otherwise feed.

use std::sync::Arc;
use std::thread;

use super::harness::{
    Record, check_run_against, encodings_for, free, record, run_audited, sample, seeds,
};
use super::models::{large, optimisation};
use crate::model::*;
use crate::search::Options;
use crate::sharing::ranks::{Channel, Ticket, neighbours};
use crate::sharing::{SolveError, Status};
use crate::solve;

/// The options of each rank, given how many workers each has.
fn options_of_ranks(workers: &[usize], options: &Options) -> Vec<Options> {
    let mut channels: Vec<Vec<Channel>> = workers.iter().map(|_| Vec::new()).collect();
    for rank in 0..workers.len() {
        for child in neighbours(rank, workers.len()).filter(|&it| it > rank) {
            let [down, up] = Channel::pair(child, rank);
            channels[rank].push(down);
            channels[child].push(up);
        }
    }
    let options_of = |(rank, channels)| {
        let ticket = Some(Arc::new(Ticket::new(rank, workers, channels)));
        Options { ticket, threads: workers[rank], ..options.clone() }
    };
    channels.into_iter().enumerate().map(options_of).collect()
}

/// The first rank `leads`, and each of the others `helps`.
pub fn on_ranks<T>(
    workers: &[usize],
    options: &Options,
    leads: impl FnOnce(&Options) -> T,
    helps: impl Fn(&Options) -> Result<Status, SolveError> + Sync,
) -> T {
    let ranks = options_of_ranks(workers, options);
    thread::scope(|scope| {
        for options in &ranks[1..] {
            let helps = &helps;
            scope.spawn(move || assert_eq!(helps(options).err(), None, "{options:?}"));
        }
        leads(&ranks[0])
    })
}

/// Checks the first rank's answer, and audits all ranks against the witnesses.
pub fn check_ranks(
    workers: &[usize],
    witnesses: &[Assignment],
    (model, solutions): (&Model, &[Assignment]),
    options: &Options,
) -> Record {
    let encodings = encodings_for(options.seed);
    on_ranks(
        workers,
        options,
        |options| check_run_against(witnesses, model, solutions, options, encodings),
        |options| run_audited(witnesses, model, options, encodings).0,
    )
}

#[test]
fn ranks_find_the_optimum() {
    for seed in seeds().step_by(10) {
        let (model, solutions) = optimisation(seed);
        check_ranks(&[1, 2], &sample(&solutions), (&model, &solutions), &free(seed));
    }
    for seed in seeds().step_by(25) {
        let model = large(seed);
        let optimum = Vec::from_iter(record(&model, &free(seed)).1.solutions.pop());
        check_ranks(&[1, 2, 1, 1], &optimum, (&model, &optimum), &free(seed));
    }
}

#[test]
fn what_comes_from_another_model_is_refused() {
    // Search can't refute 30 pigeons in 29 holes, and the other rank solves its own model at once.
    let pigeons = |holes, forbidden_difference| {
        let mut model = Model { domains: vec![IntSet::range(1, holes); 30], ..Model::default() };
        for (a, b) in (0..30).flat_map(|a| (0..a).map(move |b| (VarId::new(a), VarId::new(b)))) {
            let unequal =
                Linear::new([(1, a), (-1, b)], Comparison::NotEqual, forbidden_difference);
            model.constraints.push(Constraint::Holds(Condition::Linear(unequal)));
        }
        model
    };
    let options = Options { no_presolve: true, no_symmetry_detection: true, ..Options::default() };
    for (other, cause) in [
        (pigeons(29, 1), "it sent a wrong solution"),
        (pigeons(30, 0), "it has simplified the model in another way"),
    ] {
        let ranks = options_of_ranks(&[1, 1], &options);
        record(&other, &ranks[1]);
        let outcome = solve::solve(&pigeons(29, 0), &ranks[0], &mut Record::default());
        assert_eq!(outcome, Err(SolveError::OnRank(1, cause.into())));
    }
}
