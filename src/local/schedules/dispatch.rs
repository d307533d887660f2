//! A plan by dispatching: of the activities that could start next, the most pressing one does, in the
//! mode in which it ends first.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;

use super::list::by_priority;
use super::setting::Setting;
use super::timeline::{Plan, Timeline};
use crate::structure::shops::members;

/// An activity whose machine has been taken meanwhile goes back into the queue, up to 64 times on
/// average. Without a limit, thousands on one machine would take quadratic time.
const RETURNS_PER_ACTIVITY: usize = 64;

/// With an `urgency` of 0 the activity that can start first goes next, and with 1 the one that must.
/// `noise` blurs that by so many times an activity's length.
pub fn dispatch(urgency: f64, noise: f64, timeline: &mut Timeline, rng: &mut Rng) -> Plan {
    let shop = timeline.setting.shop;
    choose_short_modes(&mut timeline.setting);
    let latest = latest_starts(&timeline.setting);
    let length =
        timeline.setting.modes.iter().map(|it| it.length as f64).sum::<f64>() / latest.len() as f64;
    let pressures =
        Vec::from_iter(latest.iter().map(|&it| urgency * it as f64 + noise * length * rng.f64()));
    let priority = |activity: usize, timeline: &mut Timeline| {
        let ready = timeline.ready::<0>(activity, timeline.setting.modes[activity].release);
        timeline.work += 16;
        (pressures[activity] + (1.0 - urgency) * ready as f64) as i64
    };
    timeline.clear();
    let mut waiting = Vec::from_iter(shop.activities.iter().map(|it| it.neighbours[0].len()));
    let mut queue = BinaryHeap::from_iter(
        (0..waiting.len()).filter(|&it| waiting[it] == 0).map(|it| Reverse((i64::MIN, it))),
    );
    let (mut list, mut is_settled) = (Vec::new(), vec![false; shop.keys.len()]);
    let mut returns = RETURNS_PER_ACTIVITY * waiting.len();
    while let Some(Reverse((old, activity))) = queue.pop() {
        let keys = shop.activities[activity]
            .keys
            .iter()
            .map(|it| it.0)
            .filter(|&it| !is_settled[it as usize]);
        keys.for_each(|key| choose_first_end(key, activity, timeline));
        let new = priority(activity, timeline);
        if new > old && (old == i64::MIN || returns > 0) {
            returns = returns.saturating_sub(1);
            queue.push(Reverse((new, activity)));
            continue;
        }
        let start = earliest(activity, timeline);
        timeline.place::<0>(activity, start);
        list.push(activity as u32);
        shop.activities[activity].keys.iter().for_each(|it| is_settled[it.0 as usize] = true);
        for &(later, _) in &shop.activities[activity].neighbours[1] {
            waiting[later as usize] -= 1;
            queue.extend(
                (waiting[later as usize] == 0).then_some(Reverse((i64::MIN, later as usize))),
            );
        }
    }
    Plan { values: timeline.setting.values.clone(), list }
}

fn earliest(activity: usize, timeline: &mut Timeline) -> i64 {
    let ready = timeline.ready::<0>(activity, timeline.setting.modes[activity].release);
    timeline.fit::<0>(activity, ready)
}

/// Nothing is left out to begin with, since dispatching can't tell what that costs.
fn choose_short_modes(setting: &mut Setting) {
    // The second round mends the links to keys that were set later.
    for heeds_links in [false, true] {
        for (key, own) in (0..).zip(&setting.shop.keys) {
            let best = members(own.allowed).min_by_key(|&value| {
                setting.set(key, value);
                let modes = own.activities.iter().map(|&it| setting.modes[it as usize]);
                let idle = modes.clone().filter(|it| !it.is_busy() || !it.is_possible()).count();
                (
                    if heeds_links { setting.faults(key) } else { 0 },
                    idle,
                    modes.map(|it| it.length).sum::<i64>(),
                )
            });
            setting.set(key, best.unwrap_or(0));
        }
    }
}

fn choose_first_end(key: u32, activity: usize, timeline: &mut Timeline) {
    let best = members(timeline.setting.shop.keys[key as usize].allowed).min_by_key(|&value| {
        timeline.setting.set(key, value);
        timeline.work += 8;
        let mode = timeline.setting.modes[activity];
        // A long mode takes time from the others too, so its length counts twice.
        (
            timeline.setting.faults(key),
            !mode.is_busy(),
            earliest(activity, timeline) + 2 * mode.length,
        )
    });
    timeline.setting.set(key, best.unwrap_or(0));
}

/// By activity: the last start at which neither it nor a later one is late, if no resource is in the way.
fn latest_starts(setting: &Setting) -> Vec<i64> {
    let mut latest = Vec::from_iter(setting.modes.iter().map(|it| it.due.min(it.deadline)));
    for activity in by_priority(setting.shop, &latest).into_iter().rev().map(|it| it as usize) {
        let successors = setting.shop.activities[activity].neighbours[1].iter();
        latest[activity] = successors
            .map(|it| latest[it.0 as usize] - setting.lags[it.1 as usize])
            .fold(latest[activity], i64::min);
    }
    latest
}
