//! Clauses, propagated by two watched literals.

mod arena;
mod reduction;

pub(super) use arena::ClauseRef;

use super::state::{Reason, Truth};
use super::{Conflict, Lit, State};
use arena::{Arena, Field};
use reduction::Record;

/// A clause's entry in the watch list of one of its first two literals.
#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause. While it is true, the clause is not even read.
    blocker: Lit,
    clause: ClauseRef,
}

/// Marks the watch of a binary clause, whose other literal is the blocker.
const BINARY: ClauseRef = ClauseRef(u32::MAX);

#[derive(Default)]
pub(super) struct Clauses {
    arena: Arena,
    /// By literal: the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    /// One for each learnt clause in the arena.
    records: Vec<Record>,
    /// The words of the arena that learnt clauses take.
    learnt_words: usize,
    /// What a use adds to a learnt clause's activity.
    bump: f32,
}

impl Clauses {
    pub fn new() -> Self {
        Self { bump: 1.0, ..Self::default() }
    }

    pub fn lits(&self, clause: ClauseRef) -> &[Lit] {
        self.arena.lits(clause)
    }

    /// Adds a clause of the problem, with two or more open literals.
    pub fn add_original(&mut self, lits: &[Lit]) {
        self.add(lits, Arena::ORIGINAL);
    }

    /// Adds a learnt clause of two or more literals, and returns the reason for its first.
    pub fn add_learnt(&mut self, lits: &[Lit], lbd: u32) -> Reason {
        let reason = self.add(lits, self.records.len() as u32);
        if let Reason::Clause(clause) = reason {
            self.add_record(clause, lbd);
        }
        reason
    }

    fn add(&mut self, lits: &[Lit], record: u32) -> Reason {
        let highest = lits.iter().map(|lit| lit.index() | 1).max().unwrap_or(0);
        if self.watches.len() <= highest {
            self.watches.resize_with(highest + 1, Vec::new);
        }
        let clause = if lits.len() == 2 { BINARY } else { self.arena.add(lits, record) };
        self.watch(lits[0], lits[1], clause);
        if clause == BINARY { Reason::Lit(!lits[1]) } else { Reason::Clause(clause) }
    }

    fn watch(&mut self, first: Lit, second: Lit, clause: ClauseRef) {
        self.watches[first.index()].push(Watch { blocker: second, clause });
        self.watches[second.index()].push(Watch { blocker: first, clause });
    }

    /// Visits the clauses that watch a literal which has just become false.
    #[inline]
    pub fn propagate(&mut self, falsified: Lit, state: &mut State) -> Result<(), Conflict> {
        let mut watches = match self.watches.get_mut(falsified.index()) {
            Some(watches) if !watches.is_empty() => std::mem::take(watches),
            _ => return Ok(()),
        };
        state.spend(watches.len());
        let (mut visited, mut kept) = (0, 0);
        let mut outcome = Ok(());
        while visited < watches.len() {
            let mut watch = watches[visited];
            visited += 1;
            if !state.is_true(watch.blocker) {
                let reason = if watch.clause == BINARY {
                    Reason::Lit(!falsified)
                } else {
                    match self.move_watch(watch.clause, falsified, &state.truth) {
                        Some(first) => watch.blocker = first,
                        None => continue,
                    }
                    Reason::Clause(watch.clause)
                };
                outcome = state.assert_lit(watch.blocker, reason);
            }
            watches[kept] = watch;
            kept += 1;
            if outcome.is_err() {
                break;
            }
        }
        watches.drain(kept..visited);
        self.watches[falsified.index()] = watches;
        outcome
    }

    /// Watches another literal in place of `falsified`. If the clause is satisfied by its other
    /// watch, or has no literal to take over, returns that other watch instead.
    #[inline]
    fn move_watch(&mut self, clause: ClauseRef, falsified: Lit, truth: &[Truth]) -> Option<Lit> {
        let (cursor, lits) = self.arena.edit(clause);
        let first = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
        if truth[first.index()] == Truth::True {
            return Some(first);
        }
        (lits[0], lits[1]) = (first, falsified);
        let can_watch = |lit: &Lit| truth[lit.index()] != Truth::False;
        let start = *cursor as usize;
        let found = match lits[start..].iter().position(can_watch) {
            Some(offset) => start + offset,
            None => match lits[2..start].iter().position(can_watch) {
                Some(offset) => 2 + offset,
                None => return Some(first),
            },
        };
        *cursor = found as u32;
        lits.swap(1, found);
        self.watches[lits[1].index()].push(Watch { blocker: first, clause });
        None
    }

    fn record_of(&self, clause: ClauseRef) -> Option<usize> {
        let record = self.arena.field(clause, Field::Record);
        (record != Arena::ORIGINAL).then_some(record as usize)
    }
}
