//! Routes that can be changed, priced and changed back.
//!
//! A vehicle that comes too late is taken to travel back in time to the window's close, and that **warp**
//! is the violation (Nagata, Bräysy and Dullaert, *A Penalty-Based Edge Assembly Memetic Algorithm for
//! the Vehicle Routing Problem with Time Windows*). For a load, the warp is the excess. Each position
//! knows the warp before and after it, so the warp of a head joined to a tail takes constant time.

use std::rc::Rc;

use smallvec::SmallVec;

use super::neighbours::{Neighbours, Role};
use crate::structure::routes::{Dimension, FAR, FORBIDDEN, Routes};

/// The route of a stop that is on none.
const OUT: u32 = u32::MAX;
/// Reading one position takes about a tenth of a tick, and bringing one up to date five times as long.
pub const WORK_PER_TICK: u64 = 10;
const WORK_TO_REFRESH: usize = 4;

pub type ByDimension<T> = SmallVec<[T; 4]>;

/// One dimension at one position.
#[derive(Clone, Copy, Default)]
pub struct Mark {
    /// After waiting or warping.
    pub value: i64,
    /// The warp up to and including here.
    before: i64,
    /// The highest value on arrival that adds no warp, and the warp that is left after that.
    latest: i64,
    after: i64,
}

/// One dimension on a whole route.
#[derive(Clone, Default)]
pub struct Profile {
    /// By position.
    pub marks: Vec<Mark>,
    pub warp: i64,
    /// The most that could be added at any position without more warp.
    pub slack: i64,
    pub peak: i64,
}

#[derive(Clone, Default)]
pub struct Route {
    /// With both depots.
    pub places: Vec<u32>,
    /// By position: the cost of the leg from there, at a rate of 1.
    pub legs: Vec<f64>,
    pub profiles: Vec<Profile>,
    /// The legs at the vehicle's rate.
    pub length: f64,
    /// Fees, lateness and broken ties.
    pub extras: f64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Spot {
    route: u32,
    position: u32,
}

/// The sums over all routes.
#[derive(Clone, Default)]
pub struct Totals {
    /// The recognised part of the objective.
    pub cost: f64,
    /// What the search is guided by besides.
    pub guidance: f64,
    pub warps: ByDimension<i64>,
}

pub struct Plan<'a> {
    pub problem: &'a Routes,
    pub neighbours: Rc<Neighbours>,
    /// By vehicle.
    pub routes: Vec<Route>,
    /// By dimension: the cost of a unit of warp.
    pub weights: ByDimension<f64>,
    /// What a leg's cost counts for.
    pub leg_weight: f64,
    spots: Vec<Spot>,
    /// What the stops on no route cost: now, and before the change.
    left_out: [f64; 2],
    /// The vehicles that the change has touched, and by vehicle the routes as they were.
    pub touched: Vec<usize>,
    spares: Vec<Route>,
    pub work: u64,
}

impl Totals {
    pub fn is_feasible(&self) -> bool {
        self.cost + self.guidance < FORBIDDEN / 2.0 && self.warps.iter().all(|&it| it == 0)
    }
}

impl Route {
    pub fn stops(&self) -> &[u32] {
        &self.places[1..self.places.len() - 1]
    }
}

/// The value after reaching a place from another that was left with `value`, and the warp there.
#[inline]
pub fn advance(
    dimension: &Dimension,
    closes: &[i64],
    (from, value): (u32, i64),
    to: u32,
) -> (i64, i64) {
    let left = dimension.origins[from as usize].unwrap_or(value);
    let arrival = (left + dimension.transit(from, to)).max(dimension.opens[to as usize]);
    let warp = (arrival - closes[to as usize]).max(0);
    (arrival - warp, warp)
}

#[inline]
pub fn lateness(dimension: &Dimension, place: u32, value: i64) -> f64 {
    dimension
        .lateness
        .get(place as usize)
        .map_or(0.0, |it| it.weight * (value - it.due).max(0) as f64)
}

impl Profile {
    /// Returns the cost of lateness.
    fn refresh(&mut self, dimension: &Dimension, closes: &[i64], places: &[u32]) -> f64 {
        self.marks.clear();
        let mut mark = Mark::default();
        self.marks.push(mark);
        for leg in places.windows(2) {
            let (value, warp) = advance(dimension, closes, (leg[0], mark.value), leg[1]);
            (mark.value, mark.before) = (value, mark.before + warp);
            self.marks.push(mark);
        }
        (self.warp, self.slack) = (mark.before, 0);
        let (mut latest, mut after) = (closes[places[places.len() - 1] as usize], 0);
        for (position, leg) in places.windows(2).enumerate().rev() {
            let open = dimension.opens[leg[1] as usize];
            (latest, after) = (latest.max(open), after + (open - latest).max(0));
            (self.marks[position + 1].latest, self.marks[position + 1].after) = (latest, after);
            let (from, needed) = (leg[0] as usize, latest - dimension.transit(leg[0], leg[1]));
            let left = dimension.origins[from].unwrap_or(self.marks[position].value);
            self.slack = self.slack.max(needed - left);
            match dimension.origins[from] {
                Some(origin) => (latest, after) = (closes[from], after + (origin - needed).max(0)),
                None => latest = needed.min(closes[from]),
            }
        }
        let visits = || places.iter().zip(&self.marks).skip(1).map(|it| (*it.0, it.1.value));
        if let Some(peak) = &dimension.peak {
            self.peak = visits().map(|it| it.1 + peak.offsets[it.0 as usize]).fold(-FAR, i64::max);
        }
        match dimension.lateness.is_empty() {
            true => 0.0,
            false => visits().map(|it| lateness(dimension, it.0, it.1)).sum(),
        }
    }
}

