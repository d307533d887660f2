//! The LU factors of the basis, with the update of Forrest and Tomlin, "Updated triangular factors
//! of the basis to maintain sparsity in the product form simplex method".
//!
//! The factors are indexed by **slot**, a pivot's rank in the order of elimination, so both are
//! plainly triangular. An update retires one slot and appends another. We store the reciprocal of
//! each diagonal entry, and set a retired slot's to zero. That cancels all entries that still refer
//! to it, so none has to be found and removed.

use super::markowitz::Elimination;
use super::matrix::Matrix;
use super::sparse::{NOISE, Vector, refill, reset_lists};
use super::sweep::{Line, Sweep};

const NO_SLOT: usize = usize::MAX;

/// The row operation of an update: the new slot is the retired one plus a sum of others.
#[derive(Clone)]
struct Eta {
    retired: usize,
    /// In `Factor::eta_entries`.
    entries: std::ops::Range<usize>,
}

#[derive(Clone, Default)]
pub struct Factor {
    elimination: Elimination,
    lower_columns: Vec<Line>,
    lower_rows: Vec<Line>,
    upper_columns: Vec<Line>,
    upper_rows: Vec<Line>,
    /// By slot: one over the upper factor's diagonal entry, or zero if the slot is retired.
    reciprocals: Vec<f64>,
    etas: Vec<Eta>,
    eta_entries: Line,
    /// The slot of each row, and the row of each slot. Updates change neither.
    row_slots: Vec<usize>,
    slot_rows: Vec<usize>,
    /// The slot of each position in the basis, and the position of each slot.
    position_slots: Vec<usize>,
    slot_positions: Vec<usize>,
    /// Saved for the next update: the entering column, after the lower factor and before the upper.
    spike: Line,
    /// Also saved for it: the leaving row of the upper factor's inverse.
    inverse_row: Line,
    sweep: Sweep,
    /// How many entries the updates have added.
    growth: usize,
}

impl Factor {
    pub fn ticks(&self) -> usize {
        self.sweep.ticks
    }

    pub fn updates(&self) -> usize {
        self.etas.len()
    }

    pub fn growth(&self) -> usize {
        self.growth
    }

    /// Factorises the columns of `basis`, and reorders it. Dependent columns leave it, and the
    /// slacks of rows without a pivot join it.
    pub fn factorise(&mut self, matrix: &Matrix, slacks: &[usize], basis: &mut Vec<usize>) {
        let size = slacks.len();
        self.sweep.ticks += self.elimination.run(matrix, basis);
        let Elimination { pivots, lower, upper, .. } = &self.elimination;
        self.sweep.ticks += 8 * size + 2 * (lower.len() + upper.len());

        // Until the end, `position_slots` is about the old order, and `slot_positions` holds the
        // new basis.
        refill(&mut self.row_slots, size, NO_SLOT);
        refill(&mut self.position_slots, basis.len(), NO_SLOT);
        self.slot_positions.clear();
        self.slot_rows.clear();
        self.reciprocals.clear();
        for (slot, pivot) in pivots.iter().enumerate() {
            self.row_slots[pivot.row] = slot;
            self.position_slots[pivot.column] = slot;
            self.slot_positions.push(basis[pivot.column]);
            self.slot_rows.push(pivot.row);
            self.reciprocals.push(1.0 / pivot.value);
        }
        for (row, slot) in self.row_slots.iter_mut().enumerate() {
            if *slot == NO_SLOT {
                *slot = self.slot_rows.len();
                self.slot_positions.push(slacks[row]);
                self.slot_rows.push(row);
                self.reciprocals.push(-1.0);
            }
        }
        for (elements, columns, rows) in [
            (lower, &mut self.lower_columns, &mut self.lower_rows),
            (upper, &mut self.upper_columns, &mut self.upper_rows),
        ] {
            reset_lists(columns, size);
            reset_lists(rows, size);
            for element in elements {
                let (row, column) =
                    (self.row_slots[element.row], self.position_slots[element.column]);
                if column != NO_SLOT && element.value.abs() > NOISE {
                    columns[column].push((row, element.value));
                    rows[row].push((column, element.value));
                }
            }
        }
        basis.clone_from(&self.slot_positions);
        for identity in [&mut self.position_slots, &mut self.slot_positions] {
            identity.clear();
            identity.extend(0..size);
        }
        self.etas.clear();
        self.eta_entries.clear();
        self.sweep.reset(size);
        self.growth = 0;
    }

