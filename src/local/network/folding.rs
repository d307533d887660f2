//! Terms that are looked up on the spot, and have no value of their own in a state.
//!
//! Most nodes of a large model are a function of one or two others, and only a sum reads them: the
//! distance between two facilities, or whether two exams clash. Such a node is **folded** into that
//! sum. When an input changes, two lookups in a table give the sum's change, with no queue and
//! nothing to log. That takes about a tenth of the time.

use super::fusion::Fused;
use crate::structure::flow::{Formula, Node, Outer, Sum};

/// By node: the sum that it is folded into, and its weight there.
pub type Folds = Vec<Option<(Node, i64)>>;

impl Fused {
    /// Makes a table of a penalty that could be folded, and returns a sum of just that table. The sum
    /// stands for the penalty, and is only touched if the table's entry changes.
    pub fn wrap(&mut self, penalty: Node) -> Node {
        match self.table_for(penalty) {
            Some(_) => self.add(Sum::of(penalty, 0)),
            None => penalty,
        }
    }

    /// Folds all nodes that can be, but for those that are `kept`.
    pub fn fold(&mut self, kept: impl Iterator<Item = Node>) -> Folds {
        let mut readers = vec![0_u32; self.formulas.len()];
        self.formulas.iter().flat_map(Formula::inputs).for_each(|it| readers[it.index()] += 1);
        kept.for_each(|it| readers[it.index()] = 0);
        let mut folds: Folds = vec![None; readers.len()];
        // Readers go first, since a folded node needs the values of its inputs.
        for reader in (0..readers.len()).rev() {
            let Formula::Sum(Sum { terms, .. }) = &self.formulas[reader] else { continue };
            let terms =
                terms.iter().filter(|term| folds[reader].is_none() && readers[term.1.index()] == 1);
            for (weight, node) in Vec::from_iter(terms.copied()) {
                if let Some(table) = self.table_for(node) {
                    self.formulas[node.index()] = table.into();
                    folds[node.index()] = Some((Node(reader as u32), weight));
                }
            }
        }
        folds
    }

    /// The node as a table on a sum of one or two others, with numbers that fit in 32 bits.
    fn table_for(&mut self, node: Node) -> Option<Sum> {
        let Formula::Sum(sum) = &self.formulas[node.index()] else { return None };
        let sum = matches!(sum.terms.len(), 1 | 2).then(|| sum.clone())?;
        let table = match sum.outer {
            Outer::Table(_) => sum,
            Outer::Identity => return None,
            _ => self.table(&sum, |it| sum.outer.apply(it))?,
        };
        let mut numbers = table.terms.iter().map(|term| term.0).chain([table.constant]);
        numbers.all(|it| i32::try_from(it).is_ok()).then_some(table)
    }
}
