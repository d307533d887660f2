//! `lp-pricing`: bounds the cost by the LP of a circuit, and removes the arcs that no better tour has.
//!
//! With a good incumbent, few arcs are left. That is what lets the general LP and the search finish.

use super::subsolver::{Started, Subsolver};
use crate::engine::{Int, State};
use crate::model::{Assignment, position};
use crate::relaxation::TourRelaxation;
use crate::search::options::LpMode;
use crate::search::worker::Worker;
use crate::sharing::Stop;
use crate::structure::{Circuit, LegCosts};

/// Its tables take 26 bytes for each pair of places, so 100 MB here.
const MOST_PLACES: usize = 2_000;

struct Pricing<'a> {
    circuit: &'a Circuit,
    cost: Int,
    /// By place.
    successors: Vec<Int>,
    /// The costs of the legs wait here for the first tour.
    legs: LegCosts,
    relaxation: Option<TourRelaxation>,
    /// The cost's upper bound when arcs were last removed.
    pruned_at: i64,
}

pub(super) fn start<'a>(worker: &mut Worker<'a>) -> Started<'a> {
    let job = worker.job();
    // The cost of a model with continuous floats is no sum of integers.
    let cost =
        worker.cost().filter(|_| job.options.lp != LpMode::Off && !job.model.has_floats())?;
    let circuit = job.structure.circuits.iter().max_by_key(|it| it.successors.variables.len())?;
    let variables =
        Some(&circuit.successors.variables).filter(|it| (3..=MOST_PLACES).contains(&it.len()))?;
    let legs = circuit.leg_costs(
        &job.presolved.cost.terms,
        &job.presolved.model,
        &job.structure.definitions,
    )?;
    let ints = worker.context().ints;
    let successors = variables.iter().map(|it| ints[it.index()]).collect();
    Some(Box::new(Pricing {
        circuit,
        cost,
        successors,
        legs,
        relaxation: None,
        pruned_at: i64::MAX,
    }))
}

/// By arc: whether the root allows it.
fn allowed_arcs(successors: &[Int], first: i64, state: &State) -> Vec<bool> {
    let places = successors.len();
    let is_allowed =
        |from: usize, to: usize| from != to && state.contains(successors[from], first + to as i64);
    (0..places * places).map(|it| is_allowed(it / places, it % places)).collect()
}

impl Pricing<'_> {
    fn tour(&self, solution: &Assignment) -> Option<Vec<usize>> {
        let successors = &self.circuit.successors;
        let place = |value: i64| position(value, successors.first, self.successors.len());
        successors.variables.iter().map(|it| place(*solution.0.get(it.index())?)).collect()
    }

    /// Raises the cost's bound, and removes arcs. Call it at the root.
    fn prune(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        self.pruned_at = worker.engine().state.upper(self.cost);
        let Some(certificate) = self.relaxation.as_ref().and_then(|it| it.certificate.as_ref())
        else {
            return Ok(());
        };
        let (constant, context) = (worker.job().presolved.cost.constant, worker.context());
        let least =
            self.legs.other_terms.iter().try_fold(i128::from(constant), |sum, &(weight, it)| {
                let (low, high) = context.state.bounds(context.ints[it.index()]);
                sum.checked_add(
                    i128::from(weight) * i128::from(if weight > 0 { low } else { high }),
                )
            });
        let Some(others) = least.and_then(|it| i64::try_from(it).ok()).map(i128::from) else {
            return Ok(());
        };
        let (low, high) = context.state.bounds(self.cost);
        let bound = (certificate.bound() + others).clamp(low.into(), i128::from(high) + 1) as i64;
        let places = self.successors.len();
        let is_ruled_out = |&arc: &usize| certificate.rules_out(arc, i128::from(high) - others);
        let removal = |arc: usize| {
            self.successors[arc / places]
                .differs_from(self.circuit.successors.first + (arc % places) as i64)
        };
        // A large circuit has no literal for each arc, and making them all would take gigabytes.
        let is_due = |&atom: &_| {
            context.state.existing_literal(atom).is_some() && !context.state.holds(atom)
        };
        let removals =
            Vec::from_iter((0..places * places).filter(is_ruled_out).map(removal).filter(is_due));
        worker.spend((places * places) as u64);
        worker.note_effect_if(bound > low || !removals.is_empty());
        worker.deduce(self.cost.at_least(bound))?;
        removals.into_iter().try_for_each(|it| worker.engine_at_root().deduce(it))?;
        Ok(())
    }
}

impl Subsolver for Pricing<'_> {
    fn is_ready(&self, worker: &Worker) -> bool {
        let is_due = |it: &TourRelaxation| {
            !it.is_done() || worker.engine().state.at_root().upper(self.cost) < self.pruned_at
        };
        worker.has_incumbent() && self.relaxation.as_ref().is_none_or(is_due)
    }

    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        worker.restart()?;
        let (first, ticks) = (self.circuit.successors.first, worker.job().tuning.ticks_per_turn);
        let spent = self.relaxation.as_ref().map_or(0, TourRelaxation::ticks);
        let state = &worker.engine().state;
        if self.relaxation.is_none() {
            let tour = worker
                .incumbent()
                .and_then(|it| self.tour(&it.values))
                .expect("a solution has a tour");
            let (costs, is_allowed) = (
                std::mem::take(&mut self.legs.costs),
                allowed_arcs(&self.successors, first, state),
            );
            self.relaxation =
                Some(TourRelaxation::new(costs, self.circuit.loads.clone(), &is_allowed, &tour));
        }
        let relaxation = self.relaxation.as_mut().expect("it has been built");
        let is_due = relaxation.is_done()
            || relaxation.step(ticks, || allowed_arcs(&self.successors, first, state));
        worker.spend(relaxation.ticks() - spent);
        worker.keep_in_touch()?;
        if is_due { self.prune(worker) } else { Ok(()) }
    }
}
