//! How a worker's time is split between local search and the engine.
//!
//! The other strategies are rewarded turn by turn. That would starve annealing, which finds nothing
//! for most of a cooling and then a lot. So the two sides are compared over the last three quarters of
//! the whole search, which always takes in the end of a cooling. Each gets time by how fast it has
//! lowered the cost there.

use std::collections::VecDeque;

use crate::sharing::Gap;

/// The part of local search stays between these. The least lets it come back, and the most leaves the
/// engine time to take solutions in and to raise the bound.
const LEAST_PART: f64 = 0.02;
const MOST_PART: f64 = 0.85;
/// Its part before any solution. Raising this finds the first sooner where local search is the better
/// of the two, and delays every proof that there is none.
const PART_WITHOUT_SOLUTION: f64 = 0.08;
/// Its part if neither side has gained lately, but it found the incumbent. Raising this delays the
/// proof if that is optimal.
const PART_OF_HOLDER: f64 = 0.15;
/// While no proof comes, the holder's part grows to this, which it reaches after about 10 s. Otherwise
/// its next cooling, which is twice as long as the last, would never end.
const LAST_PART_OF_HOLDER: f64 = 0.6;
const TICKS_TO_LAST_PART: f64 = 1.2e9;
/// Many models are closed within a second, where local search could only delay the proof. So its
/// part is held back until 40 million ticks, and at first to a tenth.
const TICKS_TO_FULL_PART: f64 = 4e7;
const FIRST_PART: f64 = 0.1;
/// Once the incumbent is within 5% of the bound, a proof may be near, and its part shrinks with the gap.
const NARROW_GAP: f64 = 0.05;
/// An LP finds nothing while it solves its root, and then far more than local search can. So where one leads,
/// local search gets at most 3 ticks for as many as the LP's rate: half of the time while that is on trial,
/// and a tenth once its bound is tight.
const RATE_BESIDE_LP: f64 = 3.0;
/// A turn that closes 2% of the gap is free, so that a descent from a poor solution isn't cut short.
const STEEP_GAIN: f64 = 0.02;

/// What the search as a whole has reached.
#[derive(Clone, Copy)]
pub(super) enum Standing {
    NoSolution,
    /// The distance between the cost's bounds.
    Gap(Gap),
}

#[derive(Default)]
pub(super) struct Rivalry {
    /// The recent turns: whether each was local search's, its ticks, and how much it lowered the cost.
    turns: VecDeque<(bool, f64, f64)>,
    /// The ticks of all turns, and of those that have left the list.
    ticks: f64,
    forgotten_ticks: f64,
    /// Whether the last turn that lowered the cost was local search's.
    is_holder: bool,
    /// The engine's ticks that local search has yet to match. They are matched at the part that it has by
    /// then, or one long turn of the engine would buy it seconds after it has stopped gaining.
    credit: f64,
    /// Whether there was a solution after the last turn.
    has_solution: bool,
    /// The rate of the LP, while that leads the search of a linear model.
    pub lp_rate: Option<f64>,
}

impl Rivalry {
    pub fn is_locals_turn(&self) -> bool {
        self.credit > 0.0
    }

    pub fn note(&mut self, is_local: bool, ticks: u64, gain: f64, standing: Standing) {
        let ticks = ticks as f64;
        self.turns.push_back((is_local, ticks, gain));
        self.ticks += ticks;
        while let Some(&(_, oldest, _)) = self.turns.front()
            && 4.0 * (self.forgotten_ticks + oldest) < self.ticks
        {
            self.forgotten_ticks += oldest;
            self.turns.pop_front();
        }
        self.is_holder = if gain > 0.0 { is_local } else { self.is_holder };
        let most = self.lp_rate.map_or(MOST_PART, |it| RATE_BESIDE_LP / (RATE_BESIDE_LP + it));
        let part = self.part(standing).min(most.max(LEAST_PART));
        let is_steep =
            matches!(standing, Standing::Gap(gap) if gain > STEEP_GAIN * (gain + gap.absolute));
        self.credit += match is_local {
            true if is_steep && self.lp_rate.is_none() => 0.0,
            true => -ticks * (1.0 - part) / part,
            false => ticks,
        };
        // Improving is another job than finding, and it has yet to show what it can do there.
        if !self.has_solution && matches!(standing, Standing::Gap(_)) {
            (self.has_solution, self.credit) = (true, self.credit.max(1.0));
        }
    }

    fn part(&self, standing: Standing) -> f64 {
        let Standing::Gap(gap) = standing else { return PART_WITHOUT_SOLUTION };
        let [engine, local] = [false, true].map(|side| {
            let turns = self.turns.iter().filter(|turn| turn.0 == side);
            let (ticks, gain) =
                turns.fold((1.0, 0.0), |sum, turn| (sum.0 + turn.1, sum.1 + turn.2));
            gain / ticks
        });
        let earned = match engine + local > 0.0 {
            true => MOST_PART * local / (engine + local),
            false if self.is_holder => (LAST_PART_OF_HOLDER * self.ticks / TICKS_TO_LAST_PART)
                .clamp(PART_OF_HOLDER, LAST_PART_OF_HOLDER),
            false => 0.0,
        };
        let early_limit = FIRST_PART + MOST_PART * self.ticks / TICKS_TO_FULL_PART;
        (earned.min(early_limit) * (gap.relative / NARROW_GAP).min(1.0)).max(LEAST_PART)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The part of 2,000 long turns that local search gets, if each side gains this much in a turn.
    fn part(gains: [f64; 2], standing: Standing) -> f64 {
        let mut rivalry = Rivalry::default();
        let turns = (0..2_000).filter(|_| {
            let is_local = rivalry.is_locals_turn();
            rivalry.note(is_local, 1_000_000, gains[usize::from(is_local)], standing);
            is_local
        });
        turns.count() as f64 / 2_000.0
    }

    fn gap(relative: f64) -> Standing {
        Standing::Gap(Gap { absolute: 1e6, relative })
    }

    #[test]
    fn one_long_turn_of_the_engine_buys_no_long_wait() {
        let mut rivalry = Rivalry::default();
        rivalry.note(false, 50_000_000, 0.0, gap(0.5));
        rivalry.note(true, 1_000_000, 9.0, gap(0.5));
        rivalry.note(false, 100_000_000, 0.0, gap(0.5));
        let mut turns = 0;
        while rivalry.is_locals_turn() {
            rivalry.note(true, 1_000_000, 0.0, gap(0.5));
            turns += 1;
        }
        assert!((20..150).contains(&turns), "{turns}");
    }

    #[test]
    fn the_side_that_gains_gets_most_of_the_time() {
        assert!(part([0.1, 9.0], gap(0.5)) > 0.8);
        assert!(part([9.0, 0.1], gap(0.5)) < 0.05);
        assert!(part([0.0, 0.0], gap(0.5)) < 0.05);
        assert!(part([0.1, 9.0], gap(0.005)) < 0.1);
        assert!((0.05..0.1).contains(&part([0.0, 0.0], Standing::NoSolution)));
    }
}
