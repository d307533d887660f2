//! Checks every inference and learnt clause against known solutions, the *witnesses*. Tests and
//! `--debug-solution` turn this on.

use super::state::{Position, Premise, Reason, Subject};
use super::{Atom, Engine, Inequality, Lit, Snapshot, State};

#[derive(Default)]
pub(super) struct Audit {
    /// Solutions that nothing may cut off. Without any, the audit is off.
    witnesses: Vec<Snapshot>,
    /// The first inference that cut one off.
    finding: Option<String>,
}

impl Audit {
    pub fn is_on(&self) -> bool {
        !self.witnesses.is_empty()
    }

    pub fn extend_witnesses(&mut self, value: impl Fn(&Snapshot) -> i64) {
        self.witnesses.iter_mut().for_each(|witness| witness.push(value(witness)));
    }

    /// Checks that no witness satisfies all atoms of a nogood.
    pub fn check(&mut self, nogood: &[Atom], state: &State, source: impl Fn() -> String) {
        let is_cut_off = |w: &Snapshot| nogood.iter().all(|&atom| w.satisfies(atom, state));
        if self.finding.is_none() && self.witnesses.iter().any(is_cut_off) {
            let atoms: Vec<Atom> = nogood.iter().map(|&atom| state.resolve(atom)).collect();
            self.finding = Some(format!("{}, which forbids {atoms:?}", source()));
        }
    }
}

impl Engine {
    /// Starts afresh, and checks that no inference cuts off any of these solutions.
    pub fn audit_against(&mut self, witnesses: Vec<Snapshot>) {
        self.audit = Audit { witnesses, finding: None };
    }

    /// What first cut off a known solution, if anything has.
    pub fn audit_finding(&self) -> Option<&str> {
        self.audit.finding.as_deref()
    }

    pub fn is_audited(&self) -> bool {
        self.audit.is_on()
    }

    /// Checks an inequality that is meant to follow from the model and the root.
    pub fn audit_inequality(&mut self, Inequality { terms, bound, conditions }: &Inequality) {
        self.audit_claim(|witness, state| {
            let products = terms
                .iter()
                .map(|&(it, int)| i128::from(it) * i128::from(witness.value(int, state)));
            let is_broken = conditions.iter().all(|&atom| witness.satisfies(atom, state))
                && products.fold(0, i128::saturating_add) > *bound;
            is_broken.then(|| format!("a row of the relaxation, which keeps {terms:?} to {bound}"))
        });
    }

    /// Checks any other claim that should hold in every solution. If a witness violates it,
    /// `breach` returns a description.
    pub fn audit_claim(&mut self, breach: impl Fn(&Snapshot, &State) -> Option<String>) {
        let Audit { witnesses, finding } = &mut self.audit;
        if finding.is_none() {
            *finding = witnesses.iter().find_map(|witness| breach(witness, &self.state));
        }
    }

    /// Drops the witnesses that break a new requirement, such as a better objective, since it is
    /// now right to cut them off.
    pub(super) fn excuse_witnesses(&mut self, demand: Atom) {
        self.audit.witnesses.retain(|witness| witness.satisfies(demand, &self.state));
    }

    /// Checks the reasons of the events from `first` on. This is done as late as possible, just
    /// before they are undone, since a lazy reason is hardest to get right then.
    pub(super) fn audit_events(&mut self, first: Position) {
        // Explaining costs ticks. Put them back afterwards, so that auditing doesn't change the
        // search.
        let reason_ticks = self.state.reason_ticks.get();
        for position in (first.0..self.state.now().0).map(Position) {
            let event = *self.state.event(position);
            let needs = match event.subject {
                _ if event.reason == Reason::Decision => continue,
                Subject::Lit(_) => [0, 0],
                Subject::Bound(_) => [event.old + 1, self.state.premise_at(position).needed],
            };
            for needed in needs {
                let (premise, mut premises) = (Premise { position, needed }, Vec::new());
                let (mut explainer, _) = self.explainer();
                explainer.explain(premise, &mut premises);
                assert!(premises.iter().all(|cause| cause.position < position));
                let mut nogood: Vec<_> = premises.iter().map(|&p| explainer.atom(p)).collect();
                nogood.push(!explainer.atom(premise));
                self.audit.check(&nogood, &self.state, || format!("the reason {:?}", event.reason));
            }
        }
        self.state.reason_ticks.set(reason_ticks);
    }

    /// Checks what holds at the root, where no reasons are kept.
    pub(super) fn audit_root(&mut self) {
        let state = &self.state;
        let lits = (0..2 * state.boolean_count() as u32).map(Lit).filter(|&lit| state.is_true(lit));
        let sides = state.integers().flat_map(|var| [var, -var]);
        let bounds = sides.map(|var| var.at_least(state.var_lower(var)));
        for fact in lits.map(Atom::from).chain(bounds) {
            self.audit.check(&[!fact], state, || "an inference at the root".into());
        }
    }
}
