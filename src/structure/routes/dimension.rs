//! A quantity that grows along a route, and has a window at each place.
//!
//! On each leg it rises by at least the leg's **transit**. If it reaches a place before the window
//! opens, it waits. A time is like that, and so is a load, whose window closes at the capacity. A
//! quantity that counts down is negated.

use smallvec::SmallVec;

use super::legs::Standing;
use super::matrix::{Matrix, pairs};
use super::tracks::{Relation, Track};
use crate::structure::flow::{Node, Range};

/// Stands for no bound, and its negation for a leg that carries nothing. Sums of thousands of these
/// stay within 64 bits.
pub const FAR: i64 = 1 << 44;
/// A place has at most 3 variables in a track, such as the arrival, the service and the departure.
const MOST_STEPS: usize = 3;

/// What all legs together say about one track.
#[derive(Default)]
pub struct Measured {
    pub transits: Matrix<i64>,
    /// By place: what every leg into it allows its first variable, and what every leg out of it allows
    /// its last.
    arrivals: Vec<Range>,
    departures: Vec<Range>,
    /// By place: the value that every leg out of it counts as at least.
    waits: Vec<i64>,
}

/// One of a place's variables.
#[derive(Clone, Copy)]
struct Step {
    variable: Node,
    /// The least rise since the place's first variable.
    offset: i64,
    range: Range,
}

/// A cost of `weight` for each unit beyond `due`.
#[derive(Clone, Copy, Default)]
pub struct Lateness {
    pub due: i64,
    pub weight: f64,
}

/// A cost on the highest value at any of some places.
#[derive(Clone)]
pub struct Peak {
    pub weight: f64,
    /// By place: what is added to its value. It is `-FAR` if the place doesn't count.
    pub offsets: Vec<i64>,
}

#[derive(Clone, Default)]
pub struct Dimension {
    /// The lists are by place.
    pub opens: Vec<i64>,
    pub closes: Vec<i64>,
    /// The value that it leaves a place with, where that doesn't depend on the arrival.
    pub origins: Vec<Option<i64>>,
    /// It is empty if no place has such a cost.
    pub lateness: Vec<Lateness>,
    pub peak: Option<Peak>,
    /// Whether the cost rewards a late start.
    pub starts_late: bool,
    /// Whether it is another dimension negated, to keep that from waiting.
    pub is_mirror: bool,
    transits: Transits,
    /// The variables are this times the values.
    sign: i64,
    steps: Vec<SmallVec<[Step; 1]>>,
    /// By place: whether its variables depend on the leg into it.
    is_reached: Vec<bool>,
    waits: Vec<i64>,
    /// The least falls, if the model bounds the rises from above as well.
    falls: Option<Transits>,
}

/// A load's transit is one amount for the leg's start, plus one for its end. A time needs a table.
#[derive(Clone)]
enum Transits {
    ByPlace { leaving: Vec<i64>, entering: Vec<i64> },
    ByLeg(Matrix<i64>),
}

impl Default for Transits {
    fn default() -> Self {
        Self::ByLeg(Matrix::default())
    }
}

impl Transits {
    #[inline]
    fn get(&self, from: u32, to: u32) -> i64 {
        match self {
            Self::ByPlace { leaving, entering } => leaving[from as usize] + entering[to as usize],
            Self::ByLeg(table) => table.get(from, to),
        }
    }

    /// Only the legs that `matter` have to be right.
    fn new(table: Matrix<i64>, stops: &[u32], matters: impl Fn(u32, u32) -> bool) -> Self {
        let places = table.size();
        let (mut leaving, mut entering) = (vec![None::<i64>; places], vec![None::<i64>; places]);
        stops.first().inspect(|&&it| leaving[it as usize] = Some(0));
        // The first pass may come to a leg before it knows either end.
        for (from, to) in pairs(places).chain(pairs(places)).filter(|it| matters(it.0, it.1)) {
            let transit = table.get(from, to);
            match (leaving[from as usize], entering[to as usize]) {
                (Some(a), Some(b)) if transit == (a + b).max(-FAR) => {}
                (Some(a), Some(b)) if transit.max(a + b) < -FAR / 2 => {}
                (Some(_), Some(_)) => return Self::ByLeg(table),
                (Some(a), None) => entering[to as usize] = Some(transit - a),
                (None, Some(b)) if b > -FAR / 2 => leaving[from as usize] = Some(transit - b),
                (None, _) => {}
            }
        }
        let [leaving, entering] =
            [leaving, entering].map(|it| it.into_iter().map(|it| it.unwrap_or(0)).collect());
        Self::ByPlace { leaving, entering }
    }
}

