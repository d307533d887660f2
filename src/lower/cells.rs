//! Estimates of the memory that the usual encodings take, from which the plan chooses the lean
//! ones.
//!
//! The unit is a **cell**: one literal with its share of clauses, watches and trail events, which
//! come to about 150 bytes. The factors below count the cells for each pair of a variable and a
//! value, or for each pair of tasks.

use crate::model::globals::{
    Automaton, Counting, Extensional, Global, Graphs, Ordered, Quotas, Scheduling,
};
use crate::model::{Condition, Constraint, Model, SetConstraint, SetId, VarId};

/// A constraint becomes lean from 500,000 cells on, which is about 75 MB. An `all_different` gets
/// there at about 700 variables. A higher limit buys pruning with memory.
pub const MOST_CELLS_OF_ONE: u64 = 500_000;

/// Whether the lean propagator can add up `count` of these costs without overflow.
fn can_add_up(costs: &[i64], count: usize) -> bool {
    costs.iter().all(|cost| cost.unsigned_abs().saturating_mul(count as u64) < 1 << 62)
}

/// The cells of a constraint's usual encoding. `None` if it has no lean encoding to switch to.
pub fn cells(constraint: &Constraint, model: &Model) -> Option<u64> {
    // The pairs of a variable and a value, where no variable counts more than `most` values.
    let values = |variables: &[VarId], most: usize| -> u64 {
        variables.iter().map(|&it| model.domain(it).size().min(most as u64)).sum()
    };
    let pairs = |count: usize| (count as u64).pow(2) / 2;
    let global = match constraint {
        Constraint::Global(global) => &**global,
        Constraint::Element { index, array, .. } if !model.are_fixed(array) => {
            return Some(2 * values(&[*index], array.len()));
        }
        _ => return None,
    };
    Some(match global {
        Global::Counting(Counting::AllDifferent { variables, .. }) => {
            values(variables, variables.len())
        }
        Global::Counting(Counting::DistinctValues { variables, .. }) => {
            2 * values(variables, 2 * variables.len())
        }
        Global::Counting(Counting::Inverse { forward, .. }) => {
            3 * values(&forward.variables, forward.variables.len())
        }
        Global::Counting(Counting::Cardinality { variables, cover, .. }) => {
            2 * values(variables, cover.len())
        }
        Global::Graphs(Graphs::Circuit(it) | Graphs::Subcircuit(it)) => {
            4 * values(&it.variables, it.variables.len())
        }
        // Here the memory is the trail: each decision may move all other tasks.
        Global::Scheduling(Scheduling::Cumulative { tasks, .. }) => pairs(tasks.len()) / 2,
        Global::Scheduling(Scheduling::Disjunctive { tasks, .. }) => pairs(tasks.len()) / 2,
        Global::SoftCumulative(soft) => pairs(soft.tasks.len() + soft.periods.len()) / 2,
        Global::Scheduling(Scheduling::NoOverlap { rectangles, .. }) => {
            14 * pairs(rectangles.len())
        }
        Global::Extensional(Extensional::Regular { variables, automaton, cost }) => {
            let fits = cost.as_ref().is_none_or(|it| can_add_up(&it.0, variables.len()));
            (fits && !variables.is_empty())
                .then(|| reachable_transitions(automaton, variables, MOST_CELLS_OF_ONE, model))?
        }
        Global::Extensional(Extensional::Diagram { variables, edges }) => {
            let widest = variables.iter().map(|&it| model.domain(it).size()).max()?;
            edges.iter().map(|edge| edge.label.size().min(widest)).fold(0, u64::saturating_add)
        }
        Global::Mapping(mapping) => {
            let sources: Vec<VarId> = mapping.sources.iter().map(|it| it.0).collect();
            2 * values(&sources, mapping.targets.len())
        }
        Global::Ordered(Ordered::PrecedeChain { chain, variables }) => {
            2 * values(variables, chain.len().saturating_sub(2))
        }
        // Each decision may move the running maximum of all later places.
        Global::Ordered(Ordered::SequentialChain { variables }) => {
            values(variables, variables.len()) / 4
        }
        Global::Quotas(Quotas::Soft { variables, quotas, .. }) => {
            2 * values(variables, quotas.len())
        }
        Global::Quotas(Quotas::Open { members, scopes }) => {
            let variables: Vec<VarId> = members.iter().map(|it| it.0).collect();
            scopes.iter().map(|quotas| 3 * values(&variables, quotas.len())).sum()
        }
        _ => return None,
    })
}

/// The cells of a test or a lookup on sets, which has clauses for each element. `None` for all
/// other constraints, unions and intersections included.
pub fn set_cells(constraint: &Constraint, model: &Model) -> Option<u64> {
    let elements = |set: SetId| model.set(set).members.len() as u64;
    match constraint {
        Constraint::Holds(it) | Constraint::Implies(_, it) | Constraint::Equivalent(_, it) => {
            match *it {
                Condition::Member(int, set) => Some(elements(set).min(model.domain(int).size())),
                Condition::Sets(left, _, right) => Some(elements(left) + elements(right)),
                _ => None,
            }
        }
        Constraint::Set(SetConstraint::Element { index, array, result, .. }) => {
            Some(model.domain(*index).size().min(array.len() as u64) * elements(*result) / 2)
        }
        _ => None,
    }
}

/// How many transitions the automaton has once it is unrolled over the variables, counting only
/// those that can be reached. Counting may stop once it is above `enough`.
pub fn reachable_transitions(
    automaton: &Automaton,
    variables: &[VarId],
    enough: u64,
    model: &Model,
) -> u64 {
    let (mut states, mut count) = (vec![automaton.start], 0);
    for &variable in variables {
        let leaving = states.iter().flat_map(|&state| automaton.leaving(state));
        states =
            leaving.filter(|it| model.domain(variable).contains(it.0)).map(|it| it.1).collect();
        count += states.len() as u64;
        if count > enough {
            break;
        }
        states.sort_unstable();
        states.dedup();
    }
    count
}
