//! The order literals of a machine, as a graph on its tasks.

use super::task::Task;
use crate::engine::Lit;

/// An arc's literal says that both tasks are present, and that the first ends before the second starts.
/// So an absent task has no arcs.
pub struct PrecedenceGraph {
    pub tasks: Box<[Task]>,
    /// By the first task, and then the second. It is false where lowering has made none.
    arcs: Box<[Lit]>,
}

impl PrecedenceGraph {
    pub fn new(tasks: &[Task]) -> Self {
        Self { tasks: tasks.into(), arcs: vec![Lit::FALSE; tasks.len().pow(2)].into() }
    }

    /// Records the literals for `a` before `b`, and for `b` before `a`.
    pub fn record(&mut self, [a, b]: [usize; 2], lits: [Lit; 2]) {
        let count = self.tasks.len();
        (self.arcs[a * count + b], self.arcs[b * count + a]) = lits.into();
    }

    #[inline]
    pub fn arc(&self, first: usize, second: usize) -> Lit {
        self.arcs[first * self.tasks.len() + second]
    }
}
