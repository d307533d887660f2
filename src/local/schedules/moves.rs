//! Random changes to a plan, for any shop and any cost.
//!
//! Only an activity on the **critical path** to a late one can make that earlier. So most moves pick such
//! a path, and then swap within one of its blocks on a machine, or change a mode.

use fastrand::Rng;

use super::list::Editor;
use super::timeline::{NOBODY, Plan, Schedule, Timeline};
use crate::structure::shops::Shop;

/// One move in 10 changes any key. That is what reaches the jobs that are left out.
const ANY_KEY: f64 = 0.1;
/// Of the others, 70% take a critical activity. With more, the rest of the plan never makes room.
const CRITICAL: f64 = 0.7;
/// An activity that has a choice changes its mode in 40% of its moves.
const OWN_KEY: f64 = 0.4;

pub struct Mover {
    /// The list after the move.
    pub list: Vec<u32>,
    pub editor: Editor,
    path: Vec<u32>,
}

impl Mover {
    pub fn new(shop: &Shop) -> Self {
        Self { list: Vec::new(), editor: Editor::new(shop), path: Vec::new() }
    }

    fn position(&self, activity: u32) -> usize {
        self.list.iter().position(|&it| it == activity).expect("each activity is listed")
    }

    /// An activity on the critical path to a culprit, that waits for a resource or has a choice.
    fn critical(&mut self, schedule: &Schedule, shop: &Shop, rng: &mut Rng) -> Option<u32> {
        let Schedule { causes, culprits, .. } = schedule;
        let earlier = |&it: &u32| Some(causes[it as usize].activity).filter(|&it| it != NOBODY);
        let may_move = |&it: &u32| {
            causes[it as usize].is_machine
                || !shop.activities[it as usize].keys.is_empty()
                || !shop.pools.is_empty()
        };
        self.path.clear();
        self.path
            .extend(std::iter::successors(rng.choice(culprits).copied(), earlier).filter(may_move));
        rng.choice(&self.path).copied()
    }

    /// Changes a copy of the plan's list, and the timeline's keys. Returns the activity that it has moved.
    pub fn make_move(
        &mut self,
        plan: &Plan,
        schedule: &Schedule,
        timeline: &mut Timeline,
        rng: &mut Rng,
    ) -> Option<u32> {
        let (shop, count) = (timeline.setting.shop, plan.list.len());
        self.list.clone_from(&plan.list);
        timeline.work += (count / 2 + self.path.len()) as u64;
        if !shop.keys.is_empty() && rng.f64() < ANY_KEY {
            let key = rng.usize(..shop.keys.len());
            self.change_key(key as u32, plan, schedule, timeline, rng)?;
            return shop.keys[key].activities.first().copied();
        }
        let critical = (rng.f64() < CRITICAL).then(|| self.critical(schedule, shop, rng)).flatten();
        let activity = critical.unwrap_or_else(|| rng.u32(..count as u32));
        let (cause, keys) =
            (schedule.causes[activity as usize], &shop.activities[activity as usize].keys);
        if !keys.is_empty() && rng.f64() < OWN_KEY {
            self.change_key(rng.choice(keys)?.0, plan, schedule, timeline, rng)?;
            if rng.bool() {
                return Some(activity);
            }
        } else if cause.is_machine && rng.bool() {
            let mut other = cause.activity;
            while schedule.causes[other as usize].is_machine && rng.u8(..3) == 0 {
                other = schedule.causes[other as usize].activity;
            }
            let mut ends = [activity, other].map(|it| self.position(it));
            rng.shuffle(&mut ends);
            self.editor.shift(&mut self.list, ends, rng.bool(), &timeline.setting);
            return Some(activity);
        }
        // Short distances are about as likely as long ones.
        let (from, distance) =
            (self.position(activity), (count as f64).powf(rng.f64().sqrt()) as usize);
        let to = if rng.bool() {
            from.saturating_sub(distance)
        } else {
            (from + distance).min(count - 1)
        };
        self.editor.shift(&mut self.list, [from, to], false, &timeline.setting);
        Some(activity)
    }

    /// Activities that had been left out have no place in the list that means anything. They are put in
    /// from a random time on, one after the other.
    fn change_key(
        &mut self,
        key: u32,
        plan: &Plan,
        schedule: &Schedule,
        timeline: &mut Timeline,
        rng: &mut Rng,
    ) -> Option<()> {
        let Timeline { setting, work, .. } = timeline;
        setting.change(key, rng)?;
        let shop = setting.shop;
        let is_new = |&&number: &&u32| {
            let activity = &shop.activities[number as usize];
            setting.modes[number as usize].is_busy()
                && !activity.modes[activity.mode(&plan.values)].is_busy()
        };
        let changed = setting.changed.iter().flat_map(|it| &shop.keys[it.0 as usize].activities);
        let newcomers = Vec::<u32>::from_iter(changed.filter(is_new).copied());
        if !newcomers.is_empty() {
            let (first, stretch, mut times) =
                (*rng.choice(&schedule.starts)?, 1.0 + rng.f64(), schedule.starts.clone());
            for activity in
                self.list.iter().filter(|it| newcomers.contains(it)).map(|&it| it as usize)
            {
                let earlier = shop.activities[activity].neighbours[0].iter();
                let ready = earlier.map(|it| {
                    times[it.0 as usize] + (stretch * setting.lags[it.1 as usize] as f64) as i64
                });
                times[activity] = ready.fold(first.max(setting.modes[activity].release), i64::max);
            }
            self.editor.sort(&mut self.list, 0, shop, |it| times[it]);
            *work += 4 * times.len() as u64;
        }
        Some(())
    }
}
