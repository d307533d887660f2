//! Cumulative and disjunctive resources.

use std::rc::Rc;

use crate::engine::{Atom, Int, Lit, State};
use crate::lower::encoder::{Encoder, Encoding, Posted, Sum};
use crate::model::globals;
use crate::propagators::{
    LeanTimetable, PrecedenceGraph, Sequencing, Task, Timetable, TimetableEdgeFinding,
};
use crate::relaxation::CutSource;
use crate::structure::Occupant;

/// A machine of up to 150 tasks gets a literal for the order of each pair, which is about 11,000
/// literals. Nogoods on orders hold at any time of the schedule. Larger machines get a time-table,
/// since the literals grow with the square of this limit.
const MOST_ORDERED_TASKS: u64 = 150;
/// In a `cumulative`, only tasks that last at least 2 get order literals. For a task of length 1,
/// the time-table's explanation at one point in time says just as much.
const SHORTEST_ORDERED_DURATION: i64 = 2;
/// The quadratic filters of a `cumulative`, and cuts on energy, take resources of up to 400 tasks.
/// A higher limit prunes more on larger resources, but makes each run much slower.
pub const MOST_FILTERED_TASKS: usize = 400;
/// Those filters and the lean propagators also need the horizon times the total usage to be below
/// 2^58, so that energies can't overflow.
pub const LARGEST_ENERGY: u128 = 1 << 58;

/// A task of the model, whose duration and usage are kept from being negative.
pub fn task(encoder: &mut Encoder, task: globals::Task, usage: Int) -> Posted<Task> {
    let (start, duration) = (encoder.int(task.start), encoder.int(task.duration));
    encoder.engine.require(duration.at_least(0))?;
    encoder.engine.require(usage.at_least(0))?;
    Ok(Task { start, duration, usage, present: encoder.lit(task.present) })
}

pub fn cumulative(
    encoder: &mut Encoder,
    encoding: Encoding,
    mut tasks: Vec<Task>,
    capacity: Int,
) -> Posted {
    encoder.clause([capacity.at_least(0), Lit::constant(tasks.is_empty()).into()])?;
    tasks.retain(|task| may_consume(&encoder.engine.state, task));
    for task in &tasks {
        if encoder.bounds(task.usage).1 > encoder.bounds(capacity).0 {
            let lasts = encoder.engine.literal(task.duration.at_least(1));
            let runs = encoder.all(&[task.present, lasts])?;
            encoder.precedes(runs, task.usage, 0, capacity)?;
        }
    }
    let demand: i128 = tasks.iter().map(|task| i128::from(encoder.bounds(task.usage).1)).sum();
    if tasks.len() < 2 || demand <= encoder.bounds(capacity).0.into() {
        return Ok(());
    }
    if separate_large_tasks(encoder, encoding, &tasks, capacity)? {
        return Ok(());
    }
    if suits_energy_filters(&encoder.engine.state, encoding, &tasks, capacity) {
        encoder.engine.post(TimetableEdgeFinding::new(tasks[..].into(), capacity));
        encoder
            .outline
            .cut_source(tasks.len(), || CutSource::Cumulative { tasks: tasks.clone(), capacity });
    }
    timetable(encoder, encoding, tasks, capacity);
    Ok(())
}

fn timetable(encoder: &mut Encoder, encoding: Encoding, tasks: Vec<Task>, capacity: Int) {
    match encoding.is_lean() && has_modest_energy(&encoder.engine.state, &tasks, capacity) {
        true => encoder.engine.post(LeanTimetable::new(tasks.into(), capacity)),
        false => encoder.engine.post(Timetable::new(tasks.into(), capacity)),
    }
}

