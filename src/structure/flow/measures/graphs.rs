//! How far a graph is from its required shape.

use super::Measure;
use crate::graph::{UnionFind, strong_components};
use crate::model::position;

/// The places that are nobody's successor, plus the cycles beyond the first.
pub struct Subtours {
    /// The value that names the first place.
    pub first: i64,
    /// Whether a place may be its own successor. If not, that counts as a fault too.
    pub is_partial: bool,
}

impl Measure for Subtours {
    fn total(&self, successors: &[i64]) -> i64 {
        let count = successors.len();
        let next = |place: usize| position(successors[place], self.first, count);
        let (mut is_entered, mut walks) = (vec![false; count], vec![usize::MAX; count]);
        let (mut cycles, mut loops) = (0, 0);
        for start in 0..count {
            next(start).into_iter().for_each(|it| is_entered[it] = true);
            let (mut place, is_new) = (Some(start), walks[start] == usize::MAX);
            while let Some(at) = place.filter(|&it| walks[it] == usize::MAX) {
                (walks[at], place) = (start, next(at));
            }
            // A walk that runs into itself has found a new cycle.
            if let Some(end) = place.filter(|&it| is_new && walks[it] == start) {
                *(if next(end) == Some(end) { &mut loops } else { &mut cycles }) += 1;
            }
        }
        let missed = is_entered.iter().filter(|&&it| !it).count() as i64;
        missed + i64::max(cycles - 1, 0) + if self.is_partial { 0 } else { loops }
    }

    fn work(&self, successors: &[i64]) -> usize {
        successors.len()
    }
}

/// How many chosen nodes the root doesn't reach. The operands say which nodes are chosen, then which
/// edges, and last the root's index.
pub struct Unreached {
    /// By node: each edge that leaves it, with its other end.
    leaving: Vec<Vec<(usize, usize)>>,
    first: i64,
}

impl Unreached {
    pub fn new(nodes: usize, edges: &[(usize, usize)], is_directed: bool, first: i64) -> Self {
        let mut leaving = vec![Vec::new(); nodes];
        for (edge, &(from, to)) in edges.iter().enumerate() {
            leaving[from].push((edge, to));
            leaving[to].extend((!is_directed).then_some((edge, from)));
        }
        Self { leaving, first }
    }
}

impl Measure for Unreached {
    fn total(&self, operands: &[i64]) -> i64 {
        let (is_chosen, edges) = operands.split_at(self.leaving.len());
        let mut is_reached = vec![false; is_chosen.len()];
        let mut open =
            Vec::from_iter(position(edges[edges.len() - 1], self.first, is_chosen.len()));
        while let Some(node) = open.pop() {
            if !std::mem::replace(&mut is_reached[node], true) {
                open.extend(self.leaving[node].iter().filter(|it| edges[it.0] != 0).map(|it| it.1));
            }
        }
        is_chosen
            .iter()
            .zip(is_reached)
            .filter(|&(&chosen, reached)| chosen != 0 && !reached)
            .count() as i64
    }
}

/// How many chosen arcs lie on a cycle. The operands say which are chosen.
pub struct OnCycles {
    pub nodes: usize,
    pub arcs: Vec<(usize, usize)>,
}

impl Measure for OnCycles {
    fn total(&self, is_chosen: &[i64]) -> i64 {
        let chosen = self.arcs.iter().zip(is_chosen).filter(|it| *it.1 != 0).map(|it| *it.0);
        let mut arcs = Vec::from_iter(chosen);
        arcs.sort_unstable();
        let heads = |node: usize| {
            let leaving = arcs[arcs.partition_point(|arc| arc.0 < node)..].iter();
            leaving.take_while(move |arc| arc.0 == node).map(|arc| arc.1)
        };
        let components = strong_components(self.nodes, heads);
        arcs.iter().filter(|arc| components[arc.0] == components[arc.1]).count() as i64
    }

