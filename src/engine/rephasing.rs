//! Resetting the saved phases (Biere and Fleury, *Chasing Target Phases*).
//!
//! Saved phases keep a search in one region. While there is no solution to stay near, it helps to go back
//! to the best region so far, and now and then to try another.

use super::{Engine, Lit};

/// A trail has to be longer than the best by a 50th to replace it, since that reads every Boolean.
const LEAST_GROWTH_DIVISOR: usize = 50;

/// The longest trail without a conflict since the last rephasing.
#[derive(Default)]
pub(super) struct BestTrail {
    events: usize,
    lits: Vec<Lit>,
}

impl Engine {
    /// At a conflict: notes the values up to the level before it, if no trail has got so far.
    pub fn note_best_trail(&mut self) {
        let Some(level) = self.state.level().checked_sub(1) else { return };
        let (events, best) = (self.state.end_of_level(level).index(), &mut self.best_trail);
        if events > best.events + best.events / LEAST_GROWTH_DIVISOR {
            let (past, booleans) = (self.state.at_level(level), self.state.boolean_count());
            let lits = (0..2 * booleans as u32).map(Lit).filter(|&it| past.is_true(it));
            *best = BestTrail { events, lits: lits.collect() };
            self.state.spend(booleans / 2);
        }
    }

    /// Sets the phases to those of the best trail half of the time, and otherwise to false or at random. It does
    /// nothing before the first conflict that was noted.
    pub fn rephase(&mut self, rng: &mut fastrand::Rng) {
        if self.best_trail.lits.is_empty() {
            return;
        }
        self.activity.adopt_fresh(&mut self.state);
        let phases = &mut self.activity.phases;
        match rng.u8(..4) {
            0 => phases.fill(false),
            1 => phases.fill_with(|| rng.bool()),
            _ => self.best_trail.lits.iter().for_each(|it| phases[it.boolean()] = !it.is_negated()),
        }
        self.best_trail.events = 0;
    }
}