impl<'a> Plan<'a> {
    /// All routes are empty.
    pub fn new(problem: &'a Routes, neighbours: Rc<Neighbours>) -> Self {
        let empty = |start: u32, end: u32| Route {
            places: vec![start, end],
            profiles: vec![Profile::default(); problem.dimensions.len()],
            ..Route::default()
        };
        let routes = Vec::from_iter(problem.vehicles.iter().map(|it| empty(it.start, it.end)));
        let mut plan = Self {
            problem,
            neighbours,
            spares: routes.clone(),
            routes,
            weights: problem.dimensions.iter().map(|_| 1.0).collect(),
            leg_weight: 1.0,
            spots: vec![Spot { route: OUT, position: 0 }; problem.places()],
            left_out: [0.0; 2],
            touched: Vec::new(),
            work: 0,
        };
        plan.load(&vec![Vec::new(); problem.vehicles.len()]);
        plan
    }

    /// Replaces all routes by these stops, for good.
    pub fn load(&mut self, stops: &[Vec<u32>]) {
        self.spots.fill(Spot { route: OUT, position: 0 });
        for (vehicle, stops) in stops.iter().enumerate() {
            let places = &mut self.routes[vehicle].places;
            places.splice(1..places.len() - 1, stops.iter().copied());
            self.locate(vehicle);
        }
        (0..self.routes.len()).for_each(|it| self.refresh(it));
        let left_out = self.problem.stops.iter().filter(|&&it| self.spot(it).is_none());
        self.left_out = [left_out.map(|&it| self.price_of_leaving_out(it)).sum(); 2];
        self.touched.clear();
    }

    /// No stop that has to be visited is ever left out for good, so it needs no price.
    fn price_of_leaving_out(&self, stop: u32) -> f64 {
        if self.problem.is_optional(stop) { self.problem.costs.get(stop, stop) } else { 0.0 }
    }

    pub fn all_stops(&self) -> Vec<Vec<u32>> {
        self.routes.iter().map(|it| it.stops().to_vec()).collect()
    }

    /// A stop's vehicle and position, if it is on a route.
    #[inline]
    pub fn spot(&self, stop: u32) -> Option<(usize, usize)> {
        let Spot { route, position } = self.spots[stop as usize];
        (route != OUT).then_some((route as usize, position as usize))
    }

    /// A route's places, to be changed. Call [`settle`](Self::settle) afterwards.
    pub fn edit(&mut self, vehicle: usize) -> &mut Vec<u32> {
        if !self.touched.contains(&vehicle) {
            self.touched.push(vehicle);
            std::mem::swap(&mut self.routes[vehicle], &mut self.spares[vehicle]);
            self.routes[vehicle].places.clone_from(&self.spares[vehicle].places);
        }
        &mut self.routes[vehicle].places
    }

    /// Brings edited routes up to date.
    pub fn settle(&mut self, vehicles: &[usize]) {
        vehicles.iter().for_each(|&it| self.locate(it));
        vehicles.iter().for_each(|&it| self.refresh(it));
    }

    /// Takes the stops for which `is_taken` holds off a route. It is given their positions.
    pub fn remove(
        &mut self,
        vehicle: usize,
        is_taken: impl Fn(usize) -> bool,
        taken: &mut Vec<u32>,
    ) {
        let (known, mut position) = (taken.len(), 0);
        self.edit(vehicle).retain(|&place| {
            position += 1;
            taken.extend(is_taken(position - 1).then_some(place));
            !is_taken(position - 1)
        });
        for &stop in &taken[known..] {
            self.spots[stop as usize].route = OUT;
            self.left_out[0] += self.price_of_leaving_out(stop);
        }
        self.settle(&[vehicle]);
    }

    /// Puts a stop after the place at a position.
    pub fn insert(&mut self, stop: u32, (vehicle, position): (usize, usize)) {
        self.edit(vehicle).insert(position + 1, stop);
        self.left_out[0] -= self.price_of_leaving_out(stop);
        self.settle(&[vehicle]);
    }

    /// The stops that were on the touched routes before the change.
    pub fn displaced(&self) -> impl Iterator<Item = u32> {
        self.touched.iter().flat_map(|&it| self.spares[it].stops()).copied()
    }

    pub fn keep(&mut self) {
        self.touched.clear();
        self.left_out[1] = self.left_out[0];
    }

