//! A model as a **flow**: a few decisions, and formulas that compute all else from them.
//!
//! FlatZinc has a variable for every subexpression, and doesn't reliably say which is which. Local
//! search has to know, since it can only move the decisions. So does a greedy dive, to price a value,
//! and so does a neighbourhood, to leave free what follows from the rest.
//!
//! It is built in these steps:
//!
//! 1. `translate` turns constraints into formulas, rows and penalties.
//! 2. `optionals` parts a time from whether it occurs, and `cases` finds the results of conditionals.
//! 3. `choices` makes one decision of Booleans of which one is true.
//! 4. `equations`, `hidden` and `one_sided` let rows define variables. The other rows get penalties.
//! 5. `order` cuts the cycles among the definitions.
//!
//! If all penalties are 0, the values are a solution. And for every solution, the same decisions give
//! one that is at least as good. Overflow, floats, and a bound that keeps the objective from getting
//! better can break those promises, so nothing but the speed of a search may depend on them.

mod cases;
mod choices;
mod decisions;
mod draft;
mod equations;
mod fixed_point;
mod formula;
mod hidden;
mod measures;
mod one_sided;
mod optionals;
mod order;
mod patterns;
mod prices;
mod range;
mod scene;
mod support;
mod translate;

use hashbrown::HashMap;

pub use decisions::{Decision, Meaning};
pub use formula::{Formula, Node, Outer, Sum, clamped, operate};
pub use patterns::{Demand, Machine, Permutation, Resource, Tour, Word};
pub use prices::Prices;
pub use range::Range;
pub use scene::{Affine, Fact, Findings, Scene};
pub use support::{Keys, Supports, tested_value};

use crate::model::{Assignment, Constraint, IntSet, Model, SetConstraint, VarId};
use decisions::within_reach;
use draft::{Draft, distance};

/// A model gets no flow if that would have more than 6 million operands, or about 200 MB. Raising
/// this brings local search to larger models, where it delays the first solution by seconds.
const MOST_SIZE: usize = 6_000_000;
/// A constraint takes at least this many operands, which tells early that a model is too large.
const LEAST_CONSTRAINT_SIZE: usize = 8;
/// Indices and counted values are below this, so that adding a length to one can't overflow.
const LARGEST_CONSTANT: i128 = 1 << 61;

pub struct Flow {
    /// These two are by node.
    pub formulas: Vec<Formula>,
    pub ranges: Vec<Range>,
    /// All nodes, each after its inputs.
    pub order: Vec<Node>,
    /// In the model's order. A variable that nothing reads isn't among them.
    pub decisions: Vec<Decision>,
    /// The nodes that are 0 in a solution, and positive otherwise.
    pub penalties: Vec<Node>,
    /// What is minimised.
    pub cost: Option<Node>,
    pub words: Vec<Word>,
    pub tours: Vec<Tour>,
    pub resources: Vec<Resource>,
    /// Permutations that are each other's inverse.
    pub inverses: Vec<[Permutation; 2]>,
    /// Lists of nodes that all differ.
    pub distinct: Vec<Box<[Node]>>,
    /// The objective, and the sign that makes it the cost.
    objective: Option<(i64, Meaning)>,
    /// The nodes that it takes to compute the model's variables, in order.
    for_variables: Vec<Node>,
}

impl Flow {
    /// `searched` are the variables that the model's annotation branches on. `None` if the model, or
    /// a number in it, is too large.
    pub fn new(model: &Model, searched: impl Iterator<Item = VarId>) -> Option<Self> {
        if model.constraints.len() * LEAST_CONSTRAINT_SIZE > MOST_SIZE || !has_modest_numbers(model)
        {
            return None;
        }
        let whole = model.has_floats().then(|| fixed_point::in_fixed_point(model));
        let mut draft = Draft::new(whole.as_ref().unwrap_or(model));
        searched.for_each(|it| draft.variables[it.index()].is_searched = true);
        model.outputs.iter().for_each(|it| draft.variables[it.index()].is_output = true);
        translate::translate(&mut draft, MOST_SIZE)?;
        optionals::split_optional_times(&mut draft);
        cases::define_by_cases(&mut draft);
        choices::make_choices(&mut draft);
        equations::define_by_equations(&mut draft);
        hidden::define_quotients(&mut draft);
        hidden::expose_slacks(&mut draft);
        one_sided::define_by_bounds(&mut draft);
        draft.penalise_rows();
        let cost =
            model.goal.objective().map(|it| draft.add(Sum::of(it, 0).times(model.goal.sign())));
        let mut order = order::order(&mut draft);
        keep_to_domains(&mut draft, &order);
        order.extend((order.len() as u32..draft.formulas.len() as u32).map(Node));
        let decisions = decisions::list(&mut draft, model);
        let Draft {
            formulas,
            ranges,
            mut penalties,
            words,
            tours,
            resources,
            inverses,
            distinct,
            ..
        } = draft;
        penalties.retain(|it| ranges[it.index()].high > 0);
        let objective =
            model.goal.objective().map(|it| (model.goal.sign(), Meaning::of(it, model)));
        let mut flow = Self {
            formulas,
            ranges,
            order,
            decisions,
            penalties,
            cost,
            words,
            tours,
            resources,
            inverses,
            distinct,
            objective,
            for_variables: Vec::new(),
        };
        let is_needed = flow.ancestors(model.variables().map(Node::from));
        flow.for_variables =
            flow.order.iter().copied().filter(|it| is_needed[it.index()]).collect();
        Some(flow)
    }

