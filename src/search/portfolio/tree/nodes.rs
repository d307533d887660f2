//! A binary tree whose leaves are the open parts of a search, each with a lower bound on its cost.

/// The bound of a node that has nothing left to search.
pub const CLOSED: i64 = i64::MAX;

struct Node<B> {
    /// What sets it apart from its sibling. The root has none.
    branch: Option<B>,
    /// The least of its leaves' bounds.
    bound: i64,
    /// The first child's place, which the second follows. It is 0 for a leaf.
    children: usize,
}

/// It has a present node, and keeps the path to that.
pub struct Tree<B> {
    nodes: Vec<Node<B>>,
    /// The places of pairs of nodes that can be used again.
    spare: Vec<usize>,
    /// From the root to the present node.
    path: Vec<usize>,
}

impl<B> Tree<B> {
    pub fn new() -> Self {
        let root = Node { branch: None, bound: i64::MIN, children: 0 };
        Self { nodes: vec![root], spare: Vec::new(), path: vec![0] }
    }

    pub fn size(&self) -> usize {
        self.nodes.len() - 2 * self.spare.len()
    }

    pub fn depth(&self) -> usize {
        self.path.len() - 1
    }

    /// No leaf's is lower.
    pub fn bound(&self) -> i64 {
        self.nodes[0].bound
    }

    /// Those that lead to the present node.
    pub fn branches(&self) -> impl Iterator<Item = &B> {
        self.path.iter().filter_map(|&it| self.nodes[it].branch.as_ref())
    }

    /// The last of those.
    pub fn last_branch(&mut self) -> Option<&mut B> {
        self.nodes[self.path[self.path.len() - 1]].branch.as_mut()
    }

    /// Gives the present leaf a bound, and two children, of which the first becomes the present one.
    pub fn split(&mut self, bound: i64, branches: [B; 2]) {
        let parent = self.path[self.path.len() - 1];
        let bound = bound.max(self.nodes[parent].bound);
        let children = branches.map(|it| Node { branch: Some(it), bound, children: 0 });
        let first = self.spare.pop().unwrap_or(self.nodes.len());
        self.nodes.splice(first..self.nodes.len().min(first + 2), children);
        self.nodes[parent].children = first;
        self.path.push(first);
        self.update_path();
    }

    /// Closes the node on the path that this many branches lead to, and makes it the present one.
    pub fn close(&mut self, depth: usize) {
        self.path.truncate(depth + 1);
        self.nodes[self.path[depth]].bound = CLOSED;
        self.release_children(self.path[depth]);
        self.update_path();
    }

    /// Goes to the best leaf under the last node of the path that has one with a bound up to `limit`, or
    /// else to the best of all. Returns how many branches of the path have stayed.
    pub fn go_to_leaf(&mut self, limit: i64) -> usize {
        let limit = limit.max(self.bound());
        while self.path.pop_if(|&mut it| self.nodes[it].bound > limit).is_some() {}
        let kept = self.path.len() - 1;
        while let first @ 1.. = self.nodes[self.path[self.path.len() - 1]].children {
            self.path
                .push(first + usize::from(self.nodes[first + 1].bound < self.nodes[first].bound));
        }
        kept
    }

    fn update_path(&mut self) {
        for at in (0..self.path.len() - 1).rev() {
            let (node, first) = (self.path[at], self.nodes[self.path[at]].children);
            self.nodes[node].bound = self.nodes[first].bound.min(self.nodes[first + 1].bound);
            if self.nodes[node].bound == CLOSED {
                self.release_children(node);
                self.path.truncate(at + 1);
            }
        }
    }

    fn release_children(&mut self, node: usize) {
        let mut open = vec![node];
        while let Some(node) = open.pop() {
            if let first @ 1.. = std::mem::take(&mut self.nodes[node].children) {
                self.spare.push(first);
                open.extend([first, first + 1]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bound_is_that_of_the_best_open_leaf() {
        let mut tree = Tree::new();
        tree.split(10, ['a', 'A']);
        tree.split(15, ['b', 'B']);
        tree.close(2);
        assert_eq!((tree.go_to_leaf(20), String::from_iter(tree.branches())), (1, "aB".into()));
        assert_eq!((tree.go_to_leaf(12), String::from_iter(tree.branches())), (0, "A".into()));
        tree.split(17, ['c', 'C']);
        assert_eq!(tree.bound(), 15);
        tree.go_to_leaf(0);
        tree.close(2);
        assert_eq!((tree.bound(), tree.size()), (17, 5));
        tree.go_to_leaf(0);
        tree.close(1);
        assert_eq!((tree.bound(), tree.size()), (CLOSED, 1));
    }
}
