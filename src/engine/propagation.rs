//! Running clauses and propagators to their common fixpoint.

use super::prefetch::prefetch;
use super::{Atom, Conflict, Engine, IntVar, Lit, Priority, PropagatorId};

/// After this many propagator runs without a fixpoint, and each time that the count doubles, the
/// engine looks for creeping bounds in the last quarter of the runs. A lower number ends a creep
/// sooner, but wastes checks on propagation that is merely long.
pub const RUNS_BEFORE_CREEP_CHECK: u64 = 1024;
/// One call of `prompt` runs at most this many rounds, so that its caller can check the time limit.
const MOST_PROMPTS: usize = 1024;
/// An integer whose bounds are at least this far apart is *wide*: search can't afford to go through
/// its values one by one.
pub const WIDE: u64 = 1 << 16;
/// Prompts can creep too. Between two decisions, wide integers get at most this many rounds, and
/// after that search has to split them. A higher limit leaves more to propagation.
const MOST_WIDE_PROMPTS: usize = 4 * MOST_PROMPTS;
/// What calling a propagator costs, beyond the ticks that it spends itself.
const TICKS_PER_RUN: usize = 4;

impl Engine {
    pub fn propagate(&mut self) -> Result<(), Conflict> {
        let (mut runs, mut next_check) = (0, self.runs_before_creep_check);
        let mut pushes = Vec::new();
        loop {
            self.announce_changes()?;
            let Some((propagator, priority)) = self.state.queue.pop() else { break };
            if let Some(next) = self.state.queue.next_of(priority) {
                prefetch(&*self.propagators[next.index()]);
            }
            self.run(propagator, priority)?;
            runs += 1;
            if runs > next_check - next_check / 4 {
                pushes.extend(self.state.new_bounds.iter().map(|&var| (var, propagator)));
                if runs == next_check {
                    next_check *= 2;
                    let inferences = self.state.inferences;
                    let outcome = self.cut_creep(&std::mem::take(&mut pushes));
                    let has_cut = outcome.is_err() || self.state.inferences > inferences;
                    self.counters.creep_cuts += u64::from(has_cut);
                    outcome?;
                }
            }
        }
        if self.audit.is_on() && self.state.level() == 0 {
            self.audit_root();
        }
        Ok(())
    }

    /// Called at a fixpoint, before a decision. Lean propagators don't move bounds by themselves,
    /// so this asks them to check the bound that the decision would keep: for `x ≤ 5` or `x = min`,
    /// the lower one. Returns whether anything was inferred, in which case the decision has to be
    /// chosen again.
    pub fn prompt(&mut self, decision: Atom) -> Result<bool, Conflict> {
        let side = match self.state.resolve(decision) {
            Atom::AtLeast(var, _) => -var,
            Atom::Equal(var, value) if value == self.state.var_lower(var) => var,
            Atom::Equal(var, value) if value == self.state.var_upper(var) => -var,
            _ => return Ok(false),
        };
        let at_first = self.state.inferences;
        // The value that one propagator moves the bound to may not suit another, so repeat until
        // none moves it.
        for _ in 0..MOST_PROMPTS {
            if !self.grants_prompt(side) {
                break;
            }
            let (earlier, state) = (self.state.inferences, &mut self.state);
            if state.queue.announce_var(side, |of| &of.prompted, 0, &mut state.cells) > 0 {
                self.propagate()?;
            }
            if self.state.inferences == earlier {
                break;
            }
        }
        Ok(self.state.inferences > at_first)
    }

    fn grants_prompt(&mut self, var: IntVar) -> bool {
        if self.state.var_upper(var).abs_diff(self.state.var_lower(var)) < WIDE {
            return true;
        }
        let (epoch, rounds) = &mut self.wide_prompts;
        if std::mem::replace(epoch, self.state.epoch()) != *epoch {
            *rounds = 0;
        }
        *rounds += 1;
        *rounds <= MOST_WIDE_PROMPTS
    }

    #[inline]
    fn run(&mut self, propagator: PropagatorId, priority: Priority) -> Result<(), Conflict> {
        let state = &mut self.state;
        let inferences = state.inferences;
        self.counters.propagations += 1;
        state.spend(TICKS_PER_RUN);
        state.running = Some(propagator);
        let outcome = self.propagators[propagator.index()].propagate(state);
        state.running = None;
        if state.is_traced() {
            state.trace_events(inferences, Some(propagator));
        }
        if priority == Priority::Optional {
            state.queue.rate(propagator, outcome.map(|()| state.inferences > inferences));
        }
        outcome
    }

    /// Propagates clauses and channelling, and wakes the subscribers of all that changed.
    #[inline]
    pub(super) fn announce_changes(&mut self) -> Result<(), Conflict> {
        let (mut lits_done, mut bounds_done) = (0, 0);
        loop {
            while let Some(&lit) = self.state.new_lits.get(lits_done) {
                lits_done += 1;
                self.prefetch_lits(lits_done);
                self.announce_lit(lit)?;
            }
            let Some(&var) = self.state.new_bounds.get(bounds_done) else { break };
            bounds_done += 1;
            self.announce_bound(var)?;
        }
        self.state.new_lits.clear();
        self.state.new_bounds.clear();
        Ok(())
    }

    /// A list can only be fetched once its address is at hand, so that is fetched two literals earlier.
    #[inline]
    fn prefetch_lits(&self, next: usize) {
        let state = &self.state;
        if let Some(&lit) = state.new_lits.get(next) {
            self.clauses.prefetch_watches(!lit);
            state.queue.prefetch_subscribers(lit);
        }
        if let Some(&lit) = state.new_lits.get(next + 2) {
            self.clauses.prefetch_address(!lit);
            state.queue.prefetch_address(lit);
        }
    }

    #[inline]
    fn announce_lit(&mut self, lit: Lit) -> Result<(), Conflict> {
        let state = &mut self.state;
        self.clauses.propagate(!lit, state)?;
        let mut told = state.queue.announce_lit(lit, &mut state.cells);
        match state.meaning(lit) {
            Atom::Equal(var, value) => state.channel_equal(lit, var, value)?,
            Atom::NotEqual(var, value) => {
                state.channel_not_equal(lit, var, value)?;
                if state.var_lower(var) < value && value < state.var_upper(var) {
                    told += state.queue.announce_var(var, |of| &of.holed, 0, &mut state.cells);
                }
            }
            Atom::Lit(_) | Atom::AtLeast(..) => {}
        }
        state.spend(1 + told);
        Ok(())
    }

    #[inline]
    fn announce_bound(&mut self, var: IntVar) -> Result<(), Conflict> {
        let state = &mut self.state;
        let new = state.var_lower(var);
        let old = std::mem::replace(&mut state.sides[var.index()].announced, new);
        // The rise can saturate, but then nobody reads it: a sum only subscribes to it if it can't
        // overflow.
        let rise = new.saturating_sub(old);
        let mut told = state.queue.announce_var(var, |of| &of.raised, rise, &mut state.cells);
        if state.sides[(-var).index()].announced == -new {
            let positive = IntVar::positive(var.integer());
            told += state.queue.announce_var(positive, |of| &of.fixed, 0, &mut state.cells);
        }
        state.spend(1 + told);
        state.channel_bound(var, old)
    }
}
