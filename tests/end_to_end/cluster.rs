//! Real ranks, which talk over the loopback interface only.
//!
//! They run under the MPI that the build has used: that of `MPICC`, or else the system's default.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command};
use std::sync::LazyLock;
use std::time::{Duration, Instant};
use std::{fs, thread};

use crate::minizinc::MiniZinc;
use crate::run::{COMPLETE, Finished, SOLUTION_END, run, solve, start, start_solving};
use crate::stopping::endless_optimisation;

const BINARY: &str = env!("CARGO_BIN_EXE_fzn-lazuli");
const OPEN_MPI_FLAGS: &str = "--allow-run-as-root --oversubscribe --bind-to none --mca pml ob1 \
    --mca btl self,tcp --mca btl_tcp_if_include lo --mca oob_tcp_if_include lo";
const MPICH_FLAGS: &str = "-launcher fork -hosts 127.0.0.1 -localhost 127.0.0.1 -iface lo \
    -genv UCX_TLS self,tcp -genv UCX_NET_DEVICES lo -genv FI_PROVIDER tcp -genv FI_TCP_IFACE lo";
const BEST: &str = "x = 1;\n----------\n";

static MPIRUN: LazyLock<String> = LazyLock::new(|| {
    let program = option_env!("MPICC").unwrap_or("mpicc").replace("mpicc", "mpirun");
    let is_mpich = run(Command::new(&program).arg("--version")).stdout.contains("HYDRA");
    format!("{program} {}", if is_mpich { MPICH_FLAGS } else { OPEN_MPI_FLAGS })
});

fn is_mpich() -> bool {
    MPIRUN.ends_with(MPICH_FLAGS)
}

/// Leaves out the notices that MPICH's launcher adds to standard output.
fn without_notices(stdout: &str) -> &str {
    let starts = ["[mpiexec@", "\n====================="].iter().filter_map(|it| stdout.find(it));
    stdout[..starts.min().unwrap_or(stdout.len())].trim()
}

fn launcher(ranks: usize) -> String {
    format!("{} -n {ranks}", *MPIRUN)
}

fn mpirun(arguments: &[&str]) -> Command {
    let mut words = MPIRUN.split_whitespace();
    let mut command = Command::new(words.next().unwrap());
    command.args(words).args(arguments);
    command
}

fn descendants(id: u32) -> Vec<u32> {
    let parent_of = |id: &u32| {
        let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
        status.lines().find_map(|line| line.strip_prefix("PPid:")?.trim().parse::<u32>().ok())
    };
    let all =
        fs::read_dir("/proc").unwrap().filter_map(|it| it.ok()?.file_name().to_str()?.parse().ok());
    let children: Vec<u32> = all.filter(|it| parent_of(it) == Some(id)).collect();
    children.into_iter().flat_map(|child| [vec![child], descendants(child)].concat()).collect()
}

fn has_rank(id: u32, rank: usize) -> bool {
    let environment = fs::read(format!("/proc/{id}/environ")).unwrap_or_default();
    let wanted = ["OMPI_COMM_WORLD_RANK", "PMI_RANK"].map(|name| format!("{name}={rank}"));
    String::from_utf8_lossy(&environment).split('\0').any(|entry| wanted.contains(&entry.into()))
}

fn send(signal: &str, id: u32) {
    run(Command::new("sh").args(["-c", &format!("kill -{signal} {id}")])).quiet_output();
}

/// A zombie has no command line.
fn assert_all_end(processes: &[u32]) {
    let is_alive =
        |id: &u32| fs::read(format!("/proc/{id}/cmdline")).is_ok_and(|it| !it.is_empty());
    let started = Instant::now();
    while processes.iter().any(is_alive) {
        assert!(started.elapsed() < Duration::from_secs(60), "{processes:?} are left behind");
        thread::sleep(Duration::from_millis(20));
    }
}

/// Lets `disturb` at a run once that has its solution, given the processes under it.
fn disturbed(mut child: Child, disturb: impl FnOnce(u32, &[u32])) -> Finished {
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(log.any(|line| line.contains("100.00%")));
    let processes = descendants(child.id());
    assert!(processes.iter().any(|&id| has_rank(id, 1)));
    disturb(child.id(), &processes);
    let stderr = log.collect::<Vec<_>>().join("\n");
    let finished = Finished { stderr, ..Finished::of(child) };
    assert_all_end(&processes);
    finished
}

fn launched_endless() -> Child {
    start_solving(&["--launcher", &launcher(3), "-v", "--sbds", "off"], &endless_optimisation())
}

fn direct_endless() -> Child {
    let mut child = start(&mut mpirun(&["-n", "3", BINARY, "-v", "--sbds", "off"]));
    child.stdin.take().unwrap().write_all(endless_optimisation().as_bytes()).unwrap();
    child
}

fn kill_rank(rank: usize) -> impl FnOnce(u32, &[u32]) {
    move |_, processes| send("KILL", *processes.iter().find(|&&id| has_rank(id, rank)).unwrap())
}

