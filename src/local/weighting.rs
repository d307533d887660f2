//! The search for a first solution, which ignores the cost.
//!
//! It aims each move at a violated constraint, and never goes uphill. A constraint that resists gains
//! weight, until mending it is worth breaking others (Morris, *The Breakout Method for Escaping from
//! Local Minima*).

use super::climber::Climber;

/// A constraint gains a unit of weight after about 30 moves that failed to mend it. With fewer, it
/// gains weight although a mending move exists. With more, the search waits longer in each minimum.
const FAILURES_PER_BUMP: u32 = 30;
/// Once a quarter as many units have been given as there are constraints, each loses 0.3% of what it
/// has gained. Lowering this forgets sooner which constraints are the hard ones.
const DECAY: f64 = 0.997;
/// A change of the score below this is rounding.
const LEVEL: f64 = 1e-9;

#[derive(Default)]
pub struct Weighting {
    /// Since the last decay.
    bumps: usize,
}

impl Weighting {
    /// Moves until the state's work reaches `end`, or it is at a solution.
    pub fn run(&mut self, climber: &mut Climber, end: u64) {
        while climber.state.work < end
            && let Some((penalty, aim)) = climber.violated()
        {
            // Half of the moves along a plateau are kept.
            let threshold = if climber.mover.rng.bool() { LEVEL } else { -LEVEL };
            let has_gained =
                climber.try_move(aim, threshold).is_some_and(|it| it.to_score < -LEVEL);
            if !has_gained && climber.mover.rng.u32(..FAILURES_PER_BUMP) == 0 {
                self.bump(penalty, climber);
            }
        }
    }

    fn bump(&mut self, penalty: usize, Climber { state, units, .. }: &mut Climber) {
        state.weights[penalty] += units[penalty];
        self.bumps += 1;
        if 4 * self.bumps > units.len() {
            self.bumps = 0;
            state
                .weights
                .iter_mut()
                .zip(units)
                .for_each(|(it, unit)| *it = *unit + (*it - *unit) * DECAY);
        }
    }
}
