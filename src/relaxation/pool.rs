//! All known rows and cuts, of which the simplex has only the **active** ones.
//!
//! Most rows are slack at any one optimum, and each makes every pivot slower. So a row **waits**
//! until an optimum violates it, and goes back to waiting once it has been slack for a while.

use hashbrown::HashSet;

use super::any_row::AnyRow;
use super::certifier::Certifier;
use super::row::Row;

/// A round lets in up to 50 rows, or a third of the simplex's rows if that is more. Larger rounds
/// need fewer solves, but let in rows that the others of their round would have satisfied.
const ROWS_PER_ROUND: usize = 50;
const GROWTH_DIVISOR: usize = 3;
/// A row's **efficacy** is the distance from the optimum to its plane. A waiting row needs this
/// much to enter. Any less could be the simplex's own tolerance.
const LEAST_ROW_EFFICACY: f64 = 1e-6;
/// A new cut needs more. Lowering this adds cuts that hardly move the bound.
const LEAST_CUT_EFFICACY: f64 = 1e-3;
/// Of two cuts whose directions have a greater cosine than this, only the deeper one enters in a
/// round. Nearly parallel cuts remove the same region, and make the basis ill-conditioned.
const MOST_PARALLELISM: f64 = 0.9;
/// A row may leave after it was slack in this many solves in a row. A lower number keeps the LP
/// smaller, but more rows have to come back.
const IDLE_SOLVES: u32 = 100;
/// Cuts tend to be denser than the model's rows, so they age this many times as fast.
const CUT_AGEING: u32 = 5;
/// When more cuts than this are waiting, the oldest are forgotten. Each slows the scan for violated
/// rows.
const MOST_IDLE_CUTS: usize = 1_000;

struct Entry {
    row: AnyRow,
    norm: f64,
    is_cut: bool,
    is_active: bool,
    /// The row's age. It grows with each solve in which the row is slack, and is reset when it is
    /// tight.
    idle: u32,
}

pub(super) struct Pool {
    entries: Vec<Entry>,
    /// How many rows of the simplex are the certifier's own. The active rows come after those.
    pub fixed_rows: usize,
    /// The entries of the active rows, in the simplex's order.
    active: Vec<usize>,
    /// The fingerprints of the cuts, to keep out duplicates. A collision only loses a cut.
    fingerprints: HashSet<u64>,
    /// One cut's direction as a dense vector. It is all zero between calls.
    scatter: Vec<f64>,
    /// The nonzeros of the waiting rows, which is what a scan for violated ones costs.
    pub waiting_nonzeros: usize,
    pub steps: u64,
}

impl Pool {
    pub fn new(rows: Vec<Row>, fixed_rows: usize, columns: usize) -> Self {
        let mut pool = Self {
            entries: Vec::new(),
            fixed_rows,
            active: Vec::new(),
            fingerprints: HashSet::new(),
            scatter: vec![0.0; columns],
            waiting_nonzeros: 0,
            steps: 0,
        };
        rows.into_iter().for_each(|row| pool.push(row.into(), false));
        pool
    }

    /// The row that the simplex has at an index, if it is an integer row of the pool.
    pub fn integer_row(&self, index: usize) -> Option<&Row> {
        self.entries[self.active[index.checked_sub(self.fixed_rows)?]].row.as_integer()
    }

    /// The active integer rows, with the cuts among them.
    pub fn active_rows(&self) -> impl Iterator<Item = &Row> {
        self.active.iter().filter_map(|&entry| self.entries[entry].row.as_integer())
    }

    /// The active integer cuts.
    pub fn active_cuts(&self) -> impl Iterator<Item = &Row> {
        let active = self.active.iter().map(|&entry| &self.entries[entry]);
        active.filter(|it| it.is_cut).filter_map(|it| it.row.as_integer())
    }

    /// The model's integer rows, active or not.
    pub fn model_rows(&self) -> impl Iterator<Item = &Row> {
        self.entries.iter().filter(|it| !it.is_cut).filter_map(|it| it.row.as_integer())
    }

