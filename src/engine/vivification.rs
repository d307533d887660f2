//! Shortening learnt clauses by propagating the negations of their literals (Luo, Li, Xiao, Manyà and
//! Lü, *An Effective Learnt Clause Minimization Approach for CDCL SAT Solvers*).
//!
//! All propagators take part, so this also drops literals that only a constraint shows to be needless.

use super::state::Reason;
use super::{Atom, Conflict, Engine, Lit};

/// Vivification may take 6% of all ticks. With more, it reaches clauses that are seldom used.
const PART_OF_TICKS: f64 = 0.06;
/// One round takes at most about 0.2 s, since the worker hears nothing meanwhile.
const MOST_TICKS_PER_ROUND: u64 = 20_000_000;
/// There are up to 3 rounds between two reductions. Each has to sort the clauses.
const ROUNDS_PER_REDUCTION: u64 = 3;

/// What vivification has used up.
#[derive(Default)]
pub(super) struct Vivification {
    ticks: u64,
    /// How many nogoods had been learnt at the last round.
    nogoods: u64,
}

impl Engine {
    /// Starts and ends at the root's fixpoint. If it is due, tries the most active learnt clauses that it hasn't
    /// tried yet.
    pub fn vivify(&mut self) -> Result<(), Conflict> {
        let started = self.state.ticks();
        let credit =
            ((PART_OF_TICKS * started as f64) as u64).saturating_sub(self.vivification.ticks);
        let learnt = self.counters.nogoods - self.vivification.nogoods;
        if credit == 0 || ROUNDS_PER_REDUCTION * learnt < self.reductions.interval {
            return Ok(());
        }
        // The trials would otherwise replace the phases that search has saved.
        let phases = self.activity.phases.clone();
        for record in self.clauses.unvivified(&mut self.state) {
            if self.state.ticks() - started > credit.min(MOST_TICKS_PER_ROUND) {
                break;
            }
            self.vivify_clause(record)?;
        }
        self.activity.phases[..phases.len()].copy_from_slice(&phases);
        self.vivification.ticks += self.state.ticks() - started;
        self.vivification.nogoods = self.counters.nogoods;
        Ok(())
    }

    fn vivify_clause(&mut self, record: usize) -> Result<(), Conflict> {
        let (mut lits, lbd) = self.clauses.mark_vivified(record);
        // Search never decides on a passive integer, whose bounds may creep.
        if lits.iter().any(|&lit| self.state.is_true(lit) || self.state.is_passive(lit.into())) {
            return Ok(());
        }
        lits.retain(|&lit| self.state.is_open(lit));
        self.activity.sort(&mut lits);
        self.state.trace(|it| it.begin_nogood());
        let needed = self.refute(&lits);
        self.backtrack(0);
        let Some(shorter) = needed.filter(|it| it.len() < lits.len()) else { return Ok(()) };
        let nogood = Vec::from_iter(shorter.iter().map(|&lit| Atom::from(!lit)));
        self.state.trace(|it| it.end_nogood(&nogood, &self.state));
        self.clauses.condemn_one(record);
        self.counters.vivified += 1;
        self.learn_at_root(&nogood, lbd.min(nogood.len() as u32), "a vivified clause")?;
        self.propagate()
    }

    /// Makes the literals false in turn, until that fails. Returns those that the failure rests on.
    ///
    /// It doesn't use [`Engine::decide`], since a reduction would renumber the clauses.
    fn refute(&mut self, lits: &[Lit]) -> Option<Vec<Lit>> {
        let mut decided = Vec::new();
        for &lit in lits {
            if self.state.is_true(lit) {
                let levels = self.levels_behind(lit.into());
                return Some(levels.into_iter().map(|it| decided[it - 1]).chain([lit]).collect());
            }
            if self.state.is_open(lit) {
                decided.push(lit);
                self.state.open_level();
                self.state.assign(!lit, Reason::Decision);
                if self.propagate().is_err() {
                    return Some(
                        self.levels_behind_failure()
                            .into_iter()
                            .map(|it| decided[it - 1])
                            .collect(),
                    );
                }
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_literal_that_implies_another_of_its_clause_is_dropped() {
        let mut engine = Engine::new();
        let [a, b, c] = [(); 3].map(|()| engine.new_bool());
        engine.add_implication(b, a).unwrap();
        engine.adopt_nogood(&[!a, !b, !c].map(Atom::from)).unwrap();
        (engine.counters.nogoods, engine.state.ticks) = (1_000, 1_000_000);
        engine.vivify().unwrap();
        engine.decide((!c).into());
        engine.propagate().unwrap();
        assert!(engine.state.is_true(a) && engine.state.is_open(b));
    }
}
