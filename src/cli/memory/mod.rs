//! How much memory this process may take, under limits that it may have to share with others.

mod cgroup;
#[cfg(all(test, unix))]
mod tests;

use std::fmt;
use std::path::Path;

use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessesToUpdate, System};

use crate::explain::MiniZinc;
use crate::sharing::memory_in_use;
use cgroup::Cgroup;

const MIB: u64 = 1 << 20;

/// Whose memory counts against a limit, beside this process's.
#[derive(Clone, Debug)]
enum Sharers {
    Nobody,
    /// It keeps the compiled model while the solver runs.
    MiniZinc(Pid),
    Cgroup(Cgroup),
}

/// Each in bytes.
#[derive(Clone, Debug, Default)]
pub struct MemoryLimits(Vec<(u64, Sharers)>);

impl MemoryLimits {
    /// From `--memory-limit` and `MEMORY_LIMIT`, in MiB. The flag overrides all other limits, and
    /// so does a variable that is 0.
    pub fn new(flag: Option<u64>, variable: Option<u64>) -> Self {
        let minizinc = || MiniZinc::parent().and_then(|_| parent());
        Self::of_process(flag, variable, minizinc, Path::new("/proc/self"))
    }

    fn of_process(
        flag: Option<u64>,
        variable: Option<u64>,
        minizinc: impl FnOnce() -> Option<Pid>,
        process: &Path,
    ) -> Self {
        let bytes = |limit: u64| limit.saturating_mul(MIB);
        match (flag, variable) {
            (Some(0), _) | (None, Some(0)) => Self::default(),
            (Some(limit), _) => Self(vec![(bytes(limit), Sharers::Nobody)]),
            (None, _) => {
                let sharers = || minizinc().map_or(Sharers::Nobody, Sharers::MiniZinc);
                let stated = variable.map(|limit| (bytes(limit), sharers()));
                let groups = Cgroup::all_around(process).into_iter();
                let imposed = groups.filter_map(|it| Some((it.limit()?, Sharers::Cgroup(it))));
                Self(stated.into_iter().chain(imposed).collect())
            }
        }
    }

    /// The limit that leaves this process the least, by what the others hold now.
    pub fn tightest(&self) -> Option<Room> {
        self.tightest_given(memory_in_use)
    }

    fn tightest_given(&self, own: impl Fn() -> u64) -> Option<Room> {
        let taken_by = |sharers: &Sharers| match sharers {
            Sharers::Nobody => 0,
            &Sharers::MiniZinc(id) => look_up(id, Process::memory).unwrap_or(0),
            Sharers::Cgroup(group) => {
                // What this process takes or frees between the readings mustn't pass for another's.
                let (before, all) = (own(), group.in_use());
                all.saturating_sub(before.max(own()))
            }
        };
        let rooms = self.0.iter().map(|(limit, it)| Room { limit: *limit, taken: taken_by(it) });
        rooms.min_by_key(|room| room.bytes())
    }
}

/// A limit, and the part of it that other processes have taken.
#[derive(Clone, Copy, Debug)]
pub struct Room {
    limit: u64,
    taken: u64,
}

impl Room {
    /// The most that this process may hold.
    pub fn bytes(self) -> u64 {
        self.limit.saturating_sub(self.taken)
    }
}

impl fmt::Display for Room {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "memory limit of {} MiB", self.limit / MIB)?;
        match self.taken / MIB {
            0 => Ok(()),
            taken => write!(formatter, "; other processes hold {taken} MiB"),
        }
    }
}

fn parent() -> Option<Pid> {
    look_up(sysinfo::get_current_pid().ok()?, Process::parent)?
}

fn look_up<T>(id: Pid, read: fn(&Process) -> T) -> Option<T> {
    let (mut system, wanted) = (System::new(), ProcessRefreshKind::nothing().with_memory());
    system.refresh_processes_specifics(ProcessesToUpdate::Some(&[id]), false, wanted);
    system.process(id).map(read)
}
