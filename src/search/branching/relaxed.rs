//! Branching on the solution of the linear relaxation.

use fastrand::Rng;

use super::fractional::Fractional;
use super::pseudo_costs::{LEAST_GAIN, PseudoCosts};
use crate::engine::{Atom, Base, Int, Snapshot, State};
use crate::relaxation::Relaxation;

/// How a dive picks the column to round.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dive {
    /// The one that is nearest to the integer above. Setting a Boolean to true tends to fix many
    /// others.
    Up,
    /// The one that is nearest to any integer.
    Nearest,
    /// The one that is nearest to its value in the incumbent.
    Guided,
    /// The one whose pseudo-costs differ most, in the cheaper direction.
    Cheapest,
}

#[derive(Default)]
pub struct RelaxedSearch {
    pub pseudo_costs: PseudoCosts,
    candidates: Vec<Fractional>,
    /// The atoms to decide before the LP is solved again: a dive's roundings, or those that reach an
    /// integral solution. The next one is last.
    completion: Vec<Atom>,
}

impl RelaxedSearch {
    /// Takes the LP's cost after a solve, or `None` after a restart.
    pub fn note_cost(&mut self, cost: Option<f64>) {
        self.pseudo_costs.note_cost(cost);
        self.completion.clear();
    }

    /// Whether the last solution that it looked at had no column to branch on.
    pub fn is_integral(&self) -> bool {
        self.candidates.is_empty()
    }

    /// Whether it has decisions left that it has planned.
    pub fn is_completing(&mut self, state: &State) -> bool {
        while self.completion.pop_if(|atom| state.holds(*atom)).is_some() {}
        if self.completion.last().is_some_and(|&atom| state.holds(!atom)) {
            self.completion.clear();
        }
        !self.completion.is_empty()
    }

    pub fn complete(&mut self, state: &State) -> Option<Atom> {
        self.is_completing(state).then(|| self.completion.pop())?
    }

    /// Lists the fractional columns, and returns whether there are any. If not, it plans the
    /// decisions that give all columns their values.
    fn has_candidates(&mut self, relaxation: &Relaxation, state: &mut State) -> bool {
        self.candidates.clear();
        self.candidates.extend(Fractional::all(relaxation, state));
        state.spend(relaxation.solution().values.len() / 4 + 4 * self.candidates.len());
        if self.candidates.is_empty() {
            let values = relaxation.open_columns().iter().map(|&(column, base)| {
                (Int::from(base), relaxation.solution().values[column].round() as i64)
            });
            // Raising a column tends to settle many others, so that comes first.
            let atoms = values
                .clone()
                .map(|(int, it)| int.at_most(it))
                .chain(values.map(|(int, it)| int.at_least(it)));
            self.completion =
                atoms.filter(|&atom| !state.holds(atom)).map(|atom| state.resolve(atom)).collect();
            state.spend(4 * relaxation.solution().values.len());
        }
        !self.candidates.is_empty()
    }

    pub fn by_pseudo_costs(
        &mut self,
        relaxation: &mut Relaxation,
        state: &mut State,
    ) -> Option<Atom> {
        if !self.has_candidates(relaxation, state) {
            return self.complete(state);
        }
        let (column, goes_up) = self.pseudo_costs.choose(&mut self.candidates, relaxation, state);
        Some(column.rounded(goes_up))
    }

    pub fn dive(
        &mut self,
        (rule, columns_per_rounding): (Dive, usize),
        relaxation: &Relaxation,
        incumbent: Option<&Snapshot>,
        state: &mut State,
        rng: &mut Rng,
    ) -> Option<Atom> {
        /// Each distance is stretched at random by up to 30%, so that dives differ. With more, they
        /// follow their rule less.
        const NOISE: f64 = 0.3;

        if !self.has_candidates(relaxation, state) {
            return self.complete(state);
        }
        let rate = |&column: &Fractional| {
            let (distance, goes_up) = match (rule, incumbent) {
                (Dive::Up, _) => (column.distance(true), true),
                (Dive::Guided, Some(incumbent)) => {
                    let offset = incumbent.value(column.base.into(), state) as f64 - column.value;
                    (offset.abs(), offset > 0.0)
                }
                (Dive::Cheapest, _) => {
                    let [down, up] = self.pseudo_costs.estimate(column).map(|it| it + LEAST_GAIN);
                    (down.min(up) / down.max(up), up <= down)
                }
                (Dive::Nearest | Dive::Guided, _) => {
                    let goes_up = column.distance(true) <= 0.5;
                    (column.distance(goes_up), goes_up)
                }
            };
            // Booleans go first, since an integer often just follows from them.
            let delay = f64::from(matches!(column.base, Base::Var(_)));
            (delay + distance * (1.0 + NOISE * rng.f64()), column.rounded(goes_up))
        };
        let mut rated = Vec::from_iter(self.candidates.iter().map(rate));
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        rated.truncate(1 + rated.len() / columns_per_rounding);
        self.completion = rated.iter().rev().map(|it| state.resolve(it.1)).collect();
        self.complete(state)
    }

    /// A decision, or its negation if the relaxation's solution is nearer to that.
    pub fn guide(
        &mut self,
        decision: Option<Atom>,
        relaxation: &Relaxation,
        state: &mut State,
    ) -> Option<Atom> {
        if !self.has_candidates(relaxation, state)
            && let Some(atom) = self.complete(state)
        {
            return Some(atom);
        }
        let decision = decision?;
        let value = |base: Base| {
            let value = relaxation.solution().values[relaxation.column_of(base)?];
            Some(match base {
                _ if base == base.unsigned() => value,
                Base::Lit(_) => 1.0 - value,
                Base::Var(_) => -value,
            })
        };
        let by_literal = state.existing_literal(decision).and_then(|lit| value(Base::Lit(lit)));
        let agrees = by_literal.map(|it| it >= 0.5).or_else(|| match state.resolve(decision) {
            Atom::AtLeast(var, least) => Some(value(Base::Var(var))? >= least as f64 - 0.5),
            _ => None,
        });
        Some(decision.negated_if(agrees == Some(false)))
    }
}
