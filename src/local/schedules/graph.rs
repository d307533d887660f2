//! The disjunctive graph of a shop in which each activity needs at most one machine.
//!
//! An activity's **head** is the longest path to its start, and its **tail** the longest from there to the
//! end of the schedule. The two are mirror images, so they are kept as two **sides**: 0 and 1.

use smallvec::SmallVec;

use super::setting::Setting;
use super::timeline::Plan;
use crate::structure::shops::{FAR, Mode, Slot};

/// The length of a path that doesn't exist. Sums of a few of them don't overflow.
pub const NO_PATH: i64 = i64::MIN / 8;
pub const NO_MACHINE: u32 = u32::MAX;

/// An activity, as seen from one side.
#[derive(Clone)]
pub struct End {
    /// Its head or its tail.
    pub path: i64,
    /// The same without its machine.
    pub by_job: i64,
    /// The same without any other activity.
    pub floor: i64,
    /// The one next to it on its machine, and the lag between them.
    pub neighbour: (u32, i64),
    /// Those that precedences tie it to, with the lags.
    pub arcs: SmallVec<[(u32, i64); 1]>,
}

pub struct Graph<'a> {
    pub setting: Setting<'a>,
    /// By side and activity. The last is `nobody`, which stands at both ends of each machine.
    pub sides: [Vec<End>; 2],
    pub nobody: u32,
    /// By activity.
    pub slots: Vec<Slot>,
    /// By machine.
    pub sequences: Vec<Vec<u32>>,
    /// By activity: its place in its sequence.
    pub places: Vec<usize>,
    /// A topological order, and each activity's position in it.
    order: Vec<u32>,
    positions: Vec<usize>,
    /// The activities that the makespan depends on directly.
    pub finals: Vec<u32>,
    pub has_set_ups: bool,
    is_dragged: Vec<bool>,
    parts: [Vec<u32>; 2],
    pub work: u64,
}

/// A mode's tail if nothing follows it.
pub fn least_tail(mode: &Mode) -> i64 {
    if mode.due < FAR { -mode.due } else { NO_PATH }
}

impl<'a> Graph<'a> {
    pub fn new(setting: Setting<'a>) -> Self {
        let (shop, count) = (setting.shop, setting.modes.len());
        let nobody = count as u32;
        let end = End {
            path: NO_PATH,
            by_job: NO_PATH,
            floor: NO_PATH,
            neighbour: (nobody, 0),
            arcs: SmallVec::new(),
        };
        Self {
            setting,
            sides: [(); 2].map(|()| vec![end.clone(); count + 1]),
            nobody,
            slots: vec![Slot::default(); count + 1],
            sequences: vec![Vec::new(); shop.machines.len()],
            places: vec![0; count],
            order: Vec::new(),
            positions: vec![0; count],
            finals: (0..nobody)
                .filter(|&it| shop.activities[it as usize].modes.iter().any(|it| it.due < FAR))
                .collect(),
            has_set_ups: shop.machines.iter().any(|it| !it.lags.is_empty()),
            is_dragged: vec![false; count + 1],
            parts: Default::default(),
            work: 0,
        }
    }

    pub fn load(&mut self, plan: &Plan) {
        self.setting.load(&plan.values);
        self.order.clone_from(&plan.list);
        self.sequences.iter_mut().for_each(Vec::clear);
        for (position, &activity) in plan.list.iter().enumerate() {
            self.positions[activity as usize] = position;
            self.take_mode(activity);
            let length = self
                .sequences
                .get(self.slots[activity as usize].machine as usize)
                .map_or(0, Vec::len);
            self.enter(activity, length);
        }
        self.work += 20 * plan.list.len() as u64;
        self.update(0, plan.list.len() - 1);
    }

    pub fn plan(&self) -> Plan {
        Plan { values: self.setting.values.clone(), list: self.order.clone() }
    }

    pub fn heads(&self) -> Vec<i64> {
        self.sides[0][..self.order.len()].iter().map(|it| it.path).collect()
    }

    #[inline]
    pub fn path(&self, side: usize, activity: u32) -> i64 {
        self.sides[side][activity as usize].path
    }

    /// The activity at a place of a sequence, or nobody if that is beyond either end.
    #[inline]
    pub fn at(&self, sequence: &[u32], place: usize) -> u32 {
        sequence.get(place).copied().unwrap_or(self.nobody)
    }

    /// The makespan, if the schedule were to end with this activity.
    pub fn finish(&self, activity: u32) -> i64 {
        self.path(0, activity) + self.sides[1][activity as usize].floor
    }

    pub fn makespan(&self) -> i64 {
        self.finals.iter().map(|&it| self.finish(it)).max().unwrap_or(0)
    }

    /// The lag between two slots of one machine. Either may be nobody's.
    #[inline]
    pub fn lag(&self, first: &Slot, second: &Slot) -> i64 {
        match self.has_set_ups {
            true => self.setting.shop.machines[first.machine.max(second.machine) as usize]
                .lag(first, second),
            false => first.end - second.begin,
        }
    }

