//! Iterated local search on a single tour that has only costs on its legs.
//!
//! A **kick** swaps three short strings that lie next to each other. The tour is then improved around
//! it, and the result is kept unless it is worse. The moves are chains of 2-opt moves (Lin and Kernighan,
//! *An Effective Heuristic Algorithm for the Traveling-Salesman Problem*), and swaps of two adjacent
//! strings, of which Or-opt is a case. Only the swaps keep the direction of travel, so only they apply
//! when the costs aren't symmetric.

use std::collections::VecDeque;

use fastrand::Rng;

use super::neighbours::Neighbours;
use crate::structure::routes::{Matrix, Routes, pairs};

/// A kick needs three strings and something to stay.
const FEWEST_PLACES: usize = 8;
/// A new leg goes to one of the 8 nearest places. More find little, and slow every step.
const CANDIDATES: usize = 8;
/// How many alternatives a chain tries at its first steps. From then on it follows only the best.
const BREADTHS: [usize; 2] = [5, 2];
const LONGEST_CHAIN: usize = 12;
/// The strings of a kick are at most this long. Longer ones are seldom repaired.
const LONGEST_KICK: usize = 30;
/// A kick may make the tour longer by about this part of a leg. Without that, the search stays in the
/// first deep valley.
const TEMPERATURE: f64 = 0.15;
/// Reading or moving a place takes about an eighth of a tick.
const WORK_PER_TICK: u64 = 8;

pub struct Tour<'a> {
    costs: &'a Matrix<f64>,
    is_symmetric: bool,
    depot: u32,
    order: Vec<u32>,
    /// These three are by place.
    positions: Vec<usize>,
    candidates: Vec<Vec<u32>>,
    is_queued: Vec<bool>,
    /// The places around which an improvement may be found.
    queue: VecDeque<u32>,
    /// The reversals since the last kick, each as its first position and its length.
    log: Vec<(usize, usize)>,
    /// How much longer it is than the shortest so far.
    excess: f64,
    temperature: f64,
    /// The legs that the present chain has added.
    added: Vec<(u32, u32)>,
    work: u64,
}

impl<'a> Tour<'a> {
    /// `None` if there are too few places. The first is the depot.
    pub fn new(routes: &'a Routes, order: Vec<u32>, neighbours: &Neighbours) -> Option<Self> {
        let (costs, places) = (&routes.costs, routes.places());
        let (mut positions, mut is_queued) = (vec![0; places], vec![false; places]);
        for (position, &place) in order.iter().enumerate() {
            (positions[place as usize], is_queued[place as usize]) = (position, true);
        }
        let candidates = |place: u32| {
            let near = neighbours.nearest[place as usize].iter().chain(&order[..1]).copied();
            let mut near = Vec::from_iter(near.filter(|&it| is_queued[it as usize] && it != place));
            near.sort_by(|&a, &b| costs.get(place, a).total_cmp(&costs.get(place, b)));
            near.truncate(CANDIDATES);
            near
        };
        let candidates = Vec::from_iter((0..places as u32).map(candidates));
        let spread = |it: &u32| {
            let near = &candidates[*it as usize];
            Some(costs.get(*it, *near.get(2)?) - costs.get(*it, near[0]).min(0.0))
        };
        let mut legs = Vec::from_iter(order.iter().filter_map(spread));
        legs.sort_by(f64::total_cmp);
        Some(Self {
            costs,
            is_symmetric: pairs(places).all(|(a, b)| a > b || costs.get(a, b) == costs.get(b, a)),
            depot: order[0],
            queue: order.iter().copied().collect(),
            temperature: TEMPERATURE
                * legs.get(legs.len() / 2).filter(|_| order.len() >= FEWEST_PLACES)?,
            order,
            positions,
            candidates,
            is_queued,
            log: Vec::new(),
            excess: 0.0,
            added: Vec::new(),
            work: 2 * places.pow(2) as u64,
        })
    }

