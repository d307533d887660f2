//! The variables that are carried along a tour.
//!
//! If the legs out of place 3 all mention `time[3]`, that variable belongs to place 3. Variables that
//! the legs tie to each other form a **track**. A sample of the legs finds the tracks, and one pass over
//! all legs then measures them.

use hashbrown::{HashMap, HashSet};

use super::dimension::{Dimension, FAR, Measured};
use super::legs::{Legs, Standing};
use super::matrix::{Matrix, pairs};
use super::{FORBIDDEN, Obstacle};
use crate::graph::UnionFind;
use crate::structure::flow::{Fact, Findings, Node, Range};

/// Of the legs into and out of each place, 24 are sampled. A variable belongs to the place if 3 of
/// them mention it. Half of the places may be depots, whose legs mention nothing.
const SAMPLES: usize = 24;
const LEAST_MENTIONS: usize = 3;
/// A variable may belong to several places, as when they must have the same vehicle. One that belongs
/// to over a quarter of them, and to over 8, is a total.
const MOST_OWNERS: usize = 8;
/// Each track takes two tables with an entry for each leg.
const MOST_TRACKS: usize = 8;
/// We give up after visiting 400 nodes for each leg, or about 4 µs. Usual models take 20 to 100.
const MOST_WORK_PER_LEG: usize = 400;

const NO_RANGE: Range = Range { low: -FAR, high: FAR };

pub struct Track {
    /// By place: the variable that the legs into it carry a value to, and that from which the legs out
    /// of it carry one. Mostly they are the same.
    pub entering: Vec<Option<Node>>,
    pub leaving: Vec<Option<Node>>,
    /// Whether each sampled leg keeps the value as it is.
    is_level: bool,
    /// What the legs say about the values, and about their negations.
    pub sides: [Measured; 2],
}

/// What one leg says about one track.
#[derive(Clone, Copy)]
pub struct Relation {
    /// The least rise, from the value at the leg's start to that at its end.
    pub rise: Option<i64>,
    pub start: Range,
    pub end: Range,
}

impl Track {
    /// Whether it names the vehicle.
    pub fn is_level(&self) -> bool {
        self.is_level
    }

    /// By place.
    pub fn variables(&self) -> Vec<Option<Node>> {
        (0..self.entering.len() as u32).map(|it| self.ends(it)[0]).collect()
    }

    /// A place's first and last variable.
    pub fn ends(&self, place: u32) -> [Option<Node>; 2] {
        let (entering, leaving) = (self.entering[place as usize], self.leaving[place as usize]);
        [entering.or(leaving), leaving.or(entering)]
    }

    /// Whether the value after a place depends on that before it.
    pub fn passes(&self, place: u32) -> bool {
        self.entering[place as usize].is_some() && self.leaving[place as usize].is_some()
    }

    /// For the values, and for their negations.
    fn relations(&self, from: u32, to: u32, facts: &[Fact]) -> [Relation; 2] {
        let (start, end) = (self.ends(from)[1], self.ends(to)[0]);
        let mut relations = [Relation { rise: None, start: NO_RANGE, end: NO_RANGE }; 2];
        let [up, down] = &mut relations;
        for &fact in facts {
            match fact {
                Fact::Lag { earlier, later, lag } => {
                    let (ends, lag) = ((Some(earlier), Some(later)), Some(lag.clamp(-FAR, FAR)));
                    up.rise = up.rise.max(lag.filter(|_| ends == (start, end)));
                    down.rise = down.rise.max(lag.filter(|_| ends == (end, start)));
                }
                Fact::AtLeast(node, _) | Fact::AtMost(node, _) if Some(node) == end => {
                    up.end = narrowed(up.end, fact);
                }
                Fact::AtLeast(node, _) | Fact::AtMost(node, _) if Some(node) == start => {
                    up.start = narrowed(up.start, fact);
                }
                _ => {}
            }
        }
        // A stop that shares its variable with the next one keeps the value.
        if start.is_some() && start == end {
            (up.rise, down.rise) = (Some(0), Some(0));
        }
        let negated = |it: Range| Range::new(-it.high, -it.low);
        (down.start, down.end) = (negated(up.start), negated(up.end));
        relations
    }

    /// The dimension that gives the variables their values, and a second if they are also bounded in
    /// the other direction.
    pub fn dimensions(
        &self,
        standing: &Standing,
        stops: &[u32],
        is_allowed: impl Fn(u32, u32) -> bool,
    ) -> Vec<Dimension> {
        let both = [0, 1].map(|side| Dimension::new(self, side, standing, stops, &is_allowed));
        Dimension::choose(both, &is_allowed)
    }
}

fn narrowed(range: Range, fact: Fact) -> Range {
    match fact {
        Fact::AtLeast(_, low) => Range { low: range.low.max(low.min(FAR)), ..range },
        Fact::AtMost(_, high) => Range { high: range.high.min(high.max(-FAR)), ..range },
        Fact::Lag { .. } => range,
    }
}

/// A sampled leg, with its lags as `(earlier, later, lag)`.
struct Sample {
    ends: [u32; 2],
    lags: Vec<(Node, Node, i64)>,
    is_allowed: bool,
}

