//! Neighbourhoods of decisions that share values.

use super::chance::ranks;
use super::decisions::Decisions;
use crate::engine::Snapshot;
use crate::search::worker::Context;

/// The indices of `count` decisions to free, taken value by value in the incumbent. In a packing,
/// that frees all items of a few bins.
pub(super) fn by_value(
    count: usize,
    decisions: &Decisions,
    incumbent: &Snapshot,
    context: &mut Context,
) -> Vec<usize> {
    let values = decisions.ints.iter().map(|&int| incumbent.value(int, context.state));
    let mut distinct: Vec<i64> = values.clone().collect();
    distinct.sort_unstable();
    distinct.dedup();
    let ranks = ranks(distinct.len(), context.rng);
    let rank = |value| ranks[distinct.partition_point(|&other| other < value)];
    least(count, values.map(|value| rank(value) as f64 + context.rng.f64()))
}

/// The positions of the `count` least keys.
fn least(count: usize, keys: impl Iterator<Item = f64>) -> Vec<usize> {
    let mut keyed: Vec<(f64, usize)> = keys.zip(0..).collect();
    keyed.select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0));
    keyed[..count].iter().map(|it| it.1).collect()
}
