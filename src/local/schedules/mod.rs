//! Local search on schedules.
//!
//! A **plan** is a value for each key, and a `list` of the activities in which each comes after its
//! predecessors. A `timeline` starts each in turn as early as it can. The first plans come from `dispatch`.
//!
//! Two kinds of shop have a specialist, which breeds a `population` of plans: `tabu` search for the
//! makespan on machines, and `justification` for that of a project with capacities. A `walk` takes
//! any shop, and any cost. The `referee` keeps in force all that wasn't recognised.

mod dispatch;
mod graph;
mod justification;
mod list;
mod moves;
mod neighbourhood;
mod population;
mod profile;
mod referee;
mod setting;
mod tabu;
#[cfg(test)]
mod tests;
mod timeline;
mod walk;

use fastrand::Rng;
use hashbrown::HashMap;

use super::landscape::Landscape;
use super::search::Method;
use crate::model::Assignment;
use crate::structure::flow::Node;
use justification::Justification;
use population::{Breeder, Population};
use referee::Referee;
use tabu::Tabu;
#[cfg(test)]
pub use tests::check_schedules;
use timeline::{Plan, Timeline};
use walk::Walk;

/// The first plans are dispatched with these urgencies, from first come first served to by due date.
const URGENCIES: [f64; 4] = [0.1, 0.3, 0.6, 1.0];

/// A specialist keeps at least one turn in 8.
const MOST_HALVINGS: u32 = 3;

pub struct Scheduling<'a> {
    landscape: &'a Landscape,
    timeline: Timeline<'a>,
    referee: Referee<'a>,
    walk: Walk,
    specialist: Option<(Box<dyn Breeder + 'a>, Population)>,
    /// A specialist ignores deadlines, and all that wasn't recognised. Each plan of its own in a row that is
    /// refused halves its part of the turns.
    refusals: u32,
    turns: u64,
    rng: Rng,
}

impl Scheduling<'_> {
    fn ticks(&self) -> u64 {
        self.timeline.ticks() + self.referee.judge.ticks()
    }

    /// Returns the moves, or `None` if it isn't the specialist's turn.
    fn breed(&mut self, ticks: u64) -> Option<u64> {
        let Self { timeline, referee, rng, .. } = self;
        let is_due =
            referee.knows_cost && self.turns.is_multiple_of(1 << self.refusals.min(MOST_HALVINGS));
        let (breeder, population) = self.specialist.as_mut().filter(|_| is_due)?;
        let moves = breeder.run(timeline.ticks() + ticks, population, timeline, rng);
        if let Some(plan) = population.take_news() {
            let is_approved =
                referee.review(&plan, timeline, rng).is_some_and(|it| it.violation == 0);
            self.refusals = if is_approved { 0 } else { self.refusals + 1 };
        }
        Some(moves)
    }
}

impl<'a> Method<'a> for Scheduling<'a> {
    fn applies(landscape: &Landscape) -> bool {
        landscape.shop.is_some()
    }

    fn new(landscape: &'a Landscape, mut rng: Rng) -> Self {
        let shop = landscape.shop.as_ref().expect("the method applies");
        let (mut timeline, mut referee) = (Timeline::new(shop), Referee::new(landscape, shop));
        let plans = URGENCIES.map(|urgency| {
            let plan = dispatch::dispatch(urgency, 0.0, &mut timeline, &mut rng);
            (timeline.load(&plan).rank(), plan)
        });
        let (_, first) = plans.into_iter().min_by_key(|it| it.0).expect("there are urgencies");
        referee.review(&first, &mut timeline, &mut rng);
        let specialist: Option<(Box<dyn Breeder>, _)> = match Tabu::new(shop, &first) {
            Some(it) => Some((Box::new(it), Population::new(tabu::FIRST_SIZE))),
            None => Justification::new(shop)
                .map(|it| (Box::new(it) as _, Population::new(justification::FIRST_SIZE))),
        };
        let walk = Walk::new(first, &mut timeline);
        Self { landscape, timeline, referee, walk, specialist, refusals: 0, turns: 0, rng }
    }

    fn adopt(&mut self, _: &Assignment, decisions: Vec<i64>, cost: i64) {
        let nodes = self.landscape.flow.decisions.iter().map(|it| it.node);
        let by_node = HashMap::<Node, i64>::from_iter(nodes.zip(decisions.iter().copied()));
        let shop = self.timeline.setting.shop;
        let (values, starts) = shop.read(|it| by_node[&it]);
        let plan = Plan { values, list: list::by_priority(shop, &starts) };
        self.specialist.iter_mut().for_each(|it| it.0.hear_of(&plan));
        self.referee.adopt(plan, decisions, cost);
    }

    fn run(&mut self, ticks: u64) -> (u64, u64) {
        let started = self.ticks();
        let moves = self.breed(ticks);
        let Self { walk, timeline, referee, rng, .. } = self;
        let moves = moves.unwrap_or_else(|| walk.run(ticks, timeline, referee, rng));
        self.turns += 1;
        (self.ticks() - started, moves)
    }

    fn best(&self) -> Option<(&[i64], i64)> {
        self.referee.best.as_ref().map(|it| (&it.decisions[..], it.cost))
    }
}
