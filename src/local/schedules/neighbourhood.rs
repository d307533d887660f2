//! The moves that tabu search chooses from, each estimated from the heads and tails.
//!
//! A **block** is a run of the critical path on one machine. Only a move that changes a block's first or
//! last activity can shorten the path, and those are the neighbourhood N7 (Zhang, Li, Guan and Rao, *A Tabu
//! Search Algorithm with a New Neighborhood Structure for the Job Shop Scheduling Problem*). A critical
//! activity may also change its machine (Mastrolilli and Gambardella, *Effective Neighbourhood Functions
//! for the Flexible Job Shop Problem*).

use fastrand::Rng;

use super::graph::{Graph, NO_PATH, least_tail};
use crate::structure::shops::{Slot, members};

/// The bans are kept in a hash table without keys. At this size, hardly two that are in force collide.
pub const BAN_BITS: u32 = 15;

#[derive(Clone, Copy)]
pub struct Move {
    pub activity: u32,
    /// Its key, and the new value.
    pub value: Option<(u32, u8)>,
    /// Among the others on its machine.
    pub place: usize,
}

/// The best move so far that is allowed, and any that is banned.
struct Selection {
    best: Option<Move>,
    estimate: i64,
    ties: u32,
    banned: Option<Move>,
    /// A banned move is allowed if it promises to beat this.
    aspiration: i64,
}

pub struct Neighbourhood<'a> {
    pub graph: &'a Graph<'a>,
    /// The critical path, from its end.
    pub path: &'a [u32],
    /// A ban is in force while its entry is above the iteration.
    pub bans: &'a [u64],
    pub iteration: u64,
}

