//! Simulated annealing on a plan.
//!
//! The temperature comes from what sample moves cost. Each dimension's penalty is steered so that the
//! plan keeps to it about half of the time, which lets moves cut through plans that don't. As in the
//! general search, each cooling starts from the best plan and is twice as long as the last.

use std::rc::Rc;

use fastrand::Rng;

use super::exchanges::exchange;
use super::insertion::{Inserter, Whims};
use super::neighbours::Neighbours;
use super::plan::{ByDimension, Plan, Totals, WORK_PER_TICK};
use super::referee::{Approved, Referee};
use super::ruin::ruin;
use super::warm_start::{hinted_stops, unload_until_feasible};
use crate::local::cooling::{Cooling, threshold};
use crate::local::judge::Ruling;
use crate::local::landscape::Landscape;
use crate::structure::routes::{FORBIDDEN, Routes};

/// The first cooling takes about 20 ruins for each stop.
const FIRST_TICKS_PER_STOP: u64 = 5_000;
/// The temperature and the penalties are set anew after this many ruins.
const RUINS_PER_STAGE: u32 = 50;
/// After each ruin, this many exchanges are drawn. They then take about a quarter of the time.
const EXCHANGES_PER_RUIN: u32 = 10;
/// A cooling goes from 20% of the median cost of a ruin down to a fiftieth of that. Hotter ones melt
/// more than they can rebuild, and colder ends only wait.
const HOT: f64 = 0.2;
const COLD: f64 = HOT / 50.0;
/// A penalty rises by 10% after a stage in which the plan broke its constraint over 60% of the time, and otherwise
/// falls by as much.
const ADJUSTMENT: f64 = 1.1;
/// It stays within this factor of its first value, either way.
const WIDEST_ADJUSTMENT: f64 = 1e4;
/// An insertion overlooks 1% of the places. While constraints that it can't see are broken, it sometimes
/// overlooks 30%.
const BLINK: f64 = 0.01;
const BLIND_BLINK: f64 = 0.3;
/// One ruin in 20 is rebuilt with one more vehicle.
const OPENS_FIRST: f64 = 0.05;

/// How often in a stage the plan broke a constraint, of the times that it could have.
#[derive(Clone, Copy, Default)]
struct Tally {
    broken: u32,
    total: u32,
}

pub struct Annealing<'a> {
    pub referee: Referee<'a>,
    pub neighbours: Rc<Neighbours>,
    pub rng: Rng,
    plan: Plan<'a>,
    inserter: Inserter,
    taken: Vec<u32>,
    /// Of the plan as it stands. The ruling is only kept up while the referee is strict.
    totals: Totals,
    ruling: Ruling,
    /// The cost of a unit of the ruling's violation.
    weight: f64,
    /// The best plan that the referee has yet to see, and the least cost of any so far.
    unseen: Option<Vec<Vec<u32>>>,
    least_cost: f64,
    cooling: Cooling,
    /// By dimension, and then one for the ruling.
    tallies: ByDimension<Tally>,
    first_weights: ByDimension<f64>,
}

impl<'a> Annealing<'a> {
    /// Builds the first routes by insertion, around what fits of the model's warm start.
    pub fn new(landscape: &'a Landscape, problem: &'a Routes, rng: Rng) -> Self {
        let neighbours = Rc::new(Neighbours::new(problem));
        let mut plan = Plan::new(problem, Rc::clone(&neighbours));
        plan.work += 4 * problem.places().pow(2) as u64;
        plan.leg_weight = leg_weight(problem);
        let (taken, totals, ruling, unseen, first_weights) = Default::default();
        let mut annealing = Self {
            referee: Referee::new(landscape, &plan),
            inserter: Inserter::new(&plan),
            tallies: (0..=problem.dimensions.len()).map(|_| Tally::default()).collect(),
            neighbours,
            rng,
            plan,
            taken,
            totals,
            ruling,
            weight: 1.0,
            unseen,
            least_cost: f64::INFINITY,
            cooling: Cooling::new(1.0),
            first_weights,
        };
        annealing.build(hinted_stops(landscape, problem));
        annealing
    }

