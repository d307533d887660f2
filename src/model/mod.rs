//! A problem as plain data, and the check of a full assignment against it.

mod cases;
mod constraint;
mod derivation;
mod diversity;
mod exclusions;
mod float;
pub mod globals;
mod int_set;
mod postsolve;
mod precision;
mod search;
mod set;
mod settling;
mod symmetry;
mod variable;

pub use cases::CaseDefinition;
pub use constraint::{Comparison, Condition, Constraint, Linear, Operation, position};
pub use diversity::{Distance, Diversity, Metric, Summary};
pub use exclusions::excluded_points;
pub use float::{
    FloatConstraint, FloatSum, FloatTest, Floats, Guard, Number, Relation, Rounding, ordinals,
};
pub use int_set::IntSet;
pub use postsolve::{Postsolve, Typed, Undo};
pub use precision::Precision;
pub use search::{
    Branching, RelaxAndReconstruct, RestartHook, Restarts, SearchPlan, SearchStep, ValueChoice,
    VariableChoice,
};
pub use set::{SetComparison, SetConstraint, SetId, SetOperation, SetVariable};
pub use symmetry::{Claim, Pair, Symmetry};
pub use variable::{Assignment, Literal, VarId};

use crate::real::{from_ordinal, to_ordinal};

/// What counts as the best solution.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    #[default]
    Satisfy,
    Minimize(VarId),
    Maximize(VarId),
}

impl Goal {
    pub fn objective(self) -> Option<VarId> {
        match self {
            Goal::Satisfy => None,
            Goal::Minimize(objective) | Goal::Maximize(objective) => Some(objective),
        }
    }

    /// Multiplies the objective into the cost, and back.
    pub fn sign(self) -> i64 {
        if matches!(self, Goal::Maximize(_)) { -1 } else { 1 }
    }

    /// The objective's values that are at least as good as `value`.
    pub fn values_as_good_as(self, value: i64) -> IntSet {
        match self {
            Goal::Maximize(_) => IntSet::range(value, IntSet::NO_UPPER),
            _ => IntSet::range(IntSet::NO_LOWER, value),
        }
    }
}

/// What takes a series of searches. No goal in a list is [`Goal::Satisfy`].
#[derive(Clone, Debug, PartialEq)]
pub enum Objectives {
    /// Each breaks the ties of those before it.
    Lexicographic(Vec<Goal>),
    /// One solution is wanted for each of their outcomes that no other dominates.
    Pareto(Vec<Goal>),
    /// The model's own goal for the first solution, and then the distance from those before.
    Diverse(Diversity),
}

/// Every operand is a variable: a Boolean has the domain `0..1`, and a constant a single value.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Indexed by [`VarId`]. An empty domain makes the model unsatisfiable.
    pub domains: Vec<IntSet>,
    pub floats: Floats,
    /// Indexed by [`SetId`].
    pub sets: Vec<SetVariable>,
    pub constraints: Vec<Constraint>,
    pub goal: Goal,
    /// If there are any, they take the goal's place.
    pub objectives: Option<Objectives>,
    pub search: SearchPlan,
    pub symmetries: Vec<Symmetry>,
    /// The variables that tell one solution from another, the members of printed sets included.
    pub outputs: Vec<VarId>,
}

/// The first part of a model that an assignment breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Violation {
    #[error("the domain of variable number {}", .0.index() + 1)]
    Domain(VarId),
    #[error("constraint number {}", .0 + 1)]
    Constraint(usize),
}

impl Model {
    pub fn add_variable(&mut self, domain: IntSet) -> VarId {
        self.domains.push(domain);
        VarId::new(self.domains.len() - 1)
    }

    /// Whether the answer is a list of solutions, each of which ends a search of its own.
    pub fn has_several_answers(&self) -> bool {
        matches!(self.objectives, Some(Objectives::Pareto(_) | Objectives::Diverse(_)))
    }

    pub fn add_set(&mut self, set: SetVariable) -> SetId {
        self.sets.push(set);
        SetId::new(self.sets.len() - 1)
    }

