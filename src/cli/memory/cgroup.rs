//! The Linux control groups that limit this process's memory, as Docker, Slurm and systemd make.
//!
//! A group's limit is for all processes in it and in the groups below it. So every group from the
//! process's own up to the top counts, each with its own use.

use std::fs;
use std::path::{Component, Path, PathBuf};

use procfs_core::process::MountInfo;
use procfs_core::{FromRead, ProcessCGroups};

/// Version 1 spells "no limit" as a number just below 2^63.
const UNLIMITED: u64 = 1 << 62;

/// The names that differ between the two versions of cgroups.
#[derive(Debug)]
struct Version {
    limit_files: &'static [&'static str],
    /// The lines of `memory.stat` with what the kernel can't free by dropping cached files.
    held: [&'static str; 2],
}

const V1: Version =
    Version { limit_files: &["memory.limit_in_bytes"], held: ["total_rss", "total_shmem"] };
/// Above `memory.high` nobody is killed, but everybody is slowed to a crawl.
const V2: Version =
    Version { limit_files: &["memory.max", "memory.high"], held: ["anon", "shmem"] };

#[derive(Clone, Debug)]
pub struct Cgroup {
    folder: PathBuf,
    version: &'static Version,
}

impl Cgroup {
    /// The process's own group and those above it, by the files in its folder of `/proc`.
    pub fn all_around(process: &Path) -> Vec<Self> {
        let Some((top, below, version)) = locate(process) else { return Vec::new() };
        below.ancestors().map(|it| Self { folder: top.join(it), version }).collect()
    }

    /// In bytes.
    pub fn limit(&self) -> Option<u64> {
        let own =
            self.version.limit_files.iter().filter_map(|it| self.read(it).trim().parse().ok());
        // Version 1 also tells of the groups above a container, whose folders are out of sight.
        let inherited = figure(&self.read("memory.stat"), "hierarchical_memory_limit");
        own.chain(inherited).min().filter(|&limit| limit < UNLIMITED)
    }

    /// The bytes that all its processes hold.
    pub fn in_use(&self) -> u64 {
        let table = self.read("memory.stat");
        self.version
            .held
            .iter()
            .filter_map(|name| figure(&table, name))
            .fold(0, u64::saturating_add)
    }

    /// A group lacks the files of the controllers that are off in it.
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.folder.join(name)).unwrap_or_default()
    }
}

fn figure(table: &str, name: &str) -> Option<u64> {
    table.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' ')?.parse().ok())
}

/// Where the memory controller is mounted, and the way from there to the process's group.
fn locate(process: &Path) -> Option<(PathBuf, PathBuf, &'static Version)> {
    let groups = ProcessCGroups::from_file(process.join("cgroup")).ok()?.0;
    // A system that has both versions gives the controller to the first.
    let old = groups.iter().find(|group| group.controllers.iter().any(|it| it == "memory"));
    let group = old.or_else(|| groups.iter().find(|group| group.hierarchy == 0))?;
    let has_controller = |mount: &MountInfo| match old {
        Some(_) => mount.fs_type == "cgroup" && mount.super_options.contains_key("memory"),
        None => mount.fs_type == "cgroup2",
    };
    let table = fs::read(process.join("mountinfo")).ok()?;
    let table = String::from_utf8_lossy(&table);
    let mounts = table.lines().filter_map(|line| MountInfo::from_line(line).ok());
    // A later mount may hide an earlier one.
    mounts.rev().filter(has_controller).find_map(|mount| {
        // A container's mount shows only a part of the tree, and the group may lie outside that.
        let below = Path::new(&group.pathname).strip_prefix(unescape(&mount.root)).ok()?;
        let is_inside = below.components().all(|it| it != Component::ParentDir);
        let top = unescape(mount.mount_point.to_str()?).into();
        is_inside.then(|| (top, below.into(), if old.is_some() { &V1 } else { &V2 }))
    })
}

/// The table of mounts has these characters in octal. The names that systemd gives have backslashes.
fn unescape(path: &str) -> String {
    let escapes = [("\\040", " "), ("\\011", "\t"), ("\\012", "\n"), ("\\134", "\\")];
    escapes.iter().fold(path.into(), |path, (code, character)| path.replace(code, character))
}
