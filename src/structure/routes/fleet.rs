//! The depots, and the vehicles that drive between them.

use std::sync::Arc;

use super::dimension::FAR;
use super::legs::Legs;
use super::matrix::Matrix;
use super::tracks::Track;
use super::{FORBIDDEN, Obstacle, Routes};

/// A vehicle's rate is measured on the legs out of this many stops.
const STOPS_FOR_RATE: usize = 4;

#[derive(Clone)]
pub struct Vehicle {
    pub start: u32,
    pub end: u32,
    /// The value that names it, if the stops have a variable for that.
    pub label: Option<i64>,
    /// Multiplies the costs of its legs.
    pub rate: f64,
    /// By place: the cost of serving it. It is empty if all are free.
    pub fees: Vec<f64>,
    /// By dimension and place: where the window closes for it.
    pub closes: Vec<Arc<[i64]>>,
    /// The first vehicle that could drive all its routes, at the same cost.
    pub kind: usize,
}

/// The vehicles, the joints between their routes, and the stops.
type Fleet = (Vec<Vehicle>, Vec<(u32, u32)>, Vec<u32>);

impl Vehicle {
    pub(super) fn between(start: u32, end: u32) -> Self {
        Self { start, end, label: None, rate: 1.0, fees: Vec::new(), closes: Vec::new(), kind: 0 }
    }

    #[inline]
    pub fn fee(&self, place: u32) -> f64 {
        self.fees.get(place as usize).copied().unwrap_or(0.0)
    }
}

/// The labels that the legs into a place need, and that those out of it give, if those are constants.
pub fn fixed_labels(track: &Track, place: u32) -> [Option<i64>; 2] {
    let [up, down] = track.sides.each_ref().map(|it| &it.transits);
    let exact = |from: u32, to: u32| {
        Some(up.get(from, to)).filter(|&it| it.abs() < FAR && it == -down.get(from, to))
    };
    let mut others = (0..up.size() as u32).filter(|&it| track.passes(it));
    let needed = others.clone().find_map(|it| exact(it, place)).map(|it| -it);
    [
        needed.filter(|_| track.entering[place as usize].is_none()),
        others.find_map(|it| exact(place, it)).filter(|_| track.leaving[place as usize].is_none()),
    ]
}

pub fn find(
    costs: &Matrix<f64>,
    tracks: &[Track],
    labelled: Option<&Track>,
) -> Result<Fleet, Obstacle> {
    let places = 0..costs.size() as u32;
    let labels = |place: u32| labelled.map_or([None; 2], |it| fixed_labels(it, place));
    // A stop with only one vehicle to serve it has no variable, but still passes the label on.
    let passes_label = |place: u32| {
        let [needed, given] = labels(place);
        labelled.is_some_and(|it| it.passes(place)) || (needed.is_some() && needed == given)
    };
    let is_depot = |&place: &u32| !passes_label(place) && tracks.iter().all(|it| !it.passes(place));
    let depots = match tracks.is_empty() && labelled.is_none() {
        // A plain tour starts at the place that is dearest to leave out.
        true => Vec::from_iter(
            places.clone().rev().max_by(|&a, &b| costs.get(a, a).total_cmp(&costs.get(b, b))),
        ),
        false => Vec::from_iter(places.clone().filter(is_depot)),
    };
    let stops = Vec::from_iter(places.filter(|it| depots.binary_search(it).is_err()));
    let mut chains = chains(&depots, costs);
    if chains.is_empty() {
        return Err(Obstacle::NoDepot);
    }
    // Each route ends at the next chain that suits its label.
    for done in 1..chains.len() {
        let label = labels(chains[done - 1][chains[done - 1].len() - 1])[1];
        let with = |wanted: Option<i64>| {
            (done..chains.len()).find(|&it| labels(chains[it][0])[0] == wanted)
        };
        let next = with(label).or(with(None)).unwrap_or(done);
        chains[done..=next].rotate_right(1);
    }
    let vehicle = |(at, chain): (usize, &Vec<u32>)| {
        let (start, end) = (chain[chain.len() - 1], chains[(at + 1) % chains.len()][0]);
        Vehicle { label: labels(start)[1].or(labels(end)[0]), ..Vehicle::between(start, end) }
    };
    let mut vehicles = Vec::from_iter(chains.iter().enumerate().map(vehicle));
    vehicles.sort_by_key(|it| (it.label, it.start));
    let joints = chains.iter().flat_map(|it| it.windows(2)).map(|it| (it[0], it[1])).collect();
    Ok((vehicles, joints, stops))
}

