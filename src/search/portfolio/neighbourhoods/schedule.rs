//! Neighbourhoods of a schedule: the tasks in a window, on a critical path or on a resource are free. The
//! others keep their machines and their order, but not their times (Godard, Laborie and Nuijten, *Randomized Large Neighborhood Search for
//! Cumulative Scheduling*).

use std::cell::RefCell;
use std::rc::Rc;

use fastrand::Rng;
use hashbrown::HashMap;

use super::chance::ranks;
use crate::engine::{Atom, Conflict, Int, Snapshot};
use crate::model::globals::{Global, Scheduling, Task};
use crate::model::{Constraint, VarId};
use crate::propagators::{Precedence, TrialOrder};
use crate::search::worker::{Context, Worker};

/// The upper bound of the integer that counts neighbourhoods. No search has the time to reach it.
const ROUNDS: i64 = 1 << 48;

/// A cumulative or a disjunctive constraint. The latter has no usages and no capacity.
struct Resource {
    /// Each task, with the index of its start in the schedule's `starts`, and its usage.
    tasks: Vec<(usize, Task, Option<VarId>)>,
    capacity: Option<VarId>,
}

/// A task as the incumbent has it.
struct Placed {
    start: usize,
    begin: i64,
    duration: i64,
    usage: i64,
    /// While these are positive, it stays on its resource.
    choices: [VarId; 2],
}

pub(super) struct Schedule {
    starts: Vec<Int>,
    resources: Vec<Resource>,
    /// The switch for the precedences: they hold while this integer is fixed. A neighbourhood
    /// assumes that it is at its lower bound, and afterwards raises that bound by 1. So one integer
    /// serves as a fresh assumption each time, and a sealed engine can't add Booleans.
    round: Int,
    rounds_done: i64,
    precedences: Rc<RefCell<Vec<Precedence>>>,
}

impl Schedule {
    /// `None` if the model has nothing to schedule.
    pub fn new(worker: &mut Worker) -> Option<Self> {
        let Context { job, state, ints, .. } = worker.context();
        let (mut starts, mut indices) = (Vec::new(), HashMap::new());
        let mut indexed = |task: Task, usage| {
            let int = ints[task.start.index()];
            state.fixed(int).is_none().then(|| {
                let index = *indices.entry(int).or_insert(starts.len());
                starts.extend((index == starts.len()).then_some(int));
                (index, task, usage)
            })
        };
        let resource = |constraint: &Constraint| {
            let Constraint::Global(global) = constraint else { return None };
            match &**global {
                Global::Scheduling(Scheduling::Cumulative { tasks, capacity }) => {
                    let tasks =
                        tasks.iter().filter_map(|&(task, usage)| indexed(task, Some(usage)));
                    Some(Resource { tasks: tasks.collect(), capacity: Some(*capacity) })
                }
                Global::Scheduling(Scheduling::Disjunctive { tasks, .. }) => {
                    let tasks = tasks.iter().filter_map(|&task| indexed(task, None));
                    Some(Resource { tasks: tasks.collect(), capacity: None })
                }
                _ => None,
            }
        };
        let resources = job.presolved.model.constraints.iter().filter_map(resource).collect();
        if starts.len() < 2 {
            return None;
        }
        let engine = worker.engine_at_root();
        let (round, precedences) = (engine.extend(0, ROUNDS, |_, _| ROUNDS), Rc::default());
        engine.post(TrialOrder::new(round, starts.clone(), Rc::clone(&precedences)));
        Some(Self { starts, resources, round, rounds_done: 0, precedences })
    }

    /// By start: whether it is among the fraction `size` that is set free. `placed` is by resource.
    fn choose_free(size: f64, times: &[i64], placed: &[Vec<Placed>], rng: &mut Rng) -> Vec<bool> {
        let mut by_time: Vec<usize> = (0..times.len()).collect();
        by_time.sort_by_key(|&start| times[start]);
        let mut ranked = Vec::from_iter(ranks(times.len(), rng).into_iter().zip(by_time));
        ranked.sort_unstable();
        let first = match rng.u8(..4) {
            0 => critical_path(placed, rng),
            1 => rng.choice(placed).into_iter().flatten().map(|it| it.start).collect(),
            _ => Vec::new(),
        };
        // A long path or a full resource is freed in part, from any of its tasks on.
        let (before, after) = first.split_at(rng.usize(..=first.len()));
        let (mut is_free, mut left) = (vec![false; times.len()], size * times.len() as f64);
        for start in after
            .iter()
            .chain(before.iter().rev())
            .copied()
            .chain(ranked.into_iter().map(|it| it.1))
        {
            if left > 0.0 && !std::mem::replace(&mut is_free[start], true) {
                left -= 1.0;
            }
        }
        is_free
    }

