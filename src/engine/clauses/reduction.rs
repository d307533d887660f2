//! Deciding which learnt clauses to keep, and compacting the arena.

use super::arena::{Arena, HEADER};
use super::{BINARY, ClauseRef, Clauses};
use crate::engine::state::{Position, Reason};
use crate::engine::{Lit, State};

/// A clause with at most this LBD is in the best tier, and survives `CORE_GRACE` reductions after
/// each use. Raising either number keeps more clauses, which prune more but slow propagation down.
const CORE_LBD: u32 = 2;
const CORE_GRACE: u8 = 30;
/// The same for the middle tier. Clauses with a higher LBD compete by activity at every reduction.
const MIDDLE_LBD: u32 = 6;
const MIDDLE_GRACE: u8 = 2;
/// Clauses up to this LBD are vivified. Those above it are mostly dropped before that could pay.
const VIVIFIED_LBD: u32 = 8;
const ACTIVITY_DECAY: f32 = 0.999;
const RESCALE_ABOVE: f32 = 1e20;
/// A watch list with a larger capacity is shrunk to half at each reduction, so that lists which
/// were once long give their memory back. A lower limit causes more reallocation.
const MOST_KEPT_WATCHES: usize = 64;

/// The measures by which a learnt clause is kept or dropped.
#[derive(Clone, Copy)]
pub(super) struct Record {
    clause: ClauseRef,
    /// The fewest decision levels that its literals were seen on: its literal block distance.
    lbd: u32,
    activity: f32,
    /// How many more reductions it survives without being used.
    grace: u8,
    /// Whether the next reduction drops it, whatever its grace and activity.
    is_condemned: bool,
    is_vivified: bool,
}

fn grace_for(lbd: u32) -> u8 {
    match lbd {
        ..=CORE_LBD => CORE_GRACE,
        _ if lbd <= MIDDLE_LBD => MIDDLE_GRACE,
        _ => 0,
    }
}

impl Clauses {
    pub(super) fn add_record(&mut self, clause: ClauseRef, lbd: u32) {
        self.records.push(Record {
            clause,
            lbd,
            activity: self.bump,
            grace: grace_for(lbd),
            is_condemned: false,
            is_vivified: false,
        });
        self.learnt_words += HEADER + self.lits(clause).len();
        self.bump /= ACTIVITY_DECAY;
        if self.bump > RESCALE_ABOVE {
            self.records.iter_mut().for_each(|record| record.activity /= RESCALE_ABOVE);
            self.bump /= RESCALE_ABOVE;
        }
    }

    /// Marks all learnt clauses but the best tier to be dropped at the next reduction.
    pub fn condemn(&mut self) {
        self.records.iter_mut().for_each(|record| record.is_condemned = record.lbd > CORE_LBD);
    }

    /// Has the next reduction drop the clause of one record.
    pub fn condemn_one(&mut self, record: usize) {
        self.records[record].is_condemned = true;
    }

    /// The records of the clauses to vivify, the most active first. They are valid until the next reduction.
    pub fn unvivified(&self, state: &mut State) -> Vec<usize> {
        let is_due = |it: &Record| !it.is_vivified && !it.is_condemned && it.lbd <= VIVIFIED_LBD;
        let mut due =
            Vec::from_iter((0..self.records.len()).filter(|&it| is_due(&self.records[it])));
        due.sort_by(|&a, &b| self.records[b].activity.total_cmp(&self.records[a].activity));
        state.spend(self.records.len());
        due
    }

    /// Returns the clause's literals and its LBD.
    pub fn mark_vivified(&mut self, record: usize) -> (Vec<Lit>, u32) {
        let record = &mut self.records[record];
        record.is_vivified = true;
        (self.arena.lits(record.clause).to_vec(), record.lbd)
    }

    pub fn words(&self) -> usize {
        self.arena.words()
    }

    pub fn learnt_words(&self) -> usize {
        self.learnt_words
    }

