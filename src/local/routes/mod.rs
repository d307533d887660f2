//! Local search on routes.
//!
//! A `plan` holds the routes, and prices a change in constant time. Most moves `ruin` a few strings of
//! neighbouring stops and put them back by `insertion`. The others are small `exchanges`. Both run under
//! `annealing`, where a broken window or capacity only costs a penalty. A single `tour` without loads or
//! times has stronger moves of its own.
//!
//! The `referee` asks the whole model about a plan, which keeps in force all that wasn't recognised.

mod annealing;
mod exchanges;
mod insertion;
mod neighbours;
mod plan;
mod referee;
mod ruin;
#[cfg(test)]
mod tests;
mod tour;
mod warm_start;

use fastrand::Rng;

use super::landscape::Landscape;
use super::search::Method;
use crate::model::{Assignment, VarId};
use crate::structure::routes::Routes;
use annealing::Annealing;
#[cfg(test)]
pub use tests::check_routes;
use tour::Tour;

pub struct Routing<'a> {
    routes: &'a Routes,
    annealing: Annealing<'a>,
    /// The best plan as a single tour, and the cost of that plan.
    tour: Option<(Tour<'a>, i64)>,
    tour_ticks: u64,
}

impl Routing<'_> {
    /// Whether the search would begin with routes of the model's warm start.
    pub fn starts_warm(landscape: &Landscape) -> bool {
        landscape.routes.as_ref().and_then(|it| warm_start::hinted_stops(landscape, it)).is_some()
    }

    /// Whether the next step is the tour's. It has all of them, unless stops may be left out.
    fn is_tours_turn(&self) -> bool {
        let Self { routes, annealing, .. } = self;
        let has_choices = routes.stops.iter().any(|&it| routes.is_optional(it));
        (routes.vehicles.len() == 1 && routes.dimensions.is_empty() && routes.ties.is_empty())
            && routes.vehicles[0].start == routes.vehicles[0].end
            && !annealing.referee.is_strict
            && (!has_choices || self.tour_ticks < annealing.ticks())
    }

    /// Returns the moves, or `None` if the best plan is no tour worth searching.
    fn improve_tour(&mut self, ticks: u64) -> Option<u64> {
        let Self { routes, annealing, tour, tour_ticks } = self;
        let best = annealing.referee.best.as_ref()?;
        if tour.as_ref().is_none_or(|it| it.1 != best.cost) {
            let places =
                [routes.vehicles[0].start].into_iter().chain(best.stops[0].iter().copied());
            *tour = Some((Tour::new(routes, places.collect(), &annealing.neighbours)?, best.cost));
        }
        let (tour, cost) = tour.as_mut()?;
        let (spent, moves, shorter) = tour.run(ticks, &mut annealing.rng);
        *tour_ticks += spent;
        if let Some(stops) = shorter {
            annealing.submit(&[stops]);
            *cost = annealing.referee.best.as_ref()?.cost;
        }
        Some(moves)
    }
}

impl<'a> Method<'a> for Routing<'a> {
    fn applies(landscape: &Landscape) -> bool {
        landscape.routes.is_some()
    }

    fn new(landscape: &'a Landscape, rng: Rng) -> Self {
        let routes = landscape.routes.as_ref().expect("the method applies");
        Self {
            routes,
            annealing: Annealing::new(landscape, routes, rng),
            tour: None,
            tour_ticks: 0,
        }
    }

    fn adopt(&mut self, values: &Assignment, decisions: Vec<i64>, cost: i64) {
        let stops = self.routes.read(|it| Some(values[VarId::new(it.index())]));
        self.annealing.adopt(stops, decisions, cost);
    }

    fn run(&mut self, ticks: u64) -> (u64, u64) {
        let started = self.tour_ticks + self.annealing.ticks();
        let moves = self.is_tours_turn().then(|| self.improve_tour(ticks)).flatten();
        let moves = moves.unwrap_or_else(|| self.annealing.run(ticks));
        (self.tour_ticks + self.annealing.ticks() - started, moves)
    }

    fn best(&self) -> Option<(&[i64], i64)> {
        self.annealing.referee.best.as_ref().map(|it| (&it.decisions[..], it.cost))
    }
}
