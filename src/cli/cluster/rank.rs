//! The run of one rank. The first solves as a lone process does, and the others assist it.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, io, thread};

use super::briefing::{self, Briefing};
use super::connect;
use super::courier::{self, Signals};
use crate::cli::flags::Flags;
use crate::cli::request::{self, Rank};
use crate::cli::supervisor::Supervisor;
use crate::sharing::Status;
use crate::sharing::ranks::{Channel, Ticket, neighbours};

/// Open MPI, MPICH and Slurm tell a process by one of these that it is a rank.
const RANK_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"];
/// After asking a process to end, Open MPI gives it a second. An error has to be out by then.
const LONGEST_FAREWELL: Duration = Duration::from_millis(700);
/// However short the time limit, the ranks have this long to start.
const LEAST_START: Duration = Duration::from_secs(10);
const LONGEST_FINALISING: Duration = Duration::from_secs(10);

/// What the thread that has the wire tells the main thread, in this order.
enum Stage {
    Briefed(Box<Briefing>, Vec<Channel>),
    /// With the error, if this rank is to report it.
    Refused(Option<String>),
    Left,
    Finalised,
}

pub fn is_rank(flags: &Flags) -> bool {
    let is_set = |name: &&str| env::var_os(name).is_some();
    let is_allowed = cfg!(feature = "mpi") && env::var_os("LAZULI_MPI").is_none_or(|it| it != "0");
    flags.launched || (is_allowed && RANK_VARIABLES.iter().any(is_set))
}

pub fn join(flags: Flags, started: Instant) -> Result<(), String> {
    let (supervisor, signals) = (Supervisor::new(started), Arc::new(Signals::default()));
    let ((tell, stages), time_limit) =
        (mpsc::channel(), flags.time_limit().map(|it| it.max(LEAST_START)));
    let (own_signals, end) = (Arc::clone(&signals), supervisor.end.clone());
    let keep_wire = move || {
        let wire = match connect() {
            Ok(wire) => wire,
            Err(error) => return tell.send(Stage::Refused(Some(error))),
        };
        match briefing::exchange(&*wire, flags) {
            Ok(Some(briefing)) => {
                let pair = |it| Channel::pair(it, it).into();
                let (inner, outer) =
                    neighbours(briefing.rank, briefing.workers.len()).map(pair).unzip();
                tell.send(Stage::Briefed(Box::new(briefing), inner))?;
                courier::run(&*wire, outer, &own_signals, &end);
                tell.send(Stage::Left)?;
                drop(wire);
                tell.send(Stage::Finalised)
            }
            outcome => {
                let error = outcome.err().filter(|_| wire.rank() == 0);
                drop(wire);
                tell.send(Stage::Refused(error))
            }
        }
    };
    let thread = thread::Builder::new().name("courier".into());
    thread.spawn(keep_wire).map_err(|error| format!("cannot start a thread: {error}"))?;

    // MPI may wait for ever for a rank that never comes.
    let first = loop {
        match stages.recv_timeout(Duration::from_millis(50)) {
            Err(RecvTimeoutError::Timeout) if !supervisor.has_ended(time_limit) => {}
            other => break other,
        }
    };
    let outcome = match first {
        Ok(Stage::Briefed(briefing, channels)) => take_part(*briefing, channels, &supervisor),
        Ok(Stage::Refused(error)) => return error.map_or(Ok(()), Err),
        Err(RecvTimeoutError::Timeout) => return Err("stopped before all ranks had started".into()),
        _ => return Err("internal error: MPI has failed to start".into()),
    };
    signals.should_leave.store(true, Ordering::Relaxed);
    if stages.recv_timeout(LONGEST_FAREWELL).is_err() {
        return outcome.and(Err(courier::silence_of(signals.awaited.load(Ordering::Relaxed))));
    }
    stages.recv_timeout(LONGEST_FINALISING).ok();
    outcome
}

fn take_part(
    briefing: Briefing,
    channels: Vec<Channel>,
    supervisor: &Supervisor,
) -> Result<(), String> {
    let Briefing { rank, flags, text, workers } = briefing;
    let ticket = (workers.len() > 1).then(|| Arc::new(Ticket::new(rank, &workers, channels)));
    let own = Rank { text, ticket };
    if rank > 0 {
        // The first rank has the same to say.
        log::set_max_level(log::LevelFilter::Error);
        let memory = flags.memory.clone();
        supervisor.start(move || {
            request::assist(&flags, own);
            None
        })?;
        return supervisor.wait(None, &memory).map(drop);
    }
    log::info!("{} ranks have {} threads in all", workers.len(), workers.iter().sum::<usize>());
    if flags.launched {
        // The launching process closes standard input to stop the run, also by dying.
        supervisor.start(|| {
            io::copy(&mut io::stdin(), &mut io::sink()).ok();
            Some(Ok(Status::Incomplete))
        })?;
    }
    supervisor.solve(flags, Some(own))
}
