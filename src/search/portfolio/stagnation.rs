//! Where time goes once the incumbent has stopped improving: mostly to the search that looks nearer
//! to a proof, and a little to those that could escape a local optimum.

use super::family::Family;
use super::subsolver::Turn;

/// What the annotation and activity-based search gain between them, at most.
const PROVING_BONUS: f64 = 30.0;
/// What a strategy that looks elsewhere gains.
const ESCAPING_BONUS: f64 = 6.0;
/// What the others gain, so that they don't starve: those that work on the bound, and each kind of
/// neighbourhood.
const BOUNDING_BONUS: f64 = 2.5;
const NEIGHBOURHOOD_BONUS: f64 = 1.0;
/// An annotation's nogoods lie on fewer levels in any case. It is as near to a proof only if those
/// of activity-based search lie on so many times more.
const EVEN_LBD_RATIO: f64 = 2.8;
/// The odds follow this power of the ratio.
const STEEPNESS: i32 = 6;
/// Each turn's nogoods weigh this much less than those of the strategy's next.
const DECAY: f64 = 0.9;

/// The recent nogoods of one strategy.
#[derive(Default)]
struct Nogoods {
    count: f64,
    lbds: f64,
}

#[derive(Default)]
pub(super) struct Stagnation {
    /// The ticks without a better solution that don't count yet.
    patience: u64,
    /// The ticks of all turns, and of those since the latest better solution.
    ticks: u64,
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

    /// What a strategy's weight gains, after some turn.
    pub fn bonus(&self, family: Family) -> f64 {
        let most = match family {
            Family::Annotation => PROVING_BONUS * self.annotation_part(),
            Family::Activity => PROVING_BONUS * (1.0 - self.annotation_part()),
            Family::Escapes => ESCAPING_BONUS,
            Family::Bounds => BOUNDING_BONUS,
            Family::Neighbourhoods => NEIGHBOURHOOD_BONUS,
            Family::Lp => 0.0,
        };
        let stagnant_part = self.fruitless.saturating_sub(self.patience) as f64 / self.ticks as f64;
        most * stagnant_part.powi(2)
    }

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
        Turn { ticks: 100, gains, nogoods: 10, lbds: 10 * mean_lbd }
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
