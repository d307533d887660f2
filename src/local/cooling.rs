//! The temperatures of a specialised search.
//!
//! Runs have to repeat, so a search can't plan by the time limit. Each cooling is longer than the
//! last. Its temperatures are multiples of what a move cost at the cold end of the one before.

use fastrand::Rng;

/// The median of this many moves is close enough.
const MOST_SAMPLES: usize = 1_000;

pub struct Cooling {
    /// What a move usually costs.
    pub scale: f64,
    samples: Vec<f64>,
    /// In ticks.
    length: u64,
    pub done: u64,
}

impl Cooling {
    /// It is over, so that the search begins by reheating.
    pub fn new(scale: f64) -> Self {
        Self { scale, samples: Vec::new(), length: 0, done: 0 }
    }

    pub fn is_over(&self) -> bool {
        self.done >= self.length
    }

    /// Begins the next, which is `growth` times as long, and lasts at least `ticks`.
    pub fn reheat(&mut self, growth: f64, ticks: u64) {
        if !self.samples.is_empty() {
            let middle = self.samples.len() / 2;
            self.scale = *self.samples.select_nth_unstable_by(middle, f64::total_cmp).1;
            self.samples.clear();
        }
        (self.length, self.done) = (ticks.max((self.length as f64 * growth) as u64), 0);
    }

    /// It falls geometrically from one multiple of the scale to the other.
    pub fn temperature(&self, hot: f64, cold: f64) -> f64 {
        self.scale * hot * (cold / hot).powf(self.done as f64 / self.length as f64)
    }

    /// Hears by how much a move would raise the cost.
    pub fn sample(&mut self, rise: f64) {
        if rise > 0.0 && self.samples.len() < MOST_SAMPLES && 10 * self.done > 7 * self.length {
            self.samples.push(rise);
        }
    }
}

/// How much the next move may raise the score.
pub fn threshold(temperature: f64, rng: &mut Rng) -> f64 {
    -temperature * (1.0 - rng.f64()).ln()
}
