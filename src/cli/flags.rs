//! The flags. The solver configuration for MiniZinc is derived from this definition.
//!
//! The IDE shows a flag's description as its label, and may pass every flag at its default. So those
//! are short, and an empty text is as good as none.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::OnceLock;
use std::time::Duration;

use clap::Parser;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::memory::MemoryLimits;
use crate::model::Precision;
use crate::search::{CutLevels, CutMode, ForwardCost, LpMode, Sbds, Strategy};
use crate::sharing::Gap;

/// The flags under this heading are MiniZinc's standard ones, which it passes by their letters.
pub const STANDARD: &str = "Standard options";
/// The flags under these headings are offered through MiniZinc by their long names.
pub const EXTRA: [&str; 3] = [OBJECTIVE, SEARCH, DIAGNOSIS];
const OBJECTIVE: &str = "Objective";
const SEARCH: &str = "Search";
const DIAGNOSIS: &str = "Diagnosis";
const CHECKING: &str = "Checking a proof";
const SET_UP: &str = "Set-up";

/// The standard flags that have one dash and several letters, which `clap` can't express, with the
/// long names that it knows them by.
pub const HYPHENATED: [(&str, &str); 2] = [("-a-o", "--all-optimal"), ("-n-o", "--num-optimal")];

const AFTER_HELP: &str = "\
Examples:
  fzn-lazuli --register                               Make Lazuli known to MiniZinc
  minizinc --solver lazuli -f -i model.mzn data.dzn   Solve a MiniZinc model
  fzn-lazuli -f -p 4 -t 60000 model.fzn               Search a minute on four threads

Environment:
  MEMORY_LIMIT   The MiB for Lazuli and MiniZinc together, unless --memory-limit is given
  NUM_CPUS       The number of threads for -p 0
  LAZULI_MPI     0 to run alone, although an MPI launcher has started the process
  LAZULI_LOG     How much to log: error, warn, info or debug";

const CUT_MODES: &[(&str, Option<CutMode>)] = &[
    ("default", None),
    ("binary", Some(CutMode::Binary)),
    ("eager", Some(CutMode::Eager)),
    ("pessimistic", Some(CutMode::Pessimistic)),
];

const FORWARD_COSTS: &[(&str, ForwardCost)] = &[
    ("none", ForwardCost::None),
    ("fc1", ForwardCost::Fc1),
    ("fc2", ForwardCost::Fc2),
    ("fc3", ForwardCost::Fc3),
    ("fc4", ForwardCost::Fc4),
    ("packing", ForwardCost::Packing),
];

const LP_MODES: &[(&str, LpMode)] =
    &[("auto", LpMode::Auto), ("off", LpMode::Off), ("full", LpMode::Full)];

const SBDS_MODES: &[(&str, Sbds)] =
    &[("1uip", Sbds::FirstUip), ("choice", Sbds::Choice), ("off", Sbds::Off)];

fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        let chosen = choices.iter().find(|choice| choice.0 == name);
        chosen.map(|choice| choice.1).ok_or("not one of the choices")
    })
}

fn strategy_or_nothing() -> PossibleValuesParser {
    let names = Strategy::all().map(|it| PossibleValue::new(it.1.name));
    PossibleValuesParser::new(names.chain([PossibleValue::new("").hide(true)]))
}

fn non_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&part| part >= 0.0).ok_or("expected a number that is at least 0")
}

fn precision(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|it| Precision::RANGE.contains(it))
        .ok_or("expected a number from 0 to 1")
}

/// The Challenge sets these, but other programs use the names too, in other ways.
fn from_environment<T: FromStr>(name: &str, expected: &str) -> Option<T> {
    let text = std::env::var(name).ok().filter(|text| !text.is_empty())?;
    let warn = |_: &_| log::warn!("ignoring {name}, which is not {expected}");
    text.trim().parse().inspect_err(warn).ok()
}

/// A lazy clause generation solver for FlatZinc.
#[derive(Debug, Parser)]
#[command(name = "fzn-lazuli", version, args_override_self = true)]
#[command(after_help = AFTER_HELP, max_term_width = 100)]
pub struct Flags {
    /// FlatZinc text or JSON; standard input if absent or `-`
    file: Option<PathBuf>,

    /// Print all solutions, or each improving one when optimising
    #[arg(short = 'a', long, help_heading = STANDARD)]
    pub all_solutions: bool,

    /// Stop after N solutions or Pareto points; 0 for all. No effect when optimising
    #[arg(short = 'n', long, value_name = "N", help_heading = STANDARD)]
    num_solutions: Option<u64>,

    /// Print all optimal solutions; also -a-o
    #[arg(long, help_heading = STANDARD)]
    all_optimal: bool,

    /// Print up to N optimal solutions, or all for 0; also -n-o
    #[arg(long, value_name = "N", help_heading = STANDARD)]
    num_optimal: Option<u64>,

