//! The learning engine: domains, clauses, the propagation queue and conflict analysis.
//!
//! It knows no constraint by name, and takes its decisions from the caller.

mod activity;
mod analysis;
mod atom;
mod audit;
mod clauses;
mod creep;
mod derivation;
mod int;
mod learning;
mod prefetch;
mod propagation;
mod propagator;
mod queue;
mod rephasing;
mod snapshot;
mod state;
mod trace;
mod vivification;

pub use atom::{Atom, IntVar, Lit, saturate};
pub use derivation::Basis;
pub use int::{Base, Int};
pub use learning::ReductionSchedule;
pub use propagation::{RUNS_BEFORE_CREEP_CHECK, WIDE};
pub use propagator::{Change, Inequality, Priority, Propagator, PropagatorId, Subscriptions};
pub use snapshot::Snapshot;
pub use state::{Cell, Conflict, Past, Shunned, State};
pub use trace::{Cut, Expression, Fact, Operand, Rounding, Source, Step, Steps, Tracer};

use activity::Activity;
use analysis::Analysis;
use audit::Audit;
use clauses::Clauses;
use rephasing::BestTrail;
use state::Reason;
use vivification::Vivification;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    pub decisions: u64,
    pub conflicts: u64,
    pub propagations: u64,
    pub nogoods: u64,
    /// The sum of their LBDs.
    pub lbds: u64,
    pub backjumps: u64,
    pub peak_depth: u64,
    /// The times that the sum of a creeping cycle moved a bound, or failed.
    pub creep_cuts: u64,
    /// The learnt clauses that vivification has shortened.
    pub vivified: u64,
}

/// Variables, clauses and propagators are added at the root. A [`Conflict`] there is final.
pub struct Engine {
    pub state: State,
    pub counters: Counters,
    pub reductions: ReductionSchedule,
    pub runs_before_creep_check: u64,
    clauses: Clauses,
    propagators: Vec<Box<dyn Propagator>>,
    analysis: Analysis,
    /// The atoms of the latest nogood.
    learnt: Vec<Atom>,
    activity: Activity,
    best_trail: BestTrail,
    audit: Audit,
    /// How many integers it had when it was sealed.
    sealed_integers: Option<usize>,
    learnt_since_reduction: u64,
    /// The ticks at the latest reduction.
    reduced_at: u64,
    vivification: Vivification,
    /// The state's epoch at the latest prompt on a wide integer, and how many such rounds that
    /// epoch has had.
    wide_prompts: (u64, usize),
    scratch_atoms: Vec<Atom>,
    scratch_lits: Vec<Lit>,
}

impl Engine {
    pub fn new() -> Self {
        Self {
            state: State::new(),
            counters: Counters::default(),
            reductions: ReductionSchedule::default(),
            runs_before_creep_check: RUNS_BEFORE_CREEP_CHECK,
            clauses: Clauses::new(),
            propagators: Vec::new(),
            analysis: Analysis::default(),
            learnt: Vec::new(),
            activity: Activity::new(),
            best_trail: BestTrail::default(),
            audit: Audit::default(),
            sealed_integers: None,
            learnt_since_reduction: 0,
            reduced_at: 0,
            vivification: Vivification::default(),
            wide_prompts: (0, 0),
            scratch_atoms: Vec::new(),
            scratch_lits: Vec::new(),
        }
    }

    pub fn new_bool(&mut self) -> Lit {
        assert!(self.sealed_integers.is_none(), "a sealed engine can only be extended");
        self.state.add_boolean()
    }

    /// An integer in `low..=high`, which is not empty and lies within [`Int::LIMIT`].
    pub fn new_int(&mut self, low: i64, high: i64) -> Int {
        assert!(self.sealed_integers.is_none(), "a sealed engine can only be extended");
        if low == high {
            return Int::constant(low);
        }
        if high.abs_diff(low) == 1 && low.abs() < Int::VIEW_LIMIT / 2 {
            return Int { offset: low, ..self.new_bool().into() };
        }
        self.state.add_integer(low, high).into()
    }

    /// An integer that search never has to fix. Its bounds take part in propagation and learning,
    /// but [`Engine::most_active`] offers none of its literals.
    pub fn new_passive_int(&mut self, low: i64, high: i64) -> Int {
        assert!(self.sealed_integers.is_none(), "a sealed engine can only be extended");
        let var = self.state.add_integer(low, high);
        self.state.make_passive(var);
        var.into()
    }

    /// Marks the variables so far as *common*: every engine for this model has the same ones, so
    /// workers can exchange nogoods on them. From now on only [`Engine::extend`] adds variables,
    /// and those are private.
    pub fn seal(&mut self) {
        self.sealed_integers = Some(self.state.integer_count());
    }

    /// Whether a resolved atom means the same on every engine for this model.
    pub fn is_common(&self, atom: Atom) -> bool {
        self.sealed_integers.is_some_and(|count| atom.var().is_none_or(|it| it.integer() < count))
    }

