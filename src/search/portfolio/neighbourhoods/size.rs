//! The part of the decisions that a neighbourhood leaves free.

/// The first neighbourhood frees 20% of the decisions. Sizes adapt fast at first, so this matters
/// little.
const FIRST_SIZE: f64 = 0.2;
/// Keeps the size off 0 and 1, from where scaling its odds could never move it.
const LEAST_SIZE: f64 = 1e-4;
/// After n changes of direction, an adjustment scales the odds of being free by 1 + 1/(n + 1), but by at
/// least 10%. Raising this follows a changing search faster, but settles less well.
const FINEST_CHANGE: f64 = 0.1;

pub(super) struct Size {
    /// Between 0 and 1.
    pub part: f64,
    reversals: f64,
    last_grew: Option<bool>,
}

impl Default for Size {
    fn default() -> Self {
        Self { part: FIRST_SIZE, reversals: 0.0, last_grew: None }
    }
}

impl Size {
    /// How many of `all` decisions to free. It is at least one, and in the end all.
    pub fn of(&self, all: usize) -> usize {
        if self.part >= 1.0 - LEAST_SIZE { all } else { (self.part * all as f64).ceil() as usize }
    }

    pub fn adapt(&mut self, grows: bool) {
        self.reversals += f64::from(self.last_grew.replace(grows) == Some(!grows));
        let factor = 1.0 + (1.0 / (self.reversals + 1.0)).max(FINEST_CHANGE);
        // Scaling the odds keeps the size between 0 and 1.
        let odds = self.part / (1.0 - self.part) * if grows { factor } else { 1.0 / factor };
        self.part = (odds / (1.0 + odds)).clamp(LEAST_SIZE, 1.0 - LEAST_SIZE);
    }
}
