//! Lean `regular`, `cost_regular` and `mdd`: the variables spell a path through a layered graph, at
//! a cost of at most `total`.
//!
//! Each node keeps its least cost from the start and to the end. Those are updated only as far as
//! the layer that is asked about, so a search that takes the variables in order looks at one layer
//! for each decision. Reasons follow Gange, Stuckey and Van Hentenryck, *Explaining Propagators for
//! Edge-Valued Decision Diagrams*.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::inbox::{Inbox, as_fixed, hop, hopped};
use crate::engine::{
    Atom, Change, Conflict, Int, Past, Priority, Propagator, State, Subscriptions,
};
use crate::propagators::notes::Stack;

const NO_WAY: i64 = i64::MAX;
/// The payload for the bound on the total. The others are `2 * layer + side`.
const TOTAL: u32 = u32::MAX;
/// The fixed cost of a pass over a layer: finding its slice, and allocating its costs. With a lower
/// charge, a graph of narrow layers would get more than its share of time.
const TICKS_PER_PASS: usize = 4;

/// From a node of its layer to one of the next. The costs along any path add up within 2^62.
#[derive(Clone, Copy)]
pub struct Step {
    pub from: u32,
    pub to: u32,
    pub cost: i64,
}

/// What one variable chooses from. It has no other values than these.
pub struct Layer {
    /// How many nodes its steps start from, and how many they lead to.
    pub widths: [usize; 2],
    /// By ascending value.
    pub steps: Box<[(i64, Box<[Step]>)]>,
}

/// By node of a layer.
type Costs = Box<[i64]>;

/// The part of a layer between two values. All variables of an automaton share one layer, though
/// each may have few of its values.
#[derive(Clone, Copy)]
struct Slice<'a> {
    widths: [usize; 2],
    steps: &'a [(i64, Box<[Step]>)],
}

impl Layer {
    fn within(&self, (low, high): (i64, i64)) -> Slice<'_> {
        let steps = &self.steps[self.steps.partition_point(|it| it.0 < low)..];
        Slice { widths: self.widths, steps: &steps[..steps.partition_point(|it| it.0 <= high)] }
    }

    fn steps_on(&self, value: i64) -> Option<&[Step]> {
        Some(&self.steps[self.steps.binary_search_by_key(&value, |it| it.0).ok()?].1)
    }
}

impl Slice<'_> {
    fn allowed(&self, allows: impl Fn(i64) -> bool) -> impl Iterator<Item = &Step> {
        self.steps.iter().filter(move |it| allows(it.0)).flat_map(|it| &it.1)
    }

    fn forwards(&self, before: &[i64], allows: impl Fn(i64) -> bool) -> Costs {
        let mut after = vec![NO_WAY; self.widths[1]];
        for step in self.allowed(allows) {
            let least = &mut after[step.to as usize];
            *least = add(before[step.from as usize], step.cost).min(*least);
        }
        after.into()
    }

    fn backwards(&self, after: &[i64], allows: impl Fn(i64) -> bool) -> Costs {
        let mut before = vec![NO_WAY; self.widths[0]];
        for step in self.allowed(allows) {
            let least = &mut before[step.from as usize];
            *least = add(after[step.to as usize], step.cost).min(*least);
        }
        before.into()
    }

    /// The ticks for one pass in either direction.
    fn work(&self, allows: impl Fn(i64) -> bool) -> usize {
        let steps: usize = self.steps.iter().filter(|it| allows(it.0)).map(|it| it.1.len()).sum();
        TICKS_PER_PASS + self.steps.len() + steps / 2 + self.widths[1] / 8
    }
}

fn add(a: i64, b: i64) -> i64 {
    if a == NO_WAY || b == NO_WAY { NO_WAY } else { a + b }
}

/// Whether a path through one of the steps costs no more than the budget.
fn is_affordable(before: &[i64], steps: &[Step], after: &[i64], budget: i64) -> bool {
    let cost = |it: &Step| add(add(before[it.from as usize], it.cost), after[it.to as usize]);
    steps.iter().any(|step| cost(step) <= budget)
}

pub struct Paths {
    ints: Box<[Int]>,
    layers: Box<[Arc<Layer>]>,
    total: Int,
    /// For each boundary between layers, and the two ends: its nodes' least costs from the start,
    /// and to the end.
    from_start: Vec<Costs>,
    to_end: Vec<Costs>,
    /// The layers across which those costs have to be computed again, in each direction.
    stale_forwards: BTreeSet<usize>,
    stale_backwards: BTreeSet<usize>,
    /// The layers whose variables have changed on this branch.
    changed: Stack<usize>,
}