    /// Print each improving solution when optimising
    #[arg(short = 'i', long, help_heading = STANDARD)]
    pub intermediate: bool,

    /// Let Lazuli choose how to search, with the model's search annotation as one of its ways
    #[arg(short = 'f', long, help_heading = STANDARD)]
    pub free_search: bool,

    /// Stop after MS milliseconds of wall time, reading included; 0 for no limit
    #[arg(short = 't', long, value_name = "MS", help_heading = STANDARD)]
    #[arg(allow_negative_numbers = true)]
    time_limit: Option<i128>,

    /// Seed for random choices
    #[arg(short = 'r', long, value_name = "SEED", default_value_t = 0, help_heading = STANDARD)]
    #[arg(allow_negative_numbers = true)]
    random_seed: i128,

    /// Search with N threads, up to 64; 0 for one on each core
    #[arg(short = 'p', long, value_name = "N", default_value_t = 1, help_heading = STANDARD)]
    parallel: usize,

    /// Print statistics
    #[arg(short = 's', long, help_heading = STANDARD)]
    pub statistics: bool,

    /// Log progress to standard error
    #[arg(short = 'v', long, help_heading = STANDARD)]
    pub verbose: bool,

    /// Stop within this distance of the optimum
    #[arg(long, value_name = "N", default_value_t = 0.0, help_heading = OBJECTIVE)]
    #[arg(value_parser = non_negative)]
    absolute_gap: f64,

    /// Stop within this part of the optimum (0.01 is 1%)
    #[arg(long, value_name = "PART", default_value_t = 0.0, help_heading = OBJECTIVE)]
    #[arg(value_parser = non_negative)]
    relative_gap: f64,

    /// Floats: how near the optimum counts as optimal
    #[arg(long, value_name = "GAP", default_value = "1e-6", help_heading = OBJECTIVE)]
    #[arg(value_parser = precision)]
    float_gap: f64,

    /// Optimise by trying target values for the objective
    #[arg(long, value_name = "MODE", default_value = "default", help_heading = OBJECTIVE)]
    #[arg(value_parser = one_of(CUT_MODES))]
    objective_search: std::option::Option<CutMode>,

    /// Targets: stop within this distance of the optimum
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = OBJECTIVE)]
    objective_precision: u64,

    /// Targets: the objective value to try first
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true, help_heading = OBJECTIVE)]
    objective_start: Option<i64>,

    /// Targets: the worst objective value to accept
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true, help_heading = OBJECTIVE)]
    objective_limit: Option<i64>,

    /// Make runs with several threads repeat exactly
    #[arg(long, help_heading = SEARCH)]
    pub deterministic: bool,

    /// Search on several machines, started by this MPI command, such as "mpirun -n 4"
    #[arg(long, value_name = "COMMAND", help_heading = SEARCH)]
    launcher: Option<String>,

    /// Marks the processes that the launcher starts
    #[arg(long, hide = true)]
    pub launched: bool,

    /// Stop after N rounds of work, about 60 to a second (0 for no limit)
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = SEARCH)]
    pub round_limit: u64,

    /// Memory limit in MiB (0 for no limit)
    #[arg(long, value_name = "MIB", help_heading = SEARCH)]
    memory_limit: Option<u64>,

    /// That limit, or else those that the environment sets.
    #[arg(skip)]
    memory: OnceLock<MemoryLimits>,

    /// Free search: strategies to turn off, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = SEARCH)]
    #[arg(value_parser = strategy_or_nothing())]
    pub disable_strategies: Vec<String>,

    /// Don't simplify the model before searching
    #[arg(long, help_heading = SEARCH)]
    pub no_presolve: bool,

    /// Floats: by how much a constraint may be missed
    #[arg(long, value_name = "AMOUNT", default_value = "1e-6", help_heading = SEARCH)]
    #[arg(value_parser = precision)]
    float_tolerance: f64,

    /// When to use linear programming to bound the objective
    #[arg(long, value_name = "WHEN", default_value = "auto", help_heading = SEARCH)]
    #[arg(value_parser = one_of(LP_MODES))]
    pub lp: LpMode,

    /// soft_prec: how to estimate the weight that must be dropped
    #[arg(long, value_name = "BOUND", default_value = "packing", help_heading = SEARCH)]
    #[arg(value_parser = one_of(FORWARD_COSTS))]
    pub forward_cost: ForwardCost,

    /// How to use symmetry: 1uip fully, choice in part, or off
    #[arg(long, value_name = "MODE", default_value = "1uip", help_heading = SEARCH)]
    #[arg(value_parser = one_of(SBDS_MODES))]
    pub sbds: Sbds,

    /// Don't look for symmetries beyond those in annotations
    #[arg(long, help_heading = SEARCH)]
    pub no_symmetry_detection: bool,

    /// When listing solutions, leave out symmetric copies
    #[arg(long, help_heading = SEARCH)]
    pub skip_symmetric: bool,

    /// If there is no solution, list the constraints to blame
    #[arg(long, help_heading = DIAGNOSIS)]
    pub explain_unsat: bool,

    /// Floats: show what each constraint costs (shadow prices)
    #[arg(long, help_heading = DIAGNOSIS)]
    pub sensitivity: bool,

    /// Write a proof of the answer, which others can check, to this folder
    #[arg(long, value_name = "DIR", help_heading = DIAGNOSIS)]
    proof: Option<OsString>,

    /// Debug Lazuli: find where it loses the solution in this file
    #[arg(long, value_name = "FILE", help_heading = DIAGNOSIS)]
    debug_solution: Option<OsString>,

    /// Register with MiniZinc, in DIR or else in its per-user solver folder
    #[arg(long, value_name = "DIR", conflicts_with = "file", help_heading = SET_UP)]
    pub register: Option<Option<PathBuf>>,

    /// Remove what --register wrote, from DIR or else from the per-user solver folder
    #[arg(long, value_name = "DIR", conflicts_with_all = ["file", "register"], help_heading = SET_UP)]
    pub unregister: Option<Option<PathBuf>>,

    /// Don't solve; print the model as the pseudo-Boolean problem that a proof speaks of
    #[arg(long, help_heading = CHECKING)]
    pub encode: bool,
}

