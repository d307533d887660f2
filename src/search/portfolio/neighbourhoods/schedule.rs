//! Neighbourhoods of a schedule: the tasks in a window are free, and the others keep their order
//! but not their times (Godard, Laborie and Nuijten, *Randomized Large Neighborhood Search for
//! Cumulative Scheduling*).

use std::cell::RefCell;
use std::rc::Rc;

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

    /// Frees the fraction `size` of the tasks, and returns the assumption under which the others
    /// keep the order that they have in the incumbent.
    pub fn keep_order(&mut self, size: f64, incumbent: &Snapshot, context: &mut Context) -> Atom {
        let state = &*context.state;
        let times: Vec<i64> =
            self.starts.iter().map(|&start| incumbent.value(start, state)).collect();
        let mut by_time: Vec<usize> = (0..times.len()).collect();
        by_time.sort_by_key(|&start| times[start]);
        let mut is_kept = vec![false; times.len()];
        for (&start, rank) in by_time.iter().zip(ranks(times.len(), context.rng)) {
            is_kept[start] = rank as f64 >= size * times.len() as f64;
        }
        let value = |it: VarId| incumbent.value(context.ints[it.index()], state);
        let (mut links, mut work) = (Vec::new(), 0);
        for Resource { tasks, capacity } in &self.resources {
            let kept = tasks.iter().filter(|it| is_kept[it.0] && value(it.1.present) == 1);
            let placed = kept.map(|&(start, task, usage)| Placed {
                start,
                begin: times[start],
                duration: value(task.duration),
                usage: usage.map_or(1, value),
            });
            let mut placed: Vec<_> = placed.filter(|it| it.duration > 0 && it.usage > 0).collect();
            placed.sort_by_key(|task| task.begin);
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
        self.round.at_most(self.rounds_done)
    }

    /// Makes the last assumption false for good. That satisfies every clause that was learnt from
    /// its precedences, which are no part of the model.
    pub fn release(&mut self, worker: &mut Worker) -> Result<(), Conflict> {
        self.rounds_done += 1;
        worker.engine_at_root().deduce(self.round.at_least(self.rounds_done))
    }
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
