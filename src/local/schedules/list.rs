//! Lists of the activities, in which each comes after its predecessors.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::setting::Setting;
use crate::structure::shops::Shop;

/// Of those whose predecessors are listed, the one with the lowest priority is always next.
pub fn by_priority(shop: &Shop, priorities: &[i64]) -> Vec<u32> {
    let mut waiting = Vec::from_iter(shop.activities.iter().map(|it| it.neighbours[0].len()));
    let entry = |it: usize| Reverse((priorities[it], it as u32));
    let mut ready =
        BinaryHeap::from_iter((0..waiting.len()).filter(|&it| waiting[it] == 0).map(entry));
    let next = || {
        let Reverse((_, activity)) = ready.pop()?;
        for &(later, _) in &shop.activities[activity as usize].neighbours[1] {
            waiting[later as usize] -= 1;
            ready.extend((waiting[later as usize] == 0).then(|| entry(later as usize)));
        }
        Some(activity)
    };
    std::iter::from_fn(next).collect()
}

/// Moves and sorts lists, and keeps its memory from one to the next.
pub struct Editor {
    /// By activity and by machine: the last shift that has marked it.
    marks: Vec<u64>,
    machine_marks: Vec<u64>,
    shifts: u64,
    dragged: Vec<u32>,
    priorities: Vec<i64>,
    sorted: Vec<(i64, u32)>,
}

impl Editor {
    pub fn new(shop: &Shop) -> Self {
        let count = shop.activities.len();
        let (marks, machine_marks, priorities) =
            (vec![0; count], vec![0; shop.machines.len()], vec![0; count]);
        Self {
            marks,
            machine_marks,
            shifts: 0,
            dragged: Vec::new(),
            priorities,
            sorted: Vec::new(),
        }
    }

    /// Moves an activity from one position to just beyond another, with all that have to stay ahead of it.
    /// If it `keeps_orders`, those keep their places on their machines, and so drag others along.
    pub fn shift(
        &mut self,
        list: &mut [u32],
        [from, to]: [usize; 2],
        keeps_orders: bool,
        setting: &Setting,
    ) {
        self.shifts += 1;
        let side = usize::from(to > from);
        let position = |step: usize| if to > from { from + step } else { from - step };
        let mut written = 0;
        for step in 0..=from.abs_diff(to) {
            let activity = list[position(step)];
            let machines =
                setting.modes[activity as usize].slots.iter().map(|it| it.machine as usize);
            let is_queued =
                keeps_orders && machines.clone().any(|it| self.machine_marks[it] == self.shifts);
            if step == 0 || is_queued || self.marks[activity as usize] == self.shifts {
                let neighbours = &setting.shop.activities[activity as usize].neighbours[side];
                neighbours.iter().for_each(|it| self.marks[it.0 as usize] = self.shifts);
                machines.filter(|_| step > 0).for_each(|it| self.machine_marks[it] = self.shifts);
                self.dragged.push(activity);
            } else {
                list[position(written)] = activity;
                written += 1;
            }
        }
        (written..).zip(self.dragged.drain(..)).for_each(|(step, it)| list[position(step)] = it);
    }

    /// Sorts a list in which each comes after its neighbours on one side, and keeps it so.
    pub fn sort(
        &mut self,
        list: &mut [u32],
        side: usize,
        shop: &Shop,
        priority: impl Fn(usize) -> i64,
    ) {
        self.sorted.clear();
        for (&activity, position) in list.iter().zip(0..) {
            let neighbours = shop.activities[activity as usize].neighbours[side].iter();
            let own = neighbours
                .map(|it| self.priorities[it.0 as usize])
                .fold(priority(activity as usize), i64::max);
            self.priorities[activity as usize] = own;
            self.sorted.push((own, position));
        }
        self.sorted.sort_by_key(|it| it.0);
        self.dragged.extend(self.sorted.iter().map(|it| list[it.1 as usize]));
        list.iter_mut().zip(self.dragged.drain(..)).for_each(|(old, new)| *old = new);
    }
}
