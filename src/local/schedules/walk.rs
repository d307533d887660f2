//! A walk from plan to plan, for any shop and any cost.
//!
//! Each of the `moves` is priced exactly, by placing the whole list again. The walk goes in **rounds**, each
//! from the best plan and longer than the last. They take turns at tabu search and at three heats of
//! annealing, since no one of those is best on every shop.

use fastrand::Rng;

use super::moves::Mover;
use super::referee::{Approved, Referee};
use super::timeline::{Plan, Schedule, Score, Timeline};
use crate::local::cooling::{Cooling, threshold};
use crate::local::judge::Ruling;

/// The first temperature of each round, as a part of what a move usually costs. `None` is tabu search. A
/// job that heat has pushed out hardly ever gets back in, so the cool rounds come first.
const HEATS: [Option<f64>; 4] = [Some(0.01), None, Some(0.04), Some(0.15)];
/// A round cools to a tenth of its heat, and is 1.3 times as long as the last.
const COOLING: f64 = 0.1;
const GROWTH: f64 = 1.3;
/// Tabu search makes the best of 50 moves. With fewer, it drifts uphill.
const CANDIDATES: u32 = 50;
/// An activity that it has moved then rests for 4 to 12 of its steps.
const TENURES: std::ops::RangeInclusive<u64> = 4..=12;
/// What the score's guidance counts for, beside its cost.
const GUIDANCE: f64 = 0.5;
/// The first round takes about 20 moves for each activity.
const FIRST_MOVES_PER_ACTIVITY: u64 = 20;
/// The temperature and the penalties are set anew after this many moves.
const MOVES_PER_STAGE: u32 = 100;
/// A penalty rises by 10% after a stage in which the plan mostly broke its constraints, and otherwise
/// falls by as much.
const ADJUSTMENT: f64 = 1.1;
/// It stays within this factor of the cost of a move, either way.
const WIDEST_ADJUSTMENT: f64 = 1e4;

pub struct Walk {
    plan: Plan,
    /// Of the plan as it stands. The ruling is only kept up while the referee is strict.
    schedule: Schedule,
    score: Score,
    ruling: Ruling,
    mover: Mover,
    cooling: Cooling,
    /// How many rounds are over.
    rounds: usize,
    /// The steps of tabu search, and by activity the one until which it rests.
    steps: u64,
    rests: Vec<u64>,
    /// For the score's excess and for the ruling's violation: the cost of a unit, and in how many moves of
    /// the stage there was some.
    weights: [f64; 2],
    broken: [u32; 2],
    /// The best plan that the referee has yet to see, and the least cost of any so far.
    unseen: Option<Plan>,
    least_cost: i64,
}

impl Walk {
    pub fn new(plan: Plan, timeline: &mut Timeline) -> Self {
        let (score, shop) = (timeline.load(&plan), timeline.setting.shop);
        let length = timeline.setting.modes.iter().map(|it| it.length as f64).sum::<f64>()
            / plan.list.len() as f64;
        let slope =
            shop.costs.iter().flatten().map(|it| it.slope.unsigned_abs()).max().unwrap_or(0).max(1)
                as f64;
        Self {
            schedule: timeline.schedule.clone(),
            score,
            ruling: Ruling::default(),
            mover: Mover::new(shop),
            cooling: Cooling::new(slope * length.max(1.0)),
            rounds: 0,
            steps: 0,
            rests: vec![0; plan.list.len()],
            weights: [4.0 * slope; 2],
            broken: [0; 2],
            unseen: None,
            least_cost: i64::MAX,
            plan,
        }
    }

    /// Returns how many moves it has tried.
    pub fn run(
        &mut self,
        ticks: u64,
        timeline: &mut Timeline,
        referee: &mut Referee,
        rng: &mut Rng,
    ) -> u64 {
        let clock =
            |timeline: &Timeline, referee: &Referee| timeline.ticks() + referee.judge.ticks();
        let (end, had_solution, mut moves) =
            (clock(timeline, referee) + ticks, referee.best.is_some(), 0);
        while clock(timeline, referee) < end
            && (had_solution || (self.unseen.is_none() && referee.best.is_none()))
        {
            let started = clock(timeline, referee);
            if self.cooling.is_over() {
                self.reheat(timeline, referee, rng);
            }
            self.take_stock(timeline, referee, rng);
            if let Some(heat) = HEATS[self.rounds % HEATS.len()] {
                let temperature = self.cooling.temperature(heat, COOLING * heat);
                for _ in 0..MOVES_PER_STAGE {
                    self.mover.make_move(&self.plan, &self.schedule, timeline, rng);
                    self.decide(threshold(temperature, rng), timeline, referee, rng);
                }
            } else {
                (0..MOVES_PER_STAGE / CANDIDATES)
                    .for_each(|_| self.take_best_move(timeline, referee, rng));
            }
            moves += u64::from(MOVES_PER_STAGE);
            for (weight, broken) in self.weights.iter_mut().zip(std::mem::take(&mut self.broken)) {
                *weight *= if 2 * broken > MOVES_PER_STAGE { ADJUSTMENT } else { 1.0 / ADJUSTMENT };
                *weight = weight.clamp(
                    self.cooling.scale / WIDEST_ADJUSTMENT,
                    self.cooling.scale * WIDEST_ADJUSTMENT,
                );
            }
            self.cooling.done += clock(timeline, referee) - started;
        }
        self.unseen.take().and_then(|it| referee.review(&it, timeline, rng));
        moves
    }

