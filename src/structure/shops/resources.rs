//! Machines, which take one task at a time, and pools, which have a capacity.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::FAR;
use super::activities::Mode;
use super::drawing::{Drawing, Way};
use super::rules::{Occupation, Rules};
use crate::graph::{UnionFind, cover_by_cliques};
use crate::model::IntSet;

/// A machine's table of lags takes 32 MB at this size. A larger one goes without.
const MOST_SLOTS_WITH_LAGS: usize = 2_000;

#[derive(Default)]
pub struct Machine {
    pub slots: usize,
    /// By two slots: how far apart the modes' starts must be if they follow each other, beyond what
    /// their tasks need. It is empty if there are no set-up times.
    pub lags: Vec<i64>,
}

/// A mode's task on a machine.
#[derive(Clone, Copy, Default)]
pub struct Slot {
    pub machine: u32,
    /// Among the machine's slots.
    pub number: u32,
    pub begin: i64,
    pub end: i64,
}

pub struct Pool {
    pub capacity: i64,
    /// The tasks whose times are fixed.
    pub fixed: Vec<Load>,
}

/// A task in a pool.
#[derive(Clone, Copy)]
pub struct Load {
    pub pool: usize,
    pub begin: i64,
    pub end: i64,
    pub usage: i64,
}

impl Machine {
    /// The least distance between the starts of two modes, if the second is next on this machine.
    #[inline]
    pub fn lag(&self, first: &Slot, second: &Slot) -> i64 {
        let set_up = self.lags.get(first.number as usize * self.slots + second.number as usize);
        (first.end - second.begin).max(set_up.copied().unwrap_or(i64::MIN))
    }
}

fn mode_of(drawing: &mut Drawing, way: Way) -> &mut Mode {
    &mut drawing.activities[way.0 as usize].modes[way.1 as usize]
}

fn add_slot(mode: &mut Mode, machines: &mut [Machine], (begin, end): (i64, i64)) {
    let (machine, number) = (machines.len() - 1, machines[machines.len() - 1].slots as u32);
    match mode.slots.last_mut().filter(|it| it.machine == machine as u32) {
        Some(slot) => (slot.begin, slot.end) = (slot.begin.min(begin), slot.end.max(end)),
        None => {
            mode.slots.push(Slot { machine: machine as u32, number, begin, end });
            machines[machine].slots += 1;
        }
    }
    mode.length = mode.length.max(end);
}

pub fn find(rules: &Rules, drawing: &mut Drawing) -> (Vec<Machine>, Vec<Pool>) {
    let (mut machines, mut pools) = (Vec::new(), Vec::new());
    let mut by_resource = vec![Vec::new(); rules.capacities.len()];
    rules.occupations.iter().for_each(|it| by_resource[it.1.resource].push(it));
    for (occupations, &capacity) in by_resource.iter().zip(&rules.capacities) {
        let load = |it: &Occupation, offset: i64| Load {
            pool: pools.len(),
            begin: offset + it.offset,
            end: offset + it.offset + it.duration,
            usage: it.usage,
        };
        let fixed = Vec::from_iter(
            occupations.iter().filter(|it| it.1.time.is_none()).map(|it| load(&it.1, 0)),
        );
        let mut loads = Vec::new();
        for (guard, occupation) in occupations {
            let Some((activity, position)) = occupation.time.map(|it| drawing.place_of(it)) else {
                continue;
            };
            for mode in drawing.modes_under(activity, guard) {
                let offset = drawing.activities[activity].modes[mode].offsets[position];
                loads.extend(
                    offset.map(|it| ((activity as u32, mode as u32), load(occupation, it))),
                );
            }
        }
        let is_machine = occupations.iter().all(|it| 2 * it.1.usage > capacity);
        machines.extend(is_machine.then(Machine::default));
        for (way, load) in loads {
            let mode = mode_of(drawing, way);
            if load.usage > capacity {
                mode.deadline = mode.release - 1;
            } else if is_machine {
                add_slot(mode, &mut machines, (load.begin, load.end));
                add_breaks(
                    mode,
                    fixed.iter().map(|it| (it.begin - load.end + 1, it.end - load.begin - 1)),
                );
            } else {
                mode.loads.push(load);
                mode.length = mode.length.max(load.end);
            }
        }
        pools.extend((!is_machine).then_some(Pool { capacity, fixed }));
    }
    gather_conflicts(drawing, &mut machines);
    if !pools.is_empty() {
        turn_into_pools(&mut machines, &mut pools, drawing);
    }
    (machines, pools)
}

