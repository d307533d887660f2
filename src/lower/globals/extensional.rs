//! Automata and diagrams.

use hashbrown::HashMap;

use crate::lower::diagram::{Diagram, Transition};
use crate::lower::{Lowering, Posted};
use crate::model::IntSet;
use crate::model::globals::{DiagramEdge, Extensional};

impl Lowering<'_> {
    pub(super) fn extensional(&mut self, constraint: &Extensional) -> Posted {
        match constraint {
            Extensional::Regular { variables, automaton, cost } => {
                if cost.is_none() && self.few_words(variables, automaton)? {
                    return Ok(());
                }
                let (ints, state) = (self.ints(variables), &self.engine.state);
                let cost = cost.as_ref().map(|(costs, total)| (&costs[..], self.int(*total)));
                if self.is_lean && self.reaches_many_states(automaton, variables) {
                    return self.lean_automaton(&ints, automaton, cost);
                }
                let transitions = |layer: usize, from: i64| {
                    let steps = automaton.leaving(from).map(|(value, to, cell)| Transition {
                        value,
                        to,
                        cost: cost.map_or(0, |it| it.0[cell]),
                    });
                    steps.filter(|step| state.contains(ints[layer], step.value)).collect()
                };
                let accepts = |last: i64| automaton.accepting.contains(last);
                let diagram = Diagram::unroll(ints.len(), automaton.start, transitions, accepts)?;
                self.diagram(&ints, diagram, cost.map(|it| it.1))
            }
            Extensional::Diagram { variables, edges } => {
                let (ints, state) = (self.ints(variables), &self.engine.state);
                let mut leaving: HashMap<i64, Vec<&DiagramEdge>> = HashMap::new();
                edges.iter().for_each(|edge| leaving.entry(edge.from).or_default().push(edge));
                let transitions = |layer: usize, from: i64| {
                    let (low, high) = state.bounds(ints[layer]);
                    let mut steps = Vec::new();
                    for edge in leaving.get(&from).into_iter().flatten() {
                        let label = edge.label.intersection(&IntSet::range(low, high));
                        let values = label.values().filter(|&it| state.contains(ints[layer], it));
                        steps.extend(values.map(|value| Transition {
                            value,
                            to: edge.to,
                            cost: 0,
                        }));
                    }
                    steps.sort_unstable_by_key(|step| step.value);
                    steps
                };
                let diagram = Diagram::unroll(ints.len(), 1, transitions, |last| last == 0)?;
                self.diagram(&ints, diagram, None)
            }
        }
    }
}
