//! Complete search, as a series of runs between restarts.

use super::branching::Brancher;
use super::job::Job;
use super::restarts::conflict_limit;
use super::worker::{Outcome, Phases, Run, Worker};
use crate::engine::Atom;
use crate::model::{RelaxAndReconstruct, Restarts};
use crate::sharing::Stop;

/// Each refuted neighbourhood in a row multiplies the chance that `relax_and_reconstruct` keeps a
/// value by 0.99, so 69 of them halve it. In the end nothing is kept, and the search can finish
/// with a proof. A lower value gets there sooner, but strays sooner from what the model asked.
const KEEPING_DECAY: f64 = 0.99;

/// A brancher with a restart policy, and its position in that policy.
pub struct Runs<'a> {
    brancher: Brancher,
    /// Of the next run.
    pub phases: Phases,
    policy: Restarts,
    restarts: u64,
    /// The model's `relax_and_reconstruct` annotations.
    neighbourhoods: &'a [RelaxAndReconstruct],
    refutations_in_a_row: i32,
}

impl<'a> Runs<'a> {
    pub fn luby(brancher: Brancher, scale: u64) -> Self {
        let policy = Restarts::Luby { scale };
        Self {
            brancher,
            phases: Phases::Guided,
            policy,
            restarts: 0,
            neighbourhoods: &[],
            refutations_in_a_row: 0,
        }
    }

    /// The model's branching and neighbourhoods, with our own restarts.
    pub fn annotation(job: Job<'a>) -> Self {
        let neighbourhoods = &job.model.search.neighbourhoods;
        Self { neighbourhoods, ..Self::luby(Brancher::Annotation, job.tuning.restart_scale) }
    }

    /// The model's branching, neighbourhoods and restarts. If it asks for no restarts it gets none,
    /// unless it has neighbourhoods or leaves the branching to us: neither works without them.
    pub fn as_annotated(job: Job<'a>) -> Self {
        let (plan, runs) = (&job.model.search, Self::annotation(job));
        let needs_restarts = !plan.branches() || !plan.neighbourhoods.is_empty();
        let default = if needs_restarts { runs.policy } else { Restarts::Never };
        Self { policy: plan.restarts.unwrap_or(default), ..runs }
    }

    /// The first worker follows the model's search, unless the user asked for free search. The
    /// others branch by activity, and each restarts at a different rate so that they differ.
    pub fn for_cut_levels(worker: &mut Worker<'a>) -> Self {
        let (job, number) = (worker.job(), worker.number() as u64);
        if number == 0 && !job.options.free_search && job.model.search.directs() {
            return Self::as_annotated(job);
        }
        worker.set_free();
        Self::luby(Brancher::Activity, job.tuning.restart_scale * (1 + number))
    }

    /// Makes the next run.
    pub fn attempt(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        let kept = self.kept_values(worker);
        let outcome = worker.attempt(Run { assumptions: &kept, ..self.next_run() })?;
        self.note(outcome);
        Ok(())
    }

    pub fn next_run(&self) -> Run<'static> {
        Run {
            phases: self.phases,
            ..Run::new(self.brancher, conflict_limit(self.policy, self.restarts))
        }
    }

    /// Takes a run's outcome. Only one that used up its conflicts advances the restart policy.
    pub fn note(&mut self, outcome: Outcome) {
        self.restarts += u64::from(outcome == Outcome::OutOfConflicts);
        self.refutations_in_a_row = match outcome {
            Outcome::Refuted(_) => self.refutations_in_a_row.saturating_add(1),
            _ => 0,
        };
    }

    /// For `relax_and_reconstruct`: assumptions that keep a random part of its variables at their
    /// values in the incumbent.
    pub fn kept_values(&self, worker: &mut Worker) -> Vec<Atom> {
        let mut kept = Vec::new();
        if self.neighbourhoods.is_empty() {
            return kept;
        }
        let Some(incumbent) = worker.incumbent() else { return kept };
        for RelaxAndReconstruct { variables, percent } in self.neighbourhoods {
            let chance = *percent as f64 / 100.0 * KEEPING_DECAY.powi(self.refutations_in_a_row);
            for &variable in variables {
                if worker.context().rng.f64() < chance {
                    let state = &worker.engine().state;
                    kept.extend(state.fixing(worker.int(variable), incumbent.values[variable]));
                }
            }
        }
        kept
    }
}