    pub fn formula(&self, node: Node) -> &Formula {
        &self.formulas[node.index()]
    }

    /// By node: whether it is one of these, or they are computed from it.
    pub fn ancestors(&self, nodes: impl Iterator<Item = Node>) -> Vec<bool> {
        let mut is_ancestor = vec![false; self.formulas.len()];
        nodes.for_each(|node| is_ancestor[node.index()] = true);
        for &node in self.order.iter().rev() {
            if is_ancestor[node.index()] {
                self.formula(node).inputs().for_each(|input| is_ancestor[input.index()] = true);
            }
        }
        is_ancestor
    }

    /// The decisions' values in a solution of the model.
    pub fn read(&self, solution: &Assignment) -> Vec<i64> {
        self.decisions.iter().map(|it| it.read(solution)).collect()
    }

    /// The cost of a solution of the model, in the units of the cost's node.
    pub fn cost_of(&self, solution: &Assignment) -> i64 {
        self.objective.as_ref().map_or(0, |(sign, objective)| sign * objective.read(solution))
    }

    /// The values that follow from those of the decisions. They are by node, and right for the
    /// model's variables other than floats.
    pub fn complete(&self, decisions: &[i64]) -> Assignment {
        let mut values = Vec::from_iter(self.ranges.iter().map(|range| range.clamp(0)));
        self.decisions
            .iter()
            .zip(decisions)
            .for_each(|(it, &value)| values[it.node.index()] = value);
        let mut counts = HashMap::new();
        for &node in &self.for_variables {
            values[node.index()] = match self.formula(node) {
                Formula::Decision => continue,
                Formula::Tally(terms) => {
                    terms.iter().for_each(|term| {
                        *counts.entry((node, values[term.1.index()])).or_insert(0) += term.0
                    });
                    continue;
                }
                &Formula::Count { tally, value } => {
                    counts.get(&(tally, value)).copied().unwrap_or(0)
                }
                formula => formula.evaluate(&self.formulas, |it| values[it.index()]),
            };
        }
        Assignment(values)
    }
}

fn has_modest_numbers(model: &Model) -> bool {
    let largest = |constraint: &Constraint| match *constraint {
        Constraint::Element { first, .. }
        | Constraint::Set(SetConstraint::Element { first, .. }) => i128::from(first).abs(),
        Constraint::Global(ref global) => global.family().largest_constant(),
        _ => 0,
    };
    !model.domains.iter().any(IntSet::is_empty)
        && model.constraints.iter().all(|it| largest(it) < LARGEST_CONSTANT)
}

/// Works out the ranges, and gives a penalty to each defined variable that could leave its domain.
fn keep_to_domains(draft: &mut Draft, order: &[Node]) {
    let model = draft.model;
    for &node in order {
        let domain = model.domains.get(node.index());
        if draft.formula(node).is_decision() {
            domain.inspect(|it| draft.ranges[node.index()] = Range::of(&within_reach(it)));
            continue;
        }
        let mut range = draft.formula(node).range(&draft.ranges);
        if let Some(domain) = domain.filter(|it| !it.covers(range.low, range.high)) {
            if !draft.variables[node.index()].keeps_domain
                && !looks_up_members(draft.formula(node), domain, draft)
            {
                draft.ranges[node.index()] = range;
                draft.penalise(distance(node, domain));
            }
            let allowed = Range::of(domain);
            range = Range::new(allowed.clamp(range.low), allowed.clamp(range.high));
        }
        draft.ranges[node.index()] = range;
    }
}

/// Whether the formula is a lookup of constants whose index only reaches members of the domain.
fn looks_up_members(formula: &Formula, domain: &IntSet, draft: &Draft) -> bool {
    let Formula::Sum(Sum { terms, constant, outer: Outer::Table(entries) }) = formula else {
        return false;
    };
    let [(1, index)] = terms[..] else { return false };
    let is_member = |index: i64| {
        domain.contains(entries[clamped(index.wrapping_add(*constant), entries.len())])
    };
    let indices = draft.model.domains.get(index.index());
    indices.is_some_and(|it| it.size() <= entries.len() as u64 && it.values().all(is_member))
}
