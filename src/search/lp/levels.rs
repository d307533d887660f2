//! Chooses between the two levels of rows, each of which is an LP of its own.
//!
//! The first level has only the sums. It is tried first, since it is cheap and often just as
//! strong. The second adds clauses, big-M rows and envelopes. It gets a trial later, and stays in
//! use for as long as its better bound is worth the slower pivots.

use std::rc::Rc;

use crate::engine::{Engine, State};
use crate::nonlinear::enclose;
use crate::relaxation::{Counters, Enclose, Level, Objective, Outline, Relaxation, System};

/// The second level stays in use while it closes over 10% of the gap that the first leaves.
/// Lowering this accepts its slower nodes for a smaller gain.
const SECOND_LEVEL_GAIN: f64 = 0.1;

pub(super) struct Levels {
    outline: Outline,
    objective: Option<Objective>,
    /// The constraints on floats, if any are continuous.
    system: Option<Rc<System>>,
    /// The level that is in use, or is to be built next.
    current: Level,
    /// By level: its LP, once that has been built.
    built: [Option<Relaxation>; 2],
    /// By level: the bound when its root was first solved to the end.
    bounds: [Option<f64>; 2],
}

impl Levels {
    pub fn new(
        outline: Outline,
        objective: Option<Objective>,
        system: Option<Rc<System>>,
        first: Level,
    ) -> Self {
        let is_empty = outline.size(Level::First) == 0 && system.is_none();
        let current = if is_empty { Level::Second } else { first };
        Self { outline, objective, system, current, built: [None, None], bounds: [None; 2] }
    }

    /// The current level's LP, or `None` until it is built.
    pub fn current(&self) -> Option<&Relaxation> {
        self.built[self.current as usize].as_ref()
    }

    pub fn current_mut(&mut self) -> Option<&mut Relaxation> {
        self.built[self.current as usize].as_mut()
    }

    /// The cost's lower bound from propagation alone. `None` once any level has been built, since
    /// that may have raised it.
    pub fn untouched_bound(&self, state: &State) -> Option<i64> {
        let objective = self.objective.as_ref().filter(|_| self.built.iter().all(Option::is_none));
        objective.map(|objective| state.lower(objective.cost))
    }

    /// Whether the current level's root has ever been solved to the end.
    pub fn has_solved_root(&self) -> bool {
        self.bounds[self.current as usize].is_some()
    }

    pub fn counters(&self) -> Counters {
        self.built.iter().flatten().map(|relaxation| relaxation.counters()).sum()
    }

    /// The ticks that it takes to build the current level, or 0 if it is built.
    pub fn price(&self) -> usize {
        if self.current().is_some() { 0 } else { self.building_ticks(self.current) }
    }

    /// Builds the current level. The engine must be at the root's fixpoint.
    pub fn build(&mut self, engine: &mut Engine) -> &mut Relaxation {
        let floats = self.system.as_ref().map(|system| (system, enclose as Enclose));
        let objective = self.objective.as_ref();
        let relaxation = Relaxation::new(&self.outline, self.current, objective, floats, engine);
        self.built[self.current as usize].insert(relaxation)
    }

    fn building_ticks(&self, level: Level) -> usize {
        self.outline.building_ticks(level)
            + self.system.as_ref().map_or(0, |it| it.building_ticks())
    }

    /// Records the bound once the current level's root has been solved to the end. Returns whether
    /// no level is left to try.
    pub fn note_root(&mut self) -> bool {
        let root = self.current().and_then(|relaxation| relaxation.root_solution());
        let bound = root.map_or(f64::NEG_INFINITY, |root| root.cost);
        self.bounds[self.current as usize].get_or_insert(bound);
        self.bounds[Level::Second as usize].is_some() || !self.outline.has_second_level()
    }

    /// Tries the second level once the first has a bound, if building it takes at most `spare`
    /// ticks. Once both have a bound, picks between them by the incumbent. Returns whether the
    /// level changed.
    pub fn choose(&mut self, incumbent: Option<f64>, spare: f64) -> bool {
        let chosen = match (self.bounds, incumbent) {
            ([Some(_), None], _)
                if self.outline.has_second_level()
                    && spare >= self.building_ticks(Level::Second) as f64 =>
            {
                Level::Second
            }
            ([Some(first), Some(second)], Some(incumbent)) => {
                let matters = second - first > SECOND_LEVEL_GAIN * (incumbent - first);
                if matters { Level::Second } else { Level::First }
            }
            _ => self.current,
        };
        std::mem::replace(&mut self.current, chosen) != chosen
    }
}
