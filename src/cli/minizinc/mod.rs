//! The MiniZinc that has started this process, if one has.
//!
//! It hands a solver the FlatZinc and a few flags, and keeps the rest to itself: the model, and
//! what the user asked for. Its command line has those.

mod compilation;
mod items;
mod preparation;

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::{Map, Value};
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System, UpdateKind};

pub use compilation::{Fidelity, Recompiled};
pub use preparation::Statement;

/// From this version on, a comment in the JSON stream is known to keep its line's end.
const KEEPS_LINE_ENDS: (u32, u32) = (2, 8);

pub struct MiniZinc {
    program: PathBuf,
    arguments: Vec<OsString>,
    /// The options that the compiler alone has refused. Each took a run of it to find.
    refused: Vec<String>,
}

impl MiniZinc {
    pub fn parent() -> Option<Self> {
        let mut system = System::new();
        let mut look_up = |pid: Pid| {
            let wanted = ProcessRefreshKind::nothing()
                .with_exe(UpdateKind::Always)
                .with_cmd(UpdateKind::Always);
            system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, wanted);
            let process = system.process(pid)?;
            let words = exact_command_line(pid).unwrap_or_else(|| process.cmd().to_vec());
            let (program, arguments) = (process.exe()?.into(), words.get(1..)?.to_vec());
            Some((process.parent(), Self { program, arguments, refused: Vec::new() }))
        };
        let parent = look_up(sysinfo::get_current_pid().ok()?)?.0?;
        let parent = look_up(parent)?.1;
        parent.program.file_stem()?.eq_ignore_ascii_case("minizinc").then_some(parent)
    }

    /// MiniZinc passes `-i` on only if the solve item has an objective of its own.
    pub fn wants_intermediate_solutions(&self) -> bool {
        let wish = |switch: &String| match &switch[..] {
            "i" | "intermediate" | "intermediate-solutions" => Some(true),
            "n-i" | "no-intermediate" | "no-intermediate-solutions" => Some(false),
            _ => None,
        };
        self.switches().iter().rev().find_map(wish).unwrap_or(false)
    }

    /// Whether it passes comments on without their lines' ends, so that the IDE runs them together.
    pub fn joins_comments(&self) -> bool {
        self.switches().iter().any(|switch| switch == "json-stream")
            && self.version().is_some_and(|version| version < KEEPS_LINE_ENDS)
    }

    fn version(&self) -> Option<(u32, u32)> {
        let output = self.command().arg("--version").output().ok()?;
        let text = String::from_utf8(output.stdout).ok()?;
        let mut numbers = text.split_once("version ")?.1.split('.').map(str::parse);
        Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
    }

    /// The flags that are on, without their dashes, in the order that they are given.
    fn switches(&self) -> Vec<String> {
        let mut switches = Vec::new();
        for (index, argument) in self.arguments.iter().enumerate() {
            let word = argument.to_string_lossy();
            if word.starts_with('-') {
                switches.push(word.into_owned());
            } else if let Some(parameters) = parameter_file(&self.arguments, index) {
                switches.extend(parameters.into_iter().filter(|it| it.1 == true).map(|it| it.0));
            }
        }
        switches.iter().map(|switch| switch.trim_start_matches('-').into()).collect()
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.stdin(Stdio::null());
        command
    }
}

/// What is in the file, if the argument at `index` names a parameter file.
fn parameter_file(arguments: &[OsString], index: usize) -> Option<Map<String, Value>> {
    let previous = arguments[..index].last().map(|it| it.to_string_lossy()).unwrap_or_default();
    let path = Path::new(&arguments[index]);
    let is_one =
        previous.starts_with("--param-file") || path.extension().is_some_and(|it| it == "mpc");
    serde_json::from_slice(&is_one.then(|| fs::read(path).ok())??).ok()
}

/// Known on Linux only, where `sysinfo` leaves out an argument that is empty.
fn exact_command_line(pid: Pid) -> Option<Vec<OsString>> {
    let text = fs::read_to_string(format!("/proc/{pid}/cmdline")).ok()?;
    Some(text.split_terminator('\0').map(OsString::from).collect())
}
