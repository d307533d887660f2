//! All known rows, of which the simplex has only those that have mattered lately.

use std::hash::BuildHasher;

use hashbrown::HashSet;

use super::row::Row;
use crate::simplex::Simplex;

/// A round lets in so many rows, or this part of the active ones if that is more.
const ROWS_PER_ROUND: usize = 50;
const GROWTH_DIVISOR: usize = 3;
/// A row whose plane is nearer to the point than this isn't worth a pivot.
const LEAST_ROW_EFFICACY: f64 = 1e-6;
const LEAST_CUT_EFFICACY: f64 = 1e-3;
/// Of two cuts whose directions have a greater cosine, only the stronger enters in one round.
pub(super) const MOST_PARALLELISM: f64 = 0.9;
/// A row leaves after so many solves in which it was slack.
const IDLE_SOLVES: u32 = 100;
/// A cut, which tends to be denser, ages so many times as fast.
const CUT_AGEING: u32 = 5;
/// Beyond so many cuts, those that aren't active are forgotten.
const MOST_IDLE_CUTS: usize = 1_000;

struct Entry {
    row: Row,
    norm: f64,
    is_cut: bool,
    is_active: bool,
    /// Grows with each solve in a row after which its slack is basic.
    idle: u32,
}

pub(super) struct Pool {
    entries: Vec<Entry>,
    /// By row of the simplex: its entry.
    active: Vec<usize>,
    /// Of the cuts. A collision only loses a cut.
    hashes: HashSet<u64>,
    /// By column, and all zero between calls.
    scatter: Vec<f64>,
    /// The nonzeros of the rows that aren't active, which is the cost of looking for violated ones.
    pub waiting_nonzeros: usize,
    pub ticks: u64,
}

impl Pool {
    pub fn new(rows: Vec<Row>, columns: usize) -> Self {
        let (entries, active, hashes) = Default::default();
        let scatter = vec![0.0; columns];
        let mut pool = Self { entries, active, hashes, scatter, waiting_nonzeros: 0, ticks: 0 };
        rows.into_iter().for_each(|row| pool.push(row, false));
        pool
    }

    /// The row that the simplex has at an index.
    pub fn active_row(&self, index: usize) -> &Row {
        &self.entries[self.active[index]].row
    }

    /// In the simplex's order.
    pub fn active_rows(&self) -> Vec<&Row> {
        self.active.iter().map(|&entry| &self.entries[entry].row).collect()
    }

    /// The rows that aren't cuts, active or not.
    pub fn model_rows(&self) -> impl Iterator<Item = &Row> {
        self.entries.iter().filter(|entry| !entry.is_cut).map(|entry| &entry.row)
    }

    pub fn active_cuts(&self) -> impl Iterator<Item = &Row> {
        self.active.iter().map(|&it| &self.entries[it]).filter(|it| it.is_cut).map(|it| &it.row)
    }

