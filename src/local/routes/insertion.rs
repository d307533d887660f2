//! Putting stops back, one by one, where each adds least.

use std::ops::Range;

use fastrand::Rng;

use super::neighbours::Role;
use super::plan::{Plan, advance, lateness};
use crate::structure::routes::{FAR, FORBIDDEN};

/// Pricing the windows at a position takes as long as reading 8 positions, for each dimension.
const WORK_TO_PRICE: usize = 8;

/// How one round of insertions departs from the cheapest places, so that it doesn't always rebuild what
/// was there.
#[derive(Clone, Copy, Default)]
pub struct Whims {
    /// The chance that a place is overlooked.
    pub blink: f64,
    /// Added to the price of an empty route.
    pub opening: f64,
    /// Whether the first stop starts a new route. One alone never pays for that, but those near it may.
    pub opens_first: bool,
    /// The part of a route's length that is added to its price, which evens the routes out.
    pub crowding: f64,
    /// Added to the price of leaving a stop out. A cluster may be worth a visit when no single stop is.
    pub leaving_out: f64,
}

#[derive(Clone, Copy)]
struct Offer {
    price: f64,
    /// The vehicle, and the position to follow.
    spot: Option<(usize, usize)>,
}

pub struct Inserter {
    /// By kind of vehicle: the last search that tried an empty route of it.
    tried_in: Vec<u64>,
    searches: u64,
}

impl Inserter {
    pub fn new(plan: &Plan) -> Self {
        Self { tried_in: vec![0; plan.routes.len()], searches: 0 }
    }

    /// Sorts the stops at random, or with those first that are hardest to place (Christiaens and Vanden
    /// Berghe, *Slack Induction by String Removals for Vehicle Routing Problems*).
    pub fn sort(stops: &mut [u32], plan: &Plan, rng: &mut Rng) {
        let (problem, depot) = (plan.problem, plan.problem.vehicles[0].start);
        rng.shuffle(stops);
        let from_depot = |stop: u32| problem.costs.get(depot, stop) as i64;
        match (rng.u8(..11), rng.choice(&problem.dimensions)) {
            (0..4, Some(it)) if it.is_load() => stops.sort_by_key(|&stop| -it.transit(stop, stop)),
            (0..2, Some(it)) => {
                stops.sort_by_key(|&stop| it.closes[stop as usize] - it.opens[stop as usize])
            }
            (2, Some(it)) => stops.sort_by_key(|&stop| it.opens[stop as usize]),
            (3, Some(it)) => stops.sort_by_key(|&stop| -it.closes[stop as usize]),
            (4..6, _) => stops.sort_by_key(|&stop| -from_depot(stop)),
            (6, _) => stops.sort_by_key(|&stop| from_depot(stop)),
            _ => {}
        }
    }

    pub fn insert_all(&mut self, stops: &[u32], plan: &mut Plan, mut whims: Whims, rng: &mut Rng) {
        let opening = whims.opening;
        for &stop in stops {
            whims.opening =
                if std::mem::take(&mut whims.opens_first) { -FORBIDDEN / 4.0 } else { opening };
            // A companion follows at once, before another stop can take its room.
            let mut next = Some(stop).filter(|&it| plan.spot(it).is_none());
            while let Some(stop) = next {
                let Some(spot) = self.find_spot(stop, plan, whims, rng) else { break };
                plan.insert(stop, spot);
                next = waiting_companion(stop, plan).map(|it| it.1);
            }
        }
    }