impl Measured {
    pub fn new(places: usize) -> Self {
        let none = vec![Range { low: FAR, high: -FAR }; places];
        let (transits, waits) = (Matrix::filled(places, -FAR), vec![FAR; places]);
        Self { transits, arrivals: none.clone(), departures: none, waits }
    }

    /// `carries` says whether the leg's start passes a value on, and whether its end takes one. A start
    /// that doesn't counts from 0, and an end that doesn't has to be reached by 0.
    pub fn note(&mut self, from: u32, to: u32, carries: [bool; 2], relation: Relation) {
        let Relation { rise, mut start, end } = relation;
        let transit = match carries {
            [true, true] => rise.unwrap_or(-FAR),
            [false, true] => end.low,
            [true, false] => -start.high,
            [false, false] => -FAR,
        };
        self.transits.set(from, to, transit);
        let mut wait = start.low;
        if let Some(rise) = rise {
            wait = wait.max(if end.low > -FAR { end.low - rise } else { -FAR });
            start.high = start.high.min(if end.high < FAR { end.high - rise } else { FAR });
        }
        let widen = |range: &mut Range, by: Range| {
            *range = Range { low: range.low.min(by.low), high: range.high.max(by.high) };
        };
        widen(&mut self.arrivals[to as usize], end);
        widen(&mut self.departures[from as usize], start);
        self.waits[from as usize] = self.waits[from as usize].min(wait);
    }
}

/// The way from a place's first variable to its last, with the lag of each from the first.
fn path(
    from: Node,
    to: Node,
    sign: i64,
    standing: &Standing,
    room: usize,
) -> Option<Vec<(Node, i64)>> {
    if from == to {
        return Some(vec![(from, 0)]);
    } else if room == 1 {
        return None;
    } else if sign < 0 {
        let reversed = path(to, from, 1, standing, room)?;
        let total = reversed.last()?.1;
        return Some(reversed.into_iter().rev().map(|it| (it.0, total - it.1)).collect());
    }
    standing.lags_after(from).iter().find_map(|&(next, lag)| {
        let rest = path(next, to, 1, standing, room - 1)?.into_iter();
        let lag = lag.clamp(-FAR, FAR);
        Some([(from, 0)].into_iter().chain(rest.map(|it| (it.0, it.1 + lag))).collect())
    })
}

impl Dimension {
    /// That of a track's values if `side` is 0, and of their negations if it is 1.
    pub(super) fn new(
        track: &Track,
        side: usize,
        standing: &Standing,
        stops: &[u32],
        is_allowed: &impl Fn(u32, u32) -> bool,
    ) -> Self {
        let (measured, sign) = (&track.sides[side], [1, -1][side]);
        let (mut all, places) = (Self { sign, ..Self::default() }, track.entering.len());
        for place in 0..places as u32 {
            all.add_place(place, track, measured, standing);
        }
        let delay = |place: u32| all.steps[place as usize].last().map_or(0, |it| it.offset);
        let table = Matrix::from_fn(places, |from, to| match measured.transits.get(from, to) {
            transit if transit == -FAR => transit,
            transit => transit + delay(from),
        });
        let is_stop = |place: u32| stops.binary_search(&place).is_ok();
        let matters = |a: u32, b: u32| a != b && is_allowed(a, b) && (is_stop(a) || is_stop(b));
        Self { transits: Transits::new(table, stops, matters), ..all }
    }