    /// Copies the values of the common variables. All must be fixed but the passive ones, for which
    /// it takes the lower bound.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::of(&self.state, self.sealed_integers.unwrap_or(usize::MAX))
    }

    /// Adds a private integer to a sealed engine. `value` computes it from a solution of the model,
    /// so that the audit can extend its witnesses.
    pub fn extend(&mut self, low: i64, high: i64, value: impl Fn(&Snapshot, &State) -> i64) -> Int {
        self.audit.extend_witnesses(|witness| value(witness, &self.state));
        self.state.add_integer(low, high).into()
    }

    pub fn new_cell(&mut self, value: i64) -> Cell {
        self.state.cells.add(value)
    }

    /// The memory that clauses of three or more literals take, in 32-bit words.
    pub fn clause_words(&self) -> usize {
        self.clauses.words()
    }

    pub fn propagator_count(&self) -> usize {
        self.propagators.len()
    }

    /// The literal for an atom. It is never reclaimed, so it may be kept.
    pub fn literal(&mut self, atom: impl Into<Atom>) -> Lit {
        debug_assert_eq!(self.state.level(), 0);
        let lit = self.state.literal(atom.into());
        self.state.pin(lit);
        if self.state.is_open(lit) { lit } else { Lit::constant(self.state.is_true(lit)) }
    }

    /// Adds an atom as a new constraint. Unlike [`Engine::deduce`], this may cut off solutions.
    pub fn require(&mut self, atom: impl Into<Atom>) -> Result<(), Conflict> {
        let atom = atom.into();
        self.excuse_witnesses(atom);
        self.deduce(atom)
    }

    /// Returns to the root, and asserts an atom that follows from the constraints.
    pub fn deduce(&mut self, atom: Atom) -> Result<(), Conflict> {
        self.backtrack(0);
        self.audit.check(&[!atom], &self.state, || "a deduction of the search".into());
        self.state.assert(atom, Reason::Lit(Lit::TRUE))?;
        self.announce_changes()
    }

    /// Removes the values of `int` that lie outside some ascending, separate ranges.
    pub fn restrict(&mut self, int: Int, ranges: &[(i64, i64)]) -> Result<(), Conflict> {
        let Base::Var(var) = int.base else {
            for value in [self.state.lower(int), self.state.upper(int)] {
                if !ranges.iter().any(|&(low, high)| (low..=high).contains(&value)) {
                    self.require(int.differs_from(value))?;
                }
            }
            return Ok(());
        };
        let base_bound = |atom| if let Atom::AtLeast(_, value) = atom { value } else { 0 };
        let mut ranges: Vec<_> = (ranges.iter())
            .map(|&(low, high)| (base_bound(int.at_least(low)), base_bound(int.at_most(high))))
            .map(|(from_below, from_above)| match var.is_twin() {
                false => (from_below, from_above.saturating_neg()),
                true => (from_above, from_below.saturating_neg()),
            })
            .filter(|(low, high)| low <= high)
            .collect();
        ranges.sort_unstable();
        self.state.restrict(IntVar::positive(var.integer()), &ranges)?;
        self.announce_changes()
    }

    /// Requires that at least one of the atoms holds.
    pub fn add_clause<A: Into<Atom>>(
        &mut self,
        atoms: impl IntoIterator<Item = A, IntoIter: Clone>,
    ) -> Result<(), Conflict> {
        let atoms = atoms.into_iter().map(Into::into);
        if atoms.clone().any(|atom| self.state.holds(atom)) {
            return Ok(());
        }
        let mut lits = std::mem::take(&mut self.scratch_lits);
        lits.clear();
        lits.extend(atoms.map(|atom| self.literal(atom)).filter(|&lit| lit != Lit::FALSE));
        lits.sort_unstable();
        lits.dedup();
        let outcome = match lits[..] {
            [] => Err(Conflict),
            [unit] => self.require(unit),
            [Lit::TRUE, ..] => Ok(()),
            _ if lits.windows(2).any(|pair| pair[0] == !pair[1]) => Ok(()),
            _ => {
                self.add_original(&lits);
                Ok(())
            }
        };
        self.scratch_lits = lits;
        outcome
    }

    /// Adds the clause `¬premise ∨ conclusion`. This is a fast path, since encodings add millions.
    pub fn add_implication(&mut self, premise: Lit, conclusion: Lit) -> Result<(), Conflict> {
        let are_open = self.state.is_open(premise) && self.state.is_open(conclusion);
        if !are_open || premise.boolean() == conclusion.boolean() {
            return self.add_clause([!premise, conclusion]);
        }
        self.add_original(&[!premise, conclusion]);
        Ok(())
    }

    fn add_original(&mut self, lits: &[Lit]) {
        let reason = self.clauses.add_original(lits);
        self.state.trace(|it| it.note_clause(lits[0], reason));
    }

    /// Adds a propagator, which runs at the next [`Engine::propagate`].
    pub fn post(&mut self, mut propagator: impl Propagator + 'static) {
        debug_assert!(self.state.new_lits.is_empty() && self.state.new_bounds.is_empty());
        let id = PropagatorId(self.propagators.len() as u32);
        let mut on =
            Subscriptions { state: &mut self.state, propagator: id, first_tags: Vec::new() };
        let priority = propagator.subscribe(&mut on);
        on.state.queue.add(id, priority, on.first_tags);
        self.propagators.push(Box::new(propagator));
        self.state.trace(|it| it.attribute(id));
    }

    /// Adds a propagator that the caller will [wake](Engine::wake).
    pub fn post_on_call(&mut self, propagator: impl Propagator + 'static) -> PropagatorId {
        self.post(propagator);
        PropagatorId(self.propagators.len() as u32 - 1)
    }

    /// Makes a propagator run at the next [`Engine::propagate`].
    pub fn wake(&mut self, propagator: PropagatorId) {
        self.state.queue.wake(propagator);
    }
}