    fn build(&mut self, hinted: Option<Vec<Vec<u32>>>) {
        let Self { plan, rng, .. } = self;
        let (problem, mut stops) = (plan.problem, plan.problem.stops.clone());
        // The legs to the fourth nearest stops give a first idea of what things cost.
        let legs = stops.iter().map(|&it| (it, self.neighbours.nearest[it as usize][3]));
        let mean = |value: &dyn Fn(u32, u32) -> f64| {
            let values =
                legs.clone().map(|it| value(it.0, it.1).abs()).filter(|&it| it < FORBIDDEN / 1e3);
            (values.sum::<f64>() / stops.len() as f64).max(1.0)
        };
        self.cooling.scale = plan.leg_weight * mean(&|from, to| problem.costs.get(from, to));
        self.weight = 10.0 * self.cooling.scale;
        let transits =
            problem.dimensions.iter().map(|it| mean(&|from, to| it.transit(from, to) as f64));
        self.first_weights = transits.map(|it| self.weight / it).collect();
        plan.weights = self.first_weights.iter().map(|it| it * WIDEST_ADJUSTMENT).collect();
        if let Some(hinted) = hinted {
            plan.load(&hinted);
            stops.retain(|&it| plan.spot(it).is_some() || !problem.is_optional(it));
            unload_until_feasible(plan);
            stops.retain(|&it| plan.spot(it).is_none());
        }
        Inserter::sort(&mut stops, plan, rng);
        self.inserter.insert_all(&stops, plan, Whims::default(), rng);
        plan.keep();
        plan.weights.clone_from(&self.first_weights);
        self.take_stock();
    }

    pub fn ticks(&self) -> u64 {
        self.plan.work / WORK_PER_TICK + self.referee.judge.ticks()
    }

    /// Takes a solution from elsewhere for the best. The plan goes there at the next cooling.
    pub fn adopt(&mut self, stops: Vec<Vec<u32>>, decisions: Vec<i64>, cost: i64) {
        self.referee.best = Some(Approved { stops, decisions, cost });
        self.unseen = None;
    }

    /// Goes to a plan, and shows it to the referee.
    pub fn submit(&mut self, stops: &[Vec<u32>]) {
        self.plan.load(stops);
        self.take_stock();
    }

    fn take_stock(&mut self) {
        self.totals = self.plan.totals();
        if self.totals.is_feasible() {
            self.least_cost = self.least_cost.min(self.totals.cost);
            self.ruling = self.referee.review(&self.plan, &self.totals, &mut self.rng);
        } else if self.referee.is_strict {
            self.ruling = self.referee.rule_on_all(&self.plan, &mut self.rng);
        }
    }

    /// Returns how many moves it has tried.
    pub fn run(&mut self, ticks: u64) -> u64 {
        let (end, had_solution, mut moves) = (self.ticks() + ticks, self.referee.best.is_some(), 0);
        while self.ticks() < end
            && (had_solution || (self.unseen.is_none() && self.referee.best.is_none()))
        {
            if self.cooling.is_over() {
                self.reheat();
            }
            let (started, temperature) = (self.ticks(), self.cooling.temperature(HOT, COLD));
            for _ in 0..RUINS_PER_STAGE {
                self.ruin_and_recreate(temperature);
                (0..EXCHANGES_PER_RUIN).for_each(|_| self.exchange(temperature));
            }
            moves += u64::from(RUINS_PER_STAGE * (1 + EXCHANGES_PER_RUIN));
            self.adjust_weights();
            self.cooling.done += self.ticks() - started;
        }
        if !self.referee.is_strict {
            // The plan as it stands is shown too. It may reveal a cost that the best ones have in common.
            let present = self.plan.all_stops();
            self.unseen.take().inspect(|it| self.submit(it));
            self.submit(&present);
        }
        moves
    }

    fn reheat(&mut self) {
        self.unseen.take().inspect(|it| self.submit(it));
        if let Some(Approved { stops, decisions, .. }) = &self.referee.best {
            self.plan.load(stops);
            self.referee.judge.load(&decisions.clone());
            self.take_stock();
        }
        self.cooling.reheat(2.0, FIRST_TICKS_PER_STOP * self.plan.problem.stops.len() as u64);
    }

