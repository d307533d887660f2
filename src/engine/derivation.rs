//! Nogoods other than the one learnt from a conflict: those rewritten over chosen atoms, mapped
//! through a symmetry, or taken from another worker's engine.

use std::collections::BTreeMap;

use super::state::{Event, Position, Premise, Reason};
use super::{Atom, Conflict, Engine, Lit};

/// Rewriting a nogood of `n` atoms gives up after visiting `n + 1` times this many premises. A
/// higher limit rewrites more nogoods, but makes the failures dearer.
const MOST_PREMISES_PER_PREMISE: usize = 64;

/// The LBD given to another worker's nogood, whose own LBD means nothing here. It puts the clause
/// in the middle tier, which survives two reductions and after that stays only while it is used.
const ADOPTED_LBD: u32 = 4;

/// Which of a conflict's nogoods to start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Basis {
    /// The one that is learnt.
    FirstUip,
    /// The decisions that the backjump keeps, and the atom that it refutes.
    Decisions,
}

impl Engine {
    /// After [`Engine::analyse`]: rewrites a nogood over the atoms that `is_wanted` accepts, by
    /// replacing the others with their reasons. The latest atom comes first. Returns `None` if an
    /// unwanted atom is a decision, or if the rewriting takes too long.
    pub fn nogood_over(
        &mut self,
        basis: Basis,
        is_wanted: impl Fn(Atom) -> bool,
    ) -> Option<Vec<Atom>> {
        let mut premises = self.analysis.nogood.clone();
        if basis == Basis::Decisions {
            premises.truncate(1);
            let decisions =
                (1..=self.backjump_level()).flat_map(|level| self.state.decisions_of(level));
            premises.extend(decisions.map(|position| self.state.premise_at(position)));
        }
        let most_work = MOST_PREMISES_PER_PREMISE * (premises.len() + 1);
        let traced = self.trace(premises, most_work, |atom, _| is_wanted(atom))?;
        Some(traced.into_iter().map(|(atom, _)| atom).collect())
    }

    /// The levels whose decisions imply a true atom, the latest first.
    pub fn levels_behind(&mut self, atom: Atom) -> Vec<usize> {
        let mut premises = Vec::new();
        self.state.present().locate(atom, &mut premises);
        self.decision_levels(premises)
    }

    /// The same for the failure of a propagation.
    pub(super) fn levels_behind_failure(&mut self) -> Vec<usize> {
        let mut premises = Vec::new();
        self.explainer().0.explain_failure(&mut premises);
        self.decision_levels(premises)
    }

    fn decision_levels(&mut self, premises: Vec<Premise>) -> Vec<usize> {
        let decisions = self.trace(premises, usize::MAX, |_, it| it.reason == Reason::Decision);
        decisions.expect("every event rests on decisions").into_iter().map(|it| it.1).collect()
    }

    /// Replaces premises by their reasons until all are wanted. Returns those, with their levels.
    fn trace(
        &mut self,
        mut premises: Vec<Premise>,
        most_work: usize,
        is_wanted: impl Fn(Atom, &Event) -> bool,
    ) -> Option<Vec<(Atom, usize)>> {
        let (mut explainer, _) = self.explainer();
        let (mut needs, mut work) = (BTreeMap::<Position, i64>::new(), 0);
        let mut wanted = Vec::with_capacity(premises.len());
        let is_complete = loop {
            work += premises.len();
            for Premise { position, needed } in premises.drain(..) {
                needs.entry(position).and_modify(|it| *it = needed.max(*it)).or_insert(needed);
            }
            let Some((position, needed)) = needs.pop_last() else { break true };
            let (premise, event) = (Premise { position, needed }, explainer.state.event(position));
            let atom = explainer.state.resolve(explainer.atom(premise));
            if is_wanted(atom, event) {
                wanted.push((atom, event.level as usize));
            } else if event.reason == Reason::Decision || work > most_work {
                break false;
            } else {
                explainer.explain(premise, &mut premises);
            }
        };
        self.state.spend(8 * work);
        is_complete.then_some(wanted)
    }

    /// At the root: learns a nogood from another engine that has the same variables.
    pub fn adopt_nogood(&mut self, atoms: &[Atom]) -> Result<(), Conflict> {
        self.learn_at_root(atoms, ADOPTED_LBD, "another worker's nogood")
    }

    /// `source` names the nogood for the audit.
    pub(super) fn learn_at_root(
        &mut self,
        atoms: &[Atom],
        lbd: u32,
        source: &str,
    ) -> Result<(), Conflict> {
        self.audit.check(atoms, &self.state, || source.into());
        self.state.spend(8 * atoms.len());
        if atoms.iter().any(|&atom| self.state.holds(!atom)) {
            return Ok(());
        }
        let open: Vec<Atom> = atoms.iter().copied().filter(|&it| !self.state.holds(it)).collect();
        let mut clause: Vec<Lit> = open.iter().map(|&atom| !self.state.literal(atom)).collect();
        clause.sort_unstable();
        clause.dedup();
        match clause[..] {
            [] => Err(Conflict),
            [unit] => self.deduce(unit.into()),
            _ => {
                self.learnt_since_reduction += 1;
                self.add_learnt(&clause, lbd);
                Ok(())
            }
        }
    }

    /// Learns that no solution satisfies all the atoms. All but the first must hold, so the first
    /// is made false.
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
        let lbd = 1 + self.analysis.levels.lbd(
            premises.iter().map(|it| it.position),
            u32::MAX,
            &self.state,
        );
        let (explainer, _) = self.explainer();
        let located = premises.iter().map(|&premise| explainer.atom(premise));
        let nogood: Vec<Atom> = std::iter::once(refuted).chain(located).collect();
        let clause: Vec<Lit> = nogood.iter().map(|&atom| !self.state.literal(atom)).collect();
        self.state.spend(4 * atoms.len());
        self.assert_learnt(&clause, lbd);
        self.announce_changes()
    }
}
