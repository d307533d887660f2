//! Flow covers (Padberg, Van Roy and Wolsey, *Valid Linear Inequalities for Fixed Charge Problems*).
//!
//! A node takes in at most `limit` more than it sends out. The arcs of a **cover** could bring in `excess`
//! too much. So closing one whose capacity is above the excess leaves the rest of that capacity unused,
//! and opening an outward arc lets in at most the excess more.

use super::EPSILON;
use super::balance::{Balance, Cut, Remainder};
use super::network::{Point, Switch};

/// The search for a cover takes the square of the arcs that carry any flow, so there may be this many.
const MOST_USED_ARCS: usize = 40;
/// A cut has to be violated by this part of the excess.
const LEAST_VIOLATION: f64 = 0.01;

/// The flow `|weight| · (column − its lower bound)`, which comes in if the weight is positive.
struct Arc {
    column: u32,
    weight: f64,
    switch: Option<Switch>,
    capacity: f64,
    /// The flow at the point, and how far the arc is open there.
    flow: f64,
    part: f64,
    is_in_cover: bool,
}

fn excess(arcs: &[Arc], limit: f64) -> f64 {
    let cover = arcs.iter().filter(|it| it.is_in_cover);
    cover.map(|it| it.capacity.copysign(it.weight)).sum::<f64>() - limit
}

fn violation(arcs: &[Arc], limit: f64) -> f64 {
    let excess = excess(arcs, limit);
    let term = |it: &Arc| match (it.weight > 0.0, it.is_in_cover) {
        (true, true) => it.flow + (it.capacity - excess).max(0.0) * (1.0 - it.part),
        (true, false) => 0.0,
        (false, true) => -it.capacity,
        (false, false) => -it.flow.min(excess * it.part),
    };
    if excess > EPSILON { arcs.iter().map(term).sum::<f64>() - limit } else { f64::NEG_INFINITY }
}

/// The sum, negated, is the node.
pub(super) fn separate(sum: &Balance, point: &Point, steps: &mut u64) -> Option<Cut> {
    let (network, mut negated_limit) = (point.network, Remainder::new(sum.bound - sum.error()));
    let mut arcs = Vec::new();
    for &(column, coefficient) in &sum.terms {
        let bounds = network.bounds[column as usize];
        let own = Switch { column, is_negated: false, capacity: 1.0, leak: 0.0 };
        let switch = if network.is_boolean(column) { Some(own) } else { point.switch(column) };
        let mut width = Remainder::new(bounds.low);
        width.subtract(1.0, bounds.high);
        let width = width.least().map_or(f64::INFINITY, |it| -it);
        negated_limit.subtract(coefficient, bounds.low);
        negated_limit.subtract(coefficient.abs(), switch.map_or(0.0, |it| it.leak));
        let (weight, size) = (-coefficient, coefficient.abs());
        let capacity = size * switch.map_or(width, |it| it.capacity.min(width));
        let (flow, part) = (
            size * (point.values[column as usize] - bounds.low),
            switch.map_or(1.0, |it| point.part(it)),
        );
        let is_full = if weight > 0.0 { flow > EPSILON } else { flow > capacity - EPSILON };
        arcs.push(Arc {
            column,
            weight,
            switch,
            capacity,
            flow,
            part,
            is_in_cover: is_full && flow > EPSILON && capacity.is_finite(),
        });
    }
    let limit = -negated_limit.least()?;
    arcs.sort_by(|a, b| {
        (a.flow <= EPSILON).cmp(&(b.flow <= EPSILON)).then(a.part.total_cmp(&b.part))
    });
    let count =
        Some(arcs.partition_point(|it| it.flow > EPSILON)).filter(|&it| it <= MOST_USED_ARCS)?;
    let used = &mut arcs[..count];
    *steps += (4 * count * count) as u64;
    let mut best = violation(used, limit);
    for at in (0..count).chain(0..count) {
        used[at].is_in_cover ^= used[at].capacity.is_finite();
        match violation(used, limit) {
            better if better > best + EPSILON => best = better,
            _ => used[at].is_in_cover ^= used[at].capacity.is_finite(),
        }
    }
    (best > LEAST_VIOLATION * excess(used, limit).abs()).then(|| cut(&arcs, limit, point))
}

/// Both sides are negated, to make a `≥` of it.
fn cut(arcs: &[Arc], limit: f64, point: &Point) -> Cut {
    let (excess, mut cut) = (excess(arcs, limit), Cut::new(-limit));
    for arc in arcs {
        let origin = point.network.bounds[arc.column as usize].low;
        let by_switch =
            excess * arc.part < arc.flow || (arc.part < EPSILON && excess < arc.capacity);
        match (arc.weight > 0.0, arc.is_in_cover, arc.switch) {
            (true, false, _) => {}
            (true, true, switch) => {
                cut.add(-arc.weight, arc.column, origin);
                if let Some(switch) = switch.filter(|_| arc.capacity > excess) {
                    cut.add_switch(
                        excess - arc.capacity,
                        Switch { is_negated: !switch.is_negated, ..switch },
                    );
                    cut.bound.subtract(arc.weight, switch.leak);
                }
            }
            (false, true, _) => {}
            (false, false, Some(switch)) if by_switch => cut.add_switch(excess, switch),
            (false, false, _) => cut.add(-arc.weight, arc.column, origin),
        }
        if arc.is_in_cover {
            cut.bound.subtract(f64::from(arc.weight < 0.0), arc.capacity);
        }
    }
    cut
}