    fn add_place(&mut self, place: u32, track: &Track, measured: &Measured, standing: &Standing) {
        let (at, sign) = (place as usize, self.sign);
        let step = |(variable, offset): (Node, i64)| {
            let Range { low, high } = standing.ranges[&variable];
            let [low, high] = if sign > 0 { [low, high] } else { [-high, -low] };
            Step {
                variable,
                offset,
                range: Range::new(low.clamp(-FAR, FAR), high.clamp(-FAR, FAR)),
            }
        };
        let (is_reached, mut passes) = (track.entering[at].is_some(), track.passes(place));
        let way = match track.ends(place) {
            [Some(first), Some(last)] => path(first, last, sign, standing, MOST_STEPS)
                .unwrap_or_else(|| {
                    passes = false;
                    vec![(first, 0)]
                }),
            _ => Vec::new(),
        };
        let mut steps = SmallVec::<[Step; 1]>::from_iter(way.into_iter().map(step));
        let narrow = |step: Option<&mut Step>, by: Range| {
            if let Some(Step { range, .. }) = step.filter(|_| by.low <= by.high) {
                *range = Range { low: range.low.max(by.low), high: range.high.min(by.high) };
            }
        };
        narrow(steps.first_mut(), measured.arrivals[at]);
        narrow(steps.last_mut().filter(|_| track.leaving[at].is_some()), measured.departures[at]);
        let delay = steps.last().map_or(0, |it| it.offset);
        let wait = Some(measured.waits[at]).filter(|&it| it < FAR).map_or(-FAR, |it| it - delay);
        let close = steps.iter().map(|it| it.range.high - it.offset).min().unwrap_or(0);
        let open = steps.iter().map(|it| it.range.low - it.offset).fold(wait, i64::max).min(close);
        self.opens.push(if is_reached { open } else { -FAR });
        self.closes.push(if is_reached { close } else { 0 });
        let origin = if track.leaving[at].is_some() { open } else { 0 };
        self.origins.push((!passes).then_some(origin));
        self.is_reached.push(is_reached);
        self.waits.push(wait);
        self.steps.push(steps);
    }

    /// A load that each vehicle adds up from the weights of its stops. It has no variables.
    pub(super) fn of_weights(weights: Vec<i64>, stops: &[u32]) -> Self {
        let places = weights.len();
        let origin = |place: u32| stops.binary_search(&place).is_err().then_some(0);
        Self {
            opens: vec![-FAR; places],
            closes: vec![FAR; places],
            origins: (0..places as u32).map(origin).collect(),
            transits: Transits::ByPlace { leaving: vec![0; places], entering: weights },
            sign: 1,
            ..Self::default()
        }
    }

    /// Of a track's two directions, takes that in which it grows. If the model also bounds the growth
    /// from above, as an equation does, then waiting isn't allowed, and the other direction checks that.
    pub(super) fn choose(mut both: [Self; 2], is_allowed: &impl Fn(u32, u32) -> bool) -> Vec<Self> {
        let legs = pairs(both[0].opens.len()).filter(|it| it.0 != it.1 && is_allowed(it.0, it.1));
        let strength = |it: &Self| {
            let binding = legs.clone().filter(|leg| it.is_binding(leg.0, leg.1));
            let rises = binding.map(|leg| it.transit(leg.0, leg.1).signum());
            rises.fold((0, 0), |(count, total), rise| (count + 1, total + rise))
        };
        let mut strengths = both.each_ref().map(strength);
        let rank = |side: usize| (4 * strengths[side].0 > strengths[1 - side].0, strengths[side].1);
        if rank(1) > rank(0) {
            both.reverse();
            strengths.reverse();
        }
        let [mut own, mirror] = both;
        if 4 * strengths[1].0 <= strengths[0].0 {
            return vec![own];
        }
        let waits = |&(from, to): &(u32, u32)| {
            let start = own.origins[from as usize].unwrap_or(own.opens[from as usize]);
            let falls = mirror.transit(from, to) > -FAR / 2;
            let floor = if own.is_reached[to as usize] { own.opens[to as usize] } else { 0 };
            falls && start - mirror.transit(from, to) < floor
        };
        if !legs.clone().any(|it| waits(&it)) {
            return vec![own];
        }
        own.falls = Some(mirror.transits.clone());
        vec![own, Self { is_mirror: true, steps: Vec::new(), ..mirror }]
    }