    fn work(&self, is_chosen: &[i64]) -> usize {
        4 * is_chosen.len() + 8 * self.nodes
    }
}

/// The chosen edges that close a cycle, plus the trees that are too small or lack a resource.
pub struct BadTrees {
    pub nodes: usize,
    pub edges: Vec<(usize, usize)>,
    /// By node. Without resources, a tree needs two nodes.
    pub resources: Option<Box<[bool]>>,
}

impl Measure for BadTrees {
    fn total(&self, is_chosen: &[i64]) -> i64 {
        let (mut trees, mut cycles) = (UnionFind::new(self.nodes), 0);
        let mut is_good = self.resources.as_deref().map_or(vec![false; self.nodes], Vec::from);
        for (&(from, to), _) in self.edges.iter().zip(is_chosen).filter(|it| *it.1 != 0) {
            let (a, b) = (trees.find(from), trees.find(to));
            cycles += usize::from(a == b);
            is_good[trees.join(a, b)] = is_good[a] || is_good[b] || self.resources.is_none();
        }
        (cycles + (0..self.nodes).filter(|&it| trees.find(it) == it && !is_good[it]).count()) as i64
    }

    fn work(&self, is_chosen: &[i64]) -> usize {
        is_chosen.len() + 4 * self.nodes
    }
}

/// How many triples have `a` before `b` and `b` before `c`, but not `a` before `c`. The operands are
/// the relation, row by row.
pub struct Intransitive {
    pub count: usize,
}

impl Intransitive {
    fn breaks(&self, before: &[i64], [a, b, c]: [usize; 3]) -> bool {
        let precedes = |a: usize, b: usize| before[a * self.count + b] != 0;
        precedes(a, b) && precedes(b, c) && !precedes(a, c)
    }
}

impl Measure for Intransitive {
    fn total(&self, before: &[i64]) -> i64 {
        let pairs = (0..before.len()).map(|cell| (cell / self.count, cell % self.count));
        let triples = pairs.flat_map(|(a, b)| (0..self.count).map(move |c| [a, b, c]));
        triples.filter(|&it| self.breaks(before, it)).count() as i64
    }

    /// A triple that has one pair in two of its roles never breaks, so none is counted twice.
    fn part(&self, before: &[i64], cell: usize) -> Option<i64> {
        let (a, b) = (cell / self.count, cell % self.count);
        let triples =
            (0..self.count).flat_map(|other| [[a, b, other], [other, a, b], [a, other, b]]);
        Some(triples.filter(|&it| self.breaks(before, it)).count() as i64)
    }

    fn work(&self, _: &[i64]) -> usize {
        3 * self.count
    }
}

/// How many Booleans are active only because they activate each other.
///
/// The operands say which of the `count` Booleans are active, then which are founded by a rule from
/// outside their cycles, and then which of the other rules' conditions are true.
pub struct Unfounded {
    pub count: usize,
    /// Each with its sources and its target.
    pub rules: Vec<(Box<[usize]>, usize)>,
}

impl Measure for Unfounded {
    fn total(&self, operands: &[i64]) -> i64 {
        let (active, rest) = operands.split_at(self.count);
        let (founded, conditions) = rest.split_at(self.count);
        let mut is_doubtful =
            Vec::from_iter(active.iter().zip(founded).map(|it| *it.0 != 0 && *it.1 == 0));
        let mut has_changed = is_doubtful.contains(&true);
        while std::mem::take(&mut has_changed) {
            for ((sources, target), _) in self.rules.iter().zip(conditions).filter(|it| *it.1 != 0)
            {
                if is_doubtful[*target]
                    && sources.iter().all(|&it| active[it] != 0 && !is_doubtful[it])
                {
                    (is_doubtful[*target], has_changed) = (false, true);
                }
            }
        }
        is_doubtful.iter().filter(|&&it| it).count() as i64
    }

    fn work(&self, operands: &[i64]) -> usize {
        operands.len() / 8
    }
}
