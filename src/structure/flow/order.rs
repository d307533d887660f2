//! Puts the nodes in an order in which each comes after its inputs, and cuts the cycles that stand in
//! the way. A variable where a cycle is cut becomes a decision, and its definition a penalty.

use std::cmp::Reverse;

use hashbrown::{HashMap, HashSet};

use super::draft::{Draft, Source};
use super::formula::{Formula, Node, Outer, Sum};
use crate::graph::strong_components;

pub fn order(draft: &mut Draft) -> Vec<Node> {
    let count = draft.formulas.len();
    let components = strong_components(count, |it| draft.formulas[it].inputs().map(Node::index));
    let component = |node: &Node| components[node.index()];
    let mut sorted = Vec::from_iter((0..count as u32).map(Node));
    sorted.sort_by_key(component);
    let mut order = Vec::with_capacity(count);
    for members in sorted.chunk_by(|a, b| component(a) == component(b)) {
        match *members {
            [only] if draft.formula(only).inputs().all(|it| it != only) => order.push(only),
            _ => unwind(members, draft, &mut order),
        }
    }
    // What the cuts have added is read by nothing earlier.
    order.extend((count as u32..draft.formulas.len() as u32).map(Node));
    order
}

/// Orders the members of one component. Whenever none is ready, it cuts at the variable that looks
/// most like a decision.
fn unwind(members: &[Node], draft: &mut Draft, order: &mut Vec<Node>) {
    // By member that isn't in the order yet: the members that read it, and how many inputs it waits for.
    let mut waiting: HashMap<Node, (Vec<Node>, usize)> =
        members.iter().map(|&it| (it, Default::default())).collect();
    for &member in members {
        for input in draft.formula(member).inputs() {
            if let Some((readers, _)) = waiting.get_mut(&input) {
                readers.push(member);
                waiting.entry(member).or_default().1 += 1;
            }
        }
    }
    let mut variables =
        Vec::from_iter(members.iter().copied().filter(|it| it.index() < draft.variables.len()));
    // A lookup waits for its whole array, so no cut elsewhere would save cutting the entries.
    let arrays = members.iter().filter(|&&it| matches!(draft.formula(it), Formula::Array(_)));
    let entries = HashSet::<Node>::from_iter(arrays.flat_map(|&it| draft.formula(it).inputs()));
    variables.sort_by_key(|it| {
        let known = draft.variables[it.index()];
        let is_loose = known.source != Some(Source::Function);
        Reverse((known.is_searched, entries.contains(it), is_loose, known.is_output))
    });
    for variable in variables {
        if !waiting.contains_key(&variable) {
            continue;
        }
        cut(variable, draft);
        let mut ready = vec![variable];
        while let Some(node) = ready.pop() {
            order.push(node);
            for reader in waiting.remove(&node).unwrap_or_default().0 {
                if let Some((_, inputs)) = waiting.get_mut(&reader) {
                    *inputs -= 1;
                    ready.extend((*inputs == 0).then_some(reader));
                }
            }
        }
    }
}

fn cut(variable: Node, draft: &mut Draft) {
    let formula = std::mem::replace(&mut draft.formulas[variable.index()], Formula::Decision);
    let shortfall = Sum::difference(draft.add(formula), variable);
    let source = draft.variables[variable.index()].source.take();
    draft.penalise(match source {
        Some(Source::Bounds(sign)) => shortfall.times(sign).then(Outer::Positive),
        _ => shortfall.then(Outer::Outside(0)),
    });
}
