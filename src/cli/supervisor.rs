//! Waits for the first of the worker's end, the time limit and a signal, then closes the report.
//!
//! The worker is never joined, so stopping doesn't depend on what it is doing.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::flags::Flags;
use super::report::Report;
use super::worker;
use crate::search::Status;

/// Only the part that is used takes memory.
const WORKER_STACK_BYTES: usize = 256 << 20;

/// The shell's code for a program that was interrupted.
const INTERRUPTED: i32 = 130;

/// How a run ended: with a status, or with a message for the user.
pub type Ending = Result<Status, String>;

pub fn run(flags: Flags, started: Instant) -> Result<(), String> {
    let time_limit = flags.time_limit().unwrap_or(Duration::MAX);
    let report = Arc::new(Report::new(io::stdout(), flags.statistics, started));
    let (end, endings) = mpsc::channel();
    end_on_signal(end.clone());

    let worker_report = Arc::clone(&report);
    let work = move || {
        let ending = catch_unwind(AssertUnwindSafe(|| worker::solve(&flags, &worker_report)));
        // Nobody listens once the run has ended another way.
        end.send(ending.unwrap_or_else(|_| Err("internal error: the solver panicked".into()))).ok();
    };
    let worker = thread::Builder::new().name("solver".into()).stack_size(WORKER_STACK_BYTES);
    worker.spawn(work).map_err(|error| format!("cannot start the solver's thread: {error}"))?;

    let ending = endings.recv_timeout(time_limit.saturating_sub(started.elapsed()));
    report.close(ending.unwrap_or(Ok(Status::Incomplete)))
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