pub fn find(legs: &mut Legs) -> Vec<Track> {
    let (places, mut findings, mut samples) = (legs.places(), Findings::default(), Vec::new());
    // By place: the variables of the legs out of it, and those of the legs into it.
    let mut owned = vec![[Vec::new(), Vec::new()]; places];
    for (place, side) in (0..places as u32).flat_map(|it| [(it, 0), (it, 1)]) {
        let ends = (0..places as u32).map(|it| if side == 0 { [place, it] } else { [it, place] });
        let possible = Vec::from_iter(ends.filter(|&[a, b]| a != b && legs.is_possible(a, b)));
        let (mut mentions, mut tried) = (Vec::new(), 0);
        // The stride visits each leg once, in an order that mixes stops and depots.
        for at in (0..possible.len()).map(|it| it * 7919 % possible.len()) {
            let ends = possible[at];
            legs.inspect(ends[0], ends[1], &mut findings);
            let lags = Vec::from_iter(findings.facts.iter().filter_map(|it| match *it {
                Fact::Lag { earlier, later, lag } => Some((earlier, later, lag)),
                _ => None,
            }));
            let mut mentioned = Vec::from_iter(lags.iter().flat_map(|it| [it.0, it.1]));
            mentioned.sort_unstable();
            mentioned.dedup();
            mentions.extend(mentioned);
            samples.push(Sample { ends, lags, is_allowed: !findings.is_refuted });
            tried += usize::from(!findings.is_refuted);
            if tried == SAMPLES {
                break;
            }
        }
        mentions.sort_unstable();
        let often = mentions.chunk_by(|a, b| a == b).filter(|it| it.len() >= LEAST_MENTIONS);
        owned[place as usize][side] = often.map(|it| it[0]).collect();
    }
    let mut owners: HashMap<Node, usize> = HashMap::new();
    owned.iter().flat_map(|it| &it[0]).for_each(|&it| *owners.entry(it).or_default() += 1);
    let is_total = |it: &Node| owners.get(it).is_some_and(|&it| it > MOST_OWNERS.max(places / 4));
    owned.iter_mut().flatten().for_each(|it| it.retain(|it| !is_total(it)));
    gather(&owned, &samples, legs)
}

/// Joins the variables that the samples tie together.
fn gather(owned: &[[Vec<Node>; 2]], samples: &[Sample], legs: &Legs) -> Vec<Track> {
    let (places, mut classes) = (owned.len(), UnionFind::new(legs.scene.flow.formulas.len()));
    let mut uneven = Vec::new();
    for Sample { ends: [from, to], lags, .. } in samples {
        let spans = |a: Node, b: Node| {
            owned[*from as usize][0].contains(&a) && owned[*to as usize][1].contains(&b)
        };
        for &(a, b, lag) in lags.iter().filter(|it| spans(it.0, it.1) || spans(it.1, it.0)) {
            classes.join(a.index(), b.index());
            uneven.extend((lag != 0 || !lags.contains(&(b, a, 0))).then_some(a));
        }
    }
    let mut tracks: Vec<(usize, Track)> = Vec::new();
    for (place, side) in (0..places).flat_map(|it| [(it, 0), (it, 1)]) {
        for &variable in &owned[place][side] {
            let class = classes.find(variable.index());
            let at = tracks.iter().position(|it| it.0 == class).unwrap_or_else(|| {
                let (entering, leaving) = (vec![None; places], vec![None; places]);
                let sides = Default::default();
                tracks.push((class, Track { entering, leaving, is_level: true, sides }));
                tracks.len() - 1
            });
            let Track { entering, leaving, .. } = &mut tracks[at].1;
            [leaving, entering][side][place].get_or_insert(variable);
        }
    }
    for variable in uneven {
        let class = classes.find(variable.index());
        tracks.iter_mut().filter(|it| it.0 == class).for_each(|it| it.1.is_level = false);
    }
    let is_carried = |it: &Track| {
        (0..places as u32).filter(|&at| it.entering[at as usize].is_some()).count() > 2
    };
    let mut tracks = Vec::from_iter(tracks.into_iter().map(|it| it.1).filter(is_carried));
    tracks.truncate(MOST_TRACKS);
    tracks.iter_mut().for_each(|it| fill_gaps(it, samples, legs));
    // Only the first can name the vehicle. Any other is a dimension that never grows.
    tracks.iter_mut().filter(|it| it.is_level).skip(1).for_each(|it| it.is_level = false);
    tracks
}

