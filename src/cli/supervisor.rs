//! Waits for the first of the solver's end, a limit and a signal.
//!
//! The solver is never joined, so stopping doesn't depend on what it is doing.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::flags::Flags;
use super::memory::{MemoryLimits, Room};
use super::report::Report;
use super::request;
use crate::cluster::Rank;
use crate::sharing::{self, Status};
use crate::solve::{self, Ending};

/// A run with a memory limit stops at this part of it, which leaves room to print its solution.
const FULL_PART: f64 = 0.95;
/// The time between two looks at the memory in use.
const MEMORY_INTERVAL: Duration = Duration::from_millis(5);
/// What other processes hold is read less often, since a cgroup's figures take longer to gather.
const SHARERS_INTERVAL: Duration = Duration::from_millis(100);

/// The shell's code for a program that was interrupted.
const INTERRUPTED: i32 = 130;

pub struct Supervisor {
    /// The first ending that is sent counts.
    pub end: Sender<Ending>,
    endings: Receiver<Ending>,
    started: Instant,
}

impl Supervisor {
    pub fn new(started: Instant) -> Self {
        let (end, endings) = mpsc::channel();
        end_on_signal(end.clone());
        Self { end, endings, started }
    }

    /// Solves the request, and closes its report however that ends.
    pub fn solve(&self, flags: Flags, rank: Option<Rank>) -> Result<(), String> {
        let report = Arc::new(Report::new(io::stdout(), flags.statistics, self.started));
        let flags = Arc::new(flags);
        let (own_flags, own_report) = (Arc::clone(&flags), Arc::clone(&report));
        let deadline = flags.time_limit().and_then(|it| self.started.checked_add(it));
        self.start(move || Some(request::solve(&own_flags, rank, deadline, &own_report)))?;
        report.close(self.wait(flags.time_limit(), flags.memory()))
    }

    /// Runs `work` on a thread of its own. If that returns an ending, the run ends.
    pub fn start(
        &self,
        work: impl FnOnce() -> Option<Ending> + Send + 'static,
    ) -> Result<(), String> {
        let end = self.end.clone();
        let guarded = move || {
            let panicked = |_| Some(Err("internal error: the solver panicked".into()));
            // Nobody listens once the run has ended another way.
            catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(panicked).map(|it| end.send(it));
        };
        let thread = thread::Builder::new().name("solver".into()).stack_size(solve::STACK_BYTES);
        thread
            .spawn(guarded)
            .map(drop)
            .map_err(|it| format!("cannot start the solver's thread: {it}"))
    }

    /// Whether a signal has come or the time is up, for a caller that can't [wait](Self::wait) yet.
    pub fn has_ended(&self, time_limit: Option<Duration>) -> bool {
        self.endings.try_recv().is_ok() || time_limit.is_some_and(|it| self.started.elapsed() > it)
    }

    pub fn wait(&self, time_limit: Option<Duration>, memory: &MemoryLimits) -> Ending {
        let (mut room, mut measured) = (memory.tightest(), Instant::now());
        let interval = room.map_or(Duration::MAX, |_| MEMORY_INTERVAL);
        loop {
            if measured.elapsed() >= SHARERS_INTERVAL {
                (room, measured) = (memory.tightest(), Instant::now());
            }
            let left = time_limit.unwrap_or(Duration::MAX).saturating_sub(self.started.elapsed());
            match self.endings.recv_timeout(left.min(interval)) {
                Ok(ending) => return ending,
                Err(_) if left <= interval || room.is_some_and(is_full) => {
                    return Ok(Status::Incomplete);
                }
                Err(_) => {}
            }
        }
    }
}

fn is_full(room: Room) -> bool {
    let is_full = sharing::memory_in_use() as f64 >= FULL_PART * room.bytes() as f64;
    if is_full {
        log::warn!("stopping at the {room}");
    }
    is_full
}

fn end_on_signal(end: Sender<Ending>) {
    /// A repeated signal this much later means that the output is stuck in a full pipe.
    const PATIENCE: Duration = Duration::from_secs(1);

    let mut first_signal = None;
    let handler = move || {
        if first_signal.get_or_insert_with(Instant::now).elapsed() > PATIENCE {
            std::process::exit(INTERRUPTED);
        }
        end.send(Ok(Status::Incomplete)).ok();
    };
    if let Err(error) = ctrlc::set_handler(handler) {
        log::warn!("a signal will end the run without its best solution: {error}");
    }
}
