//! Neighbourhoods that spread through the constraints, from a decision or from the cost's terms.

use std::sync::OnceLock;

use super::chance::draw;
use super::decisions::Decisions;
use crate::engine::Snapshot;
use crate::model::{Model, VarId};
use crate::search::worker::Context;

/// A neighbourhood spreads from 1 to 4 terms of the cost. With more, it frees less around each.
const MOST_TERMS: usize = 4;

/// Which variables are in which constraints, constants aside.
struct Incidence {
    variables_of: Vec<Box<[VarId]>>,
    constraints_of: Vec<Vec<u32>>,
}

impl Incidence {
    fn new(model: &Model) -> Self {
        let mut constraints_of = vec![Vec::new(); model.domains.len()];
        let mut variables_of = Vec::with_capacity(model.constraints.len());
        for (constraint, index) in model.constraints.iter().zip(0..) {
            let mut variables = model.operands(constraint);
            variables.retain(|&variable| model.domain(variable).fixed().is_none());
            variables.iter().for_each(|variable| constraints_of[variable.index()].push(index));
            variables_of.push(variables.into());
        }
        Self { variables_of, constraints_of }
    }
}

/// The links between the presolved model's variables and constraints. They are built when a
/// neighbourhood first needs them, and shared by all workers.
#[derive(Default)]
pub struct ConstraintGraph(OnceLock<Incidence>);

/// One worker's decisions, with the constraints that link them.
pub struct DecisionGraph<'a> {
    pub decisions: Decisions,
    constraints: &'a ConstraintGraph,
}

/// A constraint that the spreading has reached. Its variables are visited in a circle that is
/// entered at a random place, `first`, and `left` of them are still to come.
struct Front<'a> {
    variables: &'a [VarId],
    first: usize,
    left: usize,
}

impl<'a> DecisionGraph<'a> {
    pub fn new(constraints: &'a ConstraintGraph, decisions: Decisions) -> Self {
        Self { decisions, constraints }
    }

    /// The indices of the first `count` decisions that are reached through constraints from the
    /// `seeds`. When nothing more can be reached, it goes on from a random decision.
    ///
    /// Each step visits one variable of a random constraint among those reached. In a breadth-first
    /// search, one constraint over many variables would fill the whole neighbourhood.
    pub(super) fn around(
        &self,
        mut seeds: Vec<VarId>,
        count: usize,
        context: &mut Context,
    ) -> Vec<usize> {
        let Self { decisions, constraints } = self;
        let Incidence { variables_of, constraints_of } =
            constraints.0.get_or_init(|| Incidence::new(&context.job.presolved.model));
        let mut is_visited = vec![false; constraints_of.len()];
        let mut is_reached = vec![false; variables_of.len()];
        let mut is_free = vec![false; decisions.ints.len()];
        let mut spares = decisions.variables.clone();
        let (mut free, mut fronts) = (Vec::new(), Vec::<Front>::new());
        let (rng, mut work) = (&mut *context.rng, (is_visited.len() + is_reached.len()) / 64);
        while free.len() < count {
            let variable = match seeds.pop() {
                Some(seed) => seed,
                None if fronts.is_empty() => spares.swap_remove(rng.usize(..spares.len())),
                None => {
                    let index = rng.usize(..fronts.len());
                    let front = &mut fronts[index];
                    front.left -= 1;
                    let variable =
                        front.variables[(front.first + front.left) % front.variables.len()];
                    if front.left == 0 {
                        fronts.swap_remove(index);
                    }
                    variable
                }
            };
            work += 4;
            if std::mem::replace(&mut is_visited[variable.index()], true) {
                continue;
            }
            let decision = decisions.index_of(context.ints[variable.index()]);
            free.extend(decision.filter(|&it| !std::mem::replace(&mut is_free[it], true)));
            for &constraint in &constraints_of[variable.index()] {
                work += 2;
                if !std::mem::replace(&mut is_reached[constraint as usize], true) {
                    let variables = &variables_of[constraint as usize];
                    fronts.push(Front {
                        variables,
                        first: rng.usize(..variables.len()),
                        left: variables.len(),
                    });
                }
            }
        }
        context.state.spend(work);
        free
    }
}

/// The variables of a few terms of the cost. A term's chance is in proportion to what it costs in
/// the incumbent above its lower bound, as that is what could be gained there.
pub(super) fn costly_terms(incumbent: &Snapshot, context: &mut Context) -> Vec<VarId> {
    let (terms, state) = (&context.job.presolved.cost.terms, &*context.state);
    let excess = |&(weight, variable): &(i64, VarId)| {
        let int = context.ints[variable.index()];
        let least = if weight > 0 { state.lower(int) } else { state.upper(int) };
        (weight as f64 * (incumbent.value(int, state) as f64 - least as f64)).max(0.0)
    };
    let excesses: Vec<f64> = terms.iter().map(excess).collect();
    context.state.spend(4 * terms.len());
    let count = context.rng.usize(1..=MOST_TERMS);
    (0..count).map(|_| terms[draw(excesses.iter().copied(), context.rng)].1).collect()
}
