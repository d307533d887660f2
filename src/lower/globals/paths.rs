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

/// If all variables share one layer, the propagator keeps a cost for every state at every place,
/// reachable or not. That is accepted up to 4 such costs for each reachable transition. Beyond that
/// the automaton is unrolled first. A higher limit skips more unrolling, and wastes more on
/// unreachable states.
const MOST_STATES_PER_TRANSITION: u64 = 4;

/// The propagator's form of a layer, whose transitions lead to `next_width` nodes. Costs are
/// multiplied by `sign`.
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

/// The propagator only keeps a path's cost at or below a budget. So an exact total needs two: one
/// on the costs and one on their negations. Returns each one's sign and budget.
fn budgets(total: Option<Int>) -> Vec<(i64, Int)> {
    total.map_or(vec![(1, Int::constant(0))], |total| vec![(1, total), (-1, -total)])
}

/// Whether most states can be reached at most places. That fails if the states also count the
/// position in the word, since each place then has a few states of its own.
pub fn reaches_many_states(model: &Model, automaton: &Automaton, variables: &[VarId]) -> bool {
    let enough = (variables.len() * automaton.state_count()) as u64 / MOST_STATES_PER_TRANSITION;
    reachable_transitions(automaton, variables, enough, model) > enough
}

/// The lean form of an automaton, without unrolling: all variables share one layer of transitions.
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

/// The lean form of a diagram. Paths run from node 0 of the first layer to the one node after the
/// last.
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
