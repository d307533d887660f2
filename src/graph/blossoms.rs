//! A matching in a general graph (Edmonds, *Paths, Trees, and Flowers*).
//!
//! A search that fails leaves its labels. Once every exposed node has been searched from, the
//! matching is maximum and the labels are the Gallai-Edmonds decomposition.

use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    /// Every maximum matching pairs it with another node of this kind.
    Unreached,
    /// Some maximum matching misses it.
    Outer,
    /// In the barrier: every maximum matching pairs it with an outer node.
    Inner,
}

pub struct GeneralMatching {
    pub mates: Vec<Option<usize>>,
    pub labels: Vec<Label>,
    /// The nodes that the latest search labelled.
    pub labelled: Vec<usize>,
    /// By node: the next node on an alternating path that arrives by its matched edge.
    links: Vec<usize>,
    /// By node: a node nearer to the base of its blossom, or itself.
    bases: Vec<usize>,
    /// By node: the last search for a common base that passed it.
    passed_in: Vec<u64>,
    passes: u64,
    unscanned: VecDeque<usize>,
}

impl GeneralMatching {
    pub fn new(nodes: usize) -> Self {
        Self {
            mates: vec![None; nodes],
            labels: vec![Label::Unreached; nodes],
            labelled: Vec::new(),
            links: vec![0; nodes],
            bases: (0..nodes).collect(),
            passed_in: vec![0; nodes],
            passes: 0,
            unscanned: VecDeque::new(),
        }
    }

    /// Drops the pairs that are no longer edges, and grows the rest into a maximum matching of
    /// `nodes`, which are all that `neighbours` lists. Returns its size.
    pub fn maximise<I: Iterator<Item = usize>>(
        &mut self,
        nodes: &[usize],
        neighbours: impl Fn(usize) -> I,
    ) -> usize {
        let old_mates = std::mem::replace(&mut self.mates, vec![None; self.labels.len()]);
        for &node in nodes {
            self.mates[node] =
                old_mates[node].filter(|&mate| neighbours(node).any(|it| it == mate));
        }
        self.labelled = (0..self.labels.len()).collect();
        self.forget_search();
        for &node in nodes {
            if self.mates[node].is_none() && self.search(node, &neighbours) {
                self.forget_search();
            }
        }
        self.mates.iter().flatten().count() / 2
    }

    /// Searches from an exposed node, and augments the matching if it can.
    pub fn search<I: Iterator<Item = usize>>(
        &mut self,
        root: usize,
        neighbours: impl Fn(usize) -> I,
    ) -> bool {
        self.labelled.clear();
        self.unscanned.clear();
        self.label(root, Label::Outer);
        while let Some(node) = self.unscanned.pop_front() {
            for next in neighbours(node) {
                match (self.labels[next], self.mates[next]) {
                    (Label::Inner, _) => {}
                    (Label::Outer, _) => self.shrink_blossom(node, next),
                    (Label::Unreached, Some(mate)) => {
                        self.links[next] = node;
                        self.label(next, Label::Inner);
                        self.label(mate, Label::Outer);
                    }
                    (Label::Unreached, None) => {
                        self.links[next] = node;
                        self.augment(next);
                        return true;
                    }
                }
            }
        }
        false
    }

    /// Takes back the labels of the latest search.
    pub fn forget_search(&mut self) {
        for node in self.labelled.drain(..) {
            (self.labels[node], self.bases[node]) = (Label::Unreached, node);
        }
    }

    fn label(&mut self, node: usize, label: Label) {
        if std::mem::replace(&mut self.labels[node], label) == Label::Unreached {
            self.labelled.push(node);
        }
        if label == Label::Outer {
            self.unscanned.push_back(node);
        }
    }

    fn augment(&mut self, exposed: usize) {
        let mut next = Some(exposed);
        while let Some(node) = next {
            let link = self.links[node];
            self.mates[node] = Some(link);
            next = self.mates[link].replace(node);
        }
    }

    fn base(&mut self, mut node: usize) -> usize {
        while self.bases[node] != node {
            self.bases[node] = self.bases[self.bases[node]];
            node = self.bases[node];
        }
        node
    }

    /// Climbs from both ends by turns, so that the cost follows the blossom's size.
    fn common_base(&mut self, a: usize, b: usize) -> usize {
        self.passes += 1;
        let (mut climber, mut waiting) = (Some(a), Some(b));
        loop {
            if let Some(node) = climber {
                let base = self.base(node);
                if std::mem::replace(&mut self.passed_in[base], self.passes) == self.passes {
                    return base;
                }
                climber = self.mates[base].map(|mate| self.links[mate]);
            }
            std::mem::swap(&mut climber, &mut waiting);
        }
    }

    fn shrink_blossom(&mut self, a: usize, b: usize) {
        let base = self.common_base(a, b);
        let mut members = Vec::new();
        for (mut node, mut across) in [(a, b), (b, a)] {
            while self.base(node) != base {
                let mate = self.mates[node].expect("only the root is exposed");
                self.links[node] = across;
                if self.labels[mate] == Label::Inner {
                    self.label(mate, Label::Outer);
                }
                members.extend([node, mate]);
                (node, across) = (self.links[mate], mate);
            }
        }
        for member in members {
            let old = self.base(member);
            self.bases[old] = base;
        }
    }
}
