//! A limit on work that doesn't depend on the machine.

/// One unit is about the visit of one edge.
pub(super) struct Budget(pub usize);

impl Budget {
    /// `None` once nothing is left.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(work);
        (self.0 > 0).then_some(())
    }
}
