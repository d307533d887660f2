//! Choices about how to search a neighbourhood, on which the best answer depends on the model.

use std::cell::RefCell;

use crate::search::portfolio::bandit::Bandit;
use crate::search::worker::Worker;

/// Each answer's prior, in successes. Raising it tries the worse answer more often.
const PRIOR: f64 = 2.0;
/// The priors are up to 20% higher at random. Otherwise two switches would always answer alike, and neither
/// could tell which had helped.
const JITTER: f64 = 0.2;

/// A question of yes or no, which all kinds of neighbourhood learn the answer to together. It is `None` if
/// yes makes no sense for the model.
pub(super) struct Switch(Option<RefCell<Bandit>>);

/// A switch's answer for one neighbourhood.
pub(super) struct Setting<'a> {
    switch: &'a Switch,
    pub is_on: bool,
    /// The worker's ticks, and its gain in this turn, when the neighbourhood began.
    start: (u64, f64),
}

impl Switch {
    pub fn new(applies: bool) -> Self {
        Self(applies.then(|| Bandit::new(2).into()))
    }

    pub fn set(&self, worker: &mut Worker) -> Setting<'_> {
        let rng = worker.context().rng;
        let priors = (0..2).map(|arm| (arm, PRIOR * (1.0 + JITTER * rng.f64())));
        let is_on = self.0.as_ref().is_some_and(|it| it.borrow().choose(priors) == Some(1));
        Setting { switch: self, is_on, start: (worker.ticks(), worker.gains().from_above) }
    }
}

impl Setting<'_> {
    /// Tells the switch what the neighbourhood has cost and gained.
    pub fn finish(self, worker: &Worker) {
        let (ticks, gain) =
            (worker.ticks() - self.start.0, worker.gains().from_above - self.start.1);
        if let Some(bandit) = &self.switch.0 {
            bandit.borrow_mut().note(self.is_on.into(), ticks, gain, 0.0);
        }
    }
}