    pub fn variables(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.domains.len()).map(VarId::new)
    }

    pub fn domain(&self, variable: VarId) -> &IntSet {
        &self.domains[variable.index()]
    }

    pub fn are_fixed(&self, variables: &[VarId]) -> bool {
        variables.iter().all(|&variable| self.domain(variable).fixed().is_some())
    }

    pub fn restrict(&mut self, variable: VarId, allowed: &IntSet) {
        self.domains[variable.index()] = self.domain(variable).intersection(allowed);
    }

    pub fn set(&self, set: SetId) -> &SetVariable {
        &self.sets[set.index()]
    }

    /// The variables whose values matter beyond the constraints: to the output, the goal or the
    /// search.
    pub fn observed_variables(&self) -> impl Iterator<Item = VarId> {
        let SearchPlan { steps, neighbourhoods, hooks, .. } = &self.search;
        let searched = steps.iter().flat_map(|step| match step {
            SearchStep::WarmStart(hints) => hints.iter().map(|hint| hint.0).collect(),
            _ => self.branched_variables(step),
        });
        let relaxed = neighbourhoods.iter().flat_map(|it| it.variables.iter().copied());
        let hooked = hooks.iter().flat_map(RestartHook::variables);
        self.outputs
            .iter()
            .copied()
            .chain(self.goal.objective())
            .chain(searched)
            .chain(relaxed)
            .chain(hooked)
    }

    /// The variables that a step branches on, or the members of its sets.
    pub fn branched_variables(&self, step: &SearchStep) -> Vec<VarId> {
        match step {
            SearchStep::Integers(branching) | SearchStep::Floats(branching, _) => {
                branching.variables.clone()
            }
            SearchStep::Sets(branching) => {
                let members = branching.variables.iter().flat_map(|&set| &self.set(set).members);
                members.map(|member| member.1).collect()
            }
            SearchStep::WarmStart(_) => Vec::new(),
        }
    }

    /// The variables of a constraint, the members of its sets included. They may repeat.
    pub fn operands(&self, constraint: &Constraint) -> Vec<VarId> {
        let members = constraint.sets().into_iter().flat_map(|set| &self.set(set).members);
        let mut operands: Vec<VarId> = members.map(|member| member.1).collect();
        constraint.clone().visit_variables(&mut |variable| operands.push(*variable));
        operands
    }

    /// The highest cost that beats this one, which for a float takes the gap.
    pub fn cutoff(&self, goal: Goal, cost: i64) -> i64 {
        if !goal.objective().is_some_and(|objective| self.is_float(objective)) {
            return cost - 1;
        }
        let cost = from_ordinal(cost);
        to_ordinal(cost - self.floats.precision.gap_at(cost))
    }

    /// The values of a goal's objective that beat this one.
    pub fn values_beating(&self, goal: Goal, value: i64) -> IntSet {
        goal.values_as_good_as(goal.sign() * self.cutoff(goal, goal.sign() * value))
    }

    /// The constraint that a variable, which may be a float, is in a set of its values.
    pub fn membership(&self, guard: Guard, variable: VarId, values: IntSet) -> Constraint {
        if self.is_float(variable) {
            return FloatConstraint::Test(guard, FloatTest::In(variable, values)).into();
        }
        let condition = Condition::In(variable, values);
        match guard {
            Guard::Always => Constraint::Holds(condition),
            Guard::If(literal) => Constraint::Implies(literal, condition),
            Guard::Iff(literal) => Constraint::Equivalent(literal, condition),
        }
    }

    /// Evaluates every domain and constraint, each alone. Shares no code with the propagators.
    /// Where there are floats, [`Model::settle`] has the last word.
    pub fn check(&self, values: &Assignment) -> Result<(), Violation> {
        let is_outside = |&variable: &VarId| match self.is_float(variable) {
            true => !self.is_near(values[variable], self.domain(variable)),
            false => !self.domain(variable).contains(values[variable]),
        };
        if let Some(variable) = self.variables().find(is_outside) {
            return Err(Violation::Domain(variable));
        }
        let is_broken = |constraint: &Constraint| !constraint.holds(self, values);
        match self.constraints.iter().position(is_broken) {
            Some(index) => Err(Violation::Constraint(index)),
            None => Ok(()),
        }
    }
}