    /// Keeps the cuts that are violated most and are unlike each other, and activates them.
    /// Returns them.
    pub fn add_cuts(&mut self, cuts: Vec<Row>, values: &[f64], simplex: &mut Simplex) -> Vec<&Row> {
        let mut candidates: Vec<(f64, f64, Row)> = Vec::new();
        for cut in cuts {
            let norm = cut.norm();
            let efficacy = cut.violation(values) / norm.max(1.0);
            self.ticks += 2 * cut.terms.len() as u64;
            candidates.extend((efficacy >= LEAST_CUT_EFFICACY).then_some((efficacy, norm, cut)));
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (first, limit) = (self.entries.len(), self.round_limit());
        while self.entries.len() < first + limit
            && let Some((_, norm, cut)) = candidates.pop()
        {
            if !self.hashes.insert(hash(&cut)) {
                continue;
            }
            cut.terms
                .iter()
                .for_each(|&(column, it)| self.scatter[column as usize] = it as f64 / norm);
            candidates.retain(|(_, norm, other)| {
                self.ticks += other.terms.len() as u64;
                other.activity(&self.scatter) / norm <= MOST_PARALLELISM
            });
            cut.terms.iter().for_each(|&(column, _)| self.scatter[column as usize] = 0.0);
            self.push(cut, true);
            self.activate(self.entries.len() - 1, simplex);
        }
        self.entries[first..].iter().map(|entry| &entry.row).collect()
    }

    /// Activates the rows that the values violate most. Returns whether there were any.
    pub fn activate_violated(&mut self, values: &[f64], simplex: &mut Simplex) -> bool {
        self.ticks += (self.entries.len() + self.waiting_nonzeros) as u64;
        let waiting = self.entries.iter().enumerate().filter(|(_, entry)| !entry.is_active);
        let efficacies = waiting.map(|(index, it)| (it.row.violation(values) / it.norm, index));
        let mut violated: Vec<_> = efficacies.filter(|it| it.0 > LEAST_ROW_EFFICACY).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate(self.round_limit());
        violated.iter().for_each(|&(_, index)| self.activate(index, simplex));
        !violated.is_empty()
    }

    /// After a solve: counts which rows are slack, and takes out those that have been for long.
    pub fn age(&mut self, simplex: &mut Simplex) {
        self.ticks += self.active.len() as u64;
        let mut is_due = false;
        for (index, &entry) in self.active.iter().enumerate() {
            let Entry { row, idle, is_cut, .. } = &mut self.entries[entry];
            let is_slack = simplex.is_slack_basic(index) && row.lower != row.upper;
            *idle = if is_slack { *idle + if *is_cut { CUT_AGEING } else { 1 } } else { 0 };
            // Taking rows out costs a factorisation, so they go together.
            is_due |= *idle > 2 * IDLE_SOLVES;
        }
        if is_due {
            self.retire(simplex, |entry| entry.idle > IDLE_SOLVES);
        }
    }

    /// Takes out the cuts that are slack now. They may come back.
    pub fn retire_slack_cuts(&mut self, simplex: &mut Simplex) {
        self.retire(simplex, |entry| entry.is_cut && entry.idle > 0);
    }

    fn retire(&mut self, simplex: &mut Simplex, leaves: impl Fn(&Entry) -> bool) {
        let keep: Vec<bool> = self.active.iter().map(|&it| !leaves(&self.entries[it])).collect();
        if !keep.contains(&false) {
            return;
        }
        simplex.retain_rows(&keep);
        let mut keep = keep.into_iter();
        self.active.retain(|&entry| {
            let entry = &mut self.entries[entry];
            entry.is_active = keep.next() == Some(true);
            self.waiting_nonzeros += if entry.is_active { 0 } else { entry.row.terms.len() };
            entry.is_active
        });
        self.forget_idle_cuts();
    }

    /// Keeps the later half of them, if they are too many.
    fn forget_idle_cuts(&mut self) {
        let is_idle_cut = |entry: &Entry| entry.is_cut && !entry.is_active;
        let idle = self.entries.iter().filter(|entry| is_idle_cut(entry)).count();
        self.ticks += self.entries.len() as u64;
        if idle <= MOST_IDLE_CUTS {
            return;
        }
        let (mut to_forget, mut kept, mut new_indices) = (idle - MOST_IDLE_CUTS / 2, 0, Vec::new());
        self.entries.retain(|entry| {
            new_indices.push(kept);
            if to_forget > 0 && is_idle_cut(entry) {
                to_forget -= 1;
                self.hashes.remove(&hash(&entry.row));
                self.waiting_nonzeros -= entry.row.terms.len();
                return false;
            }
            kept += 1;
            true
        });
        self.active.iter_mut().for_each(|entry| *entry = new_indices[*entry]);
    }

    fn round_limit(&self) -> usize {
        ROWS_PER_ROUND.max(self.active.len() / GROWTH_DIVISOR)
    }

    fn push(&mut self, row: Row, is_cut: bool) {
        self.waiting_nonzeros += row.terms.len();
        let norm = row.norm().max(1.0);
        self.entries.push(Entry { row, norm, is_cut, is_active: false, idle: 0 });
    }

    fn activate(&mut self, index: usize, simplex: &mut Simplex) {
        let Entry { row, is_active, idle, .. } = &mut self.entries[index];
        (*is_active, *idle) = (true, 0);
        self.waiting_nonzeros -= row.terms.len();
        self.active.push(index);
        simplex.add_row(
            row.terms.iter().map(|&(column, value)| (column as usize, value as f64)),
            row.lower.map_or(f64::NEG_INFINITY, |it| it as f64),
            row.upper.map_or(f64::INFINITY, |it| it as f64),
        );
    }
}

/// The same in every run, so that seeded runs repeat.
fn hash(row: &Row) -> u64 {
    std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default().hash_one(row)
}
