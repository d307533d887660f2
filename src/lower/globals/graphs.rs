//! Circuits, trees, paths and reachability.

use super::all_different::lean_permutation;
use crate::engine::{Int, Lit};
use crate::lower::encoder::{Encoder, Encoding, Posted};
use crate::model::globals::{Forest, Graphs, Indexed, Shape, Subgraph};
use crate::propagators::{
    Acyclic, Chains, FewestTrees, Link, MostProperTrees, MostResourceTrees, Network, NoSubtour,
    Reachable, Sources,
};
use crate::relaxation::{self, CutSource, Level};
use crate::structure::Load;

pub fn post(encoder: &mut Encoder, encoding: Encoding, constraint: &Graphs) -> Posted {
    match constraint {
        Graphs::Circuit(successors) => circuit(encoder, encoding, successors, false, &[]),
        Graphs::Subcircuit(successors) => circuit(encoder, encoding, successors, true, &[]),
        Graphs::Subgraph(subgraph) => post_subgraph(encoder, subgraph),
        Graphs::Forest(forest) => post_forest(encoder, forest),
    }
}

pub fn circuit(
    encoder: &mut Encoder,
    encoding: Encoding,
    successors: &Indexed,
    allows_loops: bool,
    loads: &[Load],
) -> Posted {
    if encoding.is_lean() {
        return lean_circuit(encoder, successors, allows_loops);
    }
    let ints = encoder.ints(&successors.variables);
    let (mut nodes, mut links) = (Vec::new(), Vec::new());
    let mut entering = vec![Vec::new(); ints.len()];
    for (from, &int) in ints.iter().enumerate() {
        let selectors = encoder.selectors(int, successors)?;
        encoder.clause([!selectors[from], Lit::constant(allows_loops)])?;
        nodes.push(!selectors[from]);
        for (to, lit) in selectors.into_iter().enumerate().filter(|it| it.1 != Lit::FALSE) {
            entering[to].push(lit);
            links.extend((to != from).then_some(Link { from, to, lit }));
        }
    }
    for lits in entering {
        encoder.at_most_one(&lits)?;
        encoder.relaxed_clause(Level::First, lits)?;
    }
    encoder.outline.cut_source(links.len(), || {
        let loops = nodes.iter().enumerate().map(|(at, &lit)| Link { from: at, to: at, lit: !lit });
        CutSource::Circuit {
            nodes: nodes.len(),
            arcs: loops.chain(links.clone()).collect(),
            loads: loads.to_vec(),
        }
    });
    // The nodes must form one strong component. Since the successors are a permutation, checking
    // one direction would be enough, but checking both finds a cut-off set sooner.
    let network = Network::new(nodes.len(), links, true);
    encoder.engine.post(Reachable::new(network.reversed(), nodes.clone(), Sources::Anywhere));
    encoder.engine.post(Reachable::new(network.clone(), nodes.clone(), Sources::Anywhere));
    encoder.engine.post(NoSubtour::new(network, nodes));
    Ok(())
}

fn lean_circuit(encoder: &mut Encoder, successors: &Indexed, allows_loops: bool) -> Posted {
    let ints = lean_permutation(encoder, successors, successors.first)?;
    for (position, int) in ints.iter().enumerate().filter(|_| !allows_loops) {
        encoder.engine.require(int.differs_from(successors.first + position as i64))?;
    }
    encoder.engine.post(Chains::new(&ints, successors.first, allows_loops));
    Ok(())
}

