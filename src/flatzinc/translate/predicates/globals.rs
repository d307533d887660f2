//! The globals, under the names and with the arguments that `mznlib` gives them.

use std::sync::Arc;

use super::{Arguments, Cause, Row};
use crate::flatzinc::translate::shapes::{check_rows, paired};
use crate::model::globals::*;
use crate::model::{Condition, Constraint, IntSet, VarId, position};

pub(super) type Read = Result<Constraint, Cause>;

pub(super) const ROWS: &[Row] = &[
    Row::Constraint("lazuli_all_different", 2, |args| {
        let (variables, except) = (scope(args, 0)?, args.constant_set(1)?);
        Ok(Counting::AllDifferent { variables, except, on_domains: args.on_domains() }.into())
    }),
    Row::Constraint("lazuli_inverse", 4, |args| {
        Ok(Counting::Inverse { forward: indexed(args, 0)?, backward: indexed(args, 2)? }.into())
    }),
    Row::Constraint("lazuli_cardinality", 4, |args| {
        let counts = args.variables(2)?.iter().map(|&it| Amount::Exactly(it)).collect();
        cardinality(args, counts, 3)
    }),
    Row::Constraint("lazuli_cardinality_between", 5, |args| {
        let ranges = paired(&args.ints(2)?, &args.ints(3)?)?;
        cardinality(args, ranges.iter().map(|&(low, high)| Amount::Between(low, high)).collect(), 4)
    }),
    Row::Constraint("lazuli_count_equal", 3, |args| count(args, CountRelation::Equal)),
    Row::Constraint("lazuli_count_not_equal", 3, |args| count(args, CountRelation::NotEqual)),
    Row::Constraint("lazuli_count_at_most", 3, |args| count(args, CountRelation::AtMost)),
    Row::Constraint("lazuli_count_less", 3, |args| count(args, CountRelation::Less)),
    Row::Constraint("lazuli_count_at_least", 3, |args| count(args, CountRelation::AtLeast)),
    Row::Constraint("lazuli_count_greater", 3, |args| count(args, CountRelation::Greater)),
    Row::Constraint("lazuli_among", 3, |args| {
        let (variables, set) = (scope(args, 0)?, args.constant_set(1)?);
        Ok(Counting::Among { variables, set, count: args.variable(2)? }.into())
    }),
    Row::Constraint("lazuli_distinct_values", 2, |args| {
        Ok(Counting::DistinctValues { variables: scope(args, 0)?, count: args.variable(1)? }.into())
    }),
    Row::Constraint("lazuli_cumulative", 5, |args| {
        let tasks = paired(&tasks(args)?, &args.variables(3)?)?;
        Ok(Scheduling::Cumulative { tasks, capacity: args.variable(4)? }.into())
    }),
    Row::Constraint("lazuli_disjunctive", 4, |args| {
        Ok(Scheduling::Disjunctive { tasks: tasks(args)?, is_strict: args.flag(3)? }.into())
    }),
    Row::Constraint("lazuli_no_overlap", 5, no_overlap),
    Row::Constraint("lazuli_circuit", 2, |args| Ok(Graphs::Circuit(indexed(args, 0)?).into())),
    Row::Constraint(
        "lazuli_subcircuit",
        2,
        |args| Ok(Graphs::Subcircuit(indexed(args, 0)?).into()),
    ),
    Row::Constraint("lazuli_acyclic", 5, |args| subgraph(args, true, Shape::Acyclic)),
    Row::Constraint("lazuli_reachable", 7, |args| {
        let (is_directed, root) = (args.flag(5)?, args.variable(6)?);
        subgraph(args, is_directed, Shape::Reachable { root })
    }),
    Row::Constraint("lazuli_tree", 7, |args| {
        let (is_directed, root) = (args.flag(5)?, args.variable(6)?);
        subgraph(args, is_directed, Shape::Tree { root })
    }),
    Row::Constraint("lazuli_path", 8, |args| {
        let (is_directed, root, sink) = (args.flag(5)?, args.variable(6)?, args.variable(7)?);
        subgraph(args, is_directed, Shape::Path { root, sink })
    }),
    Row::Constraint("lazuli_forest", 6, forest),
    Row::Constraint("lazuli_range", 4, |args| mapping(args, MappingKind::Range)),
    Row::Constraint("lazuli_roots", 4, |args| mapping(args, MappingKind::Roots)),
    Row::Condition("lazuli_table", 2, table),
    Row::Constraint("lazuli_regular", 5, |args| regular(args, None)),
    Row::Constraint("lazuli_cost_regular", 7, |args| {
        let cost = (args.ints(5)?[..].into(), args.variable(6)?);
        regular(args, Some(cost))
    }),
    Row::Constraint("lazuli_diagram", 4, diagram),
    Row::Constraint("lazuli_lexicographic", 3, |args| {
        let (left, right) = (scope(args, 0)?, scope(args, 1)?);
        Ok(Ordered::Lexicographic { left, right, is_strict: args.flag(2)? }.into())
    }),
    Row::Constraint("lazuli_precede_chain", 2, |args| {
        Ok(Ordered::PrecedeChain { chain: args.ints(0)?[..].into(), variables: scope(args, 1)? }
            .into())
    }),
    Row::Constraint("lazuli_sequential_chain", 1, |args| {
        Ok(Ordered::SequentialChain { variables: scope(args, 0)? }.into())
    }),
    Row::Constraint("lazuli_extremum", 4, |args| {
        let (terms, index) = (indexed(args, 0)?, args.variable(2)?);
        Ok(Ordered::Extremum { terms, index, is_maximum: args.flag(3)? }.into())
    }),
];

