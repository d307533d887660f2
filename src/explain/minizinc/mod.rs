//! The MiniZinc that has started this process, if one has.
//!
//! It hands a solver the FlatZinc and a few flags, and keeps the rest to itself: the model, and
//! what the user asked for. Its command line has those.

mod arguments;
mod compilation;
mod items;
mod preparation;

use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System, UpdateKind};

use arguments::Arguments;
pub use compilation::{Fidelity, Recompiled};
pub use preparation::Statement;

/// From this version on, a comment in the JSON stream is known to keep its line's end.
const KEEPS_LINE_ENDS: (u32, u32) = (2, 8);

pub struct MiniZinc {
    program: PathBuf,
    /// Without the options that the compiler alone has refused. Each took a run of it to find.
    arguments: Arguments,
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
            Some((process.parent(), process.exe()?.to_owned(), words))
        };
        let parent = look_up(sysinfo::get_current_pid().ok()?)?.0?;
        let (_, program, words) = look_up(parent)?;
        let is_minizinc = program.file_stem()?.eq_ignore_ascii_case("minizinc");
        let words = words.get(1..).filter(|_| is_minizinc)?;
        Some(Self { program, arguments: Arguments::parse(words) })
    }

    /// MiniZinc passes `-i` on only if the solve item has an objective of its own.
    pub fn wants_intermediate_solutions(&self) -> bool {
        let wish = |switch: &String| match &switch[..] {
            "i" | "intermediate" | "intermediate-solutions" => Some(true),
            "n-i" | "no-intermediate" | "no-intermediate-solutions" => Some(false),
            _ => None,
        };
        self.arguments.switches().iter().rev().find_map(wish).unwrap_or(false)
    }

    /// What it was given for `-n-o`, which it accepts and never passes on.
    pub fn optimal_solutions(&self) -> Option<u64> {
        self.arguments.number(&["n-o", "num-optimal"])
    }

    /// Whether it passes comments on without their lines' ends, so that the IDE runs them together.
    pub fn joins_comments(&self) -> bool {
        self.arguments.switches().iter().any(|switch| switch == "json-stream")
            && self.version().is_some_and(|version| version < KEEPS_LINE_ENDS)
    }

    fn version(&self) -> Option<(u32, u32)> {
        let output = self.command().arg("--version").output().ok()?;
        let text = String::from_utf8(output.stdout).ok()?;
        let mut numbers = text.split_once("version ")?.1.split('.').map(str::parse);
        Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
    }

    fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.stdin(Stdio::null());
        command
    }
}

/// Known on Linux only, where `sysinfo` leaves out an argument that is empty.
fn exact_command_line(pid: Pid) -> Option<Vec<OsString>> {
    let text = fs::read_to_string(format!("/proc/{pid}/cmdline")).ok()?;
    Some(text.split_terminator('\0').map(OsString::from).collect())
}
