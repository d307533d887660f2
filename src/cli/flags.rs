//! The flags. The solver configuration for MiniZinc is derived from this definition.

use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::Parser;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::search::{ForwardCost, Gap, Sbds, Strategy};

/// The flags under this heading are MiniZinc's standard ones, which it passes by their letters.
pub const STANDARD: &str = "Standard options";
/// The flags under this heading are offered through MiniZinc by their long names.
pub const EXTRA: &str = "Solver options";

const FORWARD_COSTS: &[(&str, ForwardCost)] = &[
    ("none", ForwardCost::None),
    ("fc1", ForwardCost::Fc1),
    ("fc2", ForwardCost::Fc2),
    ("fc3", ForwardCost::Fc3),
    ("fc4", ForwardCost::Fc4),
    ("packing", ForwardCost::Packing),
];

const SBDS_MODES: &[(&str, Sbds)] =
    &[("1uip", Sbds::FIRST_UIP), ("choice", Sbds::CHOICE), ("off", Sbds::OFF)];

fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|name| {
        let chosen = choices.iter().find(|choice| choice.0 == name);
        chosen.map(|choice| choice.1).ok_or("not one of the choices")
    })
}

fn non_negative(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&part| part >= 0.0).ok_or("expected a number that is at least 0")
}

/// A lazy clause generation solver for FlatZinc.
#[derive(Debug, Parser)]
#[command(name = "fzn-lazuli", version, args_override_self = true)]
#[command(after_help = "To solve a MiniZinc model: minizinc --solver lazuli model.mzn data.dzn")]
pub struct Flags {
    /// FlatZinc text or JSON; standard input if absent or `-`
    file: Option<PathBuf>,

    /// Print all solutions, or each improving one when optimising
    #[arg(short = 'a', long, help_heading = STANDARD)]
    pub all_solutions: bool,

    /// Stop after N solutions of a satisfaction problem; 0 for all
    #[arg(short = 'n', long, value_name = "N", help_heading = STANDARD)]
    num_solutions: Option<u64>,

    /// Print each improving solution when optimising
    #[arg(short = 'i', long, help_heading = STANDARD)]
    pub intermediate: bool,

    /// Run a portfolio of strategies, the model's search annotation among them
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

    /// Stop once the objective is within N of its bound
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = EXTRA)]
    absolute_gap: u64,

    /// Stop once the objective is within this part of itself from its bound, such as 0.01
    #[arg(long, value_name = "PART", default_value_t = 0.0, help_heading = EXTRA)]
    #[arg(value_parser = non_negative)]
    relative_gap: f64,

    /// Leave these strategies out of the portfolio, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',', help_heading = EXTRA)]
    #[arg(value_parser = one_of(Strategy::NAMED))]
    pub disable_strategies: Vec<Strategy>,

    /// Search the model as it is written, without simplifying it first
    #[arg(long, help_heading = EXTRA)]
    pub no_presolve: bool,

    /// How soft_prec bounds the weight that is yet to be dropped
    #[arg(long, value_name = "BOUND", default_value = "packing", help_heading = EXTRA)]
    #[arg(value_parser = one_of(FORWARD_COSTS))]
    pub forward_cost: ForwardCost,

    /// Which nogoods are mapped through the model's symmetries
    #[arg(long, value_name = "NOGOODS", default_value = "1uip", help_heading = EXTRA)]
    #[arg(value_parser = one_of(SBDS_MODES))]
    pub sbds: Sbds,

    /// Use only the symmetries that annotations declare
    #[arg(long, help_heading = EXTRA)]
    pub no_symmetry_detection: bool,

    /// Among all solutions, leave out symmetric copies
    #[arg(long, conflicts_with = "debug_solution", help_heading = EXTRA)]
    pub skip_symmetric: bool,

    /// Stop at the first inference that cuts off the solution printed in FILE
    #[arg(long, value_name = "FILE", help_heading = EXTRA)]
    pub debug_solution: Option<PathBuf>,

    /// Register with MiniZinc, in DIR or else in its per-user solver folder
    #[arg(long, value_name = "DIR", conflicts_with = "file", help_heading = "Set-up")]
    pub register: Option<Option<PathBuf>>,
}

impl Flags {
    /// `None` for standard input.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref().filter(|&path| path != Path::new("-"))
    }

    /// How many solutions of a satisfaction problem are wanted; `None` for all.
    pub fn solution_limit(&self) -> Option<u64> {
        match self.num_solutions {
            Some(limit) => (limit > 0).then_some(limit),
            None => (!self.all_solutions).then_some(1),
        }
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

    pub fn gap(&self) -> Gap {
        Gap { absolute: self.absolute_gap, relative: self.relative_gap }
    }

    /// Callers pass signed and unsigned seeds, and the low bits serve for both.
    pub fn seed(&self) -> u64 {
        self.random_seed as u64
    }
}