    /// Frees the fraction `size` of the tasks, and returns the assumptions under which the others
    /// keep the machines and the order that they have in the incumbent.
    pub fn keep_order(
        &mut self,
        size: f64,
        incumbent: &Snapshot,
        context: &mut Context,
    ) -> Vec<Atom> {
        let (state, ints) = (&*context.state, context.ints);
        let times: Vec<i64> =
            self.starts.iter().map(|&start| incumbent.value(start, state)).collect();
        let value = |it: VarId| incumbent.value(ints[it.index()], state);
        let place = |resource: &Resource| {
            let present = resource.tasks.iter().filter(|it| value(it.1.present) == 1);
            let placed = present.map(|&(start, task, usage)| Placed {
                start,
                begin: times[start],
                duration: value(task.duration),
                usage: usage.map_or(1, value),
                choices: [task.present, usage.unwrap_or(task.present)],
            });
            let mut placed: Vec<_> = placed.filter(|it| it.duration > 0 && it.usage > 0).collect();
            placed.sort_by_key(|task| task.begin);
            placed
        };
        let placed = Vec::from_iter(self.resources.iter().map(place));
        let is_free = Self::choose_free(size, &times, &placed, context.rng);
        let mut assumptions = vec![self.round.at_most(self.rounds_done)];
        let (mut links, mut work) = (Vec::new(), 0);
        for (Resource { tasks, capacity }, mut placed) in self.resources.iter().zip(placed) {
            placed.retain(|it| !is_free[it.start]);
            let uses =
                placed.iter().flat_map(|it| it.choices).map(|it| ints[it.index()].at_least(1));
            assumptions.extend(uses.filter(|&it| !state.holds(it)));
            chain(&placed, capacity.map_or(1, value), &mut links);
            work += 32 * tasks.len();
        }
        links.sort_unstable_by_key(|&(from, to, gap)| (times[from], from, to, gap));
        links.dedup();
        let precedence = |(from, to, gap): (usize, usize, i64)| Precedence {
            from: self.starts[from],
            gap,
            to: self.starts[to],
        };
        self.precedences.replace(links.into_iter().map(precedence).collect());
        context.state.spend(work);
        assumptions.dedup();
        assumptions
    }

    /// Makes the last assumption false for good. That satisfies every clause that was learnt from
    /// its precedences, which are no part of the model.
    pub fn release(&mut self, worker: &mut Worker) -> Result<(), Conflict> {
        self.rounds_done += 1;
        worker.engine_at_root().deduce(self.round.at_least(self.rounds_done))
    }
}

/// From one of the last tasks backwards: the starts of tasks that each end when the one before begins.
fn critical_path(placed: &[Vec<Placed>], rng: &mut Rng) -> Vec<usize> {
    let end = |task: &Placed| task.begin.saturating_add(task.duration);
    let mut by_end = Vec::from_iter(placed.iter().flatten());
    rng.shuffle(&mut by_end);
    by_end.sort_by_key(|it| end(it));
    // For a sum of costs, any task may be the one that is late.
    let last = if rng.bool() { by_end.last() } else { rng.choice(&by_end) };
    let earlier = |task: &&&Placed| {
        by_end[..by_end.partition_point(|it| end(it) <= task.begin)]
            .last()
            .filter(|it| it.begin < task.begin)
    };
    std::iter::successors(last, earlier).map(|it| it.start).collect()
}

/// Turns a resource's schedule into precedences that keep it within its capacity, as `(from, to,
/// gap)`. In the order of their starts, each task takes its usage from tasks that have ended, and
/// must then follow those. It takes from the one that ended last first, which keeps the precedences
/// few and tight.
fn chain(tasks: &[Placed], capacity: i64, links: &mut Vec<(usize, usize, i64)>) {
    let end = |task: &Placed| task.begin.saturating_add(task.duration);
    // The capacity that can be handed on, sorted by when it is released: its last holder and the
    // amount.
    let mut held: Vec<(Option<&Placed>, i64)> = vec![(None, capacity)];
    let release = |holder: Option<&Placed>| holder.map_or(i64::MIN, end);
    for task in tasks {
        let mut wanted = task.usage;
        let mut position = held.partition_point(|it| release(it.0) <= task.begin);
        while wanted > 0 && position > 0 {
            position -= 1;
            let (holder, amount) = &mut held[position];
            let taken = wanted.min(*amount);
            (wanted, *amount) = (wanted - taken, *amount - taken);
            links.extend(holder.map(|holder| (holder.start, task.start, holder.duration)));
            if *amount == 0 {
                held.remove(position);
            }
        }
        held.insert(
            held.partition_point(|it| release(it.0) <= end(task)),
            (Some(task), task.usage),
        );
    }
}
