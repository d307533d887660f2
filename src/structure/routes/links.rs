//! A tour that is given by each place's successor, its predecessor, or both.

use hashbrown::HashMap;

use super::legs::Legs;
use super::matrix::Matrix;
use super::tracks::{self, Track};
use super::{FORBIDDEN, MOST_PLACES, Obstacle, Routes, Spelling, fleet, sides, timing};
use crate::model::position;
use crate::structure::flow::{Flow, Formula, Node, Outer, Permutation, Sum, Supports, Tour};

/// At least one of the two sides is there.
#[derive(Clone)]
pub struct Links {
    pub next: Option<Permutation>,
    pub previous: Option<Permutation>,
    /// Whether a place may be left out, as its own successor.
    pub is_partial: bool,
}

impl Links {
    pub fn find(flow: &Flow) -> Result<Self, Obstacle> {
        let decisions = |tour: &&Tour| {
            tour.successors.iter().filter(|&&it| flow.formula(it).is_decision()).count()
        };
        let tour = flow.tours.iter().rev().max_by_key(decisions).filter(|it| decisions(it) > 0);
        let tour = tour.ok_or(Obstacle::NoTour)?;
        let next = Permutation { nodes: tour.successors.clone(), first: tour.first };
        let stated = flow.inverses.iter().find_map(|[a, b]| {
            [(a, b), (b, a)].into_iter().find(|it| *it.0 == next).map(|it| it.1.clone())
        });
        let previous = stated.or_else(|| looked_up_inverse(flow, &next));
        let links = Self { next: Some(next), previous, is_partial: tour.is_partial };
        let is_known = |tour: &Tour| links.sides().any(|it| it.nodes == tour.successors);
        match flow.tours.iter().all(|it| is_known(it) || decisions(&it) == 0) {
            true if links.places() > MOST_PLACES => Err(Obstacle::TooLarge),
            true => Ok(links),
            false => Err(Obstacle::SeveralTours),
        }
    }

    pub fn sides(&self) -> impl Iterator<Item = &Permutation> {
        self.next.iter().chain(&self.previous)
    }

    pub fn places(&self) -> usize {
        self.sides().next().map_or(0, |it| it.nodes.len())
    }

    /// The successors by place, and then the predecessors.
    pub fn keys(&self) -> Vec<Node> {
        self.sides().flat_map(|it| &it.nodes).copied().collect()
    }

    pub fn name(&self) -> &'static str {
        match (&self.next, &self.previous) {
            (Some(_), Some(_)) => "successors and predecessors",
            (Some(_), None) => "successors",
            _ => "predecessors",
        }
    }

    /// The values that make a leg part of the tour, each with the number of its key.
    pub fn values(&self, from: u32, to: u32) -> impl Iterator<Item = (usize, Node, i64)> {
        let value = |side: &Permutation, offset: usize, own: u32, other: u32| {
            (offset + own as usize, side.nodes[own as usize], side.first + i64::from(other))
        };
        let offset = self.next.as_ref().map_or(0, |it| it.nodes.len());
        let next = self.next.as_ref().map(|it| value(it, 0, from, to));
        next.into_iter().chain(self.previous.as_ref().map(|it| value(it, offset, to, from)))
    }

    pub fn write(&self, from: u32, to: u32, set: &mut impl FnMut(Node, i64)) {
        self.values(from, to).for_each(|(_, variable, value)| set(variable, value));
    }

    /// By place. One whose successor the values don't tell is its own.
    pub fn successors(&self, value: impl Fn(Node) -> Option<i64>) -> Vec<u32> {
        let mut next = Vec::from_iter(0..self.places() as u32);
        if let Some(side) = self.sides().next() {
            for (own, &node) in side.nodes.iter().enumerate() {
                let other = value(node).and_then(|it| position(it, side.first, next.len()));
                let Some(other) = other else { continue };
                let (from, to) = if self.next.is_some() { (own, other) } else { (other, own) };
                next[from] = to as u32;
            }
        }
        next
    }

    fn reversed(&self) -> Self {
        Self { next: self.previous.clone(), previous: self.next.clone(), ..*self }
    }
}

