//! The argument for `cumulative`: tasks that overlap pairwise all run when the last of them starts.
//!
//! The time-table reasons about a point in time, but the encoding limits the load only at the tasks' starts.
//! So a set of tasks that is too much for the resource gets a lemma, by cases on which of them starts last.
//! It doesn't mention any time, and so serves every inference from that set.

use std::cmp::Reverse;
use std::rc::Rc;

use super::hint::Lemma;
use super::prover::Prover;
use super::store::Store;
use crate::proof::encoding::{Lit, Resource, Sum};

/// What the store says of a task that is sure to use the resource.
#[derive(Clone, Copy)]
struct Window {
    task: usize,
    latest_start: i128,
    earliest_end: i128,
    duration: i128,
    usage: i128,
}

/// Tasks that overlap, with more usage than the capacity. All but the first run throughout
/// `first..=last`, and the first is sure to meet that.
struct Overload {
    windows: Vec<Window>,
    first: i128,
    last: i128,
}

fn find_overload(Resource { tasks, capacity, .. }: &Resource, store: &Store) -> Option<Overload> {
    let windows = tasks.iter().enumerate().filter(|it| store.low(it.1[3]) > 0).map(
        |(task, &[start, duration, usage, _])| {
            let [low, latest_start, duration, usage] =
                [store.low(start), store.high(start), store.low(duration), store.low(usage)]
                    .map(i128::from);
            Window { task, latest_start, earliest_end: low + duration, duration, usage }
        },
    );
    let windows = Vec::from_iter(windows.filter(|it| it.duration > 0 && it.usage > 0));
    let mut compulsory =
        Vec::from_iter(windows.iter().copied().filter(|it| it.latest_start < it.earliest_end));
    compulsory.sort_by_key(|it| Reverse(it.usage));
    compulsory.iter().chain(&windows).find_map(|&own| {
        let (first, last) = (own.latest_start.min(own.earliest_end - 1), own.latest_start);
        let others = compulsory
            .iter()
            .filter(|it| it.task != own.task && it.latest_start <= first && last < it.earliest_end);
        let (mut room, mut windows) = (i128::from(store.high(*capacity)), Vec::new());
        for &window in std::iter::once(&own).chain(others) {
            windows.push(window);
            room -= window.usage;
            if room < 0 {
                return Some(Overload { windows, first, last });
            }
        }
        None
    })
}

impl Prover<'_> {
    pub fn refute_overload(&mut self, resource: &Resource, store: &mut Store) -> bool {
        let Some(Overload { mut windows, first, last }) = find_overload(resource, store) else {
            return false;
        };
        let variables = store.variables;
        let load: i128 = windows.iter().map(|it| it.usage).sum();
        let (own, mut sizes, mut times) =
            (windows[0].task, vec![variables.at_most(resource.capacity, load - 1)], Vec::new());
        windows.sort_by_key(|it| it.task);
        for &Window { task, duration: length, usage: height, .. } in &windows {
            let [start, duration, usage, present] = resource.tasks[task];
            let (started_by, runs_at) = if task == own { (last, first) } else { (first, last) };
            sizes.extend([variables.at_least(usage, height), variables.at_least(present, 1)]);
            times.extend([
                variables.at_most(start, started_by),
                variables.at_least(start, runs_at + 1 - length),
            ]);
            times.push(variables.at_least(duration, length));
        }
        let tasks = Vec::from_iter(windows.iter().map(|it| it.task));
        let ended = Vec::from_iter(
            tasks.iter().flat_map(|&j| tasks.iter().map(move |&i| resource.ended[j][i])),
        );
        let overlaps = Vec::from_iter(ended.iter().map(|&it| !self.encoding.rows[it].guard));
        let lemma = self.timeless(ended[0], [&sizes[..], &times].concat(), |prover, store| {
            for (&row, &overlap) in ended.iter().zip(&overlaps) {
                store.derive(overlap, |it| it.refute_by(&prover.row(row), prover.encoding));
            }
            let lits = [sizes, overlaps].concat();
            let lemma = prover.timeless(ended[0], lits.clone(), |prover, store| {
                prover.refute_set(resource, &tasks, &lits, store)
            });
            lemma.is_some_and(|it| store.refute_by_lemma(&it))
        });
        lemma.is_some_and(|it| store.refute_by_lemma(&it))
    }

    /// Refutes the `facts`, by which the tasks overlap and are too high together.
    ///
    /// `lemmas[j]` refutes that task `j` is the last to start among the first `count`. With all tasks that
    /// is the load at its start. With fewer, either it stays the last when one more is added, or that one is.
    fn refute_set(
        &mut self,
        resource: &Resource,
        tasks: &[usize],
        facts: &[Lit],
        store: &mut Store,
    ) -> bool {
        let (encoding, variables) = (self.encoding, store.variables);
        // One flag stands for all the facts, which keeps the lemmas short.
        let facts = Vec::from_iter(facts.iter().copied().filter(|&it| it != Lit::TRUE));
        let (flag, [all_hold, one_fails]) =
            self.flag(Sum::of(facts.iter().copied()) - facts.len() as i64);
        let later = |i: usize, j: usize| resource.later[tasks[j]][tasks[i]];
        let is_later = |i, j| encoding.rows[later(i, j)].guard;
        let is_last = |j: usize, count: usize| {
            Vec::from_iter((0..count).filter(|&i| i != j).map(|i| !is_later(i, j)).chain([flag]))
        };
        let mut own = Store::timeless(variables);
        let at_start = |j: usize| {
            own.prove(is_last(j, tasks.len()), |store| {
                store.propagate(&all_hold, encoding);
                store.derive(!is_later(j, j), |it| it.refute_by(&self.row(later(j, j)), encoding));
                let rows = resource.loads[tasks[j]].clone();
                // A task's rows begin with the two for each of its flags, which are settled already.
                let of_task = |&i: &usize| {
                    resource.ended[tasks[j]][i] + 2
                        ..resource.later[tasks[j]].get(i + 1).map_or(rows.end - 1, |&it| it)
                };
                tasks
                    .iter()
                    .flat_map(of_task)
                    .for_each(|it| _ = store.propagate(&self.row(it), encoding));
                store.refute_by(&self.row(rows.end - 1), encoding)
            })
        };
        let mut lemmas: Option<Vec<Rc<Lemma>>> = (0..tasks.len()).map(at_start).collect();
        for count in (1..tasks.len()).rev() {
            let Some(longer) = lemmas else { return false };
            let shorter = |j: usize| {
                own.prove(is_last(j, count), |store| {
                    store.derive(is_later(count, j), |it| it.refute_by_lemma(&longer[j]));
                    for i in 0..count {
                        let chain = [later(i, count), later(count, j), later(i, j) + 1];
                        let parts = Vec::from_iter(
                            chain[..if i == j { 2 } else { 3 }].iter().map(|&it| (1, self.row(it))),
                        );
                        let cycle = self.add_up(&parts);
                        store.derive(!is_later(i, count), |it| {
                            cycle.is_some_and(|cycle| it.refute_by(&cycle, encoding))
                        });
                    }
                    store.refute_by_lemma(&longer[count])
                })
            };
            lemmas = (0..count).map(shorter).collect();
        }
        store.derive(flag, |it| it.refute_by(&one_fails, encoding));
        lemmas.is_some_and(|it| store.refute_by_lemma(&it[0]))
    }
}
