//! Tabu search for the makespan on machines.
//!
//! Each iteration makes the best move of the `neighbourhood`, and bans undoing it for a while. Each
//! **descent** starts halfway between two members of the population.

use fastrand::Rng;

use super::dispatch::dispatch;
use super::graph::{Graph, NO_MACHINE};
use super::list::by_priority;
use super::neighbourhood::{BAN_BITS, Move, Neighbourhood, hash, hash_of_mode};
use super::population::{Breeder, Member, Population, Size};
use super::setting::Setting;
use super::timeline::{Plan, Timeline};
use crate::structure::shops::Shop;

/// A move can't be undone for 4 to 10 iterations. Shorter bans let it circle, and longer ones forbid nearly
/// every long move.
const TENURES: std::ops::RangeInclusive<u64> = 4..=10;
/// A descent ends after 20 iterations for each activity without a better plan.
const PATIENCE: u64 = 20;
/// The first epoch has about 20 descents.
pub const FIRST_SIZE: Size = Size { members: 3.0, generations: 6.0 };
/// Its members are dispatched with a noise of 4 activities' lengths.
const NOISE: f64 = 4.0;

pub struct Tabu<'a> {
    graph: Graph<'a>,
    /// By hash: the iteration until which an order of two activities, or a mode, may not come back.
    bans: Vec<u64>,
    iteration: u64,
    /// The best of the descent that is under way, and when that was found.
    best: Option<(Member, u64)>,
    /// The plan that the next descent starts from.
    next: Option<Plan>,
    /// The critical path, from its end.
    path: Vec<u32>,
}

impl<'a> Tabu<'a> {
    /// `None` if the shop doesn't suit it.
    pub fn new(shop: &'a Shop, first: &Plan) -> Option<Self> {
        let mut modes = shop.activities.iter().flat_map(|it| &it.modes);
        let suits = shop.is_for_makespan()
            && (shop.pools.is_empty() && shop.backward.is_empty() && shop.budgets.is_empty())
            && modes.all(|it| it.slots.len() <= 1 && it.breaks.is_empty())
            && shop.keys.iter().all(|it| it.links.is_empty() && it.activities.len() <= 1)
            && shop.activities.iter().all(|it| it.keys.len() <= 1);
        suits.then(|| Self {
            graph: Graph::new(Setting::new(shop)),
            bans: vec![0; 1 << BAN_BITS],
            iteration: 0,
            best: None,
            next: Some(first.clone()),
            path: Vec::new(),
        })
    }

    /// One of the critical paths, at random.
    fn find_path(&mut self, rng: &mut Rng) {
        let (graph, makespan) = (&self.graph, self.graph.makespan());
        let pick = |chosen: Option<u32>, it: u32, rng: &mut Rng| {
            chosen.filter(|_| rng.bool()).or(Some(it))
        };
        let mut next = graph
            .finals
            .iter()
            .filter(|&&it| graph.finish(it) == makespan)
            .fold(None, |chosen, &it| pick(chosen, it, rng));
        self.path.clear();
        while let Some(activity) = next {
            self.path.push(activity);
            let end = &graph.sides[0][activity as usize];
            let tight = end
                .arcs
                .iter()
                .chain([&end.neighbour])
                .filter(|it| graph.path(0, it.0) + it.1 == end.path);
            next = tight.fold(None, |chosen, it| pick(chosen, it.0, rng));
        }
    }

    /// Makes the best move. Returns `None` if there is none, which means that the plan is optimal for its modes.
    fn iterate(&mut self, aspiration: i64, rng: &mut Rng) -> Option<()> {
        self.iteration += 1;
        self.find_path(rng);
        let Self { graph, path, bans, iteration, .. } = self;
        let (best, work) =
            Neighbourhood { graph, path, bans, iteration: *iteration }.best_move(aspiration, rng);
        graph.work += work as u64;
        let Move { activity, value, place } = best?;
        let (graph, until) = (&mut self.graph, self.iteration + rng.u64(TENURES));
        let from = graph.places[activity as usize];
        if let Some((key, value)) = value {
            let until = until + rng.u64(..=self.path.len() as u64 / 10);
            self.bans[hash_of_mode(activity, graph.setting.values[key as usize])] = until;
            self.bans[hash_of_mode(activity, value)] = until;
        } else if graph.slots[activity as usize].machine != NO_MACHINE {
            let sequence = &graph.sequences[graph.slots[activity as usize].machine as usize];
            sequence[from.min(place)..from]
                .iter()
                .for_each(|&it| self.bans[hash(it, activity)] = until);
            sequence[from..=from.max(place)]
                .iter()
                .for_each(|&it| self.bans[hash(activity, it)] = until);
        }
        graph.relocate(activity, value, place);
        Some(())
    }

    fn member(&self) -> Member {
        Member {
            plan: self.graph.plan(),
            starts: self.graph.heads(),
            rank: (0, self.graph.makespan()),
        }
    }
}

/// Each activity starts at about the mean of its two starts, in the mode of either parent.
fn blend(shop: &Shop, [father, mother]: [&Member; 2], rng: &mut Rng) -> Plan {
    let part = 0.3 + 0.4 * rng.f64();
    let starts =
        father.starts.iter().zip(&mother.starts).map(|(&a, &b)| a + (part * (b - a) as f64) as i64);
    let list = by_priority(shop, &Vec::from_iter(starts));
    let values = father
        .plan
        .values
        .iter()
        .zip(&mother.plan.values)
        .map(|(&a, &b)| if rng.f64() < part { b } else { a });
    Plan { values: values.collect(), list }
}

impl Breeder for Tabu<'_> {
    fn hear_of(&mut self, plan: &Plan) {
        self.next = Some(plan.clone());
    }

    fn run(
        &mut self,
        end: u64,
        population: &mut Population,
        timeline: &mut Timeline,
        rng: &mut Rng,
    ) -> u64 {
        let (first, shop) = (self.iteration, self.graph.setting.shop);
        let patience = PATIENCE * shop.activities.len() as u64;
        while timeline.ticks() < end {
            match &self.best {
                None => {
                    let child = self
                        .next
                        .take()
                        .or_else(|| Some(blend(shop, population.parents(rng)?, rng)));
                    self.graph.load(
                        &child.unwrap_or_else(|| dispatch(rng.f64() / 2.0, NOISE, timeline, rng)),
                    );
                    self.best = Some((self.member(), self.iteration));
                }
                Some((best, found)) => {
                    let (makespan, is_patient) = (best.rank.1, self.iteration < found + patience);
                    if !is_patient || self.iterate(makespan, rng).is_none() {
                        timeline.work += self.best.take().map_or(0, |it| population.admit(it.0));
                    } else if self.graph.makespan() < makespan {
                        self.best = Some((self.member(), self.iteration));
                        self.graph.work += shop.activities.len() as u64;
                    }
                }
            }
            timeline.work += std::mem::take(&mut self.graph.work);
        }
        self.best.iter().for_each(|it| population.note(it.0.rank, || it.0.plan.clone()));
        self.iteration - first
    }
}
