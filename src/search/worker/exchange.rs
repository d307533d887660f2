//! Chooses the nogoods and root bounds that a worker sends to the others, within a budget.
//!
//! Lowering gives every engine the same variables, so atoms on those mean the same to all workers.

use crate::engine::{Atom, Engine, Int};
use crate::sharing::Nogood;

/// A worker receives about one atom for every 1,200 ticks that it works, whatever the size of the
/// team: with n listeners, a sender earns one atom of credit every n × 1,200 ticks. Lowering this
/// shares more, but the extra clauses slow propagation by more than they save.
const TICKS_PER_ATOM: u64 = 1_200;
/// The most credit that a worker can save up, in atoms. Raising it allows larger bursts.
const MOST_CREDIT: i64 = 600;
/// Nogoods of one or two atoms are always sent and cost no credit, since they prune most and are
/// the cheapest to keep.
const FREE_LENGTH: usize = 2;
/// A nogood of more than 8 atoms is sent only if its LBD is at most 6, and one of more than 30
/// never. Raising any of these spends the same credit on fewer and weaker nogoods.
const SHORT_LENGTH: usize = 8;
const FEW_LEVELS: u32 = 6;
const LONGEST: usize = 30;
/// We look for new root bounds once in 200 ticks for each bound that is watched, so looking takes
/// about 0.5% of the work. Lowering this passes bounds on sooner, and takes more.
const TICKS_PER_LOOK: u64 = 200;

pub(super) struct Exchange {
    /// The nogoods that are yet to be sent.
    pub outbox: Vec<Nogood>,
    /// How many workers and ranks receive them.
    listeners: u64,
    /// How many atoms it may still send.
    credit: i64,
    /// The ticks up to which credit has been earned.
    earned_until: u64,
    /// The longest nogood that is sent at present. It falls while credit runs out and rises while
    /// credit is left over, so the credit goes to the shortest nogoods.
    longest: usize,
    /// Each integer and its negation, with the lower bound that the others are known to have.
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

    /// Queues a nogood, unless it has a variable that only this worker has. Returns whether it did.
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

    /// At each report: adjusts the longest length by how much credit was left, and adds new credit.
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

    /// Queues the bounds that have risen at the root. The others can't derive them all, because
    /// some come from the LP or from nogoods that were too long to send.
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
