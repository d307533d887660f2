//! The part of the decisions that a neighbourhood leaves free.

/// The first neighbourhood frees 20% of the decisions. Sizes adapt fast at first, so this matters
/// little.
const FIRST_SIZE: f64 = 0.2;
/// Keeps the size off 0 and 1, from where scaling its odds could never move it.
const LEAST_SIZE: f64 = 1e-6;
/// The nth adjustment scales the odds of being free by 1 + 1/n, but by at least 10%. Raising this
/// follows a changing search faster, but settles less well.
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

    /// How many of `all` decisions to free. It is at least one.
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
