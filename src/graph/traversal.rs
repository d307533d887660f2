//! Breadth-first search whose memory is reused from one search to the next.

/// The nodes that some sources reach, each with the step that reached it first.
pub struct Traversal {
    /// In the order in which they were reached.
    pub reached: Vec<usize>,
    /// By node: the search that last reached it, and from which node by which edge.
    marks: Vec<(u64, Option<(usize, usize)>)>,
    search: u64,
}

impl Traversal {
    pub fn new(nodes: usize) -> Self {
        Self { reached: Vec::new(), marks: vec![(0, None); nodes], search: 1 }
    }

    /// `arcs` lists a node's neighbours, each with the edge that leads there.
    pub fn explore<I: Iterator<Item = (usize, usize)>>(
        &mut self,
        sources: impl IntoIterator<Item = usize>,
        arcs: impl Fn(usize) -> I,
    ) {
        self.find_map(sources, arcs, |_| None::<()>);
    }

    /// Explores until `goal` has a result for a node, which it is asked in the order reached.
    pub fn find_map<I: Iterator<Item = (usize, usize)>, T>(
        &mut self,
        sources: impl IntoIterator<Item = usize>,
        arcs: impl Fn(usize) -> I,
        goal: impl Fn(usize) -> Option<T>,
    ) -> Option<T> {
        self.search += 1;
        self.reached.clear();
        sources.into_iter().for_each(|source| self.reach(source, None));
        let mut scanned = 0;
        while let Some(&node) = self.reached.get(scanned) {
            scanned += 1;
            if let Some(result) = goal(node) {
                return Some(result);
            }
            // Skip the arcs once every node is reached. In a dense graph, that happens after the
            // first few.
            if self.reached.len() < self.marks.len() {
                arcs(node).for_each(|(next, edge)| self.reach(next, Some((node, edge))));
            }
        }
        None
    }

    #[inline]
    pub fn contains(&self, node: usize) -> bool {
        self.marks[node].0 == self.search
    }

    /// The edge by which a reached node was reached, unless it is a source.
    #[inline]
    pub fn edge_to(&self, node: usize) -> Option<usize> {
        self.marks[node].1.map(|step| step.1)
    }

    /// The edges from a reached node back to its source.
    pub fn path_from(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(self.marks[node].1, |&(node, _)| self.marks[node].1)
            .map(|step| step.1)
    }

    #[inline]
    fn reach(&mut self, node: usize, step: Option<(usize, usize)>) {
        if !self.contains(node) {
            self.marks[node] = (self.search, step);
            self.reached.push(node);
        }
    }
}
