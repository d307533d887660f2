//! A run on several machines, as the process that launches the ranks or as one of them.

use std::io;
use std::time::{Duration, Instant};

use super::flags::Flags;
use super::memory::MemoryLimits;
use super::request;
use super::supervisor::Supervisor;
use crate::cluster::{self, Launcher, Member, Rank, Source};
use crate::sharing::Status;

/// However short the time limit, the ranks have this long to start.
const LEAST_START: Duration = Duration::from_secs(10);

pub fn launch(flags: &Flags, started: Instant) -> Result<(), String> {
    let text = cluster::read_for_launch(flags.file())?;
    let supervisor = Supervisor::new(started);
    let shows_each = flags.intermediate || flags.solution_limit() != Some(1);
    let command = flags.launcher().unwrap_or_default();
    let launcher = Launcher::start(command, text, shows_each, supervisor.end.clone())?;
    // The ranks watch their own memory.
    let ending = supervisor.wait(flags.time_limit(), &MemoryLimits::default());
    launcher.finish(ending != Ok(Status::Exhausted))
}

pub fn join(flags: Flags, started: Instant) -> Result<(), String> {
    let supervisor = Supervisor::new(started);
    let time_limit = flags.time_limit().map(|it| it.max(LEAST_START));
    let source = match flags.launched {
        true => Source::Launcher,
        false => Source::File(flags.file().map(Into::into)),
    };
    let gives_up = || supervisor.has_ended(time_limit);
    match Member::join(source, flags.threads(), supervisor.end.clone(), gives_up)? {
        Some((member, rank)) => member.leave(take_part(flags, rank, &supervisor)),
        None => Ok(()),
    }
}

/// The first rank solves as a lone process does, and the others assist it.
fn take_part(flags: Flags, rank: Rank, supervisor: &Supervisor) -> Result<(), String> {
    if !rank.is_first {
        // The first rank has the same to say.
        log::set_max_level(log::LevelFilter::Error);
        let memory = flags.memory().clone();
        supervisor.start(move || {
            request::assist(&flags, rank);
            None
        })?;
        return supervisor.wait(None, &memory).map(drop);
    }
    if flags.launched {
        // The launching process closes standard input to stop the run, also by dying.
        supervisor.start(|| {
            io::copy(&mut io::stdin(), &mut io::sink()).ok();
            Some(Ok(Status::Incomplete))
        })?;
    }
    supervisor.solve(flags, Some(rank))
}