impl Paths {
    /// Paths lead from the node `start` to a node that `accepts`. There is at least one layer.
    pub fn new(
        ints: &[Int],
        layers: Box<[Arc<Layer>]>,
        (start, accepts): (usize, impl Fn(usize) -> bool),
        total: Int,
    ) -> Self {
        let free_if = |is_free: bool| if is_free { 0 } else { NO_WAY };
        let mut from_start = vec![Costs::default(); layers.len() + 1];
        let mut to_end = from_start.clone();
        from_start[0] = (0..layers[0].widths[0]).map(|node| free_if(node == start)).collect();
        to_end[layers.len()] =
            (0..layers[layers.len() - 1].widths[1]).map(|node| free_if(accepts(node))).collect();
        let (stale_forwards, stale_backwards) = Default::default();
        let (ints, changed) = (ints.into(), Stack::new());
        Self { ints, layers, total, from_start, to_end, stale_forwards, stale_backwards, changed }
    }

    fn mark_stale(&mut self, layer: usize) {
        self.stale_forwards.insert(layer);
        self.stale_backwards.insert(layer);
    }

    /// Makes `from_start` right up to one index, and `to_end` from another on.
    fn refresh(&mut self, up_to: usize, down_to: usize, state: &mut State) {
        while let Some(&at) = self.stale_forwards.first().filter(|&&at| at < up_to) {
            self.stale_forwards.pop_first();
            let allows = |value| state.contains(self.ints[at], value);
            let layer = self.layers[at].within(state.bounds(self.ints[at]));
            let costs = layer.forwards(&self.from_start[at], allows);
            state.spend(layer.work(allows));
            if costs != self.from_start[at + 1] {
                self.from_start[at + 1] = costs;
                self.stale_forwards.insert(at + 1);
            }
        }
        while let Some(&at) = self.stale_backwards.last().filter(|&&at| at >= down_to) {
            self.stale_backwards.pop_last();
            let allows = |value| state.contains(self.ints[at], value);
            let layer = self.layers[at].within(state.bounds(self.ints[at]));
            let costs = layer.backwards(&self.to_end[at + 1], allows);
            state.spend(layer.work(allows));
            if costs != self.to_end[at] {
                self.to_end[at] = costs;
                self.stale_backwards.extend(at.checked_sub(1));
            }
        }
    }

    fn least_cost(&mut self, at: usize, state: &mut State) -> i64 {
        self.refresh(at, at, state);
        let ways = self.from_start[at].iter().zip(&self.to_end[at]);
        ways.map(|(&before, &after)| add(before, after)).min().unwrap_or(NO_WAY)
    }

    fn next_bound(&mut self, at: usize, side: usize, state: &mut State) -> Option<Atom> {
        if state.fixed(*self.ints.get(at)?).is_some() {
            return None;
        }
        self.refresh(at, at + 1, state);
        let (before, after) = (&self.from_start[at], &self.to_end[at + 1]);
        hop(self.ints[at], side, state, |value, state| {
            let steps = self.layers[at].steps_on(value);
            steps.is_some_and(|it| !is_affordable(before, it, after, state.upper(self.total)))
        })
    }

