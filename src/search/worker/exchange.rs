//! What a worker has to tell the others, and how much of that it may.
//!
//! Lowering gives every engine the same variables, so atoms on those mean the same to all workers.

use crate::engine::{Atom, Engine, Int};
use crate::sharing::Nogood;

/// All other workers together send one worker an atom for so many of their ticks, however many
/// they are. More would slow its propagation by more than it saves.
const TICKS_PER_ATOM: u64 = 1_200;
/// A worker may save up so many atoms.
const MOST_CREDIT: i64 = 600;
/// Nogoods up to this length cost no credit.
const FREE_LENGTH: usize = 2;
/// One that is longer than this has to lie on few levels, and none is longer than the longest.
const SHORT_LENGTH: usize = 8;
const FEW_LEVELS: u32 = 6;
const LONGEST: usize = 30;
/// Looking for new bounds at the root takes at most a tick in so many.
const TICKS_PER_LOOK: u64 = 200;

pub(super) struct Exchange {
    /// The nogoods that are yet to be sent.
    pub outbox: Vec<Nogood>,
    listeners: u64,
    /// In atoms, and the ticks up to which it has been earned.
    credit: i64,
    earned_until: u64,
    /// It adapts, so that the credit goes to the shortest nogoods.
    longest: usize,
    /// Each side of each integer, with the bound that the others are known to have.
    bounds: Vec<(Int, i64)>,
    next_look: u64,
}

impl Exchange {
    pub fn new(listeners: usize, ints: &[Int], engine: &Engine) -> Self {
        let state = &engine.state;
        let is_watched = |&&int: &&Int| {
            let (low, high) = state.bounds(int);
            listeners > 0 && low < high && !state.is_passive(int.at_least(high))
        };
        let sides = ints.iter().filter(is_watched).flat_map(|&int| [int, -int]);
        Self {
            outbox: Vec::new(),
            listeners: listeners as u64,
            credit: MOST_CREDIT,
            earned_until: 0,
            longest: SHORT_LENGTH,
            bounds: sides.map(|int| (int, state.lower(int))).collect(),
            next_look: 0,
        }
    }

    /// Queues a nogood, unless it speaks of a variable that only this worker has.
    pub fn export(&mut self, nogood: &[Atom], engine: &Engine) -> bool {
        let resolved = nogood.iter().map(|&atom| engine.state.resolve(atom));
        let is_common = self.listeners > 0 && resolved.clone().all(|atom| engine.is_common(atom));
        self.outbox.extend(is_common.then(|| resolved.collect()));
        is_common
    }

    /// Queues the nogood that was just learnt, if there is credit for it.
    pub fn export_learnt(&mut self, engine: &Engine) {
        let length = engine.nogood().len();
        let is_good =
            length <= self.longest && (length <= SHORT_LENGTH || engine.lbd() <= FEW_LEVELS);
        let is_affordable = length <= FREE_LENGTH || (is_good && self.credit > 0);
        if is_affordable && self.export(engine.nogood(), engine) && length > FREE_LENGTH {
            self.credit -= length as i64;
        }
    }

    /// Every few milliseconds: adds to the credit, and adapts the length to what was left of it.
    pub fn earn(&mut self, ticks: u64) {
        if self.credit <= 0 {
            self.longest = (self.longest - 1).max(FREE_LENGTH + 1);
        } else if self.credit > MOST_CREDIT / 2 {
            self.longest = (self.longest + 1).min(LONGEST);
        }
        let price = TICKS_PER_ATOM * self.listeners.max(1);
        let atoms = (ticks - self.earned_until) / price;
        self.earned_until += atoms * price;
        self.credit = (self.credit + atoms as i64).min(MOST_CREDIT);
    }

    /// Queues the bounds that have risen at the root. The relaxation and long nogoods raise them in
    /// ways that no other worker hears of.
    pub fn export_bounds(&mut self, engine: &Engine) {
        let (ticks, root) = (engine.state.ticks(), engine.state.at_root());
        if ticks < self.next_look {
            return;
        }
        self.next_look = ticks + TICKS_PER_LOOK * self.bounds.len() as u64;
        for index in 0..self.bounds.len() {
            let (int, known) = self.bounds[index];
            let bound = root.lower(int);
            if bound > known {
                self.bounds[index].1 = bound;
                self.export(&[!int.at_least(bound)], engine);
            }
        }
    }
}
