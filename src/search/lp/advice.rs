//! What a run asks of the relaxation, and what it is told at a node.

/// How much a run wants the relaxation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    None,
    /// Only while it is strong and has credit. This is for a portfolio, where the LP's own
    /// strategies are there to try a weak one.
    IfStrong,
    /// In **spells**: at every node until the credit runs out, and again once some has been saved.
    /// This is for a search without a portfolio, where nothing else would try the LP.
    InSpells,
    /// The run branches on the LP's solution, so it can't do without. It ends at the debt limit.
    Always,
}

/// What a node does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Advice {
    /// The engine has more to propagate, or the solve isn't finished.
    Propagate,
    /// Branch. The LP has an optimum that may guide the decision.
    BranchOnSolution,
    /// Branch without the LP, which has no optimum to offer at this node.
    Branch,
    /// The LP has reached its debt limit, so the run has to end.
    GiveUp,
}
