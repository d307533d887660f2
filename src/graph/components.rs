//! Strongly connected components (Tarjan, *Depth-First Search and Linear Graph Algorithms*).

const NONE: usize = usize::MAX;

/// By node: the number of its component. No arc leads to a component with a higher number.
pub fn strong_components<I: Iterator<Item = usize>>(
    nodes: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<usize> {
    let (mut components, mut component_count) = (vec![NONE; nodes], 0);
    // By node: its place on `open`, and the lowest place that its subtree reaches.
    let (mut places, mut lowest) = (vec![NONE; nodes], vec![NONE; nodes]);
    let (mut open, mut path) = (Vec::new(), Vec::new());
    for root in 0..nodes {
        let mut entering = (places[root] == NONE).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                (places[node], lowest[node]) = (open.len(), open.len());
                open.push(node);
                path.push((node, successors(node)));
            }
            let Some((node, unseen)) = path.last_mut() else { break };
            let node = *node;
            match unseen.next() {
                Some(next) if places[next] == NONE => entering = Some(next),
                Some(next) if components[next] == NONE => {
                    lowest[node] = lowest[node].min(places[next])
                }
                Some(_) => {}
                None => {
                    path.pop();
                    if lowest[node] == places[node] {
                        open.drain(places[node]..).for_each(|it| components[it] = component_count);
                        component_count += 1;
                    } else if let Some(&(parent, _)) = path.last() {
                        lowest[parent] = lowest[parent].min(lowest[node]);
                    }
                }
            }
        }
    }
    components
}
