//! `workloads`: bounds the cost by the load on groups of machines.
//!
//! It supposes a cost, and lets propagation say what follows: which operations must run, on which machines
//! they still can, and when. If they don't fit there, the cost is too low. So it needs to know nothing of
//! how the objective is written, and serves lateness as well as the makespan.

mod lags;

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::subsolver::{Started, Subsolver};
use crate::engine::{Atom, Engine, Int};
use crate::model::globals::{Global, Scheduling, Task};
use crate::model::{Constraint, VarId};
use crate::relaxation::{Placement, are_slots_overbooked, is_overloaded};
use crate::search::worker::Worker;
use crate::sharing::Stop;
use lags::Lags;

/// Besides all operations, we try those between two of 8 times. The LP gets the 2 sets that look fullest.
const TIMES: usize = 8;
const WINDOWS_SOLVED: usize = 2;
/// Times beyond this are left alone, so that a window's length fits in 64 bits.
const FARTHEST: i64 = 1 << 60;

/// A task on a machine.
#[derive(Clone, Copy)]
struct Way {
    machine: usize,
    start: Int,
    duration: Int,
    is_taken: Atom,
}

/// An operation that has to run, as it would be if each of its possible ways were taken.
struct Operation {
    start: VarId,
    placements: Vec<Placement>,
    /// By placement: the times that follow the start, with their least lags.
    followers: Vec<Vec<(VarId, i64)>>,
}

struct Workloads {
    cost: Int,
    machines: usize,
    /// Ways that seem to be alternatives, with the start that they share. No way is in two.
    operations: Vec<(VarId, Vec<Way>)>,
    lags: Lags,
    /// The lowest cost that the loads haven't refuted.
    lowest_fitting: i64,
}

pub(super) fn start<'a>(worker: &mut Worker<'a>) -> Started<'a> {
    let cost = worker.cost().filter(|_| !worker.job().model.has_floats())?;
    let context = worker.context();
    let (model, state, int) =
        (&context.job.presolved.model, &*context.state, |it: VarId| context.ints[it.index()]);
    let (mut operations, mut machines) = (BTreeMap::new(), 0);
    for constraint in &model.constraints {
        let Constraint::Global(global) = constraint else { continue };
        let tasks: Vec<(Task, Option<VarId>)> = match &**global {
            Global::Scheduling(Scheduling::Disjunctive { tasks, .. }) => {
                tasks.iter().map(|&it| (it, None)).collect()
            }
            Global::Scheduling(Scheduling::Cumulative { tasks, capacity })
                if state.upper(int(*capacity)) == 1 =>
            {
                tasks.iter().map(|it| (it.0, Some(it.1))).collect()
            }
            _ => continue,
        };
        for (number, (task, usage)) in tasks.into_iter().enumerate() {
            let (needs, duration) = (
                [task.present].into_iter().chain(usage).map(|it| int(it).at_least(1)),
                int(task.duration),
            );
            let mut open = needs.filter(|&it| !state.holds(it));
            let (is_taken, None) = (open.next(), open.next()) else { continue };
            let way = Way {
                machine: machines,
                start: int(task.start),
                duration,
                is_taken: is_taken.unwrap_or(int(task.present).at_least(1)),
            };
            let alone = is_taken.is_none().then_some((machines, number));
            operations.entry((task.start, alone)).or_insert_with(Vec::new).push(way);
        }
        machines += 1;
    }
    // Without a choice of machines, each one's own filter sees as much.
    let operations = Vec::from_iter(operations.into_iter().map(|(key, ways)| (key.0, ways)));
    let operations = Some(operations).filter(|it| it.iter().any(|it| it.1.len() > 1))?;
    let lags = Lags::new(model, context.ints);
    Some(Box::new(Workloads { cost, machines, operations, lags, lowest_fitting: i64::MAX }))
}