    /// Returns its ticks, its kicks, and the stops of the shortest tour if that is new.
    pub fn run(&mut self, ticks: u64, rng: &mut Rng) -> (u64, u64, Option<Vec<u32>>) {
        let (mut kicks, mut shortest) = (0, None);
        while kicks == 0 || self.work < WORK_PER_TICK * ticks {
            self.log.clear();
            let rise = if self.queue.is_empty() { self.kick(rng) } else { 0.0 } - self.descend();
            kicks += 1;
            if rise > -self.temperature * (1.0 - rng.f64()).ln() {
                self.undo(0);
                continue;
            }
            self.excess += rise;
            if self.excess < 0.0 {
                let (before, after) = self.order.split_at(self.positions[self.depot as usize]);
                (self.excess, shortest) = (0.0, Some([&after[1..], before].concat()));
            }
        }
        (std::mem::take(&mut self.work) / WORK_PER_TICK, kicks, shortest)
    }

    fn cost(&self, from: u32, to: u32) -> f64 {
        self.costs.get(from, to)
    }

    /// A position below twice the length, brought back into the tour.
    #[inline]
    fn wrapped(&self, position: usize) -> usize {
        if position < self.order.len() { position } else { position - self.order.len() }
    }

    #[inline]
    fn beside(&self, place: u32, is_forwards: bool) -> u32 {
        let step = if is_forwards { 1 } else { self.order.len() - 1 };
        self.order[self.wrapped(self.positions[place as usize] + step)]
    }

    /// How many steps forwards it is from one place to another.
    #[inline]
    fn steps(&self, from: u32, to: u32) -> usize {
        self.wrapped(self.positions[to as usize] + self.order.len() - self.positions[from as usize])
    }

    fn wake(&mut self, places: impl IntoIterator<Item = u32>) {
        for place in places {
            if !std::mem::replace(&mut self.is_queued[place as usize], true) {
                self.queue.push_back(place);
            }
        }
    }

    fn reverse_unlogged(&mut self, first: usize, length: usize) {
        for step in 0..length / 2 {
            let (a, b) = (self.wrapped(first + step), self.wrapped(first + length - 1 - step));
            self.order.swap(a, b);
            self.positions[self.order[a] as usize] = a;
            self.positions[self.order[b] as usize] = b;
        }
        self.work += 4 + length as u64 / 2;
    }

    fn reverse(&mut self, first: usize, length: usize) {
        self.log.push((first, length));
        self.reverse_unlogged(first, length);
    }

    fn undo(&mut self, kept: usize) {
        while self.log.len() > kept
            && let Some((first, length)) = self.log.pop()
        {
            self.reverse_unlogged(first, length);
        }
    }

    /// Puts the strings that follow a position, and have these lengths, in the opposite order.
    fn swap_strings(&mut self, after: usize, lengths: &[usize]) {
        let mut first = self.wrapped(after + 1);
        self.reverse(first, lengths.iter().sum());
        for &length in lengths.iter().rev() {
            self.reverse(first, length);
            first = self.wrapped(first + length);
        }
    }

    /// Returns how much longer the tour gets.
    fn kick(&mut self, rng: &mut Rng) -> f64 {
        let longest = LONGEST_KICK.min((self.order.len() - 2) / 3);
        let (start, lengths) =
            (rng.usize(..self.order.len()), [(); 3].map(|()| rng.usize(1..=longest)));
        let mut at = start;
        let [a, b, c, d] = [0, lengths[0], lengths[1], lengths[2]].map(|length| {
            at = self.wrapped(at + length);
            (self.order[at], self.order[self.wrapped(at + 1)])
        });
        let old: f64 = [a, b, c, d].iter().map(|it| self.cost(it.0, it.1)).sum();
        let new: f64 =
            [(a, c), (d, b), (c, a), (b, d)].iter().map(|it| self.cost(it.0.0, it.1.1)).sum();
        self.swap_strings(start, &lengths);
        self.wake([a, b, c, d].into_iter().flat_map(|it| [it.0, it.1]));
        new - old
    }

