//! The families that strategies come in.

/// What a strategy is for. Its family decides which workers of a team run it, and whether it
/// gains time as a proof looks nearer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Complete search in the model's own order.
    Annotation,
    /// Complete search by conflict activity.
    Activity,
    /// Raises the dual bound, or works towards a proof in a way of its own.
    Bounds,
    /// Looks for better solutions close to the incumbent.
    Neighbourhoods,
    /// Looks for solutions away from the incumbent, and so can leave a local optimum.
    Escapes,
    /// Needs the linear relaxation, and is paid for from its credit.
    Lp,
    /// Needs no engine. The family as a whole gets its time by its `rivalry` with the engine.
    Local,
}