pub fn hash(first: u32, second: u32) -> usize {
    ((u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        >> (64 - BAN_BITS)) as usize
}

pub fn hash_of_mode(activity: u32, value: u8) -> usize {
    hash(activity, !u32::from(value))
}

impl Selection {
    fn offer(
        &mut self,
        candidate: Move,
        estimate: i64,
        is_banned: impl FnOnce() -> bool,
        rng: &mut Rng,
    ) {
        if estimate > self.estimate {
            return;
        } else if estimate >= self.aspiration && is_banned() {
            self.banned = self.banned.filter(|_| rng.bool()).or(Some(candidate));
            return;
        }
        self.ties = if estimate < self.estimate { 1 } else { self.ties + 1 };
        if rng.u32(..self.ties) == 0 {
            (self.best, self.estimate) = (Some(candidate), estimate);
        }
    }
}

impl Neighbourhood<'_> {
    /// The best move that is allowed, or else any that is banned, and the work.
    pub fn best_move(&self, aspiration: i64, rng: &mut Rng) -> (Option<Move>, usize) {
        let mut selection =
            Selection { best: None, estimate: i64::MAX, ties: 0, banned: None, aspiration };
        let mut work = 40 + 4 * self.path.len() + self.offer_shifts(&mut selection, rng);
        work +=
            self.path.iter().map(|&it| self.offer_modes(it, &mut selection, rng)).sum::<usize>();
        (selection.best.or(selection.banned), work)
    }

    /// The longest path through some activities, if they were to run in this order between two others.
    #[inline]
    fn estimate(&self, before: u32, activities: impl Iterator<Item = u32>, after: u32) -> i64 {
        let (graph, mut longest) = (self.graph, NO_PATH);
        let (mut slot, mut head) = (&graph.slots[before as usize], graph.path(0, before));
        for activity in activities.map(|it| it as usize) {
            head =
                graph.sides[0][activity].by_job.max(head + graph.lag(slot, &graph.slots[activity]));
            (slot, longest) =
                (&graph.slots[activity], longest.max(head + graph.sides[1][activity].by_job));
        }
        longest.max(head + graph.lag(slot, &graph.slots[after as usize]) + graph.path(1, after))
    }

    /// Offers to move the activity at one place of a machine to just beyond another.
    fn offer_shift(
        &self,
        sequence: &[u32],
        from: usize,
        to: usize,
        selection: &mut Selection,
        rng: &mut Rng,
    ) {
        let (graph, activity, target) = (self.graph, sequence[from], sequence[to]);
        let side = usize::from(to > from);
        // A path from the activity's own job to the target would close a cycle, and would show in their lengths.
        let is_safe = |&(other, _): &(u32, i64)| {
            let [first, second] = if side == 1 { [other, target] } else { [target, other] };
            let lag = graph.slots[first as usize].end - graph.slots[second as usize].begin;
            other != target && graph.path(side, other) < graph.path(side, target) + lag
        };
        if !graph.sides[side][activity as usize].arcs.iter().all(is_safe) {
            return;
        }
        let [before, after] =
            [from.min(to).wrapping_sub(1), from.max(to) + 1].map(|it| graph.at(sequence, it));
        let passed = if to > from { &sequence[from + 1..=to] } else { &sequence[to..from] };
        let estimate = match to > from {
            true => self.estimate(before, passed.iter().copied().chain([activity]), after),
            false => {
                self.estimate(before, [activity].into_iter().chain(passed.iter().copied()), after)
            }
        };
        let is_banned = |&other: &u32| {
            self.bans[if to > from { hash(other, activity) } else { hash(activity, other) }]
                > self.iteration
        };
        selection.offer(
            Move { activity, value: None, place: to },
            estimate,
            || passed.iter().any(is_banned),
            rng,
        );
    }

    /// Returns the work.
    fn offer_shifts(&self, selection: &mut Selection, rng: &mut Rng) -> usize {
        let (graph, mut work) = (self.graph, 0);
        let blocks = self
            .path
            .chunk_by(|&later, &earlier| graph.sides[0][later as usize].neighbour.0 == earlier);
        for block in blocks.filter(|it| it.len() > 1) {
            let sequence = &graph.sequences[graph.slots[block[0] as usize].machine as usize];
            let [first, last] =
                [block[block.len() - 1], block[0]].map(|it| graph.places[it as usize]);
            // Without set-ups, nothing is gained at the outer ends of the path.
            let is_outer = [block.last() == self.path.last(), block.first() == self.path.first()];
            for (side, (end, inner)) in
                [(first, first + 1..last + 1), (last, first..last)].into_iter().enumerate()
            {
                let has_floor = |&it: &u32| {
                    graph.sides[side][it as usize].by_job < graph.path(side, sequence[end])
                };
                let matters = !is_outer[side] || graph.has_set_ups || block.iter().any(has_floor);
                for place in inner.filter(|_| matters) {
                    self.offer_shift(sequence, place, end, selection, rng);
                    if place.abs_diff(end) > 1 {
                        self.offer_shift(sequence, end, place, selection, rng);
                    }
                    work += 12 + 2 * place.abs_diff(end);
                }
            }
            for place in (first + 1..last - 1).filter(|_| graph.has_set_ups) {
                self.offer_shift(sequence, place, place + 1, selection, rng);
            }
        }
        work
    }

    /// Offers each other mode of an activity, at the best place on its machine. Returns the work.
    fn offer_modes(&self, activity: u32, selection: &mut Selection, rng: &mut Rng) -> usize {
        let (graph, shop, own) = (self.graph, self.graph.setting.shop, activity as usize);
        let Some(&(key, _)) = shop.activities[own].keys.first() else { return 0 };
        let (modes, old) = (&shop.activities[own].modes, graph.setting.values[key as usize]);
        let [before, after] = [0, 1].map(|side| graph.sides[side][own].neighbour.0);
        let bypass = graph.path(0, before)
            + graph.lag(&graph.slots[before as usize], &graph.slots[after as usize])
            + graph.path(1, after);
        let mut work = 0;
        for value in members(shop.keys[key as usize].allowed & !(1 << old))
            .filter(|&it| modes[usize::from(it)].is_possible())
        {
            let (mode, number) = (&modes[usize::from(value)], usize::from(value));
            let [head, tail] = [(0, mode.release), (1, least_tail(mode))].map(|(side, floor)| {
                let path = |&(other, precedence): &(u32, u32)| {
                    let (theirs, lags) = (
                        &shop.activities[other as usize],
                        &shop.precedences[precedence as usize].lags,
                    );
                    let their_mode = theirs.mode(&graph.setting.values);
                    graph.path(side, other)
                        + lags[if side == 0 {
                            their_mode * modes.len() + number
                        } else {
                            number * theirs.modes.len() + their_mode
                        }]
                };
                shop.activities[own].neighbours[side].iter().map(path).fold(floor, i64::max)
            });
            work += 12;
            if head + tail > selection.estimate {
                continue;
            }
            let slot = mode.slots.first().filter(|it| it.machine != graph.slots[own].machine);
            let (estimate, place) = slot.map_or((head + tail, graph.places[own]), |it| {
                self.best_place(own, it, [head, tail], &mut work)
            });
            let is_banned = || self.bans[hash_of_mode(activity, value)] > self.iteration;
            // A longer mode takes time from others too, which the path through it doesn't show.
            let longer = (mode.length - graph.setting.modes[own].length) / 2;
            selection.offer(
                Move { activity, value: Some((key, value)), place },
                estimate.max(bypass) + longer,
                is_banned,
                rng,
            );
        }
        work
    }

    /// The longest path through an activity at its best place on another machine, and that place. It goes
    /// after all that may precede it, and before all that may follow.
    fn best_place(
        &self,
        activity: usize,
        slot: &Slot,
        [head, tail]: [i64; 2],
        work: &mut usize,
    ) -> (i64, usize) {
        let (graph, sequence) = (self.graph, &self.graph.sequences[slot.machine as usize]);
        let (own, [by_head, by_tail]) =
            (&graph.slots[activity], [0, 1].map(|it| graph.sides[it][activity].by_job));
        let early = sequence.partition_point(|&it| {
            graph.path(0, it) + graph.slots[it as usize].end - own.begin <= by_head
        });
        let late = sequence.partition_point(|&it| {
            graph.path(1, it) + own.end - graph.slots[it as usize].begin > by_tail
        });
        let estimate = |place: usize| {
            let [before, after] = [place.wrapping_sub(1), place].map(|it| graph.at(sequence, it));
            let head =
                head.max(graph.path(0, before) + graph.lag(&graph.slots[before as usize], slot));
            (
                head + tail
                    .max(graph.lag(slot, &graph.slots[after as usize]) + graph.path(1, after)),
                place,
            )
        };
        *work += 16 + 2 * early.abs_diff(late);
        (early.min(late)..=early.max(late)).map(estimate).min().expect("the range has its ends")
    }
}
