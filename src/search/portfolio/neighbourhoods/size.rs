//! The part of the decisions that a neighbourhood leaves free.

const FIRST_SIZE: f64 = 0.2;
const LEAST_SIZE: f64 = 1e-6;
/// A size first doubles or halves, and then changes by ever smaller parts, down to this one.
const FINEST_CHANGE: f64 = 0.1;

pub(super) struct Size {
    /// Between 0 and 1.
    pub part: f64,
    changes: f64,
}

impl Size {
    pub fn new() -> Self {
        Self { part: FIRST_SIZE, changes: 0.0 }
    }

    /// How many of so many decisions that is: at least one.
    pub fn of(&self, all: usize) -> usize {
        (self.part * all as f64).ceil() as usize
    }

    pub fn adapt(&mut self, grows: bool) {
        self.changes += 1.0;
        let factor = 1.0 + (1.0 / self.changes).max(FINEST_CHANGE);
        // Scaling the odds keeps the size between 0 and 1.
        let odds = self.part / (1.0 - self.part) * if grows { factor } else { 1.0 / factor };
        self.part = (odds / (1.0 + odds)).clamp(LEAST_SIZE, 1.0 - LEAST_SIZE);
    }
}
