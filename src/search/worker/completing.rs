//! The continuous floats' part in the search loop: once all integers are fixed, they get values.

use super::Worker;
use crate::engine::{Atom, Int, State};
use crate::model::{Assignment, Goal, Number, SearchStep};
use crate::nonlinear::{Completion, Progress};
use crate::propagators::Real;
use crate::real::{from_ordinal, to_ordinal};
use crate::relaxation::System;
use crate::search::job::Job;
use crate::sharing::Stop;

/// Whether the engine stands at a solution.
pub(super) enum Completed {
    Yes,
    /// There is more to propagate or to solve.
    NotYet,
    AfterSplit(Atom),
}

/// Tells the system what is wanted of it. `ints` are by variable of the original model.
pub(super) fn with_goal(
    system: System,
    Job { model, .. }: Job,
    ints: &[Int],
    cost: Option<Int>,
) -> System {
    // The best values for the integers at hand make a better solution than any that a split allows.
    let steps = model.search.steps.iter().filter(|_| model.goal == Goal::Satisfy);
    let searched = steps.flat_map(|step| match step {
        SearchStep::WarmStart(hints) => hints.iter().map(|hint| hint.0).collect(),
        _ => model.branched_variables(step),
    });
    System {
        cost: cost.map(|int| Real { int, is_float: model.has_float_objective() }),
        searched: searched.filter(|&it| model.is_float(it)).map(|it| ints[it.index()]).collect(),
        tolerance: model.floats.precision.tolerance,
        ..system
    }
}

fn value_of(int: Int, completion: Option<&Completion>, state: &State) -> i64 {
    completion.and_then(|it| it.value(int)).map_or_else(|| state.lower(int), to_ordinal)
}

impl Worker<'_> {
    /// The incumbent's cost as a number, even if it is a float.
    pub(super) fn incumbent_cost(&self) -> Option<f64> {
        Some(
            Number::new(self.incumbent.as_ref()?.cost, self.job.model.has_float_objective()).real(),
        )
    }

    /// An integer's value in the solution that the engine stands at, which for a float is an ordinal.
    pub(super) fn solved_value(&self, int: Int) -> i64 {
        value_of(int, self.completion.as_deref(), &self.engine.state)
    }

    pub(super) fn solved_values(&self) -> Assignment {
        Assignment(self.ints.iter().map(|&int| self.solved_value(int)).collect())
    }

    /// Before the annotation splits a float, which intervals alone would let go far astray. Returns
    /// whether the rows have more to infer, or leave that float no choice.
    pub(super) fn spares_split(&mut self, split: Atom) -> bool {
        let (Some(completion), engine) = (&mut self.completion, &mut self.engine) else {
            return false;
        };
        let Some(leeway) = completion.leeway(split.into(), engine) else { return true };
        self.branchers.annotation.settle_float(leeway, &mut engine.state)
    }

    /// At a fixpoint with all integers fixed.
    pub(super) fn complete_floats(&mut self) -> Result<Completed, Stop> {
        let (precision, has_float_cost) =
            (self.job.model.floats.precision, self.job.model.has_float_objective());
        // A proof has the whole gap, so between the two, rounding can't leave a node undecided.
        let incumbent = self.incumbent_cost().filter(|_| has_float_cost);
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
                self.offer_solution(self.checked_values()?)?;
                return Err(Stop::Unbounded);
            }
            Progress::Undecided => {
                let mut hidden = self.cost.map_or(i64::MIN, |cost| self.engine.state.lower(cost));
                if has_float_cost && from_ordinal(hidden).is_finite() {
                    hidden =
                        to_ordinal(from_ordinal(hidden) + precision.gap_at(from_ordinal(hidden)));
                }
                self.link.note_undecided(hidden);
                completion.pass_over(&mut self.engine);
                Completed::NotYet
            }
        })
    }
}
