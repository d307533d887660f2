//! Deciding, learning from a conflict, and backtracking.

use super::analysis::{Analysis, Explainer};
use super::state::Reason;
use super::{Atom, Conflict, Engine, Lit};

/// When the learnt clauses are reduced.
#[derive(Clone, Copy, Debug)]
pub struct ReductionSchedule {
    /// Clauses learnt before the first reduction.
    pub interval: u64,
    /// By how many clauses each interval is longer than the last.
    pub growth: u64,
}

impl Default for ReductionSchedule {
    fn default() -> Self {
        Self { interval: 2000, growth: 30 }
    }
}

/// When learnt clauses fill more words than this (128 MiB), they are reduced ahead of the schedule.
/// A higher limit keeps more of them, for more memory.
const MOST_LEARNT_WORDS: usize = 1 << 25;
/// An early reduction still waits for this many new clauses. Otherwise a database that stays full
/// would be rebuilt at every decision.
const SHORTEST_EARLY_INTERVAL: u64 = 500;
/// A reduction rebuilds the model's own clauses too, which is slow in a large model. So it is put
/// off until search has spent this many ticks for each word and Boolean since the last one. Raising
/// this makes reductions rarer there, and lets more learnt clauses pile up.
const TICKS_PER_REBUILT_WORD: u64 = 10;
/// A reduction is never put off for longer than this many of its usual intervals.
const MOST_INTERVALS: u64 = 4;

impl Engine {
    /// Opens a level on which `atom` holds. The atom is open, and propagation at its fixpoint.
    pub fn decide(&mut self, atom: Atom) {
        debug_assert!(!self.state.holds(atom) && !self.state.holds(!atom));
        // A reduction may reclaim the atom's literal.
        let atom = self.state.resolve(atom);
        self.reduce_if_due();
        self.state.open_level();
        self.counters.decisions += 1;
        self.counters.peak_depth = self.counters.peak_depth.max(self.state.level() as u64);
        self.state.assert(atom, Reason::Decision).expect("an open atom can be decided");
    }

    /// Adds an atom to the decisions of this level, before any is propagated. Returns false, and adds
    /// none, if the atom is false. A conflict among such decisions [has no UIP](Engine::lacks_uip).
    pub fn decide_too(&mut self, atom: Atom) -> bool {
        let atom = self.state.resolve(atom);
        self.state.spend(1);
        self.state.widen_level();
        !self.state.holds(!atom) && self.state.assert(atom, Reason::Decision).is_ok()
    }

    /// After [`Engine::analyse`]: the level, if the conflict rests on several decisions of its highest
    /// one. There is then no nogood to learn, and the caller has to leave that level.
    pub fn lacks_uip(&self) -> Option<usize> {
        self.analysis.level_without_uip
    }

    pub fn backtrack(&mut self, level: usize) {
        if level >= self.state.level() {
            return;
        }
        if self.audit.is_on() {
            self.audit_events(self.state.end_of_level(level));
        }
        self.activity.adopt_fresh(&mut self.state);
        self.state.undo_to(level, |lit| self.activity.release(lit));
        self.state.trace(|it| it.note_backtrack(&self.state));
    }

    /// After a conflict: finds its nogood. Returns the conflict if no decision is to blame.
    pub fn analyse(&mut self) -> Result<(), Conflict> {
        self.counters.conflicts += 1;
        self.learnt.clear();
        if self.state.level() > 0 {
            self.state.trace(|it| it.begin_nogood());
            let mut learnt = std::mem::take(&mut self.learnt);
            let (mut explainer, analysis) = self.explainer();
            analysis.run(&mut explainer);
            learnt.extend(analysis.nogood.iter().map(|&premise| explainer.atom(premise)));
            self.learnt = learnt;
            self.audit.check(&self.analysis.culprits, &self.state, || "a failure".into());
            if self.lacks_uip().is_some() {
                return Ok(());
            }
            self.state.trace(|it| it.end_nogood(&self.learnt, &self.state));
        }
        self.audit.check(&self.learnt, &self.state, || "a learnt clause".into());
        if self.learnt.is_empty() { Err(Conflict) } else { Ok(()) }
    }

    /// After [`Engine::analyse`]: the level on which the nogood is unit.
    pub fn backjump_level(&self) -> usize {
        let second = self.analysis.nogood.get(1);
        second.map_or(0, |premise| self.state.event(premise.position).level as usize)
    }