/// Two tasks that each use over half of a fixed capacity can't overlap. So all such tasks form a
/// machine, and get its order literals. Returns whether that covers every task.
fn separate_large_tasks(
    encoder: &mut Encoder,
    encoding: Encoding,
    tasks: &[Task],
    capacity: Int,
) -> Posted<bool> {
    let Some(capacity) = encoder.engine.state.fixed(capacity) else { return Ok(false) };
    let is_large = |task: &&Task| {
        encoder.engine.state.value_from(task.usage, 1).is_some_and(|it| it > capacity / 2)
    };
    let is_long = |task: &&Task| encoder.bounds(task.duration).0 >= SHORTEST_ORDERED_DURATION;
    let mut large: Vec<Task> = tasks.iter().filter(is_large).filter(is_long).copied().collect();
    if large.len() < 2 || !encoder.fits_clauses(large.len() as u64, MOST_ORDERED_TASKS) {
        return Ok(false);
    }
    for task in &mut large {
        let uses_any = encoder.engine.literal(task.usage.at_least(1));
        (task.present, task.usage) = (encoder.all(&[task.present, uses_any])?, Int::constant(1));
    }
    let is_all = large.len() == tasks.len();
    disjunctive(encoder, encoding, large, false).map(|()| is_all)
}

pub fn disjunctive(
    encoder: &mut Encoder,
    encoding: Encoding,
    mut tasks: Vec<Task>,
    is_strict: bool,
) -> Posted {
    tasks.retain(|task| {
        task.present != Lit::FALSE && (is_strict || may_consume(&encoder.engine.state, task))
    });
    let orders_all = encoder.fits_clauses(tasks.len() as u64, MOST_ORDERED_TASKS);
    // The time-table ignores a task of duration 0, which a strict machine must still keep out of
    // other tasks.
    let is_unseen = |task: &Task| is_strict && encoder.bounds(task.duration).0 == 0;
    let needs_order: Vec<bool> = tasks.iter().map(|task| orders_all || is_unseen(task)).collect();
    let mut graph = PrecedenceGraph::new(if orders_all { &tasks } else { &[] });
    for later in 0..tasks.len() {
        for earlier in (0..later).filter(|&it| needs_order[it] || needs_order[later]) {
            let lits = order(encoder, tasks[earlier], tasks[later], is_strict)?;
            lits.filter(|_| orders_all).inspect(|&it| graph.record([earlier, later], it));
        }
    }
    let graph = orders_all.then(|| Rc::new(graph));
    encoder.precedences.extend(graph.clone());
    sequence(encoder, encoding, &tasks, graph);
    if !orders_all {
        timetable(encoder, encoding, tasks, Int::constant(1));
    }
    Ok(())
}

/// Adds the optional filters of a machine. They only prune more: other constraints must keep the
/// tasks apart.
pub fn sequence(
    encoder: &mut Encoder,
    encoding: Encoding,
    tasks: &[Task],
    graph: Option<Rc<PrecedenceGraph>>,
) {
    let capacity = Int::constant(1);
    if tasks.len() > 2
        && !encoding.is_lean()
        && has_modest_energy(&encoder.engine.state, tasks, capacity)
    {
        encoder.engine.post(Sequencing::new(tasks.into(), graph));
        if tasks.len() <= MOST_FILTERED_TASKS {
            let machine = || CutSource::Cumulative { tasks: tasks.to_vec(), capacity };
            encoder.outline.cut_source(tasks.len(), machine);
        }
    }
}

/// Adds those filters for tasks whose durations include their least set-up times.
pub fn sequence_with_set_ups(encoder: &mut Encoder, occupants: &[Occupant]) {
    let mut task = |it: &Occupant| Task {
        start: encoder.int(it.start),
        duration: Int::constant(it.duration),
        usage: Int::constant(1),
        present: it.present.map_or(Lit::TRUE, |it| encoder.lit(it)),
    };
    let tasks = Vec::from_iter(occupants.iter().map(&mut task));
    sequence(encoder, Encoding::Usual, &tasks, None);
}

