//! All different, on bounds: a Hall interval, which holds as many variables as it has values, is
//! closed to all others (Puget, *A Fast Algorithm for the Bound Consistency of alldiff
//! Constraints*).

use std::cmp::Reverse;

use crate::engine::{Atom, Change, Conflict, Int, Priority, Propagator, State, Subscriptions};

/// A variable with the bounds that it had when the sweep began.
#[derive(Clone, Copy)]
struct Entry {
    int: Int,
    low: i64,
    high: i64,
}

pub struct DifferentBounds {
    /// The variables, and their negations. Each list stays sorted from one run to the next.
    sides: [Vec<Entry>; 2],
    /// The ranges of values that the greedy assignment has taken, ascending and not adjacent.
    taken: Vec<(i64, i64)>,
    /// The maximal Hall intervals so far, ascending.
    halls: Vec<(i64, i64)>,
    /// The deepest level on which it runs.
    last_level: usize,
}

impl DifferentBounds {
    pub fn new(ints: &[Int]) -> Self {
        let entry = |int: Int| Entry { int, low: 0, high: 0 };
        let sides = [
            ints.iter().map(|&it| entry(it)).collect(),
            ints.iter().map(|&it| entry(-it)).collect(),
        ];
        Self { sides, taken: Vec::new(), halls: Vec::new(), last_level: usize::MAX }
    }

    /// Runs only at the root. This is for thousands of variables, where each decision would
    /// otherwise move the bounds of them all.
    pub fn at_root(ints: &[Int]) -> Self {
        Self { last_level: 0, ..Self::new(ints) }
    }

    /// Takes the variables by ascending upper bound, and greedily gives each the least free value
    /// from its lower bound on. If the taken range then reaches that upper bound, it is a Hall
    /// interval.
    fn raise_lower_bounds(&mut self, side: usize, state: &mut State) -> Result<(), Conflict> {
        let entries = &mut self.sides[side];
        entries.iter_mut().for_each(|it| (it.low, it.high) = state.bounds(it.int));
        entries.sort_by_key(|entry| entry.high);
        self.taken.clear();
        self.halls.clear();
        for (index, &Entry { int, low, high }) in entries.iter().enumerate() {
            let hall = self.halls.get(self.halls.partition_point(|hall| hall.1 < low));
            if let Some(&(_, end)) = hall.filter(|hall| hall.0 <= low) {
                let reason = std::iter::once_with(|| {
                    let (start, crowd) = explain_hall(&entries[..index], low, end);
                    crowd.chain([int.at_least(start)])
                });
                state.imply(int.at_least(end + 1), reason.flatten())?;
            }
            let (start, end) = take_least_free(&mut self.taken, low);
            if end == high {
                self.halls.truncate(self.halls.partition_point(|hall| hall.0 < start));
                self.halls.push((start, end));
            }
        }
        Ok(())
    }
}

/// Takes the least free value from `low` on, and returns the range of taken values that it is now
/// in.
fn take_least_free(taken: &mut Vec<(i64, i64)>, low: i64) -> (i64, i64) {
    let index = taken.partition_point(|stretch| stretch.1 + 1 < low);
    match taken.get_mut(index) {
        Some(stretch) if stretch.0 <= low => stretch.1 += 1,
        _ => taken.insert(index, (low, low)),
    }
    if taken.get(index + 1).is_some_and(|next| next.0 == taken[index].1 + 1) {
        taken[index].1 = taken.remove(index + 1).1;
    }
    taken[index]
}

/// Finds the shortest Hall interval that ends at `end` and includes `from`. Returns its start, and
/// the bounds that confine its variables to it.
fn explain_hall(
    entries: &[Entry],
    from: i64,
    end: i64,
) -> (i64, impl Iterator<Item = Atom> + use<>) {
    let mut inside: Vec<Entry> = entries.iter().copied().filter(|it| it.high <= end).collect();
    inside.sort_by_key(|entry| Reverse(entry.low));
    let fills =
        |(index, it): (usize, &Entry)| it.low <= from && end.abs_diff(it.low) == index as u64;
    let last = inside.iter().enumerate().position(fills).expect("the sweep found this interval");
    let start = inside[last].low;
    inside.truncate(last + 1);
    (start, inside.into_iter().flat_map(move |it| [it.int.at_least(start), it.int.at_most(end)]))
}

impl Propagator for DifferentBounds {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.sides[0].iter().for_each(|entry| on.change(Change::Bounds(entry.int)));
        Priority::Optional
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        if state.level() > self.last_level {
            return Ok(());
        }
        state.spend(10 * self.sides[0].len());
        self.raise_lower_bounds(0, state)?;
        self.raise_lower_bounds(1, state)
    }
}
