//! The kinds of model that people write. Each returns its classes of interchangeable rows.

use super::draft::{Draft, Rows, column, times, weighted};
use crate::graph::pairs;
use crate::model::Comparison::{AtMost, Equal};
use crate::model::globals::*;
use crate::model::*;
use crate::tests::presolve::cliques::keep_apart;

pub type Family = fn(&mut Draft) -> Vec<Rows>;

/// Schedules count twice, as they have a neighbourhood of their own.
pub const FAMILIES: &[Family] = &[
    assignment, packing, deliveries, covering, roster, schedule, schedule, machine, workshop,
    route, design,
];
pub const WORKSHOPS: &[Family] = &[workshop];
pub const ROUTES: &[Family] = &[deliveries, route];

/// Agents choose one option each, or at most one, and an effort that the option needs.
fn assignment(draft: &mut Draft) -> Vec<Rows> {
    let (agents, options) = (draft.size(3..=3, 4..=6), draft.size(3..=4, 3..=4));
    let (needs, allowance) = (draft.numbers(options, 0..=3), draft.number(0..=1));
    let comparison = if draft.one_in(4) { AtMost } else { Equal };
    let mut rows = Rows::new();
    for _ in 0..agents {
        let effort = draft.variable(0..=3);
        let chosen = draft.variables(options, 0..=1);
        draft.require(&times(1, &chosen), comparison, 1);
        draft.require(&[weighted(&needs, &chosen), vec![(-1, effort)]].concat(), AtMost, allowance);
        rows.push([chosen, vec![effort]].concat());
    }
    if draft.one_in(2) {
        let places = agents.div_ceil(options) as i64 + draft.number(0..=1);
        (0..options).for_each(|it| draft.require(&times(1, &column(&rows, it)), AtMost, places));
    }
    vec![rows]
}

/// Items of a few sizes go into equal bins, which an integer or a row of Booleans names.
fn packing(draft: &mut Draft) -> Vec<Rows> {
    let (bins, by_booleans) = (draft.size(3..=3, 3..=4), draft.one_in(2));
    let (mut classes, mut sizes) = (Vec::new(), Vec::new());
    for _ in 0..draft.size(2..=2, 3..=3) {
        let (size, items) = (draft.number(2..=7), draft.size(2..=3, 2..=3));
        let mut place = || {
            if by_booleans {
                let is_in = draft.variables(bins, 0..=1);
                draft.require(&times(1, &is_in), Equal, 1);
                return is_in;
            }
            let bin = draft.variable(1..=bins as i64);
            [draft.indicators(bin, 1..=bins as i64), vec![bin]].concat()
        };
        classes.push((0..items).map(|_| place()).collect::<Rows>());
        sizes.extend(vec![size; items]);
    }
    let capacity = sizes.iter().sum::<i64>() / bins as i64 + draft.number(1..=6);
    let mut used = Rows::new();
    for bin in 0..bins {
        let load = weighted(&sizes, &column(&classes.concat(), bin));
        let is_used = draft.variable(0..=1);
        draft.require(&[load, vec![(-capacity, is_used)]].concat(), AtMost, 0);
        used.push(vec![is_used]);
    }
    classes.push(used);
    classes
}

/// Teams of a few kinds are hired to meet demands, by sums or by clauses.
fn covering(draft: &mut Draft) -> Vec<Rows> {
    let mut classes = Vec::new();
    for _ in 0..draft.size(3..=3, 5..=7) {
        let (teams, most) = (draft.size(2..=3, 2..=3), draft.number(1..=2));
        let most = if draft.is_large || teams == 2 { most } else { 1 };
        classes.push((0..teams).map(|_| draft.variables(1, 0..=most)).collect::<Rows>());
    }
    for _ in 0..draft.size(2..=4, 5..=9) {
        let supplies = draft.numbers(classes.len(), -2..=4).into_iter().zip(&classes);
        let suppliers = supplies.filter(|it| it.0 > 0);
        let terms: Vec<_> = suppliers.flat_map(|(it, rows)| times(-it, &column(rows, 0))).collect();
        let demand = draft.number(1..=terms.len().max(1) as i64);
        draft.require(&terms, AtMost, if terms.is_empty() { 0 } else { -demand });
    }
    classes
}

