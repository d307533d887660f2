//! Clauses, propagated by two watched literals.

mod arena;
mod reduction;

pub(super) use arena::ClauseRef;

use super::prefetch::prefetch;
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

    /// Adds a clause of the problem, with two or more open literals, and returns the reason for its first.
    pub fn add_original(&mut self, lits: &[Lit]) -> Reason {
        self.add(lits, Arena::ORIGINAL)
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

    #[inline]
    pub fn prefetch_address(&self, lit: Lit) {
        prefetch(self.watches.as_ptr().wrapping_add(lit.index()));
    }

    #[inline]
    pub fn prefetch_watches(&self, lit: Lit) {
        self.watches.get(lit.index()).into_iter().for_each(|it| prefetch(it.as_ptr()));
    }

    /// Visits the clauses that watch a literal which has just become false.
    #[inline]
    pub fn propagate(&mut self, falsified: Lit, state: &mut State) -> Result<(), Conflict> {
        match self.watches.get_mut(falsified.index()) {
            Some(watches) if !watches.is_empty() => {
                let mut watches = std::mem::take(watches);
                let outcome = self.visit(&mut watches, falsified, state);
                // Nothing moved to the list meanwhile, so the placeholder owns no memory.
                std::mem::forget(std::mem::replace(&mut self.watches[falsified.index()], watches));
                outcome
            }
            _ => Ok(()),
        }
    }

    #[inline(never)]
    fn visit(
        &mut self,
        list: &mut Vec<Watch>,
        falsified: Lit,
        state: &mut State,
    ) -> Result<(), Conflict> {
        state.spend(list.len());
        let watches = list.as_mut_slice();
        let mut kept = 0;
        for index in 0..watches.len() {
            let mut watch = watches[index];
            if truth_of(watch.blocker, &state.truth) != Truth::True {
                let reason = if watch.clause == BINARY {
                    Reason::Lit(!falsified)
                } else {
                    match self.move_watch(watch.clause, falsified, &state.truth) {
                        Some(first) => watch.blocker = first,
                        None => continue,
                    }
                    Reason::Clause(watch.clause)
                };
                match truth_of(watch.blocker, &state.truth) {
                    Truth::True => {}
                    Truth::Unknown => state.assign(watch.blocker, reason),
                    Truth::False => {
                        list.drain(kept..index);
                        return state.refute(watch.blocker.into(), reason);
                    }
                }
            }
            watches[kept] = watch;
            kept += 1;
        }
        list.truncate(kept);
        Ok(())
    }

    /// Watches another literal in place of `falsified`. If the clause is satisfied by its other
    /// watch, or has no literal to take over, returns that other watch instead.
    #[inline]
    fn move_watch(&mut self, clause: ClauseRef, falsified: Lit, truth: &[Truth]) -> Option<Lit> {
        let (cursor, lits) = self.arena.edit(clause);
        let first = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
        if truth_of(first, truth) == Truth::True {
            return Some(first);
        }
        (lits[0], lits[1]) = (first, falsified);
        let can_watch = |&lit: &Lit| truth_of(lit, truth) != Truth::False;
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

/// Reads without a bounds check, which the profile shows in the search for a new watch.
#[inline]
fn truth_of(lit: Lit, truth: &[Truth]) -> Truth {
    debug_assert!(lit.index() < truth.len());
    // SAFETY: a clause holds only literals that its engine has made, and `truth` never shrinks.
    unsafe { *truth.get_unchecked(lit.index()) }
}
