//! Neighbourhoods of decisions that are close in the model's arrays, or in their values.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{Decisions, draw};
use crate::engine::Snapshot;
use crate::search::solver::Solver;

/// An index that the arrays run over. Dimensions of one length are taken to be the same axis.
struct Axis {
    length: usize,
    /// Decisions, each with its index.
    entries: Vec<(usize, usize)>,
}

pub(super) struct Segments {
    axes: Vec<Axis>,
    decisions: usize,
}

impl Segments {
    pub fn new(decisions: &Decisions, solver: &Solver) -> Self {
        let all = decisions.ints.len();
        let mut by_length: BTreeMap<usize, Vec<(usize, usize)>> = BTreeMap::new();
        for array in &solver.job.model.arrays {
            for (mut position, &variable) in array.variables.iter().enumerate() {
                let Some(decision) = decisions.index_of(solver.int(variable)) else { continue };
                for &length in array.shape.iter().rev().filter(|&&length| length > 1) {
                    by_length.entry(length).or_default().push((decision, position % length));
                    position /= length;
                }
            }
        }
        by_length.entry(all).or_insert_with(|| (0..all).zip(0..).collect());
        let axes = by_length.into_iter().map(|(length, entries)| Axis { length, entries });
        Self { axes: axes.collect(), decisions: all }
    }

    /// The decisions at some indices of one axis, and a stretch of those that aren't on it.
    pub fn choose(&self, count: usize, rng: &mut Rng) -> Vec<usize> {
        let axis = &self.axes[draw(self.axes.iter().map(|it| it.entries.len() as f64), rng)];
        let (ranks, start) = (ranks(axis.length, rng), rng.usize(..self.decisions));
        let mut keys: Vec<Option<f64>> = vec![None; self.decisions];
        for &(decision, index) in &axis.entries {
            let key = (ranks[index] as f64 + rng.f64()) / axis.length as f64;
            keys[decision] = Some(keys[decision].map_or(key, |other| other.min(key)));
        }
        let off_axis =
            |decision| ((decision + start) % self.decisions) as f64 / self.decisions as f64;
        least(count, keys.iter().zip(0..).map(|(key, it)| key.unwrap_or_else(|| off_axis(it))))
    }
}

/// The decisions that have some of the values in the best solution, such as the items of a few bins.
pub(super) fn by_value(
    count: usize,
    decisions: &Decisions,
    best: &Snapshot,
    solver: &mut Solver,
) -> Vec<usize> {
    let values = decisions.ints.iter().map(|&int| best.value(int, &solver.engine.state));
    let mut distinct: Vec<i64> = values.clone().collect();
    distinct.sort_unstable();
    distinct.dedup();
    let ranks = ranks(distinct.len(), &mut solver.rng);
    let rank = |value| ranks[distinct.partition_point(|&other| other < value)];
    least(count, values.map(|value| rank(value) as f64 + solver.rng.f64()))
}

/// By index: when it is freed. That is in turn from a random one on, or else in a random order.
pub(super) fn ranks(length: usize, rng: &mut Rng) -> Vec<usize> {
    let mut ranks: Vec<usize> = (0..length).collect();
    if rng.bool() {
        rng.shuffle(&mut ranks);
    } else {
        ranks.rotate_left(rng.usize(..length));
    }
    ranks
}

/// The positions of the `count` least keys.
fn least(count: usize, keys: impl Iterator<Item = f64>) -> Vec<usize> {
    let mut keyed: Vec<(f64, usize)> = keys.zip(0..).collect();
    keyed.select_nth_unstable_by(count - 1, |a, b| a.0.total_cmp(&b.0));
    keyed[..count].iter().map(|it| it.1).collect()
}
