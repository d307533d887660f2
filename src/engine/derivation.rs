//! Nogoods that the caller derives from the learnt ones.

use std::collections::BTreeMap;

use super::state::{Position, Premise, Reason, Subject};
use super::{Atom, Conflict, Engine, Lit, Past};

/// Rewriting a nogood may look at so many premises for each that it had, and for the conflict.
const MOST_PREMISES_PER_PREMISE: usize = 64;

/// Which nogood of a conflict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// The one that is learnt.
    FirstUip,
    /// The decisions that the backjump keeps, and the atom that it refutes.
    Decisions,
}

impl Engine {
    /// After [`Engine::analyse`]: a nogood whose atoms are all `is_wanted`, the latest first.
    /// Others are replaced by their reasons. `None` if one is a decision, or that takes too long.
    pub fn nogood_over(
        &mut self,
        basis: Basis,
        is_wanted: impl Fn(Atom) -> bool,
    ) -> Option<Vec<Atom>> {
        let mut premises = self.analysis.nogood.clone();
        if basis == Basis::Decisions {
            premises.truncate(1);
            premises.extend((0..self.backjump_level()).map(|level| self.decision_above(level)));
        }
        let most_work = MOST_PREMISES_PER_PREMISE * (premises.len() + 1);
        let (mut explainer, _) = self.explainer();
        let (mut needs, mut work) = (BTreeMap::<Position, i64>::new(), 0);
        let mut atoms = Vec::with_capacity(premises.len());
        let is_complete = loop {
            work += premises.len();
            for Premise { position, needed } in premises.drain(..) {
                needs.entry(position).and_modify(|it| *it = needed.max(*it)).or_insert(needed);
            }
            let Some((position, needed)) = needs.pop_last() else { break true };
            let premise = Premise { position, needed };
            let atom = explainer.state.resolve(explainer.atom(premise));
            if is_wanted(atom) {
                atoms.push(atom);
            } else if explainer.state.event(position).reason == Reason::Decision || work > most_work
            {
                break false;
            } else {
                explainer.explain(premise, &mut premises);
            }
        };
        self.state.spend(8 * work);
        is_complete.then_some(atoms)
    }

    fn decision_above(&self, level: usize) -> Premise {
        let position = self.state.end_of_level(level);
        let after = Past { state: &self.state, before: Position(position.0 + 1) };
        match self.state.event(position).subject {
            Subject::Lit(_) => Premise { position, needed: 0 },
            Subject::Bound(var) => Premise { position, needed: after.var_lower(var) },
        }
    }

    /// Learns that no solution satisfies all the atoms, and so refutes the first. The others hold.
    pub fn post_nogood(&mut self, atoms: &[Atom]) -> Result<(), Conflict> {
        self.audit.check(atoms, &self.state, || "a symmetric nogood".into());
        let (refuted, others) = (atoms[0], &atoms[1..]);
        let mut premises = Vec::new();
        others.iter().for_each(|&atom| self.state.present().locate(atom, &mut premises));
        if premises.is_empty() || self.state.holds(refuted) {
            self.state.imply(!refuted, others.iter().copied())?;
            return self.announce_changes();
        }
        premises.sort_unstable_by_key(|it| std::cmp::Reverse((it.position, it.needed)));
        premises.dedup_by_key(|premise| premise.position);
        let level = |premise: &Premise| self.state.event(premise.position).level;
        let lbd = 1 + premises.chunk_by(|a, b| level(a) == level(b)).count() as u32;
        let (explainer, _) = self.explainer();
        let located = premises.iter().map(|&premise| explainer.atom(premise));
        let nogood: Vec<Atom> = std::iter::once(refuted).chain(located).collect();
        let clause: Vec<Lit> = nogood.iter().map(|&atom| !self.state.literal(atom)).collect();
        self.state.spend(4 * atoms.len());
        self.assert_learnt(&clause, lbd);
        self.announce_changes()
    }
}
