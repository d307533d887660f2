//! Cuts for `cumulative`. A `disjunctive` is the case in which the usages and the capacity are 1.
//!
//! A task's energy is its duration times its usage. There are two families:
//!
//! - Window cuts: the energy inside a time window is at most its length times the capacity.
//! - Completion-time cuts: the tasks of a set can't all run early, nor all late (Queyranne,
//!   *Structure of a Simple Scheduling Polyhedron*).

use super::inequality::Inequality;
use super::prefixes::promising_lengths;
use super::{Found, LEAST_VIOLATION, Point, Separator};
use crate::relaxation::row::Affine;

/// At most this many times are tried as a window's start, and as many as its end. The work grows
/// with the square of this number; a lower one misses more overloaded windows.
const MOST_TIMES: usize = 16;
/// A task is left out if its duration or usage can exceed this, so that the product of two such
/// operands and a third can't overflow 128 bits.
const LARGEST_OPERAND: i128 = 1 << 40;

#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub start: Affine,
    /// Neither the duration nor the usage is negative, even if the task is absent.
    pub duration: Affine,
    pub usage: Affine,
    pub present: Affine,
}

pub struct Energy {
    pub tasks: Vec<Task>,
    pub capacity: Affine,
}

/// A task, with the least and greatest values of its operands.
struct Bounded {
    task: Task,
    start: (i128, i128),
    duration: (i128, i128),
    usage: (i128, i128),
    is_mandatory: bool,
}

/// A sum of operands, each with its factor.
type Expression = [(i128, Affine); 4];

fn value(expression: &Expression, point: &Point) -> f64 {
    expression.iter().map(|&(factor, it)| factor as f64 * it.value(point.values)).sum()
}

impl Bounded {
    fn new(task: Task, point: &Point) -> Option<Self> {
        let [start, duration, usage, present] =
            [task.start, task.duration, task.usage, task.present].map(|it| it.range(point.bounds));
        let [duration, usage] = [duration, usage].map(|(least, most)| (least.max(0), most.max(0)));
        let is_moderate = duration.1.max(usage.1) <= LARGEST_OPERAND
            && start.0.abs().max(start.1.abs()) <= i64::MAX.into();
        (is_moderate && present.1 > 0).then_some(Self {
            task,
            start,
            duration,
            usage,
            is_mandatory: present.0 > 0,
        })
    }

    /// A linear lower bound on the task's energy inside a window.
    ///
    /// The energy is a product, which has two linear underestimators (McCormick, *Computability of
    /// Global Solutions to Factorable Nonconvex Programs*). A third is the least energy times
    /// `present`. This returns whichever of the three is greatest at the point.
    fn energy(&self, (from, to): (i128, i128), point: &Point) -> Expression {
        let Task { duration, usage, present, .. } = self.task;
        let (length, lengths) = if from <= self.start.0 && self.start.1 + self.duration.1 <= to {
            (duration, self.duration)
        } else {
            let overlap = |start: i128| (start + self.duration.0).min(to) - start.max(from);
            let least = overlap(self.start.0).min(overlap(self.start.1)).max(0);
            (Affine::constant(least as i64), (least, least))
        };
        let one = Affine::constant(1);
        let envelope = |(at_length, at_usage): (i128, i128)| {
            let corner = at_length * at_usage;
            let most = at_usage * lengths.1 + at_length * self.usage.1 - corner;
            let excuse = if self.is_mandatory { 0 } else { most };
            [(at_usage, length), (at_length, usage), (excuse, present), (-corner - excuse, one)]
        };
        let plain = [(lengths.0 * self.usage.0, present), (0, one), (0, one), (0, one)];
        let envelopes = [(lengths.0, self.usage.0), (lengths.1, self.usage.1)].map(envelope);
        let better = |a, b| if value(&b, point) > value(&a, point) { b } else { a };
        envelopes.into_iter().fold(plain, better)
    }
}

impl Separator for Energy {
    fn separate(&mut self, point: &Point, found: &mut Found) {
        found.spend(self.tasks.len());
        let tasks: Vec<_> = self.tasks.iter().filter_map(|&it| Bounded::new(it, point)).collect();
        if !tasks.is_empty() {
            self.windows(&tasks, point, found);
            let capacity = self.capacity.range(point.bounds).1;
            for sign in [1, -1] {
                completion_times(&tasks, capacity, sign, point, found);
            }
        }
    }
}

