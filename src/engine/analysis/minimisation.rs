//! Dropping the atoms of a nogood that its other atoms imply (Sörensson and Biere, *Minimizing
//! Learned Clauses*), extended to bounds.

use super::{Analysis, Explainer};
use crate::engine::State;
use crate::engine::state::{Position, Premise, Reason, Subject};

/// How many reasons deep the recursion looks. A deeper search can drop more atoms, but costs more
/// in every conflict.
const DEEPEST: u32 = 24;

/// What minimisation has found out about whether an event follows from the nogood.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Redundancy {
    #[default]
    Unvisited,
    Unknown,
    /// The nogood implies the event, up to the bound in its mark's `needed`.
    Implied,
    NotImplied,
}

impl Analysis {
    pub(super) fn minimise(&mut self, explainer: &mut Explainer) {
        let state = explainer.state;
        self.levels.reset(state.level());
        for premise in &self.nogood {
            self.levels.insert(state.event(premise.position).level);
        }
        let mut kept = 1;
        for index in 1..self.nogood.len() {
            let premise = self.nogood[index];
            if self.has_implied_reason(premise, 0, explainer) {
                self.involved.push(explainer.atom(premise));
            } else {
                self.nogood[kept] = premise;
                kept += 1;
            }
        }
        self.nogood.truncate(kept);
    }

    /// Whether every cause of `premise` follows from the rest of the nogood.
    fn has_implied_reason(
        &mut self,
        premise: Premise,
        depth: u32,
        explainer: &mut Explainer,
    ) -> bool {
        let state = explainer.state;
        let event = state.event(premise.position);
        if !self.levels.contains(event.level) || depth > DEEPEST {
            return false;
        }
        let follows = |cause: Premise, analysis: &mut Self, explainer: &mut Explainer| {
            analysis.follows(cause, premise.position, depth, explainer)
        };
        match event.reason {
            // Working out a lazy reason costs more than the shorter clause gains.
            Reason::Decision | Reason::Lazy { .. } => false,
            // Most clauses fail this test at one of their first literals, so we stop there and
            // don't expand the whole reason.
            Reason::Clause(clause) => {
                let implied = (1..explainer.clauses.lits(clause).len()).all(|index| {
                    let cause = state.premise_of(!explainer.clauses.lits(clause)[index]);
                    cause.is_none_or(|cause| follows(cause, self, explainer))
                });
                if implied && state.is_traced() {
                    state.trace_reason(premise.position, explainer.atom(premise));
                }
                implied
            }
            _ => {
                let start = self.premises.len();
                explainer.explain(premise, &mut self.premises);
                let implied = (start..self.premises.len())
                    .all(|index| follows(self.premises[index], self, explainer));
                self.premises.truncate(start);
                implied
            }
        }
    }

    /// Whether the nogood implies a `cause` of the event `effect`, without resting on that event.
    #[inline]
    pub(super) fn follows(
        &mut self,
        cause: Premise,
        effect: Position,
        depth: u32,
        explainer: &mut Explainer,
    ) -> bool {
        self.is_subsumed(cause, effect, explainer.state)
            || self.is_implied(cause, depth + 1, explainer)
    }

    /// Whether a single atom of the nogood implies `cause`. That atom must be earlier on the trail
    /// than `effect`, or be the UIP. A later one might itself be dropped because of `effect`, and
    /// the two would then justify each other.
    #[inline]
    fn is_subsumed(&self, cause: Premise, effect: Position, state: &State) -> bool {
        let mark = &self.marks[cause.position.index()];
        if mark.in_nogood {
            return mark.needed >= cause.needed;
        }
        let Subject::Bound(var) = state.event(cause.position).subject else { return false };
        let stronger = self.strongest[var.index()];
        stronger > cause.position && (stronger < effect || stronger == self.nogood[0].position)
    }

    fn is_implied(&mut self, premise: Premise, depth: u32, explainer: &mut Explainer) -> bool {
        let mark = self.marks[premise.position.index()];
        match mark.redundancy {
            _ if mark.in_nogood => return false,
            Redundancy::NotImplied => return false,
            Redundancy::Implied if mark.needed >= premise.needed => return true,
            Redundancy::Unvisited => self.marked.push(premise.position),
            Redundancy::Implied | Redundancy::Unknown => {}
        }
        let implied = self.has_implied_reason(premise, depth, explainer);
        let mark = &mut self.marks[premise.position.index()];
        mark.redundancy = if implied { Redundancy::Implied } else { Redundancy::NotImplied };
        mark.needed = premise.needed;
        implied
    }
}
