//! The edges of an undirected graph whose removal disconnects it.

use std::ops::Range;

/// A bridge, and the nodes on its far side, as a range of the visiting order.
pub struct Bridge {
    pub edge: usize,
    pub beyond: Range<usize>,
}

/// Searches depth first from each root that is still unseen. Returns the nodes in that order, the
/// range of them that each search found, and the bridges among them.
///
/// `arcs` lists a node's neighbours, each with the edge that leads there.
pub fn bridges<I: Iterator<Item = (usize, usize)>>(
    nodes: usize,
    roots: impl IntoIterator<Item = usize>,
    arcs: impl Fn(usize) -> I,
) -> (Vec<usize>, Vec<Range<usize>>, Vec<Bridge>) {
    let (mut order, mut components, mut bridges) = (Vec::new(), Vec::new(), Vec::new());
    let mut places = vec![None; nodes];
    // For each node on the path: its place, the edge to it, the lowest place that it reaches.
    let mut path = Vec::new();
    for root in roots {
        if places[root].is_none() {
            places[root] = Some(order.len());
            path.push((order.len(), usize::MAX, order.len(), arcs(root)));
            order.push(root);
        }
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
                    let (beyond, edge, lowest) = (*place..order.len(), *entry, *lowest);
                    path.pop();
                    match path.last_mut() {
                        None => components.push(beyond),
                        Some(_) if lowest == beyond.start => bridges.push(Bridge { edge, beyond }),
                        Some(parent) => parent.2 = parent.2.min(lowest),
                    }
                }
            }
        }
    }
    (order, components, bridges)
}