    fn ruin_and_recreate(&mut self, temperature: f64) {
        let Self { plan, taken, rng, referee, .. } = self;
        let is_blind =
            referee.is_strict && rng.u8(..10) < if self.ruling.violation > 0 { 5 } else { 1 };
        // The part of the cost that wasn't recognised may count the vehicles, or take the longest route.
        let guess = if referee.knows_cost { 2 } else { rng.u8(..3) };
        let whims = Whims {
            blink: if is_blind { BLIND_BLINK } else { BLINK },
            opening: if guess == 0 { 100.0 * self.cooling.scale } else { 0.0 },
            opens_first: rng.f64() < OPENS_FIRST,
            crowding: if guess == 1 { plan.leg_weight * rng.f64().powi(2) } else { 0.0 },
            leaving_out: if rng.bool() { rng.f64() * self.cooling.scale } else { 0.0 },
        };
        ruin(plan, taken, rng);
        Inserter::sort(taken, plan, rng);
        self.inserter.insert_all(taken, plan, whims, rng);
        let threshold = threshold(temperature, &mut self.rng);
        let rise = self.decide(threshold);
        if rise < FORBIDDEN / 2.0 {
            self.cooling.sample(rise);
        }
        let Self { tallies, totals, .. } = self;
        let broken = totals.warps.iter().map(|&it| Some(it > 0));
        let ruled =
            (self.referee.is_strict && totals.is_feasible()).then_some(self.ruling.violation > 0);
        for (tally, is_broken) in tallies.iter_mut().zip(broken.chain([ruled])) {
            tally.broken += u32::from(is_broken == Some(true));
            tally.total += u32::from(is_broken.is_some());
        }
    }

    fn exchange(&mut self, temperature: f64) {
        let threshold = threshold(temperature, &mut self.rng);
        if exchange(&mut self.plan, threshold, &mut self.rng).is_some() {
            self.decide(threshold);
        }
    }

    /// Keeps the plan's change if its score rises by at most the threshold. Returns the rise in cost.
    fn decide(&mut self, threshold: f64) -> f64 {
        let Self { plan, referee, .. } = self;
        let totals = plan.totals();
        let surcharge = plan.surcharge(&totals) - plan.surcharge(&self.totals);
        let (mut rise, mut ruling) = (totals.cost - self.totals.cost, None);
        let is_hopeless = rise + surcharge > threshold
            && (rise > FORBIDDEN / 2.0 || (referee.knows_cost && self.ruling.violation == 0));
        let mut score = rise + surcharge;
        if !referee.is_strict {
            if totals.cost < self.least_cost && totals.is_feasible() {
                (self.least_cost, self.unseen) = (totals.cost, Some(plan.all_stops()));
            }
        } else if !is_hopeless {
            let new = *ruling.insert(referee.rule_on_change(plan, self.weight, &mut self.rng));
            referee.note(plan, &totals, new);
            if rise > -FORBIDDEN / 2.0 {
                rise = new.cost as f64 - self.ruling.cost as f64;
                score =
                    rise + surcharge + self.weight * (new.violation - self.ruling.violation) as f64;
            }
        }
        if score <= threshold {
            plan.keep();
            ruling.inspect(|_| referee.judge.keep());
            (self.totals, self.ruling) = (totals, ruling.unwrap_or(self.ruling));
        } else {
            plan.undo();
            ruling.inspect(|_| referee.judge.undo());
        }
        rise
    }

    fn adjust_weights(&mut self) {
        let weights = self.plan.weights.iter_mut().chain([&mut self.weight]);
        let firsts = self.first_weights.iter().chain([&self.cooling.scale]);
        for ((weight, first), tally) in
            weights.zip(firsts).zip(&mut self.tallies).filter(|it| it.1.total > 0)
        {
            let Tally { broken, total } = std::mem::take(tally);
            *weight *= if 5 * broken > 3 * total { ADJUSTMENT } else { 1.0 / ADJUSTMENT };
            *weight = weight.clamp(first / WIDEST_ADJUSTMENT, first * WIDEST_ADJUSTMENT);
        }
    }
}

/// Where the objective has no lengths, short routes still leave most room. They count for a part of
/// what a delay of one route does.
fn leg_weight(problem: &Routes) -> f64 {
    let weights = problem.dimensions.iter().flat_map(|it| {
        it.lateness.iter().map(|it| it.weight).chain(it.peak.as_ref().map(|it| it.weight))
    });
    let least = weights.filter(|&it| it > 0.0).reduce(f64::min).unwrap_or(1.0);
    if problem.are_costs_true { 1.0 } else { least / (1 + problem.vehicles.len()) as f64 }
}
