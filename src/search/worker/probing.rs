//! Trying Booleans at the root, to fix those that fail one way.

use crate::engine::{Conflict, Engine, Lit};

/// Probing stops after 300,000 ticks without fixing a Boolean, and after 5 million in any case.
/// Raising either can fix more Booleans, but delays the first solution.
const PATIENCE: u64 = 300_000;
const TOTAL_TICKS: u64 = 5_000_000;

/// Propagates each literal and its negation, and learns from those that fail. An error means that
/// the model has no solution.
pub(super) fn probe_booleans(
    engine: &mut Engine,
    lits: impl Iterator<Item = Lit>,
) -> Result<(), Conflict> {
    engine.propagate()?;
    let start = engine.state.ticks();
    let mut deadline = start + PATIENCE;
    // The negation goes last, so phase saving leaves each Boolean at false, as if it hadn't been
    // probed.
    for lit in lits.flat_map(|lit| [lit, !lit]) {
        if engine.state.ticks() > deadline {
            break;
        }
        if engine.state.is_open(lit) {
            engine.decide(lit.into());
            if engine.propagate().is_err() {
                engine.analyse()?;
                engine.backjump();
                engine.propagate()?;
                deadline = (engine.state.ticks() + PATIENCE).min(start + TOTAL_TICKS);
            }
            engine.backtrack(0);
        }
    }
    Ok(())
}
