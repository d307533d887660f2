//! How large the constants are that a constraint compares its operands with.

use crate::model::globals::{
    Amount, CountRelation, Counting, Extensional, Global, Graphs, Ordered, largest,
};
use crate::model::{Condition, Constraint, Model, SetConstraint, VarId};

/// No constant, index, count or cost of the constraint has a greater magnitude.
pub fn largest_constant(constraint: &Constraint, model: &Model) -> i128 {
    let own = match constraint {
        Constraint::Holds(it) | Constraint::Implies(_, it) | Constraint::Equivalent(_, it) => {
            match it {
                Condition::Linear(linear) => largest([linear.bound]),
                Condition::In(_, set) => set.largest_end(),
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
        Constraint::Global(global) => global.family().largest_constant(),
        Constraint::Arithmetic { .. }
        | Constraint::Absolute { .. }
        | Constraint::Maximum { .. }
        | Constraint::Minimum { .. }
        | Constraint::Set(_)
        | Constraint::Float(_) => 0,
    };
    own.saturating_add(model.operands(constraint).len() as i128)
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
