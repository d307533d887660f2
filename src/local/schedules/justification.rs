//! A genetic algorithm on lists, for the makespan of a project with capacities.
//!
//! A child takes a stretch of time from one parent, and the order of the rest from the other. It is then
//! **justified**: all activities are pushed to the right in the order of their ends, and back to the left
//! in the order of their starts, which never lengthens it (Valls, Ballestín and Quintanilla,
//! *Justification and RCPSP: A Technique That Pays*).

use fastrand::Rng;

use super::dispatch::dispatch;
use super::list::Editor;
use super::population::{Breeder, Member, Population, Size};
use super::timeline::{Plan, Timeline};
use crate::structure::shops::Shop;

/// The stretch has 10% to 40% of the activities. With longer ones, the child is nearly its father.
const SHORTEST_STRETCH: f64 = 0.1;
const LONGEST_STRETCH: f64 = 0.4;
/// After each random shift, another follows with this chance. Justification undoes most of them, so with
/// fewer the population settles too soon.
const MUTATION: f64 = 0.6;
/// The first epoch takes about 1,000 children.
pub const FIRST_SIZE: Size = Size { members: 24.0, generations: 40.0 };
/// Its members are dispatched with a noise of up to 8 activities' lengths.
const NOISE: f64 = 8.0;

pub struct Justification {
    editor: Editor,
    /// By activity: which of a child's three parts it is in.
    parts: Vec<u8>,
    /// A plan from elsewhere, which is the next child.
    stranger: Option<Plan>,
}

impl Justification {
    /// `None` if the shop doesn't suit it.
    pub fn new(shop: &Shop) -> Option<Self> {
        let parts = vec![0; shop.activities.len()];
        (shop.is_for_makespan() && !shop.pools.is_empty()).then(|| Self {
            editor: Editor::new(shop),
            parts,
            stranger: None,
        })
    }

    fn cross(
        &mut self,
        [father, mother]: [&Member; 2],
        timeline: &mut Timeline,
        rng: &mut Rng,
    ) -> Vec<u32> {
        let (count, setting) = (father.plan.list.len(), &mut timeline.setting);
        let length = (count as f64
            * (SHORTEST_STRETCH + (LONGEST_STRETCH - SHORTEST_STRETCH) * rng.f64()))
            as usize;
        let first = rng
            .usize(..=count + length / 2 * 2 - length)
            .saturating_sub(length / 2)
            .min(count - length);
        let stretch = &father.plan.list[first..first + length];
        let part = |at: usize| u8::from(at >= first) + u8::from(at >= first + length);
        father
            .plan
            .list
            .iter()
            .enumerate()
            .for_each(|(at, &it)| self.parts[it as usize] = part(at));
        let parts = &self.parts;
        let of_mother = |part: u8| {
            mother.plan.list.iter().copied().filter(move |&it| parts[it as usize] == part)
        };
        let mut list = Vec::with_capacity(count);
        list.extend(of_mother(0).chain(stretch.iter().copied()).chain(of_mother(2)));
        setting.load(&mother.plan.values);
        if !setting.values.is_empty() {
            let keys = stretch.iter().flat_map(|&it| &setting.shop.activities[it as usize].keys);
            keys.for_each(|it| setting.set(it.0, father.plan.values[it.0 as usize]));
            while rng.bool() {
                setting.change(rng.u32(..setting.values.len() as u32), rng);
            }
        }
        while rng.f64() < MUTATION {
            let (from, distance) = (rng.usize(..count), rng.usize(1..=count / 4));
            let to = if rng.bool() {
                from.saturating_sub(distance)
            } else {
                (from + distance).min(count - 1)
            };
            self.editor.shift(&mut list, [from, to], false, setting);
        }
        timeline.work += 3 * count as u64;
        list
    }

    /// The timeline must have the child's modes.
    fn justify(&mut self, mut list: Vec<u32>, timeline: &mut Timeline) -> Member {
        let shop = timeline.setting.shop;
        timeline.build(&list);
        list.reverse();
        self.editor.sort(&mut list, 1, shop, |it| {
            -timeline.schedule.starts[it] - timeline.setting.modes[it].length
        });
        timeline.build_backwards(&list);
        list.reverse();
        self.editor.sort(&mut list, 0, shop, |it| -timeline.schedule.starts[it]);
        let rank = timeline.build(&list).rank();
        self.editor.sort(&mut list, 0, shop, |it| timeline.schedule.starts[it]);
        timeline.work += 24 * list.len() as u64;
        Member {
            plan: Plan { values: timeline.setting.values.clone(), list },
            starts: timeline.schedule.starts.clone(),
            rank,
        }
    }
}

impl Breeder for Justification {
    fn hear_of(&mut self, plan: &Plan) {
        self.stranger = Some(plan.clone());
    }

    fn run(
        &mut self,
        end: u64,
        population: &mut Population,
        timeline: &mut Timeline,
        rng: &mut Rng,
    ) -> u64 {
        let mut children = 0;
        while timeline.ticks() < end {
            let list = match (self.stranger.take(), population.parents(rng)) {
                (Some(plan), _) => {
                    timeline.setting.load(&plan.values);
                    plan.list
                }
                (None, Some(parents)) => self.cross(parents, timeline, rng),
                (None, None) => {
                    dispatch(0.5 + rng.f64() / 2.0, NOISE * rng.f64(), timeline, rng).list
                }
            };
            let child = self.justify(list, timeline);
            timeline.work += population.admit(child);
            children += 1;
        }
        children
    }
}
