//! The search for better solutions: simulated annealing on the cost plus the weighted penalties.
//!
//! Nothing is set by hand for a model. The temperatures come from the changes of cost that sample
//! moves make. Each penalty's weight rises while it is violated and falls while nothing is, so it
//! settles just above what breaking the constraint would gain. Moves can then cut through states that
//! aren't solutions.
//!
//! We don't know how long the search will last. So it cools again and again, each time for twice as
//! long, and whenever it is stopped its last full cooling has had at least a quarter of the time.

use super::climber::{Aim, Climber};

/// The first cooling has this much work for each decision. It is a quick descent.
const FIRST_WORK_PER_DECISION: u64 = 2_000;
/// The temperature and the weights are set anew after this many draws.
const DRAWS_PER_STAGE: usize = 200;
/// The temperatures come from this many sample moves, or from 20 for each decision if that is fewer.
const MOST_SAMPLES: usize = 2_000;
const SAMPLES_PER_DECISION: usize = 20;
/// A cooling begins at an eighth of the mean change of cost, which melts much of a solution. Raising
/// this only adds time in which the state is random.
const HOT: f64 = 0.125;
/// It ends at a fifth of a small change, which is then accepted less than once in 100 times.
const COLD: f64 = 0.2;
/// Each weight begins at half of the mean change of cost. One that is too low rises within moments, but
/// one that is too high takes seconds to fall, and walls the search in until then.
const FIRST_WEIGHT: f64 = 0.5;
/// After each stage the violated penalties gain 2%. If there are none, all lose 0.02%. Faster changes
/// make the weights overshoot, and the search lurches between frozen and infeasible.
const RISE: f64 = 1.02;
const FALL: f64 = 0.9998;
/// A weight stays below this multiple of the first, since the score would lose the cost's digits.
const HIGHEST_WEIGHT: f64 = 1e6;
/// Half of the moves aim at a violated constraint, if there is one, and a tenth at a term of the cost.
/// More would favour the same few moves.
const AT_VIOLATIONS: f64 = 0.5;
const AT_COST: f64 = 0.1;
/// Solutions from elsewhere get at most a quarter of the work for their descents.
const WORK_PER_DESCENT_WORK: u64 = 4;

/// A fall of the temperature at a steady rate.
#[derive(Clone, Copy, Default)]
struct Cooling {
    from: f64,
    to: f64,
    /// Its work: in all, and so far.
    length: u64,
    done: u64,
}

#[derive(Default)]
pub struct Annealing {
    cooling: Cooling,
    /// While a solution from elsewhere has its descent: the cooling to go on with, and its decisions.
    paused: Option<(Cooling, Vec<i64>)>,
    /// Whether the best solution is from elsewhere, and has had no descent.
    pub has_news: bool,
    descent_work: u64,
    /// The length of the last full cooling. It is 0 before the first.
    length: u64,
    /// The best cost when that began, until it has ended.
    cost_before: Option<i64>,
    hot: f64,
    cold: f64,
    first_weight: f64,
    /// The stages without a violation that the weights have yet to fall for.
    clean_stages: i32,
}

impl Annealing {
    /// Moves until the state's work reaches `end`. The climber must know a solution.
    pub fn run(&mut self, climber: &mut Climber, end: u64) {
        while climber.state.work < end {
            self.plan(climber);
            let Cooling { from, to, length, done } = self.cooling;
            let (started, temperature) =
                (climber.state.work, from * (to / from).powf(done as f64 / length as f64));
            for _ in 0..DRAWS_PER_STAGE {
                let aim = draw_aim(climber);
                let threshold = -temperature * (1.0 - climber.mover.rng.f64()).ln();
                climber.try_move(aim, threshold);
                if climber.state.work >= end {
                    break;
                }
            }
            self.adapt_weights(temperature, climber);
            self.cooling.done += climber.state.work - started;
        }
    }

