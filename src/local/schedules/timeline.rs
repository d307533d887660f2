//! The schedule of a plan: each activity of the list starts as early as those before it allow.
//!
//! It goes last on its machines, but may fill a gap in a pool. That is the serial generation scheme, as
//! in Kolisch and Hartmann, *Experimental Investigation of Heuristics for Resource-Constrained Project
//! Scheduling: An Update*.

use super::profile::{Packed, Packing, Profile};
use super::setting::Setting;
use crate::structure::shops::{FAR, Shop, Slot};

/// Placing an activity on a machine takes about 4 units of work, and a tick is 4.
pub const WORK_PER_TICK: u64 = 4;
/// An activity that waits too long makes its predecessor start later, and the list is placed again, up
/// to 6 times. A delay seldom travels further than that.
const MOST_PASSES: usize = 6;
pub const NOBODY: u32 = u32::MAX;

#[derive(Clone, Default)]
pub struct Plan {
    /// By key: the position of its value.
    pub values: Vec<u8>,
    pub list: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
pub struct Score {
    /// The recognised part of the objective.
    pub cost: i64,
    /// The mean of each maximum's lines. It tells apart the many plans of one makespan.
    pub guidance: f64,
    /// How far the plan is from its deadlines, its backward precedences and the keys' constraints.
    pub excess: i64,
}

/// What has kept an activity from starting sooner.
#[derive(Clone, Copy)]
pub struct Cause {
    pub activity: u32,
    pub is_machine: bool,
}

#[derive(Clone, Default)]
pub struct Schedule {
    /// These two are by activity.
    pub starts: Vec<i64>,
    pub causes: Vec<Cause>,
    /// The activities that are too late, or else those whose delay costs.
    pub culprits: Vec<u32>,
}

pub struct Timeline<'a> {
    pub setting: Setting<'a>,
    pub schedule: Schedule,
    pub work: u64,
    /// By machine: its last activity, with its start and slot.
    lasts: Vec<Option<(u32, i64, Slot)>>,
    profiles: Vec<Profile>,
    /// The same with only the fixed tasks.
    bases: Vec<Profile>,
    /// By activity and mode.
    loads: Vec<Vec<Vec<Packed>>>,
}

impl Score {
    /// The lower is the better.
    pub fn rank(self) -> (i64, i64) {
        (self.excess, self.cost)
    }
}

/// A task's beginning and end, in time that runs backwards if `SIDE` is 1.
#[inline]
fn oriented<const SIDE: usize>(begin: i64, end: i64) -> (i64, i64) {
    if SIDE == 0 { (begin, end) } else { (-end, -begin) }
}

impl<'a> Timeline<'a> {
    pub fn new(shop: &'a Shop) -> Self {
        let (packing, count) = (Packing::new(shop), shop.activities.len());
        let loads = shop
            .activities
            .iter()
            .map(|it| it.modes.iter().map(|it| packing.pack(&it.loads)).collect())
            .collect();
        let mut bases = packing.profiles.clone();
        for pool in &shop.pools {
            for load in pool
                .fixed
                .iter()
                .filter(|it| it.usage <= pool.capacity)
                .flat_map(|it| packing.pack(&[*it]))
            {
                bases[load.profile].take(load.begin, load.end, load.usages);
            }
        }
        let causes = vec![Cause { activity: NOBODY, is_machine: false }; count];
        Self {
            setting: Setting::new(shop),
            schedule: Schedule { starts: vec![0; count], causes, culprits: Vec::new() },
            work: 0,
            lasts: vec![None; shop.machines.len()],
            profiles: packing.profiles,
            bases,
            loads,
        }
    }

    pub fn ticks(&self) -> u64 {
        self.work / WORK_PER_TICK
    }

    /// Takes all activities off their resources.
    pub fn clear(&mut self) {
        self.lasts.fill(None);
        self.profiles.iter_mut().zip(&self.bases).for_each(|(it, base)| it.clone_from(base));
    }

    /// The first start from `start` on that its neighbours on one side allow, and its machines.
    #[inline]
    pub fn ready<const SIDE: usize>(&mut self, activity: usize, mut start: i64) -> i64 {
        let Self { setting: Setting { shop, modes, lags, .. }, schedule, .. } = self;
        let (neighbours, mut cause) = (
            &shop.activities[activity].neighbours[SIDE],
            Cause { activity: NOBODY, is_machine: false },
        );
        for &(other, precedence) in neighbours {
            let ready = schedule.starts[other as usize] + lags[precedence as usize];
            (start, cause.activity) =
                if ready > start { (ready, other) } else { (start, cause.activity) };
        }
        for slot in &modes[activity].slots {
            if let Some((other, other_start, last)) = &self.lasts[slot.machine as usize] {
                let (first, second) = if SIDE == 0 { (last, slot) } else { (slot, last) };
                let ready = other_start + shop.machines[slot.machine as usize].lag(first, second);
                (start, cause) = if ready > start {
                    (ready, Cause { activity: *other, is_machine: true })
                } else {
                    (start, cause)
                };
            }
        }
        schedule.causes[activity] = cause;
        self.work += 3 + neighbours.len() as u64;
        start
    }