fn scope(args: &mut Arguments, position: usize) -> Result<Box<[VarId]>, Cause> {
    Ok(args.variables(position)?[..].into())
}

/// An array, and its first index in the next argument.
fn indexed(args: &mut Arguments, position: usize) -> Result<Indexed, Cause> {
    Ok(Indexed { variables: scope(args, position)?, first: args.int(position + 1)? })
}

fn cardinality(args: &mut Arguments, amounts: Vec<Amount>, closed_at: usize) -> Read {
    let (variables, cover) = (scope(args, 0)?, paired(&args.ints(1)?, &amounts)?);
    Ok(Counting::Cardinality { variables, cover, is_closed: args.flag(closed_at)? }.into())
}

fn count(args: &mut Arguments, relation: CountRelation) -> Read {
    let (variables, value, limit) = (scope(args, 0)?, args.variable(1)?, args.variable(2)?);
    Ok(Counting::Count { variables, value, relation, limit }.into())
}

pub(super) fn tasks(args: &mut Arguments) -> Result<Box<[Task]>, Cause> {
    let spans = paired(&args.variables(0)?, &args.variables(1)?)?;
    let tasks = paired(&spans, &args.booleans(2)?)?.into_iter();
    Ok(tasks.map(|((start, duration), present)| Task { start, duration, present }).collect())
}

fn no_overlap(args: &mut Arguments) -> Read {
    let origins = paired(&args.variables(0)?, &args.variables(1)?)?;
    let sizes = paired(&args.variables(2)?, &args.variables(3)?)?;
    let rectangle =
        |(origin, size): ((_, _), (_, _))| Rectangle { origin: origin.into(), size: size.into() };
    let rectangles = paired(&origins, &sizes)?.into_iter().map(rectangle).collect();
    Ok(Scheduling::NoOverlap { rectangles, is_strict: args.flag(4)? }.into())
}

