//! Limits under made-up trees of cgroups.

use std::fs;

use tempfile::TempDir;

use super::{MIB, MemoryLimits};

/// What the process itself holds, in MiB.
const OWN: u64 = 10;

/// A folder with a process's files from `/proc`, and the groups that those lead to.
struct Machine(TempDir);

impl Machine {
    /// Each mount has the part of the tree that it shows, its folder, and its type with its options.
    fn new(groups: &str, mounts: &[(&str, &str, &str)]) -> Self {
        let machine = Self(tempfile::Builder::new().prefix("a machine ").tempdir().unwrap());
        let top = machine.0.path().to_str().unwrap().replace(' ', "\\040");
        let line = |(root, folder, kind): &(&str, &str, &str)| {
            format!("30 20 0:25 {root} {top}/{folder} rw,nosuid shared:4 - {kind}\n")
        };
        machine.write("cgroup", groups);
        machine.write("mountinfo", &mounts.iter().map(line).collect::<String>());
        machine
    }

    fn with_version_2(group: &str) -> Self {
        Self::new(&format!("0::{group}\n"), &[("/", "top", "cgroup2 cgroup2 rw")])
    }

    /// A word such as `5M` is written in bytes.
    fn write(&self, file: &str, text: &str) {
        let in_bytes = |word: &str| match word.trim_end().strip_suffix('M').map(str::parse::<u64>) {
            Some(Ok(number)) => format!("{}\n", number * MIB),
            _ => word.into(),
        };
        let path = self.0.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, String::from_iter(text.split_inclusive([' ', '\n']).map(in_bytes)))
            .unwrap();
    }

    fn limits(&self, flag: Option<u64>, variable: Option<u64>) -> MemoryLimits {
        MemoryLimits::of_process(flag, variable, || None, self.0.path())
    }

    fn room(&self) -> Option<u64> {
        room(&self.limits(None, None))
    }
}

/// In MiB.
fn room(limits: &MemoryLimits) -> Option<u64> {
    limits.tightest_given(|| OWN * MIB).map(|room| room.bytes() / MIB)
}

#[test]
fn a_container_leaves_what_its_other_processes_do_not_hold() {
    let machine = Machine::with_version_2("/");
    machine.write("top/memory.max", "500M");
    machine.write("top/memory.stat", "anon_thp 7M\nanon 110M\nfile 380M\nshmem 20M\n");
    let limits = machine.limits(None, None);
    assert_eq!(room(&limits), Some(380));
    let message = limits.tightest_given(|| OWN * MIB).unwrap().to_string();
    assert_eq!(message, "memory limit of 500 MiB; other processes hold 120 MiB");

    machine.write("top/memory.stat", "anon 600M\n");
    assert_eq!(room(&limits), Some(0));
}

#[test]
fn of_nested_groups_the_one_with_the_least_room_counts() {
    let machine = Machine::with_version_2("/job/step/task");
    machine.write("top/job/step/task/memory.max", "max\n");
    machine.write("top/job/other/memory.max", "1M");
    assert_eq!(machine.room(), None);
    machine.write("top/job/memory.max", "1000M");
    assert_eq!(machine.room(), Some(1000));
    machine.write("top/job/step/memory.high", "400M");
    machine.write("top/job/step/memory.stat", "anon 10M");
    assert_eq!(machine.room(), Some(400));
    machine.write("top/job/memory.stat", "anon 910M");
    assert_eq!(machine.room(), Some(100));
}

#[test]
fn version_1_has_the_controller_where_both_are_mounted() {
    let mounts = [
        ("/", "memory", "cgroup cgroup rw,memory"),
        ("/", "cpu", "cgroup cgroup rw,cpu,cpuacct"),
        ("/", "unified", "cgroup2 cgroup2 rw"),
    ];
    let machine = Machine::new("0::/\n5:cpu,cpuacct:/\n4:memory:/job/step\n", &mounts);
    for group in ["memory", "memory/job", "memory/job/step"] {
        machine.write(&format!("{group}/memory.limit_in_bytes"), "9223372036854771712\n");
    }
    assert_eq!(machine.room(), None);
    machine.write("memory/job/memory.limit_in_bytes", "300M");
    machine.write("memory/job/memory.stat", "rss 1M\ntotal_cache 200M\ntotal_rss 60M\n");
    assert_eq!(machine.room(), Some(250));
}

#[test]
fn a_mount_may_show_only_the_containers_part_of_the_tree() {
    let mount = ("/pods/a\\134x2db", "memory", "cgroup cgroup ro,memory");
    let machine = Machine::new("4:memory:/pods/a\\x2db\n", &[mount]);
    machine.write("memory/memory.limit_in_bytes", "300M");
    assert_eq!(machine.room(), Some(300));
    machine.write("memory/memory.stat", "hierarchical_memory_limit 200M\n");
    assert_eq!(machine.room(), Some(200));
}

#[test]
fn what_is_unreadable_or_anothers_is_no_limit() {
    let outside = Machine::with_version_2("/../elsewhere");
    outside.write("top/memory.max", "1M");
    assert_eq!(outside.room(), None);
    for file in ["cgroup", "mountinfo", "top/memory.max"] {
        let machine = Machine::with_version_2("/");
        machine.write("top/memory.max", "1M");
        machine.write(file, "-1 nonsense\n");
        assert_eq!(machine.room(), None, "{file}");
        fs::remove_file(machine.0.path().join(file)).unwrap();
        assert_eq!(machine.room(), None, "{file}");
    }
}

#[test]
fn the_flag_overrides_a_cgroup_and_the_variable_adds_to_it() {
    let machine = Machine::with_version_2("/");
    machine.write("top/memory.max", "500M");
    let given = |flag, variable| room(&machine.limits(flag, variable));
    assert_eq!(given(Some(900), Some(100)), Some(900));
    assert_eq!([given(None, Some(100)), given(None, Some(900))], [Some(100), Some(500)]);
    assert_eq!([given(Some(0), Some(100)), given(None, Some(0))], [None, None]);
}
