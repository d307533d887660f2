//! Turning rules on times into activities.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use smallvec::{SmallVec, smallvec};

use super::activities::{Activity, Mode, Order, Precedence};
use super::costs::Loose;
use super::keys::{Guard, Key};
use super::reader::Reader;
use super::rules::{Lag, Occupation, Rules};
use super::{FAR, Obstacle};
use crate::graph::UnionFind;
use crate::model::IntSet;
use crate::structure::flow::Node;

/// An activity may have 256 modes, and the precedences together 4 million lags, which take 32 MB.
const MOST_MODES: usize = 256;
const MOST_LAGS: usize = 1 << 22;

/// An activity, and one of its modes.
pub type Way = (u32, u32);

/// A shop in the making.
pub struct Drawing {
    pub activities: Vec<Activity>,
    pub precedences: Vec<Precedence>,
    pub orders: Vec<Order>,
    /// If the first way goes before the second, their starts are this far apart. One of them must.
    pub conflicts: Vec<([Way; 2], i64)>,
    pub unread: usize,
    /// By time: its activity, and its position there.
    places: HashMap<Node, (usize, usize)>,
    /// By key: how many values it has.
    sizes: Vec<usize>,
}

/// The rules that concern one activity alone.
#[derive(Default)]
struct Own<'a> {
    occupations: Vec<(&'a Guard, Occupation)>,
    equations: Vec<(&'a Guard, Lag)>,
    exclusions: Vec<(&'a Guard, (Node, i64, i64))>,
}

impl Drawing {
    pub fn new(reader: &Reader, rules: &mut Rules, costs: &[Vec<Loose>]) -> Result<Self, Obstacle> {
        let mut drawing = Self::with_activities(reader, rules, costs);
        drawing.turn_orders_into_disjunctions(&reader.keys, rules, costs);
        let mut own = Vec::from_iter(drawing.activities.iter().map(|_| Own::default()));
        let of = |time: &Node| drawing.places[time].0;
        for (guard, it) in &rules.occupations {
            it.time.inspect(|time| own[of(time)].occupations.push((guard, *it)));
        }
        rules
            .equations
            .iter()
            .for_each(|(guard, it)| own[of(&it.earlier)].equations.push((guard, *it)));
        rules
            .exclusions
            .iter()
            .for_each(|(guard, it)| own[of(&it.0)].exclusions.push((guard, *it)));
        drawing.share_out_keys(&own, rules)?;
        let domains =
            HashMap::from_iter(reader.flow.decisions.iter().map(|it| (it.node, &it.domain)));
        for (number, own) in own.iter().enumerate() {
            for mode in 0..drawing.activities[number].modes.len() {
                drawing.activities[number].modes[mode] = drawing.mode(number, mode, own, &domains);
            }
        }
        drawing.add_precedences(rules)?;
        drawing.add_conflicts(rules);
        Ok(drawing)
    }

    /// Times belong together if an equation ties them, or if one key chooses between their tasks.
    fn with_activities(reader: &Reader, rules: &Rules, costs: &[Vec<Loose>]) -> Self {
        let mut groups = UnionFind::new(reader.flow.formulas.len());
        rules
            .equations
            .iter()
            .for_each(|it| _ = groups.join(it.1.earlier.index(), it.1.later.index()));
        // By key and group: the values for which it has a task.
        let mut uses = BTreeMap::<u32, BTreeMap<usize, u64>>::new();
        for (guard, occupation) in &rules.occupations {
            if let (&[(key, set)], Some(time)) = (&guard[..], occupation.time) {
                *uses.entry(key).or_default().entry(groups.find(time.index())).or_default() |= set;
            }
        }
        for sets in uses.values() {
            if sets.values().try_fold(0, |all, it| (all & it == 0).then_some(all | it)).is_some() {
                sets.keys().copied().reduce(|a, b| groups.join(a, b));
            }
        }
        let pairs = rules
            .lags
            .iter()
            .chain(&rules.equations)
            .map(|it| &it.1)
            .chain(rules.disjunctions.iter().flat_map(|it| &it.1));
        let mut times = Vec::from_iter(pairs.flat_map(|it| [it.earlier, it.later]));
        times.extend(rules.occupations.iter().filter_map(|it| it.1.time));
        times.extend(
            rules
                .exclusions
                .iter()
                .map(|it| it.1.0)
                .chain(costs.iter().flatten().filter_map(|it| it.1)),
        );
        times.sort_unstable();
        times.dedup();
        let (mut activities, mut places, mut numbers) =
            (Vec::new(), HashMap::new(), HashMap::new());
        for time in times {
            let number = *numbers.entry(groups.find(time.index())).or_insert_with(|| {
                let (times, keys, neighbours) = Default::default();
                activities.push(Activity { times, keys, modes: vec![Mode::default()], neighbours });
                activities.len() - 1
            });
            places.insert(time, (number, activities[number].times.len()));
            activities[number].times.push(time);
        }
        let (precedences, orders, conflicts) = Default::default();
        let sizes = reader.keys.iter().map(|it| it.values.len()).collect();
        Self { activities, precedences, orders, conflicts, unread: 0, places, sizes }
    }

    pub fn place_of(&self, time: Node) -> (usize, usize) {
        self.places[&time]
    }

    fn ends(&self, lag: &Lag) -> [usize; 2] {
        [lag.earlier, lag.later].map(|it| self.places[&it].0)
    }

    /// A Boolean that does nothing but put one of two activities first is no choice of a mode.
    fn turn_orders_into_disjunctions(
        &mut self,
        keys: &[Key],
        rules: &mut Rules,
        costs: &[Vec<Loose>],
    ) {
        let mut lags_of = vec![Vec::new(); keys.len()];
        for (number, (guard, _)) in rules.lags.iter().enumerate() {
            guard
                .iter()
                .filter(|it| self.sizes[it.0 as usize] == 2)
                .for_each(|it| lags_of[it.0 as usize].push((number, it.1)));
        }
        let guards =
            rules.occupations.iter().map(|it| &it.0).chain(rules.equations.iter().map(|it| &it.0));
        let guards = guards
            .chain(rules.disjunctions.iter().map(|it| &it.0))
            .chain(costs.iter().flatten().map(|it| &it.0.guard));
        guards.flatten().for_each(|it| lags_of[it.0 as usize].clear());
        let (mut is_order, mut is_replaced) =
            (vec![false; keys.len()], vec![false; rules.lags.len()]);
        for (key, lags) in (0..).zip(&lags_of) {
            // A big M leaves a far lower lag the other way.
            let longest = |set: u64| {
                lags.iter()
                    .filter(|it| it.1 == set)
                    .map(|it| rules.lags[it.0].1)
                    .max_by_key(|it| it.lag)
            };
            let (Some(first), Some(second)) = (longest(1), longest(2)) else { continue };
            let [a, b] = self.ends(&first);
            if a == b
                || self.ends(&second) != [b, a]
                || lags.iter().any(|it| ![[a, b], [b, a]].contains(&self.ends(&rules.lags[it.0].1)))
            {
                continue;
            }
            for &(number, set) in lags {
                let (guard, lag) = &rules.lags[number];
                // Such a disjunction has one side. The other is a rule of its own, and may have another guard.
                if self.ends(lag) == if set == 1 { [a, b] } else { [b, a] } {
                    rules
                        .sides
                        .push((guard.iter().copied().filter(|it| it.0 != key).collect(), *lag));
                }
                is_replaced[number] = true;
            }
            let Key { node, values, .. } = &keys[key as usize];
            self.orders.push(Order {
                node: *node,
                activities: [a as u32, b as u32],
                values: [values[0], values[1]],
            });
            is_order[key as usize] = true;
        }
        let mut is_replaced = is_replaced.into_iter();
        rules.lags.retain(|_| is_replaced.next() == Some(false));
        let has_no_order = |guard: &[(u32, u64)]| guard.iter().all(|it| !is_order[it.0 as usize]);
        rules.refusals.retain(|it| has_no_order(it));
        rules.exclusions.retain(|it| has_no_order(&it.0));
        rules.budgets.retain(|it| it.terms.iter().all(|it| has_no_order(&[it.0])));
        for (guard, sides) in rules.disjunctions.drain(..) {
            let [a, b] = self.ends(&sides[0]);
            match self.ends(&sides[1]) == [b, a] && a != b {
                true => rules.sides.extend(sides.map(|it| (guard.clone(), it))),
                false => self.unread += 1,
            }
        }
    }

    /// Every key that a rule depends on has to be part of the mode of one of its activities. Of two, it
    /// goes to the one that has more rules with it.
    fn share_out_keys(&mut self, own: &[Own], rules: &Rules) -> Result<(), Obstacle> {
        for (number, Own { occupations, equations, exclusions }) in own.iter().enumerate() {
            let guards = occupations
                .iter()
                .map(|it| it.0)
                .chain(equations.iter().map(|it| it.0))
                .chain(exclusions.iter().map(|it| it.0));
            guards.flatten().try_for_each(|it| self.give_key(number, it.0))?;
        }
        let pairs = rules.sides.iter().chain(&rules.lags);
        let mut open = Vec::from_iter(
            pairs.flat_map(|(guard, lag)| guard.iter().map(|it| (it.0, self.ends(lag)))),
        );
        open.retain(|&(key, ends)| !self.either_has(ends, key));
        let mut counts = HashMap::<_, u32>::new();
        open.iter()
            .flat_map(|&(key, ends)| ends.map(|it| (key, it)))
            .for_each(|it| *counts.entry(it).or_default() += 1);
        for (key, [a, b]) in open {
            if !self.either_has([a, b], key) {
                self.give_key(if counts[&(key, a)] >= counts[&(key, b)] { a } else { b }, key)?;
            }
        }
        Ok(())
    }

    fn either_has(&self, activities: [usize; 2], key: u32) -> bool {
        activities.iter().any(|&it| self.activities[it].has_key(key))
    }

    fn give_key(&mut self, activity: usize, key: u32) -> Result<(), Obstacle> {
        let activity = &mut self.activities[activity];
        if !activity.has_key(key) {
            let count = activity.modes.len() * self.sizes[key as usize];
            activity.keys.push((key, activity.modes.len()));
            activity.modes.resize(count, Mode::default());
        }
        if activity.modes.len() > MOST_MODES { Err(Obstacle::TooLarge) } else { Ok(()) }
    }

    /// Whether a mode goes with a guard, as far as its own keys say.
    fn suits(&self, activity: usize, mode: usize, guard: &Guard) -> bool {
        self.activities[activity].keys.iter().all(|&(key, stride)| {
            guard.iter().all(|it| {
                it.0 != key || it.1 >> (mode / stride % self.sizes[key as usize]) & 1 == 1
            })
        })
    }

    pub fn modes_under(&self, activity: usize, guard: &Guard) -> SmallVec<[usize; 4]> {
        (0..self.activities[activity].modes.len())
            .filter(|&it| self.suits(activity, it, guard))
            .collect()
    }

    /// A mode with its times and its window, but no resources yet.
    fn mode(
        &self,
        activity: usize,
        number: usize,
        own: &Own,
        domains: &HashMap<Node, &IntSet>,
    ) -> Mode {
        let (times, applies) =
            (&self.activities[activity].times, |guard: &Guard| self.suits(activity, number, guard));
        let values = Vec::from_iter(times.iter().map(|time| {
            let excluded = own
                .exclusions
                .iter()
                .filter(|it| it.1.0 == *time && applies(it.0))
                .map(|it| (it.1.1, it.1.2));
            let excluded = IntSet::from_ranges(excluded.chain([(i64::MIN, -FAR), (FAR, i64::MAX)]));
            domains[time].intersection(&excluded.complement())
        }));
        let position = |time: Node| self.places[&time].1;
        let tasks = own
            .occupations
            .iter()
            .filter(|it| applies(it.0))
            .filter_map(|it| Some((position(it.1.time?), -it.1.offset)));
        let movable = (0..times.len()).filter(|&it| values[it].fixed().is_none()).map(|it| (it, 0));
        let equations =
            Vec::from_iter(own.equations.iter().filter(|it| applies(it.0)).map(|it| it.1));
        let mut offsets: SmallVec<[Option<i64>; 2]> = smallvec![None; times.len()];
        for seed in tasks.chain(movable) {
            let mut open = vec![seed];
            while let Some((at, offset)) = open.pop() {
                if offsets[at].is_none() {
                    offsets[at] = Some(offset.clamp(-FAR, FAR));
                    open.extend(
                        equations
                            .iter()
                            .filter(|it| it.earlier == times[at])
                            .map(|it| (position(it.later), offset + it.lag)),
                    );
                    open.extend(
                        equations
                            .iter()
                            .filter(|it| it.later == times[at])
                            .map(|it| (position(it.earlier), offset - it.lag)),
                    );
                }
            }
        }
        let shifted = |(values, offset): (&IntSet, &Option<i64>)| {
            offset.map(|offset| {
                IntSet::from_ranges(values.ranges().iter().map(|it| (it.0 - offset, it.1 - offset)))
            })
        };
        let starts =
            values.iter().zip(&offsets).filter_map(shifted).reduce(|a, b| a.intersection(&b));
        let starts = starts.unwrap_or(IntSet::range(-FAR, FAR));
        let (release, deadline) = starts.bounds().unwrap_or((0, -1));
        Mode {
            release,
            deadline,
            breaks: starts.ranges().windows(2).map(|it| (it[0].1 + 1, it[1].0 - 1)).collect(),
            due: FAR,
            rests: values.iter().map(|it| it.fixed().unwrap_or(0)).collect(),
            offsets,
            ..Mode::default()
        }
    }

    /// The lag between two starts, for each two modes under the guard.
    fn lags_between(
        &self,
        guard: &Guard,
        lag: &Lag,
    ) -> impl Iterator<Item = ([Way; 2], i64)> + use<> {
        let [firsts, seconds] = [lag.earlier, lag.later].map(|time| {
            let (activity, position) = self.places[&time];
            let offset = |mode: usize| {
                Some((
                    (activity as u32, mode as u32),
                    self.activities[activity].modes[mode].offsets[position]?,
                ))
            };
            SmallVec::<[(Way, i64); 4]>::from_iter(
                self.modes_under(activity, guard).into_iter().filter_map(offset),
            )
        });
        let lag = lag.lag;
        firsts.into_iter().flat_map(move |a| {
            seconds
                .clone()
                .into_iter()
                .map(move |b| ([a.0, b.0], (lag + a.1 - b.1).clamp(-FAR, FAR)))
        })
    }

    fn add_precedences(&mut self, rules: &Rules) -> Result<(), Obstacle> {
        let (mut numbers, mut size) = (HashMap::new(), 0);
        for (guard, lag) in &rules.lags {
            for ([from, to], lag) in self.lags_between(guard, lag) {
                if from.0 == to.0 {
                    let mode = &mut self.activities[from.0 as usize].modes[from.1 as usize];
                    mode.deadline =
                        if from == to && lag > 0 { mode.release - 1 } else { mode.deadline };
                    continue;
                }
                let [rows, columns] =
                    [from.0, to.0].map(|it| self.activities[it as usize].modes.len());
                let number = *numbers.entry([from.0, to.0]).or_insert_with(|| {
                    size += rows * columns;
                    self.precedences.push(Precedence {
                        activities: [from.0, to.0],
                        lags: vec![-FAR; rows * columns],
                    });
                    self.precedences.len() - 1
                });
                let entry =
                    &mut self.precedences[number].lags[from.1 as usize * columns + to.1 as usize];
                *entry = lag.max(*entry);
            }
            if size > MOST_LAGS {
                return Err(Obstacle::TooLarge);
            }
        }
        Ok(())
    }

    fn add_conflicts(&mut self, rules: &Rules) {
        let sides = rules.sides.iter().flat_map(|(guard, lag)| self.lags_between(guard, lag));
        let mut conflicts = Vec::from_iter(sides.take(MOST_LAGS));
        let pairs = HashSet::<[Way; 2]>::from_iter(conflicts.iter().map(|it| it.0));
        conflicts.retain(|&([a, b], _)| pairs.contains(&[b, a]));
        self.conflicts = conflicts;
    }
}