#[test]
fn only_the_first_rank_reads_and_prints() {
    let alone = solve(&[], &fs::read_to_string("examples/change.fzn").unwrap()).quiet_output();
    let first = ["-n", "1", BINARY, "-v", "-p", "2", "examples/change.fzn"];
    let finished = run(mpirun(&first).args([":", "-n", "3", "-wdir", "/"]).args(&first[2..]));
    assert!(finished.succeeded && finished.stdout.ends_with(&alone), "{finished:?}");
    assert_eq!(finished.stdout.matches(COMPLETE).count(), 1);
    assert_eq!(finished.stderr.matches("4 ranks have 8 threads").count(), 1, "{finished:?}");
}

#[test]
fn separate_jobs_are_never_merged() {
    let file = "examples/change.fzn";
    let jobs = ["-n", "1", BINARY, file, ":", "-n", "1", BINARY, "-f", file];
    run(&mut mpirun(&jobs)).assert_failed_with("rank 1 has other arguments");
    assert_eq!(
        run(mpirun(&jobs).env("LAZULI_MPI", "0")).quiet_output().matches(COMPLETE).count(),
        2
    );
    let alone =
        solve(&["--launcher", &launcher(1), "-a"], "var 1..3: x :: output_var; solve satisfy;");
    assert_eq!(alone.quiet_output().matches(SOLUTION_END).count(), 3);
}

#[test]
fn minizinc_launches_the_ranks() {
    let (minizinc, launcher) = (MiniZinc::new(), launcher(2));
    let bakery = ["--launcher", &launcher, "-f", "examples/bakery.mzn", "examples/bakery.dzn"];
    let output = minizinc.run(&bakery).quiet_output();
    assert!(output.ends_with("done after 180 minutes\n----------\n==========\n"), "{output}");
    assert_eq!(output.matches(SOLUTION_END).count(), 1);
    let plan = minizinc.run(&["--launcher", &launcher, "examples/production.mzn"]).quiet_output();
    assert!(plan.ends_with(COMPLETE), "{plan}");
    let refuted = minizinc.run(&["--launcher", &launcher, "examples/meeting.mzn"]).quiet_output();
    assert_eq!(refuted, "=====UNSATISFIABLE=====\n");
}

#[test]
fn a_model_that_no_pipe_holds_arrives_whole_without_a_file() {
    const LINKS: usize = 10_000;
    let variables = (0..LINKS).map(|it| format!("var {}..1000000: link_{it};\n", it * 7 % 9973));
    let links = (0..LINKS).map(|it| format!("constraint int_lt(link_{it}, top);\n"));
    let model = format!(
        "var 0..1000000: top :: output_var;\n{}solve minimize top;",
        String::from_iter(variables.chain(links))
    );
    assert!(model.len() > 600_000);
    let output = solve(&["--launcher", &launcher(2)], &model).quiet_output();
    assert_eq!(output, format!("top = 9973;\n{SOLUTION_END}{COMPLETE}"));
}

#[test]
fn what_ranks_cannot_do_is_refused_with_the_reason() {
    let model = "var 1..3: x :: output_var; solve satisfy;";
    let with = |flag, model| solve(&["--launcher", &launcher(2), flag], model);
    with("-a", model).assert_failed_with("can't list solutions");
    with("--deterministic", model).assert_failed_with("can't be deterministic");
    with("-f", "var x").assert_failed_with("line 1");
    solve(&["--launcher", "no-such-launcher"], model).assert_failed_with("cannot run");
    run(&mut mpirun(&["-n", "2", BINARY, "absent.fzn"])).assert_failed_with("absent.fzn");
}

#[test]
fn another_build_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let other = folder.path().join("fzn-lazuli");
    let copy = format!("cp \"$0\" {0} && echo >>{0}", other.display());
    run(Command::new("sh").args(["-c", &copy, BINARY])).quiet_output();
    run(mpirun(&["-n", "1", BINARY, "examples/change.fzn", ":", "-n", "1"]).arg(other))
        .assert_failed_with("rank 1 runs another version");
}

#[test]
fn the_time_limit_ends_every_rank() {
    // The first is over before the ranks can ask for the model.
    for limit in ["1", "1500"] {
        let flags = ["--launcher", &launcher(2), "-t", limit, "--sbds", "off"];
        let output = solve(&flags, &endless_optimisation()).quiet_output();
        assert!([BEST, "=====UNKNOWN=====\n"].contains(&&output[..]), "{output}");
    }
}

#[test]
fn a_signal_ends_every_rank() {
    let finished = disturbed(launched_endless(), |front, _| send("INT", front));
    assert!(finished.succeeded && finished.stdout == BEST, "{finished:?}");
    let finished = disturbed(direct_endless(), |mpirun, _| send("INT", mpirun));
    assert_eq!(without_notices(&finished.stdout), BEST.trim());
    assert!(!disturbed(launched_endless(), |front, _| send("KILL", front)).succeeded);
}

#[test]
fn a_killed_rank_costs_no_solution_and_proves_nothing() {
    for (child, rank) in
        [launched_endless, launched_endless, direct_endless].into_iter().zip([0, 2, 1])
    {
        let finished = disturbed(child(), kill_rank(rank));
        // MPICH kills the other ranks before they can tell which one is gone.
        let is_named = is_mpich() || finished.stderr.contains(&format!("rank {rank}"));
        assert!(!finished.succeeded && is_named, "{finished:?}");
        assert_eq!(without_notices(&finished.stdout), BEST.trim());
    }
}
