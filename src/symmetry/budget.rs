//! A limit on work that doesn't depend on the machine.

/// The work that is left. One unit is about the cost of visiting one edge of the graph.
pub(super) struct Budget(pub usize);

impl Budget {
    /// Returns `None` once the budget is used up, so that `?` abandons the work.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(work);
        (self.0 > 0).then_some(())
    }
}