    /// Improves around the queued places until nothing helps. Returns the gain.
    fn descend(&mut self) -> f64 {
        let mut total = 0.0;
        while let Some(place) = self.queue.pop_front() {
            self.is_queued[place as usize] = false;
            let directions: &[bool] = if self.is_symmetric { &[true, false] } else { &[] };
            let chained = directions.iter().find_map(|&it| {
                let second = self.beside(place, it);
                self.added.clear();
                self.chain(place, second, self.cost(place, second))
            });
            total += chained.or_else(|| self.swap_after(place)).unwrap_or(0.0);
        }
        total
    }

    /// The leg from `base` to `end` is taken as cut, with this gain so far. Each step joins the loose end
    /// to a near place, and cuts there. Returns the gain, once closing the tour has one.
    fn chain(&mut self, base: u32, end: u32, gain: f64) -> Option<f64> {
        let (is_forwards, depth) = (self.beside(base, true) == end, self.added.len());
        let (mut options, mut count) = ([(0.0, 0, 0); CANDIDATES], 0);
        for &near in &self.candidates[end as usize] {
            self.work += 8;
            let left = gain - self.cost(end, near);
            if left <= 0.0 {
                break;
            }
            let cut = self.beside(near, !is_forwards);
            let is_new = |it: &(u32, u32)| *it == (near, cut) || *it == (cut, near);
            if near != base && cut != end && !self.added.iter().any(is_new) {
                options[count] = (left + self.cost(near, cut), near, cut);
                count += 1;
            }
        }
        options[..count].sort_unstable_by(|a, b| b.0.total_cmp(&a.0));
        for &(gain, near, cut) in options[..count].iter().take(*BREADTHS.get(depth).unwrap_or(&1)) {
            let (kept, closed) = (self.log.len(), gain - self.cost(cut, base));
            let can_go_on =
                self.candidates[cut as usize].first().is_some_and(|&it| gain > self.cost(cut, it));
            if closed <= 0.0 && (depth + 1 == LONGEST_CHAIN || !can_go_on) {
                continue;
            }
            let (first, last) = if is_forwards { (end, cut) } else { (cut, end) };
            // Reversing the rest of the tour gives the same cycle.
            match self.steps(first, last) + 1 {
                length if 2 * length <= self.order.len() => {
                    self.reverse(self.positions[first as usize], length)
                }
                length => self.reverse(
                    self.wrapped(self.positions[last as usize] + 1),
                    self.order.len() - length,
                ),
            }
            self.added.push((end, near));
            if let Some(total) =
                Some(closed).filter(|&it| it > 0.0).or_else(|| self.chain(base, cut, gain))
            {
                self.wake([base, end, near, cut]);
                return Some(total);
            }
            self.added.pop();
            self.undo(kept);
        }
        None
    }

    /// Tries `a → d … e → b … c → f` in place of `a → b … c → d … e → f`. Returns the gain.
    fn swap_after(&mut self, a: u32) -> Option<f64> {
        let (b, mut work) = (self.beside(a, true), 0);
        let firsts =
            self.candidates[a as usize].iter().map(|&d| (d, self.cost(a, b) - self.cost(a, d)));
        let found = firsts.take_while(|it| it.1 > 0.0).find_map(|(d, gain)| {
            let c = self.beside(d, false);
            let seconds = self.candidates[c as usize]
                .iter()
                .map(|&f| (f, gain + self.cost(c, d) - self.cost(c, f)));
            seconds.take_while(|it| it.1 > 0.0).find_map(|(f, gain)| {
                let e = self.beside(f, false);
                let gain = gain + self.cost(e, f) - self.cost(e, b);
                work += 10;
                (gain > 0.0 && self.steps(b, f) > self.steps(b, d)).then_some(([c, d, e, f], gain))
            })
        });
        self.work += 10 + work;
        let ([c, d, e, f], gain) = found?;
        // Swapping any two of the three strings gives the same cycle, so the longest stays.
        let [first, second] = [self.steps(a, c), self.steps(c, e)];
        let third = self.order.len() - first - second;
        let swaps = [(a, [first, second]), (c, [second, third]), (e, [third, first])];
        let (after, lengths) = swaps.into_iter().min_by_key(|it| it.1[0] + it.1[1])?;
        self.swap_strings(self.positions[after as usize], &lengths);
        self.wake([a, b, c, d, e, f]);
        Some(gain)
    }
}
