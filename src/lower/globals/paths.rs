//! Automata and diagrams that are too large to unroll into clauses.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::diagram::{Diagram, Transition};
use crate::engine::{Int, Lit};
use crate::lower::{Lowering, Posted};
use crate::model::IntSet;
use crate::model::globals::Automaton;
use crate::propagators::{Layer, Paths, Step};

/// Whether [`Paths`] can add up so many of the costs.
pub(in crate::lower) fn can_add_up(costs: &[i64], count: usize) -> bool {
    costs.iter().all(|cost| cost.unsigned_abs().saturating_mul(count as u64) < 1 << 62)
}

/// From each node's transitions, which lead to so many nodes.
fn layer(nodes: &[Vec<Transition>], next_width: usize) -> Arc<Layer> {
    let mut steps: BTreeMap<i64, Vec<Step>> = BTreeMap::new();
    for (transitions, from) in nodes.iter().zip(0..) {
        for &Transition { value, to, cost } in transitions {
            steps.entry(value).or_default().push(Step { from, to: to as u32, cost });
        }
    }
    let steps = steps.into_iter().map(|(value, steps)| (value, steps.into())).collect();
    Arc::new(Layer { widths: [nodes.len(), next_width], steps })
}

impl Lowering<'_> {
    /// All variables share one layer. A total has a propagator for each of its bounds.
    pub(super) fn automaton_on_demand(
        &mut self,
        ints: &[Int],
        automaton: &Automaton,
        cost: Option<(&[i64], Int)>,
    ) -> Posted {
        let (costs, total) = cost.unzip();
        for &sign in if total.is_some() { &[1, -1][..] } else { &[1] } {
            let row = |state: i64| {
                let transition = |(value, to, cell): (i64, i64, usize)| Transition {
                    value,
                    to: to - 1,
                    cost: costs.map_or(0, |it| sign * it[cell]),
                };
                automaton.leaving(state).map(transition).collect()
            };
            let nodes: Vec<_> = (1..=automaton.state_count() as i64).map(row).collect();
            let layers = vec![layer(&nodes, nodes.len()); ints.len()].into();
            let accepts = |node: usize| automaton.accepting.contains(node as i64 + 1);
            let total = total.map_or(Int::constant(0), |it| if sign > 0 { it } else { -it });
            self.paths(ints, layers, (automaton.start as usize - 1, accepts), total)?;
        }
        Ok(())
    }

    pub(super) fn diagram_on_demand(&mut self, ints: &[Int], diagram: Diagram) -> Posted {
        let nodes = diagram.into_layers();
        let next_widths = nodes.iter().skip(1).map(Vec::len).chain([1]);
        let layers = nodes.iter().zip(next_widths).map(|(nodes, width)| layer(nodes, width));
        self.paths(ints, layers.collect(), (0, |_| true), Int::constant(0))
    }

    fn paths(
        &mut self,
        ints: &[Int],
        layers: Box<[Arc<Layer>]>,
        ends: (usize, impl Fn(usize) -> bool),
        total: Int,
    ) -> Posted {
        for (&int, layer) in ints.iter().zip(&layers) {
            self.within(Lit::TRUE, int, &layer.steps.iter().map(|it| it.0).collect::<IntSet>())?;
        }
        self.engine.post(Paths::new(ints, layers, ends, total));
        Ok(())
    }
}
