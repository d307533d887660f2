//! Which kind of move to try next.
//!
//! What works differs by model, and by temperature: single changes while it is hot, perhaps only swaps
//! of whole blocks when it is cold. So each kind gets work by the square of its recent reward for each
//! unit of work. In plain proportion, a dozen mediocre kinds would together outweigh the two good ones.
//!
//! A move that is kept is rewarded with the time for which the decisions that it changes had stood
//! still. Counting kept moves, or the cost that they change, would favour those that flick one loose
//! decision back and forth.

use fastrand::Rng;

use super::moves::Operator;

/// The chances are worked out again after this many moves.
const MOVES_PER_UPDATE: u32 = 2_000;
/// The record of each update counts 0.99 times as much as the next one's. Lowering this follows the
/// temperature sooner, and forgets a kind that succeeds rarely.
const DECAY: f64 = 0.99;
/// This part of the work is shared equally, so that a kind that has failed can come back.
const EXPLORATION: f64 = 0.07;
/// Kinds are drawn from a list of this length, in which each stands as often as its chance asks.
const SLOTS: usize = 1_024;

#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub operator: Operator,
    /// Whether it goes on to repair what it breaks.
    pub is_chain: bool,
}

#[derive(Clone, Copy, Default)]
struct Record {
    moves: f64,
    work: f64,
    reward: f64,
}

pub struct Arms {
    kinds: Vec<Kind>,
    records: Vec<Record>,
    slots: Vec<u8>,
    moves_left: u32,
}

impl Arms {
    pub fn new(operators: &[Operator], has_penalties: bool) -> Self {
        let chains: &[bool] = if has_penalties { &[false, true] } else { &[false] };
        let both =
            |&operator: &Operator| chains.iter().map(move |&is_chain| Kind { operator, is_chain });
        let kinds = Vec::from_iter(operators.iter().flat_map(both));
        let slots = (0..kinds.len() as u8).collect();
        Self {
            records: vec![Record::default(); kinds.len()],
            kinds,
            slots,
            moves_left: MOVES_PER_UPDATE / 10,
        }
    }

    pub fn draw(&self, rng: &mut Rng) -> usize {
        self.slots[rng.usize(..self.slots.len())].into()
    }

    pub fn kind(&self, arm: usize) -> Kind {
        self.kinds[arm]
    }

    pub fn note(&mut self, arm: usize, work: u64, reward: f64) {
        let record = &mut self.records[arm];
        (record.moves, record.work) = (record.moves + 1.0, record.work + work as f64);
        record.reward += reward;
        self.moves_left -= 1;
        if self.moves_left == 0 {
            self.update();
        }
    }

    fn update(&mut self) {
        let rate = |it: &Record| (it.reward / (it.work + 1.0)).powi(2);
        let total = self.records.iter().map(rate).sum::<f64>().max(f64::MIN_POSITIVE);
        let chance = |it: &Record| {
            let share =
                EXPLORATION / self.records.len() as f64 + (1.0 - EXPLORATION) * rate(it) / total;
            share * (it.moves + 1.0) / (it.work + 100.0)
        };
        let chances = Vec::from_iter(self.records.iter().map(chance));
        let scale = SLOTS as f64 / chances.iter().sum::<f64>();
        self.slots.clear();
        for (arm, chance) in (0..).zip(chances) {
            self.slots.extend(std::iter::repeat_n(arm, (chance * scale).ceil() as usize));
        }
        for Record { moves, work, reward } in &mut self.records {
            [moves, work, reward].into_iter().for_each(|it| *it *= DECAY);
        }
        self.moves_left = MOVES_PER_UPDATE;
    }
}
