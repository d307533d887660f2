//! Deciding a run's assumptions.

use super::run::Run;
use crate::engine::{Cell, Engine};

/// How far a run has got with its assumptions.
pub(super) struct Assumed {
    /// How many assumptions at the front are known to hold. Backtracking restores it.
    settled: Cell,
    /// For each of the first decision levels, the index of the last assumption that was decided there.
    /// An assumption that already holds takes no level.
    decided: Vec<usize>,
}

impl Assumed {
    pub fn new(engine: &mut Engine) -> Self {
        Self { settled: engine.new_cell(0), decided: Vec::new() }
    }

    pub fn reset(&mut self, engine: &mut Engine) {
        engine.state.set(self.settled, 0);
        self.decided.clear();
    }

    /// Backtracks until no assumption from index `count` on is decided, so that the caller may
    /// replace those.
    pub fn keep_first(&mut self, count: usize, engine: &mut Engine) {
        let levels = self.decided.partition_point(|&it| it < count).min(engine.state.level());
        engine.backtrack(levels);
        self.decided.truncate(levels);
        engine.state.set(self.settled, self.decided.last().map_or(0, |&it| it as i64));
    }

    /// How many decision levels the assumptions take, once all of them hold.
    pub fn levels(&self) -> usize {
        self.decided.len()
    }

    /// The index of the assumption that is the decision of a level.
    pub fn decided_at(&self, level: usize) -> usize {
        self.decided[level - 1]
    }

    /// Decides the next open assumption, and returns whether there was one. If an assumption is
    /// false, the error is its index.
    pub fn decide_next(&mut self, run: &Run, engine: &mut Engine) -> Result<bool, usize> {
        let state = &mut engine.state;
        for index in state.get(self.settled) as usize..run.assumptions.len() {
            let atom = run.assumptions[index];
            self.decided.truncate(state.level());
            state.spend(1);
            if state.holds(!atom) {
                return Err(index);
            }
            if !state.holds(atom) {
                state.set(self.settled, index as i64);
                engine.decide(atom);
                let rest = if run.assumes_at_once { &run.assumptions[index + 1..] } else { &[] };
                let joined = rest.iter().take_while(|&&it| engine.decide_too(it)).count();
                self.decided.push(index + joined);
                return Ok(true);
            }
        }
        state.set(self.settled, run.assumptions.len() as i64);
        Ok(false)
    }
}