/// With tight windows, presolve has removed most of a stop's lags, as impossible or as entailed. Its side
/// still carries the track if one lag is left, or if none could have been.
fn fill_gaps(track: &mut Track, samples: &[Sample], legs: &Legs) {
    let owned =
        HashSet::<Node>::from_iter(track.entering.iter().chain(&track.leaving).flatten().copied());
    // By place and side: whether a leg there says that nothing is carried.
    let mut is_cut = vec![[false; 2]; track.entering.len()];
    for &Sample { ends: [from, to], ref lags, .. } in samples {
        let (start, end) = (track.ends(from)[1], track.ends(to)[0]);
        let fits = |own: Option<Node>, it: Node| own.map_or(!owned.contains(&it), |own| own == it);
        let mut pairs = lags.iter().flat_map(|it| [(it.0, it.1), (it.1, it.0)]);
        if let Some((a, b)) =
            pairs.find(|it| start.or(end).is_some() && fits(start, it.0) && fits(end, it.1))
        {
            (track.leaving[from as usize], track.entering[to as usize]) = (Some(a), Some(b));
        }
    }
    for &Sample { ends: [from, to], .. } in samples.iter().filter(|it| it.is_allowed) {
        let carriers = [track.leaving[from as usize], track.entering[to as usize]];
        let range = |it: Option<Node>| it.map(|it| legs.standing.ranges[&it]);
        let [start, end] = [track.ends(from)[1], track.ends(to)[0]].map(range);
        let could_bind = start.zip(end).is_some_and(|it| it.0.high > it.1.low);
        is_cut[from as usize][0] |=
            legs.is_forced(from, to) || (could_bind && carriers[1].is_some());
        is_cut[to as usize][1] |= legs.is_forced(from, to) || (could_bind && carriers[0].is_some());
    }
    for (place, is_cut) in is_cut.into_iter().enumerate() {
        let [first, last] = track.ends(place as u32);
        track.leaving[place] = track.leaving[place].or(last.filter(|_| !is_cut[0]));
        track.entering[place] = track.entering[place].or(first.filter(|_| !is_cut[1]));
    }
}

/// Reads every leg into the tracks, and returns the legs' costs.
pub fn measure(legs: &mut Legs, tracks: &mut [Track]) -> Result<Matrix<f64>, Obstacle> {
    let (places, mut findings) = (legs.places(), Findings::default());
    let mut costs = Matrix::filled(places, FORBIDDEN);
    tracks.iter_mut().for_each(|it| it.sides = [0, 1].map(|_| Measured::new(places)));
    for (from, to) in pairs(places).filter(|it| it.0 != it.1 && legs.is_forced(it.0, it.1)) {
        tracks.iter_mut().for_each(|it| bridge(it, from, to, legs));
    }
    let most_work = legs.scene.work.get() + MOST_WORK_PER_LEG * places * places;
    for (from, to) in pairs(places) {
        if legs.scene.work.get() > most_work {
            return Err(Obstacle::TooLarge);
        } else if !legs.is_possible(from, to) {
            continue;
        }
        legs.inspect(from, to, &mut findings);
        if findings.is_refuted {
            continue;
        }
        costs.set(from, to, legs.cost(from, to, None));
        for track in tracks.iter_mut().filter(|_| from != to) {
            if legs.is_forced(from, to) {
                findings.facts.extend(standing_lags(track, from, to, &legs.standing));
            }
            let relations = track.relations(from, to, &findings.facts);
            let carries =
                [track.leaving[from as usize], track.entering[to as usize]].map(|it| it.is_some());
            for (side, relation) in track.sides.iter_mut().zip(relations) {
                side.note(from, to, carries, relation);
            }
        }
    }
    Ok(costs)
}

/// The compiler has resolved the lookups of a forced leg, so its lags are among the standing ones.
fn standing_lags(track: &Track, from: u32, to: u32, standing: &Standing) -> Vec<Fact> {
    let Some((a, b)) = track.ends(from)[1].zip(track.ends(to)[0]) else { return Vec::new() };
    let between = |earlier: Node, later: Node| {
        let lags = standing.lags_after(earlier).iter().filter(move |it| it.0 == later);
        lags.map(move |&(later, lag)| Fact::Lag { earlier, later, lag })
    };
    between(a, b).chain(between(b, a)).collect()
}

/// Lets a forced leg carry the track, if its ends are tied.
fn bridge(track: &mut Track, from: u32, to: u32, legs: &Legs) {
    let (start, end) = (track.ends(from)[1], track.ends(to)[0]);
    if start == end || !standing_lags(track, from, to, &legs.standing).is_empty() {
        (track.leaving[from as usize], track.entering[to as usize]) = (start, end);
    }
}

/// By place: the least values that its variables can have while it is left out.
pub fn rests(legs: &mut Legs, tracks: &[Track], labelled: Option<&Track>) -> Vec<Vec<(Node, i64)>> {
    let (places, mut findings) = (legs.places() as u32, Findings::default());
    let rest = |place: u32| {
        if !legs.is_possible(place, place) {
            return Vec::new();
        }
        legs.inspect(place, place, &mut findings);
        let variables = tracks.iter().chain(labelled).flat_map(|it| it.ends(place)).flatten();
        let least = |variable: Node| {
            let own = |it: &&Fact| matches!(**it, Fact::AtLeast(node, _) if node == variable);
            let range = legs.standing.ranges[&variable];
            (variable, findings.facts.iter().filter(own).copied().fold(range, narrowed).low)
        };
        variables.map(least).collect()
    };
    (0..places).map(rest).collect()
}