    /// After [`Engine::analyse`]: the atoms of the nogood.
    pub fn nogood(&self) -> &[Atom] {
        &self.learnt
    }

    /// After [`Engine::analyse`]: how many levels the nogood lies on.
    pub fn lbd(&self) -> u32 {
        self.analysis.lbd
    }

    /// After [`Engine::analyse`]: learns the clause, jumps back, and asserts it.
    pub fn backjump(&mut self) {
        self.state.spend(4 * (self.learnt.len() + self.analysis.involved.len()));
        let clause: Vec<Lit> = self.learnt.iter().map(|&atom| !self.state.literal(atom)).collect();
        self.bump_activities(&clause);
        let level = self.backjump_level();
        self.counters.nogoods += 1;
        self.counters.lbds += u64::from(self.analysis.lbd);
        self.counters.backjumps += u64::from(level + 1 < self.state.level());
        self.backtrack(level);
        self.assert_learnt(&clause, self.analysis.lbd);
    }

    /// Adds a learnt clause, and makes its first literal true. That one must be open, and the
    /// second must be the one that became false last.
    pub(super) fn assert_learnt(&mut self, clause: &[Lit], lbd: u32) {
        self.learnt_since_reduction += 1;
        let reason = match clause.len() {
            1 => Reason::Lit(Lit::TRUE),
            _ => self.add_learnt(clause, lbd),
        };
        self.state.assign(clause[0], reason);
    }

    pub(super) fn add_learnt(&mut self, clause: &[Lit], lbd: u32) -> Reason {
        let reason = self.clauses.add_learnt(clause, lbd);
        self.state.trace(|it| it.note_clause(clause[0], reason));
        reason
    }

    /// The atoms that failed together in the latest conflict.
    pub fn culprits(&self) -> &[Atom] {
        &self.analysis.culprits
    }

    /// The open Boolean that has been most involved in recent conflicts, as it was last assigned.
    /// `None` if no open one has been in any.
    pub fn most_active(&mut self) -> Option<Lit> {
        self.activity.adopt_fresh(&mut self.state);
        self.activity.most_active(&self.state)
    }

    /// Where [`Engine::most_active`] has none: the first open Boolean, as it was last assigned.
    pub fn first_idle(&mut self) -> Option<Lit> {
        self.activity.first_idle(&self.state)
    }

    pub(super) fn explainer(&mut self) -> (Explainer<'_>, &mut Analysis) {
        let Self { state, clauses, propagators, scratch_atoms, analysis, .. } = self;
        (Explainer { state, clauses, propagators, atoms: scratch_atoms }, analysis)
    }

    fn bump_activities(&mut self, clause: &[Lit]) {
        self.activity.adopt_fresh(&mut self.state);
        let involved = self.analysis.involved.iter().filter_map(|&atom| match atom {
            Atom::Lit(lit) => Some(lit),
            Atom::AtLeast(var, value) => self.state.bound_literal(var, value),
            Atom::Equal(..) | Atom::NotEqual(..) => None,
        });
        involved.chain(clause.iter().copied()).for_each(|lit| self.activity.bump(lit));
        self.activity.decay();
    }

    /// Saves memory: the next decision first drops all learnt clauses but the best tier, and the
    /// interval between reductions goes back to its initial length.
    pub fn shed_clauses(&mut self) {
        self.clauses.condemn();
        self.reductions.interval =
            self.reductions.interval.min(ReductionSchedule::default().interval);
        self.learnt_since_reduction = MOST_INTERVALS * self.reductions.interval;
    }

    fn reduce_if_due(&mut self) {
        let learnt = self.learnt_since_reduction;
        let is_full =
            self.clauses.learnt_words() > MOST_LEARNT_WORDS && learnt >= SHORTEST_EARLY_INTERVAL;
        let size = (self.clauses.words() + self.state.boolean_count()) as u64;
        let is_cheap = self.state.ticks() - self.reduced_at >= TICKS_PER_REBUILT_WORD * size;
        let intervals = if is_cheap { 1 } else { MOST_INTERVALS };
        if learnt >= intervals * self.reductions.interval || is_full {
            self.clauses.reduce(&mut self.state);
            (self.learnt_since_reduction, self.reduced_at) = (0, self.state.ticks());
            self.reductions.interval += self.reductions.growth;
        }
    }
}