    /// Reads an activity's mode from the setting. It must be on no machine.
    fn take_mode(&mut self, activity: u32) {
        let (Setting { shop, modes, lags, .. }, own) = (&self.setting, activity as usize);
        self.slots[own] = modes[own]
            .slots
            .first()
            .copied()
            .unwrap_or(Slot { machine: NO_MACHINE, ..Slot::default() });
        self.sides[0][own].floor = modes[own].release;
        self.sides[1][own].floor = least_tail(modes[own]);
        for (side, neighbours) in shop.activities[own].neighbours.iter().enumerate() {
            self.sides[side][own].arcs =
                neighbours.iter().map(|it| (it.0, lags[it.1 as usize])).collect();
            self.sides[side][own].neighbour = (self.nobody, 0);
            for &(other, precedence) in neighbours {
                let mirrored = self.sides[1 - side][other as usize]
                    .arcs
                    .iter_mut()
                    .find(|it| it.0 == activity);
                mirrored.into_iter().for_each(|it| it.1 = lags[precedence as usize]);
            }
        }
    }

    fn join(&mut self, first: u32, second: u32) {
        let lag = self.lag(&self.slots[first as usize], &self.slots[second as usize]);
        self.sides[0][second as usize].neighbour = (first, lag);
        self.sides[1][first as usize].neighbour = (second, lag);
    }

    fn enter(&mut self, activity: u32, place: usize) {
        let Some(sequence) = self.sequences.get_mut(self.slots[activity as usize].machine as usize)
        else {
            return;
        };
        sequence.insert(place, activity);
        (place..sequence.len()).for_each(|it| self.places[sequence[it] as usize] = it);
        let [before, after] = [place.wrapping_sub(1), place + 1]
            .map(|it| sequence.get(it).copied().unwrap_or(self.nobody));
        self.join(before, activity);
        self.join(activity, after);
    }

    fn leave(&mut self, activity: u32) {
        let Some(sequence) = self.sequences.get_mut(self.slots[activity as usize].machine as usize)
        else {
            return;
        };
        let place = self.places[activity as usize];
        sequence.remove(place);
        (place..sequence.len()).for_each(|it| self.places[sequence[it] as usize] = it);
        let [before, after] = [0, 1].map(|side| self.sides[side][activity as usize].neighbour.0);
        self.join(before, after);
    }

    fn reseat(&mut self, activity: u32, value: Option<(u32, u8)>, place: usize) {
        self.leave(activity);
        if let Some((key, value)) = value {
            self.setting.set(key, value);
            self.take_mode(activity);
        }
        self.enter(activity, place);
    }

    /// Puts an activity at a place among the others of its machine, after giving its key a value. Returns
    /// false, and changes nothing, if that would close a cycle.
    pub fn relocate(&mut self, activity: u32, value: Option<(u32, u8)>, place: usize) -> bool {
        let (old_value, old_place) = (
            value.map(|it| (it.0, self.setting.values[it.0 as usize])),
            self.places[activity as usize],
        );
        self.reseat(activity, value, place);
        let from = self.positions[activity as usize];
        let [before, after] = [0, 1].map(|side| {
            self.positions.get(self.sides[side][activity as usize].neighbour.0 as usize).copied()
        });
        let to = before.filter(|&it| it > from).or(after.filter(|&it| it < from)).unwrap_or(from);
        if from != to && !self.reorder(from, to) {
            self.reseat(activity, old_value, old_place);
            return false;
        }
        self.update(from.min(to), from.max(to));
        true
    }

    /// Moves the activity at one position of the order beyond another, with all that must stay ahead of it.
    fn reorder(&mut self, from: usize, to: usize) -> bool {
        let position = |step: usize| if to > from { from + step } else { from - step };
        let behind = &self.sides[usize::from(to < from)];
        self.parts.iter_mut().for_each(Vec::clear);
        for step in 0..=from.abs_diff(to) {
            let activity = self.order[position(step)];
            let End { neighbour, arcs, .. } = &behind[activity as usize];
            let is_dragged = step == 0
                || arcs.iter().chain([neighbour]).any(|it| self.is_dragged[it.0 as usize]);
            self.is_dragged[activity as usize] = is_dragged;
            self.parts[usize::from(is_dragged)].push(activity);
        }
        let has_cycle = self.is_dragged[self.order[to] as usize];
        self.parts[1].iter().for_each(|&it| self.is_dragged[it as usize] = false);
        for (step, &activity) in self.parts.iter().flatten().enumerate().filter(|_| !has_cycle) {
            (self.order[position(step)], self.positions[activity as usize]) =
                (activity, position(step));
        }
        self.work += 3 * from.abs_diff(to) as u64;
        !has_cycle
    }

    /// Recomputes the heads from one position of the order on, and the tails from another back.
    fn update(&mut self, first: usize, last: usize) {
        fn extend(side: &mut [End], activity: u32) {
            let End { floor, neighbour, arcs, .. } = &side[activity as usize];
            let by_job =
                arcs.iter().map(|it| side[it.0 as usize].path + it.1).fold(*floor, i64::max);
            let path = by_job.max(side[neighbour.0 as usize].path + neighbour.1);
            (side[activity as usize].by_job, side[activity as usize].path) = (by_job, path);
        }
        self.order[first..].iter().for_each(|&it| extend(&mut self.sides[0], it));
        self.order[..=last].iter().rev().for_each(|&it| extend(&mut self.sides[1], it));
        self.work += (self.order.len() + last - first + self.finals.len()) as u64;
    }
}