impl Energy {
    /// For each start time, offers the cut of the most overloaded window that begins there.
    fn windows(&self, tasks: &[Bounded], point: &Point, found: &mut Found) {
        let capacity = self.capacity.range(point.bounds);
        let is_rigid = |it: &Bounded| {
            it.is_mandatory && it.duration.0 == it.duration.1 && it.usage.0 == it.usage.1
        };
        // If all durations, usages and presences and the capacity are fixed, a window's cut has no
        // variables, and the propagator makes the same check.
        let varies = capacity.0 < capacity.1 || !tasks.iter().all(is_rigid);
        let ends = spread(tasks.iter().filter(|_| varies).map(|it| it.start.1 + it.duration.1));
        let energies = |window| tasks.iter().map(move |task| task.energy(window, point));
        let deadline = found.deadline();
        for from in spread(tasks.iter().map(|task| task.start.0)) {
            if found.ticks >= deadline {
                return;
            }
            let heights = ends.iter().filter(|&&to| to > from).map(|&to| {
                found.spend(4 * tasks.len());
                let energy: f64 = energies((from, to)).map(|it| value(&it, point)).sum();
                (to, energy / (to - from) as f64)
            });
            if let Some((to, height)) = heights.max_by(|a, b| a.1.total_cmp(&b.1))
                && height > self.capacity.value(point.values) + LEAST_VIOLATION
            {
                let terms = energies((from, to)).flatten().chain([(from - to, self.capacity)]);
                found.offer(Inequality::new(terms, 0), point);
            }
        }
    }
}

/// Up to `MOST_TIMES` of the distinct times, ascending and evenly spaced by rank. The first and the
/// last are always among them.
fn spread(times: impl Iterator<Item = i128>) -> Vec<i128> {
    let mut times: Vec<i128> = times.collect();
    times.sort_unstable();
    times.dedup();
    if times.len() <= MOST_TIMES {
        return times;
    }
    (0..MOST_TIMES).map(|step| times[step * (times.len() - 1) / (MOST_TIMES - 1)]).collect()
}

/// A mandatory task at its least duration and usage, as seen in forward or in mirrored time.
struct Block {
    start: Affine,
    /// In that direction of time, the task starts at `sign · start + shift`.
    shift: i128,
    release: i128,
    duration: i128,
    energy: i128,
    /// The middle of the task in the LP solution.
    midpoint: f64,
}

/// Offers the completion-time cuts. A set of tasks runs earliest if it fills the whole capacity
/// from its release time on, so the mean of its midpoints, weighted by energy, is no earlier than
/// in that schedule. The sets tried are prefixes of the order by midpoint.
///
/// With a `sign` of -1 time runs backwards, and the cuts say that the tasks can't all be late.
fn completion_times(
    tasks: &[Bounded],
    capacity: i128,
    sign: i128,
    point: &Point,
    found: &mut Found,
) {
    let blocks = tasks.iter().filter(|task| task.is_mandatory).map(|it| {
        let (start, duration) = (it.task.start, it.duration.0);
        let shift = if sign > 0 { 0 } else { -duration };
        let release = (sign * it.start.0).min(sign * it.start.1) + shift;
        let midpoint = sign as f64 * (start.value(point.values) + duration as f64 / 2.0);
        Block { start, shift, release, duration, energy: duration * it.usage.0, midpoint }
    });
    let mut blocks: Vec<Block> = blocks.filter(|block| block.energy > 0 && capacity > 0).collect();
    blocks.sort_by(|a, b| a.midpoint.total_cmp(&b.midpoint));
    for release in spread(blocks.iter().map(|block| block.release)) {
        found.spend(blocks.len());
        let later = || blocks.iter().filter(|block| block.release >= release);
        let (mut energy, mut moment, mut squares) = (0.0, 0.0, 0.0);
        let efficacies = later().map(|block| {
            let own = block.energy as f64;
            energy += own;
            moment += own * (block.midpoint - release as f64);
            squares += own * own;
            (energy * energy / (2.0 * capacity as f64) - moment) / f64::sqrt(squares)
        });
        for length in promising_lengths(efficacies) {
            found.offer(mean_time_cut(later().take(length), release, capacity, sign), point);
        }
    }
}

/// `Σ e · (start - release) ≥ (Σ e)² / (2 · capacity) - Σ e · duration / 2`, for energies `e`.
fn mean_time_cut<'a>(
    blocks: impl Iterator<Item = &'a Block>,
    release: i128,
    capacity: i128,
    sign: i128,
) -> Option<Inequality> {
    let mut cut = Inequality::default();
    let (mut energy, mut spans) = (0_i128, 0_i128);
    for block in blocks {
        cut.add(-sign * block.energy, block.start)?;
        cut.add_constant(block.energy.checked_mul(release - block.shift)?)?;
        energy = energy.checked_add(block.energy)?;
        spans = spans.checked_add(block.energy * block.duration)?;
    }
    let shortfall = spans.checked_mul(capacity)? - energy.checked_mul(energy)?;
    cut.upper = cut.upper.checked_add(shortfall.div_euclid(capacity.checked_mul(2)?))?;
    Some(cut)
}