fn add_breaks(mode: &mut Mode, breaks: impl Iterator<Item = (i64, i64)>) {
    mode.breaks = IntSet::from_ranges(breaks.chain(mode.breaks.iter().copied())).ranges().to_vec();
}

/// Makes machines of the conflicts between modes that share none yet. All conflicts then become lags.
fn gather_conflicts(drawing: &mut Drawing, machines: &mut Vec<Machine>) {
    let conflicts = std::mem::take(&mut drawing.conflicts);
    let shared = |drawing: &Drawing, ways: [Way; 2]| {
        let [first, second] =
            ways.map(|it| &drawing.activities[it.0 as usize].modes[it.1 as usize].slots);
        first.iter().find_map(|a| Some([*a, *second.iter().find(|b| b.machine == a.machine)?]))
    };
    let open =
        Vec::from_iter(conflicts.iter().copied().filter(|it| shared(drawing, it.0).is_none()));
    let mut leaving = HashMap::<Way, Vec<(Way, i64)>>::new();
    open.iter().for_each(|&([from, to], lag)| leaving.entry(from).or_default().push((to, lag)));
    for ways in cliques(open.iter().map(|it| it.0).filter(|it| it[0] < it[1]).collect()) {
        let within = |(from, way): (usize, &Way)| {
            leaving[way]
                .iter()
                .filter_map(|&(to, lag)| Some(([from, ways.binary_search(&to).ok()?], lag)))
                .collect::<Vec<_>>()
        };
        let (count, lags) = (ways.len(), Vec::from_iter(ways.iter().enumerate().flat_map(within)));
        let spans = exact_spans(count, &lags).unwrap_or_else(|| least_spans(count, &lags));
        machines.push(Machine::default());
        ways.iter()
            .zip(spans)
            .for_each(|(&way, span)| add_slot(mode_of(drawing, way), machines, span));
    }
    for (ways, lag) in conflicts {
        let Some([first, second]) = shared(drawing, ways) else { continue };
        let machine = &mut machines[first.machine as usize];
        if lag > machine.lag(&first, &second) && machine.slots <= MOST_SLOTS_WITH_LAGS {
            machine.lags.resize(machine.slots.pow(2), -FAR);
            machine.lags[first.number as usize * machine.slots + second.number as usize] = lag;
        }
    }
}

/// When each task begins and ends, if every lag is just the first's end less the second's beginning. Some
/// tasks may be given by their starts and others by their ends.
fn exact_spans(count: usize, lags: &[([usize; 2], i64)]) -> Option<Vec<(i64, i64)>> {
    let (mut begins, mut ends) = (vec![None; count], vec![None; count]);
    begins[0] = Some(0);
    // Nearly all pairs have a lag, so three rounds reach every task.
    for &([first, second], lag) in lags.iter().cycle().take(3 * lags.len()) {
        ends[first] = ends[first].or(begins[second].map(|it: i64| it + lag));
        begins[second] = begins[second].or(ends[first].map(|it| it - lag));
    }
    let spans: Vec<(i64, i64)> =
        begins.into_iter().zip(ends).map(|it| it.0.zip(it.1)).collect::<Option<_>>()?;
    lags.iter()
        .all(|&([first, second], lag)| spans[first].1 - spans[second].0 == lag)
        .then_some(())?;
    // That leaves a common shift open. Most tasks begin at their time, or end at it.
    let shifts = [spans.iter().map(|it| it.0).max()?, spans.iter().map(|it| it.1).min()?];
    let shift = shifts
        .into_iter()
        .max_by_key(|&shift| spans.iter().filter(|it| it.0 == shift || it.1 == shift).count())?;
    Some(
        spans
            .into_iter()
            .map(|it| ((it.0 - shift).clamp(-FAR, FAR), (it.1 - shift).clamp(-FAR, FAR)))
            .collect(),
    )
}