    /// The first start from this one on that its pools have room for. Going backwards ignores breaks.
    #[inline]
    pub fn fit<const SIDE: usize>(&mut self, activity: usize, mut start: i64) -> i64 {
        let mode = self.setting.modes[activity];
        let after_breaks = |start: i64| if SIDE == 0 { mode.after_breaks(start) } else { start };
        if mode.loads.is_empty() {
            return after_breaks(start);
        }
        let loads = &self.loads[activity]
            [self.setting.shop.activities[activity].mode(&self.setting.values)];
        loop {
            let tried = after_breaks(start);
            start = tried;
            for load in loads {
                let (begin, end) = oriented::<SIDE>(load.begin, load.end);
                start = self.profiles[load.profile].first_fit(
                    start + begin,
                    end - begin,
                    load.usages,
                    &mut self.work,
                ) - begin;
            }
            if start == tried || (loads.len() == 1 && mode.breaks.is_empty()) {
                return start;
            }
        }
    }

    #[inline]
    pub fn place<const SIDE: usize>(&mut self, activity: usize, start: i64) {
        let mode = self.setting.modes[activity];
        self.schedule.starts[activity] = start;
        mode.slots.iter().for_each(|slot| {
            self.lasts[slot.machine as usize] = Some((activity as u32, start, *slot))
        });
        if !mode.loads.is_empty() {
            for load in &self.loads[activity]
                [self.setting.shop.activities[activity].mode(&self.setting.values)]
            {
                let (begin, end) = oriented::<SIDE>(load.begin, load.end);
                self.profiles[load.profile].take(start + begin, start + end, load.usages);
                self.work += 8;
            }
        }
    }

    fn place_all<const SIDE: usize>(
        &mut self,
        list: &[u32],
        release: impl Fn(&Setting, usize) -> i64,
    ) {
        for &activity in list {
            let activity = activity as usize;
            let ready = self.ready::<SIDE>(activity, release(&self.setting, activity));
            let start = self.fit::<SIDE>(activity, ready);
            self.place::<SIDE>(activity, start);
        }
    }

    /// Starts each activity as late as it can without raising the makespan, and leaves the negated starts.
    /// In this list, each comes after its successors.
    pub fn build_backwards(&mut self, list: &[u32]) {
        self.lasts.fill(None);
        self.profiles.iter_mut().for_each(Profile::clear);
        let ends = self.setting.modes.iter().filter(|it| it.due < FAR).map(|it| it.due + it.length);
        let end = ends.max().unwrap_or(0);
        self.place_all::<1>(list, |setting, it| {
            -setting.modes[it].due.min(end - setting.modes[it].length)
        });
    }

    pub fn load(&mut self, plan: &Plan) -> Score {
        self.setting.load(&plan.values);
        self.build(&plan.list)
    }

    pub fn build(&mut self, list: &[u32]) -> Score {
        self.clear();
        self.place_all::<0>(list, |setting, it| setting.modes[it].release);
        for _ in 1..MOST_PASSES {
            let mut broken = self.broken_precedences().peekable();
            if broken.peek().is_none() {
                break;
            }
            let mut releases = self.schedule.starts.clone();
            broken.for_each(|([_, to], by)| {
                releases[to] = releases[to].max(self.schedule.starts[to] + by)
            });
            self.clear();
            self.place_all::<0>(list, |_, it| releases[it]);
        }
        self.score()
    }

    /// The backward precedences that don't hold, each with how much it lacks.
    fn broken_precedences(&self) -> impl Iterator<Item = ([usize; 2], i64)> {
        self.setting.shop.backward.iter().filter_map(|&number| {
            let [from, to] =
                self.setting.shop.precedences[number as usize].activities.map(|it| it as usize);
            let lacking =
                self.schedule.starts[from] + self.setting.lag(number) - self.schedule.starts[to];
            (lacking > 0).then_some(([from, to], lacking.min(FAR)))
        })
    }

    fn score(&mut self) -> Score {
        let mut culprits = std::mem::take(&mut self.schedule.culprits);
        culprits.clear();
        let mut score = Score { excess: self.setting.excess(&mut self.work), ..Score::default() };
        let (Setting { shop, modes, values, .. }, starts) = (&self.setting, &self.schedule.starts);
        let overdue =
            (0..).zip(starts).zip(modes).map(|((it, start), mode)| (it, start - mode.deadline));
        for (activity, by) in
            overdue.filter(|it| it.1 > 0).chain(self.broken_precedences().map(|it| (it.0[0], it.1)))
        {
            score.excess = score.excess.saturating_add(by.min(FAR));
            culprits.push(activity as u32);
        }
        let is_on_time = culprits.is_empty();
        for lines in &shop.costs {
            let (mut highest, mut culprit, mut total, mut count) = (i64::MIN, None, 0.0, 0);
            for line in lines.iter().filter(|it| it.applies(values)) {
                let activity = line.activity as usize;
                let time = if line.slope == 0 {
                    0
                } else {
                    modes[activity].time(line.time, starts[activity])
                };
                let value = line.slope.saturating_mul(time).saturating_add(line.constant);
                (total, count) =
                    if line.slope > 0 { (total + value as f64, count + 1) } else { (total, count) };
                if value > highest {
                    (highest, culprit) = (value, (line.slope > 0).then_some(line.activity));
                }
            }
            score.cost = score.cost.saturating_add(highest);
            score.guidance += if count > 1 { total / f64::from(count) } else { 0.0 };
            culprits.extend(culprit.filter(|_| is_on_time));
            self.work += lines.len() as u64;
        }
        self.work += starts.len() as u64 / 2;
        self.schedule.culprits = culprits;
        score
    }
}
