//! The argument for `circuit`: the places along a short cycle don't add up.

use super::prover::Prover;
use super::store::Store;
use crate::proof::encoding::Arc;

impl Prover<'_> {
    /// A cycle without node 0 would rise for ever, and one through it has to rise by the number of nodes.
    pub fn refute_subtour(&mut self, arcs: &[Vec<Arc>], store: &mut Store) -> bool {
        let chosen =
            Vec::from_iter(arcs.iter().map(|it| it.iter().find(|arc| store.holds(arc.chosen))));
        let mut walked_from = vec![None; arcs.len()];
        for start in 0..arcs.len() {
            let mut node = start;
            while let (None, Some(arc)) = (walked_from[node], chosen[node]) {
                (walked_from[node], node) = (Some(start), arc.to);
            }
            if walked_from[node] == Some(start) {
                let next = |arc: &&Arc| chosen[arc.to].filter(|_| arc.to != node);
                let cycle = Vec::from_iter(std::iter::successors(chosen[node], next));
                let side = usize::from(cycle.iter().any(|it| it.to == 0));
                let parts = Vec::from_iter(cycle.iter().map(|it| (1, self.row(it.row + side))));
                if self.add_up(&parts).is_some_and(|it| store.refute_by(&it, self.encoding)) {
                    return true;
                }
            }
        }
        false
    }
}
