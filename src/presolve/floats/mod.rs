//! Rewriting a model's floats into what the solver works with.
//!
//! A float that integers define becomes a `multiple` of a unit, counted by an integer, and loses
//! nothing. The others are **continuous**. Piecewise linear constraints on those become Booleans
//! that switch `rows`, so that only rows and smooth functions are left.

mod big_m;
mod cases;
mod definitions;
mod determination;
mod elimination;
mod lookups;
mod multiples;
mod origin;
mod pieces;
mod rows;
mod squares;

use hashbrown::HashMap;

use crate::model::{
    Assignment, Branching, Constraint, FloatConstraint, FloatTest, Goal, Guard, IntSet, Model,
    Pair, SearchStep, VarId,
};
use crate::real::{from_ordinal, to_ordinal, to_real};
use multiples::{Multiple, Rewriter};

pub use cases::Cases;
pub use determination::sources_of_printed_floats;
pub use origin::Origin;

/// A model whose float constraints are all rows, functions or long lookups. Variables keep their
/// numbers.
pub struct Rewritten {
    /// Its outputs are the printed variables that aren't continuous.
    pub model: Model,
    /// The floats that have become integers.
    multiples: HashMap<VarId, Multiple>,
    original_variables: usize,
}

pub fn rewrite(original: &Model) -> Rewritten {
    let mut rewriter = Rewriter::new(original.clone());
    let mut constraints = Vec::new();
    for constraint in std::mem::take(&mut rewriter.model.constraints) {
        match constraint {
            Constraint::Float(constraint) => match *constraint {
                FloatConstraint::Test(Guard::Always, FloatTest::In(variable, ref set))
                    // Ranges that just miss each other as doubles may meet in what they stand for.
                    if !rewriter.model.domain(variable).intersection(set).is_empty() =>
                {
                    rewriter.model.restrict(variable, set);
                }
                other => constraints.push(rewriter.simplified(other)),
            },
            other => rewriter.model.constraints.push(other),
        }
    }
    constraints.extend(rewriter.close_gaps());
    let constraints = rewriter.define_multiples(constraints);
    let squares = rewriter.implied_squares(&constraints);
    for constraint in constraints.into_iter().chain(squares) {
        rewriter.decompose(constraint);
    }
    rewriter.bridge_holes();
    let Rewriter { model, multiples, .. } = rewriter;
    let mut rewritten = Rewritten { model, multiples, original_variables: original.domains.len() };
    rewritten.retire_floats();
    rewritten.redirect();
    rewritten
}

impl Rewritten {
    pub fn has_multiples(&self) -> bool {
        !self.multiples.is_empty()
    }

    /// The variable that decides one of the original's.
    pub fn representative(&self, variable: VarId) -> VarId {
        self.multiples.get(&variable).map_or(variable, |multiple| multiple.count)
    }

    /// The value of a variable of the original, given that of its representative.
    pub fn original_value(&self, variable: VarId, value: i64) -> i64 {
        self.multiples.get(&variable).map_or(value, |it| to_ordinal(it.real(value)))
    }

    /// The other way.
    pub fn translate(&self, (variable, value): Pair) -> Pair {
        let count =
            |it: &Multiple| (it.count, (from_ordinal(value) / to_real(it.unit)).round() as i64);
        self.multiples.get(&variable).map_or((variable, value), count)
    }

    pub fn restore(&self, values: &Assignment) -> Assignment {
        let variables = (0..self.original_variables).map(VarId::new);
        Assignment(
            variables.map(|it| self.original_value(it, values[self.representative(it)])).collect(),
        )
    }

    /// Leaves only the continuous floats as floats.
    fn retire_floats(&mut self) {
        let mut is_used = vec![false; self.model.domains.len()];
        for constraint in self.model.float_constraints() {
            constraint.clone().visit_variables(&mut |it| is_used[it.index()] = true);
        }
        let Model { domains, floats, .. } = &mut self.model;
        self.multiples.keys().for_each(|it| domains[it.index()] = IntSet::single(0));
        floats.variables.retain(|it| is_used[it.index()] || domains[it.index()].fixed().is_none());
        // Intervals can't decide every function, so one of integers alone needs a completion too.
        let has_functions = self.model.float_constraints().any(|it| it.as_function().is_some());
        if has_functions && !self.model.has_floats() {
            self.model.add_float(IntSet::single(0));
        }
    }

    /// Points the goal, the outputs and the search at the representatives.
    fn redirect(&mut self) {
        let mut goal = self.model.goal;
        if let Goal::Minimize(objective) | Goal::Maximize(objective) = &mut goal {
            *objective = self.representative(*objective);
        }
        let (mut search, outputs) =
            (std::mem::take(&mut self.model.search), self.discrete(&self.model.outputs));
        for step in &mut search.steps {
            match step {
                SearchStep::Floats(Branching { variables, .. }, _) => {
                    variables.iter_mut().for_each(|it| *it = self.representative(*it));
                }
                SearchStep::WarmStart(hints) => {
                    hints.iter_mut().for_each(|it| *it = self.translate(*it))
                }
                SearchStep::Integers(_) | SearchStep::Sets(_) => {}
            }
        }
        search.neighbourhoods.iter_mut().for_each(|it| it.variables = self.discrete(&it.variables));
        (self.model.goal, self.model.outputs, self.model.search) = (goal, outputs, search);
    }

    /// The representatives that aren't continuous, each once.
    pub fn discrete(&self, variables: &[VarId]) -> Vec<VarId> {
        let mut is_listed = vec![false; self.model.domains.len()];
        let representatives = variables.iter().map(|&it| self.representative(it));
        representatives
            .filter(|&it| {
                !self.model.is_float(it) && !std::mem::replace(&mut is_listed[it.index()], true)
            })
            .collect()
    }
}
