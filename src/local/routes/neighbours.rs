//! Which stops lie near each other, and which are tied by a rule.

use smallvec::SmallVec;

use crate::structure::routes::{FORBIDDEN, Matrix, Routes, Tie};

/// A ruin reaches at most this far from its seed, and seldom beyond a third of it.
const LISTED: usize = 96;

/// What another stop is to this one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Earlier,
    Later,
    Companion,
    Rival,
}

pub struct Neighbours {
    /// The lists are by place. These are stops, the nearest first.
    pub nearest: Vec<Vec<u32>>,
    pub tied: Vec<SmallVec<[(Role, u32); 1]>>,
    /// The least that visiting it can add to the legs' costs. It is below 0 if they include a prize.
    pub least_detours: Vec<f64>,
    /// The legs' costs, by their ends first. An insertion then reads two rows, and no column.
    pub costs_into: Matrix<f64>,
}

impl Neighbours {
    pub fn new(routes: &Routes) -> Self {
        let (places, costs_into) = (0..routes.places() as u32, routes.costs.transposed());
        let least = |place: u32, costs: &Matrix<f64>| {
            let others = routes.stops.iter().filter(|&&it| it != place);
            others.map(|&it| costs.get(place, it)).fold(FORBIDDEN, f64::min)
        };
        let least = Vec::from_iter(
            places.clone().map(|it| [&routes.costs, &costs_into].map(|costs| least(it, costs))),
        );
        let nearest = |place: u32| {
            // With time windows a leg is often allowed only one way. A prize says nothing of nearness.
            let apart = |other: u32| {
                let there = routes.costs.get(place, other) - least[place as usize][0].min(0.0);
                there.min(costs_into.get(place, other) - least[other as usize][0].min(0.0))
            };
            let mut others = Vec::from_iter(
                routes.stops.iter().filter(|&&it| it != place).map(|&it| (apart(it), it)),
            );
            let by_distance =
                |a: &(f64, u32), b: &(f64, u32)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
            if others.len() > LISTED {
                others.select_nth_unstable_by(LISTED, by_distance);
                others.truncate(LISTED);
            }
            others.sort_unstable_by(by_distance);
            others.into_iter().map(|it| it.1).collect()
        };
        let mut tied = vec![SmallVec::new(); routes.places()];
        for &tie in &routes.ties {
            let (a, b, roles) = match tie {
                Tie::Together(a, b) => (a, b, [Role::Companion; 2]),
                Tie::Before(a, b) => (a, b, [Role::Earlier, Role::Later]),
                Tie::Apart(a, b) => (a, b, [Role::Rival; 2]),
            };
            tied[b as usize].push((roles[0], a));
            tied[a as usize].push((roles[1], b));
        }
        let least_detours = least.iter().map(|it| it[0].min(0.0) + it[1].min(0.0)).collect();
        Self { nearest: places.map(nearest).collect(), tied, least_detours, costs_into }
    }
}