    /// Selects cuts greedily, the deepest first, and passes over those that are nearly parallel to
    /// a selected one. Activates the selected cuts, and returns them.
    pub fn add_cuts(
        &mut self,
        cuts: Vec<AnyRow>,
        values: &[f64],
        certifier: &mut dyn Certifier,
    ) -> Vec<&AnyRow> {
        let mut candidates: Vec<(f64, f64, AnyRow)> = Vec::new();
        for cut in cuts {
            let norm = cut.norm();
            let efficacy = cut.violation(values) / norm;
            self.steps += 2 * cut.nonzeros() as u64;
            candidates.extend((efficacy >= LEAST_CUT_EFFICACY).then_some((efficacy, norm, cut)));
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (first, limit) = (self.entries.len(), self.round_limit());
        while self.entries.len() < first + limit
            && let Some((_, norm, cut)) = candidates.pop()
        {
            if !self.fingerprints.insert(cut.fingerprint()) {
                continue;
            }
            cut.for_each_term(|column, coefficient| self.scatter[column] = coefficient / norm);
            candidates.retain(|(_, norm, other)| {
                self.steps += other.nonzeros() as u64;
                other.activity(&self.scatter) / norm <= MOST_PARALLELISM
            });
            cut.for_each_term(|column, _| self.scatter[column] = 0.0);
            self.push(cut, true);
            self.activate(self.entries.len() - 1, certifier);
        }
        self.entries[first..].iter().map(|entry| &entry.row).collect()
    }

    /// Activates the waiting rows that the values violate most. Returns whether there were any.
    pub fn activate_violated(&mut self, values: &[f64], certifier: &mut dyn Certifier) -> bool {
        self.steps += (self.entries.len() + self.waiting_nonzeros) as u64;
        let waiting = self.entries.iter().enumerate().filter(|(_, entry)| !entry.is_active);
        let efficacies = waiting.map(|(index, it)| (it.row.violation(values) / it.norm, index));
        let mut violated: Vec<_> = efficacies.filter(|it| it.0 > LEAST_ROW_EFFICACY).collect();
        violated.sort_by(|a, b| b.0.total_cmp(&a.0));
        violated.truncate(self.round_limit());
        violated.iter().for_each(|&(_, index)| self.activate(index, certifier));
        !violated.is_empty()
    }

    /// Activates all waiting rows. Returns whether there were any.
    pub fn activate_all(&mut self, certifier: &mut dyn Certifier) -> bool {
        let waiting =
            Vec::from_iter((0..self.entries.len()).filter(|&it| !self.entries[it].is_active));
        waiting.iter().for_each(|&index| self.activate(index, certifier));
        !waiting.is_empty()
    }

    /// After a solve: ages the rows that are slack, and takes out those that have been for long.
    pub fn age(&mut self, certifier: &mut dyn Certifier) {
        self.steps += self.active.len() as u64;
        let (simplex, mut is_due) = (certifier.simplex(), false);
        for (index, &entry) in (self.fixed_rows..).zip(&self.active) {
            let Entry { row, idle, is_cut, .. } = &mut self.entries[entry];
            let is_slack = simplex.is_slack_basic(index) && !row.is_equation();
            *idle = if is_slack { *idle + if *is_cut { CUT_AGEING } else { 1 } } else { 0 };
            // Taking rows out costs a factorisation. So none leaves until one is twice as old as
            // it needs to be, and then all that are old enough leave together.
            is_due |= *idle > 2 * IDLE_SOLVES;
        }
        if is_due {
            self.retire(certifier, |entry| entry.idle > IDLE_SOLVES);
        }
    }

    /// Takes out the cuts that are slack now. They wait, and may come back.
    pub fn retire_slack_cuts(&mut self, certifier: &mut dyn Certifier) {
        self.retire(certifier, |entry| entry.is_cut && entry.idle > 0);
    }

    fn retire(&mut self, certifier: &mut dyn Certifier, leaves: impl Fn(&Entry) -> bool) {
        let mut keep = vec![true; self.fixed_rows];
        keep.extend(self.active.iter().map(|&it| !leaves(&self.entries[it])));
        if !keep.contains(&false) {
            return;
        }
        certifier.retain_rows(&keep);
        self.active.retain(|&entry| {
            let entry = &mut self.entries[entry];
            entry.is_active = !leaves(entry);
            self.waiting_nonzeros += if entry.is_active { 0 } else { entry.row.nonzeros() };
            entry.is_active
        });
        self.forget_idle_cuts();
    }

    /// If too many cuts are waiting, forgets the oldest until half of the limit is left.
    fn forget_idle_cuts(&mut self) {
        let is_idle_cut = |entry: &Entry| entry.is_cut && !entry.is_active;
        let idle = self.entries.iter().filter(|entry| is_idle_cut(entry)).count();
        self.steps += self.entries.len() as u64;
        if idle <= MOST_IDLE_CUTS {
            return;
        }
        let (mut to_forget, mut kept, mut new_indices) = (idle - MOST_IDLE_CUTS / 2, 0, Vec::new());
        self.entries.retain(|entry| {
            new_indices.push(kept);
            if to_forget > 0 && is_idle_cut(entry) {
                to_forget -= 1;
                self.fingerprints.remove(&entry.row.fingerprint());
                self.waiting_nonzeros -= entry.row.nonzeros();
                return false;
            }
            kept += 1;
            true
        });
        self.active.iter_mut().for_each(|entry| *entry = new_indices[*entry]);
    }

    fn round_limit(&self) -> usize {
        ROWS_PER_ROUND.max((self.fixed_rows + self.active.len()) / GROWTH_DIVISOR)
    }

    fn push(&mut self, row: AnyRow, is_cut: bool) {
        self.waiting_nonzeros += row.nonzeros();
        self.entries.push(Entry { norm: row.norm(), row, is_cut, is_active: false, idle: 0 });
    }

    fn activate(&mut self, index: usize, certifier: &mut dyn Certifier) {
        let Entry { row, is_active, idle, .. } = &mut self.entries[index];
        (*is_active, *idle) = (true, 0);
        self.waiting_nonzeros -= row.nonzeros();
        self.active.push(index);
        certifier.add_row(row);
    }
}
