//! A layered decision diagram, reduced and posted as clauses that reach domain consistency
//! (Abío, Gange, Mayer-Eichberger and Stuckey, *On CNF Encodings of Decision Diagrams*).
//! The relaxation gets it as a flow of one unit.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::encoder::{Encoder, Failure, Posted, Sum};
use crate::engine::{Atom, Int, Lit, State, saturate};
use crate::model::IntSet;

/// An estimate of the operands that each transition adds to the relaxation's rows. A diagram is
/// relaxed only if the outline has room for all of them, so a higher estimate leaves more diagrams
/// out.
const OPERANDS_PER_TRANSITION: usize = 10;

/// A table needs a literal for each row, and a diagram one for each node and edge. The diagram is
/// taken if it at least halves the literals. A lower factor would turn more tables into diagrams,
/// for less gain.
const ROWS_PER_LITERAL: usize = 2;

/// A step out of some state: on reading `value`, go to the state `to` and pay `cost`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Transition {
    pub value: i64,
    pub to: i64,
    pub cost: i64,
}

/// By node: its transitions, which lead to nodes of the next layer.
pub type Nodes = Vec<Vec<Transition>>;

/// One layer for each variable. The first has one node, and the last leads to one.
pub struct Diagram {
    pub layers: Vec<Nodes>,
}

impl Diagram {
    /// Unrolls a deterministic automaton, drops its dead ends and merges the states that have the
    /// same future. `transitions` lists a state's in a layer, by ascending value.
    pub fn unroll(
        length: usize,
        start: i64,
        transitions: impl Fn(usize, i64) -> Vec<Transition>,
        accepts: impl Fn(i64) -> bool,
    ) -> Posted<Self> {
        let mut reached = vec![start];
        let mut unrolled: Vec<Vec<(i64, Vec<Transition>)>> = Vec::new();
        for layer in 0..length {
            let states: Vec<_> = reached.iter().map(|&it| (it, transitions(layer, it))).collect();
            reached = states.iter().flat_map(|(_, steps)| steps).map(|step| step.to).collect();
            reached.sort_unstable();
            reached.dedup();
            unrolled.push(states);
        }

        let mut nodes: HashMap<i64, i64> =
            reached.into_iter().filter(|&it| accepts(it)).map(|it| (it, 0)).collect();
        let mut layers = Vec::new();
        for states in unrolled.into_iter().rev() {
            let (mut layer, mut by_future) = (Nodes::new(), HashMap::new());
            let next = std::mem::take(&mut nodes);
            for (state, steps) in states {
                let onward =
                    |step: Transition| Some(Transition { to: *next.get(&step.to)?, ..step });
                let future: Vec<_> = steps.into_iter().filter_map(onward).collect();
                if !future.is_empty() {
                    let node = *by_future.entry(future).or_insert_with_key(|future| {
                        layer.push(future.clone());
                        layer.len() as i64 - 1
                    });
                    nodes.insert(state, node);
                }
            }
            layers.push(layer);
        }
        layers.reverse();
        if nodes.is_empty() { Err(Failure::Infeasible) } else { Ok(Self { layers }) }
    }

    /// The diagram of some sorted rows, in which common prefixes and suffixes are merged. While
    /// unrolling, a prefix is named by the number of the first row that has it.
    fn of_rows(arity: usize, rows: &[&[i64]]) -> Posted<Self> {
        let transitions = |layer: usize, from: i64| {
            let rest = rows[from as usize..].iter().zip(from..);
            let mut steps: Vec<Transition> = rest
                .take_while(|(row, _)| row[..layer] == rows[from as usize][..layer])
                .map(|(row, to)| Transition { value: row[layer], to, cost: 0 })
                .collect();
            steps.dedup_by_key(|step| step.value);
            steps
        };
        Self::unroll(arity, 0, transitions, |_| true)
    }

    /// The literals that the diagram would take: about one for each node and each edge.
    fn literal_count(&self) -> usize {
        let ends =
            |steps: &[Transition]| steps.iter().map(|it| it.to).collect::<HashSet<_>>().len();
        self.layers.iter().flatten().map(|steps| 1 + ends(steps)).sum()
    }

    /// Moves costs towards the root, until every node has a way on that costs nothing. A choice
    /// then shows what it must cost in its own layer, rather than in later ones. Returns the cost
    /// that all paths pay, or `None` on overflow.
    fn push_costs_to_root(&mut self) -> Option<i64> {
        let mut onward = vec![0];
        for layer in self.layers.iter_mut().rev() {
            let mut least_by_node = Vec::new();
            for steps in layer {
                for step in steps.iter_mut() {
                    step.cost = step.cost.checked_add(onward[step.to as usize])?;
                }
                let least = steps.iter().map(|step| step.cost).min()?;
                for step in steps {
                    step.cost = step.cost.checked_sub(least).filter(|&it| it <= Int::LIMIT)?;
                }
                least_by_node.push(least);
            }
            onward = least_by_node;
        }
        Some(onward[0])
    }
}

/// All transitions between the same two nodes at the same cost. They share one literal.
struct Edge {
    lit: Lit,
    to: usize,
    cost: i64,
    values: Vec<i64>,
}

/// Posts a table with sorted rows as a diagram, if that saves enough literals. Returns whether it
/// did.
pub fn merged_rows(encoder: &mut Encoder, columns: &[Int], rows: &[&[i64]]) -> Posted<bool> {
    let diagram = Diagram::of_rows(columns.len(), rows)?;
    let pays = ROWS_PER_LITERAL * diagram.literal_count() <= rows.len();
    if pays {
        post_diagram(encoder, columns, diagram, None)?;
    }
    Ok(pays)
}