    /// Begins, pauses or resumes a cooling, if that is due.
    fn plan(&mut self, climber: &mut Climber) {
        let descent = FIRST_WORK_PER_DECISION * climber.best.len() as u64;
        if self.cooling.done < self.cooling.length {
            let is_affordable =
                WORK_PER_DESCENT_WORK * (self.descent_work + descent) <= climber.state.work;
            if self.has_news && self.paused.is_none() && is_affordable {
                self.paused = Some((self.cooling, climber.state.decisions().collect()));
                self.descent_work += descent;
                self.return_to_best(climber);
                self.cooling = self.cooling_from(2.0 * self.cold, descent);
            }
            return;
        }
        if let Some((cooling, decisions)) = self.paused.take() {
            self.cooling = cooling;
            return climber.jump_to(&decisions);
        }
        let has_failed = self.cost_before.take().is_some_and(|it| climber.best_cost == Some(it));
        self.return_to_best(climber);
        self.measure(climber);
        self.cooling = if self.length == 0 {
            self.length = descent;
            self.cooling_from(2.0 * self.cold, descent)
        } else if has_failed {
            // Melting all may lose more than a cooling can find again, so this one only warms the best.
            let warm = self.cold * (self.hot / self.cold).powf(0.4 + 0.5 * climber.mover.rng.f64());
            self.cooling_from(warm, self.length / 2)
        } else {
            (self.length, self.cost_before) = (self.length.saturating_mul(2), climber.best_cost);
            self.cooling_from(self.hot, self.length)
        };
    }

    fn cooling_from(&self, from: f64, length: u64) -> Cooling {
        Cooling { from, to: self.cold, length, done: 0 }
    }

    fn return_to_best(&mut self, climber: &mut Climber) {
        self.has_news = false;
        climber.jump_to(&climber.best.clone());
    }

    /// Sets the temperatures from the moves around the present solution, and at first the weights too.
    fn measure(&mut self, climber: &mut Climber) {
        climber.mover.cost_weight = 1.0;
        let samples = 0..MOST_SAMPLES.min(SAMPLES_PER_DECISION * climber.best.len());
        let trials = samples.filter_map(|_| climber.try_move(Aim::Anywhere, f64::NEG_INFINITY));
        let mut trials = Vec::from_iter(trials.filter(|it| it.to_cost != 0.0));
        // Moves that break something are seldom made, and only count if there are hardly any others.
        if 100 * trials.iter().filter(|it| it.to_violation <= 0).count() > trials.len() {
            trials.retain(|it| it.to_violation <= 0);
        }
        let mut changes = Vec::from_iter(trials.iter().map(|it| it.to_cost.abs()));
        changes.extend(changes.is_empty().then_some(1.0));
        changes.sort_by(f64::total_cmp);
        let mean = changes.iter().sum::<f64>() / changes.len() as f64;
        self.hot = HOT * mean;
        // The closer to an optimum, the rarer the small changes get. They still matter.
        let cold = (COLD * changes[changes.len() / 20]).min(self.hot / 2.0);
        self.cold = if self.length == 0 { cold } else { self.cold.min(cold) };
        if self.length == 0 {
            self.first_weight = FIRST_WEIGHT * mean;
            climber.state.weights =
                climber.units.iter().map(|unit| unit * self.first_weight).collect();
        }
    }

    fn adapt_weights(&mut self, temperature: f64, Climber { state, units, .. }: &mut Climber) {
        for at in 0..state.violated().len() {
            let penalty = state.violated()[at] as usize;
            let weight = &mut state.weights[penalty];
            *weight = (*weight * RISE).min(HIGHEST_WEIGHT * self.first_weight);
        }
        self.clean_stages += i32::from(state.violation() == 0);
        // Visiting all weights is put off until it costs no more than the stages did.
        if self.clean_stages as usize * DRAWS_PER_STAGE > units.len() {
            let factor = FALL.powi(std::mem::take(&mut self.clean_stages));
            state
                .weights
                .iter_mut()
                .zip(units)
                .for_each(|(it, unit)| *it = (*it * factor).max(*unit * temperature));
        }
    }
}

fn draw_aim(climber: &mut Climber) -> Aim {
    let (network, draw) = (climber.state.network, climber.mover.rng.f64());
    let aim = match draw < AT_VIOLATIONS {
        true => climber.violated().map(|it| it.1),
        false => network
            .cost
            .filter(|_| draw < AT_VIOLATIONS + AT_COST)
            .map(|it| Aim::Lower(it, network.range(it).low)),
    };
    aim.unwrap_or(Aim::Anywhere)
}