/// The inverse that is stated as `previous[next[i]] = i`, or as `next[previous[i]] = i`.
fn looked_up_inverse(flow: &Flow, next: &Permutation) -> Option<Permutation> {
    let places = next.nodes.len();
    let place_of: HashMap<Node, usize> = next.nodes.iter().copied().zip(0..).collect();
    // By the value that names the first place: each place's predecessor, if it has been seen.
    let mut found: HashMap<(bool, i64), Vec<Option<Node>>> = HashMap::new();
    let mut votes: HashMap<(bool, i64), usize> = HashMap::new();
    for &penalty in &flow.penalties {
        let Formula::Sum(Sum { terms, constant, outer: Outer::Outside(0) }) = flow.formula(penalty)
        else {
            continue;
        };
        let [(sign @ (1 | -1), lookup)] = terms[..] else { continue };
        let &Formula::Lookup { array, index, first } = flow.formula(lookup) else { continue };
        let (value, entries) = (constant.wrapping_mul(-sign), flow.formula(array).entries());
        let named = |value: i64| position(value, next.first, places);
        if let Some(&place) = place_of.get(&index) {
            let key = (true, value.wrapping_sub(place as i64));
            let count = votes.entry(key).or_default();
            *count += 1;
            // A vote for each of n arrays' offsets would otherwise copy n arrays.
            for (&entry, at) in entries.iter().zip(first..).filter(|_| *count > 2) {
                let previous = found.entry(key).or_insert_with(|| vec![None; places]);
                named(at).inspect(|&it| previous[it] = Some(entry));
            }
        } else if let Some(place) = named(value)
            && let Some((at, offset)) = entries.iter().zip(0..).find_map(|(entry, offset)| {
                Some((*place_of.get(entry).filter(|_| flow.formula(*entry).is_decision())?, offset))
            })
        {
            let key = (false, first + offset - at as i64);
            *votes.entry(key).or_default() += 1;
            found.entry(key).or_insert_with(|| vec![None; places])[place] = Some(index);
        }
    }
    let (&key, _) =
        votes.iter().filter(|it| 2 * it.1 > places / 2).max_by_key(|it| (it.1, it.0))?;
    // A predecessor that presolve has fixed leaves no lookup. Any constant can stand in for it.
    let fixed = |place: usize| {
        let is_before = |&from: &usize| {
            flow.formula(next.nodes[from]).constant() == Some(next.first + place as i64)
        };
        (0..places).find(is_before).map(|from| next.nodes[from])
    };
    let nodes = found.get(&key)?.iter().enumerate().map(|(place, it)| it.or_else(|| fixed(place)));
    Some(Permutation { nodes: nodes.collect::<Option<_>>()?, first: key.1 })
}

/// A `circuit` doesn't say which way the vehicles drive. If times run backwards along it, its variables
/// are predecessors.
pub fn read(flow: &Flow, links: Links) -> Result<Routes, Obstacle> {
    let oddities = |routes: &Result<Routes, Obstacle>| match routes {
        Ok(routes) => routes.dimensions.iter().filter(|it| it.is_odd()).count(),
        Err(obstacle) => usize::from(*obstacle == Obstacle::NoDepot),
    };
    let (reversed, forwards) = (links.reversed(), read_forwards(flow, links));
    if oddities(&forwards) == 0 {
        return forwards;
    }
    let backwards = read_forwards(flow, reversed);
    if backwards.is_ok() && oddities(&backwards) < oddities(&forwards) {
        backwards
    } else {
        forwards
    }
}

fn read_forwards(flow: &Flow, links: Links) -> Result<Routes, Obstacle> {
    let supports = Supports::new(flow, links.keys());
    let mut legs = Legs::new(flow, &supports, &links);
    let mut tracks = tracks::find(&mut legs);
    let labelled = tracks.iter().position(Track::is_level).map(|it| tracks.remove(it));
    // Where a leg's cost depends on its vehicle, it is read for one, and scaled for the others.
    legs.labels = labelled.as_ref().map(|it| it.variables()).unwrap_or_default();
    tracks.extend(labelled);
    let mut costs = tracks::measure(&mut legs, &mut tracks)?;
    let labelled = tracks.pop_if(|it| it.is_level());
    let is_allowed = |from: u32, to: u32| costs.get(from, to) < FORBIDDEN;
    let (mut vehicles, joints, stops) = fleet::find(&costs, &tracks, labelled.as_ref())?;
    let mut dimensions = Vec::from_iter(
        tracks.iter().flat_map(|it| it.dimensions(&legs.standing, &stops, is_allowed)),
    );
    let are_costs_true = legs.has_costs();
    if !are_costs_true {
        let time = dimensions.iter().find(|it| !it.is_load());
        let mut length = |from: u32, to: u32| match time {
            Some(time) => time.transit(from, to).max(0) as f64,
            None => legs.looked_up(from, to),
        };
        costs = Matrix::from_fn(costs.size(), |from, to| match costs.get(from, to) {
            cost if cost < FORBIDDEN && from != to => length(from, to),
            cost => cost,
        });
    }
    timing::read(&legs, &mut dimensions);
    fleet::set_rates(&mut legs, &stops, &mut vehicles);
    let rests = tracks::rests(&mut legs, &tracks, labelled.as_ref());
    let (labels, unread) = (std::mem::take(&mut legs.labels), legs.unread());
    let (spelling, ties, others) = (Spelling::Links(links.clone()), Vec::new(), Vec::new());
    let mut routes = Routes {
        costs,
        are_costs_true,
        stops,
        vehicles,
        dimensions,
        ties,
        others,
        spelling,
        labels,
        rests,
        joints,
        unread,
    };
    sides::read(&legs, labelled.as_ref(), &mut routes);
    fleet::sort_into_kinds(&mut routes);
    Ok(routes)
}