    /// Notes that a clause took part in a conflict. The closure `lbd` counts the levels of its
    /// literals, and may stop at the limit that it is given.
    pub fn mark_used(&mut self, clause: ClauseRef, lbd: impl FnOnce(&[Lit], u32) -> u32) {
        let Some(index) = self.record_of(clause) else { return };
        let record = &mut self.records[index];
        record.activity += self.bump;
        if record.lbd > CORE_LBD {
            let limit = record.lbd.min(MIDDLE_LBD + 1);
            let measured = lbd(self.arena.lits(clause), limit);
            if measured < limit {
                record.lbd = measured;
            }
        }
        record.grace = grace_for(record.lbd);
    }

    /// Must be called at a fixpoint. Drops the less active half of the learnt clauses that have no
    /// grace left, and all clauses that the root satisfies. Then reclaims the literals that no
    /// clause uses.
    pub fn reduce(&mut self, state: &mut State) {
        let mut reasons: Vec<(ClauseRef, usize)> = (state.trail.iter().enumerate())
            .filter_map(|(index, event)| match event.reason {
                Reason::Clause(clause) => Some((clause, index)),
                _ => None,
            })
            .collect();
        reasons.sort_unstable();
        let mut reasons = reasons.into_iter().peekable();

        let doomed = self.choose_doomed();
        let capacity = self.arena.words();
        let old = std::mem::replace(&mut self.arena, Arena::with_capacity(capacity));
        let mut old_records = std::mem::take(&mut self.records).into_iter().zip(doomed).peekable();
        let mut used = vec![false; state.boolean_count()];
        self.keep_only_binary_watches(state, &mut used);
        self.learnt_words = 0;

        let (mut lits, mut moves) = (Vec::new(), Vec::new());
        for clause in old.clauses() {
            let record = old_records.next_if(|(record, _)| record.clause == clause);
            let reason_of = reasons.next_if(|reason| reason.0 == clause).map(|reason| reason.1);
            let is_needless = record.is_some_and(|(_, is_doomed)| is_doomed)
                || old.lits(clause).iter().any(|&lit| is_true_at_root(state, lit));
            if is_needless && reason_of.is_none() {
                continue;
            }
            // At a fixpoint, an unsatisfied clause watches no literal that the root falsifies.
            lits.clear();
            lits.extend_from_slice(&old.lits(clause)[..2]);
            lits.extend(old.lits(clause)[2..].iter().filter(|&&lit| !is_true_at_root(state, !lit)));
            lits.iter().for_each(|lit| used[lit.boolean()] = true);
            let index = record.map_or(Arena::ORIGINAL, |_| self.records.len() as u32);
            let reason = self.add(&lits, index);
            moves.extend(state.is_traced().then_some((lits[0], Reason::Clause(clause), reason)));
            if let Some(event) = reason_of {
                state.trail[event].reason = reason;
            }
            if let (Some((record, _)), Reason::Clause(clause)) = (record, reason) {
                self.records.push(Record {
                    clause,
                    grace: record.grace.saturating_sub(1),
                    ..record
                });
                self.learnt_words += HEADER + lits.len();
            }
        }
        state.trace(|it| it.move_clauses(&moves));
        state.spend(capacity / 4);
        state.reclaim_literals(&used);
    }

    fn choose_doomed(&self) -> Vec<bool> {
        let mut rivals: Vec<usize> =
            (0..self.records.len()).filter(|&index| self.records[index].grace == 0).collect();
        let activity = |index: &usize| self.records[*index].activity;
        rivals.sort_by(|a, b| activity(a).total_cmp(&activity(b)));
        let mut doomed: Vec<bool> = self.records.iter().map(|it| it.is_condemned).collect();
        rivals[..rivals.len() / 2].iter().for_each(|&index| doomed[index] = true);
        doomed
    }

    fn keep_only_binary_watches(&mut self, state: &State, used: &mut [bool]) {
        for (index, watches) in self.watches.iter_mut().enumerate() {
            let lit = Lit(index as u32);
            if is_true_at_root(state, lit) {
                watches.clear();
            }
            watches
                .retain(|watch| watch.clause == BINARY && !is_true_at_root(state, watch.blocker));
            used[lit.boolean()] |= !watches.is_empty();
            if watches.capacity() > MOST_KEPT_WATCHES {
                watches.shrink_to(watches.capacity() / 2);
            }
        }
    }
}

fn is_true_at_root(state: &State, lit: Lit) -> bool {
    state.is_true(lit) && state.positions[lit.boolean()] == Position::ROOT
}
