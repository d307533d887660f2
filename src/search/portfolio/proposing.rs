//! Gives turns to a strategy that has no engine, and passes solutions to it and from it.

use super::subsolver::{Started, Subsolver};
use crate::local::{Proposer, Step};
use crate::search::worker::Worker;
use crate::sharing::Stop;

/// A proposer gets no more turns once the check has refused 20 proposals in a row, since it has
/// then misread the model. Raising this wastes more time on it; lowering it may drop one that is
/// only sometimes wrong.
const MOST_REFUSALS: u32 = 20;

struct Proposing<P> {
    proposer: P,
    /// The cost of the best solution that it has proposed or followed.
    known_cost: i64,
    refusals_in_a_row: u32,
}

/// A proposer can't help to list all solutions, as it doesn't know which have been listed.
pub(super) fn start<'a>(proposer: impl Proposer + 'a, worker: &Worker) -> Started<'a> {
    let proposing = Proposing { proposer, known_cost: i64::MAX, refusals_in_a_row: 0 };
    (!worker.lists_solutions()).then(|| Box::new(proposing) as _)
}

impl<P: Proposer> Subsolver for Proposing<P> {
    fn uses_engine(&self) -> bool {
        false
    }

    fn is_ready(&self, _: &Worker) -> bool {
        self.refusals_in_a_row < MOST_REFUSALS
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        if let Some(incumbent) = worker.incumbent().filter(|it| it.cost < self.known_cost) {
            self.known_cost = incumbent.cost;
            self.proposer.follow(&incumbent.values);
        }
        let Step { ticks, moves, proposal } =
            self.proposer.step(worker.job().tuning.ticks_per_turn);
        worker.spend(ticks);
        worker.count_moves(moves);
        worker.keep_in_touch()?;
        let Some(values) = proposal else { return Ok(()) };
        match worker.propose(values)? {
            Some(cost) => {
                (self.known_cost, self.refusals_in_a_row) = (self.known_cost.min(cost), 0)
            }
            None => self.refusals_in_a_row += 1,
        }
        Ok(())
    }
}
