//! Circuits, forests and other subgraphs.

use super::indices;
use crate::model::globals::{Edge, Forest, Graphs, Indexed, Shape, Subgraph};
use crate::model::{IntSet, VarId};
use crate::tests::harness::{Consistency, check_against_brute_force, check_consistency};
use crate::tests::sketch::Sketch;

pub fn circuit(sketch: &mut Sketch) {
    let (length, first) = (sketch.pick(&[0, 1, 2, 3, 4, 4, 5, 5, 5]), sketch.rng.i64(-1..=1));
    let successors = indices(sketch, length, first, first);
    let constraint = sketch.pick(&[Graphs::Circuit, Graphs::Subcircuit])(successors);
    sketch.post(constraint.into());
}

/// Mostly open, since fixed nodes and edges seldom leave a solution.
fn switch(sketch: &mut Sketch) -> VarId {
    if sketch.rng.u8(..5) == 0 {
        sketch.boolean()
    } else {
        sketch.model.add_variable(IntSet::boolean())
    }
}

fn subgraph(sketch: &mut Sketch, shape: fn([VarId; 2]) -> Shape) {
    let nodes =
        Indexed { variables: sketch.several(1..=5, switch).into(), first: sketch.rng.i64(-1..=1) };
    let count = nodes.variables.len();
    let draw = |it: &mut Sketch| Edge {
        from: it.rng.usize(..count),
        to: it.rng.usize(..count),
        chosen: switch(it),
    };
    let edges = sketch.several(0..=7, draw).into();
    let range = nodes.first..=nodes.first + count as i64;
    let root = sketch.int(range.clone());
    let sink =
        if matches!(shape([root; 2]), Shape::Path { .. }) { sketch.int(range) } else { root };
    let shape = shape([root, sink]);
    let is_directed = shape == Shape::Acyclic || sketch.rng.bool();
    sketch.post(Graphs::Subgraph(Subgraph { nodes, edges, is_directed, shape }).into());
}

fn forest(sketch: &mut Sketch, has_resources: bool) {
    let nodes = sketch.rng.usize(0..=8);
    let mut ends: Vec<_> =
        (1..nodes).map(|to| (sketch.rng.usize(to.saturating_sub(3)..to), to)).collect();
    ends.retain(|_| sketch.rng.u8(..8) > 0);
    ends.extend(
        sketch.several(0..=nodes.min(4), |it| (it.rng.usize(..nodes), it.rng.usize(..nodes))),
    );
    let edges =
        ends.into_iter().map(|(from, to)| Edge { from, to, chosen: switch(sketch) }).collect();
    let resources = has_resources.then(|| (0..nodes).map(|_| sketch.rng.bool()).collect());
    let trees = sketch.int(0..=4);
    sketch.post(Graphs::Forest(Forest { nodes, edges, resources, trees }).into());
}

#[test]
fn proper_forests() {
    check_against_brute_force(|sketch| forest(sketch, false));
    check_consistency(Consistency::Domain, |sketch| forest(sketch, false));
}

#[test]
fn resource_forests() {
    check_against_brute_force(|sketch| forest(sketch, true));
    check_consistency(Consistency::Domain, |sketch| forest(sketch, true));
}

#[test]
fn circuits() {
    check_against_brute_force(circuit);
}

#[test]
fn reachability() {
    check_against_brute_force(|sketch| subgraph(sketch, |[root, _]| Shape::Reachable { root }));
}

#[test]
fn trees() {
    check_against_brute_force(|sketch| subgraph(sketch, |[root, _]| Shape::Tree { root }));
}

#[test]
fn paths() {
    check_against_brute_force(|sketch| subgraph(sketch, |[root, sink]| Shape::Path { root, sink }));
}

#[test]
fn acyclic_graphs() {
    check_against_brute_force(|sketch| subgraph(sketch, |_| Shape::Acyclic));
}
