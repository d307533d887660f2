//! How a process joins the other ranks, and leaves them.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{env, thread};

use super::briefing::{self, Briefing, Source};
use super::courier::{self, Signals};
use super::wire::Wire;
use crate::sharing::ranks::{Channel, Ticket, neighbours};
use crate::solve::Ending;

/// Open MPI, MPICH and Slurm tell a process by one of these that it is a rank.
const RANK_VARIABLES: [&str; 3] = ["OMPI_COMM_WORLD_RANK", "PMI_RANK", "PMIX_RANK"];
/// After asking a process to end, Open MPI gives it a second. An error has to be out by then.
const LONGEST_FAREWELL: Duration = Duration::from_millis(700);
const LONGEST_FINALISING: Duration = Duration::from_secs(10);

/// What the thread that has the wire tells the main thread, in this order.
enum Stage {
    Briefed(Briefing, Vec<Channel>),
    /// With the error, if this rank is to report it.
    Refused(Option<String>),
    Left,
    Finalised,
}

/// Whether MPI has started this process.
pub fn is_rank() -> bool {
    let is_set = |name: &&str| env::var_os(name).is_some();
    let is_allowed = cfg!(feature = "mpi") && env::var_os("LAZULI_MPI").is_none_or(|it| it != "0");
    is_allowed && RANK_VARIABLES.iter().any(is_set)
}

/// What a process needs for its part of the search.
pub struct Rank {
    pub is_first: bool,
    /// The FlatZinc.
    pub text: Vec<u8>,
    /// `None` if the launcher has started no other.
    pub ticket: Option<Arc<Ticket>>,
}

impl Rank {
    fn new(Briefing { rank, text, workers }: Briefing, channels: Vec<Channel>) -> Self {
        if rank == 0 {
            let threads: usize = workers.iter().sum();
            log::info!("{} ranks have {threads} threads in all", workers.len());
        }
        let ticket = (workers.len() > 1).then(|| Arc::new(Ticket::new(rank, &workers, channels)));
        Self { is_first: rank == 0, text, ticket }
    }
}

/// The main thread's hold on the thread that has the wire.
pub struct Member {
    stages: Receiver<Stage>,
    signals: Arc<Signals>,
}

impl Member {
    /// `None` if the ranks don't start, and it is for another to say why. If a neighbour leaves
    /// later, `end` is told.
    pub fn join(
        source: Source,
        threads: usize,
        end: Sender<Ending>,
        gives_up: impl Fn() -> bool,
    ) -> Result<Option<(Self, Rank)>, String> {
        let ((tell, stages), signals) = (mpsc::channel(), Arc::new(Signals::default()));
        let own_signals = Arc::clone(&signals);
        let keep_wire = move || {
            let wire = match connect() {
                Ok(wire) => wire,
                Err(error) => return tell.send(Stage::Refused(Some(error))),
            };
            match briefing::exchange(&*wire, source, threads) {
                Ok(Some(briefing)) => {
                    let pair = |it| Channel::pair(it, it).into();
                    let (inner, outer) =
                        neighbours(briefing.rank, briefing.workers.len()).map(pair).unzip();
                    tell.send(Stage::Briefed(briefing, inner))?;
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
                Err(RecvTimeoutError::Timeout) if !gives_up() => {}
                other => break other,
            }
        };
        match first {
            Ok(Stage::Briefed(briefing, channels)) => {
                Ok(Some((Self { stages, signals }, Rank::new(briefing, channels))))
            }
            Ok(Stage::Refused(error)) => error.map_or(Ok(None), Err),
            Err(RecvTimeoutError::Timeout) => Err("stopped before all ranks had started".into()),
            _ => Err("internal error: MPI has failed to start".into()),
        }
    }

    /// Tells the neighbours. Returns the run's `outcome`, or an error if one of them is gone.
    pub fn leave(self, outcome: Result<(), String>) -> Result<(), String> {
        self.signals.should_leave.store(true, Ordering::Relaxed);
        if self.stages.recv_timeout(LONGEST_FAREWELL).is_err() {
            let awaited = self.signals.awaited.load(Ordering::Relaxed);
            return outcome.and(Err(courier::silence_of(awaited)));
        }
        self.stages.recv_timeout(LONGEST_FINALISING).ok();
        outcome
    }
}

fn connect() -> Result<Box<dyn Wire>, String> {
    #[cfg(feature = "mpi")]
    return Ok(Box::new(super::mpi::Mpi::new()?));
    #[cfg(not(feature = "mpi"))]
    Err(super::wire::WITHOUT_MPI.into())
}