impl Flags {
    pub fn of_process() -> Self {
        Self::parse_from(
            std::env::args_os().map(|word| {
                HYPHENATED.iter().find(|it| word == it.0).map_or(word, |it| it.1.into())
            }),
        )
    }

    /// How many optimal solutions are wanted; 0 for all, and `None` if no flag says.
    pub fn optimal_solutions(&self) -> Option<u64> {
        self.num_optimal.or(self.all_optimal.then_some(0))
    }

    pub fn with_environment(self) -> Self {
        let cores = || from_environment("NUM_CPUS", "a number of cores").map(NonZeroUsize::get);
        let parallel = if self.parallel == 0 { cores().unwrap_or(0) } else { self.parallel };
        Self { parallel, ..self }
    }

    /// Finding these takes as long as solving a small model, so the main thread does it while the
    /// solver's reads the FlatZinc.
    pub fn memory(&self) -> &MemoryLimits {
        self.memory.get_or_init(|| {
            let limit = || from_environment("MEMORY_LIMIT", "a whole number of MiB");
            let variable = if self.memory_limit.is_none() { limit() } else { None };
            MemoryLimits::new(self.memory_limit, variable)
        })
    }

    /// `None` for standard input.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// How many solutions of a satisfaction problem are wanted; `None` for all.
    pub fn solution_limit(&self) -> Option<u64> {
        if self.num_solutions.is_none() && !self.all_solutions {
            Some(1)
        } else {
            self.stated_limit()
        }
    }

    /// The limit that `-n` gives, if any.
    pub fn stated_limit(&self) -> Option<u64> {
        self.num_solutions.filter(|&limit| limit > 0)
    }

    /// MiniZinc passes what compiling has left of its own limit, which may be less than nothing.
    pub fn time_limit(&self) -> Option<Duration> {
        let limit = self.time_limit.filter(|&limit| limit != 0)?;
        Some(Duration::from_millis(limit.clamp(0, u64::MAX.into()) as u64))
    }

    pub fn threads(&self) -> usize {
        match self.parallel {
            0 => std::thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        }
    }

    pub fn proof(&self) -> Option<&Path> {
        self.proof.as_deref().filter(|it| !it.is_empty()).map(Path::new)
    }

    pub fn launcher(&self) -> Option<&str> {
        self.launcher.as_deref().filter(|command| !command.trim().is_empty() && !self.launched)
    }

    pub fn gap(&self) -> Gap {
        Gap {
            absolute: self.absolute_gap.max(self.objective_precision as f64),
            relative: self.relative_gap,
        }
    }

    pub fn precision(&self) -> Precision {
        Precision::new(self.float_tolerance, self.float_gap)
    }

    pub fn cut_levels(&self) -> Option<CutLevels> {
        let (start, limit) = (self.objective_start, self.objective_limit);
        if self.objective_search.is_none() && [start, limit].iter().flatten().any(|&it| it != 0) {
            log::warn!("--objective-start and --objective-limit need --objective-search");
        }
        Some(CutLevels { mode: self.objective_search?, start, limit })
    }

    pub fn debug_solution(&self) -> Option<&Path> {
        self.debug_solution.as_ref().filter(|path| !path.is_empty()).map(Path::new)
    }

    /// The bytes that this process may hold, as things stand.
    pub fn memory_limit(&self) -> Option<u64> {
        let room = self.memory().tightest()?;
        log::info!("keeping to a {room}");
        Some(room.bytes())
    }

    /// Callers pass signed and unsigned seeds, and the low bits serve for both.
    pub fn seed(&self) -> u64 {
        self.random_seed as u64
    }
}