    pub fn undo(&mut self) {
        for &vehicle in &self.touched {
            self.routes[vehicle].stops().iter().for_each(|&it| self.spots[it as usize].route = OUT);
            std::mem::swap(&mut self.routes[vehicle], &mut self.spares[vehicle]);
        }
        while let Some(vehicle) = self.touched.pop() {
            self.locate(vehicle);
        }
        self.left_out[0] = self.left_out[1];
    }

    fn locate(&mut self, vehicle: usize) {
        for (&stop, position) in self.routes[vehicle].stops().iter().zip(1..) {
            self.spots[stop as usize] = Spot { route: vehicle as u32, position };
        }
    }

    fn refresh(&mut self, number: usize) {
        let (problem, vehicle) = (self.problem, &self.problem.vehicles[number]);
        let broken = if problem.ties.is_empty() { 0 } else { self.broken_ties(number) };
        let Route { places, legs, profiles, length, extras } = &mut self.routes[number];
        legs.clear();
        legs.extend(places.windows(2).map(|it| problem.costs.get(it[0], it[1])));
        *length = vehicle.rate * legs.iter().sum::<f64>();
        *extras = FORBIDDEN * broken as f64;
        if !vehicle.fees.is_empty() {
            *extras += places.iter().map(|&it| vehicle.fee(it)).sum::<f64>();
        }
        for ((profile, dimension), closes) in
            profiles.iter_mut().zip(&problem.dimensions).zip(&vehicle.closes)
        {
            *extras += profile.refresh(dimension, closes, places);
        }
        self.work += ((places.len() + 4) * (1 + profiles.len()) * WORK_TO_REFRESH) as u64;
    }

    fn broken_ties(&self, vehicle: usize) -> usize {
        let broken = |(&stop, own): (&u32, usize)| {
            let is_broken = move |&&(role, other): &&(Role, u32)| match (role, self.spot(other)) {
                (_, None) => false,
                (Role::Rival, Some(spot)) => spot.0 == vehicle,
                (Role::Earlier, Some(spot)) => spot.0 != vehicle || spot.1 > own,
                (_, Some(spot)) => spot.0 != vehicle,
            };
            self.neighbours.tied[stop as usize].iter().filter(is_broken).count()
        };
        self.routes[vehicle].stops().iter().zip(1..).map(broken).sum()
    }

    /// The cost of the warp on a route that takes one's places up to a position, then the `middle`, and
    /// then another's from a position on. Both are given as `(vehicle, position)`.
    #[inline]
    pub fn penalty_of_joining(
        &self,
        head: (usize, usize),
        middle: &[u32],
        tail: (usize, usize),
    ) -> f64 {
        let (first, second) = (&self.routes[head.0], &self.routes[tail.0]);
        let mut penalty = 0.0;
        for (number, dimension) in self.problem.dimensions.iter().enumerate() {
            let (closes, mark) = (
                &self.problem.vehicles[head.0].closes[number],
                first.profiles[number].marks[head.1],
            );
            let (mut at, mut total) = ((first.places[head.1], mark.value), mark.before);
            for &stop in middle {
                let (value, warp) = advance(dimension, closes, at, stop);
                (at, total) = ((stop, value), total + warp);
            }
            let left = dimension.origins[at.0 as usize].unwrap_or(at.1);
            let Mark { latest, after, .. } = second.profiles[number].marks[tail.1];
            total +=
                after + (left + dimension.transit(at.0, second.places[tail.1]) - latest).max(0);
            penalty += self.weights[number] * total as f64;
        }
        penalty
    }

    /// The cost of a route's warp.
    #[inline]
    pub fn penalty(&self, vehicle: usize) -> f64 {
        self.routes[vehicle]
            .profiles
            .iter()
            .zip(&self.weights)
            .map(|it| it.0.warp as f64 * it.1)
            .sum()
    }

    pub fn peak(&self, dimension: usize) -> i64 {
        self.routes.iter().map(|it| it.profiles[dimension].peak).fold(-FAR, i64::max)
    }

    pub fn totals(&mut self) -> Totals {
        self.work += 2 * self.routes.len() as u64;
        let length = self.routes.iter().map(|it| it.length).sum::<f64>() + self.left_out[0];
        let mut totals =
            Totals { cost: self.routes.iter().map(|it| it.extras).sum(), ..Totals::default() };
        match self.problem.are_costs_true {
            true => totals.cost += length,
            false if length < FORBIDDEN / 2.0 => totals.guidance = self.leg_weight * length,
            false => totals.guidance = length,
        }
        for (number, dimension) in self.problem.dimensions.iter().enumerate() {
            totals.warps.push(self.routes.iter().map(|it| it.profiles[number].warp).sum());
            totals.cost +=
                dimension.peak.as_ref().map_or(0.0, |it| it.weight * self.peak(number) as f64);
        }
        totals
    }

    /// What the search adds to the cost: the guidance, and the cost of the warp.
    pub fn surcharge(&self, totals: &Totals) -> f64 {
        totals.guidance
            + totals.warps.iter().zip(&self.weights).map(|it| *it.0 as f64 * it.1).sum::<f64>()
    }
}
