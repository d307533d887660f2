//! A matching in a bipartite graph, grown by augmenting paths.

use super::Traversal;

pub struct Matching {
    /// By left node, and by right node: its partner.
    pub of_left: Vec<Option<usize>>,
    pub of_right: Vec<Option<usize>>,
    /// Over the left nodes.
    traversal: Traversal,
}

impl Matching {
    pub fn new(left: usize, right: usize) -> Self {
        Self {
            of_left: vec![None; left],
            of_right: vec![None; right],
            traversal: Traversal::new(left),
        }
    }

    pub fn unmatch(&mut self, left: usize) {
        if let Some(right) = self.of_left[left].take() {
            self.of_right[right] = None;
        }
    }

    /// Matches an unmatched left node. If that is impossible, returns a Hall violator: left nodes,
    /// the given one first, that have fewer neighbours between them than their own number.
    pub fn augment<I: Iterator<Item = usize>>(
        &mut self,
        start: usize,
        neighbours: impl Fn(usize) -> I,
    ) -> Result<(), &[usize]> {
        let of_right = &self.of_right;
        let free_pair =
            |left: usize| Some((left, neighbours(left).find(|&it| of_right[it].is_none())?));
        // A step is labelled with the left node that would take over the partner.
        let steps =
            |left: usize| neighbours(left).filter_map(move |it| Some((of_right[it]?, left)));
        let Some((last, mut right)) = self.traversal.find_map([start], steps, free_pair) else {
            return Err(&self.traversal.reached);
        };
        for left in std::iter::once(last).chain(self.traversal.path_from(last)) {
            self.of_right[right] = Some(left);
            right = self.of_left[left].replace(right).unwrap_or(right);
        }
        Ok(())
    }
}
