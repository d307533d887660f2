use super::*;

const NODES: usize = 7;

fn random_edges(seed: u64) -> Vec<(usize, usize)> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..rng.usize(..14)).map(|_| (rng.usize(..NODES), rng.usize(..NODES))).collect()
}

fn forward(edges: &[(usize, usize)], node: usize) -> impl Iterator<Item = (usize, usize)> {
    edges.iter().enumerate().filter(move |(_, edge)| edge.0 == node).map(|(id, edge)| (edge.1, id))
}

#[test]
fn components_are_the_nodes_that_reach_each_other() {
    for edges in (0..300).map(random_edges) {
        let components = strong_components(NODES, |node| forward(&edges, node).map(|arc| arc.0));
        let reaches = |from, to| {
            let mut traversal = Traversal::new(NODES);
            traversal.explore([from], |node| forward(&edges, node));
            traversal.contains(to)
        };
        for (a, b) in (0..NODES * NODES).map(|pair| (pair / NODES, pair % NODES)) {
            assert_eq!(components[a] == components[b], reaches(a, b) && reaches(b, a));
        }
    }
}

#[test]
fn a_bridge_cuts_off_exactly_what_lies_beyond_it() {
    for edges in (0..300).map(random_edges) {
        let reversed: Vec<_> = edges.iter().map(|&(from, to)| (to, from)).collect();
        let arcs = |node| forward(&edges, node).chain(forward(&reversed, node));
        let (order, _, found) = bridges(NODES, [0], arcs);
        for edge in 0..edges.len() {
            let mut rest = Traversal::new(NODES);
            rest.explore([0], |node| arcs(node).filter(move |arc| arc.1 != edge));
            let cut_off: Vec<_> = order.iter().copied().filter(|&it| !rest.contains(it)).collect();
            let beyond =
                found.iter().find(|it| it.edge == edge).map_or(0..0, |it| it.beyond.clone());
            assert_eq!(order[beyond], cut_off);
        }
    }
}

#[test]
fn augmenting_matches_a_node_or_shows_why_not() {
    for (edges, lefts) in (0..900).map(random_edges).zip((1..=NODES).cycle()) {
        let neighbours = |left| forward(&edges, left).map(|arc| arc.0);
        let mut matching = Matching::new(lefts, NODES);
        for left in 0..lefts {
            if let Err(crowd) = matching.augment(left, neighbours) {
                let room: std::collections::BTreeSet<_> =
                    crowd.iter().flat_map(|&it| neighbours(it)).collect();
                assert_eq!(room.len() + 1, crowd.len());
            } else {
                assert!(matching.of_left[left].is_some());
            }
        }
        for (left, right) in (0..lefts).filter_map(|left| Some((left, matching.of_left[left]?))) {
            assert!(edges.contains(&(left, right)) && matching.of_right[right] == Some(left));
        }
    }
}

/// The size of a maximum matching, by trying every edge in and out.
fn largest_matching(edges: &[(usize, usize)], used: u32) -> usize {
    let [(a, b), rest @ ..] = edges else { return 0 };
    let ends = 1 << a | 1 << b;
    let with = if a != b && used & ends == 0 { 1 + largest_matching(rest, used | ends) } else { 0 };
    with.max(largest_matching(rest, used))
}

#[test]
fn blossoms_give_a_maximum_matching_and_the_nodes_that_one_misses() {
    let mut matching = GeneralMatching::new(NODES);
    for edges in (0..3000).map(random_edges) {
        let reversed: Vec<_> = edges.iter().map(|&(from, to)| (to, from)).collect();
        let neighbours = |node| {
            forward(&edges, node)
                .chain(forward(&reversed, node))
                .map(|arc| arc.0)
                .filter(move |&it| it != node)
        };
        let size = matching.maximise(&Vec::from_iter(0..NODES), neighbours);
        assert_eq!(size, largest_matching(&edges, 0), "{edges:?}");
        for node in 0..NODES {
            assert_eq!(
                matching.labels[node] == Label::Outer,
                largest_matching(&edges, 1 << node) == size
            );
            assert!(
                matching.mates[node].is_none_or(|mate| matching.mates[mate] == Some(node)
                    && neighbours(node).any(|it| it == mate))
            );
        }
    }
}

#[test]
fn a_flow_stops_at_the_thinnest_cut() {
    for edges in (0..300).map(random_edges) {
        let capacity = |edge: usize| (1 + edge % 3) as f64 / 7.0;
        let leaving = |is_in: &dyn Fn(usize) -> bool| {
            let crosses = |&edge: &usize| is_in(edges[edge].0) && !is_in(edges[edge].1);
            (0..edges.len()).filter(crosses).map(capacity).sum::<f64>()
        };
        let mut network = FlowNetwork::new(NODES);
        for (edge, &(from, to)) in edges.iter().enumerate() {
            network.connect(from, to, capacity(edge), 0.0);
        }
        for sink in 1..NODES {
            let sets = (0..1 << NODES).filter(|set| set & 1 == 1 && set >> sink & 1 == 0);
            let thinnest = sets.map(|set| leaving(&|it| set >> it & 1 == 1)).fold(9.0, f64::min);
            assert_eq!(network.cut_below(thinnest, &[0], sink, &mut 0, u64::MAX), None);
            let side = network.cut_below(0.01, &[0], sink, &mut 0, u64::MAX).unwrap();
            assert!(!side.contains(&sink));
            assert!((leaving(&|node| side.contains(&node)) - thinnest).abs() < 1e-9);
            network.undo();
        }
    }
}

#[test]
fn no_path_or_cycle_is_shorter_than_the_one_found() {
    const LIMIT: u64 = 6;
    let mut paths = ShortestPaths::new(NODES);
    for edges in (0..300).map(random_edges) {
        let length = |edge: usize| edge as u64 % 4;
        // By node: the least length of a path of at least one edge from node 0.
        let mut least = [LIMIT; NODES];
        for (edge, &(from, to)) in (0..NODES).flat_map(|_| edges.iter().enumerate()) {
            least[to] = least[to].min(length(edge) + if from == 0 { 0 } else { least[from] });
        }
        for (goal, least) in least.into_iter().enumerate() {
            let arcs = |node| forward(&edges, node).map(|(to, edge)| (to, edge, length(edge)));
            let path = paths.find(0, |node| node == goal, LIMIT, arcs);
            assert_eq!(
                path.as_ref().map_or(LIMIT, |it| it.iter().copied().map(length).sum()),
                least
            );
            let step = |node, &edge: &usize| (edges[edge].0 == node).then_some(edges[edge].1);
            assert!(path.is_none_or(|path| path.iter().try_fold(0, step) == Some(goal)));
        }
    }
}

#[test]
fn cliques_have_only_edges_and_cover_a_grid() {
    for edges in (0..200).map(random_edges) {
        for clique in cover_by_cliques(edges.iter().map(|&(a, b)| [a, b]), 3) {
            let is_edge = |[a, b]: [usize; 2]| edges.contains(&(a, b)) || edges.contains(&(b, a));
            assert!(clique.len() >= 3 && pairs(&clique).all(is_edge), "{edges:?}");
        }
    }
    let cells: Vec<usize> = (0..25).collect();
    let in_line = pairs(&cells).filter(|[a, b]| a / 5 == b / 5 || a % 5 == b % 5);
    assert_eq!(cover_by_cliques(in_line, 5).len(), 10);
}