/// Adds an assumption. Returns false if propagation refutes it, and the caller must then backtrack.
fn suppose(atom: Atom, engine: &mut Engine) -> bool {
    if engine.state.holds(atom) || engine.state.holds(!atom) {
        return engine.state.holds(atom);
    }
    engine.decide(atom);
    engine.propagate().is_ok()
}

impl Operation {
    /// `None` unless it has to run. It has no placements if it can't.
    fn probe(start: VarId, ways: &[Way], lags: &Lags, engine: &mut Engine) -> Option<Self> {
        let level = engine.state.level();
        let may_rest = ways.iter().all(|it| suppose(!it.is_taken, engine));
        engine.backtrack(level);
        let place = |way: &Way| {
            let placement = suppose(way.is_taken, engine).then(|| {
                let ((earliest_start, latest), duration) =
                    (engine.state.bounds(way.start), engine.state.lower(way.duration).max(0));
                let (machine, latest_end) = (way.machine, latest.saturating_add(duration));
                let placement = Placement { machine, duration, earliest_start, latest_end, lag: 0 };
                (placement, lags.after(start, &engine.state))
            });
            engine.backtrack(level);
            placement
        };
        let (placements, followers): (Vec<_>, _) =
            (!may_rest).then(|| ways.iter().filter_map(place).unzip())?;
        let is_near = |it: &Placement| -FARTHEST < it.earliest_start && it.latest_end < FARTHEST;
        placements.iter().all(is_near).then_some(Self { start, placements, followers })
    }

    /// The least lag to a time for each placement, if it follows them all.
    fn lags_to(&self, time: VarId) -> Option<Vec<i64>> {
        let lag =
            |all: &Vec<(VarId, i64)>| all.iter().filter(|it| it.0 == time).map(|it| it.1).max();
        self.followers.iter().map(lag).collect()
    }
}

/// Links the operations into chains that share none, and sets their lags. Each takes its first follower
/// that is still free, and direct followers come first.
fn jobs(operations: &mut [Operation]) -> Vec<Vec<usize>> {
    let mut free: HashMap<_, _> =
        operations.iter().enumerate().map(|(at, it)| (it.start, at)).collect();
    let (mut next, mut is_first) = (vec![None; operations.len()], vec![true; operations.len()]);
    for (at, operation) in operations.iter_mut().enumerate() {
        let mut times =
            operation.followers[0].iter().map(|it| it.0).filter(|it| free.contains_key(it));
        if let Some((time, lags)) = times.find_map(|it| Some((it, operation.lags_to(it)?))) {
            next[at] = free.remove(&time).inspect(|&it| is_first[it] = false);
            operation.placements.iter_mut().zip(lags).for_each(|(it, lag)| it.lag = lag);
        }
    }
    let chain = |first: usize| std::iter::successors(Some(first), |&it| next[it]).collect();
    (0..operations.len()).filter(|&it| is_first[it]).map(chain).collect()
}

/// Some operations, and the time that each machine has for them.
struct Window {
    operations: Vec<Vec<(usize, i64)>>,
    rooms: Vec<i64>,
}

impl Window {
    /// The operations that lie within a range of time, whichever way they go. `breaks` can't move.
    fn new(
        (from, to): (i64, i64),
        operations: &[Vec<Placement>],
        breaks: &[Placement],
        machines: usize,
    ) -> Self {
        let inside = operations
            .iter()
            .filter(|it| it.iter().all(|it| from <= it.earliest_start && it.latest_end <= to));
        let mut spans = vec![(FARTHEST, -FARTHEST); machines];
        for it in inside.clone().flatten() {
            spans[it.machine] = (
                spans[it.machine].0.min(it.earliest_start),
                spans[it.machine].1.max(it.latest_end),
            );
        }
        let mut rooms = Vec::from_iter(spans.iter().map(|it| (it.1 - it.0).max(0)));
        for it in breaks {
            let overlap =
                it.latest_end.min(spans[it.machine].1) - it.earliest_start.max(spans[it.machine].0);
            rooms[it.machine] = (rooms[it.machine] - overlap.max(0)).max(0);
        }
        Self {
            operations: inside
                .map(|it| it.iter().map(|it| (it.machine, it.duration)).collect())
                .collect(),
            rooms,
        }
    }