fn post_subgraph(encoder: &mut Encoder, subgraph: &Subgraph) -> Posted {
    let &Subgraph { is_directed, shape, .. } = subgraph;
    let nodes: Vec<Lit> = subgraph.nodes.variables.iter().map(|&it| encoder.lit(it)).collect();
    let allows_cycles = matches!(shape, Shape::Reachable { .. });
    let mut links = Vec::new();
    for edge in &subgraph.edges {
        let lit = encoder.lit(edge.chosen);
        encoder.clause([!lit, nodes[edge.to]])?;
        encoder.clause([!lit, nodes[edge.from], Lit::constant(shape == Shape::Acyclic)])?;
        if edge.from == edge.to {
            encoder.clause([!lit, Lit::constant(allows_cycles)])?;
        } else {
            links.push(Link { from: edge.from, to: edge.to, lit });
        }
    }
    let network = Network::new(nodes.len(), links.clone(), is_directed);
    if !allows_cycles {
        encoder.engine.post(Acyclic::new(network.clone()));
    }
    let (Shape::Reachable { root } | Shape::Tree { root } | Shape::Path { root, .. }) = shape
    else {
        encoder.outline.cut_source(links.len(), || CutSource::Acyclic { nodes, arcs: links });
        return Ok(());
    };
    let roots = chosen_node(encoder, encoder.int(root), subgraph, &nodes)?;
    let (heads, tails) =
        (links.iter().map(|it| (it.to, it.lit)), links.iter().map(|it| (it.from, it.lit)));
    let rooted = heads.chain(roots.iter().copied().enumerate());

    if !allows_cycles {
        let terms = links
            .iter()
            .map(|it| (1, it.lit.into()))
            .chain(nodes.iter().map(|&it| (-1, it.into())));
        encoder.equal(Lit::TRUE, encoder.sum(terms, -1)?)?;
    }
    if is_directed && !allows_cycles {
        degrees(encoder, &nodes, 1, rooted.clone())?;
    }
    let mut sinks = None;
    if let Shape::Path { sink, .. } = shape {
        let sinks = sinks.insert(chosen_node(encoder, encoder.int(sink), subgraph, &nodes)?);
        let ended = tails.chain(sinks.iter().copied().enumerate());
        match is_directed {
            true => degrees(encoder, &nodes, 1, ended)?,
            false => degrees(encoder, &nodes, 2, ended.chain(rooted))?,
        }
    }
    encoder.outline.cut_source(nodes.len() + links.len(), || {
        let (nodes, roots, is_tree) = (nodes.clone(), roots.clone(), !allows_cycles);
        CutSource::Subgraph(relaxation::Subgraph {
            nodes,
            edges: links,
            roots,
            is_directed,
            is_tree,
            sinks,
        })
    });
    let sources = if is_directed { Sources::Roots(roots) } else { Sources::Anywhere };
    encoder.engine.post(Reachable::new(network, nodes, sources));
    Ok(())
}

fn post_forest(encoder: &mut Encoder, forest: &Forest) -> Posted {
    let (trees, mut links) = (encoder.int(forest.trees), Vec::new());
    let mut touching = vec![Vec::new(); forest.nodes];
    for edge in &forest.edges {
        let lit = encoder.lit(edge.chosen);
        if edge.from == edge.to {
            encoder.clause([!lit])?;
        } else {
            links.push(Link { from: edge.from, to: edge.to, lit });
            [edge.from, edge.to].into_iter().for_each(|end| touching[end].push(lit));
        }
    }
    let is_resource = |node: usize| forest.resources.as_ref().is_some_and(|it| it[node]);
    for (_, lits) in touching.into_iter().enumerate().filter(|&(node, _)| !is_resource(node)) {
        encoder.clause(lits)?;
    }
    let terms = links.iter().map(|link| (1, link.lit.into())).chain([(1, trees)]);
    encoder.equal(Lit::TRUE, encoder.sum(terms, forest.nodes as i64)?)?;

    let resources = forest.resources.as_deref().map(Vec::from);
    encoder.outline.cut_source(links.len(), || CutSource::Forest {
        nodes: forest.nodes,
        edges: links.clone(),
        resources: resources.clone(),
        trees,
    });
    let network = Network::new(forest.nodes, links, false);
    encoder.engine.post(Acyclic::new(network.clone()));
    encoder.engine.post(FewestTrees { network: network.clone(), resources, trees });
    if forest.resources.is_some() {
        let resources = (0..forest.nodes).filter(|&node| is_resource(node)).collect();
        encoder.engine.post(MostResourceTrees { network, resources, trees });
    } else {
        encoder.engine.post(MostProperTrees::new(network, trees));
    }
    Ok(())
}

/// `index` names a chosen node. Returns, for each node, the literal that it is the one named.
fn chosen_node(
    encoder: &mut Encoder,
    index: Int,
    subgraph: &Subgraph,
    nodes: &[Lit],
) -> Posted<Vec<Lit>> {
    let selectors = encoder.selectors(index, &subgraph.nodes)?;
    selectors
        .iter()
        .zip(nodes)
        .try_for_each(|(&selector, &node)| encoder.clause([!selector, node]))?;
    Ok(selectors)
}

/// Each literal is listed for a node. Exactly `degree` of a chosen node's literals are true, and
/// none of any other node's.
fn degrees(
    encoder: &mut Encoder,
    nodes: &[Lit],
    degree: i64,
    lits: impl Iterator<Item = (usize, Lit)>,
) -> Posted {
    let mut sums: Vec<Vec<(i64, Int)>> =
        nodes.iter().map(|&it| vec![(-degree, it.into())]).collect();
    lits.for_each(|(node, lit)| sums[node].push((1, lit.into())));
    sums.into_iter().try_for_each(|terms| encoder.equal(Lit::TRUE, encoder.sum(terms, 0)?))
}
