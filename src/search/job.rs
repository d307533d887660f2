//! A prepared model with its settings, as workers see it.

use std::time::Duration;

use super::options::Options;
use super::tuning::Tuning;
use crate::engine::{Int, Snapshot};
use crate::local::Landscape;
use crate::lower::Plan;
use crate::model::{Assignment, Model, VarId};
use crate::presolve::Presolved;
use crate::presolve::floats::Origin;
use crate::reach::Reach;
use crate::sharing::{Gauge, Observer, Seating, Settings, Shared, Solution, Start, StrategyId};
use crate::structure::Structure;
use crate::symmetry::Group;

/// What all workers of a search are given.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The model as it was given, which every solution is checked against.
    pub model: &'a Model,
    /// What that model was rewritten from, if it had floats. Their values have to pass there too.
    pub origin: Option<Origin<'a>>,
    pub presolved: &'a Presolved<'a>,
    /// What is recognised in the presolved model, and how it is to be encoded.
    pub structure: &'a Structure,
    pub plan: &'a Plan,
    /// The model as decisions and formulas, if any strategy has a use for that.
    pub landscape: Option<&'a Landscape>,
    /// The symmetries that nogoods are mapped through, and how long they took to find.
    pub group: &'a Group,
    pub symmetry_time: Duration,
    pub options: &'a Options,
    pub tuning: Tuning,
    /// Solutions that no inference may cut off.
    pub witnesses: &'a [Snapshot],
    /// Which verdicts hold beyond the bounds that unbounded variables are given.
    pub reach: Reach,
    /// Whether a worker may end the search, to have it start again with a smaller model.
    pub may_shrink: bool,
    /// What the search before has reached, if that has happened.
    pub start: Option<&'a Start>,
}

impl Job<'_> {
    /// Whether all solutions of a satisfaction problem are wanted.
    pub fn lists_solutions(&self) -> bool {
        self.options.all_solutions && self.model.goal.objective().is_none()
    }

    /// Whether there is a value for each variable, and an engine could take it. An unbounded domain
    /// contains the ends of the 64 bits, but no engine does.
    pub(super) fn is_in_range(&self, values: &Assignment) -> bool {
        let fits =
            |it: VarId| self.model.is_float(it) || (-Int::LIMIT..=Int::LIMIT).contains(&values[it]);
        values.0.len() == self.model.domains.len() && self.model.variables().all(fits)
    }

    /// A proposal for a model without floats, if it is a solution.
    pub(super) fn checked(
        &self,
        values: Assignment,
        finder: Option<StrategyId>,
    ) -> Option<Solution> {
        let Self { model, origin, .. } = self;
        let holds = self.is_in_range(&values)
            && model.check(&values).is_ok()
            && origin.is_none_or(|it| it.confirms(&values));
        let cost = |values: &Assignment| {
            model.goal.objective().map_or(0, |it| model.goal.sign() * values[it])
        };
        holds.then(|| Solution { cost: cost(&values), values, snapshot: None, finder })
    }

    /// Whether the objective has finite bounds, declared or derived.
    pub fn has_bounded_cost(self) -> bool {
        let float = self.model.goal.objective().filter(|_| self.model.has_float_objective());
        float.map_or(self.reach.has_bounded_cost(), |it| self.model.interval(it).is_bounded())
    }

    /// What the workers on this job share, before any has begun.
    pub fn share(self, seating: Seating, observer: &mut dyn Observer) -> Shared<'_> {
        let Self { model, options, reach, symmetry_time, .. } = self;
        let settings = Settings { goal: model.goal, gap: options.gap, reach, symmetry_time };
        let gauge = Gauge::new(options.memory_limit, self.tuning.memory_in_use);
        let shared = Shared::new(settings, gauge, seating, observer);
        self.start.inspect(|it| shared.resume(it));
        shared
    }
}
