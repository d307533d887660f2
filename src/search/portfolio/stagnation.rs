//! Where the time goes once the incumbent has stopped improving.
//!
//! Progress earns a strategy its time, but a proof shows no progress until it is complete. And the
//! longer an incumbent stands, the likelier it is to be optimal. So as the fruitless part of the
//! search grows, we add bonuses to the weights. Most goes to whichever complete search looks nearer
//! to a proof. A little goes to the others, in case the incumbent is only a local optimum.
//!
//! The bonuses below are the limits for a search that has been fruitless throughout. With a
//! solution and without the LP they add up to 46, against base weights of about 8.

use super::family::Family;
use super::subsolver::Turn;

/// Split between `annotation` and `stable`. At the limit, it gives the two about two thirds of the
/// time. Raising it finishes proofs sooner, and finds late improvements later.
const PROVING_BONUS: f64 = 30.0;
/// For each strategy that can leave a local optimum. Raising it helps where the incumbent isn't
/// optimal, and slows the proof where it is.
const ESCAPING_BONUS: f64 = 6.0;
/// For each strategy that works on the dual bound. Without it, the proving bonus would starve them.
const BOUNDING_BONUS: f64 = 2.5;
/// The same for each kind of neighbourhood. It is small, because there are five kinds and they have
/// already failed on this incumbent.
const NEIGHBOURHOOD_BONUS: f64 = 1.0;
/// Nogoods with a low LBD prune more, so we take the mean LBD as a sign of which search is nearer
/// to a proof. But an annotation's LBDs are lower in any case, so the two count as even when those
/// of `stable` are 2.8 times as high. Raising this favours `stable`.
const EVEN_LBD_RATIO: f64 = 2.8;
/// How sharply the split follows that ratio. With the 6th power, the annotation gets 12% of the
/// proving bonus at a ratio of 2, and 89% at a ratio of 4. Raising it makes the winner take all;
/// lowering it hedges.
const STEEPNESS: i32 = 6;
/// Each turn's nogoods count 0.9 times as much as the next turn's, so the mean LBD covers about the
/// last 10 turns. Lowering this follows a change sooner, with more noise.
const DECAY: f64 = 0.9;

/// The recent nogoods of one strategy: their number and the sum of their LBDs, both decaying.
#[derive(Default)]
struct Nogoods {
    count: f64,
    lbds: f64,
}

#[derive(Default)]
pub(super) struct Stagnation {
    /// How many ticks without a better solution are normal, and earn no bonus.
    patience: u64,
    /// The ticks of all turns.
    ticks: u64,
    /// The ticks of the turns since this worker last improved the incumbent.
    fruitless: u64,
    annotation: Nogoods,
    stable: Nogoods,
}

impl Stagnation {
    pub fn new(patience: u64) -> Self {
        Self { patience, ..Self::default() }
    }

    pub fn note(&mut self, family: Family, turn: Turn) {
        self.ticks += turn.ticks;
        self.fruitless = if turn.gains.from_above > 0.0 { 0 } else { self.fruitless + turn.ticks };
        let nogoods = match family {
            Family::Annotation => &mut self.annotation,
            Family::Activity => &mut self.stable,
            _ => return,
        };
        nogoods.count = DECAY * nogoods.count + turn.nogoods as f64;
        nogoods.lbds = DECAY * nogoods.lbds + turn.lbds as f64;
    }

    /// The ticks of all turns.
    pub fn history(&self) -> u64 {
        self.ticks
    }

    /// What the weight of a strategy in this family gains at present. At least one turn must have
    /// been noted.
    pub fn bonus(&self, family: Family) -> f64 {
        let most = match family {
            Family::Annotation => PROVING_BONUS * self.annotation_part(),
            Family::Activity => PROVING_BONUS * (1.0 - self.annotation_part()),
            Family::Escapes => ESCAPING_BONUS,
            Family::Bounds => BOUNDING_BONUS,
            Family::Neighbourhoods => NEIGHBOURHOOD_BONUS,
            // The LP's credit and the rivalry already decide how much these run.
            Family::Lp | Family::Local => 0.0,
        };
        // The square keeps a short drought from mattering: a search whose last half was fruitless
        // gets a quarter of the bonus, and one whose last tenth was gets 1%.
        let stagnant_part = self.fruitless.saturating_sub(self.patience) as f64 / self.ticks as f64;
        most * stagnant_part.powi(2)
    }

    /// The annotation's part of the proving bonus. It gets none until both searches have learnt.
    fn annotation_part(&self) -> f64 {
        let mean = |it: &Nogoods| (it.count >= 1.0).then(|| (it.lbds / it.count).max(1.0));
        let (Some(annotation), Some(stable)) = (mean(&self.annotation), mean(&self.stable)) else {
            return 0.0;
        };
        let odds = (stable / annotation / EVEN_LBD_RATIO).powi(STEEPNESS);
        odds / (1.0 + odds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::worker::Gains;

    fn turn(mean_lbd: u64, from_above: f64) -> Turn {
        let gains = Gains { from_above, ..Gains::default() };
        Turn { ticks: 100, all_ticks: 100, gains, nogoods: 10, lbds: 10 * mean_lbd }
    }

    #[test]
    fn the_search_with_far_shorter_nogoods_gains_until_a_solution_comes() {
        for (stable_lbd, winner, loser) in
            [(8, Family::Activity, Family::Annotation), (25, Family::Annotation, Family::Activity)]
        {
            let mut stagnation = Stagnation::new(100);
            stagnation.note(Family::Annotation, turn(5, 0.0));
            assert_eq!(stagnation.bonus(Family::Activity), 0.0);
            stagnation.note(Family::Activity, turn(stable_lbd, 0.0));
            assert!(stagnation.bonus(winner) > 10.0 * stagnation.bonus(loser));
            stagnation.note(Family::Neighbourhoods, turn(5, 1.0));
            assert_eq!(stagnation.bonus(winner), 0.0);
        }
    }
}
