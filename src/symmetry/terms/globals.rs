//! The terms of global constraints.

use super::{Operand, Term, entries, entry, symbols};
use crate::model::globals::{
    Amount, Counting, Global, Graphs, Mapping, Rectangle, Scheduling, SoftCumulative, Task,
};

pub(super) fn term(global: &Global) -> Option<Term> {
    Some(match global {
        Global::Counting(constraint) => counting(constraint),
        Global::Graphs(graphs @ (Graphs::Circuit(next) | Graphs::Subcircuit(next))) => {
            Term::numbered("circuit", [matches!(graphs, Graphs::Circuit(_)).into()])
                .with_all(0, entries(0, next.first, symbols(0, &next.variables)))
        }
        Global::Mapping(constraint) => mapping(constraint),
        Global::Scheduling(constraint) => scheduling(constraint),
        Global::SoftCumulative(constraint) => soft_cumulative(constraint),
        _ => return None,
    })
}

fn counting(constraint: &Counting) -> Term {
    match constraint {
        Counting::AllDifferent { variables, except, .. } => Term::new("all different")
            .with_all(0, symbols(0, variables))
            .with(1, Operand::Values(0, except.clone())),
        Counting::Inverse { forward, backward } => Term::new("inverse")
            .with_all(0, entries(1, forward.first, symbols(0, &forward.variables)))
            .with_all(1, entries(0, backward.first, symbols(1, &backward.variables))),
        Counting::Cardinality { variables, cover, is_closed } => {
            Term::numbered("cardinality", [(*is_closed).into()])
                .with_all(0, symbols(0, variables))
                .with_all(1, cover.iter().map(|(value, it)| entry(0, *value, amount(it))))
        }
        Counting::Count { variables, value, relation, limit } => {
            Term::numbered("count", [*relation as i128])
                .with_all(0, symbols(0, variables))
                .with(1, Operand::Symbol(0, *value))
                .with(2, limit)
        }
        Counting::Among { variables, set, count } => Term::new("among")
            .with_all(0, symbols(0, variables))
            .with(1, Operand::Values(0, set.clone()))
            .with(2, count),
        Counting::DistinctValues { variables, count } => {
            Term::new("distinct values").with_all(0, symbols(0, variables)).with(1, count)
        }
    }
}

fn amount(amount: &Amount) -> Operand {
    match *amount {
        Amount::Exactly(variable) => variable.into(),
        Amount::Between(low, high) => Term::numbered("between", [low.into(), high.into()]).into(),
    }
}

fn mapping(Mapping { sources, targets, kind }: &Mapping) -> Term {
    let source = |&(variable, is_in)| {
        Term::new("source").in_order([Operand::Symbol(0, variable), Operand::Number(is_in)])
    };
    Term::numbered("mapping", [*kind as i128])
        .with_all(0, sources.iter().map(source))
        .with_all(1, targets.iter().map(|&(value, is_in)| entry(0, value, is_in)))
}

fn scheduling(constraint: &Scheduling) -> Term {
    let task = |it: &Task| Term::new("task").in_order([it.start, it.duration, it.present]);
    match constraint {
        Scheduling::Cumulative { tasks, capacity } => Term::new("cumulative")
            .with_all(0, tasks.iter().map(|(it, usage)| task(it).with(3, usage)))
            .with(1, capacity),
        Scheduling::Disjunctive { tasks, is_strict } => {
            Term::numbered("disjunctive", [(*is_strict).into()]).with_all(0, tasks.iter().map(task))
        }
        Scheduling::NoOverlap { rectangles, is_strict } => {
            let rectangle =
                |it: &Rectangle| Term::new("rectangle").in_order(it.origin.iter().chain(&it.size));
            Term::numbered("no overlap", [(*is_strict).into()])
                .with_all(0, rectangles.iter().map(rectangle))
        }
    }
}

fn soft_cumulative(constraint: &SoftCumulative) -> Term {
    let SoftCumulative { tasks, capacity, boundaries, periods, total, over_times, over_periods } =
        constraint;
    let modes = [*over_times as i64, *over_periods as i64];
    let ideals = periods.iter().map(|period| &period.0);
    let constants = modes.iter().chain([capacity]).chain(boundaries).chain(ideals);
    Term::numbered("soft cumulative", constants.map(|&constant| constant.into()))
        .in_order(periods.iter().map(|period| &period.1).chain([total]))
        .with_all(-1, tasks.iter().map(|task| Term::new("task").in_order(task)))
}
