//! The table of progress that `-v` logs. The log adds the time.

use std::time::{Duration, Instant};

use crate::model::Number;
use crate::real::to_digits;
use crate::search::Strategy;
use crate::sharing::{Gap, Statistics};

/// A better bound gets a row only this long after the last row.
const BOUND_INTERVAL: Duration = Duration::from_millis(250);
/// A row comes after this long even if nothing has improved, to show that the search goes on.
const IDLE_INTERVAL: Duration = Duration::from_secs(5);
/// Floats are shown with 9 digits, which fit in a column.
const FLOAT_DIGITS: usize = 9;

pub struct Table {
    /// Whether the objective and its bound are ordinals of floats.
    is_float: bool,
    best: Option<i64>,
    /// The bound in the last row, and when that was logged.
    last_row: Option<(Option<i64>, Instant)>,
    started: Instant,
}

impl Table {
    pub fn new(is_float: bool) -> Self {
        Self { is_float, best: None, last_row: None, started: Instant::now() }
    }

    pub fn note_solution(&mut self, objective: i64, statistics: &Statistics) {
        self.best = Some(objective);
        self.log_row(statistics);
    }

    pub fn note_progress(&mut self, statistics: &Statistics) {
        let bound = statistics.objective_bound;
        let is_due = self.last_row.is_none_or(|(shown, time)| {
            shown != bound && (bound == self.best || time.elapsed() >= BOUND_INTERVAL)
        });
        let latest = self.last_row.map_or(self.started, |it| it.1);
        if (bound.is_some() && is_due) || latest.elapsed() >= IDLE_INTERVAL {
            self.log_row(statistics);
        }
    }

    fn log_row(&mut self, statistics: &Statistics) {
        if !log::log_enabled!(log::Level::Info) {
            return;
        }
        let bound = statistics.objective_bound;
        if self.last_row.replace((bound, Instant::now())).is_none() {
            log_cells(["best", "bound", "gap", "conflicts", "strategy"].map(String::from));
        }
        let number = |value: i64| match Number::new(value, self.is_float) {
            Number::Float(value) => Number::Float(to_digits(value, FLOAT_DIGITS)),
            whole => whole,
        };
        let (best, bound) = (self.best.map(number), bound.map(number));
        let gap = best.zip(bound).map(|(best, bound)| Gap::between(best, bound));
        let or_dash = |cell: Option<String>| cell.unwrap_or_else(|| "-".into());
        log_cells([
            or_dash(best.map(|best| best.to_string())),
            or_dash(bound.map(|bound| bound.to_string())),
            or_dash(
                gap.filter(|it| it.relative < 100.0)
                    .map(|it| format!("{:.2}%", 100.0 * it.relative)),
            ),
            statistics.conflicts.to_string(),
            statistics.strategy.and_then(Strategy::name_of).unwrap_or("-").into(),
        ]);
    }
}

fn log_cells([best, bound, gap, conflicts, strategy]: [String; 5]) {
    log::info!("{best:>12} {bound:>12} {gap:>8} {conflicts:>10}  {strategy}");
}
