//! The command line: flags, the run of a solver with its limits, and registering with MiniZinc.

mod configuration;
mod flags;
mod input;
mod memory;
mod printer;
mod proof;
mod ranks;
mod register;
mod report;
mod request;
mod statistics;
mod supervisor;
mod table;

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Instant;

use log::LevelFilter;

use crate::cluster;
use flags::Flags;
use supervisor::Supervisor;

/// Runs `fzn-lazuli` on the process's own arguments.
///
/// The process should end when this returns, as a search that was cut short may still be running.
pub fn run_command_line() -> ExitCode {
    let started = Instant::now();
    let flags = Flags::of_process();
    start_log(flags.verbose, started);
    let outcome = match (&flags.register, &flags.unregister) {
        (Some(folder), _) => register::register(folder.as_deref()),
        (_, Some(folder)) => register::unregister(folder.as_deref()),
        _ if flags.encode => proof::encode(&flags),
        _ if flags.launcher().is_some() => ranks::launch(&flags, started),
        _ if flags.launched || cluster::is_rank() => ranks::join(flags.with_environment(), started),
        _ => Supervisor::new(started).solve(flags.with_environment(), None),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            log::error!("{message}");
            ExitCode::FAILURE
        }
    }
}

/// Errors and warnings always reach standard error, and progress does with `-v`.
fn start_log(verbose: bool, started: Instant) {
    let mut logger = env_logger::Builder::new();
    logger.filter_level(if verbose { LevelFilter::Info } else { LevelFilter::Warn });
    logger.parse_env("LAZULI_LOG").format(move |line, record| -> io::Result<()> {
        match record.level() {
            log::Level::Error => writeln!(line, "error: {}", record.args()),
            log::Level::Warn => writeln!(line, "warning: {}", record.args()),
            _ => writeln!(line, "[{:8.3}s] {}", started.elapsed().as_secs_f64(), record.args()),
        }
    });
    // A program that embeds the library may have its own logger, and keeps it.
    logger.try_init().ok();
}