    /// `None` if it is cheaper to leave the stop out.
    fn find_spot(
        &mut self,
        stop: u32,
        plan: &mut Plan,
        whims: Whims,
        rng: &mut Rng,
    ) -> Option<(usize, usize)> {
        let (problem, mut work) = (plan.problem, 0);
        let placed = |it: &(Role, u32)| plan.spot(it.1).filter(|_| it.0 != Role::Rival);
        let bound_to = plan.neighbours.tied[stop as usize].iter().find_map(placed).map(|it| it.0);
        let companion = waiting_companion(stop, plan).filter(|_| bound_to.is_none());
        let may_stay_out = problem.is_optional(stop) && bound_to.is_none();
        let staying_out =
            |stop: u32| plan.leg_weight * problem.costs.get(stop, stop) + whims.leaving_out;
        let price = staying_out(stop) + companion.map_or(0.0, |it| staying_out(it.1));
        let mut best =
            Offer { price: if may_stay_out { price } else { f64::INFINITY }, spot: None };
        // A good offer early on lets most other routes be dismissed unread.
        let near = plan.neighbours.nearest[stop as usize]
            .iter()
            .find_map(|&it| plan.spot(it))
            .map(|it| it.0);
        let first = bound_to.or(near);
        let rest = (0..plan.routes.len()).filter(|&it| bound_to.is_none() && Some(it) != first);
        self.searches += 1;
        for vehicle in first.into_iter().chain(rest) {
            let is_empty = plan.routes[vehicle].places.len() == 2;
            let kind = problem.vehicles[vehicle].kind;
            if is_empty
                && std::mem::replace(&mut self.tried_in[kind], self.searches) == self.searches
            {
                continue;
            }
            let mut bid = Bid::new(stop, vehicle, plan);
            bid.fee +=
                if is_empty { whims.opening } else { whims.crowding * plan.routes[vehicle].length };
            match companion {
                Some(companion) => bid.offer_with(companion, &mut best, whims.blink, rng),
                None => bid.offer(&mut best, whims.blink, rng),
            }
            work += bid.work;
        }
        plan.work += work as u64;
        best.spot.or((!may_stay_out).then_some((first.unwrap_or(0), 0)))
    }
}

/// A stop that has to join this one's route, and is on none yet.
fn waiting_companion(stop: u32, plan: &Plan) -> Option<(Role, u32)> {
    let tied = plan.neighbours.tied[stop as usize].iter().copied();
    tied.into_iter().find(|it| it.0 != Role::Rival && plan.spot(it.1).is_none())
}

/// The prices of one stop on one route.
struct Bid<'a> {
    plan: &'a Plan<'a>,
    stop: u32,
    vehicle: usize,
    /// What it costs wherever it goes.
    fee: f64,
    /// The positions that it may follow.
    positions: Range<usize>,
    work: usize,
}

impl<'a> Bid<'a> {
    #[inline]
    fn new(stop: u32, vehicle: usize, plan: &'a Plan) -> Self {
        let (mut fee, mut positions) =
            (plan.problem.vehicles[vehicle].fee(stop), 0..plan.routes[vehicle].legs.len());
        for &(role, other) in &plan.neighbours.tied[stop as usize] {
            match (role, plan.spot(other).filter(|it| it.0 == vehicle)) {
                (Role::Rival, Some(_)) => fee += FORBIDDEN,
                (Role::Earlier, Some((_, position))) => {
                    positions.start = positions.start.max(position)
                }
                (Role::Later, Some((_, position))) => positions.end = positions.end.min(position),
                _ => {}
            }
        }
        Self { plan, stop, vehicle, fee, positions, work: WORK_TO_PRICE }
    }

    /// What the stop costs at least, besides its legs.
    #[inline]
    fn floor(&self) -> f64 {
        let (plan, route) = (self.plan, &self.plan.routes[self.vehicle]);
        let loads = plan.problem.dimensions.iter().zip(&route.profiles).zip(&plan.weights);
        let excesses = loads.filter_map(|((dimension, profile), weight)| {
            Some(weight * (dimension.demand(self.stop)? - profile.slack).max(0) as f64)
        });
        self.fee + excesses.sum::<f64>()
    }