    /// Multiplies by the basis inverse: a vector by rows becomes one by positions.
    pub fn ftran(&mut self, vector: &mut Vector) {
        self.ftran_lower(vector);
        self.ftran_upper(vector);
    }

    /// `ftran` of the column that the next update brings in.
    pub fn ftran_entering(&mut self, vector: &mut Vector) {
        self.ftran_lower(vector);
        self.spike.clear();
        self.sweep.for_each(|slot, value| self.spike.push((slot, value)));
        self.ftran_upper(vector);
    }

    fn ftran_lower(&mut self, vector: &mut Vector) {
        self.sweep.ticks += vector.count();
        vector.drain(|row, value| self.sweep.add(self.row_slots[row], value));
        self.sweep.solve::<true>(&self.lower_columns, |_| 1.0);
        for (eta, slot) in self.etas.iter().zip(self.row_slots.len()..) {
            let others = self.sweep.dot(&self.eta_entries[eta.entries.clone()]);
            let value = self.sweep.take(eta.retired) + others;
            if value.abs() > NOISE {
                self.sweep.add(slot, value);
            }
        }
    }

    fn ftran_upper(&mut self, vector: &mut Vector) {
        self.sweep.solve::<false>(&self.upper_columns, |slot| self.reciprocals[slot]);
        self.sweep.for_each(|slot, value| vector.insert(self.slot_positions[slot], value));
        self.sweep.clear();
    }

    /// Multiplies by the transposed inverse: a vector by positions becomes one by rows.
    pub fn btran(&mut self, vector: &mut Vector) {
        self.btran_upper(vector);
        self.btran_lower(vector);
    }

    /// Sets `vector` to the row of the inverse at the position that the next update replaces.
    pub fn btran_leaving(&mut self, position: usize, vector: &mut Vector) {
        vector.clear();
        vector.insert(position, 1.0);
        self.btran_upper(vector);
        self.inverse_row.clear();
        self.sweep.for_each(|slot, value| self.inverse_row.push((slot, value)));
        self.btran_lower(vector);
    }

    fn btran_upper(&mut self, vector: &mut Vector) {
        self.sweep.ticks += vector.count();
        vector.drain(|position, value| self.sweep.add(self.position_slots[position], value));
        self.sweep.solve::<true>(&self.upper_rows, |slot| self.reciprocals[slot]);
    }

    fn btran_lower(&mut self, vector: &mut Vector) {
        self.sweep.ticks += self.etas.len();
        for (index, eta) in self.etas.iter().enumerate().rev() {
            let value = self.sweep.take(self.row_slots.len() + index);
            if value.abs() > NOISE {
                self.sweep.add(eta.retired, value);
                self.sweep.subtract(-value, &self.eta_entries[eta.entries.clone()]);
            }
        }
        self.sweep.solve::<false>(&self.lower_rows, |_| 1.0);
        self.sweep.for_each(|slot, value| vector.insert(self.slot_rows[slot], value));
        self.sweep.clear();
    }

    /// Replaces the column at `position`, after `btran_leaving` and `ftran_entering`. The latter
    /// gave `pivot` at that position.
    pub fn update(&mut self, position: usize, pivot: f64) {
        let slot = self.reciprocals.len();
        let retired = std::mem::replace(&mut self.position_slots[position], slot);
        let reciprocal = std::mem::take(&mut self.reciprocals[retired]);
        self.reciprocals.push(reciprocal / pivot);
        self.slot_positions.push(position);
        self.sweep.grow();
        for lines in [
            &mut self.lower_columns,
            &mut self.lower_rows,
            &mut self.upper_columns,
            &mut self.upper_rows,
        ] {
            match lines.get_mut(slot) {
                Some(line) => line.clear(),
                None => lines.push(Line::new()),
            }
        }

        let start = self.eta_entries.len();
        let others = self.inverse_row.iter().filter(|entry| entry.0 != retired);
        self.eta_entries.extend(others.map(|&(other, value)| (other, value / reciprocal)));
        self.etas.push(Eta { retired, entries: start..self.eta_entries.len() });
        for &(row, value) in self.spike.iter().filter(|entry| entry.0 != retired) {
            self.upper_columns[slot].push((row, value));
            self.upper_rows[row].push((slot, value));
        }
        self.growth += self.inverse_row.len() + self.spike.len();
        self.sweep.ticks += 10 + self.inverse_row.len() + 2 * self.spike.len();
    }
}