    fn fullness(&self) -> f64 {
        let shortest = self.operations.iter().filter_map(|it| it.iter().map(|it| it.1).min());
        shortest.map(|it| it as f64).sum::<f64>()
            / self.rooms.iter().map(|&it| it as f64).sum::<f64>().max(1.0)
    }
}

impl Workloads {
    /// Whether no solution costs at most this much. It leaves the engine anywhere.
    fn refutes(&self, cost: i64, engine: &mut Engine) -> bool {
        if !suppose(self.cost.at_most(cost), engine) {
            return true;
        }
        let probe =
            |(start, ways): &(VarId, Vec<Way>)| Operation::probe(*start, ways, &self.lags, engine);
        let mut operations = Vec::from_iter(self.operations.iter().filter_map(probe));
        if operations.iter().any(|it| it.placements.is_empty()) {
            return true;
        }
        let chains = jobs(&mut operations).into_iter();
        let jobs = Vec::from_iter(
            chains.map(|it| it.iter().map(|&at| &operations[at].placements[..]).collect()),
        );
        let mut ticks = 0;
        let is_refuted = self.has_overloaded_window(&operations, &mut ticks)
            || are_slots_overbooked(&jobs, self.machines, &mut ticks);
        engine.state.spend(ticks as usize);
        is_refuted
    }

    fn has_overloaded_window(&self, operations: &[Operation], ticks: &mut u64) -> bool {
        let mut operations = Vec::from_iter(operations.iter().map(|it| it.placements.clone()));
        let is_fixed = |ways: &mut Vec<Placement>| matches!(ways[..], [it] if it.earliest_start + it.duration == it.latest_end);
        let breaks = Vec::from_iter(operations.extract_if(.., is_fixed).flatten());
        let times = |time: fn(&Placement) -> i64| {
            let mut all = Vec::from_iter(operations.iter().flatten().map(time));
            all.sort_unstable();
            Vec::from_iter(
                (0..=TIMES)
                    .filter_map(|it| all.get(it * all.len().saturating_sub(1) / TIMES).copied()),
            )
        };
        let (starts, ends) = (times(|it| it.earliest_start), times(|it| it.latest_end));
        let window = |range| Window::new(range, &operations, &breaks, self.machines);
        let ranges = starts.iter().flat_map(|&from| ends.iter().map(move |&to| (from, to)));
        let mut ranked = Vec::from_iter(ranges.map(|it| (window(it).fullness(), it)));
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        ranked.dedup_by_key(|it| it.0);
        *ticks += (TIMES * TIMES * operations.iter().map(Vec::len).sum::<usize>()) as u64;
        let mut fullest = [(-FARTHEST, FARTHEST)]
            .into_iter()
            .chain(ranked.iter().take(WINDOWS_SOLVED).map(|it| it.1))
            .map(window);
        fullest.any(|it| is_overloaded(&it.operations, &it.rooms, ticks))
    }
}

impl Subsolver for Workloads {
    fn is_ready(&self, worker: &Worker) -> bool {
        worker.has_incumbent()
            && worker.engine().state.at_root().lower(self.cost) < self.lowest_fitting
    }

    /// One step of a binary search.
    fn step(&mut self, worker: &mut Worker) -> Result<(), Stop> {
        worker.restart()?;
        let (low, high) = worker.engine().state.bounds(self.cost);
        let target = low + (high.min(self.lowest_fitting - 1).max(low).abs_diff(low) / 2) as i64;
        if self.refutes(target, worker.engine_at_root()) {
            worker.note_effect_if(true);
            worker.deduce(self.cost.at_least(target + 1))?;
        } else {
            worker.engine_at_root();
            self.lowest_fitting = target;
        }
        worker.keep_in_touch()
    }
}