/// The same with set-up times. If the times are starts, a task lasts as long as it keeps every other
/// waiting. If they are ends, it lasts as long as it always waits. We take what explains more.
fn least_spans(count: usize, lags: &[([usize; 2], i64)]) -> Vec<(i64, i64)> {
    let [by_starts, by_ends] = [0, 1].map(|side| {
        let mut least = vec![FAR; count];
        lags.iter().for_each(|&(tasks, lag)| least[tasks[side]] = lag.min(least[tasks[side]]));
        (lags.iter().map(|it| i128::from(least[it.0[side]])).sum::<i128>(), least)
    });
    match by_starts.0 >= by_ends.0 {
        true => by_starts.1.into_iter().map(|length| (0, length)).collect(),
        false => by_ends.1.into_iter().map(|length| (-length, 0)).collect(),
    }
}

/// A task goes last on a machine, but may fill a gap in a pool. Where there are pools anyway, a machine
/// without set-up times is therefore better off as one.
fn turn_into_pools(machines: &mut [Machine], pools: &mut Vec<Pool>, drawing: &mut Drawing) {
    let mut numbers = vec![None; machines.len()];
    for (machine, number) in machines.iter_mut().zip(&mut numbers).filter(|it| it.0.lags.is_empty())
    {
        (*number, machine.slots) = (Some(pools.len()), 0);
        pools.push(Pool { capacity: 1, fixed: Vec::new() });
    }
    for Mode { slots, loads, .. } in drawing.activities.iter_mut().flat_map(|it| &mut it.modes) {
        slots.retain(|&mut Slot { machine, begin, end, .. }| {
            let pool = numbers[machine as usize];
            loads.extend(pool.filter(|_| begin < end).map(|pool| Load {
                pool,
                begin,
                end,
                usage: 1,
            }));
            pool.is_none()
        });
    }
}

/// Modellers leave out the pairs that precedences keep apart anyway. So modes that are connected, and of
/// whose pairs two thirds conflict, are one machine.
fn cliques(mut edges: Vec<[Way; 2]>) -> Vec<Vec<Way>> {
    edges.sort_unstable();
    edges.dedup();
    let mut ways = edges.concat();
    ways.sort_unstable();
    ways.dedup();
    let (number, mut groups) =
        (|way: Way| ways.partition_point(|&it| it < way), UnionFind::new(ways.len()));
    edges.iter().for_each(|it| _ = groups.join(number(it[0]), number(it[1])));
    let mut components = BTreeMap::<usize, (Vec<Way>, Vec<[Way; 2]>)>::new();
    (0..ways.len()).for_each(|it| components.entry(groups.find(it)).or_default().0.push(ways[it]));
    edges
        .iter()
        .for_each(|&it| components.entry(groups.find(number(it[0]))).or_default().1.push(it));
    let machines = |(ways, edges): (Vec<Way>, Vec<[Way; 2]>)| {
        let within: usize = ways.chunk_by(|a, b| a.0 == b.0).map(|it| it.len().pow(2)).sum();
        if 3 * edges.len() >= ways.len().pow(2) - within {
            vec![ways]
        } else {
            cover_by_cliques(edges, 2)
        }
    };
    components.into_values().flat_map(machines).collect()
}
