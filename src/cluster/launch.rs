//! Starting the ranks by the user's command, and passing on what the first one prints.
//!
//! This process holds the best solution, which so outlives any rank.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};
use std::{env, thread};

use sysinfo::{Pid, ProcessesToUpdate, Signal, System};

use super::briefing::read_input;
use super::handover;
use super::transcript::Transcript;
use super::wire::WITHOUT_MPI;
use crate::sharing::{Status, lock};
use crate::solve::Ending;

/// Once it is told to stop, the first rank has this long for its closing lines.
const GRACE: Duration = Duration::from_millis(150);
/// The launcher has this long to end by itself, and as long again once it has been asked to.
const PATIENCE: Duration = Duration::from_secs(5);

/// News for the thread that writes to the launcher.
#[derive(PartialEq)]
enum Input {
    IsAskedFor,
    ShouldClose,
}

/// The FlatZinc in a file or on standard input, unless this build can't launch anything.
pub fn read_for_launch(file: Option<&Path>) -> Result<Vec<u8>, String> {
    if cfg!(feature = "mpi") { read_input(file) } else { Err(WITHOUT_MPI.into()) }
}

/// The user's command, while it runs the ranks.
pub struct Launcher<'a> {
    command: &'a str,
    child: Child,
    transcript: Arc<Mutex<Transcript>>,
    tell: mpsc::Sender<Input>,
}

impl<'a> Launcher<'a> {
    /// Hands the `text` to the ranks, and tells `end` once their output is over.
    pub fn start(
        command: &'a str,
        text: Vec<u8>,
        shows_each: bool,
        end: mpsc::Sender<Ending>,
    ) -> Result<Self, String> {
        let cannot_run = |error| format!("cannot run `{command}`: {error}");
        let mut child = start(command).map_err(cannot_run)?;
        let (mut input, output) =
            child.stdin.take().zip(child.stdout.take()).expect("both are piped");
        let (tell, events) = mpsc::channel();
        let feed = move || {
            let mut requests = events.iter().take_while(|event| *event == Input::IsAskedFor);
            // A launcher that reads nothing has failed, and its exit says so.
            handover::send(&text, &mut requests, &mut input).ok();
            drop(text);
            // The input stays open until the ranks are to stop.
            requests.for_each(drop);
        };
        let transcript = Arc::new(Mutex::new(Transcript::new(shows_each)));
        let (own, own_tell) = (Arc::clone(&transcript), tell.clone());
        let listen = move || {
            follow(output, &own, &own_tell);
            end.send(Ok(Status::Exhausted)).ok();
        };
        thread::Builder::new().spawn(feed).map_err(cannot_run)?;
        thread::Builder::new().spawn(listen).map_err(cannot_run)?;
        Ok(Self { command, child, transcript, tell })
    }

    /// Stops the ranks if they are still searching, and prints the best that they have found.
    pub fn finish(self, is_cut_short: bool) -> Result<(), String> {
        let Self { command, mut child, transcript, tell } = self;
        tell.send(Input::ShouldClose).ok();
        if is_cut_short {
            wait_for(&mut child, GRACE);
        }
        lock(&transcript).close(is_cut_short);
        match end(child) {
            Some(status) if status.success() => Ok(()),
            Some(status) => Err(format!("`{command}` has failed, or one of its ranks ({status})")),
            None => Err(format!("`{command}` didn't end, and was killed")),
        }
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