/// The integers spell a path of the diagram, whose costs add up to `total`, if there is one.
pub fn post_diagram(
    encoder: &mut Encoder,
    ints: &[Int],
    mut diagram: Diagram,
    total: Option<Int>,
) -> Posted {
    let base_cost = diagram.push_costs_to_root().ok_or(Failure::TooLarge("costs beyond 2^63"))?;
    let transitions: usize = diagram.layers.iter().flatten().map(Vec::len).sum();
    let is_relaxed = encoder.outline.can_spare(OPERANDS_PER_TRANSITION * transitions);
    let mut costs = Vec::new();
    let mut nodes = vec![Lit::TRUE];
    for (&int, layer) in ints.iter().zip(&diagram.layers) {
        let mut edges = Vec::new();
        for (&node, steps) in nodes.iter().zip(layer) {
            let leaving = edges_from(encoder, node, int, steps)?;
            if is_relaxed {
                outline_flow(encoder, node, leaving.iter().map(|edge| edge.lit))?;
            }
            edges.extend(leaving);
        }
        let labels = edges.iter().flat_map(|edge| edge.values.iter().map(|&it| (it, edge.lit)));
        encoder.require_support(int, labels.collect())?;

        let mut entering = vec![Vec::new(); edges.iter().map(|it| it.to + 1).max().unwrap_or(0)];
        edges.iter().for_each(|edge| entering[edge.to].push(edge.lit));
        nodes = entering.iter().map(|lits| encoder.any(lits)).collect::<Posted<_>>()?;
        if is_relaxed {
            for (&node, lits) in nodes.iter().zip(entering) {
                outline_flow(encoder, node, lits)?;
            }
            outline_labels(encoder, int, &edges)?;
        }
        if total.is_some() {
            costs.push((1, cost_of_layer(encoder, &edges)?));
        }
    }
    let Some(total) = total else { return Ok(()) };
    let bound = saturate(-i128::from(base_cost));
    encoder.equal(Lit::TRUE, encoder.sum(costs.into_iter().chain([(-1, total)]), bound)?)
}

/// Makes the edges that leave a node. An edge is taken exactly if its node is on the path and `int`
/// has one of its values. A node on the path needs one of its edges.
fn edges_from(
    encoder: &mut Encoder,
    node: Lit,
    int: Int,
    steps: &[Transition],
) -> Posted<Vec<Edge>> {
    let mut bundles: BTreeMap<(i64, i64), Vec<i64>> = BTreeMap::new();
    steps.iter().for_each(|step| bundles.entry((step.to, step.cost)).or_default().push(step.value));
    let is_only_way = bundles.len() == 1;
    let mut edges = Vec::new();
    for ((to, cost), values) in bundles {
        let lit = if is_only_way { node } else { encoder.engine.new_bool() };
        encoder.clause([!lit, node])?;
        encoder.clause(values.iter().map(|&it| int.equals(it)).chain([Atom::from(!lit)]))?;
        for &value in &values {
            encoder.clause([(!node).into(), int.differs_from(value), lit.into()])?;
        }
        edges.push(Edge { lit, to: to as usize, cost, values });
    }
    encoder.clause(edges.iter().map(|edge| edge.lit).chain([!node]))?;
    Ok(edges)
}

/// Tells the relaxation that flow is conserved: a node equals the sum of these edges.
fn outline_flow(encoder: &mut Encoder, node: Lit, edges: impl IntoIterator<Item = Lit>) -> Posted {
    let excess = excess(&encoder.engine.state, edges, node)?;
    outline_at_most(encoder, &excess.negated());
    outline_at_most(encoder, &excess);
    Ok(())
}

/// Tells the relaxation that a value is at most the sum of the edges that allow it, and at least
/// the sum of those that allow nothing else.
fn outline_labels(encoder: &mut Encoder, int: Int, edges: &[Edge]) -> Posted {
    let mut by_value: BTreeMap<i64, Vec<&Edge>> = BTreeMap::new();
    for edge in edges {
        edge.values.iter().for_each(|&value| by_value.entry(value).or_default().push(edge));
    }
    for (value, edges) in by_value {
        // The edges' clauses have already made this literal. That matters, since workers with and
        // without a relaxation must have the same literals.
        let is_taken = encoder.takes(int, value);
        let alone = edges.iter().filter(|edge| edge.values.len() == 1);
        outline_at_most(
            encoder,
            &excess(&encoder.engine.state, alone.map(|edge| edge.lit), is_taken)?,
        );
        outline_at_most(
            encoder,
            &excess(&encoder.engine.state, edges.iter().map(|edge| edge.lit), is_taken)?.negated(),
        );
    }
    Ok(())
}

/// `Σ parts ≤ whole`.
fn excess(state: &State, parts: impl IntoIterator<Item = Lit>, whole: Lit) -> Posted<Sum> {
    Sum::new(parts.into_iter().map(|lit| (1, lit.into())).chain([(-1, whole.into())]), 0, state)
}

fn outline_at_most(encoder: &mut Encoder, sum: &Sum) {
    if sum.greatest(&encoder.engine.state) > sum.bound {
        encoder.outline.spare_sum(&sum.terms, sum.bound);
    }
}

/// A new integer for the cost of the edge that is taken.
fn cost_of_layer(encoder: &mut Encoder, edges: &[Edge]) -> Posted<Int> {
    let costs: IntSet = edges.iter().map(|edge| edge.cost).collect();
    let (low, high) = costs.bounds().ok_or(Failure::Infeasible)?;
    let cost = encoder.engine.new_int(low, high);
    encoder.require_support(cost, edges.iter().map(|it| (it.cost, it.lit)).collect())?;
    edges
        .iter()
        .try_for_each(|edge| encoder.clause([(!edge.lit).into(), cost.equals(edge.cost)]))?;
    Ok(cost)
}
