//! Lean value precedence: each value of a chain may occur only after the one before it has.
//!
//! The variables get furthest along the chain if each takes the next value whenever it can. A
//! variable can't take a value that is more than one step beyond what those before it reach in that
//! way.

use hashbrown::HashMap;

use super::inbox::{Inbox, hop, hopped};
use crate::engine::{
    Atom, Cell, Change, Conflict, Int, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::notes::Notes;

#[derive(Clone, Copy)]
enum Rule {
    /// A variable was fixed to a value that it can't have yet.
    IsTooEarly(usize, i64),
    /// A variable's bound, on one side, has skipped such values.
    AvoidsLater(usize, usize),
}

#[derive(Clone, Copy)]
struct Progress {
    /// The length of the prefix of variables that are fixed and checked, and how many of the
    /// chain's values occur in it.
    settled: Cell,
    reached: Cell,
    /// No variable from here on is fixed to a value of the chain but the first.
    end: Cell,
}

pub struct ValuePrecedence {
    ints: Box<[Int]>,
    /// No value repeats.
    chain: Box<[i64]>,
    /// By value: how many others must occur before it.
    ranks: HashMap<i64, usize>,
    progress: Option<Progress>,
    notes: Notes<Rule>,
}

impl ValuePrecedence {
    pub fn new(ints: &[Int], chain: &[i64]) -> Self {
        let ranks = chain.iter().copied().zip(0..).collect();
        Self { ints: ints.into(), chain: chain.into(), ranks, progress: None, notes: Notes::new() }
    }

    fn rank(&self, value: i64) -> usize {
        self.ranks.get(&value).copied().unwrap_or(0)
    }

    /// Why the variables before `end` reach fewer than `rank` values.
    fn explain_reach(&self, end: usize, rank: usize, past: Past, reason: &mut Vec<Atom>) {
        let mut reached = 0;
        for (position, int) in self.ints[..end].iter().enumerate() {
            let misses = int.differs_from(self.chain[reached]);
            // The remaining variables needn't be in the reason if they are too few to reach the
            // rank, even with one new value each.
            if reached + (end - position) < rank {
                break;
            } else if past.holds(misses) {
                reason.push(misses);
            } else {
                reached += 1;
            }
        }
        past.spend(reached);
    }
}

impl Propagator for ValuePrecedence {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.notes.attach(on);
        let [settled, reached, end] = [(); 3].map(|()| on.new_cell(0));
        self.progress = Some(Progress { settled, reached, end });
        for (position, &int) in self.ints.iter().enumerate() {
            Inbox::watch(on, position, Change::Fixed(int));
            Inbox::answer_for(on, position, int);
        }
        Priority::Linear
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        let progress = self.progress.expect("it has subscribed");
        let inbox = Inbox::read(state);
        let is_ranked =
            |&it: &usize| state.fixed(self.ints[it]).is_some_and(|it| self.rank(it) > 0);
        if let Some(last) = inbox.changed().filter(is_ranked).last() {
            state.set(progress.end, state.get(progress.end).max(last as i64 + 1));
        }
        let start = state.get(progress.settled) as usize;
        let mut prompted = inbox.prompted().filter(|it| it.0 >= start).peekable();
        let end = inbox.prompted().last().map_or(0, |it| it.0 + 1);
        let mut reached = state.get(progress.reached) as usize;
        for position in start..end.max(state.get(progress.end) as usize) {
            let Some(&next) = self.chain.get(reached) else { break };
            let int = self.ints[position];
            state.spend(1);
            while let Some((_, side)) = prompted.next_if(|it| it.0 == position) {
                if let Some(bound) = hop(int, side, state, |it, _| self.rank(it) > reached) {
                    self.notes.imply(bound, Rule::AvoidsLater(position, side), state)?;
                }
            }
            let value = state.fixed(int);
            if let Some(value) = value.filter(|&it| self.rank(it) > reached) {
                return self.notes.imply(Atom::FALSE, Rule::IsTooEarly(position, value), state);
            }
            reached += usize::from(!state.holds(int.differs_from(next)));
            if value.is_some() && state.get(progress.settled) == position as i64 {
                state.set(progress.settled, position as i64 + 1);
                state.set(progress.reached, reached as i64);
            }
        }
        Ok(())
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        let (position, premise, rank) = match self.notes.get(payload) {
            Rule::IsTooEarly(position, value) => {
                (position, self.ints[position].equals(value), self.rank(value))
            }
            Rule::AvoidsLater(position, side) => {
                let (start, values) = hopped(self.ints[position], side, needed, past);
                let ranks = values.map(|value| self.rank(value)).filter(|&rank| rank > 0);
                (position, start, ranks.min().unwrap_or(usize::MAX))
            }
        };
        reason.push(premise);
        self.explain_reach(position, rank, past, reason);
    }
}
