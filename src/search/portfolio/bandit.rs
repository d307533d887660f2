//! Sharing ticks among rivals, by what each has lately gained for a tick.
//!
//! An arm has a **prior** and **successes**, and the one with the most of the two for each of its ticks
//! goes next. While nothing succeeds, ticks are thus shared in proportion to the priors. An arm that keeps
//! succeeding takes most of them: with 24 successes against priors of 8, about 75%.

/// What happened at a part `p` of the bandit's age counts `p²` times, so the last fifth of the time makes up
/// half of its memory. A higher power follows a change sooner, and gives up sooner on an arm that gains in
/// bursts, as annealing does.
const FORGETTING: i32 = 2;

/// A gain that is ten times as large counts five times as much. Nearer to 1, one lucky jump decides the shares
/// for longer. Nearer to 0, steps of 1 count as much as real progress.
const GAIN_POWER: f64 = 0.7;

/// Each of these is a sum, weighted by the bandit's age at the time.
#[derive(Clone, Copy, Default)]
struct Arm {
    ticks: f64,
    /// By how much it has lowered the cost.
    gain: f64,
    /// Its successes of other kinds.
    credit: f64,
}

#[derive(Default)]
pub(super) struct Bandit {
    arms: Vec<Arm>,
    /// The ticks of all arms.
    age: f64,
    turns: f64,
    /// The weighted gain of all arms, and the number of turns that it came in.
    gain: f64,
    gainful_turns: f64,
}

impl Bandit {
    pub fn new(arms: usize) -> Self {
        Self { arms: vec![Arm::default(); arms], ..Self::default() }
    }

    fn weight(&self) -> f64 {
        self.age.max(1.0).powi(FORGETTING)
    }

    /// A `gain` of the recent average counts as one success, and `credit` is in successes.
    pub fn note(&mut self, arm: usize, ticks: u64, gain: f64, credit: f64) {
        self.age += ticks as f64;
        self.turns += 1.0;
        let gain = gain.powf(GAIN_POWER);
        let (weight, arm) = (self.weight(), &mut self.arms[arm]);
        arm.ticks += weight * ticks as f64;
        arm.gain += weight * gain;
        arm.credit += weight * credit;
        self.gain += weight * gain;
        self.gainful_turns += if gain > 0.0 { weight } else { 0.0 };
    }

    /// An arm's part of the recent gains, however long ago they were.
    pub fn part_of_gain(&self, arm: usize) -> f64 {
        if self.gain > 0.0 { self.arms[arm].gain / self.gain } else { 0.0 }
    }

    /// The next of some arms, each given with its prior. Of equals, the first goes first.
    pub fn choose(&self, priors: impl Iterator<Item = (usize, f64)>) -> Option<usize> {
        let weight = self.weight();
        // Half a turn is charged in advance, or every arm would get one at the start, however low its prior.
        let half_turn = weight * (self.age + 1.0) / (2.0 * self.turns + 1.0);
        let ticks_per_success = |(arm, prior): (usize, f64)| {
            let successes = self.part_of_gain(arm) * self.gainful_turns + self.arms[arm].credit;
            (arm, (self.arms[arm].ticks + half_turn) / (weight * prior + successes))
        };
        priors.map(ticks_per_success).min_by(|a, b| a.1.total_cmp(&b.1)).map(|it| it.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// How many of the next 1,000 turns each of two arms gets, with priors of 3 and 1.
    fn turns(bandit: &mut Bandit, gains: [f64; 2]) -> [u32; 2] {
        let mut turns = [0; 2];
        for _ in 0..1_000 {
            let arm = bandit.choose([(0, 3.0), (1, 1.0)].into_iter()).unwrap();
            bandit.note(arm, 100, gains[arm], 0.0);
            turns[arm] += 1;
        }
        turns
    }

    #[test]
    fn the_priors_share_the_ticks_while_nothing_gains() {
        assert!(turns(&mut Bandit::new(2), [0.0, 0.0])[1].abs_diff(250) <= 5);
    }

    #[test]
    fn the_arm_that_gains_faster_takes_over_and_is_forgotten_once_it_stops() {
        let mut bandit = Bandit::new(2);
        assert!(turns(&mut bandit, [1.0, 10.0])[1] > 900);
        let later = Vec::from_iter((0..40).map(|_| turns(&mut bandit, [0.0, 0.0])));
        assert!(later[39][1] < 300, "{later:?}");
    }
}
