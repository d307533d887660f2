//! Translates each kind of reason into the events on the trail that it rests on.

use crate::engine::clauses::Clauses;
use crate::engine::state::{Position, Premise, Reason, Subject};
use crate::engine::{Atom, Past, Propagator, State};

pub(in crate::engine) struct Explainer<'a> {
    pub state: &'a State,
    pub clauses: &'a mut Clauses,
    pub propagators: &'a mut [Box<dyn Propagator>],
    /// Scratch space for lazy reasons.
    pub atoms: &'a mut Vec<Atom>,
}

impl Explainer<'_> {
    /// The atom that a premise stands for.
    #[inline]
    pub fn atom(&self, premise: Premise) -> Atom {
        match self.state.event(premise.position).subject {
            Subject::Lit(lit) => lit.into(),
            Subject::Bound(var) => var.at_least(premise.needed),
        }
    }

    /// Adds the earlier events that imply `premise`, which must not be a decision.
    #[inline]
    pub fn explain(&mut self, premise: Premise, premises: &mut Vec<Premise>) {
        let reason = self.state.event(premise.position).reason;
        self.expand(self.atom(premise), reason, premise.position, premises);
    }

    /// After a conflict: adds the events that together caused it.
    pub fn explain_failure(&mut self, premises: &mut Vec<Premise>) {
        let (mut atom, reason) = self.state.failure;
        // A bound that failed only had to exceed the opposite bound by 1. Asking the propagator for
        // no more than that can give a more general reason.
        if let (Atom::AtLeast(var, _), Reason::Lazy { .. }) = (atom, reason) {
            atom = var.at_least(self.state.var_upper(var) + 1);
        }
        self.expand(atom, reason, self.state.now(), premises);
        self.state.present().locate(!atom, premises);
    }

    #[inline]
    fn expand(
        &mut self,
        atom: Atom,
        reason: Reason,
        before: Position,
        premises: &mut Vec<Premise>,
    ) {
        let state = self.state;
        let past = Past { state, before };
        if state.is_traced() {
            state.trace_reason(before, atom);
        }
        match (reason, atom) {
            (Reason::Clause(clause), _) => {
                for &lit in &self.clauses.lits(clause)[1..] {
                    state.locate_lit(!lit, premises);
                }
            }
            (Reason::Lit(lit), _) => state.locate_lit(lit, premises),
            (Reason::Stored { start, end }, _) => {
                state.stored_atoms(start, end).iter().for_each(|&atom| past.locate(atom, premises));
            }
            (Reason::Lazy { propagator, payload }, _) => {
                let needed = match atom {
                    Atom::AtLeast(var, value) => var.at_least(state.before_gap(var, value)),
                    _ => atom,
                };
                self.atoms.clear();
                self.propagators[propagator.index()].explain(payload, needed, past, self.atoms);
                // Analysis is charged for the events that it visits. Atoms that hold at the root
                // have no event, so the work of listing them is charged here.
                past.spend(self.atoms.len() / 4);
                self.atoms.iter().for_each(|&atom| past.locate(atom, premises));
            }
            (Reason::Bounds, Atom::Lit(lit)) => past.locate_by_bounds(state.meaning(lit), premises),
            (Reason::Excluded(lit), Atom::AtLeast(var, _)) => {
                state.locate_lit(lit, premises);
                state.locate_bound(var, past.var_lower(var), premises);
            }
            _ => unreachable!("{reason:?} doesn't explain {atom:?}"),
        }
    }
}