    /// Whether a leg between two places that pass the value on can push it.
    fn is_binding(&self, from: u32, to: u32) -> bool {
        let passes = |place: u32| self.origins[place as usize].is_none();
        passes(from)
            && passes(to)
            && self.closes[from as usize] + self.transit(from, to) > self.opens[to as usize]
    }

    #[inline]
    pub fn transit(&self, from: u32, to: u32) -> i64 {
        self.transits.get(from, to)
    }

    pub fn is_load(&self) -> bool {
        matches!(self.transits, Transits::ByPlace { .. })
    }

    /// For a load: what visiting a stop adds to it.
    #[inline]
    pub fn demand(&self, stop: u32) -> Option<i64> {
        (self.is_load() && self.origins[stop as usize].is_none()).then(|| self.transit(stop, stop))
    }

    /// Whether it looks as if it were read against the direction of travel.
    pub(super) fn is_odd(&self) -> bool {
        self.is_mirror || (self.sign < 0 && !self.is_load())
    }

    pub(super) fn cost_count(&self) -> usize {
        self.lateness.iter().filter(|it| it.weight > 0.0).count() + usize::from(self.peak.is_some())
    }

    pub(super) fn variables(&self) -> impl Iterator<Item = Node> {
        self.steps.iter().flatten().map(|it| it.variable)
    }

    /// Each variable with its place, and the `(sign, offset)` for which `sign · variable − offset` is
    /// the value there.
    pub(super) fn owners(&self) -> impl Iterator<Item = (Node, u32, (i64, i64))> {
        let of_place = move |place: usize| {
            self.steps[place]
                .iter()
                .map(move |it| (it.variable, place as u32, (self.sign, it.offset)))
        };
        (0..self.steps.len()).flat_map(of_place)
    }

    /// Gives the variables along a route their least values, as far as their windows allow.
    pub(super) fn write(&self, places: &[u32], set: &mut impl FnMut(Node, i64)) {
        if self.steps.is_empty() {
            return;
        }
        // By position: the value on arrival.
        let mut values = SmallVec::<[i64; 32]>::new();
        let mut value = -FAR;
        for (position, &place) in places.iter().enumerate() {
            let at = place as usize;
            let arrival = match position > 0 && self.is_reached[at] {
                true => value + self.transit(places[position - 1], place),
                false => -FAR,
            };
            values.push(self.steps[at].first().map_or(0, |it| arrival.max(it.range.low)));
            let floors = self.steps[at].iter().map(|it| it.range.low - it.offset);
            let held = floors.fold(arrival.min(self.closes[at]).max(self.waits[at]), i64::max);
            value = self.origins[at].unwrap_or(held);
        }
        if self.falls.is_some() || self.starts_late {
            self.raise(places, &mut values);
        }
        for (position, (&place, mut value)) in places.iter().zip(values).enumerate() {
            // A depot's variables belong either to the route that ends there or to the one that starts.
            let is_reached = self.is_reached[place as usize];
            if (position == 0 && is_reached) || (position + 1 == places.len() && !is_reached) {
                continue;
            }
            for &Step { variable, offset, range } in &self.steps[place as usize] {
                value = value.max(range.low - offset);
                set(variable, self.sign * (value + offset).min(range.high));
            }
        }
    }

    /// Raises values, from the end backwards, so that less is spent waiting.
    fn raise(&self, places: &[u32], values: &mut [i64]) {
        for position in (1..places.len()).rev() {
            let (from, to) = (places[position - 1], places[position]);
            let Some(step) = self.steps[from as usize].first() else { continue };
            if self.origins[from as usize].is_some() && self.is_reached[from as usize] {
                continue;
            }
            let after = if self.is_reached[to as usize] { values[position] } else { 0 };
            let needed = self.falls.as_ref().map_or(-FAR, |it| after + it.get(from, to));
            let wanted = if self.starts_late { after - self.transit(from, to) } else { -FAR };
            let highest = if self.is_reached[from as usize] {
                self.closes[from as usize]
            } else {
                step.range.high
            };
            values[position - 1] = values[position - 1].max(needed.max(wanted).min(highest));
        }
    }
}
