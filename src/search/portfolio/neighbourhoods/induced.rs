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
use crate::search::worker::{Context, Outcome, Run, Worker};
use crate::sharing::Stop;

pub struct Induced {
    /// True for RINS, and false for RENS.
    needs_incumbent: bool,
    /// The fraction of the columns that it frees although the rule would keep them. That lets the
    /// neighbourhood grow when it is refuted.
    size: Size,
    budget: Budget,
}

impl Induced {
    pub fn rins(worker: &Worker) -> Started<'static> {
        Self::start(true, worker)
    }

    pub fn rens(worker: &Worker) -> Started<'static> {
        Self::start(false, worker)
    }

    fn start(needs_incumbent: bool, worker: &Worker) -> Started<'static> {
        let induced = Self { needs_incumbent, size: Size::default(), budget: Budget::default() };
        worker.cost().map(|_| Box::new(induced) as _)
    }

    /// The atoms that keep columns, or `None` if the LP's root has no solution yet. Columns with
    /// small reduced costs are the likeliest to be freed, since changing them costs least.
    fn assumptions(&self, worker: &mut Worker) -> Option<Vec<Atom>> {
        let incumbent = worker.guide().filter(|_| self.needs_incumbent);
        let Context { lp, state, rng, .. } = worker.context();
        let relaxation = lp.relaxation()?;
        let root = relaxation.root_solution()?;
        let mut kept = Vec::new();
        for &(column, base) in relaxation.open_columns() {
            let (int, relaxed) = (Int::from(base), root.values[column]);
            let value =
                incumbent.as_ref().map_or(relaxed.round() as i64, |it| it.value(int, state));
            if (relaxed - value as f64).abs() <= INTEGRALITY && state.contains(int, value) {
                let reduced_cost = root.reduced_costs.get(column).unwrap_or(&0.0) + INTEGRALITY;
                if value == state.lower(int) {
                    kept.push((reduced_cost * rng.f64(), int, value));
                } else if rng.f64() >= self.size.part.sqrt() {
                    // A column above its lower bound stands for something chosen, and keeping it
                    // rules out many other choices. So these are freed more often, whatever their
                    // reduced costs: 45% of them at a size of 20%.
                    kept.push((f64::INFINITY, int, value));
                }
            }
        }
        kept.sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        kept.truncate(((1.0 - self.size.part) * kept.len() as f64) as usize);
        state.spend(8 * root.values.len());
        Some(kept.into_iter().flat_map(|(_, int, value)| state.fixing(int, value)).collect())
    }
}

impl Subsolver for Induced {
    fn is_ready(&self, worker: &Worker) -> bool {
        worker.can_afford_lp() && (!self.needs_incumbent || worker.has_guide())
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        // Until the root has a solution, a run keeps nothing, and begins by solving it.
        let assumptions = &self.assumptions(worker).unwrap_or_default();
        let conflicts = self.budget.conflicts(worker);
        let run =
            Run { assumptions, takes_steps: false, ..Run::new(Brancher::PseudoCosts, conflicts) };
        let outcome = worker.attempt(run)?;
        self.budget.note(outcome);
        worker.note_effect_if(!assumptions.is_empty() && outcome.is_decided());
        match outcome {
            Outcome::Refuted(_) => self.size.adapt(true),
            Outcome::OutOfConflicts => self.size.adapt(false),
            Outcome::Solved | Outcome::Overtaken => {}
        }
        Ok(())
    }
}