    fn reheat(&mut self, timeline: &mut Timeline, referee: &mut Referee, rng: &mut Rng) {
        self.unseen.take().and_then(|it| referee.review(&it, timeline, rng));
        if let Some(Approved { plan, decisions, .. }) = &referee.best {
            self.plan.clone_from(plan);
            referee.judge.load(&decisions.clone());
        }
        let count = self.plan.list.len() as u64;
        self.rounds += usize::from(self.cooling.done > 0);
        // Tabu search chooses its moves without the referee.
        self.rounds += usize::from(referee.is_strict && HEATS[self.rounds % HEATS.len()].is_none());
        self.cooling.reheat(GROWTH, FIRST_MOVES_PER_ACTIVITY * count * count);
    }

    /// Sorts the list by the starts, so that an activity which changes its machine keeps about its time.
    fn take_stock(&mut self, timeline: &mut Timeline, referee: &mut Referee, rng: &mut Rng) {
        timeline.load(&self.plan);
        self.mover
            .editor
            .sort(&mut self.plan.list, 0, timeline.setting.shop, |it| timeline.schedule.starts[it]);
        self.score = timeline.build(&self.plan.list);
        if referee.is_strict {
            referee.write(timeline);
            self.ruling = referee.judge.rule(self.weights[1], rng);
            referee.judge.keep();
        }
        self.schedule.clone_from(&timeline.schedule);
    }

    /// One step of tabu search. An activity that rests may still move, for the best plan so far.
    fn take_best_move(&mut self, timeline: &mut Timeline, referee: &mut Referee, rng: &mut Rng) {
        let (mut best, mut lowest) = (None, f64::INFINITY);
        self.steps += 1;
        for _ in 0..CANDIDATES {
            if let Some(activity) = self.mover.make_move(&self.plan, &self.schedule, timeline, rng)
            {
                let score = timeline.build(&self.mover.list);
                let total = score.cost as f64
                    + GUIDANCE * score.guidance
                    + self.weights[0] * score.excess as f64;
                let is_free = self.rests[activity as usize] < self.steps
                    || score.rank() < (0, self.least_cost);
                if total < lowest && is_free && timeline.schedule.starts != self.schedule.starts {
                    let plan = Plan {
                        values: timeline.setting.values.clone(),
                        list: self.mover.list.clone(),
                    };
                    (best, lowest) = (Some((activity, plan)), total);
                }
            }
            timeline.setting.undo();
        }
        if let Some((activity, Plan { values, list })) = best {
            self.rests[activity as usize] = self.steps + rng.u64(TENURES);
            timeline.setting.load(&values);
            (self.plan.values, self.mover.list) = (values, list);
            self.decide(f64::INFINITY, timeline, referee, rng);
            self.broken[0] += (CANDIDATES - 1) * u32::from(self.score.excess > 0);
        }
    }

    /// Keeps the move if its score rises by at most the threshold.
    fn decide(
        &mut self,
        threshold: f64,
        timeline: &mut Timeline,
        referee: &mut Referee,
        rng: &mut Rng,
    ) {
        let (old, score) = (self.score, timeline.build(&self.mover.list));
        let guidance = GUIDANCE * (score.guidance - old.guidance);
        let surcharge = self.weights[0] * (score.excess - old.excess) as f64;
        let (mut rise, mut ruling) = (score.cost as f64 - old.cost as f64 + guidance, None);
        let is_hopeless =
            rise + surcharge > threshold && referee.knows_cost && self.ruling.violation == 0;
        let mut total = rise + surcharge;
        if !referee.is_strict {
            if score.excess == 0 && score.cost < self.least_cost {
                let plan =
                    Plan { values: timeline.setting.values.clone(), list: self.mover.list.clone() };
                (self.least_cost, self.unseen) = (score.cost, Some(plan));
            }
        } else if !is_hopeless {
            referee.write(timeline);
            let new = *ruling.insert(referee.judge.rule(self.weights[1], rng));
            referee.note(&self.mover.list, timeline, score, new);
            rise = new.cost as f64 - self.ruling.cost as f64 + guidance;
            total =
                rise + surcharge + self.weights[1] * (new.violation - self.ruling.violation) as f64;
        }
        self.cooling.sample(rise);
        if total <= threshold {
            std::mem::swap(&mut self.plan.list, &mut self.mover.list);
            std::mem::swap(&mut self.schedule, &mut timeline.schedule);
            let setting = &mut timeline.setting;
            setting
                .changed
                .drain(..)
                .for_each(|it| self.plan.values[it.0 as usize] = setting.values[it.0 as usize]);
            ruling.inspect(|_| referee.judge.keep());
            (self.score, self.ruling) = (score, ruling.unwrap_or(self.ruling));
        } else {
            timeline.setting.undo();
            ruling.inspect(|_| referee.judge.undo());
        }
        self.broken[0] += u32::from(self.score.excess > 0);
        self.broken[1] += u32::from(self.ruling.violation > 0);
    }
}
