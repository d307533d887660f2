//! The figures that `-s` prints, under MiniZinc's standard names.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use crate::flatzinc::{string_literal, write_statistics};
use crate::model::Number;
use crate::sharing::Statistics;

/// The latest that is known of a run.
pub struct Progress {
    started: Instant,
    /// `None` while the input is being read.
    pub search_started: Option<Instant>,
    pub search: Statistics,
    pub solutions: u64,
    /// That of the best solution.
    pub objective: Option<i64>,
    /// Whether the objective and its bound are ordinals of floats.
    pub is_float: bool,
    /// Explanations, for the clients that read statistics but no comments.
    pub reasons: BTreeMap<&'static str, String>,
}

type Figures = Vec<(&'static str, String)>;

impl Progress {
    pub fn new(started: Instant) -> Self {
        let search = Statistics::default();
        Self {
            started,
            search_started: None,
            search,
            solutions: 0,
            objective: None,
            is_float: false,
            reasons: BTreeMap::new(),
        }
    }

    /// The block that goes with an improving solution.
    pub fn write_brief(&self, text: &mut String) {
        write_statistics(text, &self.brief());
    }

    /// The block that ends a run.
    pub fn write_full(&self, text: &mut String) {
        let search = &self.search;
        let counts = [
            ("solutions", self.solutions),
            ("restarts", search.restarts),
            ("propagations", search.propagations),
            ("nogoods", search.nogoods),
            ("backjumps", search.backjumps),
            ("peakDepth", search.peak_depth),
            ("variables", search.int_variables + search.bool_variables + search.float_variables),
            ("intVariables", search.int_variables),
            ("boolVariables", search.bool_variables),
            ("floatVariables", search.float_variables),
            ("setVariables", search.set_variables),
            ("propagators", search.propagators),
            ("nogoodsMapped", search.nogoods_mapped),
            ("imagesPropagated", search.images_propagated),
            ("lpPivots", search.lp_pivots),
            ("lpCuts", search.lp_cuts),
            ("localMoves", search.local_moves),
            ("rounds", search.rounds),
        ];
        let mut figures = self.brief();
        figures.extend(counts.map(|(name, count)| (name, count.to_string())));
        let reading = self.search_started.unwrap_or_else(Instant::now) - self.started;
        figures.push(("initTime", seconds(reading)));
        figures.push(("symmetryTime", seconds(search.symmetry_time)));
        figures.extend(peak_megabytes().map(|peak| ("peakMem", format!("{peak:.1}"))));
        figures.extend(self.reasons.iter().map(|(&name, text)| (name, string_literal(text))));
        write_statistics(text, &figures);
    }

    fn brief(&self) -> Figures {
        let searching = self.search_started.map_or(Duration::ZERO, |start| start.elapsed());
        let mut figures = Figures::new();
        let shown = |value: i64| Number::new(value, self.is_float).to_string();
        figures.extend(self.objective.map(|value| ("objective", shown(value))));
        figures.extend(self.search.objective_bound.map(|bound| ("objectiveBound", shown(bound))));
        figures.push(("nodes", self.search.decisions.to_string()));
        figures.push(("failures", self.search.conflicts.to_string()));
        figures.push(("solveTime", seconds(searching)));
        figures
    }
}

fn seconds(duration: Duration) -> String {
    format!("{:.3}", duration.as_secs_f64())
}

/// Known on Linux only.
fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kilobytes: f64 = peak.split_whitespace().next()?.parse().ok()?;
    Some(kilobytes / 1024.0)
}
