//! Dropping the atoms of a nogood that its other atoms imply (Sörensson and Biere, *Minimizing
//! Learned Clauses*), extended to bounds.

use super::{Analysis, Explainer};
use crate::engine::State;
use crate::engine::state::{Position, Premise, Reason, Subject};

const DEEPEST: u32 = 24;
/// A nogood may spend so many atoms of lazy reasons for each of its own, since those aren't free.
const LAZY_ATOMS_PER_ATOM: usize = 8;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Verdict {
    #[default]
    Unvisited,
    Unknown,
    /// The nogood implies the event, as far as its mark's `needed`.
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
        let mut budget = LAZY_ATOMS_PER_ATOM * self.nogood.len();
        let mut kept = 1;
        for index in 1..self.nogood.len() {
            let premise = self.nogood[index];
            if self.has_implied_reason(premise, 0, &mut budget, explainer) {
                self.involved.push(explainer.atom(premise));
            } else {
                self.nogood[kept] = premise;
                kept += 1;
            }
        }
        self.nogood.truncate(kept);
    }

    fn has_implied_reason(
        &mut self,
        premise: Premise,
        depth: u32,
        budget: &mut usize,
        explainer: &mut Explainer,
    ) -> bool {
        let event = explainer.state.event(premise.position);
        let is_lazy = matches!(event.reason, Reason::Lazy { .. });
        if event.reason == Reason::Decision
            || !self.levels.contains(event.level)
            || depth > DEEPEST
            || (is_lazy && *budget == 0)
        {
            return false;
        }
        let start = self.premises.len();
        explainer.explain(premise, &mut self.premises);
        let end = self.premises.len();
        if is_lazy {
            *budget = budget.saturating_sub(end - start + 1);
        }
        let implied = (start..end).all(|index| {
            let cause = self.premises[index];
            self.is_subsumed(cause, premise.position, explainer.state)
                || self.is_implied(cause, depth + 1, budget, explainer)
        });
        self.premises.truncate(start);
        implied
    }

    /// Whether one atom of the nogood implies `cause`. That atom must come before `effect` or be
    /// the UIP: a later one might be dropped on the strength of `effect`.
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

    fn is_implied(
        &mut self,
        premise: Premise,
        depth: u32,
        budget: &mut usize,
        explainer: &mut Explainer,
    ) -> bool {
        let mark = self.marks[premise.position.index()];
        match mark.verdict {
            _ if mark.in_nogood => return false,
            Verdict::NotImplied => return false,
            Verdict::Implied if mark.needed >= premise.needed => return true,
            Verdict::Unvisited => self.marked.push(premise.position),
            Verdict::Implied | Verdict::Unknown => {}
        }
        let implied = self.has_implied_reason(premise, depth, budget, explainer);
        let mark = &mut self.marks[premise.position.index()];
        mark.verdict = if implied { Verdict::Implied } else { Verdict::NotImplied };
        mark.needed = premise.needed;
        implied
    }
}