    /// By position: what the legs cost more.
    #[inline]
    fn detours(&self) -> impl Iterator<Item = (usize, f64)> + use<'a> {
        let (plan, Range { start, end }) = (self.plan, self.positions.clone());
        let (route, rate) = (
            &plan.routes[self.vehicle],
            plan.leg_weight * plan.problem.vehicles[self.vehicle].rate,
        );
        let (into, from) =
            (plan.neighbours.costs_into.row(self.stop), plan.problem.costs.row(self.stop));
        let legs = route.places[start..].windows(2).zip(&route.legs[start..end.max(start)]);
        (start..).zip(
            legs.map(move |(ends, leg)| {
                rate * (into[ends[0] as usize] + from[ends[1] as usize] - leg)
            }),
        )
    }

    /// What the stop costs at a position, besides its legs.
    #[inline]
    fn rest(&mut self, position: usize) -> f64 {
        let Self { plan, stop, vehicle, .. } = *self;
        self.work += WORK_TO_PRICE * plan.problem.dimensions.len();
        let penalty =
            plan.penalty_of_joining((vehicle, position), &[stop], (vehicle, position + 1));
        let mut price = self.fee + penalty - plan.penalty(vehicle);
        for (number, dimension) in plan.problem.dimensions.iter().enumerate() {
            if !dimension.lateness.is_empty() || dimension.peak.is_some() {
                price += self.delays(number, position);
            }
        }
        price
    }

    /// What lateness and the peak cost more. This follows the delay until waiting has absorbed it.
    fn delays(&mut self, number: usize, position: usize) -> f64 {
        let (plan, route) = (self.plan, &self.plan.routes[self.vehicle]);
        let (dimension, marks) = (&plan.problem.dimensions[number], &route.profiles[number].marks);
        let closes = &plan.problem.vehicles[self.vehicle].closes[number];
        let later =
            route.places.iter().zip(marks).skip(position + 1).map(|it| (*it.0, Some(it.1.value)));
        let (mut at, mut price, mut highest) =
            ((route.places[position], marks[position].value), 0.0, -FAR);
        for (place, old) in [(self.stop, None)].into_iter().chain(later) {
            at = (place, advance(dimension, closes, at, place).0);
            self.work += WORK_TO_PRICE / 2;
            if old == Some(at.1) {
                break;
            }
            price += lateness(dimension, place, at.1)
                - old.map_or(0.0, |it| lateness(dimension, place, it));
            highest = highest
                .max(dimension.peak.as_ref().map_or(-FAR, |it| at.1 + it.offsets[place as usize]));
        }
        price
            + dimension
                .peak
                .as_ref()
                .map_or(0.0, |it| it.weight * (highest - plan.peak(number)).max(0) as f64)
    }

    #[inline]
    fn offer(&mut self, best: &mut Offer, blink: f64, rng: &mut Rng) {
        let (floor, least_detour) =
            (self.floor(), self.plan.neighbours.least_detours[self.stop as usize]);
        // A stop may mend a route that has a forbidden leg.
        let is_sound = self.plan.routes[self.vehicle].length < FORBIDDEN / 2.0;
        if is_sound && floor + self.plan.leg_weight * least_detour >= best.price {
            return;
        }
        self.work += self.positions.len();
        for (position, detour) in self.detours() {
            if detour + floor < best.price {
                let price = detour + self.rest(position);
                if price < best.price && (best.price == f64::INFINITY || rng.f64() >= blink) {
                    *best = Offer { price, spot: Some((self.vehicle, position)) };
                }
            }
        }
    }

    /// Prices each position together with the companion's best one on the right side of it. Each is
    /// priced as if it came alone, which keeps this linear.
    fn offer_with(
        &mut self,
        (role, companion): (Role, u32),
        best: &mut Offer,
        blink: f64,
        rng: &mut Rng,
    ) {
        let mut other = Bid::new(companion, self.vehicle, self.plan);
        let mut cheapest = vec![FORBIDDEN; self.plan.routes[self.vehicle].legs.len()];
        for (position, detour) in other.detours().filter(|it| it.1 < best.price) {
            cheapest[position] = detour + other.rest(position);
        }
        let spread = |least: f64, it: &mut f64| {
            *it = it.min(least);
            *it
        };
        if role != Role::Earlier {
            cheapest.iter_mut().rev().fold(FORBIDDEN, spread);
        }
        if role != Role::Later {
            cheapest.iter_mut().fold(FORBIDDEN, spread);
        }
        self.work += other.work + 4 * cheapest.len();
        for (position, detour) in self.detours() {
            if detour + cheapest[position] < best.price {
                let price = detour + cheapest[position] + self.rest(position);
                if price < best.price && (best.price == f64::INFINITY || rng.f64() >= blink) {
                    *best = Offer { price, spot: Some((self.vehicle, position)) };
                }
            }
        }
    }
}
