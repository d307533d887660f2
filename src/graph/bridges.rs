//! The edges of an undirected graph whose removal disconnects it.

use std::ops::Range;

/// A bridge, and the nodes on its far side, as a range of the visiting order.
pub struct Bridge {
    pub edge: usize,
    pub beyond: Range<usize>,
}

/// The nodes that `root` reaches, in depth-first order, and the bridges among them.
///
/// `arcs` lists a node's neighbours, each with the edge that leads there.
pub fn bridges<I: Iterator<Item = (usize, usize)>>(
    nodes: usize,
    root: usize,
    arcs: impl Fn(usize) -> I,
) -> (Vec<usize>, Vec<Bridge>) {
    let (mut order, mut bridges) = (vec![root], Vec::new());
    let mut places = vec![None; nodes];
    places[root] = Some(0);
    // For each node on the path: its place, the edge to it, the lowest place that it reaches.
    let mut path = vec![(0, usize::MAX, 0, arcs(root))];
    while let Some((place, entry, lowest, unseen)) = path.last_mut() {
        match unseen.next().map(|(next, edge)| (next, edge, places[next])) {
            Some((_, edge, Some(_))) if edge == *entry => {}
            Some((_, _, Some(seen))) => *lowest = seen.min(*lowest),
            Some((next, edge, None)) => {
                places[next] = Some(order.len());
                path.push((order.len(), edge, order.len(), arcs(next)));
                order.push(next);
            }
            None => {
                let (place, edge, lowest) = (*place, *entry, *lowest);
                path.pop();
                let Some(parent) = path.last_mut() else { break };
                parent.2 = parent.2.min(lowest);
                if lowest == place {
                    bridges.push(Bridge { edge, beyond: place..order.len() });
                }
            }
        }
    }
    (order, bridges)
}
