//! How large the constants are that a constraint compares its operands with.

use crate::model::globals::{
    Amount, Conditional, CountRelation, Counting, Extensional, Global, Graphs, Ordered, Quotas,
};
use crate::model::{Condition, Constraint, IntSet, Model, SetConstraint, VarId};

fn largest(values: impl IntoIterator<Item = i64>) -> i128 {
    values.into_iter().map(|it| i128::from(it).abs()).max().unwrap_or(0)
}

fn total(values: impl IntoIterator<Item = i64>) -> i128 {
    values.into_iter().map(|it| i128::from(it).abs()).sum()
}

/// Of the ends of a set's ranges, other than those that stand for no bound.
pub fn largest_end(set: &IntSet) -> i128 {
    let ends = set.ranges().iter().flat_map(|&(low, high)| [low, high]);
    let missing_low = set.contains(IntSet::NO_LOWER) && !set.contains(IntSet::NO_LOWER + 1);
    let missing_high = set.contains(IntSet::NO_UPPER) && !set.contains(IntSet::NO_UPPER - 1);
    match missing_low || missing_high {
        // All of this range lies beyond the values of variables.
        true => IntSet::NO_UPPER.into(),
        false => largest(ends.filter(|it| it.abs() != IntSet::NO_UPPER)),
    }
}

/// No constant, index, count or cost of the constraint has a greater magnitude.
pub fn largest_constant(constraint: &Constraint, model: &Model) -> i128 {
    let own = match constraint {
        Constraint::Holds(it) | Constraint::Implies(_, it) | Constraint::Equivalent(_, it) => {
            match it {
                Condition::Linear(linear) => largest([linear.bound]),
                Condition::In(_, set) => largest_end(set),
                Condition::Member(_, set) => largest(model.set(*set).members.iter().map(|it| it.0)),
                Condition::Table(_, rows) => largest(rows.iter().copied()),
                Condition::Any(_) | Condition::All(_) | Condition::Odd(_) | Condition::Sets(..) => {
                    0
                }
            }
        }
        Constraint::Element { first, .. } => largest([*first]),
        Constraint::Set(SetConstraint::Element { first, array, .. }) => {
            largest([*first]) + array.len() as i128
        }
        Constraint::Global(global) => of_global(global),
        Constraint::Arithmetic { .. }
        | Constraint::Absolute { .. }
        | Constraint::Maximum { .. }
        | Constraint::Minimum { .. }
        | Constraint::Set(_)
        | Constraint::Float(_) => 0,
    };
    own.saturating_add(model.operands(constraint).len() as i128)
}

fn of_global(global: &Global) -> i128 {
    match global {
        Global::Conditional(Conditional::LevelTable { levels, .. }) => {
            largest(levels.iter().map(|&it| it.into())) + levels.len() as i128
        }
        Global::Counting(Counting::AllDifferent { except: set, .. })
        | Global::Counting(Counting::Among { set, .. }) => largest_end(set),
        Global::Counting(Counting::Inverse { forward, backward }) => {
            largest([forward.first, backward.first])
        }
        Global::Counting(Counting::Cardinality { cover, .. }) => {
            largest(cover.iter().map(|it| it.0))
        }
        Global::Extensional(Extensional::Regular { variables, automaton, cost }) => {
            let step = cost.as_ref().map_or(0, |it| largest(it.0.iter().copied()));
            largest(automaton.symbols.iter().copied()).max(step * variables.len() as i128)
        }
        Global::Extensional(Extensional::Diagram { edges, .. }) => {
            edges.iter().map(|edge| largest_end(&edge.label)).max().unwrap_or(0)
        }
        Global::Graphs(Graphs::Circuit(array) | Graphs::Subcircuit(array))
        | Global::Ordered(Ordered::Extremum { terms: array, .. }) => largest([array.first]),
        Global::Graphs(Graphs::Subgraph(graph)) => largest([graph.nodes.first]),
        Global::Graphs(Graphs::Forest(forest)) => forest.nodes as i128,
        Global::Mapping(mapping) => largest(mapping.targets.iter().map(|it| it.0)),
        Global::Ordered(Ordered::PrecedeChain { chain, .. }) => largest(chain.iter().copied()),
        Global::Quotas(Quotas::Soft { quotas, .. }) => {
            largest(quotas.iter().map(|it| it.value)).max(total(quotas.iter().map(|it| it.least)))
        }
        Global::Quotas(Quotas::Open { scopes, .. }) => {
            largest(scopes.iter().flatten().map(|it| it.value)) + scopes.len() as i128
        }
        Global::SoftCumulative(soft) => {
            let height = largest(soft.periods.iter().map(|it| it.0)) + i128::from(soft.capacity);
            (2 * largest(soft.boundaries.iter().copied())).saturating_mul(height + 1)
        }
        Global::SoftPrecedence(it) => {
            total(it.features.iter().map(|it| it.0)) + total(it.soft.iter().map(|it| it.0))
        }
        Global::Conditional(Conditional::Activity { .. })
        | Global::Counting(Counting::Count { .. } | Counting::DistinctValues { .. })
        | Global::Ordered(Ordered::Lexicographic { .. } | Ordered::SequentialChain { .. })
        | Global::Scheduling(_) => 0,
    }
}

/// Operands that can't pass the constraint's [`largest_constant`].
pub fn confined_operands(constraint: &Constraint, model: &Model) -> Vec<VarId> {
    let global = match constraint {
        Constraint::Holds(Condition::Table(..) | Condition::Member(..)) | Constraint::Set(_) => {
            return model.operands(constraint);
        }
        Constraint::Element { index, .. } => return vec![*index],
        Constraint::Global(global) => global,
        _ => return Vec::new(),
    };
    match &**global {
        Global::Conditional(_)
        | Global::Counting(Counting::Inverse { .. })
        | Global::Extensional(Extensional::Regular { .. })
        | Global::Graphs(Graphs::Circuit(_) | Graphs::Subcircuit(_) | Graphs::Forest(_))
        | Global::SoftPrecedence(_) => model.operands(constraint),
        Global::Counting(
            Counting::Count { relation: CountRelation::Equal, limit: it, .. }
            | Counting::Among { count: it, .. }
            | Counting::DistinctValues { count: it, .. },
        )
        | Global::Ordered(Ordered::Extremum { index: it, .. }) => vec![*it],
        Global::Counting(Counting::Cardinality { cover, .. }) => {
            let count = |it: &(i64, Amount)| match it.1 {
                Amount::Exactly(count) => Some(count),
                Amount::Between(..) => None,
            };
            cover.iter().filter_map(count).collect()
        }
        Global::SoftCumulative(soft) => {
            soft.periods.iter().map(|it| it.1).chain([soft.total]).collect()
        }
        _ => Vec::new(),
    }
}