/// One of two tasks goes first. If both surely run, one literal says which. Otherwise each order
/// has its own literal, since neither needs to hold. Returns the arcs of a [`PrecedenceGraph`], unless
/// a duration of 0 could get in the way.
pub fn order(encoder: &mut Encoder, a: Task, b: Task, is_strict: bool) -> Posted<Option<[Lit; 2]>> {
    let mut excuses = vec![Atom::from(!a.present), Atom::from(!b.present)];
    if !is_strict {
        excuses.extend([a.duration.at_most(0), b.duration.at_most(0)]);
    }
    excuses.retain(|&excuse| !encoder.engine.state.holds(!excuse));
    let ways = [(a.start, a.duration, b.start), (b.start, b.duration, a.start)];
    let lits = if excuses.is_empty() {
        let a_goes_first = encoder.engine.new_bool();
        [a_goes_first, !a_goes_first]
    } else if ways.iter().all(|it| encoder.bounds(it.1).0 > 0) {
        let [first, second] = [a, b].map(|it| [it.start, it.duration, it.present.into()]);
        if let Some(&lits) = encoder.optional_orders.get(&[first, second]) {
            return Ok(Some(lits));
        } else if let Some(&[before, after]) = encoder.optional_orders.get(&[second, first]) {
            return Ok(Some([after, before]));
        }
        // Both are false once a task is absent, so that its times are no longer looked at.
        let lits = [(); 2].map(|()| encoder.engine.new_bool());
        encoder.optional_orders.insert([first, second], lits);
        for (lit, present) in lits.into_iter().flat_map(|it| [(it, a.present), (it, b.present)]) {
            encoder.clause([!lit, present])?;
        }
        encoder.clause(lits.map(|it| !it))?;
        encoder.clause(excuses.into_iter().chain(lits.map(Atom::from)))?;
        lits
    } else {
        return separate(encoder, &ways, excuses).map(|()| None);
    };
    for (lit, way) in lits.into_iter().zip(ways) {
        let sum = precedence(encoder, way)?;
        encoder.at_most(lit, sum)?;
    }
    Ok(Some(lits))
}

/// `start + length ≤ next`. If the length varies, the task gets an integer for its end. All its
/// precedences are then differences, where each would otherwise be a propagator of its own.
fn precedence(encoder: &mut Encoder, (start, length, next): (Int, Int, Int)) -> Posted<Sum> {
    let is_modest = |it: Int| {
        encoder.size(it) > 1
            && encoder.bounds(it).0.unsigned_abs().max(encoder.bounds(it).1.unsigned_abs())
                < 1 << 58
    };
    if is_modest(start) && is_modest(length) {
        let end = encoder.plus(start, length)?;
        return encoder.sum([(1, end), (-1, next)], 0);
    }
    encoder.sum([(1, start), (1, length), (-1, next)], 0)
}

/// One of the `excuses` holds, or `start + length ≤ next` does for one of the `ways`.
pub fn separate(encoder: &mut Encoder, ways: &[(Int, Int, Int)], mut excuses: Vec<Atom>) -> Posted {
    let sums = ways.iter().map(|&it| precedence(encoder, it)).collect::<Posted<Vec<_>>>()?;
    if sums.iter().any(|sum| sum.greatest(&encoder.engine.state) <= sum.bound) {
        return Ok(());
    }
    for sum in sums {
        excuses.push(encoder.is_at_most(sum)?.into());
    }
    encoder.clause(excuses)
}

pub fn may_consume(state: &State, task: &Task) -> bool {
    task.present != Lit::FALSE
        && state.bounds(task.duration).1 > 0
        && state.bounds(task.usage).1 > 0
}

/// The earliest start and the latest end.
pub fn horizon(state: &State, tasks: impl Iterator<Item = Task>) -> (i128, i128) {
    let span = |task: Task| {
        let (first, last) = state.bounds(task.start);
        (i128::from(first), i128::from(last) + i128::from(state.bounds(task.duration).1))
    };
    tasks.map(span).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

fn suits_energy_filters(state: &State, encoding: Encoding, tasks: &[Task], capacity: Int) -> bool {
    !encoding.is_lean()
        && tasks.len() <= MOST_FILTERED_TASKS
        && has_modest_energy(state, tasks, capacity)
}

/// Whether no energy of these tasks can overflow.
pub fn has_modest_energy(state: &State, tasks: &[Task], capacity: Int) -> bool {
    let (first, last) = horizon(state, tasks.iter().copied());
    let heights = tasks.iter().map(|task| task.usage).chain([capacity]);
    let height: u128 = heights.map(|int| u128::from(state.bounds(int).1.unsigned_abs())).sum();
    let energy = height.saturating_mul(first.unsigned_abs() + last.unsigned_abs());
    energy.max(height) < LARGEST_ENERGY
}
