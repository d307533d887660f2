//! From fixed integers to a solution: the continuous floats get their values, the model checks the
//! result, and it is offered to the team.

use super::contact::Contact;
use super::solver::Solver;
use crate::engine::{Atom, Int, State};
use crate::model::Assignment;
use crate::nonlinear::{Completion, Progress};
use crate::real::{from_ordinal, to_ordinal};
use crate::sharing::{Solution, SolveError, Stop};

/// Whether the engine stands at a solution.
pub(super) enum Completed {
    Yes,
    /// There is more to propagate or to solve.
    NotYet,
    /// The interval of a float has to be split by this decision.
    AfterSplit(Atom),
}

fn value_of(int: Int, completion: Option<&Completion>, state: &State) -> i64 {
    completion.and_then(|it| it.value(int)).map_or_else(|| state.lower(int), to_ordinal)
}

impl Solver<'_> {
    /// A value in the solution that the engine stands at. For a float it is an ordinal.
    pub(super) fn solved_value(&self, int: Int) -> i64 {
        value_of(int, self.completion.as_deref(), &self.engine.state)
    }

    /// The solution that the engine stands at, as values of the original model. The engine's
    /// inferences should make it pass the check, so a failure is an internal error.
    pub(super) fn checked_values(&self) -> Result<Assignment, Stop> {
        let values = Assignment(self.ints.iter().map(|&int| self.solved_value(int)).collect());
        let values = self.job.presolved.restore(values);
        self.job.model.check(&values).map_err(|it| Stop::Failed(SolveError::WrongSolution(it)))?;
        Ok(values)
    }

    /// Offers the solution that the engine stands at, given its checked `values`.
    pub(super) fn offer(&self, values: Assignment, contact: &mut Contact) -> Result<(), Stop> {
        let cost = self.cost.map_or(0, |cost| self.solved_value(cost));
        let (snapshot, finder) = (Some(self.engine.snapshot().into()), contact.progress.strategy);
        let work = self.statistics(&contact.progress);
        contact.offer(Solution { values, snapshot, cost, finder }, work)
    }

    /// Solves the LP before the annotation splits a float, because intervals alone can lead the
    /// splits far from any solution. Returns true if the split should not be made: the LP has
    /// something to propagate first, or its rows leave that float no choice.
    pub(super) fn spares_split(&mut self, split: Atom) -> bool {
        let (Some(completion), engine) = (&mut self.completion, &mut self.engine) else {
            return false;
        };
        let Some(leeway) = completion.leeway(split.into(), engine) else { return true };
        self.branchers.annotation.settle_float(leeway, &mut engine.state)
    }

    /// One step towards values for the floats. Call it at a fixpoint with all integers fixed.
    pub(super) fn complete_floats(&mut self, contact: &mut Contact) -> Result<Completed, Stop> {
        let (precision, has_float_cost) =
            (self.job.model.floats.precision, self.job.model.has_float_objective());
        // A solution must beat the incumbent by half of the gap, while a refutation may use the
        // whole gap. The two overlap, so rounding can't leave a node with neither.
        let incumbent = self.real_incumbent_cost().filter(|_| has_float_cost);
        let worst = incumbent.map_or(f64::INFINITY, |cost| cost - precision.gap_at(cost) / 2.0);
        let Some(completion) = &mut self.completion else { return Ok(Completed::Yes) };
        let (job, ints) = (self.job, &self.ints);
        let judge = |completion: &Completion, state: &State| {
            let values = ints.iter().map(|&int| value_of(int, Some(completion), state));
            let values = job.presolved.restore(Assignment(values.collect()));
            job.model.check(&values).is_ok() && job.origin.is_none_or(|it| it.confirms(&values))
        };
        Ok(match completion.advance(worst, &judge, &mut self.engine, &mut self.rng) {
            Progress::Solved => Completed::Yes,
            Progress::Prunes | Progress::Interrupted => Completed::NotYet,
            Progress::Split(half) => Completed::AfterSplit(half),
            Progress::Unbounded => {
                self.offer(self.checked_values()?, contact)?;
                return Err(Stop::Unbounded);
            }
            Progress::Undecided => {
                let mut hidden = self.cost.map_or(i64::MIN, |cost| self.engine.state.lower(cost));
                if has_float_cost && from_ordinal(hidden).is_finite() {
                    hidden =
                        to_ordinal(from_ordinal(hidden) + precision.gap_at(from_ordinal(hidden)));
                }
                contact.link.note_undecided(hidden);
                completion.pass_over(&mut self.engine);
                Completed::NotYet
            }
        })
    }
}
