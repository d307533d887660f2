//! Automata and diagrams that are too large to unroll into clauses.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::engine::{Int, Lit};
use crate::lower::cells::reachable_transitions;
use crate::lower::diagram::{Nodes, Transition};
use crate::lower::encoder::{Encoder, Posted};
use crate::model::globals::Automaton;
use crate::model::{IntSet, Model, VarId};
use crate::propagators::{Layer, Paths, Step};

/// One layer for all variables keeps costs for every state at every place. That pays up to so many
/// of those for each transition that a word can reach.
const MOST_STATES_PER_TRANSITION: u64 = 4;

/// From each node's transitions, which lead to so many nodes. The costs get the `sign`.
fn layer(nodes: &Nodes, next_width: usize, sign: i64) -> Arc<Layer> {
    let mut steps: BTreeMap<i64, Vec<Step>> = BTreeMap::new();
    for (transitions, from) in nodes.iter().zip(0..) {
        for &Transition { value, to, cost } in transitions {
            steps.entry(value).or_default().push(Step { from, to: to as u32, cost: sign * cost });
        }
    }
    let steps = steps.into_iter().map(|(value, steps)| (value, steps.into())).collect();
    Arc::new(Layer { widths: [nodes.len(), next_width], steps })
}

/// A total has a propagator for each of its bounds: the sign of the costs, and what they stay within.
fn budgets(total: Option<Int>) -> Vec<(i64, Int)> {
    total.map_or(vec![(1, Int::constant(0))], |total| vec![(1, total), (-1, -total)])
}

/// It doesn't if its states also count the places, since each place then has its own few.
pub fn reaches_many_states(model: &Model, automaton: &Automaton, variables: &[VarId]) -> bool {
    let enough = (variables.len() * automaton.state_count()) as u64 / MOST_STATES_PER_TRANSITION;
    reachable_transitions(automaton, variables, enough, model) > enough
}

/// All variables share one layer.
pub fn lean_automaton(
    encoder: &mut Encoder,
    ints: &[Int],
    automaton: &Automaton,
    cost: Option<(&[i64], Int)>,
) -> Posted {
    let (costs, total) = cost.unzip();
    let transition = |(value, to, cell): (i64, i64, usize)| Transition {
        value,
        to: to - 1,
        cost: costs.map_or(0, |it| it[cell]),
    };
    let row = |state: i64| automaton.leaving(state).map(transition).collect();
    let nodes: Nodes = (1..=automaton.state_count() as i64).map(row).collect();
    let accepts = |node: usize| automaton.accepting.contains(node as i64 + 1);
    budgets(total).into_iter().try_for_each(|(sign, budget)| {
        let layers = vec![layer(&nodes, nodes.len(), sign); ints.len()].into();
        paths(encoder, ints, layers, (automaton.start as usize - 1, accepts), budget)
    })
}

/// Node 0 starts the paths, and node 0 ends them.
pub fn lean_diagram(
    encoder: &mut Encoder,
    ints: &[Int],
    nodes: &[Nodes],
    total: Option<Int>,
) -> Posted {
    budgets(total).into_iter().try_for_each(|(sign, budget)| {
        let next_widths = nodes.iter().skip(1).map(Vec::len).chain([1]);
        let layers = nodes.iter().zip(next_widths).map(|(it, width)| layer(it, width, sign));
        paths(encoder, ints, layers.collect(), (0, |_| true), budget)
    })
}

fn paths(
    encoder: &mut Encoder,
    ints: &[Int],
    layers: Box<[Arc<Layer>]>,
    ends: (usize, impl Fn(usize) -> bool),
    total: Int,
) -> Posted {
    for (&int, layer) in ints.iter().zip(&layers) {
        encoder.within(Lit::TRUE, int, &layer.steps.iter().map(|it| it.0).collect::<IntSet>())?;
    }
    encoder.engine.post(Paths::new(ints, layers, ends, total));
    Ok(())
}
