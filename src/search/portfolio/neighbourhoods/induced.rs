//! Neighbourhoods that the linear relaxation's solution at the root induces.
//!
//! RINS keeps the columns on which that solution agrees with the incumbent (Danna, Rothberg and Le
//! Pape, *Exploring Relaxation Induced Neighborhoods to Improve MIP Solutions*). RENS keeps those
//! on which it is integral, and so needs no incumbent (Berthold, *RENS: The Optimal Rounding*).

use super::budget::Budget;
use super::size::Size;
use crate::engine::{Atom, Int};
use crate::search::branching::{Brancher, INTEGRALITY};
use crate::search::portfolio::subsolver::{Started, Subsolver};
use crate::search::solver::{Outcome, Run, Solver};
use crate::sharing::Stop;

pub struct Induced {
    /// True for RINS, and false for RENS.
    needs_incumbent: bool,
    /// The part of the columns that it could keep which it frees all the same.
    size: Size,
    budget: Budget,
}

impl Induced {
    pub fn rins(solver: &Solver) -> Started<'static> {
        Self::start(true, solver)
    }

    pub fn rens(solver: &Solver) -> Started<'static> {
        Self::start(false, solver)
    }

    fn start(needs_incumbent: bool, solver: &Solver) -> Started<'static> {
        let induced = Self { needs_incumbent, size: Size::new(), budget: Budget::default() };
        solver.cost.map(|_| Box::new(induced) as _)
    }

    /// Of the columns that could be kept, those with the least reduced costs tend to be freed.
    fn assumptions(&self, solver: &mut Solver) -> Option<Vec<Atom>> {
        let (relaxation, state) = (solver.lp.relaxation()?, &solver.engine.state);
        let root = relaxation.root_solution()?;
        let incumbent = solver.incumbent.as_ref().filter(|_| self.needs_incumbent);
        let mut kept = Vec::new();
        for &(column, base) in relaxation.open_columns() {
            let (int, relaxed) = (Int::from(base), root.values[column]);
            let value =
                incumbent.map_or(relaxed.round() as i64, |it| it.snapshot.value(int, state));
            if (relaxed - value as f64).abs() <= INTEGRALITY && state.contains(int, value) {
                let reduced_cost = root.reduced_costs.get(column).unwrap_or(&0.0) + INTEGRALITY;
                if value == state.lower(int) {
                    kept.push((reduced_cost * solver.rng.f64(), int, value));
                } else if solver.rng.f64() >= self.size.part.sqrt() {
                    // A column above its lower bound is something chosen. Keeping it rules out many
                    // others, so far more of these are freed, whatever their reduced costs.
                    kept.push((f64::INFINITY, int, value));
                }
            }
        }
        kept.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        kept.truncate(((1.0 - self.size.part) * kept.len() as f64) as usize);
        solver.engine.state.spend(8 * root.values.len());
        Some(
            kept.into_iter()
                .flat_map(|(_, int, value)| solver.engine.state.fixing(int, value))
                .collect(),
        )
    }
}

impl Subsolver for Induced {
    fn is_ready(&self, solver: &Solver) -> bool {
        solver.can_afford_lp() && (!self.needs_incumbent || solver.incumbent.is_some())
    }

    fn step(&mut self, solver: &mut Solver) -> Result<(), Stop> {
        // Until the root has a solution, a run keeps nothing, and begins by solving it.
        let assumptions = &self.assumptions(solver).unwrap_or_default();
        let conflicts = self.budget.conflicts(solver);
        let run =
            Run { assumptions, takes_steps: false, ..Run::new(Brancher::PseudoCosts, conflicts) };
        let outcome = solver.attempt(run)?;
        self.budget.note(outcome);
        if !assumptions.is_empty() && outcome.is_decided() {
            solver.progress.note_effect();
        }
        match outcome {
            Outcome::Refuted(_) => self.size.adapt(true),
            Outcome::OutOfConflicts => self.size.adapt(false),
            Outcome::Solved | Outcome::Overtaken => {}
        }
        Ok(())
    }
}
