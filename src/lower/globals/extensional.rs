//! Choosing the encoding of an automaton or a diagram: a table of its words, clauses on its
//! unrolled form, or the lean propagator on paths.

use hashbrown::HashMap;

use super::paths::{lean_automaton, lean_diagram, reaches_many_states};
use super::words::few_words;
use crate::engine::Int;
use crate::lower::diagram::{Diagram, Transition, post_diagram};
use crate::lower::encoder::{Encoder, Encoding, Posted};
use crate::model::globals::{DiagramEdge, Extensional};
use crate::model::{IntSet, Model};

pub fn post(
    encoder: &mut Encoder,
    encoding: Encoding,
    model: &Model,
    constraint: &Extensional,
) -> Posted {
    match constraint {
        Extensional::Regular { variables, automaton, cost } => {
            if cost.is_none() && few_words(encoder, model, variables, automaton)? {
                return Ok(());
            }
            let (ints, state) = (encoder.ints(variables), &encoder.engine.state);
            let cost = cost.as_ref().map(|(costs, total)| (&costs[..], encoder.int(*total)));
            if encoding.is_lean() && reaches_many_states(model, automaton, variables) {
                return lean_automaton(encoder, &ints, automaton, cost);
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
            encode(encoder, encoding, &ints, diagram, cost.map(|it| it.1))
        }
        Extensional::Diagram { variables, edges } => {
            let (ints, state) = (encoder.ints(variables), &encoder.engine.state);
            let mut leaving: HashMap<i64, Vec<&DiagramEdge>> = HashMap::new();
            edges.iter().for_each(|edge| leaving.entry(edge.from).or_default().push(edge));
            let transitions = |layer: usize, from: i64| {
                let (low, high) = state.bounds(ints[layer]);
                let mut steps = Vec::new();
                for edge in leaving.get(&from).into_iter().flatten() {
                    let label = edge.label.intersection(&IntSet::range(low, high));
                    let values = label.values().filter(|&it| state.contains(ints[layer], it));
                    steps.extend(values.map(|value| Transition { value, to: edge.to, cost: 0 }));
                }
                steps.sort_unstable_by_key(|step| step.value);
                steps
            };
            let diagram = Diagram::unroll(ints.len(), 1, transitions, |last| last == 0)?;
            encode(encoder, encoding, &ints, diagram, None)
        }
    }
}

fn encode(
    encoder: &mut Encoder,
    encoding: Encoding,
    ints: &[Int],
    diagram: Diagram,
    total: Option<Int>,
) -> Posted {
    match encoding.is_lean() {
        true => lean_diagram(encoder, ints, &diagram.layers, total),
        false => post_diagram(encoder, ints, diagram, total),
    }
}