/// Groups the depots that must follow each other, as the end of one route and the start of the next do.
fn chains(depots: &[u32], costs: &Matrix<f64>) -> Vec<Vec<u32>> {
    let only = |is_allowed: &dyn Fn(u32) -> bool| {
        let mut allowed = (0..costs.size() as u32).filter(|&it| is_allowed(it));
        allowed.next().filter(|it| allowed.next().is_none() && depots.binary_search(it).is_ok())
    };
    let (mut next, mut is_led_to) = (vec![None; costs.size()], vec![false; costs.size()]);
    for &depot in depots {
        let onwards = only(&|it| costs.get(depot, it) < FORBIDDEN).map(|it| (depot, it));
        let backwards = only(&|it| costs.get(it, depot) < FORBIDDEN).map(|it| (it, depot));
        for (from, to) in onwards.into_iter().chain(backwards) {
            if next[from as usize].is_none()
                && !std::mem::replace(&mut is_led_to[to as usize], true)
            {
                next[from as usize] = Some(to);
            }
        }
    }
    let chain =
        |&first: &u32| std::iter::successors(Some(first), |&it| next[it as usize]).collect();
    depots.iter().filter(|&&it| !is_led_to[it as usize]).map(chain).collect()
}

/// Labels the vehicles that the model leaves open, and compares what each pays for the same legs.
pub fn set_rates(legs: &mut Legs, stops: &[u32], vehicles: &mut [Vehicle]) {
    let Some(variable) = legs.labels.iter().flatten().next() else { return };
    let range = legs.standing.ranges[variable];
    let sample =
        stops.iter().take(STOPS_FOR_RATE).flat_map(|&a| stops.iter().map(move |&b| (a, b)));
    let sample = Vec::from_iter(sample.filter(|it| it.0 != it.1 && legs.is_possible(it.0, it.1)));
    let mut total =
        |label: Option<i64>| sample.iter().map(|it| legs.cost(it.0, it.1, label)).sum::<f64>();
    let usual = total(None);
    for (vehicle, number) in vehicles.iter_mut().zip(0..) {
        vehicle.label.get_or_insert(range.clamp(range.low.saturating_add(number)));
        vehicle.rate = Some(total(vehicle.label) / usual)
            .filter(|it| it.is_normal() && *it > 0.0)
            .unwrap_or(1.0);
    }
}

/// Vehicles of one kind are interchangeable, so only one empty route of each kind is worth trying.
pub fn sort_into_kinds(routes: &mut Routes) {
    let signature = |vehicle: &Vehicle| {
        let Vehicle { start, end, .. } = *vehicle;
        let legs =
            routes.stops.iter().flat_map(|&it| [(start, it), (it, end)]).chain([(start, end)]);
        let costs = legs.clone().map(|it| routes.costs.get(it.0, it.1)).chain([vehicle.rate]);
        let fees = routes.stops.iter().map(|&it| vehicle.fee(it));
        let mut signature = Vec::from_iter(costs.chain(fees).map(|it| it.to_bits() as i64));
        for (dimension, closes) in routes.dimensions.iter().zip(&vehicle.closes) {
            signature.extend(legs.clone().map(|it| dimension.transit(it.0, it.1)));
            signature.extend(routes.stops.iter().chain([&end]).map(|&it| closes[it as usize]));
            signature.extend(dimension.origins[start as usize]);
        }
        signature
    };
    let signatures = Vec::from_iter(routes.vehicles.iter().map(signature));
    for (vehicle, own) in routes.vehicles.iter_mut().zip(&signatures) {
        vehicle.kind = signatures.iter().position(|it| it == own).expect("its own is there");
    }
}