    /// Explains why no path is within the budget. `held` restricts one layer to some ascending
    /// values. The reason is minimised greedily: each removed value is put back unless that opens
    /// such a path.
    fn explain_budget(
        &self,
        budget: i64,
        held: Option<(usize, &[i64])>,
        past: Past,
        reason: &mut Vec<Atom>,
    ) {
        let held_at = |at: usize| held.filter(|it| it.0 == at).map(|it| it.1);
        let allows = |at: usize, value: i64| match held_at(at) {
            Some(values) => values.binary_search(&value).is_ok(),
            None => !past.holds(self.ints[at].differs_from(value)),
        };
        // The values beyond the root's bounds stay out without a reason.
        let root = past.root();
        let layers: Vec<Slice> = (self.layers.iter().zip(&self.ints))
            .map(|(layer, &int)| layer.within((root.lower(int), root.upper(int))))
            .collect();
        // One pass backwards, one over the removed values, and one forwards.
        past.spend(3 * layers.iter().map(|layer| layer.work(|_| true)).sum::<usize>());
        let mut to_end = vec![self.to_end[layers.len()].clone()];
        for (at, layer) in layers.iter().enumerate().skip(1).rev() {
            to_end.push(layer.backwards(&to_end[to_end.len() - 1], |it| allows(at, it)));
        }
        let mut before = self.from_start[0].clone();
        for (at, (layer, after)) in layers.iter().zip(to_end.iter().rev()).enumerate() {
            let int = self.ints[at];
            let removed = layer.steps.iter().filter(|it| !allows(at, it.0));
            let opening = removed.filter(|it| is_affordable(&before, &it.1, after, budget));
            let needed: Vec<i64> = opening.map(|it| it.0).collect();
            // Within a run, the bounds may meet on a removed value, which the reason must then name.
            let value = past.lower(int);
            let is_fixed = needed.len() > 1 && value == past.upper(int) && allows(at, value);
            before = if held_at(at).is_some() || is_fixed {
                reason.extend(held_at(at).is_none().then(|| as_fixed(int, past)));
                layer.forwards(&before, |it| allows(at, it))
            } else {
                reason.extend(needed.iter().map(|&value| int.differs_from(value)));
                layer.forwards(&before, |it| needed.binary_search(&it).is_err())
            };
        }
    }
}

impl Propagator for Paths {
    fn subscribe(&mut self, on: &mut Subscriptions) -> Priority {
        self.changed.attach(on);
        for (at, &int) in self.ints.iter().enumerate() {
            Inbox::watch(on, at, Change::Domain(int));
            Inbox::answer_for(on, at, int);
        }
        Priority::Expensive
    }

    fn propagate(&mut self, state: &mut State) -> Result<(), Conflict> {
        while let Some(at) = self.changed.pop_undone(state) {
            self.mark_stale(at);
        }
        let inbox = Inbox::read(state);
        for at in inbox.changed() {
            self.mark_stale(at);
            self.changed.push_above_root(at, state);
        }
        // Compute all bounds before applying any. A conflict in between would drop the tag of a
        // changed domain, after the costs had been updated from it.
        let (mut bounds, mut asked) = (Vec::new(), Vec::from_iter(inbox.prompted()));
        if let (Some(first), Some(last)) = (inbox.changed().next(), inbox.changed().last()) {
            let least = self.least_cost(last + 1, state).min(state.upper(self.total) + 1);
            bounds.push((self.total.at_least(least), TOTAL));
            // Also prune the neighbouring layers. Search often decides one of those next, and for a
            // Boolean it sends no prompt.
            let neighbours = [last + 1].into_iter().chain(first.checked_sub(1));
            asked.extend(neighbours.flat_map(|at| [(at, 0), (at, 1)]));
        }
        for (at, side) in asked {
            bounds.extend(self.next_bound(at, side, state).zip(Some((2 * at + side) as u32)));
        }
        bounds.into_iter().try_for_each(|(bound, payload)| state.imply_lazily(bound, payload))
    }

    fn explain(&mut self, payload: u32, needed: Atom, past: Past, reason: &mut Vec<Atom>) {
        if payload == TOTAL {
            return self.explain_budget(self.total.needed_lower(needed) - 1, None, past, reason);
        }
        let (at, budget) = (payload as usize / 2, past.upper(self.total));
        let (start, values) = hopped(self.ints[at], payload as usize % 2, needed, past);
        let mut values: Vec<i64> = values.collect();
        values.sort_unstable();
        reason.extend([start, self.total.at_most(budget)]);
        self.explain_budget(budget, Some((at, &values)), past, reason);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Engine;

    #[test]
    fn a_reason_names_the_removed_value_on_which_the_bounds_have_met() {
        let mut engine = Engine::new();
        let x = engine.new_int(1, 3);
        let steps = (1..=3).map(|value| (value, [Step { from: 0, to: 0, cost: 0 }].into()));
        let layers = [Arc::new(Layer { widths: [1, 1], steps: steps.collect() })];
        let paths = Paths::new(&[x], layers.into(), (0, |_| true), Int::constant(0));
        engine.decide(x.differs_from(2));
        for bound in [x.at_least(2), x.at_most(2)] {
            engine.state.imply(bound, []).unwrap();
        }
        // Ends the level, so that it can be looked back on.
        let other = engine.new_bool();
        engine.decide(other.into());
        let mut reason = Vec::new();
        paths.explain_budget(0, None, engine.state.at_level(1), &mut reason);
        assert_eq!(reason, [1, 2, 3].map(|value| x.differs_from(value)));
    }
}