/// Nurses take a shift each day, where 0 is a day off, and never an early one after a late one.
fn roster(draft: &mut Draft) -> Vec<Rows> {
    let (nurses, days) = (draft.size(3..=3, 4..=4), draft.size(2..=3, 3..=4));
    let (mut rows, mut shifts) = (Rows::new(), Rows::new());
    for _ in 0..nurses {
        let (mut week, mut row) = (Vec::new(), Vec::<VarId>::new());
        for day in 0..days {
            week.push(draft.variable(0..=2));
            row.extend(draft.indicators(week[day], 0..=2));
            if day > 0 {
                let [late, early] = [3 * day - 1, 3 * day + 1].map(|it| Literal::from(row[it]));
                draft.post(Constraint::Holds(Condition::Any([!late, !early].into())));
            }
        }
        rows.push(row);
        shifts.push(week);
    }
    if draft.one_in(2) && days > 2 {
        // Each has exactly one day off, which makes few enough words for a table of them.
        let (symbols, transitions) = ([0, 1, 2].into(), [2, 1, 1, 0, 2, 2].into());
        let automaton = Automaton { symbols, transitions, start: 1, accepting: IntSet::single(2) };
        for week in &shifts {
            let (variables, automaton) = (week[..].into(), automaton.clone());
            draft.post(Extensional::Regular { variables, automaton, cost: None });
        }
    }
    for day in 0..days {
        let most = draft.number(1..=2);
        let cover = [(1, Amount::Between(1, most)), (2, Amount::Between(1, 2))].into();
        let variables = column(&shifts, day).into();
        draft.post(Counting::Cardinality { variables, cover, is_closed: false });
    }
    vec![rows]
}

/// Equal jobs choose a mode, which sets their duration, and share a resource or a machine.
fn schedule(draft: &mut Draft) -> Vec<Rows> {
    let (present, horizon) = (draft.sketch.constant(1), draft.size(3..=3, 7..=9) as i64);
    let (mut classes, mut tasks) = (Vec::new(), Vec::new());
    for class in 0..2 {
        let jobs = if class == 0 { draft.size(2..=2, 3..=3) } else { draft.size(1..=1, 2..=3) };
        let (durations, usage) = (draft.numbers(3, 1..=3), draft.number(1..=2));
        let (usage, has_modes) = (draft.sketch.constant(usage), class == 0 || draft.one_in(3));
        let mut job = || {
            let start = draft.variable(0..=horizon);
            let modes = draft.variables(if has_modes { 3 } else { 1 }, 0..=1);
            draft.require(&times(1, &modes), Equal, 1);
            let duration = draft.total(&weighted(&durations, &modes));
            tasks.push((Task { start, duration, present }, usage));
            [modes, vec![start]].concat()
        };
        classes.push((0..jobs).map(|_| job()).collect());
    }
    if !draft.is_large && draft.one_in(3) {
        let tasks = tasks.iter().map(|it| it.0).collect();
        draft.post(Scheduling::Disjunctive { tasks, is_strict: true });
    } else if draft.one_in(3) {
        let tasks = tasks.iter().map(|(it, usage)| [it.start, it.duration, *usage]).collect();
        let (boundaries, capacity) = ([0, 2, horizon + 3].into(), draft.number(2..=3));
        let periods = [1, 2].map(|ideal| (ideal, draft.variable(0..=3))).into();
        let (total, over_periods) = (draft.variable(0..=4), Aggregate::Sum);
        let over_times = draft.sketch.pick(&[Aggregate::Sum, Aggregate::Max]);
        draft.post(SoftCumulative {
            tasks,
            capacity,
            boundaries,
            periods,
            total,
            over_times,
            over_periods,
        });
    } else {
        let capacity = draft.number(2..=3);
        let capacity = draft.sketch.constant(capacity);
        draft.post(Scheduling::Cumulative { tasks: tasks.into(), capacity });
    }
    classes
}

/// Jobs of two lengths share a machine, which clauses state pair by pair.
fn machine(draft: &mut Draft) -> Vec<Rows> {
    let (mut classes, mut tasks) = (Vec::new(), Vec::new());
    let (jobs, durations) = (draft.size(2..=2, 3..=3), draft.numbers(2, 1..=2));
    let horizon = jobs as i64 * durations.iter().sum::<i64>() + draft.number(-1..=1);
    for duration in durations {
        let starts = draft.variables(jobs, 0..=horizon);
        tasks.extend(starts.iter().map(|&start| (start, duration)));
        classes.push(starts.into_iter().map(|start| vec![start]).collect());
    }
    pairs(&tasks).for_each(|pair| keep_apart(pair, &mut draft.sketch));
    classes
}

