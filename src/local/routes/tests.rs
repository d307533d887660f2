//! Holds a plan's running sums to those of a fresh one, and to the whole model's.

use std::rc::Rc;

use fastrand::Rng;

use super::exchanges::exchange;
use super::insertion::{Inserter, Whims};
use super::neighbours::Neighbours;
use super::plan::Plan;
use super::referee::Referee;
use super::ruin::ruin;
use crate::local::landscape::Landscape;

/// If the routes `are_all` that there is to the model, it must accept each plan that is feasible.
pub fn check_routes(landscape: &Landscape, are_all: bool, seed: u64) {
    let (routes, rng) = (landscape.routes.as_ref().unwrap(), &mut Rng::with_seed(seed));
    let neighbours = Rc::new(Neighbours::new(routes));
    let [mut plan, mut fresh] = [(); 2].map(|()| Plan::new(routes, Rc::clone(&neighbours)));
    let (mut inserter, mut referee) = (Inserter::new(&plan), Referee::new(landscape, &plan));
    let mut taken = routes.stops.clone();
    inserter.insert_all(&taken, &mut plan, Whims::default(), rng);
    plan.keep();
    for _ in 0..60 {
        let before = plan.all_stops();
        if rng.bool() {
            ruin(&mut plan, &mut taken, rng);
            inserter.insert_all(&taken, &mut plan, Whims { blink: 0.3, ..Whims::default() }, rng);
        } else {
            exchange(&mut plan, f64::INFINITY, rng);
        }
        if rng.u8(..3) == 0 {
            plan.undo();
            assert_eq!(plan.all_stops(), before, "seed {seed}");
        }
        plan.keep();
        fresh.load(&plan.all_stops());
        let (totals, expected) = (plan.totals(), fresh.totals());
        assert_eq!((totals.cost, &totals.warps), (expected.cost, &expected.warps), "seed {seed}");
        assert!(
            routes
                .stops
                .iter()
                .all(|&it| plan.spot(it).is_some() && plan.spot(it) == fresh.spot(it))
        );
        for (vehicle, route) in plan.routes.iter().enumerate() {
            let tail = rng.usize(1..route.places.len());
            let head = rng.usize(..tail);
            let joined = plan.penalty_of_joining(
                (vehicle, head),
                &route.places[head + 1..tail],
                (vehicle, tail),
            );
            assert_eq!(joined, plan.penalty(vehicle), "seed {seed}");
        }
        let ruling = referee.rule_on_all(&plan, rng);
        referee.note(&plan, &totals, ruling);
        assert!(
            referee.knows_cost && (ruling.violation > 0 || totals.is_feasible()),
            "seed {seed}"
        );
        assert!(!are_all || !totals.is_feasible() || ruling.violation == 0, "seed {seed}");
    }
}