/// Reads the edges from the first three arguments. The graph has `nodes` nodes, numbered from
/// `first`.
fn edges(args: &mut Arguments, first: i64, nodes: usize) -> Result<Box<[Edge]>, Cause> {
    let node = |index: i64| {
        position(index, first, nodes).ok_or_else(|| format!("there is no node {index}"))
    };
    let ends = paired(&args.ints(0)?, &args.ints(1)?)?;
    (paired(&ends, &args.booleans(2)?)?.into_iter())
        .map(|((from, to), chosen)| Ok(Edge { from: node(from)?, to: node(to)?, chosen }))
        .collect()
}

/// The nodes come as one number each, which is 1 for a resource.
fn forest(args: &mut Arguments) -> Read {
    let (marks, is_proper) = (args.ints(3)?, args.flag(4)?);
    let resources = (!is_proper).then(|| marks.iter().map(|&mark| mark == 1).collect());
    let (edges, trees) = (edges(args, 1, marks.len())?, args.variable(5)?);
    Ok(Graphs::Forest(Forest { nodes: marks.len(), edges, resources, trees }).into())
}

fn mapping(args: &mut Arguments, kind: MappingKind) -> Read {
    let sources = paired(&args.variables(0)?, &args.booleans(1)?)?;
    let targets = paired(&args.values(2)?, &args.booleans(3)?)?;
    if !targets.is_sorted_by(|a, b| a.0 < b.0) {
        return Err("argument 3: the values have to ascend".into());
    }
    Ok(Mapping { sources, targets, kind }.into())
}

fn subgraph(args: &mut Arguments, is_directed: bool, shape: Shape) -> Read {
    let nodes = Indexed { variables: args.booleans(3)?[..].into(), first: args.int(4)? };
    let edges = edges(args, nodes.first, nodes.variables.len())?;
    Ok(Graphs::Subgraph(Subgraph { nodes, edges, is_directed, shape }).into())
}

fn table(args: &mut Arguments) -> Result<Condition, Cause> {
    let (variables, rows) = (scope(args, 0)?, args.ints(1)?);
    check_rows(rows.len(), variables.len())?;
    Ok(Condition::Table(variables, rows))
}

fn regular(args: &mut Arguments, cost: Option<(Arc<[i64]>, VarId)>) -> Read {
    let (alphabet, transitions, start) = (args.constant_set(1)?, args.ints(2)?, args.int(3)?);
    check_rows(transitions.len(), usize::try_from(alphabet.size()).unwrap_or(0))?;
    let states = (transitions.len() as u64 / alphabet.size()) as i64;
    if !(1..=states).contains(&start) || transitions.iter().any(|to| !(0..=states).contains(to)) {
        return Err(format!("the automaton has only the states 1..{states}"));
    }
    if let Some((costs, _)) = &cost {
        paired(&transitions, costs)?;
    }
    let (symbols, accepting) = (alphabet.values().collect(), args.constant_set(4)?);
    let automaton = Automaton { symbols, transitions: transitions[..].into(), start, accepting };
    Ok(Extensional::Regular { variables: scope(args, 0)?, automaton, cost }.into())
}

fn diagram(args: &mut Arguments) -> Read {
    let labelled = paired(&paired(&args.ints(1)?, &args.ints(3)?)?, &args.constant_sets(2)?)?;
    let mut values_by_node = hashbrown::HashMap::<i64, IntSet>::new();
    let mut edges = Vec::new();
    for ((from, to), label) in labelled {
        let used = values_by_node.entry(from).or_default();
        if !used.intersection(&label).is_empty() {
            return Err(format!("two edges of node {from} share a value"));
        }
        *used = IntSet::from_ranges(used.ranges().iter().chain(label.ranges()).copied());
        edges.push(DiagramEdge { from, label, to });
    }
    let labels = IntSet::from_ranges(edges.iter().flat_map(|it| it.label.ranges()).copied());
    let variables = scope(args, 0)?;
    variables.iter().try_for_each(|&variable| args.check_encodable(variable, &labels))?;
    Ok(Extensional::Diagram { variables, edges: edges.into() }.into())
}
