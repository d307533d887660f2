//! Starting the ranks by the user's command, and passing on what the first one prints.
//!
//! This process holds the best solution, which so outlives any rank.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};
use std::{env, thread};

use sysinfo::{Pid, ProcessesToUpdate, Signal, System};

use super::WITHOUT_MPI;
use super::briefing::read_input;
use super::handover;
use crate::cli::flags::Flags;
use crate::cli::memory::MemoryLimits;
use crate::cli::supervisor::Supervisor;
use crate::flatzinc::{SOLUTION_END, Verdict};
use crate::sharing::{Status, lock};

/// Once it is told to stop, the first rank has so long for its closing lines.
const GRACE: Duration = Duration::from_millis(150);
/// The launcher has so long to end by itself, and as long again once it has been asked to.
const PATIENCE: Duration = Duration::from_secs(5);

/// News for the thread that writes to the launcher.
#[derive(PartialEq)]
enum Input {
    IsAskedFor,
    ShouldClose,
}

pub fn launch(flags: &Flags, started: Instant) -> Result<(), String> {
    if !cfg!(feature = "mpi") {
        return Err(WITHOUT_MPI.into());
    }
    let (launcher, text) = (flags.launcher().unwrap_or_default(), read_input(flags)?);
    let supervisor = Supervisor::new(started);
    let mut child = start(launcher).map_err(|error| format!("cannot run `{launcher}`: {error}"))?;
    let (mut input, output) = child.stdin.take().zip(child.stdout.take()).expect("both are piped");

    let (tell, events) = mpsc::channel();
    supervisor.start(move || {
        let mut requests = events.iter().take_while(|event| *event == Input::IsAskedFor);
        // A launcher that reads nothing has failed, and its exit says so.
        handover::send(&text, &mut requests, &mut input).ok();
        drop(text);
        // The input stays open until the ranks are to stop.
        requests.for_each(drop);
        None
    })?;
    let shows_each = flags.intermediate || flags.solution_limit() != Some(1);
    let transcript = Arc::new(Mutex::new(Transcript { shows_each, ..Transcript::default() }));
    let (own, own_tell) = (Arc::clone(&transcript), tell.clone());
    supervisor.start(move || {
        follow(output, &own, &own_tell);
        Some(Ok(Status::Exhausted))
    })?;

    // The ranks watch their own memory.
    let ending = supervisor.wait(flags.time_limit(), &MemoryLimits::default());
    let is_cut_short = ending != Ok(Status::Exhausted);
    tell.send(Input::ShouldClose).ok();
    if is_cut_short {
        wait_for(&mut child, GRACE);
    }
    lock(&transcript).close(is_cut_short);
    match end(child) {
        Some(status) if status.success() => Ok(()),
        Some(status) => Err(format!("`{launcher}` has failed, or one of its ranks ({status})")),
        None => Err(format!("`{launcher}` didn't end, and was killed")),
    }
}

fn start(launcher: &str) -> io::Result<Child> {
    let words = shlex::split(launcher).unwrap_or_default();
    let (program, arguments) =
        words.split_first().ok_or_else(|| io::Error::other("its quotes don't match"))?;
    let mut command = Command::new(program);
    command.args(arguments).arg(env::current_exe()?).arg("--launched").args(env::args_os().skip(1));
    // Ctrl-C would make the launcher kill the ranks before they have said their last.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()
}

fn wait_for(child: &mut Child, longest: Duration) -> Option<ExitStatus> {
    let started = Instant::now();
    loop {
        match child.try_wait() {
            Ok(None) if started.elapsed() < longest => thread::sleep(Duration::from_millis(5)),
            outcome => return outcome.ok().flatten(),
        }
    }
}

/// A launcher that is asked to end takes its ranks with it, which one that is killed may not.
fn end(mut child: Child) -> Option<ExitStatus> {
    let status = wait_for(&mut child, PATIENCE);
    if status.is_none() {
        let (mut system, id) = (System::new(), Pid::from_u32(child.id()));
        system.refresh_processes(ProcessesToUpdate::Some(&[id]), false);
        system.process(id).and_then(|process| process.kill_with(Signal::Term));
        if wait_for(&mut child, PATIENCE).is_none() {
            child.kill().ok();
        }
    }
    status
}

/// Until the output ends, or nobody reads ours.
fn follow(output: impl Read, transcript: &Mutex<Transcript>, tell: &mpsc::Sender<Input>) {
    let (mut output, mut line) = (BufReader::new(output), Vec::new());
    while output.read_until(b'\n', &mut line).is_ok() && line.ends_with(b"\n") {
        if handover::is_request(&line) {
            tell.send(Input::IsAskedFor).ok();
        } else if lock(transcript).add(&String::from_utf8_lossy(&line)).is_err() {
            return;
        }
        line.clear();
    }
}

/// The first rank prints every improvement, and may be killed in the middle of one.
#[derive(Default)]
struct Transcript {
    shows_each: bool,
    /// The best whole solution, if it isn't printed yet.
    held: String,
    /// The lines since then.
    tail: String,
    has_answer: bool,
    is_closed: bool,
}

impl Transcript {
    fn add(&mut self, line: &str) -> io::Result<()> {
        use Verdict::*;
        let is_verdict =
            [Complete, Unsatisfiable, Unbounded, Unknown].iter().any(|it| it.line() == line);
        self.tail.push_str(line);
        if line == SOLUTION_END {
            self.held = std::mem::take(&mut self.tail);
        } else if is_verdict {
            self.held.push_str(&std::mem::take(&mut self.tail));
        } else {
            return Ok(());
        }
        self.has_answer = true;
        if self.shows_each || is_verdict { self.print() } else { Ok(()) }
    }

    fn print(&mut self) -> io::Result<()> {
        let text = std::mem::take(&mut self.held);
        if self.is_closed { Ok(()) } else { io::stdout().write_all(text.as_bytes()) }
    }

    /// Of the lines that end no solution, only the statistics are whole by themselves.
    fn close(&mut self, is_cut_short: bool) {
        if is_cut_short && !self.has_answer {
            self.held.push_str(Verdict::Unknown.line());
        }
        self.held.extend(self.tail.split_inclusive('\n').filter(|line| line.starts_with('%')));
        self.print().ok();
        self.is_closed = true;
    }
}
