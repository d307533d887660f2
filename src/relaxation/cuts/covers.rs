//! Lifted cover inequalities, with exact sequential lifting in the order of Gu, Nemhauser and
//! Savelsbergh, *Lifted Cover Inequalities for 0-1 Integer Programs: Computation*.
//!
//! A cover is a set of a knapsack's items that don't all fit, so at least one of them stays out.
//! Lifting brings the other items into that inequality, each with the largest valid coefficient.

use super::inequality::Inequality;
use super::knapsack::Knapsack;
use super::{EPSILON, Found, Point};
use crate::relaxation::row::Affine;

/// Lifting gives up once the cut's right-hand side exceeds this. Its dynamic program has an entry
/// for each value up to the right-hand side, so the time for each item grows with this limit.
const LARGEST_BOUND: usize = 200;
/// At most this many fractional items outside the cover are lifted before we test whether the cut
/// is violated. The rest are lifted only if it is. A lower limit saves time on cuts that fail the
/// test, but lets fewer pass it.
const MOST_LIFTED_EARLY: usize = 100;

#[derive(Clone, Copy)]
struct Item {
    operand: Affine,
    weight: i128,
    value: f64,
}

/// Looks for a lifted cover of an inequality, read as a knapsack, that the point violates.
pub(super) fn lifted_cover(
    inequality: &Inequality,
    point: &Point,
    found: &mut Found,
) -> Option<Inequality> {
    let Knapsack { items, capacity } = Knapsack::new(inequality, point.bounds)?;
    found.spend(2 * items.len());
    let items = items.iter().map(|&(literal, weight)| {
        let operand = literal.operand(point.bounds);
        Item { operand, weight, value: point.fraction(operand) }
    });
    let (mut support, mut unused): (Vec<_>, Vec<_>) = items.partition(|it| it.value > EPSILON);
    support.sort_by(|a, b| b.value.total_cmp(&a.value).then(b.weight.cmp(&a.weight)));

    // Take items by falling LP value until they no longer fit. Those at 1 are held fixed at 1 for
    // now, and the others are thinned out to a minimal cover.
    let mut load = 0;
    let last = support.iter().position(|item| {
        load += item.weight;
        load > capacity
    })?;
    let mut others = support.split_off(last + 1);
    let (held, mut cover): (Vec<Item>, Vec<Item>) =
        support.iter().partition(|it| it.value > 1.0 - EPSILON);
    for place in (0..cover.len()).rev() {
        if load - cover[place].weight > capacity {
            load -= cover[place].weight;
            others.insert(0, cover.remove(place));
        }
    }

    unused.extend(others.drain(others.len().min(MOST_LIFTED_EARLY)..));

    let room = capacity - held.iter().map(|item| item.weight).sum::<i128>();
    let bound = cover.len().checked_sub(1).filter(|&bound| bound <= LARGEST_BOUND && room >= 0)?;
    let mut lifting = Lifting { terms: Vec::new(), bound, room, capacity, lightest: vec![0] };
    cover.iter().for_each(|&item| lifting.include(item, 1, found));
    // An item that doesn't fit beside the held ones can't be lifted yet. It is tried again each
    // time that a held item is released.
    lifting.lift_those_that_fit(&mut others, found);
    for &item in held.iter().rev() {
        lifting.release(item, found)?;
        lifting.lift_those_that_fit(&mut others, found);
    }
    let activity: f64 = lifting.terms.iter().map(|&(profit, it)| profit as f64 * it.value).sum();
    (activity > lifting.bound as f64 + EPSILON).then_some(())?;
    unused.sort_by_key(|item| -item.weight);
    lifting.lift_those_that_fit(&mut unused, found);
    let terms = lifting.terms.iter().map(|&(profit, item)| (profit as i128, item.operand));
    Inequality::new(terms, lifting.bound as i128)
}

/// An inequality `Σ profit · item ≤ bound` that is being lifted. It is valid whenever the items
/// that it has so far weigh no more than `room`.
struct Lifting {
    terms: Vec<(usize, Item)>,
    bound: usize,
    /// The capacity, less the weight of the items that are still held at 1.
    room: i128,
    capacity: i128,
    /// The dynamic program. Entry `p` is the least weight of items whose profits add up to at least
    /// `p`. The list ends where that weight would exceed the capacity.
    lightest: Vec<i128>,
}

impl Lifting {
    /// The greatest profit of items that weigh at most `weight`, which must not be negative.
    fn best_within(&self, weight: i128) -> usize {
        self.lightest.partition_point(|&lightest| lightest <= weight) - 1
    }

    fn include(&mut self, item: Item, profit: usize, found: &mut Found) {
        if profit == 0 {
            return;
        }
        self.terms.push((profit, item));
        // The table stops just above `LARGEST_BOUND`, since lifting gives up at any profit beyond
        // that.
        let length = (self.lightest.len() + profit).min(LARGEST_BOUND + 2);
        self.lightest.resize(length, self.capacity + 1);
        for total in (1..length).rev() {
            let with_item = self.lightest[total.saturating_sub(profit)] + item.weight;
            self.lightest[total] = self.lightest[total].min(with_item);
        }
        self.lightest.truncate(self.best_within(self.capacity) + 1);
        found.spend(length);
    }

    /// Up-lifting: gives each item that fits in `room` the greatest profit that keeps the
    /// inequality valid, and takes it off the list.
    fn lift_those_that_fit(&mut self, items: &mut Vec<Item>, found: &mut Found) {
        found.spend(items.len());
        items.retain(|&item| {
            if item.weight <= self.room {
                self.include(item, self.bound - self.best_within(self.room - item.weight), found);
            }
            item.weight > self.room
        });
    }

    /// Down-lifting: lets an item that was held at 1 be 0. That frees its weight for the others, so
    /// the bound may rise, and the item's profit is that rise.
    fn release(&mut self, item: Item, found: &mut Found) -> Option<()> {
        self.room += item.weight;
        let best = self.best_within(self.room).max(self.bound);
        (best <= LARGEST_BOUND).then_some(())?;
        self.include(item, best - self.bound, found);
        self.bound = best;
        Some(())
    }
}