/// Two equal jobs choose one of two machines, which other jobs are tied to. Some have set-up times.
fn workshop(draft: &mut Draft) -> Vec<Rows> {
    let (horizon, tied) = (draft.size(3..=3, 6..=7) as i64, draft.size(3..=3, 4..=5));
    let (mut machines, mut classes) = ([Vec::new(), Vec::new()], vec![Rows::new(); 3]);
    let durations = draft.numbers(2, 1..=2);
    for _ in 0..2 {
        let (start, is_on) = (draft.variable(0..=horizon), draft.variables(2, 0..=1));
        draft.require(&times(1, &is_on), Equal, 1);
        (0..2)
            .for_each(|it| machines[it].push(draft.optional_task(start, durations[it], is_on[it])));
        classes[0].push([is_on, vec![start]].concat());
    }
    let (one, has_set_ups) = (draft.sketch.constant(1), draft.one_in(3));
    for job in 0..tied {
        let start = draft.variable(0..=horizon);
        machines[job % 2].push(Task { start, duration: one, present: one });
        classes[1 + job % 2].push(vec![start]);
    }
    for [a, b] in pairs(&column(&classes[1], 0)).filter(|_| has_set_ups) {
        keep_apart([(a, 2), (b, 2)], &mut draft.sketch);
    }
    for tasks in machines {
        draft.post(Scheduling::Disjunctive { tasks: tasks.into(), is_strict: true });
    }
    classes
}

/// A tour of towns, each with stops that lie alike. A stop's row says where it goes, and how far.
fn route(draft: &mut Draft) -> Vec<Rows> {
    let stops = draft.size(5..=6, 7..=9);
    let towns: Vec<usize> = (0..stops).map(|stop| stop * 3 / stops).collect();
    let distances = [(); 3].map(|()| draft.numbers(3, 1..=9));
    let next = draft.variables(stops, 0..=stops as i64 - 1);
    let (variables, except) = (next[..].into(), IntSet::default());
    draft.post(Counting::AllDifferent { variables, except, on_domains: true });
    draft.post(Graphs::Circuit(Indexed { variables: next[..].into(), first: 0 }));
    let mut classes = vec![Rows::new(); 3];
    for (&successor, &town) in next.iter().zip(&towns) {
        let to_stops: Vec<i64> = towns.iter().map(|&other| distances[town][other]).collect();
        let next_town =
            draft.look_up(successor, &towns.iter().map(|&it| it as i64).collect::<Vec<_>>());
        let row = [draft.indicators(next_town, 0..=2), vec![draft.look_up(successor, &to_stops)]];
        classes[town].push(row.concat());
    }
    classes
}

/// Two vehicles share stops of two kinds, and carry their loads. A stop's row says how far it goes.
fn deliveries(draft: &mut Draft) -> Vec<Rows> {
    let stops = draft.size(3..=3, 5..=6);
    // The depot's two copies are the third kind of place.
    let kinds = Vec::from_iter((0..stops).map(|it| it * 2 / stops).chain([2, 2]));
    let (distances, demands) = ([(); 3].map(|()| draft.numbers(3, 1..=9)), draft.numbers(2, 1..=2));
    let capacity = kinds[..stops].iter().map(|&it| demands[it]).sum::<i64>() / 2 + 1;
    let next = draft.variables(kinds.len(), 0..=kinds.len() as i64 - 1);
    draft.post(Graphs::Circuit(Indexed { variables: next[..].into(), first: 0 }));
    let (loads, mut classes) = (draft.variables(kinds.len(), 0..=capacity), vec![Rows::new(); 3]);
    for ((&index, &load), &kind) in next.iter().zip(&loads).zip(&kinds) {
        let result = draft.variable(0..=if kind == 2 { 0 } else { capacity });
        draft.post(Constraint::Element { index, first: 0, array: loads[..].into(), result });
        if kind < 2 {
            draft.require(&[(1, result), (-1, load)], Equal, demands[kind]);
        }
    }
    for (&successor, &kind) in next.iter().zip(&kinds) {
        let ways = Vec::from_iter(kinds.iter().map(|&it| distances[kind][it]));
        let next_kind =
            draft.look_up(successor, &Vec::from_iter(kinds.iter().map(|&it| it as i64)));
        classes[kind].push(
            [draft.indicators(next_kind, 0..=2), vec![draft.look_up(successor, &ways)]].concat(),
        );
    }
    classes
}

/// Committees of one size, as sets, no two of which share many members.
fn design(draft: &mut Draft) -> Vec<Rows> {
    let (committees, people) = (draft.size(3..=3, 4..=5), draft.size(4..=4, 6..=7));
    let (seats, most_shared) = (draft.size(2..=2, 2..=3) as i64, draft.number(1..=2));
    let (mut rows, mut sets) = (Rows::new(), Vec::new());
    for _ in 0..committees {
        let members = draft.variables(people, 0..=1);
        let left = draft.set(&members);
        draft.require(&times(1, &members), Equal, seats);
        sets.iter().for_each(|&right| draft.limit_overlap([left, right], people, most_shared));
        sets.push(left);
        rows.push(members);
    }
    vec![rows]
}
