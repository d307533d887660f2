//! Which cuts to look for, and when to stop looking.

use super::cuts::{self, Found, Point, Separator};
use super::general::GeneralCuts;
use super::integer::bounds::Bounds;
use super::pool::Pool;
use super::row::Row;
use crate::simplex::Simplex;

/// The general cuts get so many rounds at first, and so many more whenever the root has fixed a
/// part of the open columns.
const FIRST_ROUNDS: u32 = 20;
pub(super) const LATER_ROUNDS: u32 = 5;
pub(super) const FIXED_PART: f64 = 0.1;
/// A round stalls if it adds less than this part to what all rounds have gained.
pub(super) const LEAST_PROGRESS: f64 = 0.005;
/// After so many stalls in a row the general cuts stop, and then those of the constraints.
const GENERAL_STALLS: u32 = 3;
const CONSTRAINT_STALLS: u32 = 20;
/// A rounding of the objective is as dense as that, so it has to cut this deep.
const LEAST_OBJECTIVE_EFFICACY: f64 = 0.02;

pub(super) struct Separation {
    separators: Vec<Box<dyn Separator>>,
    general: GeneralCuts,
    rounds_left: u32,
    stalls: u32,
    /// The objective before the first round at the root, and before the latest.
    progress: Option<(f64, f64)>,
    /// How many columns were open when the rounds last began.
    open_columns: usize,
    /// The work of searches below the root that found nothing, less what solving has paid off.
    debt: u64,
    /// The bound in the objective's row when that was last rounded, if ever. It may have none.
    rounded_bound: Option<Option<i64>>,
    pub ticks: u64,
}

impl Separation {
    pub fn new(separators: Vec<Box<dyn Separator>>, open_columns: usize) -> Self {
        Self {
            separators,
            general: GeneralCuts::default(),
            rounds_left: FIRST_ROUNDS,
            stalls: 0,
            progress: None,
            open_columns,
            debt: 0,
            rounded_bound: None,
            ticks: 0,
        }
    }

    /// One round at the root, where the simplex has an optimum with these `values`.
    pub fn at_root(
        &mut self,
        values: &[f64],
        bounds: &Bounds,
        pool: &Pool,
        simplex: &mut Simplex,
    ) -> Vec<Row> {
        if (bounds.open.len() as f64) < (1.0 - FIXED_PART) * self.open_columns as f64 {
            self.rounds_left = self.rounds_left.max(LATER_ROUNDS);
            (self.stalls, self.open_columns) = (0, bounds.open.len());
            self.general = GeneralCuts::default();
        }
        self.note_progress(simplex.objective());
        let (point, mut found) = (Point { values, bounds: &bounds.root }, Found::default());
        if self.stalls < CONSTRAINT_STALLS {
            self.separators.iter_mut().for_each(|it| it.separate(&point, &mut found));
        }
        // General cuts would be spent on a point that the constraints' own cuts remove.
        if (found.cuts.is_empty() || self.stalls > 0)
            && self.rounds_left > 0
            && self.stalls < GENERAL_STALLS
        {
            self.rounds_left -= 1;
            self.general.separate(&point, pool, bounds.open.len(), simplex, &mut found);
        }
        self.ticks += found.ticks;
        found.cuts
    }

    /// Rounds the objective's `row`, which says that it reaches its bound at the root. Where all
    /// things cost about the same, that tells how many are needed.
    pub fn round_objective(&mut self, row: Row, values: &[f64], bounds: &Bounds) -> Vec<Row> {
        let mut found = Found::default();
        if self.rounded_bound.replace(row.lower) != Some(row.lower) {
            cuts::single_row(&[&row], &Point { values, bounds: &bounds.root }, &mut found);
        }
        self.ticks += found.ticks;
        found.cuts.retain(|cut| cut.efficacy(values) > LEAST_OBJECTIVE_EFFICACY);
        found.cuts
    }

    /// Below the root only the constraints' own cuts are sought. Where that is in vain, it takes no
    /// more work than was `earned` by solving.
    pub fn at_node(&mut self, values: &[f64], bounds: &Bounds, earned: u64) -> Vec<Row> {
        self.debt = self.debt.saturating_sub(earned);
        let (point, mut found) = (Point { values, bounds: &bounds.root }, Found::default());
        if self.debt == 0 {
            self.separators.iter_mut().for_each(|it| it.separate(&point, &mut found));
            self.debt = if found.cuts.is_empty() { 2 * found.ticks } else { 0 };
        }
        self.ticks += found.ticks;
        found.cuts
    }

    fn note_progress(&mut self, objective: f64) {
        if let Some((first, last)) = self.progress {
            let has_stalled = objective - last <= LEAST_PROGRESS * (objective - first) + 1e-9;
            self.stalls = if has_stalled { self.stalls.saturating_add(1) } else { 0 };
        }
        self.progress = Some((self.progress.map_or(objective, |it| it.0), objective));
    }
}
