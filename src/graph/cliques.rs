//! Covering a graph's edges by large cliques, greedily.

use std::collections::{BTreeMap, BTreeSet};

/// The search stops after testing this many pairs of nodes for each edge of the graph, or
/// `MOST_TESTS` in all. Higher limits cover more of a dense graph, and take longer.
const TESTS_PER_EDGE: usize = 64;
const MOST_TESTS: usize = 1_000_000;

/// Finds cliques of at least `fewest` nodes, each in ascending order. A clique is kept only if most
/// of its edges are in no earlier one.
pub fn cover_by_cliques<N: Copy + Ord>(
    edges: impl IntoIterator<Item = [N; 2]>,
    fewest: usize,
) -> Vec<Vec<N>> {
    let edges: BTreeSet<[N; 2]> =
        edges.into_iter().filter(|[a, b]| a != b).map(|[a, b]| [a.min(b), a.max(b)]).collect();
    let mut later: BTreeMap<N, Vec<N>> = BTreeMap::new();
    edges.iter().for_each(|&[a, b]| later.entry(a).or_default().push(b));
    let (mut uncovered, mut cliques) = (edges.clone(), Vec::new());
    let mut tests_left = MOST_TESTS.min(TESTS_PER_EDGE * edges.len());
    while let Some([first, second]) = uncovered.pop_first() {
        let mut clique = vec![first, second];
        // Prefer the candidates whose edge to `first` is still uncovered.
        let mut candidates: Vec<N> =
            later[&first].iter().copied().filter(|&it| it != second).collect();
        candidates.sort_by_cached_key(|&it| !uncovered.contains(&[first, it]));
        let mut tests = candidates.len();
        for candidate in candidates {
            let is_adjacent = |&member: &N| {
                tests += 1;
                edges.contains(&[member.min(candidate), member.max(candidate)])
            };
            if clique[1..].iter().all(is_adjacent) {
                clique.push(candidate);
            }
        }
        clique.sort_unstable();
        let new = pairs(&clique).filter(|pair| uncovered.contains(pair)).count() + 1;
        if clique.len() >= fewest && 2 * new > pairs(&clique).count() {
            pairs(&clique).for_each(|pair| _ = uncovered.remove(&pair));
            cliques.push(clique);
        }
        let Some(left) = tests_left.checked_sub(tests) else { break };
        tests_left = left;
    }
    cliques
}

/// Each two of the nodes, in their order.
pub fn pairs<N: Copy>(nodes: &[N]) -> impl Iterator<Item = [N; 2]> {
    (0..nodes.len())
        .flat_map(move |at| nodes[..at].iter().map(move |&earlier| [earlier, nodes[at]]))
}
